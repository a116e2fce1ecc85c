/* The system's EGL, made to behave as version 1.4 may: eglGetProcAddress gives only the functions of
 * extensions, and no config has a stencil buffer. With MUTE, glGetString answers nothing. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>

static void *system_function(const char *name) {
    return dlsym(dlopen("libEGL.so.1", RTLD_NOW), name);
}

#ifdef MUTE
const char *glGetString(unsigned name) { return (void)name, (const char *)0; }
#endif

void *eglGetProcAddress(const char *name) {
    size_t length = strlen(name);
    int has_suffix = length > 3 && strspn(name + length - 3, "ABEHKORSTX") == 3;
    return has_suffix ? ((void *(*)(const char *))system_function("eglGetProcAddress"))(name) : 0;
}

unsigned eglInitialize(void *display, int *major, int *minor) {
    unsigned done = ((unsigned (*)(void *, int *, int *))system_function("eglInitialize"))(display, major, minor);
    if (minor) *minor = 4;
    return done;
}

const char *eglQueryString(void *display, int name) {
    if (name == 0x3055) return display ? "" : "EGL_EXT_platform_base EGL_MESA_platform_surfaceless";
    return ((const char *(*)(void *, int))system_function("eglQueryString"))(display, name);
}

unsigned eglGetConfigAttrib(void *display, void *config, int name, int *value) {
    if (name == 0x3026) return *value = 0, 1;
    return ((unsigned (*)(void *, void *, int, int *))system_function("eglGetConfigAttrib"))(display, config, name, value);
}
