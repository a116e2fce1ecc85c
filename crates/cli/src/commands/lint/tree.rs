//! Finds the source files under some paths, and reads their GL calls.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use glverdict_compare::parallel;
use glverdict_script::code::{Code, Language, MAX_CODE_BYTES, Settings, Unreadable};
use ignore::WalkBuilder;

use crate::outcome::Failure;
use crate::output;

pub(super) struct SourceFile {
    pub name: String,
    pub code: Code,
}

#[derive(Default)]
pub(super) struct Tree {
    /// Those with calls or remarks, in the order of their names.
    pub files: Vec<SourceFile>,
    loaders: Vec<String>,
    /// For each file or folder that was not read, its name and why.
    unread: Vec<String>,
}

pub(super) fn read(roots: &[PathBuf], settings: &Settings) -> Result<Tree, Failure> {
    let (mut tree, mut paths, mut seen) = (Tree::default(), Vec::new(), HashSet::new());
    for root in roots {
        root.metadata()
            .map_err(|error| Failure::input(format!("cannot read {}: {error}", root.display())))?;
        for entry in WalkBuilder::new(root).require_git(false).sort_by_file_path(Path::cmp).build()
        {
            match entry {
                // A file that was named is read whatever its extension is.
                Ok(own)
                    if own.path().is_file()
                        && (own.depth() == 0 || Language::of_path(own.path()).is_some()) =>
                {
                    let is_new = seen
                        .insert(own.path().canonicalize().unwrap_or_else(|_| own.path().into()));
                    paths.extend(is_new.then(|| own.into_path()));
                }
                Ok(_) => {}
                Err(error) => tree.unread.push(error.to_string()),
            }
        }
    }
    for (path, code) in paths.iter().zip(parallel::map(&paths, |path| read_file(path, settings))) {
        let name = path.strip_prefix(".").unwrap_or(path).display().to_string();
        match code {
            Ok(Some(code)) if code.calls().is_empty() && code.remarks().is_empty() => {}
            Ok(Some(code)) => tree.files.push(SourceFile { name, code }),
            Ok(None) => tree.loaders.push(name),
            Err(why) => tree.unread.push(format!("{name}: {why}")),
        }
    }
    Ok(tree)
}

/// `None` for a generated loader.
fn read_file(path: &Path, settings: &Settings) -> Result<Option<Code>, String> {
    let mut bytes = Vec::new();
    let read = File::open(path)
        .and_then(|own| own.take(MAX_CODE_BYTES as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|error| error.to_string())? > MAX_CODE_BYTES {
        return Err(Unreadable::TooLarge.to_string());
    }
    let text = glverdict::text::decode(&bytes);
    if is_loader(&text) {
        return Ok(None);
    }
    let language = Language::of_path(path).unwrap_or_else(|| Language::of_paste(&text));
    Code::read(&text, language, settings).map(Some).map_err(|error| error.to_string())
}

/// Whether a file says at its top that it is generated or Khronos's, and deals in function pointers.
fn is_loader(text: &str) -> bool {
    let top = text.chars().take(4096).collect::<String>().to_ascii_lowercase();
    ["generated", "the khronos group", "extension wrangler"].iter().any(|own| top.contains(own))
        && ["PFNGL", "GetProcAddress", "loadfn"]
            .iter()
            .any(|own| text.matches(own).nth(20).is_some())
}

impl Tree {
    /// Says what was left out. Gives whether the input could be used: all was read, with some
    /// calls and no misspelt enum.
    pub fn report_gaps(&self) -> bool {
        let mut is_whole = self.unread.is_empty();
        self.loaders.iter().for_each(|own| {
            output::note(format_args!("{own} is a loader or a GL header, and was passed over"))
        });
        self.unread.iter().for_each(|own| output::error(format_args!("cannot read {own}")));
        for file in &self.files {
            for remark in file.code.remarks() {
                let place = remark.source();
                let message = format!(
                    "{}:{}:{}: {}",
                    file.name,
                    place.line(),
                    place.column(),
                    remark.message()
                );
                is_whole &= !remark.is_misspelt_enum();
                if remark.is_misspelt_enum() {
                    output::error(message)
                } else {
                    output::warning(message)
                }
            }
        }
        if self.files.iter().all(|own| own.code.calls().is_empty()) {
            output::error("no GL calls were found");
            return false;
        }
        is_whole
    }
}
