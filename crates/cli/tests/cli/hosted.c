/* A program for exec, on OpenGL ES 3. It copies its input to its output, and does what its argument names. */
#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void load_sprite(GLenum format)
{
    static const unsigned char pixel[] = {1, 2, 3, 4};
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, format, GL_UNSIGNED_BYTE, pixel);
}

static void load_bgra(void) { load_sprite(0x80E1); }

static void load_through_a_mapping(void)
{
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glGenBuffers(1, &name);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, name);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, 4, NULL, GL_STREAM_DRAW);
    memcpy(glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, 4, GL_MAP_WRITE_BIT), "rgba", 4);
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

static void set_a_uniform_wrongly(void)
{
    const char *sources[] = {"#version 300 es\r\n", "uniform\tfloat z; layout(std140) uniform U { vec4 a, b; };"
                                                    "void main() { gl_Position = z * a; }",
                             "#version 300 es\nvoid main() {}"};
    GLuint program = glCreateProgram();
    for (int is_fragment = 0; is_fragment < 2; is_fragment++) {
        GLuint shader = glCreateShader(is_fragment ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 2 - is_fragment, sources + 2 * is_fragment, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    GLint size;
    glGetActiveUniformBlockiv(program, glGetUniformBlockIndex(program, "U"), GL_UNIFORM_BLOCK_DATA_SIZE, &size);
    printf("%d", size);
    glUniform2f(glGetUniformLocation(program, "z"), 0, 0);
}

int main(int count, char **arguments)
{
    const char *task = count > 1 ? arguments[1] : "";
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    eglInitialize(display, NULL, NULL);
    EGLContext context = eglCreateContext(display, NULL, EGL_NO_CONTEXT, version);
    if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
        return 9;
    for (int byte; (byte = getchar()) != EOF;)
        putchar(byte);
    fflush(stdout);

    load_sprite(strcmp(task, "bgra") && strcmp(task, "kill") ? GL_RGBA : 0x80E1);
    if (!strcmp(task, "kill"))
        raise(SIGKILL);
    if (!strcmp(task, "at-exit"))
        atexit(load_bgra);
    if (!strcmp(task, "close")) {
        for (int number = 3; number < 64; number++)
            close(number);
        if (fopen("own", "w"))
            load_bgra();
    }
    if (!strcmp(task, "wild-pointer"))
        glBufferData((glBindBuffer(GL_ARRAY_BUFFER, 1), GL_ARRAY_BUFFER), 64, (void *)0x10000, GL_STATIC_DRAW);
    if (!strcmp(task, "map"))
        load_through_a_mapping();
    if (!strcmp(task, "uniform"))
        set_a_uniform_wrongly();
    if (!strcmp(task, "string"))
        glGetStringi(GL_EXTENSIONS, 99);
    if (!strcmp(task, "clear"))
        glClear(GL_COLOR_BUFFER_BIT);
    if (!strcmp(task, "extensions"))
        puts((const char *)glGetString(GL_EXTENSIONS));
    return 0;
}
