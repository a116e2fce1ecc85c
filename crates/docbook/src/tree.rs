//! The folder that an import may read. Every file goes through here, so nothing else is reachable.

use std::collections::BTreeSet;
use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

use glverdict::text;

use crate::problem::{Fault, Problem, ProblemKind};

const LARGEST_FILE: u64 = 16 << 20;

/// A folder. Its files are named by paths relative to it.
pub(crate) struct Tree {
    /// The folder as the user spelt it, for messages.
    given: PathBuf,
    real: PathBuf,
    files_read: BTreeSet<PathBuf>,
}

impl Tree {
    pub fn open(folder: &Path) -> Result<Self, Problem> {
        let real = Path::new(".").join(folder).canonicalize();
        let real = real.map_err(|error| Problem::io(folder, error))?;
        Ok(Self { given: folder.to_owned(), real, files_read: BTreeSet::new() })
    }

    /// The folder of `file`, and the file's name in it. A link that the user names is followed.
    pub fn around(file: &Path) -> Result<(Self, PathBuf), Problem> {
        let file = if file.is_symlink() { file.canonicalize() } else { Ok(file.to_owned()) }
            .map_err(|error| Problem::io(file, error))?;
        let name = file.file_name().unwrap_or_default();
        Ok((Self::open(file.parent().unwrap_or(&file))?, name.into()))
    }

    /// The path to show for `file`.
    pub fn shown(&self, file: &Path) -> PathBuf {
        self.given.join(file)
    }

    pub fn files_read(&self) -> &BTreeSet<PathBuf> {
        &self.files_read
    }

    pub fn read(&mut self, file: &Path) -> Result<String, Fault> {
        let real = self.real.join(file).canonicalize().map_err(io_fault)?;
        if !real.starts_with(&self.real) {
            return Err(outside("it is a link that leaves the tree being imported"));
        }
        let text = read_text(&real)?;
        self.files_read.insert(file.to_owned());
        Ok(text)
    }

    /// Every file below the folder, sorted, and the folders that cannot be listed. Hidden entries
    /// are left out and links to folders are not followed.
    pub fn files(&self) -> (Vec<PathBuf>, Vec<Problem>) {
        let (mut files, mut problems) = (Vec::new(), Vec::new());
        let mut folders = vec![PathBuf::new()];
        while let Some(folder) = folders.pop() {
            let listed = fs::read_dir(self.real.join(&folder)).and_then(|entries| {
                for entry in entries {
                    let entry = entry?;
                    if !entry.file_name().as_encoded_bytes().starts_with(b".") {
                        let list =
                            if entry.file_type()?.is_dir() { &mut folders } else { &mut files };
                        list.push(folder.join(entry.file_name()));
                    }
                }
                Ok(())
            });
            problems.extend(listed.err().map(|error| Problem::io(&self.shown(&folder), error)));
        }
        files.sort();
        (files, problems)
    }
}

/// The file that `href` names when it stands in `from`. Decided on the text alone, so the answer
/// says nothing of what exists outside the tree.
pub(crate) fn locate(from: &Path, href: &str) -> Result<PathBuf, Fault> {
    let href = percent_decoded(href.trim()).replace('\\', "/");
    if href.split('/').next().is_some_and(|first| first.contains(':')) {
        return Err(outside("it is a URL, and only files of the tree being imported are read"));
    }
    let mut file = from.parent().unwrap_or(from).to_owned();
    for component in Path::new(&href).components() {
        match component {
            Component::Normal(name) => file.push(name),
            Component::CurDir => {}
            Component::ParentDir if file.pop() => {}
            _ => return Err(outside("it leaves the tree being imported")),
        }
    }
    Ok(file)
}

/// `file` with `/` between its parts on every system.
pub(crate) fn portable(file: &Path) -> String {
    file.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// A whole file as UTF-8 with `\n` line endings, however it was saved.
pub(crate) fn read_text(path: &Path) -> Result<String, Fault> {
    // Opening a pipe or a device could block for ever.
    if !fs::metadata(path).map_err(io_fault)?.is_file() {
        return Err(Fault::new(ProblemKind::Io, "not a regular file"));
    }
    let mut bytes = Vec::new();
    let file = fs::File::open(path).map_err(io_fault)?;
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(io_fault)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(Fault::limit(format!("the file is larger than {} MiB", LARGEST_FILE >> 20)));
    }
    Ok(match legacy_encoding(&bytes) {
        Some(encoding) => text::decode(encoding.decode(&bytes).0.as_bytes()),
        None => text::decode(&bytes),
    })
}

/// The encoding that the XML declaration names. Editors convert files and leave the declaration,
/// so it counts only where the bytes are not UTF-8.
fn legacy_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let valid = std::str::from_utf8(bytes).err()?.valid_up_to();
    let head = std::str::from_utf8(&bytes[..valid]).ok()?.trim_start().strip_prefix("<?xml")?;
    let label = head.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    encoding_rs::Encoding::for_label(label.as_bytes()).filter(|found| found.is_ascii_compatible())
}

fn percent_decoded(href: &str) -> String {
    let mut parts = href.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn outside(reason: &str) -> Fault {
    Fault::new(ProblemKind::OutsideTree, format!("refused, because {reason}"))
}

fn io_fault(error: std::io::Error) -> Fault {
    match error.kind() {
        ErrorKind::NotFound => Fault::new(ProblemKind::Missing, "no such file"),
        _ => Fault::new(ProblemKind::Io, error),
    }
}
