//! Tells from a command's files whether it will use GLX or EGL.
//!
//! The two tracers cannot be loaded together, and a program cannot be run twice, so this must be
//! settled before it starts. The files nearest to the command line decide: those that it names,
//! then those that its scripts name.

use std::collections::HashSet;
use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use memchr::memmem;

use crate::WindowApi;

const MOST_FILES: usize = 200;
const LONGEST_SCRIPT: usize = 1 << 20;
/// The names that a program imports lie at its start.
const MOST_BYTES_READ: u64 = 256 << 20;

/// The functions without which a program cannot use an API, whether it links or loads them.
/// Qt has some of its EGL code in its main library, but a plug-in of either API does the work.
const MARKS: [(&str, WindowApi); 5] = [
    ("glXMakeCurrent", WindowApi::Glx),
    ("glXMakeContextCurrent", WindowApi::Glx),
    ("QPlatformIntegrationFactory", WindowApi::Glx),
    ("QPlatformIntegrationFactory", WindowApi::Egl),
    ("eglMakeCurrent", WindowApi::Egl),
];

pub(super) fn window_api(program: &OsStr, arguments: &[OsString]) -> WindowApi {
    let command: Vec<&OsStr> =
        [program].into_iter().chain(arguments.iter().map(|own| &**own)).collect();
    if let [only] = mentioned(&command)[..] {
        return only;
    }
    // Without an X server only EGL works. With one, toolkits take GLX unless they are told not to.
    let has_server = env::var_os("DISPLAY").is_some_and(|name| !name.is_empty())
        || command.iter().any(|word| word.to_string_lossy().contains("xvfb-run"));
    let settings =
        env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let mut words = settings.chain(command.iter().map(|word| word.display().to_string()));
    if has_server && !words.any(|word| asks_for_egl(&word)) {
        WindowApi::Glx
    } else {
        WindowApi::Egl
    }
}

/// Whether an argument, or a `NAME=VALUE` of the environment, chooses EGL in some toolkit.
fn asks_for_egl(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    let (name, value) = word.split_once('=').unwrap_or(("-", word.trim_start_matches('-')));
    let chooses = name.starts_with('-')
        || ["platform", "driver", "integration", "backend"].iter().any(|own| name.ends_with(own));
    let is_egl = |part| ["egl", "eglfs", "wayland", "gbm", "kmsdrm"].contains(&part);
    chooses && value.split(['_', '-']).any(is_egl) || name.ends_with("_egl") && value == "1"
}

/// The APIs that the first file to mention any does mention.
fn mentioned(command: &[&OsStr]) -> Vec<WindowApi> {
    let here = Path::new("");
    let in_argument = |word: &&OsStr| match find(Path::new(word), here) {
        Some(file) => vec![file],
        None => files_named(&word.to_string_lossy(), here),
    };
    let mut queue: Vec<PathBuf> = command.iter().flat_map(in_argument).collect();
    let (mut seen, mut next) = (HashSet::new(), 0);
    while let Some(path) = queue.get(next).filter(|_| seen.len() < MOST_FILES).cloned() {
        next += 1;
        if !seen.insert(path.clone()) {
            continue;
        }
        let bytes = read(&path);
        let mut apis = marks_in(&bytes);
        if apis.is_empty() && bytes.starts_with(b"\x7fELF") {
            apis = marks_in_libraries(&path, &mut seen);
        } else if !bytes.contains(&0) {
            queue.extend(files_named(
                &String::from_utf8_lossy(&bytes),
                path.parent().unwrap_or(here),
            ));
        }
        if !apis.is_empty() {
            return apis;
        }
    }
    Vec::new()
}

/// A program or a script. Of another file, such as a level or a film, only the start.
fn read(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    // A file that cannot be read tells nothing, and running it will say why.
    let _ = File::open(path).and_then(|file| {
        (&file).take(LONGEST_SCRIPT as u64).read_to_end(&mut bytes)?;
        let rest = if bytes.starts_with(b"\x7fELF") { MOST_BYTES_READ } else { 0 };
        file.take(rest).read_to_end(&mut bytes)
    });
    bytes
}

fn marks_in(bytes: &[u8]) -> Vec<WindowApi> {
    let found = MARKS.iter().filter(|(mark, _)| memmem::find(bytes, mark.as_bytes()).is_some());
    let mut apis: Vec<_> = found.map(|(_, api)| *api).collect();
    apis.dedup();
    apis
}

