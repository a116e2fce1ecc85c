//! Finds a call that meets an entry's condition and gets the entry's error.

use std::cell::OnceCell;

use glverdict::tables::Rule;
use glverdict::{Profile, Violation};

use super::condition::{self, Condition};
use super::constants::value_of;
use super::errors::{limit_in, prober_for, trials};
use super::probe::Prober;
use super::scene::Scene;
use crate::facts::{ErrorEntry, Page};

/// Makes calls for the entries of one page.
pub(crate) struct Triggers<'a> {
    page: &'a Page,
    profile: Profile,
    /// They take long to make, and many pages need none.
    probers: OnceCell<Vec<Prober>>,
}

impl<'a> Triggers<'a> {
    pub fn new(page: &'a Page, profile: &Profile) -> Self {
        Self { page, profile: profile.clone(), probers: OnceCell::new() }
    }

    /// The rule that gives the entry's error, and a script whose last call breaks it.
    pub fn of(&self, entry: &ErrorEntry) -> Option<(&'static str, String)> {
        let probers = self.probers.get_or_init(|| Prober::of_page(&self.profile, self.page));
        let is_parameter = |word: &str| probers.iter().any(|own| own.position(word).is_some());
        let conditions = condition::read(&entry.passage.text, &is_parameter);
        conditions.iter().flatten().find_map(|condition| self.meeting(probers, entry, condition))
    }

    fn meeting(
        &self,
        probers: &[Prober],
        entry: &ErrorEntry,
        condition: &Condition,
    ) -> Option<(&'static str, String)> {
        let code = value_of(&entry.code)?;
        let (prober, cases) =
            trials(&self.profile, prober_for(probers, entry, condition)?, condition)?;
        cases.iter().find_map(|case| {
            let attempt = prober.settle(case);
            // Where a second rule is broken, or the one rule is about another argument, the error
            // may have nothing to do with the entry.
            let is_single = attempt.verdict.violations().len() <= 1;
            let violation = attempt.verdict.iter().find(|own| allows(own, code))?;
            let blamed = violation.arguments();
            let is_tested = match case.scene {
                Scene::BufferMisaligned(..) => violation.kind() == Rule::PixelBufferMisaligned,
                _ => case.fixed.is_empty() || blamed.iter().any(|at| case.get(*at).is_some()),
            };
            (attempt.is_staged && is_single && is_tested)
                .then(|| (violation.rule(), attempt.script(limit_in(condition))))
        })
    }
}

/// Whether the rule of a violation lets an implementation answer with this error.
pub(crate) fn allows(violation: &Violation, error: u32) -> bool {
    violation.allowed().iter().any(|code| code as u32 == error)
}
