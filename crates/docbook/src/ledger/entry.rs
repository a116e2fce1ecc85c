//! What the ledger says of an entry, and of a row that has none.

use serde::Serialize;

/// One entry of an Errors section, and how it is accounted for. It is also the JSON of
/// `glverdict audit --ledger`.
///
/// An entry has a rule and a script, or a reason, or else it is open and has a problem.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct LedgerEntry {
    pub(super) page: String,
    pub(super) file: String,
    pub(super) line: usize,
    pub(super) profile: String,
    pub(super) error: String,
    pub(super) key: String,
    pub(super) rule: Option<String>,
    pub(super) source: Option<ScriptSource>,
    pub(super) script: Option<String>,
    pub(super) reason: Option<String>,
    pub(super) problem: Option<String>,
}

/// Where the script of a [`LedgerEntry`] came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ScriptSource {
    /// The audit read the entry's condition, and made a call that meets it.
    Grammar,
    /// It is the example of the rule that the ledger names.
    Example,
    /// The engine's walk has a case that breaks the rule that the ledger names.
    Walk,
    /// The ledger has its calls written out.
    Written,
}

impl LedgerEntry {
    /// The page's title.
    pub fn page(&self) -> &str {
        &self.page
    }

    /// The page's file within the imported folder.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line where the entry's paragraph starts.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The profile that the page describes.
    pub fn profile(&self) -> &str {
        &self.profile
    }

    /// The error, as the page spells it.
    pub fn error(&self) -> &str {
        &self.error
    }

    /// A hash of the entry's words, by which the ledger's rows name it.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The id of the rule that checks it.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// A script that has been run, and whose last call broke that rule with the error allowed.
    pub fn script(&self) -> Option<&str> {
        self.script.as_deref()
    }

    /// Where that script came from.
    pub fn source(&self) -> Option<ScriptSource> {
        self.source
    }

    /// Why no rule checks it.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Why it is open, if it has neither a rule nor a reason.
    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref()
    }
}

/// A row of the ledger that matches no entry, since its page has changed or gone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct StaleRow {
    pub(super) page: String,
    pub(super) profile: String,
    pub(super) error: String,
    pub(super) key: String,
}

impl StaleRow {
    /// The title of the page that it names.
    pub fn page(&self) -> &str {
        &self.page
    }

    /// The profile of that page's folder.
    pub fn profile(&self) -> &str {
        &self.profile
    }

    /// The error that it names.
    pub fn error(&self) -> &str {
        &self.error
    }

    /// The key that no entry with that error has.
    pub fn key(&self) -> &str {
        &self.key
    }
}
