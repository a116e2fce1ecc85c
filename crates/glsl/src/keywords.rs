//! Words that belong to another version than the one that a shader states. The parser takes those
//! of all versions.

use crate::{Flavour, Version};

/// What GLSL ES 3.00 reserves or leaves out, and what it brings: first the words that a shader
/// cannot declare for itself, and then the functions.
const ONLY_BEFORE_300: [&[&str]; 2] = [
    &["attribute", "varying", "gl_FragColor", "gl_FragData"],
    &["texture2D", "texture2DProj", "texture2DLod", "textureCube", "textureCubeLod"],
];
const ONLY_FROM_300: [&[&str]; 2] = [
    &["gl_VertexID", "gl_InstanceID", "gl_FragDepth"],
    &["texture", "textureLod", "textureProj", "textureGrad", "texelFetch", "textureSize"],
];

/// Desktop compilers go on taking what the core profile has removed, so only GLSL ES has these.
pub(crate) fn foreign_word(tokens: &[String], version: Version) -> Option<&'static str> {
    (version.flavour == Flavour::Es).then_some(())?;
    let [words, functions] = if version.number < 300 { ONLY_FROM_300 } else { ONLY_BEFORE_300 };
    let word = words.iter().find(|word| tokens.iter().any(|token| token == *word));
    let function = || functions.iter().find(|name| calls_undeclared(tokens, name));
    let interface = || ["in", "out"].into_iter().find(|word| is_global(tokens, word));
    word.or_else(function).copied().or_else(|| (version.number < 300).then(interface)?)
}

/// A declaration has its type right before the function's name, and a call has no word there but
/// `return` or `else`.
fn calls_undeclared(tokens: &[String], function: &str) -> bool {
    let is_type = |token: &str| {
        token.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && !matches!(token, "return" | "else")
    };
    let mut uses = tokens.windows(3).filter(|three| three[1] == function && three[2] == "(");
    uses.clone().next().is_some() && !uses.any(|three| is_type(&three[0]))
}

/// Whether a word stands outside all brackets.
fn is_global(tokens: &[String], word: &str) -> bool {
    let mut depth = 0;
    tokens.iter().any(|token| {
        match token.as_str() {
            "(" | "{" => depth += 1,
            ")" | "}" => depth -= 1,
            _ => {}
        }
        depth == 0 && token == word
    })
}

/// Whether it has a `layout(binding = …)`, which its version has only through an extension.
pub(crate) fn has_later_layout(tokens: &[String], version: Version) -> bool {
    let first = if version.flavour == Flavour::Es { 310 } else { 420 };
    let layouts = tokens.split(|token| token == "layout").skip(1);
    let mut qualifiers = layouts.flat_map(|rest| rest.iter().take_while(|token| *token != ")"));
    version.number < first && qualifiers.any(|token| token == "binding")
}
