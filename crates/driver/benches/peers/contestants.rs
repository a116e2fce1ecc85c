//! The implementations that are timed, and where their libraries are.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde::{Deserialize, Serialize};

/// One column of the tables.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Implementation {
    Engine,
    SystemMesa,
    Mesa26,
    Angle,
}

impl Implementation {
    /// The heading of its column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Engine => "ours",
            Self::SystemMesa => "system Mesa",
            Self::Mesa26 => "Mesa 26.2",
            Self::Angle => "ANGLE",
        }
    }

    /// What it is called in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Engine => "ours",
            Self::SystemMesa => "mesa",
            Self::Mesa26 => "mesa_26",
            Self::Angle => "angle",
        }
    }

    /// What its `GL_VERSION` must contain. An EGL library may load another driver than the one
    /// beside it, so its path proves nothing.
    pub fn version_mark(self) -> &'static str {
        match self {
            Self::Engine => "glverdict",
            Self::SystemMesa => "Mesa ",
            Self::Mesa26 => "Mesa 26.2",
            Self::Angle => "ANGLE",
        }
    }

    pub fn is_mesa(self) -> bool {
        matches!(self, Self::SystemMesa | Self::Mesa26)
    }
}

/// An implementation, and the library to load it from.
#[derive(Clone, Serialize, Deserialize)]
pub struct Contestant {
    pub implementation: Implementation,
    /// `None` is the system's EGL library.
    pub library: Option<PathBuf>,
    /// For the engine, the vendor file by which libglvnd is to load it.
    pub vendor_file: Option<PathBuf>,
}

/// A library in `$GL_PEERS`, or else in `~/.cache/gl-peers`.
pub fn installed_peer(library: &str) -> PathBuf {
    let default = || env::home_dir().unwrap_or_default().join(".cache/gl-peers");
    env::var_os("GL_PEERS").map_or_else(default, PathBuf::from).join(library)
}

/// Builds the engine's shared library in release mode, and gives its path. Cargo has no stable way
/// for a benchmark to depend on a shared library.
pub fn build_engine() -> Result<PathBuf, String> {
    let output = Command::new(env!("CARGO"))
        .args(["build", "--release", "--package", "glverdict-ffi"])
        .arg("--message-format=json-render-diagnostics")
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run cargo to build glverdict-ffi: {error}"))?;
    let file_name = libloading::library_filename("glverdict_ffi");
    let messages = serde_json::Deserializer::from_slice(&output.stdout);
    messages
        .into_iter::<serde_json::Value>()
        .map_while(Result::ok)
        .filter_map(|message| Vec::<PathBuf>::deserialize(&message["filenames"]).ok())
        .flatten()
        .find(|path| output.status.success() && path.ends_with(&file_name))
        .ok_or_else(|| "cargo did not build glverdict-ffi; give its path with --library".into())
}
