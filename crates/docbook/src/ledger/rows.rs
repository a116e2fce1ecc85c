//! The ledger's data: for each entry that the grammar cannot join to a rule, a rule or a reason.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::facts::ErrorEntry;
use crate::problem::{Fault, Problem};

const BUILT_IN: &str =
    concat!(include_str!("../../ledger/set-ups.toml"), include_str!("../../ledger/entries.toml"));

/// The folders of OpenGL-Refpages that the ledger covers.
pub(super) const FOLDERS: [&str; 2] = ["gl4", "es3"];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Rows {
    /// Calls that several rows start with, by name.
    #[serde(default)]
    pub set_ups: BTreeMap<String, String>,
    /// The rows of each page.
    #[serde(default)]
    pub pages: BTreeMap<String, Vec<Row>>,
}

/// What is stated of one entry. docs/audit.md explains the keys.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Row {
    gl4: Option<String>,
    es3: Option<String>,
    pub error: String,
    pub rule: Option<String>,
    pub reason: Option<String>,
    pub at: Option<String>,
    pub function: Option<String>,
    #[serde(default)]
    pub after: Vec<String>,
    pub calls: Option<String>,
    #[serde(default)]
    pub bare: bool,
}

impl Row {
    /// The key of its entry on the page in `folder`, if it is about that page.
    pub fn key(&self, folder: &str) -> Option<&str> {
        let place = FOLDERS.iter().position(|own| *own == folder)?;
        [&self.gl4, &self.es3][place].as_deref()
    }

    fn mistake(&self, rows: &Rows) -> Option<&'static str> {
        let has_reason = self.reason.as_ref().is_some_and(|text| !text.trim().is_empty());
        Some(match () {
            _ if self.gl4.is_none() && self.es3.is_none() => "names no entry",
            _ if self.rule.is_some() == has_reason => "needs either a rule or a reason",
            _ if self.calls.is_none() && (self.bare || !self.after.is_empty()) => {
                "has a set-up but no calls"
            }
            _ if self.calls.is_some() && (self.function.is_some() || has_reason) => {
                "has calls, and keys that do not go with them"
            }
            _ if self.after.iter().any(|name| !rows.set_ups.contains_key(name)) => {
                "names a set-up that does not exist"
            }
            _ => return None,
        })
    }
}

impl Rows {
    pub fn built_in() -> Result<Self, Problem> {
        Self::parse(BUILT_IN)
    }

    pub fn parse(text: &str) -> Result<Self, Problem> {
        let problem = |message: String| Fault::malformed(message).within(Path::new("ledger"));
        let rows: Self = toml::from_str(text).map_err(|error| problem(error.to_string()))?;
        for (page, own) in &rows.pages {
            if let Some(mistake) = own.iter().find_map(|row| row.mistake(&rows)) {
                return Err(problem(format!("a row of {page} {mistake}")));
            }
        }
        Ok(rows)
    }

    /// The first row for an entry, with its place among the rows of its page.
    pub fn find(&self, folder: &str, page: &str, error: &str, key: &str) -> Option<(usize, &Row)> {
        let mut rows = self.pages.get(page)?.iter().enumerate();
        rows.find(|(_, row)| row.error == error && row.key(folder) == Some(key))
    }
}

/// Six digits of a hash of an entry's words. Blanks, commas and full stops do not count, so only a
/// change that could alter the meaning makes a row stale.
pub(super) fn key_of(entry: &ErrorEntry) -> String {
    let mut spaced = String::new();
    for character in entry.passage.text.chars() {
        match character {
            '.' | ',' => spaced.push(' '),
            _ if character.is_ascii_alphanumeric() || character == '_' => spaced.push(character),
            _ => spaced.extend([' ', character, ' ']),
        }
    }
    let hash = Sha256::digest(Vec::from_iter(spaced.split_whitespace()).join(" "));
    hash[..3].iter().fold(String::new(), |mut digits, byte| {
        let _ = write!(digits, "{byte:02x}");
        digits
    })
}
