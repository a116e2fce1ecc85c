//! What a recorded program would do wrong on a profile, grouped by cause.
//!
//! ```
//! use glverdict::Profile;
//! use glverdict_compare::check::Check;
//! use glverdict_script::Reader;
//!
//! let dump = "
//! 7 glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL)
//! 8 glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, blob(4))
//! ";
//! let mut check = Check::new(&Profile::named("gles-3.0")?);
//! for statement in Reader::new(dump.as_bytes()) {
//!     check.add(&statement?);
//! }
//! let report = check.finish();
//! let [upload, update] = report.findings() else { panic!() };
//! assert_eq!(upload.first().number(), Some(7));
//! assert_eq!(update.follows(), Some(0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blame;
mod error_flag;
mod report;

use std::collections::HashMap;

use glverdict::text::suggestion;
use glverdict::{Call, Options, Profile, RuleDoc, Status, Verdict, Violation};
use glverdict_script::{Member, Replay, Statement};

use blame::Blame;
use error_flag::{ErrorFlag, Mismatch};
pub use report::{Finding, RecordedError, Report, Site};

/// The id of the finding that a recording holds an error which no call explains.
pub const RECORDED_ERROR: &str = "recorded-error";

/// With this many findings, new ones are told apart by function and rule only, which bounds memory.
const DETAILED_FINDINGS: usize = 2000;

/// A name given to [`Check::allow`] that is no rule's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no rule is called {0}{hint}", hint = suggestion(.0, rule_ids()))]
pub struct UnknownRule(String);

fn rule_ids() -> impl Iterator<Item = &'static str> {
    RuleDoc::all().map(RuleDoc::id).chain([RECORDED_ERROR])
}

/// What makes two calls the same finding.
#[derive(Default, PartialEq, Eq, Hash)]
struct FindingKey {
    function: &'static str,
    rules: Vec<&'static str>,
    /// The enums at fault. Sizes and names are left out, since they differ from call to call.
    values: Vec<i64>,
    follows: Option<usize>,
}

/// A check in progress. Its memory does not grow with the length of the recording.
pub struct Check {
    replay: Replay,
    /// The ids of the rules that are muted.
    muted: Vec<&'static str>,
    by_key: HashMap<FindingKey, usize>,
    blame: Blame,
    flags: HashMap<Member, ErrorFlag>,
    report: Report,
}

impl Check {
    /// A check against one profile. For several, give each statement to one check for each.
    pub fn new(profile: &Profile) -> Self {
        Self {
            replay: Replay::new(profile, &Options::new().stores_texels(false)),
            muted: Vec::new(),
            by_key: HashMap::new(),
            blame: Blame::default(),
            flags: HashMap::new(),
            report: Report::new(profile),
        }
    }

    /// Mutes a rule, and with it what only follows from breaking it.
    pub fn allow(&mut self, rule: &str) -> Result<(), UnknownRule> {
        let id = rule_ids().find(|id| id.eq_ignore_ascii_case(rule.trim()));
        self.muted.push(id.ok_or_else(|| UnknownRule(rule.into()))?);
        Ok(())
    }

    /// Judges the next statement.
    pub fn add(&mut self, statement: &Statement) {
        let verdict = self.replay.judge(statement);
        let Some(call) = statement.call() else { return };
        self.report.count_call(verdict.as_ref());
        let Some((verdict, member)) = verdict.zip(self.replay.member(statement)) else { return };
        let new = |muted: &[&str]| new_finding(statement, &verdict, muted);
        let finding = self.key(call, &verdict, member).map(|key| self.count(key, statement, new));
        if let Some(gl) = self.replay.context(member) {
            let root = finding.map(|index| self.report.findings[index].follows.unwrap_or(index));
            self.blame.note(member, gl, call, root.filter(|_| report::fails(&verdict)));
        }
        let mismatch = self.flags.entry(member).or_default().follow(statement, &verdict, finding);
        mismatch.into_iter().for_each(|mismatch| self.file_mismatch(statement, &verdict, mismatch));
    }

    /// Ends the check.
    pub fn finish(self) -> Report {
        self.report.sorted()
    }

    /// The cause to count a call under, if anything is wrong with it.
    fn key(&self, call: &Call, verdict: &Verdict, member: Member) -> Option<FindingKey> {
        // Most calls of a recording may be to missing functions, so only the name is looked at.
        // `finish` gathers their findings into one.
        if verdict.status() == Status::Unavailable {
            return Some(FindingKey { function: call.name(), ..FindingKey::default() });
        }
        let violations = shown_violations(verdict);
        let rules = violations.iter().flat_map(|one| [one.rule()].into_iter().chain(one.cause()));
        let is_detailed = self.by_key.len() < DETAILED_FINDINGS;
        (!violations.is_empty()).then(|| FindingKey {
            function: call.name(),
            rules: rules.collect(),
            values: if is_detailed { enums_at_fault(call, &violations) } else { Vec::new() },
            follows: self.replay.context(member).and_then(|gl| self.blame.root(member, gl)),
        })
    }

    fn file_mismatch(&mut self, statement: &Statement, verdict: &Verdict, mismatch: Mismatch) {
        let Mismatch { recorded, finding, last_function } = mismatch;
        let index = finding.unwrap_or_else(|| {
            let (rules, values) = (vec![RECORDED_ERROR], vec![recorded.error().into()]);
            let key = FindingKey { function: last_function, rules, values, follows: None };
            let index = self.count(key, statement, |muted| {
                Finding::new(statement, muted.contains(&RECORDED_ERROR), verdict.clone())
            });
            self.report.findings[index].unexplained_after = Some(last_function);
            index
        });
        self.report.findings[index].recorded.get_or_insert(recorded);
    }

    /// Counts a call, and gives the index of its finding. `new` makes that from the muted rules.
    fn count(
        &mut self,
        key: FindingKey,
        statement: &Statement,
        new: impl FnOnce(&[&str]) -> Finding,
    ) -> usize {
        let (findings, follows) = (&mut self.report.findings, key.follows);
        let index = *self.by_key.entry(key).or_insert_with(|| {
            let mut finding = new(&self.muted);
            finding.follows = follows;
            finding.is_muted |= follows.is_some_and(|root| findings[root].is_muted);
            findings.push(finding);
            findings.len() - 1
        });
        findings[index].count_call(statement);
        index
    }
}

fn new_finding(statement: &Statement, verdict: &Verdict, muted: &[&str]) -> Finding {
    let verdict = verdict.muting(|one| one.is_about_model() || muted.contains(&one.rule()));
    Finding::new(statement, shown_violations(&verdict).is_empty(), verdict.clone())
}

/// A call's violations, or else those of its warnings that are about the program.
fn shown_violations(verdict: &Verdict) -> Vec<Violation<'_>> {
    let mut violations =
        if verdict.is_refused() { verdict.violations() } else { verdict.warnings() };
    violations.retain(|violation| !violation.is_about_model());
    violations
}

fn enums_at_fault(call: &Call, violations: &[Violation]) -> Vec<i64> {
    let positions = violations.iter().flat_map(Violation::arguments);
    let is_enum = |&position: &usize| {
        let parameter = &call.command().parameters[position];
        let is_face = parameter.name == "target"
            && violations.iter().all(|violation| violation.arguments().first() != Some(&position));
        !is_face && (parameter.takes_enums() || parameter.name == "param")
    };
    positions.filter(is_enum).filter_map(|position| call.arguments()[position].as_int()).collect()
}
