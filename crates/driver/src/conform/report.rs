//! What a run has found.

use std::collections::BTreeMap;

/// The sort of a [`Departure`]. The gravest comes first.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// The driver died or hung.
    Crash,
    /// It read back other texels than the calls stored.
    WrongTexels,
    /// It gave a wrong answer to a query.
    WrongState,
    /// It refused a valid call.
    ValidRefused,
    /// It accepted an invalid call.
    InvalidAccepted,
    /// It refused an invalid call with a code that is not allowed.
    OtherError,
}

impl Kind {
    /// Its stable id, such as `valid-refused`.
    pub fn id(self) -> &'static str {
        self.into()
    }

    /// A driver that lacks a check gives another code where it finds something else to refuse.
    pub(super) fn explains(self, other: Self) -> bool {
        self == other || (self, other) == (Self::InvalidAccepted, Self::OtherError)
    }
}

/// All the cases in which a driver departs from the profile for one cause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Departure {
    /// Its sort.
    pub kind: Kind,
    /// What it takes, in words that stay the same from run to run: its line in a baseline.
    pub cause: String,
    /// The rule that the driver misjudges. Where the call breaks none, it is `valid-call`,
    /// `texels` or `state`.
    pub rule: &'static str,
    /// The function of the script's last call.
    pub function: &'static str,
    /// The driver's answer to that call: an error's name, `crash`, `hang`, a value, or bytes in hex.
    pub got: String,
    /// The answers that the profile allows, in the same form.
    pub allowed: Vec<String>,
    /// What is wrong, in a sentence.
    pub message: String,
    /// Where the specification says so.
    pub spec: String,
    /// A complete call script whose last call shows it.
    pub script: String,
    /// Where many targets or formats share the cause, some of those.
    pub values: Vec<String>,
    /// How many cases showed it.
    pub count: u64,
    /// Whether the baseline lists it.
    pub is_known: bool,
}

/// The outcome of [`Suite::run`](super::Suite::run).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The departures, gravest first.
    pub departures: Vec<Departure>,
    /// How many cases the driver was tried on. A case is a call, and the queries that follow it.
    pub cases: u64,
    /// How many of them the profile accepts.
    pub valid_cases: u64,
    /// How many reads of texels were compared.
    pub reads: u64,
    /// For each rule of the profile, how many cases broke it.
    pub rules: BTreeMap<&'static str, u64>,
    /// How many cases were not judged, by reason.
    pub not_judged: BTreeMap<String, u64>,
}

impl Report {
    pub(super) fn add_counts(&mut self, other: Self) {
        self.cases += other.cases;
        self.valid_cases += other.valid_cases;
        self.reads += other.reads;
        for (rule, count) in other.rules {
            *self.rules.entry(rule).or_default() += count;
        }
        for (reason, count) in other.not_judged {
            *self.not_judged.entry(reason).or_default() += count;
        }
    }

    /// The departures that the baseline does not list.
    pub fn new_departures(&self) -> impl Iterator<Item = &Departure> {
        self.departures.iter().filter(|departure| !departure.is_known)
    }
}
