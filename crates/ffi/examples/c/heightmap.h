/* The code under test, which knows nothing of glverdict. */
#ifndef HEIGHTMAP_H
#define HEIGHTMAP_H

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>
#include <stdint.h>

/* Makes a texture of 16-bit heights, and leaves it bound. Returns its name, or 0. */
GLuint load_heightmap(const uint16_t *heights, GLsizei width, GLsizei height);

#endif
