//! Runs a program with the engine as its EGL driver, which records the calls itself.

use std::ffi::{OsStr, OsString};
use std::io::{Read, Seek, SeekFrom};
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io, thread};

use super::os::Signals;
use super::{Collector, family, not_started, wait};
use crate::{Error, Hosted, Hosting, Refusal};

/// What makes toolkits choose EGL, unless the user has chosen.
const FOR_EGL: [(&str, &str); 2] = [("PYOPENGL_PLATFORM", "egl"), ("SDL_VIDEO_X11_FORCE_EGL", "1")];

/// More bytes than the line has that marks the start of a call.
const TAIL: u64 = 128;

struct Folder(PathBuf);

impl Folder {
    fn text(&self, kind: &str) -> io::Result<String> {
        self.files(&[kind])?.into_iter().map(fs::read_to_string).collect()
    }

    fn gaps(&self) -> io::Result<Vec<String>> {
        let cut = self
            .files(&["cut"])?
            .pop()
            .map(|_| "a recording could not be written to its end".into());
        let mut gaps = Vec::from_iter(cut);
        for path in self.files(&["calls"])? {
            let (mut file, mut tail) = (fs::File::open(path)?, Vec::new());
            file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL)))?;
            file.read_to_end(&mut tail)?;
            let tail = String::from_utf8_lossy(&tail);
            let function = tail.lines().last().and_then(|own| own.strip_prefix("// within "));
            gaps.extend(
                function.map(|own| {
                    format!("a process ended within {own}, whose memory may be too short")
                }),
            );
        }
        Ok(gaps)
    }

    /// The files of these kinds, oldest first.
    fn files(&self, kinds: &[&str]) -> io::Result<Vec<PathBuf>> {
        let entries = fs::read_dir(&self.0)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| kinds.iter().any(|kind| path.extension() == Some(kind.as_ref())));
        paths.sort();
        Ok(paths)
    }
}

impl Collector for Folder {
    const SILENCES_X_SERVERS: bool = false;

    fn take_in(&mut self, patience: Duration) -> io::Result<()> {
        thread::sleep(patience);
        Ok(())
    }

    fn is_recording(&self, process: u32) -> bool {
        let identity = |file: fs::Metadata| (file.dev(), file.ino());
        let open = Vec::from_iter(family::open_files(process).map(identity));
        let files = self.files(&["calls"]).unwrap_or_default();
        files.iter().flat_map(fs::metadata).any(|file| open.contains(&identity(file)))
    }
}

/// Writes the profile, and the file by which libglvnd finds a driver.
fn prepare(command: &mut Command, folder: &Path, hosting: &Hosting) -> io::Result<()> {
    let [profile, vendor, library] =
        ["profile.toml", "vendor.json", "libglverdict_ffi.so"].map(|own| folder.join(own));
    fs::write(&profile, hosting.profile.to_toml())?;
    symlink(hosting.library.canonicalize()?, &library)?;
    let library = library.to_str().ok_or_else(|| io::Error::other("TMPDIR is not UTF-8"))?;
    let library = library.replace('\\', "\\\\").replace('"', "\\\"");
    let text =
        format!(r#"{{"file_format_version": "1.0.0", "ICD": {{"library_path": "{library}"}}}}"#);
    fs::write(&vendor, text)?;
    command.env("__EGL_VENDOR_LIBRARY_FILENAMES", vendor).env("GLVERDICT_PROFILE", profile);
    let extensions = Vec::from_iter(hosting.profile.extensions()).join(" ");
    command.env("GLVERDICT_RECORDINGS", folder).env("GLVERDICT_RECORDED_EXTENSIONS", extensions);
    command.envs(hosting.keeps_texels.then_some(("GLVERDICT_RECORD_TEXELS", "1")));
    let headless = env::var_os("DISPLAY").is_none().then_some(("SDL_VIDEODRIVER", "offscreen"));
    command.envs(FOR_EGL.into_iter().chain(headless).filter(|own| env::var_os(own.0).is_none()));
    Ok(())
}

pub(crate) fn run(
    program: &OsStr,
    arguments: &[OsString],
    hosting: &Hosting,
) -> Result<Hosted, Error> {
    let failed =
        |error| Error::of(format!("cannot record into {}", env::temp_dir().display()), error);
    let place = tempfile::Builder::new().prefix("glverdict-").tempdir().map_err(failed)?;
    let (mut command, mut folder) = (Command::new(program), Folder(place.path().into()));
    prepare(command.args(arguments), place.path(), hosting).map_err(failed)?;
    let signals = Signals::catch();
    let child = command.spawn().map_err(|error| not_started(program, error))?;
    let status = wait(child, &signals, &mut folder).map_err(failed)?;
    let read = || {
        Ok(Hosted {
            status,
            recordings: folder.files(&["calls", "cut"])?,
            gaps: folder.gaps()?,
            refusals: folder.text("refused")?,
            unrecorded_refusals: Refusal::all_in(&folder.text("unrecorded")?),
            _folder: Box::new(place),
        })
    };
    read().map_err(failed)
}
