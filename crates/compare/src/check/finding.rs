//! One cause of trouble in a recording, and its calls.

use glverdict::registry::{Named, enum_value};
use glverdict::{DriverAnswers, ErrorName, Fix, Need, Verdict};
use glverdict_script::Statement;

/// A finding keeps this many places apart, and only counts the calls from others.
const MOST_SITES: usize = 16;

/// The calls that go wrong for one cause.
#[derive(Clone, Debug)]
pub struct Finding {
    first: Statement,
    verdict: Verdict,
    count: u64,
    sites: Vec<Site>,
    /// The share group of its first call.
    pub(super) group: u64,
    pub(super) enums: Vec<u32>,
    /// The rules that its first call breaks only because of an earlier refusal.
    pub(super) inherited: Vec<&'static str>,
    pub(super) excess: Option<Excess>,
    pub(super) need: Option<Need>,
    pub(super) query: Option<u32>,
    /// For an error that no call explains, the function that was called before it was fetched.
    pub(super) unexplained_after: Option<&'static str>,
    pub(super) missing_functions: Vec<Finding>,
    pub(super) follows_function: Option<usize>,
    pub(super) follows: Option<usize>,
    pub(super) recorded: Option<RecordedError>,
    pub(super) doubt: Option<String>,
    pub(super) fate: Fate,
}

/// Whether a finding is reported. What follows from one that is not shares its fate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    Shown,
    Muted,
    /// It is not held against the program, or another finding stands for it.
    Dropped,
    /// It is the tracer's doing, so its calls are a gap.
    Unsure,
}

/// Of the calls that pass a limit, the one that does so by most.
#[derive(Clone, Debug)]
pub(super) struct Excess {
    pub amount: i64,
    pub verdict: Verdict,
}

impl Finding {
    pub(super) fn new(first: &Statement, group: u64, fate: Fate, verdict: Verdict) -> Self {
        Self {
            first: first.detached(),
            verdict,
            count: 0,
            sites: Vec::new(),
            group,
            enums: Vec::new(),
            inherited: Vec::new(),
            excess: None,
            need: None,
            query: None,
            unexplained_after: None,
            missing_functions: Vec::new(),
            follows_function: None,
            follows: None,
            recorded: None,
            doubt: None,
            fate,
        }
    }

    /// Counts the calls of another finding as its own.
    pub(super) fn absorb(&mut self, other: &Self) {
        self.count += other.count;
        other.sites.iter().for_each(|site| self.count_site(&site.backtrace, site.count));
        self.recorded = self.recorded.or(other.recorded);
        let amount = |finding: &Self| finding.excess.as_ref().map(|own| own.amount);
        if amount(other) > amount(self) {
            self.excess = other.excess.clone();
        }
    }

    /// Works out how much of a limit its calls need, and whether the driver told them just that.
    pub(super) fn measure(&mut self, driver: &DriverAnswers) {
        let Some(Excess { verdict, .. }) = self.excess.take() else { return };
        let asked = verdict.fixes().iter().flat_map(Fix::limits).next();
        let asked = asked.and_then(|(name, value)| Some((enum_value(name)? as u32, *value)));
        self.need = asked.map(|(name, value)| Need::Limit(name, value));
        self.query =
            self.query.or(asked.and_then(|(name, value)| driver.query_behind(name, value)));
    }

    #[inline]
    pub(super) fn count_call(&mut self, statement: &Statement) {
        self.count += 1;
        if !statement.backtrace().is_empty() {
            self.count_site(statement.backtrace(), 1);
        }
    }

    fn count_site(&mut self, backtrace: &[String], count: u64) {
        let has_room = self.sites.len() < MOST_SITES;
        match self.sites.iter_mut().find(|site| site.backtrace == backtrace) {
            Some(site) => site.count += count,
            None if has_room && !backtrace.is_empty() => {
                self.sites.push(Site { backtrace: backtrace.into(), count });
            }
            None => {}
        }
    }

    /// The first of the calls.
    pub fn first(&self) -> &Statement {
        &self.first
    }

    /// The verdict on that call.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// That verdict without the violations that only follow from another finding, if it has others.
    pub fn own_verdict(&self) -> Verdict {
        match self.inherited.is_empty() {
            true => self.verdict.clone(),
            false => self.verdict.muting(|own| self.inherited.contains(&own.rule())),
        }
    }

    /// How many calls there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether it is more than a warning.
    pub fn is_error(&self) -> bool {
        self.verdict.fails() || self.unexplained_after.is_some()
    }

    /// The enums at fault, which all of its calls have in common.
    pub fn enums(&self) -> &[u32] {
        &self.enums
    }

    /// If its calls pass a limit: the least value that would do for all of them.
    pub fn need(&self) -> Option<Need> {
        self.need
    }

    /// The query, such as `GL_MAX_SAMPLES`, that gave the program the value at fault. Another driver
    /// gives it another value, so the program is likely to adapt.
    pub fn adapts_to(&self) -> Option<u32> {
        self.query
    }

    /// Sentences on why its calls may do no harm, or on what all of them need.
    pub fn remarks(&self) -> Vec<String> {
        let adapts = self.query.map(|query| {
            format!(
                "the program took this from its query of {}, so it is likely to adapt",
                Named(query)
            )
        });
        let need = self
            .need
            .filter(|_| self.count > 1)
            .map(|need| format!("all of these calls pass with {need}"));
        [adapts, need, self.doubt.clone()].into_iter().flatten().collect()
    }

    /// The position in [`Report::findings`](super::Report::findings) of the finding that this one
    /// only follows from.
    pub fn follows(&self) -> Option<usize> {
        self.follows
    }

    /// If it follows from a call to a missing function: that function's position in the
    /// [`missing_functions`](Finding::missing_functions) of the finding that it follows.
    pub fn follows_function(&self) -> Option<usize> {
        self.follows_function
    }

    /// All calls to functions that the profile lacks are one finding. For that finding, this is
    /// the share of each function, in the order of their first calls. For any other it is empty.
    pub fn missing_functions(&self) -> &[Finding] {
        &self.missing_functions
    }

    /// The first places in the program that made the calls, if the recording has backtraces.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// What the recording's driver reported for the calls, if the profile does not allow that.
    pub fn recorded(&self) -> Option<RecordedError> {
        self.recorded
    }

    /// If its calls are of `glGetError`, and returned an error that no call before them may give:
    /// a sentence that says so. Its id is [`RECORDED_ERROR`](super::RECORDED_ERROR).
    pub fn unexplained_error(&self) -> Option<String> {
        let (function, error) = (self.unexplained_after?, ErrorName(self.recorded?.error));
        let profile = self.verdict.profile().name();
        Some(format!(
            "the driver reported {error} after {function}, which {profile} does not allow"
        ))
    }
}

/// A place in the program that made some of a finding's calls.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    backtrace: Vec<String>,
    count: u64,
}

impl Site {
    /// Its frames, innermost first.
    pub fn backtrace(&self) -> &[String] {
        &self.backtrace
    }

    /// How many of the calls it made.
    pub fn count(&self) -> u64 {
        self.count
    }
}

/// What a recorded `glGetError` returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordedError {
    pub(super) error: u32,
    pub(super) number: Option<u64>,
}

impl RecordedError {
    /// The error, or `GL_NO_ERROR`.
    pub fn error(self) -> u32 {
        self.error
    }

    /// The number of the `glGetError` call.
    pub fn number(self) -> Option<u64> {
        self.number
    }
}
