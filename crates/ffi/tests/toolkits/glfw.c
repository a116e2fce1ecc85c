#include <GLFW/glfw3.h>

#include "upload.h"

int main(void) {
    if (!glfwInit()) return 2;
    glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 2);
    GLFWwindow *window = glfwCreateWindow(48, 32, "", 0, 0);
    glfwWindowHint(GLFW_CLIENT_API, GLFW_OPENGL_ES_API);
    if (!window && !(window = glfwCreateWindow(48, 32, "", 0, 0))) return 2;
    glfwMakeContextCurrent(window);
    glfwSwapBuffers(window);
    return upload();
}
