//! Joins each entry of the pages' Errors sections to a rule and a script, or to a reason.

mod entry;
mod proof;
mod rows;
mod scripts;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::path::Path;

use glverdict::Profile;
use glverdict::walk::Walk;

pub use self::entry::{LedgerEntry, ScriptSource, StaleRow};
use self::proof::Claim;
use self::rows::{FOLDERS, Row, Rows};
use crate::audit::{Editions, Triggers, folder_of, value_of};
use crate::facts::{ErrorEntry, Page};
use crate::import::import;
use crate::problem::Problem;

/// What [`ledger`] finds.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    entries: Vec<LedgerEntry>,
    stale_rows: Vec<StaleRow>,
    problems: Vec<Problem>,
}

impl Ledger {
    /// Each entry of each Errors section, in the order of the files.
    pub fn entries(&self) -> &[LedgerEntry] {
        &self.entries
    }

    /// The rows that match no entry. For a single page, only that page's rows count.
    pub fn stale_rows(&self) -> &[StaleRow] {
        &self.stale_rows
    }

    /// What kept pages from being read whole, so that entries may be missing.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Whether all pages were read whole, no entry is open and no row is stale.
    pub fn is_complete(&self) -> bool {
        self.problems.is_empty()
            && self.stale_rows.is_empty()
            && self.entries.iter().all(|entry| entry.problem.is_none())
    }
}

/// Accounts for the errors of the `gl4` and `es3` pages at `path`, which is a checkout of
/// OpenGL-Refpages, one of its folders or one page. Other pages are passed over.
///
/// ```no_run
/// for entry in glverdict_docbook::ledger("OpenGL-Refpages/es3")?.entries() {
///     let account = entry.rule().or(entry.reason()).unwrap_or("open");
///     println!("{} {}: {account}", entry.page(), entry.error());
/// }
/// # Ok::<(), glverdict_docbook::Problem>(())
/// ```
pub fn ledger(path: impl AsRef<Path>) -> Result<Ledger, Problem> {
    compute(path.as_ref(), &Rows::built_in()?)
}

fn compute(path: &Path, rows: &Rows) -> Result<Ledger, Problem> {
    let (mut ledger, mut editions) = (Ledger::default(), Editions::default());
    let mut folders: Vec<Folder> = Vec::new();
    for page in import(path)? {
        let Ok(page) = page.map_err(|problem| ledger.problems.push(problem)) else { continue };
        let Some(name) = folder_of(&page, path).filter(|name| FOLDERS.contains(name)) else {
            continue;
        };
        if folders.iter().all(|folder| folder.name != name) {
            folders
                .extend(editions.profile_of(&page, path).map(|own| Folder::new(name, own, rows)));
        }
        if let Some(folder) = folders.iter_mut().find(|folder| folder.name == name) {
            ledger.entries.extend(folder.entries(&page));
        }
        ledger.problems.extend(page.problems);
    }
    ledger.stale_rows = folders.iter().flat_map(|own| own.stale_rows(path.is_dir())).collect();
    Ok(ledger)
}

/// The pages of one folder, as far as they have been read.
struct Folder<'a> {
    name: &'static str,
    profile: Profile,
    walk: Walk,
    rows: &'a Rows,
    pages: HashSet<String>,
    /// Each row that has matched an entry, by its page and its place there.
    used: HashSet<(String, usize)>,
}

impl<'a> Folder<'a> {
    fn new(name: &'static str, profile: &Profile, rows: &'a Rows) -> Self {
        let walk = Walk::new(std::slice::from_ref(profile));
        let (pages, used) = Default::default();
        Self { name, profile: profile.clone(), walk, rows, pages, used }
    }

    fn entries(&mut self, page: &Page) -> Vec<LedgerEntry> {
        self.pages.insert(page.name.clone());
        let triggers = Triggers::new(page, &self.profile);
        page.errors.iter().map(|error| self.entry(page, error, &triggers)).collect()
    }

