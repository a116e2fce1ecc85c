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
mod contexts;
mod coverage;
mod equipped;
mod error_flag;
mod finding;
mod ledger;
mod report;

use glverdict::text::suggestion;
use glverdict::{Call, Options, Profile, RuleDoc, Status, Verdict, Violation};
use glverdict_script::{Member, Replay, Statement, Work};
use rustc_hash::FxHashMap;

use crate::words::abridged;
use blame::Blame;
use coverage::Coverage;
use equipped::{Equipped, needs_of};
use error_flag::{ErrorFlag, Mismatch};
use finding::{Excess, Fate};
pub use finding::{Finding, RecordedError, Site};
use ledger::{Key, Ledger, enums_at_fault};
pub use report::{Report, Standing};

/// The id of the finding that a recording holds an error which no call explains.
pub const RECORDED_ERROR: &str = "recorded-error";

/// A name given to [`Check::allow`] that is no rule's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no rule is called {0}{hint}", hint = suggestion(.0, rule_ids()))]
pub struct UnknownRule(String);

fn rule_ids() -> impl Iterator<Item = &'static str> {
    RuleDoc::all().map(RuleDoc::id).chain([RECORDED_ERROR])
}

/// A check in progress. Its memory does not grow with the length of the recording.
pub struct Check {
    replay: Replay,
    equipped: Equipped,
    /// The ids of the rules that are muted.
    muted: Vec<&'static str>,
    ledger: Ledger,
    blame: Blame,
    flags: FxHashMap<Member, ErrorFlag>,
    coverage: Coverage,
    is_recording: bool,
    losses: Vec<String>,
}

impl Check {
    /// A check against one profile. For several, give each statement to one check for each.
    pub fn new(profile: &Profile) -> Self {
        Self::on(Replay::new(profile, &Options::new().stores_texels(false)))
    }

    /// A check of each context against the driver that it ran on, as [`Replay::recorded`] has that.
    pub fn recorded() -> Self {
        Self::on(Replay::recorded(&Options::new().stores_texels(false)))
    }

    fn on(replay: Replay) -> Self {
        Self {
            replay,
            equipped: Equipped::Unneeded,
            muted: Vec::new(),
            ledger: Ledger::default(),
            blame: Blame::default(),
            flags: FxHashMap::default(),
            coverage: Coverage::default(),
            is_recording: false,
            losses: Vec::new(),
        }
    }

    /// Mutes a rule, and with it what only follows from breaking it.
    pub fn allow(&mut self, rule: &str) -> Result<(), UnknownRule> {
        let id = rule_ids().find(|id| id.eq_ignore_ascii_case(rule.trim()));
        self.muted.push(id.ok_or_else(|| UnknownRule(rule.into()))?);
        Ok(())
    }

    /// Notes that some of the program's calls are missing, with a clause that says why.
    pub fn note_loss(&mut self, why: impl Into<String>) {
        self.losses.push(why.into());
    }

    /// Notes that the tracer has said it does not know a function which the program looked up.
    pub fn note_untraced(&mut self, function: &str) {
        self.replay.untraced_mut().add(function);
    }

    /// Notes that the statements from here on are those of another process.
    pub fn start_process(&mut self) {
        self.replay.start_process();
        if let Equipped::Following(follower) = &mut self.equipped {
            follower.replay.start_process();
        }
    }

    /// Judges the next statement.
    pub fn add(&mut self, statement: &Statement) {
        let verdict = self.replay.judge_briefly(statement);
        let judged = statement.call().zip(verdict.as_ref()).zip(self.replay.member(statement));
        let finding = judged
            .and_then(|((call, verdict), member)| self.hold(statement, call, verdict, member));
        let is_excused = |verdict: &Verdict| {
            finding.is_some_and(|index| self.ledger.findings[index].fate != Fate::Shown)
                || shown_violations(verdict).iter().all(|own| self.muted.contains(&own.rule()))
        };
        let bare = (&self.replay, &self.coverage);
        self.equipped.follow(bare, (statement, verdict.as_ref()), is_excused);
        self.coverage.count(&self.replay, statement, verdict.as_ref());
        self.is_recording |= statement.is_recorded();
    }

