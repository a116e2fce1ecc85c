/* Contexts that judge OpenGL texture calls and store texels, with no GPU and no display.
 *
 * Link with -lglverdict_ffi in place of -lGL or -lGLESv2, and keep your own GL headers. Give a
 * loader glverdict_get_proc_address: there are no EGL, GLX or WGL functions.
 * Every function here takes NULL for a context, and then does nothing or finds nothing.
 */
#ifndef GLVERDICT_H
#define GLVERDICT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct glverdict_context glverdict_context;

/* A context for a profile: "gles-3.0", "gl-2.1+GL_EXT_bgra", or the path of a .toml file. Its
 * default framebuffer is 64x64. NULL on failure. It is not current yet. */
glverdict_context *glverdict_create(const char *profile);

/* The same, with a default framebuffer of another size. */
glverdict_context *glverdict_create_sized(const char *profile, uint32_t width, uint32_t height);

/* Why this thread last failed to create a context. Valid until its next failure. */
const char *glverdict_create_failure(void);

/* A new context that shares textures, buffers, renderbuffers and samplers with this one. */
glverdict_context *glverdict_share(glverdict_context *context);

/* Frees a context and releases it from this thread. Another thread keeps it until it lets go. */
void glverdict_destroy(glverdict_context *context);

/* Sends this thread's GL calls to a context, or with NULL to none. */
void glverdict_make_current(glverdict_context *context);

/* The address of a GL function, for a loader. NULL if the current context's profile lacks the
 * function, or if no context is current. */
void *glverdict_get_proc_address(const char *name);

/* How many calls were refused, whether or not glGetError was asked: at most 10,000 are kept. */
size_t glverdict_error_count(const glverdict_context *context);

/* How many calls passed but are probably mistakes: at most 10,000 are kept. */
size_t glverdict_warning_count(const glverdict_context *context);

/* How many calls got no verdict, or a stand-in for their answer. */
size_t glverdict_unmodelled_count(const glverdict_context *context);

/* The GL error of a refused call, counted from zero. GL_NO_ERROR for a function that the profile
 * lacks, for a call that would crash a driver, and past the last error. */
uint32_t glverdict_error_code(const glverdict_context *context, size_t index);

/* The first rule that a refused call broke, such as "format-combination". NULL past the last
 * error. Valid until this function or glverdict_report is next called on the context. */
const char *glverdict_error_rule(glverdict_context *context, size_t index);

/* Every diagnostic, and the functions that got no verdict, as UTF-8 text to read. Valid until this
 * function or glverdict_error_rule is next called on the context. */
const char *glverdict_report(glverdict_context *context);

/* Forgets the errors, warnings and unmodelled calls so far. GL state stays as it is. */
void glverdict_clear_findings(glverdict_context *context);

/* Writes one texel as a shader sees it, and returns 1; or returns 0 if there is no such texel.
 * `target` is the texture's own, or a face of a cube map. */
int glverdict_texel(const glverdict_context *context, uint32_t texture, uint32_t target,
                    uint32_t level, uint32_t x, uint32_t y, uint32_t z, double rgba[4]);

#ifdef __cplusplus
}
#endif

#endif
