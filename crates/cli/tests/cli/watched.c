/* A program to watch. It makes one upload that OpenGL ES refuses, copies its input to its output,
 * and then ends in the way that its argument names. It uses GLX if ON_GLX is defined, else EGL. */
#define _POSIX_C_SOURCE 200809L
#include <GL/gl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#ifdef ON_GLX
#include <GL/glx.h>

static int open_context(void)
{
    static int wishes[] = {GLX_RGBA, GLX_DOUBLEBUFFER, None};
    Display *display = XOpenDisplay(NULL);
    XVisualInfo *visual = display ? glXChooseVisual(display, 0, wishes) : NULL;
    return visual && glXMakeCurrent(display, DefaultRootWindow(display),
                                    glXCreateContext(display, visual, NULL, True));
}
#else
#include <EGL/egl.h>
#include <EGL/eglext.h>

static int open_context(void)
{
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API))
        return 0;
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL);
    return context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context);
}
#endif

static void load_sprite(const void *pixels)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
}

int main(int count, char **arguments)
{
    const char *ending = count > 1 ? arguments[1] : "";
    fputs("loading...", stderr);
    if (!open_context())
        return 9;
    load_sprite("bgra");
    fputs(" done\n", stderr);
    for (int byte; (byte = getchar()) != EOF;)
        putchar(byte);
    fflush(stdout);

    if (!strcmp(ending, "crash"))
        raise(SIGSEGV);
    if (!strcmp(ending, "kill"))
        raise(SIGKILL);
    if (!strcmp(ending, "wild-pointer"))
        load_sprite((const void *)0x10000);
    if (!strcmp(ending, "linger"))
        sleep(3);
    if (!strcmp(ending, "wait"))
        sleep(60);
    return 0;
}
