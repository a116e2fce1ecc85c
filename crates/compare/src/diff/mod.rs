//! How two profiles behave differently: overall, by cause, or on one script.
//!
//! ```
//! use glverdict::Profile;
//! use glverdict_compare::diff::{Diff, FunctionFilter, Kind};
//!
//! let (old, new) = (Profile::named("gl-4.3")?, Profile::named("gl-4.4")?);
//! let diff = Diff::in_functions(&old, &new, &FunctionFilter::new(["glTexStorage2D"])?);
//! let entry = &diff.entries()[0];
//! assert_eq!(entry.kind(), Kind::OnlyB);
//! assert!(entry.summary().contains("GL_STENCIL_INDEX8"));
//! assert_eq!(entry.outcomes()[0].text(), "GL_INVALID_ENUM");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cause;
mod entry;
mod filter;
mod grouping;
mod headline;
mod outcome;
mod render;
mod scope;
mod script;
mod survey;
mod unrefused;
mod uploads;
mod weight;
mod write_up;

use glverdict::Profile;
use glverdict::registry::Function;
use glverdict::tables::Availability;
use glverdict::walk::Case;

pub use entry::Entry;
use entry::Section;
pub use filter::{FunctionFilter, UnknownFunction};
pub use outcome::{Kind, Outcome};
pub use script::{CallDifference, ImageDifference, ScriptDiff};
pub use uploads::SurvivingUpload;

/// Every way in which two profiles behave differently, grouped by cause and by fix. It displays as a
/// checklist for a port from the first to the second.
#[derive(Clone, Debug)]
pub struct Diff {
    profiles: [Profile; 2],
    entries: Vec<Entry>,
    filter: FunctionFilter,
}

impl Diff {
    /// Tries every modelled function on both profiles.
    pub fn new(a: &Profile, b: &Profile) -> Self {
        Self::in_functions(a, b, &FunctionFilter::default())
    }

    /// Tries only some functions.
    pub fn in_functions(a: &Profile, b: &Profile, filter: &FunctionFilter) -> Self {
        let (profiles, wanted) = ([a, b], |function: Function| filter.has(function.name()));
        let groups = grouping::group(profiles, survey::survey(profiles, wanted));
        let entries = crate::parallel::map(&groups, |group| write_up::entry(profiles, group));
        let mut entries = Vec::from_iter(entries.into_iter().flatten());
        if wanted(Function::DrawArrays) {
            entries.extend(unrefused::completeness(profiles));
        }
        if wanted(Function::CompileShader) {
            entries.extend(unrefused::shaders(profiles));
        }
        // The sort is stable, so entries that are as common keep the order of their examples.
        entries.sort_by(|one, other| {
            one.section.cmp(&other.section).then(other.weight.total_cmp(&one.weight))
        });
        Self { profiles: profiles.map(Profile::clone), entries, filter: filter.clone() }
    }

    /// The two profiles.
    pub fn profiles(&self) -> &[Profile; 2] {
        &self.profiles
    }

    /// The causes, as a port from the first profile to the second meets them: what breaks comes first,
    /// and within each [section](Diff::sections) what most programs meet.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The functions that both profiles have, but that were not compared because at least one of
    /// them does not model them.
    pub fn not_compared(&self) -> Vec<&'static str> {
        self.functions_where(|[a, b], models| {
            a == Availability::Named && b != Availability::Missing && models.contains(&false)
        })
    }

    /// For each profile, the functions that the other one lacks and that neither models. No
    /// [entry](Diff::entries) mentions them.
    pub fn unmodelled_only_on(&self) -> [Vec<&'static str>; 2] {
        [0, 1].map(|side| {
            self.functions_where(|has, models| {
                let is_unjudged = has[side] == Availability::Foreign
                    || has[side] == Availability::Named && !models.contains(&true);
                is_unjudged && has[1 - side] == Availability::Missing
            })
        })
    }

    /// The chosen functions that pass a test of whether each profile has them and models them.
    fn functions_where(
        &self,
        test: impl Fn([Availability; 2], [bool; 2]) -> bool,
    ) -> Vec<&'static str> {
        let tables = self.profiles.each_ref().map(|profile| &profile.tables().functions);
        let passing = Function::all().filter(|&function| {
            let models = tables.map(|own| own.descriptions().is_judged(function));
            test(tables.map(|own| own.availability(function)), models)
        });
        passing.map(Function::name).filter(|name| self.filter.has(name)).collect()
    }

    /// The same without the entries whose kind [is subtle](Kind::is_subtle).
    pub fn without_subtle(mut self) -> Self {
        self.entries.retain(|entry| !entry.kind().is_subtle());
        self
    }

    /// The entry that a case on which the profiles differ falls under.
    pub fn entry_for(&self, case: &Case) -> Option<&Entry> {
        let mut pair = survey::Pair::new(self.profiles.each_ref(), &case.set_up, false)?;
        let difference = pair.try_call(&case.call).examine()?;
        let others = difference.others.iter().map(|&what| cause::Cause { what, subject: None });
        let mut causes = difference.causes.iter().copied().chain(others);
        causes.find_map(|cause| self.entries.iter().find(|entry| entry.has(&cause)))
    }
}
