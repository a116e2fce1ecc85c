//! The departures that a driver is known to have.

use std::fmt;

use glverdict::registry::Function;
use glverdict::tables::Descriptions;
use glverdict::text;
use strum::VariantArray;

use super::cause::DepartureCause;
use super::{Kind, Report};

const FIRST_LINE: &str = "glverdict baseline 1";

/// The start of the line that names the functions which its writer tested beyond release 0.1.0's.
const FUNCTIONS: &str = "functions ";

/// Known departures, one cause a line, so that a driver's CI fails only on new ones.
///
/// ```
/// use glverdict_driver::conform::Baseline;
///
/// let text = "glverdict baseline 1\ncrash read-buffer-none in:copy-tex-image\n";
/// assert_eq!(Baseline::parse(text.as_bytes())?.to_string(), text);
/// # Ok::<(), glverdict_driver::conform::BaselineError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Baseline {
    lines: Vec<Line>,
    /// The functions that its writer did not model. It cannot list their faults, so they are not tried.
    pub(super) newer: Vec<Function>,
}

/// A cause as a baseline and a report write it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Line {
    kind: Kind,
    words: Vec<String>,
}

/// Why a text is no [`Baseline`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct BaselineError {
    line: usize,
    message: String,
}

impl Line {
    fn parse(text: &str) -> Result<Self, String> {
        let mut words = text.split_whitespace();
        let first = words.next().unwrap_or_default();
        let kinds = Kind::VARIANTS.iter().copied();
        let kind = kinds.clone().find(|kind| kind.id() == first).ok_or_else(|| {
            let kinds = Vec::from_iter(kinds.map(Kind::id)).join(", ");
            format!("a cause starts with one of {kinds}, not with {first:.40}")
        })?;
        Ok(Self { kind, words: words.map(String::from).collect() })
    }

    pub fn of(cause: &DepartureCause) -> Self {
        Self {
            kind: cause.kind,
            words: cause.marks.iter().map(|mark| mark.word().into()).collect(),
        }
    }

    fn covers(&self, other: &Self) -> bool {
        self.kind.explains(other.kind) && self.words.iter().all(|word| other.words.contains(word))
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.kind.id())?;
        self.words.iter().try_for_each(|word| write!(out, " {word}"))
    }
}

impl Baseline {
    /// Reads a baseline file in any of the usual encodings. `#` starts a comment.
    pub fn parse(bytes: &[u8]) -> Result<Self, BaselineError> {
        let text = text::decode(bytes);
        let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty());
        let (line, first) = lines.next().unwrap_or((1, ""));
        if !first.split_whitespace().eq(FIRST_LINE.split(' ')) {
            let message = format!("this version reads baselines that start with `{FIRST_LINE}`");
            return Err(BaselineError { line, message });
        }
        let (tested, causes): (Vec<_>, Vec<_>) =
            lines.partition(|one| one.1.starts_with(FUNCTIONS));
        let tested: Vec<_> = tested.iter().flat_map(|(_, line)| line.split_whitespace()).collect();
        let newer =
            Descriptions::added_since_0_1_0().filter(|own| !tested.contains(&own.name())).collect();
        let parse =
            |(line, text)| Line::parse(text).map_err(|message| BaselineError { line, message });
        Ok(Self { lines: causes.into_iter().map(parse).collect::<Result<_, _>>()?, newer })
    }

    /// The baseline that lists all of a report's departures.
    pub fn of(report: &Report) -> Self {
        let causes = report.departures.iter().map(|departure| Line::parse(&departure.cause));
        Self { lines: causes.flatten().collect(), newer: Vec::new() }
    }

    /// The lines that stand for none of a report's departures: those that may have been fixed.
    pub fn unseen(&self, report: &Report) -> Vec<String> {
        let seen = Self::of(report).lines;
        let is_seen =
            |line: &Line| seen.iter().any(|other| line.covers(other) || other.covers(line));
        self.lines.iter().filter(|line| !is_seen(line)).map(Line::to_string).collect()
    }

    pub(super) fn covers(&self, cause: &DepartureCause) -> bool {
        let cause = Line::of(cause);
        self.lines.iter().any(|line| line.covers(&cause))
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{FIRST_LINE}")?;
        let tested = Descriptions::added_since_0_1_0().filter(|own| !self.newer.contains(own));
        let tested = Vec::from_iter(tested.map(Function::name)).join(" ");
        if !tested.is_empty() {
            writeln!(out, "{FUNCTIONS}{tested}")?;
        }
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
