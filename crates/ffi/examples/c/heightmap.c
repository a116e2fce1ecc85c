#include "heightmap.h"

#include <string.h>

/* Streams the heights through a pixel buffer. GL_R16 is the natural format for them on desktop
 * GL, but OpenGL ES has no normalised 16-bit formats. */
GLuint load_heightmap(const uint16_t *heights, GLsizei width, GLsizei height)
{
    const GLsizeiptr bytes = (GLsizeiptr)sizeof *heights * width * height;
    GLuint buffer = 0, texture = 0;

    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, bytes, NULL, GL_STREAM_DRAW);
    void *mapped = glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, bytes, GL_MAP_WRITE_BIT);
    if (mapped) {
        memcpy(mapped, heights, (size_t)bytes);
        glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);

        glGenTextures(1, &texture);
        glBindTexture(GL_TEXTURE_2D, texture);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glPixelStorei(GL_UNPACK_ALIGNMENT, sizeof *heights);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_R16, width, height, 0, GL_RED, GL_UNSIGNED_SHORT, NULL);
    }
    glDeleteBuffers(1, &buffer);
    return texture;
}
