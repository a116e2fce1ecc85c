/* Tests the loader in heightmap.c on the profile that the command line names.
 * The exit status is 1 if a call was refused or a texel is wrong, and 2 for an unusable profile. */
#include <glverdict.h>
#include <stdio.h>

#include "heightmap.h"

int main(int count, char **arguments)
{
    static const uint16_t heights[2][3] = {{0, 1, 256}, {13107, 65534, 65535}};
    const char *profile = count > 1 ? arguments[1] : "gles-3.0";

    glverdict_context *context = glverdict_create(profile);
    if (!context) {
        fprintf(stderr, "%s\n", glverdict_create_failure());
        return 2;
    }
    glverdict_make_current(context);

    const GLuint texture = load_heightmap(&heights[0][0], 3, 2);

    double rgba[4] = {0};
    const int stored = glverdict_texel(context, texture, GL_TEXTURE_2D, 0, 0, 1, 0, rgba);
    const int passed = glverdict_error_count(context) == 0 && stored &&
                       (unsigned)(rgba[0] * 65535 + 0.5) == heights[1][0];
    printf("%s: %s\n", profile, glverdict_report(context));
    glverdict_destroy(context);
    return passed ? 0 : 1;
}
