//! Runs GL calls on a real driver through EGL.
