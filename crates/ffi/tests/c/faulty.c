/* Makes a mistake that only valgrind can see: with an argument it gives too little memory, and without
 * one it uses what a refused query has not written. */
#include <GL/gl.h>
#include <glverdict.h>
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments)
{
    GLint *memory = malloc(sizeof *memory);
    glverdict_context *context = glverdict_create("gl-4.6");
    if (!memory || !context)
        abort();
    glverdict_make_current(context);
    glGetIntegerv(count > 1 ? GL_VIEWPORT : GL_RGBA, memory);
    if (*memory == 1)
        puts(arguments[0]);
    free(memory);
    glverdict_destroy(context);
    return 0;
}
