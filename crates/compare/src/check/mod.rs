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
mod filing;
mod finding;
mod ledger;
mod report;

use glverdict::consts::NO_ERROR;
use glverdict::text::suggestion;
use glverdict::{Call, Options, Profile, RuleDoc, Verdict, Violation};
use glverdict_script::{Gist, Member, Replay, Statement, Work};

use crate::words::abridged;
use blame::Blame;
use coverage::{Coverage, Judged};
#[doc(hidden)]
pub use equipped::Follower;
use equipped::{Equipped, needs_of};
use error_flag::{ErrorFlags, Mismatch};
use filing::{PRECEDENTS, Precedent, shown_violations};
use finding::Fate;
pub use finding::{Finding, RecordedError, Site};
use ledger::{Key, Ledger};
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
    precedents: Vec<Option<Precedent>>,
    blame: Blame,
    flags: ErrorFlags,
    coverage: Coverage,
    is_recording: bool,
    is_disguised: bool,
    /// If the engine was the program's driver: whether it refused calls that are not recorded.
    own_driver_refused: Option<bool>,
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
            precedents: vec![None; PRECEDENTS],
            blame: Blame::default(),
            flags: ErrorFlags::default(),
            coverage: Coverage::default(),
            is_recording: false,
            is_disguised: false,
            own_driver_refused: None,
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

    /// Notes that the program was told of another driver than the one that answered its calls.
    pub fn note_disguise(&mut self) {
        self.is_disguised = true;
    }

    /// Notes that the engine was the program's driver, so that no call has passed it by, and whether
    /// it has refused any that are not among the statements.
    #[doc(hidden)]
    pub fn note_own_driver(&mut self, has_refused: bool) {
        self.own_driver_refused = Some(has_refused);
    }

    /// Notes that the statements from here on are those of another process.
    pub fn start_process(&mut self) {
        self.replay.start_process();
        if let Equipped::Following(follower) = &mut self.equipped {
            follower.replay.start_process();
        }
    }

    /// From the first call that fails, a check makes a second pass to find what a device needs. This
    /// gives that pass away, so that another thread can give it the statements that are still to come.
    #[doc(hidden)]
    #[inline]
    pub fn lend_follower(&mut self) -> Option<Box<Follower>> {
        // Only the first pass knows what follows from a fault that is excused.
        let is_alone =
            || self.muted.is_empty() && !self.is_disguised && !self.replay.untraced().are_meant();
        (matches!(self.equipped, Equipped::Following(_)) && is_alone()).then_some(())?;
        match std::mem::replace(&mut self.equipped, Equipped::Lent) {
            Equipped::Following(follower) => Some(follower),
            _ => None,
        }
    }

    /// Takes that pass back, once it has had those statements or has given up.
    #[doc(hidden)]
    pub fn take_back(&mut self, follower: Box<Follower>) {
        self.equipped =
            if follower.has_hope() { Equipped::Following(follower) } else { Equipped::Hopeless };
    }

    /// Judges the next statement.
    pub fn add(&mut self, statement: &Statement) {
        let (judged, finding) = match self.replay.advance(statement).zip(statement.call()) {
            Some(((member, gist), call)) => self.hold((statement, call), member, gist),
            None => (Judged::Not, None),
        };
        let is_excused = |verdict: &Verdict| {
            finding.is_some_and(|index| self.ledger.findings[index].fate != Fate::Shown)
                || shown_violations(verdict).iter().all(|own| self.muted.contains(&own.rule()))
        };
        let bare = (&self.replay, &self.coverage);
        // The recorded profile is given what it needs as the calls come.
        if self.replay.profile().is_some() {
            self.equipped.follow(bare, (statement, &judged), is_excused);
        }
        self.coverage.count(&self.replay, statement, &judged);
        self.is_recording |= statement.is_recorded();
    }

    /// Holds a call against the program, and gives its finding if it has one.
    #[inline]
    fn hold(
        &mut self,
        (statement, call): (&Statement, &Call),
        member: Member,
        gist: Gist,
    ) -> (Judged, Option<usize>) {
        let known =
            matches!(gist, Gist::Missing).then(|| self.ledger.missing(call, member.share_group()));
        let (judged, finding) = match (gist, known.flatten()) {
            (Gist::Plain, _) => (Judged::Briefly, None),
            (_, Some(index)) => {
                self.ledger.findings[index].count_call(statement);
                (Judged::Briefly, Some(index))
            }
            _ => match self.file((statement, call), member) {
                Some((verdict, finding)) => (Judged::Fully(verdict), finding),
                None => (Judged::Not, None),
            },
        };
        let refused_by = finding.filter(|_| judged.verdict().is_none_or(Verdict::fails));
        let root = refused_by.map(|index| self.ledger.findings[index].follows.unwrap_or(index));
        self.blame.note(&self.replay, member, call, root);
        if let Some(mismatch) =
            self.flags.of(member).follow((statement, call), (gist, judged.verdict()), finding)
        {
            self.file_mismatch(statement, member, mismatch);
        }
        (judged, finding)
    }

    /// A recorded error is a witness only against the version that gave it. Where that is not known,
    /// an error may well be one everywhere, but that there was none says little.
    #[cold]
    fn file_mismatch(&mut self, statement: &Statement, member: Member, mismatch: Mismatch) {
        let (Mismatch { recorded, finding, last_function }, group) =
            (mismatch, member.share_group());
        let is_witness = self.replay.profile().is_none_or(|profile| {
            let is_own = self.replay.driver(group).has_version_of(profile);
            is_own.unwrap_or(recorded.error() != NO_ERROR)
        });
        let verdict = (is_witness && !self.is_disguised).then(|| self.replay.brief_verdict(member));
        let Some(verdict) = verdict.flatten() else { return };
        let index = finding.unwrap_or_else(|| {
            let values = ledger::first([recorded.error()].into_iter());
            let key = Key { function: last_function, values, ..Key::default() };
            let fate = if self.muted.contains(&RECORDED_ERROR) { Fate::Muted } else { Fate::Shown };
            let known = self.ledger.find(&key);
            let index = known.unwrap_or_else(|| {
                self.ledger.add(key, Finding::new(statement, group, fate, verdict))
            });
            self.ledger.findings[index].count_call(statement);
            self.ledger.findings[index].unexplained_after = Some(last_function);
            index
        });
        let finding = &mut self.ledger.findings[index];
        finding.recorded.get_or_insert(recorded);
        // The driver had an image that no recorded call defined.
        let lacks_image =
            shown_violations(finding.verdict()).iter().all(Violation::is_about_missing_image);
        if self.replay.profile().is_none() && recorded.error() == NO_ERROR && lacks_image {
            self.ledger.doubt(index);
        }
    }

    /// Ends the check.
    pub fn finish(mut self) -> Report {
        let losses = self.all_losses();
        if self.own_driver_refused == Some(true) {
            self.equipped = Equipped::Hopeless;
        }
        let Self { replay, coverage, ledger, equipped, .. } = &mut self;
        let thrown_away = contexts::thrown_away(replay);
        let mut notes =
            if replay.profile().is_none() { contexts::driver_notes(replay) } else { Vec::new() };
        if ledger.settle(&thrown_away) > 0 {
            notes.push("A context of another API, which the program only tried out, is not held against it.".into());
        }
        let muted =
            ledger.findings.iter().filter(|one| one.fate == Fate::Muted).map(Finding::count).sum();
        let unsure = ledger.findings.iter().filter(|one| one.fate == Fate::Unsure);
        let unsure =
            listed(&Vec::from_iter(unsure.map(|one| one.first().name()))).map(|names| match replay
                .profile()
            {
                Some(_) => {
                    format!("calls of {names} use the extensions for debugging that apitrace adds")
                }
                None => format!(
                    "the driver took calls of {names} on images that no recorded call defines"
                ),
            });
        let is_early =
            replay.histories().any(|(_, own)| own.is_stand_in && own.work > Work::Queries);
        let early = is_early.then(|| "some calls were made before any context was created".into());
        let findings = std::mem::take(ledger).sorted(replay);
        let counts = |group| !thrown_away.contains(&group);
        let (needs, covered) = match &*equipped {
            Equipped::Following(own) if !own.failed.iter().copied().any(counts) => {
                (Some(needs_of(&own.replay, counts)), &own.coverage)
            }
            Equipped::Unneeded if !findings.iter().any(|one| one.verdict().fails()) => {
                (Some(needs_of(replay, counts)), &*coverage)
            }
            _ => (None, &*coverage),
        };
        let is_unexplained = findings.iter().any(|one| one.unexplained_after.is_some());
        let unexplained =
            is_unexplained.then(|| "the driver reported an error that no call explains".into());
        let gaps = losses
            .iter()
            .cloned()
            .chain(covered.gaps())
            .chain([unsure, early, unexplained].into_iter().flatten())
            .collect();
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
        } else if self.is_recording && !has_work && self.own_driver_refused.is_none() {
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
