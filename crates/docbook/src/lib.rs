//! Reads Khronos reference pages and the OpenGL registry into facts.