/// What a program's toolkit mentions. GL's own libraries define the functions, and tell nothing.
fn marks_in_libraries(program: &Path, seen: &mut HashSet<PathBuf>) -> Vec<WindowApi> {
    let listing = Command::new("ldd").arg("--").arg(program).output().map(|output| output.stdout);
    let listing = String::from_utf8_lossy(&listing.unwrap_or_default()).into_owned();
    let libraries = listing.lines().filter_map(|line| line.trim().split_once(" => "));
    let is_gl = |name: &str| ["libGL.", "libGLX", "libEGL"].iter().any(|own| name.starts_with(own));
    let paths =
        libraries.filter(|(name, _)| !is_gl(name)).filter_map(|(_, rest)| rest.rsplit_once(" ("));
    let new = paths.map(|(path, _)| PathBuf::from(path)).filter(|path| seen.insert(path.clone()));
    let mut apis: Vec<_> = new.flat_map(|path| marks_in(&read(&path))).collect();
    apis.dedup();
    apis
}

/// The files that a piece of shell text may run. A variable before a path is taken for `folder`.
fn files_named(text: &str, folder: &Path) -> Vec<PathBuf> {
    let code = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let words = code
        .flat_map(|line| line.split(|c: char| c.is_whitespace() || "\"'`;&|()=<>{}".contains(c)));
    let mut tried = HashSet::new();
    let file = |word: &str| {
        let after_variable = word.strip_prefix('$').and_then(|rest| rest.split_once('/'));
        let beside = after_variable.map_or(word.trim_start_matches('/'), |(_, path)| path);
        find(Path::new(word), folder)
            .or_else(|| Some(folder.join(beside)).filter(|path| path.is_file()))
    };
    words.filter(|word| !word.is_empty() && tried.insert(*word)).filter_map(file).collect()
}

/// The file that a word names: from the working directory, from `folder`, or on the `PATH`.
fn find(word: &Path, folder: &Path) -> Option<PathBuf> {
    let search = env::var_os("PATH").filter(|_| word.components().count() == 1).unwrap_or_default();
    let folders = env::split_paths(&search).chain([PathBuf::new(), folder.into()]);
    // What lies in /proc or /dev may be the program's input, and must not be read.
    let is_stored = |path: &PathBuf| {
        !["/proc", "/dev", "/sys"].iter().any(|own| path.starts_with(own)) && path.is_file()
    };
    folders.map(|folder| folder.join(word)).find(is_stored)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn toolkits_settings_choose_egl() {
        let settings =
            ["PIGLIT_PLATFORM=x11_egl", "SDL_VIDEODRIVER=wayland", "SDL_VIDEO_X11_FORCE_EGL=1"];
        assert!(settings.into_iter().chain(["--use-gl=egl", "--egl"]).all(asks_for_egl));
        assert!(
            !["PIGLIT_PLATFORM=glx", "XDG_SESSION_TYPE=wayland", "beagle"]
                .into_iter()
                .any(asks_for_egl)
        );
    }

    #[test]
    fn the_nearest_file_decides_through_scripts_and_their_variables() {
        let folder = tempfile::TempDir::new().unwrap();
        let write = |name: &str, text: &str| {
            fs::write(folder.path().join(name), text).unwrap();
            folder.path().join(name).into_os_string()
        };
        let desktop = write("desktop", "\0glXMakeCurrent\0glXMakeContextCurrent\0");
        let both = write("both", "\0glXMakeCurrent\0eglMakeCurrent\0");
        write("game", "\0eglMakeCurrent\0");
        let inner =
            write("inner.sh", "# was: desktop\n. $HERE/outer.sh\nexec \"$(dirname \"$0\")/game\"");
        let outer = write("outer.sh", "${HERE}/inner.sh --fast");
        let quoted = OsString::from(format!("cd /; {} 2>log", desktop.display()));

        assert_eq!(mentioned(&[&outer]), [WindowApi::Egl]);
        assert_eq!(mentioned(&[&inner, &desktop]), [WindowApi::Glx]);
        assert_eq!(mentioned(&["sh".as_ref(), "-c".as_ref(), &quoted]), [WindowApi::Glx]);
        assert_eq!(mentioned(&[&both]), [WindowApi::Glx, WindowApi::Egl]);
        assert_eq!(mentioned(&[&write("empty", "")]), []);
    }
}