    fn entry(&mut self, page: &Page, error: &ErrorEntry, triggers: &Triggers) -> LedgerEntry {
        let mut entry = LedgerEntry {
            page: page.name.clone(),
            file: page.file.clone(),
            line: error.line,
            profile: self.profile.name().to_owned(),
            error: error.code.clone(),
            key: rows::key_of(error),
            rule: None,
            source: None,
            script: None,
            reason: None,
            problem: None,
        };
        let row = self.rows.find(self.name, &page.name, &error.code, &entry.key);
        self.used.extend(row.map(|(place, _)| (page.name.clone(), place)));
        let joined = match row {
            Some((_, Row { reason: Some(reason), rule: None, .. })) => {
                return LedgerEntry { reason: Some(reason.clone()), ..entry };
            }
            Some((_, row @ Row { rule: Some(rule), .. })) => self.by_row(page, error, row, rule),
            _ => self.by_grammar(page, error, triggers),
        };
        match joined {
            Ok((rule, source, script)) => {
                (entry.rule, entry.source, entry.script) = (Some(rule), Some(source), Some(script));
            }
            Err(problem) => entry.problem = Some(problem),
        }
        entry
    }

    fn by_grammar(&self, page: &Page, entry: &ErrorEntry, triggers: &Triggers) -> Joined {
        let error = code_of(entry)?;
        let (rule, script) = triggers
            .of(entry)
            .ok_or("it has no row, and its words lead to no call with its error")?;
        let functions = &functions_of(page);
        let claim = Claim { profile: &self.profile, functions, rule, at: None, error };
        Ok((rule.to_owned(), ScriptSource::Grammar, claim.prove(&script)?))
    }

    fn by_row(&self, page: &Page, entry: &ErrorEntry, row: &Row, rule: &str) -> Joined {
        let mut functions = functions_of(page);
        match &row.function {
            Some(function) => functions.retain(|own| own == function),
            // An entry such as "... is generated by glNamedBufferData if ..." is about that form.
            None => {
                let lead = entry.passage.text.split(" if ").next().unwrap_or_default();
                let is_named = |name: &&str| lead.split([' ', ',']).any(|word| word == *name);
                if functions.iter().any(is_named) {
                    functions.retain(is_named);
                }
            }
        }
        let (at, error) = (row.at.as_deref(), code_of(entry)?);
        let claim = Claim { profile: &self.profile, functions: &functions, rule, at, error };
        let (source, script) = scripts::find(&claim, row, self.rows, &self.walk)
            .map_err(|why| format!("its row names {rule}, but {why}"))?;
        Ok((rule.to_owned(), source, script))
    }

    /// Where the folder was read `whole`, the rows of a page that is not in it are stale too.
    fn stale_rows(&self, whole: bool) -> Vec<StaleRow> {
        let pages = self.rows.pages.iter().filter(|(page, _)| whole || self.pages.contains(*page));
        let rows = pages.flat_map(|(page, rows)| {
            let unused = rows.iter().enumerate();
            unused
                .filter(|(at, _)| !self.used.contains(&(page.clone(), *at)))
                .map(move |(_, row)| (page, row))
        });
        let stale = rows.filter_map(|(page, row)| {
            Some(StaleRow {
                key: row.key(self.name)?.to_owned(),
                page: page.clone(),
                profile: self.profile.name().to_owned(),
                error: row.error.clone(),
            })
        });
        stale.collect()
    }
}

/// A rule with the script that breaks it, or else why an entry is open.
type Joined = Result<(String, ScriptSource, String), String>;

fn code_of(entry: &ErrorEntry) -> Result<u32, String> {
    value_of(&entry.code).ok_or_else(|| format!("{} is no error of GL", entry.code))
}

fn functions_of(page: &Page) -> Vec<&str> {
    page.prototypes.iter().map(|prototype| prototype.name.as_str()).collect()
}