    /// Holds a verdict against the program, and gives its finding if it has one.
    #[inline]
    fn hold(
        &mut self,
        statement: &Statement,
        call: &Call,
        verdict: &Verdict,
        member: Member,
    ) -> Option<usize> {
        let is_plain = verdict.is_clean() && !verdict.is_refused();
        let finding = if is_plain { None } else { self.file(statement, call, verdict, member) };
        let refused_by = finding.filter(|_| verdict.fails());
        let root = refused_by.map(|index| self.ledger.findings[index].follows.unwrap_or(index));
        self.blame.note(&self.replay, member, call, root);
        if let Some(mismatch) =
            self.flags.entry(member).or_default().follow(statement, verdict, finding)
        {
            self.file_mismatch(statement, verdict, member.share_group(), mismatch);
        }
        finding
    }

    /// Counts a call under its cause, if anything is wrong with it.
    fn file(
        &mut self,
        statement: &Statement,
        call: &Call,
        verdict: &Verdict,
        member: Member,
    ) -> Option<usize> {
        let Self { replay, ledger, muted, blame, .. } = self;
        let (group, is_detailed) = (member.share_group(), ledger.is_detailed());
        let apart =
            Some(group).filter(|_| is_detailed && contexts::may_be_thrown_away(replay, group));
        let mut key = Key { function: call.name(), apart, ..Key::default() };
        let mut excess = None;
        // Most calls of a recording may be to missing functions, so only the name is looked at.
        // `finish` gathers their findings into one.
        if verdict.status() != Status::Unavailable {
            let violations = shown_violations(verdict);
            let first = violations.first()?;
            key.rules.extend(
                violations.iter().flat_map(|one| [one.rule()].into_iter().chain(one.cause())),
            );
            key.values = if is_detailed { enums_at_fault(call, &violations) } else { Vec::new() };
            key.follows = replay.context(member).and_then(|gl| blame.root(member, gl));
            let amount = |one: &Violation| call.arguments()[*one.arguments().first()?].as_int();
            excess = first
                .limit()
                .filter(|_| verdict.is_refused())
                .map(|limit| (limit, violations.iter().filter_map(amount).max().unwrap_or(0)));
        }
        let is_root = key.follows.is_none();
        let index =
            ledger.file(key, || new_finding(replay, statement, verdict, (group, is_root), muted));
        let finding = &mut ledger.findings[index];
        finding.count_call(statement);
        if let Some((limit, amount)) = excess
            && finding.excess.as_ref().is_none_or(|own| own.amount < amount)
        {
            finding.excess =
                replay.whole_verdict(statement).map(|verdict| Excess { limit, amount, verdict });
        }
        Some(index)
    }

    /// A recorded error is a witness only against the version that gave it. Where that is not known,
    /// an error may well be one everywhere, but that there was none says little.
    fn file_mismatch(
        &mut self,
        statement: &Statement,
        verdict: &Verdict,
        group: u64,
        mismatch: Mismatch,
    ) {
        let Mismatch { recorded, finding, last_function } = mismatch;
        let is_witness = self.replay.profile().is_none_or(|profile| {
            let is_own = self.replay.driver(group).has_version_of(profile);
            is_own.unwrap_or(recorded.error() != glverdict::consts::NO_ERROR)
        });
        if !is_witness {
            return;
        }
        let index = finding.unwrap_or_else(|| {
            let (rules, values) = (vec![RECORDED_ERROR], vec![recorded.error()]);
            let key = Key { function: last_function, rules, values, ..Key::default() };
            let fate = if self.muted.contains(&RECORDED_ERROR) { Fate::Muted } else { Fate::Shown };
            let index =
                self.ledger.file(key, || Finding::new(statement, group, fate, verdict.clone()));
            self.ledger.findings[index].count_call(statement);
            self.ledger.findings[index].unexplained_after = Some(last_function);
            index
        });
        self.ledger.findings[index].recorded.get_or_insert(recorded);
    }

