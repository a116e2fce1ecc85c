"""Only GL 3.0 and later take this upload."""

import ctypes

from OpenGL import EGL, GL

display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
EGL.eglInitialize(display, None, None)
config, count = EGL.EGLConfig(), EGL.EGLint()
EGL.eglChooseConfig(display, None, ctypes.pointer(config), 1, ctypes.pointer(count))
EGL.eglBindAPI(EGL.EGL_OPENGL_API)
size = (EGL.EGLint * 5)(EGL.EGL_WIDTH, 48, EGL.EGL_HEIGHT, 32, EGL.EGL_NONE)
surface = EGL.eglCreatePbufferSurface(display, config, size)
EGL.eglMakeCurrent(display, surface, surface, EGL.eglCreateContext(display, config, None, None))
print(GL.glGetString(GL.GL_RENDERER).decode())
GL.glBindTexture(GL.GL_TEXTURE_2D, GL.glGenTextures(1))
GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_R8, 1, 1, 0, GL.GL_RED, GL.GL_UNSIGNED_BYTE, b"\xff")
