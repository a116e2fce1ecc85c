/* Prints answers that the specification fixes, so that two drivers must print the same. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <GL/gl.h>
#include <stdio.h>

#include "egl.h"

static GLfloat floats[16];

static void show(const char *what, int count) {
    printf("%s:", what);
    for (int at = 0; at < count; at++) printf(" %.3f", floats[at] + 1e-5);
    printf(" (error %x)\n", glGetError());
}
#define ASK(count, function, ...) (function(__VA_ARGS__, floats), show(#__VA_ARGS__, count))

static void fixed_function(void) {
    const GLfloat colour[] = {0.25, 0.5, 0.75, 1};
    ASK(16, glGetFloatv, GL_TEXTURE_MATRIX);
    glTranslatef(1, 2, 3);
    glPushMatrix();
    glRotated(30, 1, 2, 3);
    glScalef(2, 3, 4);
    ASK(16, glGetFloatv, GL_MODELVIEW_MATRIX);
    glPopMatrix();
    glMultTransposeMatrixf(floats);
    ASK(16, glGetFloatv, GL_TRANSPOSE_MODELVIEW_MATRIX);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-1, 2, -3, 4, 5, 7);
    ASK(16, glGetFloatv, GL_PROJECTION_MATRIX);
    glLoadIdentity();
    glOrtho(-1, 2, -3, 4, 5, 7);
    ASK(16, glGetFloatv, GL_PROJECTION_MATRIX);

    glActiveTexture(GL_TEXTURE1);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD);
    ASK(1, glGetTexEnvfv, GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE);
    glActiveTexture(GL_TEXTURE0);
    ASK(1, glGetTexEnvfv, GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE);
    ASK(1, glGetTexEnvfv, GL_TEXTURE_ENV, GL_SRC1_RGB);
    glMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE, colour);
    ASK(4, glGetMaterialfv, GL_BACK, GL_DIFFUSE);
    ASK(4, glGetLightfv, GL_LIGHT0, GL_DIFFUSE);
    glBegin(GL_POINTS);
    glGetString(GL_VENDOR);
    glEnd();
    ASK(4, glGetFloatv, GL_CURRENT_COLOR);
    ASK(1, glGetFloatv, GL_VERTEX_ARRAY_TYPE);
}

static void print_property(GLuint program, GLenum interface, const char *name, GLenum property) {
    GLint value = -7;
    GLuint index = glGetProgramResourceIndex(program, interface, name);
    glGetProgramResourceiv(program, interface, index, 1, &property, 1, NULL, &value);
    printf("%s %x: %d\n", name, property, value);
}

static void programs(void) {
    const char *source =
        "#version 440\n struct S { float a; vec2 b[2]; mat3 c; };"
        "layout(std140, binding = 2) uniform U { float f; vec3 v; S s[2]; layout(row_major) mat2x4 m; int last; };"
        "layout(std430) buffer B { float g; float h[3]; layout(align = 64) mat2 n; S t; S end[]; } b;"
        "layout(binding = 1, offset = 4) uniform atomic_uint counter;"
        "uniform mat2x3 plain[2]; uniform bvec2 flags; out vec4 colour;"
        "void main() { colour = vec4(f + b.g + b.h[2] + b.n[0].x + b.t.c[0].x + b.end[1].a + float(atomicCounterIncrement(counter)) + plain[1][0].x + float(flags.y)); }";
    GLuint program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &source);
    const GLenum properties[] = {GL_OFFSET, GL_ARRAY_STRIDE, GL_MATRIX_STRIDE, GL_IS_ROW_MAJOR, GL_BLOCK_INDEX};
    const char *uniforms[] = {"v", "s[0].a", "s[1].b", "s[1].c", "m", "last", "plain"};
    const char *variables[] = {"B.h", "B.n", "B.t.c", "B.end[0].a"};
    for (int property = 0; property < 5; property++) {
        for (int at = 0; at < 7; at++) print_property(program, GL_UNIFORM, uniforms[at], properties[property]);
        for (int at = 0; at < 4; at++) print_property(program, GL_BUFFER_VARIABLE, variables[at], properties[property]);
    }
    print_property(program, GL_BUFFER_VARIABLE, "B.end[0].a", GL_TOP_LEVEL_ARRAY_STRIDE);
    print_property(program, GL_UNIFORM, "counter", GL_OFFSET);
    GLint size, count, indices[2] = {-7, -7};
    glGetActiveAtomicCounterBufferiv(program, 0, GL_ATOMIC_COUNTER_BUFFER_DATA_SIZE, &size);
    glGetActiveAtomicCounterBufferiv(program, 0, GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS, &count);
    glGetActiveAtomicCounterBufferiv(program, 0, GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES, indices);
    printf("counters: %d bytes, %d of them, then %d\n", size, count, indices[1]);
    const GLenum of_block[] = {GL_BUFFER_BINDING, GL_BUFFER_DATA_SIZE, GL_NUM_ACTIVE_VARIABLES,
                               GL_REFERENCED_BY_FRAGMENT_SHADER, GL_REFERENCED_BY_VERTEX_SHADER};
    for (int at = 0; at < 5; at++) print_property(program, GL_UNIFORM_BLOCK, "U", of_block[at]);

    const GLfloat values[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
    glUseProgram(program);
    ASK(6, glGetUniformfv, program, glGetUniformLocation(program, "plain"));
    glUniformMatrix2x3fv(glGetUniformLocation(program, "plain"), 2, GL_TRUE, values);
    ASK(6, glGetUniformfv, program, glGetUniformLocation(program, "plain[1]"));
    glUniform2f(glGetUniformLocation(program, "flags"), 0, 5);
    ASK(2, glGetUniformfv, program, glGetUniformLocation(program, "flags"));

    GLint range[2], bits;
    glGetShaderPrecisionFormat(GL_FRAGMENT_SHADER, GL_HIGH_FLOAT, range, &bits);
    printf("highp is enough: %d\n", range[0] >= 62 && range[1] >= 62 && bits >= 16);
}

static void without_a_surface(void) {
    EGLDisplay display = eglGetCurrentDisplay();
    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    for (int has_surface = 0; has_surface < 2; has_surface++) {
        eglMakeCurrent(display, has_surface ? surface : NULL, has_surface ? surface : NULL, eglGetCurrentContext());
        printf("status: %x\n", glCheckFramebufferStatus(GL_FRAMEBUFFER));
        GLint read;
        glGetIntegerv(GL_READ_BUFFER, &read);
        glReadBuffer(read);
        glClear(GL_COLOR_BUFFER_BIT);
        show("clear", 0);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, floats);
        show("read", 0);
    }
}

int main(void) {
    if (!open_context()) return 9;
    fixed_function();
    programs();
    without_a_surface();
    return 0;
}
