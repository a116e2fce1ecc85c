#include <GLES3/gl3.h>

void upload_mask(int w, int h, const void *mask)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RED, w, h, 0, GL_RED, GL_UNSIGNED_BYTE, mask);
}
