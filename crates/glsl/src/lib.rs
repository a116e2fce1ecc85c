//! Reads what a GLSL shader declares, without compiling it. The parser is `glsl-lang`'s.
//!
//! This crate serves `glverdict`, which is the library to depend on.
//!
//! ```
//! use glverdict_glsl::{Storage, Version, read};
//!
//! let source = "#version 300 es\nuniform sampler2D picture; void main() {}";
//! let shader = read(source, Version::ES_100, &[]);
//! assert_eq!(shader.version.to_string(), "300 es");
//! let picture = &shader.declarations.as_ref().unwrap().variables[0];
//! assert_eq!((picture.storage, picture.is_used), (Storage::Uniform, false));
//! ```

mod constants;
mod declarations;
mod dialect;
mod keywords;
mod layout;
mod limits;
mod preprocess;
mod reflect;
mod types;
mod usage;
mod version;

use std::collections::HashMap;
use std::panic::catch_unwind;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

pub use declarations::{Block, Declarations, Storage, Subroutine, Variable};
use glsl_lang::ast::TranslationUnit;
use glsl_lang::parse::DefaultParse;
pub use layout::Placement;
pub use limits::{DEEPEST_NESTING, LONGEST_SOURCE};
pub use types::{Opaque, Scalar, Type};
pub use version::{Flavour, Version};

/// All that can be learnt from a shader's source.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Shader {
    /// What its `#version` says, or else the default.
    pub version: Version,
    /// The extensions that it names with `#extension … : require`.
    pub required_extensions: Vec<String>,
    /// Whether the preprocessor reaches an `#error`.
    pub has_error_directive: bool,
    /// Whether it mentions `gl_Position` without declaring the block `gl_PerVertex` that holds it.
    pub lacks_per_vertex: bool,
    /// A keyword or a built-in name that it uses, and that only another version of GLSL ES has.
    pub foreign_word: Option<&'static str>,
    /// `None` if it cannot be parsed.
    pub declarations: Option<Declarations>,
}

/// The most bytes of source whose readings are kept for the next time that they are asked for.
const CACHED_BYTES: usize = 16 << 20;

#[derive(Default)]
struct Cache {
    shaders: HashMap<(String, Version, Vec<String>), Arc<Shader>>,
    bytes: usize,
}

/// Reads a shader for a compiler that has some `extensions`. Programs compile the same source many
/// times, and a recording is judged on many profiles, so each reading is kept for a while.
pub fn read(source: &str, default: Version, extensions: &[&str]) -> Arc<Shader> {
    static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let mentioned = extensions.iter().filter(|name| source.contains(**name));
    let key = (source.to_owned(), default, mentioned.map(|name| (*name).to_owned()).collect());
    if let Some(shader) = cache().shaders.get(&key) {
        return shader.clone();
    }
    let shader = Arc::new(read_anew(source, default, &key.2));
    let mut cache = cache();
    cache.bytes += source.len();
    if cache.bytes > CACHED_BYTES {
        *cache = Cache::default();
    } else {
        cache.shaders.insert(key, shader.clone());
    }
    shader
}

fn read_anew(source: &str, default: Version, extensions: &[String]) -> Shader {
    let code = &limits::without_comments(source);
    let version = Version::stated_in(code).unwrap_or(default);
    let lacks_per_vertex = code.contains("gl_Position") && !code.contains("gl_PerVertex");
    let unread = Shader {
        version,
        lacks_per_vertex,
        required_extensions: Vec::new(),
        has_error_directive: false,
        foreign_word: None,
        declarations: None,
    };
    if source.len() > LONGEST_SOURCE || !limits::can_preprocess(code) {
        return unread;
    }
    // The parser is not ours, and a shader that it fails on is only one that cannot be read.
    let parsed = catch_unwind(|| {
        let text = preprocess::preprocess(code, version, extensions);
        let tokens = text.tokens.as_deref();
        let mut declarations = tokens.and_then(|tokens| parse(tokens, version));
        if let Some((declarations, tokens)) = declarations.as_mut().zip(tokens) {
            declarations.is_doubtful |=
                !code.contains("extension") && keywords::has_later_layout(tokens, version);
        }
        Shader {
            foreign_word: tokens.and_then(|tokens| keywords::foreign_word(tokens, version)),
            version,
            lacks_per_vertex,
            required_extensions: text.required_extensions,
            has_error_directive: text.has_error_directive,
            declarations,
        }
    });
    parsed.unwrap_or(unread)
}

fn parse(tokens: &[String], version: Version) -> Option<Declarations> {
    if tokens.is_empty() {
        return Some(Declarations { is_doubtful: true, ..Declarations::default() });
    }
    limits::can_parse(tokens).then_some(())?;
    // Which words are keywords depends on the version and on the extensions in use. The latest
    // version has the keywords of nearly all extensions.
    let text = dialect::for_parser(tokens);
    let with = |number: u16| TranslationUnit::parse(&format!("#version {number}\n{text}\n")).ok();
    let unit = with(460).or_else(|| with(version.desktop_with_same_keywords()))?;
    reflect::declarations(&unit)
}
