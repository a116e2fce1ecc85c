#include <GL/gl.h>
#include <SDL2/SDL.h>

#include "upload.h"

int main(void) {
    if (SDL_Init(SDL_INIT_VIDEO)) return 2;
    for (int is_embedded = 0; is_embedded < 2; is_embedded++) {
        SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, is_embedded ? SDL_GL_CONTEXT_PROFILE_ES : 0);
        SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, !is_embedded);
        SDL_Window *window = SDL_CreateWindow("", 0, 0, 48, 32, SDL_WINDOW_OPENGL);
        if (window && SDL_GL_CreateContext(window)) return upload();
    }
    return 2;
}
