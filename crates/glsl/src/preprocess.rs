//! Runs the preprocessor with the macros that a compiler would define.

use glsl_lang_pp::exts::Registry;
use glsl_lang_pp::processor::event::{DirectiveKind, ErrorKind, Event};
use glsl_lang_pp::processor::nodes::{Define, DefineObject, ExtensionBehavior, ExtensionName};
use glsl_lang_pp::processor::{ProcessorState, str::process};

use crate::{Flavour, Version};

#[derive(Default)]
pub(crate) struct Preprocessed {
    /// `None` if the preprocessor found a mistake.
    pub tokens: Option<Vec<String>>,
    pub required_extensions: Vec<String>,
    pub has_error_directive: bool,
}

fn macros(version: Version, extensions: &[String]) -> ProcessorState {
    let own: &[&str] = match (version.flavour, version.number) {
        (Flavour::Es, _) => &["GL_ES", "GL_FRAGMENT_PRECISION_HIGH"],
        (Flavour::Compatibility, _) => &["GL_compatibility_profile", "GL_FRAGMENT_PRECISION_HIGH"],
        (_, 150..) => &["GL_core_profile", "GL_FRAGMENT_PRECISION_HIGH"],
        (_, 130..) => &["GL_FRAGMENT_PRECISION_HIGH"],
        _ => &[],
    };
    let no_extensions = Registry::new();
    let builder = ProcessorState::builder().registry(&no_extensions).core_profile(false);
    let names = own.iter().copied().chain(extensions.iter().map(String::as_str));
    let defined = names.map(|name| Define::object(name.into(), DefineObject::one(), true));
    defined.fold(builder, |builder, define| builder.definition(define)).finish()
}

/// `code` has no comments.
pub(crate) fn preprocess(code: &str, version: Version, extensions: &[String]) -> Preprocessed {
    let (mut result, mut tokens, mut is_sound) = (Preprocessed::default(), Vec::new(), true);
    // A stated version gives `__VERSION__` its value, and a directive needs a line's end.
    let header = match Version::stated_in(code) {
        Some(_) => String::new(),
        None => format!("#version {version}\n"),
    };
    let text = format!("{header}{code}\n");
    // The preprocessor has a list of extensions of its own, which is not the profile's.
    let is_mistake = |kind: &ErrorKind| {
        !matches!(kind, ErrorKind::UnsupportedExt { .. } | ErrorKind::WarnExtUse { .. })
    };
    for event in process(&text, macros(version, extensions)) {
        match event {
            Ok(Event::Token { token, masked: false }) => {
                if !token.text().trim().is_empty() {
                    tokens.push(token.text().to_owned());
                }
            }
            Ok(Event::Directive { directive, masked: false }) => {
                is_sound &= !directive.errors().iter().any(|error| is_mistake(error.inner()));
                match directive.kind() {
                    DirectiveKind::Error(_) => result.has_error_directive = true,
                    DirectiveKind::Extension(own) if own.behavior == ExtensionBehavior::Require => {
                        if let ExtensionName::Specific(name) = &own.name {
                            result.required_extensions.push(name.to_string());
                        }
                    }
                    _ => {}
                }
            }
            Ok(Event::Error { error, masked: false }) => is_sound &= !is_mistake(error.inner()),
            Ok(_) => {}
            Err(_) => return result,
        }
    }
    Preprocessed { tokens: is_sound.then_some(tokens), ..result }
}
