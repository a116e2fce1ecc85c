//! Makes the tracer and Mesa tell a program of another version, other extensions and other limits.

use std::io::{self, Write};
use std::process::Command;

use glverdict::{Api, ContextVersion, Profile};
use tempfile::NamedTempFile;

use crate::WindowApi;

/// The only limits that the tracer can answer for, each with its own name for it.
const LIMITS: [(&str, &str); 4] = [
    ("GL_MAX_TEXTURE_SIZE", "GL_MAX_TEXTURE_SIZE"),
    ("GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT", "GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT"),
    ("GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT", "GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT"),
    ("GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT", "GL_STORAGE_BUFFER_OFFSET_ALIGNMENT"),
];

/// The tracer takes an empty list for none given. It lists this extension whatever it is told.
const ALWAYS_LISTED: &str = "GL_EXT_debug_marker";

/// Sets a command up to see `profile`. The file must be kept for as long as the command runs.
pub(super) fn put_on(
    command: &mut Command,
    profile: &Profile,
    api: WindowApi,
) -> io::Result<NamedTempFile> {
    let mut file = NamedTempFile::with_prefix("glverdict-")?;
    file.write_all(tracer_settings(profile, api).as_bytes())?;
    command.env("GLTRACE_CONF", file.path()).envs(mesa_settings(profile));
    Ok(file)
}

/// The text of a `gltrace.conf`.
fn tracer_settings(profile: &Profile, api: WindowApi) -> String {
    let is_name =
        |name: &&str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let mut extensions =
        Vec::from_iter(profile.extensions().chain(profile.other_extensions()).filter(is_name));
    extensions.extend(sign_of_gles(profile).filter(|_| api == WindowApi::Glx));
    extensions.extend(extensions.is_empty().then_some(ALWAYS_LISTED));
    let mut lines = vec![format!("GL_EXTENSIONS = \"{}\"", extensions.join(" "))];
    lines.extend(
        LIMITS.iter().filter_map(|(name, key)| Some(format!("{key} = {}", profile.limit(name)?))),
    );
    // The tracer aborts on a version that does not start with a digit, as those of OpenGL ES do not.
    if profile.api() == Api::Gl {
        let (major, minor) = profile.version();
        lines.push(format!("GL_VERSION = \"{major}.{minor}\""));
        lines.push(format!("GL_SHADING_LANGUAGE_VERSION = \"{}\"", profile.version_strings().1));
    }
    lines.join("\n") + "\n"
}

/// The list is told to every context. SDL looks in that of desktop GL for the versions of OpenGL ES
/// that GLX can give, and without this it would turn to EGL, which the same tracer does not see.
fn sign_of_gles(profile: &Profile) -> Option<&'static str> {
    let version = ContextVersion::reported(&profile.version_strings().0)?;
    match version.number().filter(|_| version.api() == Api::Gles)? {
        (3, 0) => Some("GL_ARB_ES3_compatibility"),
        (3, 1) => Some("GL_ARB_ES3_1_compatibility"),
        (3, _) => Some("GL_ARB_ES3_2_compatibility"),
        _ => None,
    }
}

/// With these, Mesa also refuses to create a context of a later version, as the target would.
fn mesa_settings(profile: &Profile) -> Vec<(&'static str, String)> {
    let (version, _) = profile.version_strings();
    let number = version.split(' ').find(|word| word.contains('.')).unwrap_or_default();
    let name = if profile.api() == Api::Gl {
        "MESA_GL_VERSION_OVERRIDE"
    } else {
        "MESA_GLES_VERSION_OVERRIDE"
    };
    vec![(name, number.into())]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn webgl_is_told_as_the_version_of_gles_that_it_builds_on() {
        let profile = Profile::named("webgl-2").unwrap();
        assert_eq!(mesa_settings(&profile), [("MESA_GLES_VERSION_OVERRIDE", "3.0".into())]);
        assert!(tracer_settings(&profile, WindowApi::Glx).contains("GL_ARB_ES3_compatibility"));
        let settings = tracer_settings(&profile, WindowApi::Egl);
        assert!(
            settings.contains("GL_MAX_TEXTURE_SIZE = 2048\n") && !settings.contains("GL_VERSION")
        );
    }
}
