//! What becomes of a shader's source on a profile, as far as that shows without a compiler.

use std::sync::Arc;

use glverdict_glsl::{self as glsl, Flavour, Version};
use glverdict_profile::consts::FRAGMENT_SHADER;
use glverdict_profile::tables::Set;

use crate::declared::Checker;
use crate::state::Outcome;
use crate::violation::rules::*;

/// Reads a source, and reports what keeps it from compiling. One that parses is taken to compile.
pub(super) fn compile(
    call: &mut Checker,
    stage: u32,
    source: &str,
) -> (Outcome, Arc<glsl::Shader>) {
    let tables = call.tables;
    let default = match tables.set(Set::GlslVersions) {
        [] => Version::ES_100,
        _ => Version::DESKTOP_110,
    };
    let extensions: Vec<&str> = tables.functions.extensions().collect();
    let shader = glsl::read(source, default, &extensions);

    let mut outcome = check_version(call, shader.version);
    for required in &shader.required_extensions {
        if !extensions.contains(&required.as_str()) {
            let extension = call.keep(required);
            outcome = outcome.min(failure(call.breaks(ShaderExtensionMissing { extension })));
        }
    }
    if shader.has_error_directive {
        outcome = outcome.min(failure(call.breaks(ShaderErrorDirective)));
    }
    if let Some(word) = shader.foreign_word {
        let (word, version) = (call.keep(word), call.keep(shader.version));
        outcome = outcome.min(failure(call.breaks(ShaderWordForeign { word, version })));
    }
    let is_plain = shader.declarations.as_ref().is_some_and(|own| {
        let needs_precision = stage == FRAGMENT_SHADER && shader.version.flavour == Flavour::Es;
        !(own.is_doubtful || own.lacks_precision && needs_precision)
    });
    (outcome.min(if is_plain { Outcome::Succeeded } else { Outcome::Unknown }), shader)
}

fn check_version(call: &mut Checker, stated: Version) -> Outcome {
    let set = match stated.flavour {
        Flavour::Es => Set::GlslEsVersions,
        Flavour::Compatibility => Set::GlslCompatibilityVersions,
        _ => Set::GlslVersions,
    };
    let (tables, number) = (call.tables, u32::from(stated.number));
    if tables.set(set).contains(&number) {
        return Outcome::Succeeded;
    }
    let version = call.keep(stated);
    if set == Set::GlslVersions && tables.set(Set::UnsettledGlslVersions).contains(&number) {
        call.report(None, ShaderVersionNotGuaranteed { version });
        return Outcome::Unknown;
    }
    failure(call.breaks(ShaderVersionUnsupported { version }))
}

/// The outcome that [`Checker::breaks`] leaves.
pub(super) fn failure(is_broken: Option<bool>) -> Outcome {
    match is_broken {
        Some(true) => Outcome::Failed,
        Some(false) => Outcome::Succeeded,
        None => Outcome::Unknown,
    }
}
