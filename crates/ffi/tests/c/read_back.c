/* Runs the example's loader and prints the texels that GL gives back: on the system's driver if
 * ON_DRIVER is defined, else on the engine. */
#include <stdio.h>

#include "heightmap.h"

#ifdef ON_DRIVER
#include <EGL/egl.h>
#include <EGL/eglext.h>

static int open_context(void)
{
    static const EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API))
        return 0;
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, core);
    return context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
}
#else
#include <glverdict.h>

static int open_context(void)
{
    glverdict_context *context = glverdict_create("gl-4.6");
    glverdict_make_current(context);
    return context != NULL;
}
#endif

int main(void)
{
    enum { WIDTH = 5, HEIGHT = 3 };
    uint16_t heights[WIDTH * HEIGHT], rgba[4 * WIDTH * HEIGHT] = {0};
    for (int at = 0; at < WIDTH * HEIGHT; at++)
        heights[at] = (uint16_t)(at * 4681);
    if (!open_context() || !load_heightmap(heights, WIDTH, HEIGHT))
        return 2;
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_SHORT, rgba);
    puts((const char *)glGetString(GL_RENDERER));
    for (int at = 0; at < 4 * WIDTH * HEIGHT; at++)
        printf("%u ", rgba[at]);
    return glGetError() != GL_NO_ERROR;
}
