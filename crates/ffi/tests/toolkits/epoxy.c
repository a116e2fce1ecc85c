#include <epoxy/egl.h>
#include <epoxy/gl.h>

#include "egl.h"
#include "upload.h"

int main(void) { return open_context() ? upload() : 2; }
