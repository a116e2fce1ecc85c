/* What each program does once it has a context. Only desktop GL takes this upload. */
#include <stdio.h>

static int upload(void) {
    static const unsigned char pixel[4] = {0, 0, 255, 255};
    GLuint texture;
    GLint viewport[4];
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, 0x8058, 1, 1, 0, 0x80E1, GL_UNSIGNED_BYTE, pixel);
    glGetIntegerv(GL_VIEWPORT, viewport);
    printf("%s, %dx%d\n", glGetString(GL_RENDERER), viewport[2], viewport[3]);
    return glGetError() != GL_NO_ERROR;
}
