/* A valid OpenGL ES program that misleads the tracer in the way that its argument names. */
#define _POSIX_C_SOURCE 200809L
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl31.h>
#include <GLES2/gl2ext.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *quirk;
static EGLDisplay display;
static unsigned char pixels[4 << 20];

static int is(const char *name)
{
    return !strcmp(quirk, name);
}

/* The first config whose red has just these bits. */
static EGLConfig config_with_red(EGLint bits)
{
    const EGLint wishes[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT,
                             EGL_ALPHA_SIZE, bits == 8 ? 8 : 0, EGL_NONE};
    EGLConfig all[256];
    EGLint count = 0, own = 0, other;
    eglChooseConfig(display, wishes, all, 256, &count);
    for (int index = 0; index < count; index++) {
        eglGetConfigAttrib(display, all[index], EGL_RED_SIZE, &own);
        if (own != bits)
            continue;
        for (EGLint name = EGL_ALPHA_SIZE; name <= EGL_GREEN_SIZE; name++)
            eglGetConfigAttrib(display, all[index], name, &other);
        return all[index];
    }
    exit(9);
}

static void open_context(void)
{
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    EGLConfig config = config_with_red(is("rgb565") ? 5 : 8);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
    const EGLint attributes[] = {EGL_WIDTH, 4, EGL_HEIGHT, 4, is("srgb") ? EGL_GL_COLORSPACE : EGL_NONE,
                                 EGL_GL_COLORSPACE_SRGB, EGL_NONE};
    EGLSurface surface = eglCreatePbufferSurface(display, config, attributes);
    if (!eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, version)))
        exit(9);
}

static void upload(GLenum type, GLsizei side)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, side, side, 0, GL_RGBA, type, pixels);
}

static void draw_into_multisample_array(void)
{
    PFNGLTEXSTORAGE3DMULTISAMPLEOESPROC storage =
        (PFNGLTEXSTORAGE3DMULTISAMPLEOESPROC)eglGetProcAddress("glTexStorage3DMultisampleOES");
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_MULTISAMPLE_ARRAY_OES, texture);
    storage(GL_TEXTURE_2D_MULTISAMPLE_ARRAY_OES, 4, GL_RGBA8, 4, 4, 2, GL_TRUE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

int main(int count, char **arguments)
{
    quirk = count > 1 ? arguments[1] : "";
    open_context();
    GLint size = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &size);
    int has_half_floats = !!strstr((const char *)glGetString(GL_EXTENSIONS), "GL_OES_texture_half_float");
    printf("%s, %d texels, %d\n", glGetString(GL_VERSION), size, has_half_floats);
    fflush(stdout);
    upload(is("half-float") && has_half_floats ? GL_HALF_FLOAT_OES : GL_UNSIGNED_BYTE, 4);

    if (is("compressed"))
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 8, pixels);
    if (is("rgb565")) {
        GLint format, type;
        glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_FORMAT, &format);
        glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_TYPE, &type);
        glReadPixels(0, 0, 1, 1, format, type, pixels);
    }
    if (is("srgb"))
        glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 0, 0, 1, 1, 0);
    if (is("untraced"))
        draw_into_multisample_array();
    if ((is("fork") || is("fork-and-quit")) && (fork() ? wait(NULL) : 0) == 0)
        exit(0);
    if (is("fork-and-quit"))
        _exit(0);
    if (is("quick-exit")) {
        upload(GL_UNSIGNED_BYTE, 1024);
        _exit(0);
    }
    glGetError();
    return 0;
}
