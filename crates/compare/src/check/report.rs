//! The result of a check.

use glverdict::{DriverAnswers, Need, Profile};

use super::Finding;
use super::coverage::Coverage;

/// The answer to "will this work there?"
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// Every call was judged, and the profile takes them all.
    Valid,
    /// The same, once the profile has [some extensions and limits](Report::needs).
    ValidWith,
    /// Nothing that was judged stands in the way, given those, but there are [gaps](Report::gaps).
    NotFullyJudged,
    /// Some call fails, whatever extensions and limits a device has.
    NotValid,
}

/// What a recording does wrong on one profile.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) profile: Profile,
    pub(super) driver: DriverAnswers,
    pub(super) findings: Vec<Finding>,
    pub(super) coverage: Coverage,
    pub(super) muted: u64,
    /// `None` if no extensions and limits would do.
    pub(super) needs: Option<Vec<Need>>,
    pub(super) losses: Vec<String>,
    pub(super) gaps: Vec<String>,
    pub(super) notes: Vec<String>,
}

impl Report {
    /// The profile that it was checked against. For the recorded one, that of the busiest context.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Errors and then warnings, each in the order of its first call, and straight after each one
    /// the findings that only follow from it.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether the profile takes every call that was judged and builds every shader that it is
    /// sure of, muted rules aside. [`Report::standing`] also heeds what was not judged.
    pub fn is_valid(&self) -> bool {
        !self.findings.iter().any(|finding| finding.verdict().fails())
    }

    /// Whether the program will work on the profile.
    pub fn standing(&self) -> Standing {
        match &self.needs {
            None => Standing::NotValid,
            Some(_) if !self.gaps.is_empty() => Standing::NotFullyJudged,
            Some(needs) if needs.is_empty() => Standing::Valid,
            Some(_) => Standing::ValidWith,
        }
    }

    /// The extensions and the limits with which every call that was judged passes as it is.
    pub fn needs(&self) -> &[Need] {
        self.needs.as_deref().unwrap_or_default()
    }

    /// What was left out, each as a clause. The [losses](Report::losses) come first.
    pub fn gaps(&self) -> &[String] {
        &self.gaps
    }

    /// The gaps which say that the program's calls are missing from the recording, or that none was
    /// judged.
    pub fn losses(&self) -> &[String] {
        &self.losses
    }

    /// Sentences on how the recording was taken: its drivers, and the contexts that were left aside.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What the driver of the busiest context told the program.
    #[doc(hidden)]
    pub fn driver(&self) -> &DriverAnswers {
        &self.driver
    }

    /// How many GL calls got a verdict.
    pub fn judged(&self) -> u64 {
        self.coverage.judged
    }

    /// How many GL calls got none.
    pub fn not_modelled(&self) -> u64 {
        self.coverage.not_modelled.total() + self.coverage.without_context.total()
    }

    /// How many of the judged calls may have an error or not, since a rule of theirs depends on
    /// something that the engine does not know, such as what a shader compiler makes of a source.
    pub fn undecided(&self) -> u64 {
        self.coverage.undecided.total()
    }

    /// How many calls broke only muted rules.
    pub fn muted(&self) -> u64 {
        self.muted
    }
}
