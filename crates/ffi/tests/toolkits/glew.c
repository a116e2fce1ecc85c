#include <GL/glew.h>

#include <EGL/egl.h>

#include "egl.h"
#include "upload.h"

int main(void) {
    if (!open_context()) return 2;
    /* It has loaded GL by the time that it misses a display for GLX. */
    glewInit();
    if (GLEW_VERSION_1_3) glActiveTexture(GL_TEXTURE1);
    return upload();
}
