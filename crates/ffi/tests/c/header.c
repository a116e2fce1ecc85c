/* Calls every function of the header, with good and with bad arguments. */
#include <assert.h>
#include <glverdict.h>
#include <string.h>

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>

static void without_a_context(void)
{
    double rgba[4];
    assert(!glverdict_create(NULL));
    assert(!glverdict_create("gles-3.9") && strstr(glverdict_create_failure(), "gles-3.9"));
    assert(!glverdict_share(NULL) && !glverdict_get_proc_address("glGetError"));
    assert(!glverdict_error_count(NULL) && !glverdict_warning_count(NULL));
    assert(!glverdict_unmodelled_count(NULL) && !glverdict_error_code(NULL, 0));
    assert(!glverdict_error_rule(NULL, 0) && !*glverdict_report(NULL));
    assert(!glverdict_texel(NULL, 0, GL_TEXTURE_2D, 0, 0, 0, 0, rgba));
    glverdict_clear_findings(NULL);
    glverdict_destroy(NULL);
}

static void findings(glverdict_context *context)
{
    glPixelStorei(GL_PACK_ALIGNMENT, 3);
    assert(glverdict_error_count(context) == 1 && !glverdict_unmodelled_count(context));
    assert(glverdict_error_code(context, 0) == GL_INVALID_VALUE);
    assert(!strcmp(glverdict_error_rule(context, 0), "pixel-store-alignment"));
    assert(!glverdict_error_rule(context, 1) && strstr(glverdict_report(context), "glPixelStorei"));
    glverdict_clear_findings(context);
    assert(!glverdict_error_count(context));
}

int main(void)
{
    static const GLbyte texel[4] = {-3, 0, 5, 127};
    GLint box[4];
    double rgba[4];

    without_a_context();
    glverdict_context *first = glverdict_create_sized("gles-3.0", 320, 200);
    glverdict_context *second = glverdict_share(first);
    glverdict_make_current(second);
    assert(glverdict_get_proc_address("glTexStorage2D") && !glverdict_get_proc_address("glBegin"));
    assert(!glverdict_get_proc_address(NULL));
    glGetIntegerv(GL_SCISSOR_BOX, box);
    assert(box[2] == 320 && box[3] == 200);
    findings(second);

    glBindTexture(GL_TEXTURE_2D, 4);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8I, 1, 1, 0, GL_RGBA_INTEGER, GL_BYTE, texel);
    glverdict_destroy(second);
    assert(glverdict_texel(first, 4, GL_TEXTURE_2D, 0, 0, 0, 0, rgba) && rgba[0] == -3);
    assert(!glverdict_texel(first, 4, GL_TEXTURE_2D, 0, 1, 0, 0, rgba));
    assert(!glverdict_texel(first, 4, GL_TEXTURE_2D, 0, 0, 0, 0, NULL));
    glverdict_make_current(NULL);
    glverdict_destroy(first);
    return 0;
}