    /// Ends the check.
    pub fn finish(mut self) -> Report {
        let losses = self.all_losses();
        let Self { replay, coverage, ledger, equipped, .. } = &mut self;
        let thrown_away = contexts::thrown_away(replay);
        let mut notes =
            if replay.profile().is_none() { contexts::driver_notes(replay) } else { Vec::new() };
        if ledger.settle(&thrown_away) > 0 {
            notes.push("A context of another API, which the program only tried out, is not held against it.".into());
        }
        let muted =
            ledger.findings.iter().filter(|one| one.fate == Fate::Muted).map(Finding::count).sum();
        let findings = std::mem::take(ledger).sorted(replay);
        let counts = |group| !thrown_away.contains(&group);
        let (needs, covered) = match &*equipped {
            Equipped::Following(own) if !own.failed.iter().copied().any(counts) => {
                (Some(needs_of(&own.replay, counts)), &own.coverage)
            }
            Equipped::Unneeded => (Some(needs_of(replay, counts)), &*coverage),
            _ => (None, &*coverage),
        };
        let is_unexplained = findings.iter().any(|one| one.unexplained_after.is_some());
        let unexplained =
            is_unexplained.then(|| "the driver reported an error that no call explains".into());
        let gaps = losses.iter().cloned().chain(covered.gaps()).chain(unexplained).collect();
        let driver = contexts::busiest_driver(replay);
        let profile =
            replay.profile().cloned().unwrap_or_else(|| contexts::recorded_profile(&driver));
        Report {
            profile,
            driver,
            findings,
            coverage: self.coverage,
            muted,
            needs,
            losses,
            gaps,
            notes,
        }
    }

    /// Why the recording does not show what the program did.
    fn all_losses(&mut self) -> Vec<String> {
        let mut losses = std::mem::take(&mut self.losses);
        let has_work = self.replay.histories().any(|(_, history)| history.work > Work::Queries);
        if self.coverage.judged == 0 {
            losses.push("no call was judged".into());
        } else if self.is_recording && !has_work {
            losses.push(
                "it holds nothing but queries, as when the tracer is for another window system"
                    .into(),
            );
        }
        let untraced = self.replay.untraced();
        let untraced = listed(untraced.names()).filter(|_| untraced.are_meant());
        losses.extend(
            untraced.map(|names| {
                format!("apitrace does not record {names}, which the program looked up")
            }),
        );
        losses
    }
}

fn listed(functions: &[&str]) -> Option<String> {
    let names = Vec::from_iter(functions.iter().map(|name| name.to_string()));
    (!names.is_empty()).then(|| abridged(&names, 2))
}

/// The finding that the last call of `replay` starts.
#[cold]
fn new_finding(
    replay: &mut Replay,
    statement: &Statement,
    verdict: &Verdict,
    (group, is_root): (u64, bool),
    muted: &[&str],
) -> Finding {
    let whole = verdict.is_refused().then(|| replay.whole_verdict(statement)).flatten();
    let verdict = whole
        .as_ref()
        .unwrap_or(verdict)
        .muting(|one| one.is_about_model() || muted.contains(&one.rule()));
    let violations = shown_violations(&verdict);
    // An image may be missing only because the call that defined it was not recorded.
    let lacks_image = is_root && violations.iter().all(Violation::is_about_missing_image);
    let suspects = listed(&replay.untraced().defining_images()).filter(|_| lacks_image);
    let fate = match violations.is_empty() {
        true => Fate::Muted,
        false if suspects.is_some() && replay.untraced().are_meant() => Fate::Dropped,
        false => Fate::Shown,
    };
    let mut finding = Finding::new(statement, group, fate, verdict.clone());
    let asked = statement.call().zip(violations.first()).filter(|_| violations.len() == 1);
    finding.query =
        asked.and_then(|(call, only)| replay.driver(group).query_behind_read(call, only));
    finding.doubt = suspects.map(|names| {
        format!("if the program defines the image with {names}, apitrace has not recorded that")
    });
    finding
}

/// A call's violations, or else those of its warnings that are about the program.
fn shown_violations(verdict: &Verdict) -> Vec<Violation<'_>> {
    let mut violations =
        if verdict.is_refused() { verdict.violations() } else { verdict.warnings() };
    violations.retain(|violation| !violation.is_about_model());
    violations
}
