//! The result of a check.

use glverdict::tables::Severity;
use glverdict::{ErrorName, Profile, Status, Verdict};
use glverdict_script::Statement;

/// A finding keeps this many places apart, and only counts the calls from others.
const MOST_SITES: usize = 16;

/// What a recording does wrong on one profile.
#[derive(Clone, Debug)]
pub struct Report {
    profile: Profile,
    pub(super) findings: Vec<Finding>,
    judged: u64,
    not_modelled: u64,
    undecided: u64,
    muted: u64,
}

impl Report {
    pub(super) fn new(profile: &Profile) -> Self {
        let profile = profile.clone();
        Self { profile, findings: Vec::new(), judged: 0, not_modelled: 0, undecided: 0, muted: 0 }
    }

    pub(super) fn count_call(&mut self, verdict: Option<&Verdict>) {
        let Some(verdict) = verdict.filter(|own| own.status() != Status::Skipped) else {
            self.not_modelled += 1;
            return;
        };
        self.judged += 1;
        let is_open = !verdict.is_refused() && verdict.iter().any(|one| one.is_about_model());
        self.undecided += u64::from(is_open);
    }

    /// Without the muted findings, and in the order that [`Report::findings`] promises.
    pub(super) fn sorted(mut self) -> Self {
        let mut all = std::mem::take(&mut self.findings);
        self.muted = all.iter().filter(|finding| finding.is_muted).map(Finding::count).sum();
        let mut order: Vec<usize> = (0..all.len()).filter(|index| !all[*index].is_muted).collect();
        gather_missing(&mut all, &mut order);
        order.sort_by_key(|&index| {
            let root = all[index].follows.unwrap_or(index);
            (!all[root].is_error(), root, index)
        });
        let moved = |root| order.iter().position(|index| *index == root);
        let findings = order.iter().map(|index| all[*index].clone());
        self.findings =
            findings.map(|one| Finding { follows: one.follows.and_then(moved), ..one }).collect();
        self
    }

    /// The profile that it was checked against.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Errors and then warnings, each in the order of its first call, and straight after each one
    /// the findings that only follow from it.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether the profile takes every call that was judged and builds every shader that it is
    /// sure of, muted rules aside.
    pub fn is_valid(&self) -> bool {
        !self.findings.iter().any(|finding| fails(&finding.verdict))
    }

    /// How many GL calls got a verdict.
    pub fn judged(&self) -> u64 {
        self.judged
    }

    /// How many GL calls got none.
    pub fn not_modelled(&self) -> u64 {
        self.not_modelled
    }

    /// How many of the judged calls may have an error or not, since a rule of theirs depends on
    /// something that the engine does not know, such as what a shader compiler makes of a source.
    pub fn undecided(&self) -> u64 {
        self.undecided
    }

    /// How many calls broke only muted rules.
    pub fn muted(&self) -> u64 {
        self.muted
    }
}

/// Whether a call does not do its job: it is refused, or its shader or program is not built.
pub(super) fn fails(verdict: &Verdict) -> bool {
    verdict.is_refused() || verdict.iter().any(|one| one.severity() == Severity::Fails)
}

/// Makes the first missing function's finding stand for all of them, and takes the others out of
/// `shown`. What followed from any of them then follows from that one.
fn gather_missing(all: &mut [Finding], shown: &mut Vec<usize>) {
    let is_missing = |index: &usize| all[*index].verdict.status() == Status::Unavailable;
    let missing: Vec<usize> = shown.iter().copied().filter(is_missing).collect();
    let Some((&first, others)) = missing.split_first() else { return };
    shown.retain(|index| !others.contains(index));
    for finding in all.iter_mut() {
        finding.follows_function = missing.iter().position(|index| finding.follows == Some(*index));
        finding.follows = finding.follows_function.map(|_| first).or(finding.follows);
    }
    let functions: Vec<Finding> = missing.iter().map(|index| all[*index].clone()).collect();
    let gathered = &mut all[first];
    for function in &functions[1..] {
        gathered.count += function.count;
        function.sites.iter().for_each(|site| gathered.count_site(&site.backtrace, site.count));
    }
    gathered.missing_functions = functions;
}

/// The calls that go wrong for one cause.
#[derive(Clone, Debug)]
pub struct Finding {
    first: Statement,
    verdict: Verdict,
    count: u64,
    sites: Vec<Site>,
    /// For an error that no call explains, the function that was called before it was fetched.
    pub(super) unexplained_after: Option<&'static str>,
    missing_functions: Vec<Finding>,
    follows_function: Option<usize>,
    pub(super) follows: Option<usize>,
    pub(super) recorded: Option<RecordedError>,
    pub(super) is_muted: bool,
}

impl Finding {
    pub(super) fn new(first: &Statement, is_muted: bool, verdict: Verdict) -> Self {
        Self {
            first: first.detached(),
            verdict,
            count: 0,
            sites: Vec::new(),
            unexplained_after: None,
            missing_functions: Vec::new(),
            follows_function: None,
            follows: None,
            recorded: None,
            is_muted,
        }
    }

    pub(super) fn count_call(&mut self, statement: &Statement) {
        self.count += 1;
        self.count_site(statement.backtrace(), 1);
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

    /// How many calls there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether it is more than a warning.
    pub fn is_error(&self) -> bool {
        fails(&self.verdict) || self.unexplained_after.is_some()
    }

    /// The position in [`Report::findings`] of the finding that this one only follows from.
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
