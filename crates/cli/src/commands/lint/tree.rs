//! Finds the source files under some paths, and reads their GL calls.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use glverdict_compare::parallel;
use glverdict_script::code::{Code, Language, MAX_CODE_BYTES, Settings, Unreadable};
use ignore::WalkBuilder;
use indicatif::{ProgressBar, ProgressStyle};

use crate::outcome::Failure;
use crate::output;

/// A file that calls more functions than this wraps all of GL, as no renderer does.
const MOST_FUNCTIONS: usize = 1000;

pub(super) struct SourceFile {
    pub name: String,
    pub code: Code,
}

#[derive(Default)]
pub(super) struct Tree {
    /// Those with calls or remarks, in the order of their names.
    pub files: Vec<SourceFile>,
    loaders: Vec<String>,
    /// For each file that is binary or past a limit, its name and why.
    pub skipped: Vec<String>,
    /// For each file or folder that the system would not give, its name and why.
    unread: Vec<String>,
}

/// Why a file has no calls to judge.
enum Gap {
    Loader,
    Skipped(String),
    Unread(io::Error),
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
    let style = ProgressStyle::with_template("reading {wide_bar} {pos}/{len} files");
    let progress =
        ProgressBar::new(paths.len() as u64).with_style(style.expect("it is well formed"));
    let codes = parallel::map(&paths, |path| {
        progress.inc(1);
        read_file(path, settings)
    });
    progress.finish_and_clear();
    for (path, code) in paths.iter().zip(codes) {
        let name = path.strip_prefix(".").unwrap_or(path).display().to_string();
        match code {
            Ok(code) if code.calls().is_empty() && code.remarks().is_empty() => {}
            Ok(code) => tree.files.push(SourceFile { name, code }),
            Err(Gap::Loader) => tree.loaders.push(name),
            Err(Gap::Skipped(why)) => tree.skipped.push(format!("{name} was skipped: {why}")),
            Err(Gap::Unread(why)) => tree.unread.push(format!("{name}: {why}")),
        }
    }
    Ok(tree)
}

fn read_file(path: &Path, settings: &Settings) -> Result<Code, Gap> {
    let mut bytes = Vec::new();
    let read = File::open(path)
        .and_then(|own| own.take(MAX_CODE_BYTES as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(Gap::Unread)? > MAX_CODE_BYTES {
        return Err(Gap::Skipped(Unreadable::TooLarge.to_string()));
    }
    let text = glverdict::text::decode(&bytes);
    if is_binary(&text) {
        return Err(Gap::Skipped("it is binary".into()));
    }
    if is_loader(&text) {
        return Err(Gap::Loader);
    }
    let language = Language::of_path(path).unwrap_or_else(|| Language::of_paste(&text));
    let code =
        Code::read(&text, language, settings).map_err(|error| Gap::Skipped(error.to_string()))?;
    let functions = HashSet::<_>::from_iter(code.calls().iter().map(|own| own.call().function()));
    if functions.len() > MOST_FUNCTIONS { Err(Gap::Loader) } else { Ok(code) }
}

/// Source code may have a stray control character in a string, but not one in every hundred.
fn is_binary(text: &str) -> bool {
    let start = Vec::from_iter(text.chars().take(4096));
    let odd = start.iter().filter(|own| own.is_control() && !own.is_whitespace()).count();
    odd > 2 && odd * 100 > start.len()
}

/// Whether a file says at its top that it is generated or Khronos's, and deals in function pointers.
fn is_loader(text: &str) -> bool {
    let top = text.chars().take(4096).collect::<String>().to_ascii_lowercase();
    let origins = ["generated", "the khronos group", "extension wrangler", "brian paul"];
    origins.iter().any(|own| top.contains(own))
        && ["PFNGL", "GetProcAddress", "loadfn", "link_function", "APIENTRY"]
            .iter()
            .any(|own| text.matches(own).nth(20).is_some())
}

impl Tree {
    /// Says what was left out. Gives whether the input could be used: every file could be opened,
    /// and no enum is misspelt.
    pub fn report_gaps(&self) -> bool {
        let mut is_whole = self.unread.is_empty();
        self.loaders.iter().for_each(|own| {
            output::note(format_args!("{own} is a loader or a GL header, and was passed over"))
        });
        self.skipped.iter().for_each(output::note);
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
            output::warning("no GL calls were found");
        }
        is_whole
    }
}
