//! Derives the generated files of `specs/` from the Khronos sources.

mod errata;
mod formats;
mod registry;
mod row;
mod sources;

use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::errata::Errata;
pub(crate) use self::formats::FormatTable;
use self::registry::Registry;
pub(crate) use self::row::Row;
use self::sources::Sources;
use crate::audit::{Editions, audit};
use crate::facts::Page;
use crate::import::read_pages;
use crate::problem::{Fault, Problem, ProblemKind, line_at};
use crate::tree::{Tree, locate, read_text};
use crate::xml::Loader;

/// Works out the generated files of the folder `specs`, and writes nothing yet.
///
/// `refpages` is a checkout of OpenGL-Refpages and `registry` is `gl.xml`. `specs` holds the two
/// inputs: `sources.toml`, which names the pages to read, and `errata.toml`.
///
/// # Errors
///
/// Where an input is missing, malformed or incomplete.
pub fn regenerate(refpages: &Path, registry: &Path, specs: &Path) -> Result<Regeneration, Problem> {
    let sources = Sources::read(&specs.join(sources::FILE))?;
    let errata = Errata::read(&specs.join("errata.toml"), &sources)?;
    let registry = Registry::read(registry)?;
    let mut loader = Loader::new(Tree::open(refpages)?);
    let (mut files, mut stale_errata) = (registry.files(), Vec::new());
    for (name, page) in &sources.formats {
        let (mut table, shown) = format_table(&mut loader, page)?;
        stale_errata.extend(errata.apply(page, &mut table));
        table.check_names(&registry).map_err(|fault| fault.within(&shown))?;
        files.push((format!("formats/{name}.toml"), table.to_toml(page)));
    }
    let mut editions = Editions::default();
    for name in errata.audited_pages() {
        let mut findings = Vec::new();
        for page in whole_pages(&mut loader, name)?.0 {
            findings.extend(
                editions
                    .profile_of(&page, refpages)
                    .into_iter()
                    .flat_map(|profile| audit(&page, profile).findings),
            );
        }
        stale_errata.extend(errata.unfound(name, &findings));
    }
    files.push((sources::FILE.to_owned(), sources.to_toml(&registry, &mut loader.tree)?));
    Ok(Regeneration { specs: specs.to_owned(), files, stale_errata })
}

/// The format tables of `page`, and the path of its file.
fn format_table(loader: &mut Loader, page: &str) -> Result<(FormatTable, PathBuf), Problem> {
    let (pages, shown) = whole_pages(loader, page)?;
    let table = FormatTable::of(pages.iter().flat_map(|page| &page.tables));
    Ok((table.map_err(|fault| fault.within(&shown))?, shown))
}

/// What the file of `page` holds, with nothing missing, and its path.
fn whole_pages(loader: &mut Loader, page: &str) -> Result<(Vec<Page>, PathBuf), Problem> {
    let href = format!("{page}.xml");
    let shown = loader.tree.shown(Path::new(&href));
    let file = locate(Path::new(""), &href).map_err(|fault| fault.within(&shown))?;
    let pages = read_pages(loader, &file, true)?;
    // A table that failed to load must not pass for a table with fewer rows.
    if let Some(problem) = pages.iter().flat_map(|page| &page.problems).next() {
        return Err(problem.clone());
    }
    Ok((pages, shown))
}

/// The generated files as they should be, ready to be compared or written.
#[derive(Debug)]
pub struct Regeneration {
    specs: PathBuf,
    /// Each file's path within `specs`, and its text.
    files: Vec<(String, String)>,
    stale_errata: Vec<Problem>,
}

/// How a generated file in `specs/` differs from what the sources give.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The file's path within `specs/`.
    pub file: String,
    /// The lines that only the stored file has.
    pub removed: Vec<String>,
    /// The lines that only the regenerated file has. With neither, the lines differ in order.
    pub added: Vec<String>,
}

impl Regeneration {
    /// The errata that no longer apply.
    pub fn stale_errata(&self) -> &[Problem] {
        &self.stale_errata
    }

    /// The files that [`write`](Self::write) would change. A missing file counts as empty.
    ///
    /// # Errors
    ///
    /// Where a stored file cannot be read.
    pub fn differences(&self) -> Result<Vec<Difference>, Problem> {
        let mut differences = Vec::new();
        for (file, text) in &self.files {
            let path = self.specs.join(file);
            let stored = match read_text(&path) {
                Err(fault) if fault.kind == ProblemKind::Missing => String::new(),
                stored => stored.map_err(|fault| fault.within(&path))?,
            };
            if stored != *text {
                let (removed, added) = (lines_only_in(&stored, text), lines_only_in(text, &stored));
                differences.push(Difference { file: file.clone(), removed, added });
            }
        }
        Ok(differences)
    }

    /// Replaces the files that differ, and says how they did. All are written beside their places
    /// before the first is renamed.
    ///
    /// # Errors
    ///
    /// Where an erratum is stale, in which case nothing is written, or a file cannot be written.
    pub fn write(&self) -> Result<Vec<Difference>, Problem> {
        if let Some(stale) = self.stale_errata.first() {
            return Err(stale.clone());
        }
        let differences = self.differences()?;
        let changed =
            self.files.iter().filter(|(file, _)| differences.iter().any(|d| d.file == *file));
        let staged: Vec<_> = changed
            .map(|(file, text)| {
                let draft = format!("{file}.{}.new", std::process::id());
                (self.specs.join(draft), self.specs.join(file), text)
            })
            .collect();
        let written = staged.iter().try_for_each(|(draft, path, text)| {
            let folder = draft.parent().unwrap_or(&self.specs);
            fs::create_dir_all(folder)
                .and_then(|()| fs::write(draft, text))
                .map_err(|e| Problem::io(path, e))
        });
        let renamed = written.and_then(|()| {
            staged.iter().try_for_each(|(draft, path, _)| {
                fs::rename(draft, path).map_err(|e| Problem::io(path, e))
            })
        });
        if renamed.is_err() {
            staged.iter().for_each(|(draft, ..)| drop(fs::remove_file(draft)));
        }
        renamed.map(|()| differences)
    }
}

fn lines_only_in(text: &str, other: &str) -> Vec<String> {
    let others: std::collections::HashSet<_> = other.lines().collect();
    text.lines().filter(|line| !others.contains(line)).map(str::to_owned).collect()
}

/// A TOML input, and its text.
fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<(T, String), Problem> {
    let text = read_text(path).map_err(|fault| fault.within(path))?;
    match toml::from_str(&text) {
        Ok(value) => Ok((value, text)),
        Err(error) => {
            let line = line_at(&text, error.span().unwrap_or_default().start);
            Err(Fault::malformed(error.message()).at(path, line))
        }
    }
}
