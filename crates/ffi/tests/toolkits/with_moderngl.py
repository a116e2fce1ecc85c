"""GL 3.3 need not take a texture of this size."""

import sys

import moderngl

context = moderngl.create_standalone_context(backend="egl")
print(context.info["GL_RENDERER"])
assert context.texture((1, 1), 4, b"abcd").read() == b"abcd"
program = context.program(
    vertex_shader="#version 330\nin vec2 at; uniform float z; void main() { gl_Position = vec4(at, z, 1); }",
    fragment_shader="#version 330\nout vec4 color; void main() { color = vec4(1); }",
)
program["z"].value = 0.5
frame = context.simple_framebuffer((4, 4))
frame.use()
frame.clear(1, 0, 0)
assert frame.read()[:3] == b"\xff\0\0"
context.vertex_array(program, [(context.buffer(bytes(24)), "2f", "at")]).render()
context.texture((4096, 1), 1)
sys.exit(context.error != "GL_NO_ERROR")
