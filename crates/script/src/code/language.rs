//! The families of languages, which differ in their comments, strings and bindings.

use std::path::Path;

/// How source code is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C, C++ and Objective-C.
    C,
    /// JavaScript and TypeScript.
    JavaScript,
    /// The scripts of a web page.
    Html,
    /// Java and Kotlin.
    Java,
    /// Python.
    Python,
    /// Rust.
    Rust,
    /// A paste in any of them.
    Any,
}

impl Language {
    /// The language that a file's extension names.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "c" | "h" | "cc" | "cpp" | "cxx" | "c++" | "hh" | "hpp" | "hxx" | "inl" | "ipp"
            | "m" | "mm" => Self::C,
            "js" | "mjs" | "cjs" | "jsx" | "ts" | "mts" | "cts" | "tsx" => Self::JavaScript,
            "html" | "htm" | "vue" | "svelte" => Self::Html,
            "java" | "kt" | "kts" => Self::Java,
            "py" | "pyw" | "pyx" => Self::Python,
            "rs" => Self::Rust,
            _ => return None,
        })
    }

    /// The language of a paste. Only Python must be told apart, since `//` is no comment there.
    pub fn of_paste(text: &str) -> Self {
        let starts = ["def ", "elif ", "import OpenGL", "import pyglet"];
        let is_python = text.lines().map(str::trim_start).any(|line| {
            starts.iter().any(|own| line.starts_with(own))
                || line.starts_with("from ") && line.contains(" import ")
        });
        if is_python { Self::Python } else { Self::Any }
    }

    pub(super) fn has_directives(self) -> bool {
        matches!(self, Self::C | Self::Any)
    }

    pub(super) fn is_javascript(self) -> bool {
        matches!(self, Self::JavaScript | Self::Html)
    }
}
