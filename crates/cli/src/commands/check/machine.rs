//! What `check` prints for programs: JSON and JUnit.

use std::io::{self, Write};

use glverdict_compare::check::{Finding, RECORDED_ERROR, Report};
use serde::Serialize;

use super::{Checked, human};
use crate::json::{Judged, error_name};
use crate::junit::{self, Case, Ending, Suite};
use crate::{diagnostic, output};

#[derive(Serialize)]
struct Line<'a> {
    profile: &'a str,
    count: u64,
    #[serde(flatten)]
    judged: Judged<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u64>,
    /// The `line` of the finding that this one only follows from.
    #[serde(skip_serializing_if = "Option::is_none")]
    follows: Option<usize>,
    /// The missing function that it follows from, among the `functions` of that finding.
    #[serde(skip_serializing_if = "Option::is_none")]
    follows_function: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    recorded: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    backtrace: &'a [String],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sites: Vec<Site<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    functions: Vec<MissingFunction<'a>>,
}

#[derive(Serialize)]
struct MissingFunction<'a> {
    call: &'a str,
    count: u64,
    line: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u64>,
    help: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sites: Vec<Site<'a>>,
}

#[derive(Serialize)]
struct Site<'a> {
    count: u64,
    backtrace: &'a [String],
}

pub(super) fn write_json(out: &mut impl Write, checked: &Checked) -> io::Result<()> {
    for report in &checked.reports {
        let mut lines = report.findings().iter().map(|finding| line(report, finding));
        lines.try_for_each(|line| output::json_line(out, &line))?;
    }
    Ok(())
}

fn line<'a>(report: &'a Report, finding: &'a Finding) -> Line<'a> {
    let (first, profile) = (finding.first(), report.profile());
    let verdict = finding.verdict();
    let mut judged = Judged::new(first.source().line(), first.name(), Some(verdict));
    if let Some(message) = finding.unexplained_error() {
        judged.add_violation(RECORDED_ERROR, message, verdict.section(), human::UNEXPLAINED_HELP);
    }
    Line {
        profile: profile.name(),
        count: finding.count(),
        judged,
        number: first.number(),
        follows: finding.follows().map(|root| report.findings()[root].first().source().line()),
        follows_function: followed_function(report, finding).map(|cause| cause.first().name()),
        recorded: finding.recorded().map(|recorded| error_name(recorded.error())),
        note: human::recorded_note(finding),
        backtrace: first.backtrace(),
        sites: sites(finding),
        functions: finding.missing_functions().iter().map(missing_function).collect(),
    }
}

fn sites(finding: &Finding) -> Vec<Site<'_>> {
    let sites = finding.sites().iter();
    sites.map(|site| Site { count: site.count(), backtrace: site.backtrace() }).collect()
}

fn missing_function(function: &Finding) -> MissingFunction<'_> {
    let first = function.first();
    MissingFunction {
        call: first.name(),
        count: function.count(),
        line: first.source().line(),
        number: first.number(),
        help: function.verdict().violations().first().map(diagnostic::help_line),
        sites: sites(function),
    }
}

/// The missing function that a finding follows from, if it does.
fn followed_function<'a>(report: &'a Report, finding: &Finding) -> Option<&'a Finding> {
    Some(&report.findings()[finding.follows()?].missing_functions()[finding.follows_function()?])
}

pub(super) fn write_junit(out: &mut impl Write, checked: &Checked) -> io::Result<()> {
    let suites = checked.reports.iter().map(|report| suite(&checked.name, report));
    junit::write(out, &checked.name, &suites.collect::<io::Result<Vec<_>>>()?)
}

fn suite(file: &str, report: &Report) -> io::Result<Suite> {
    let cases = report.findings().iter().map(|finding| case(file, report, finding));
    let mut cases = cases.collect::<io::Result<Vec<_>>>()?;
    if cases.is_empty() {
        let text = format!(
            "{} judged, {} not modelled",
            output::counted(report.judged(), "GL call"),
            report.not_modelled()
        );
        cases.push(Case {
            name: "the calls that were judged are valid".into(),
            ending: Ending::Passed,
            text,
        });
    }
    Ok(Suite { name: report.profile().name().into(), cases })
}

fn case(file: &str, report: &Report, finding: &Finding) -> io::Result<Case> {
    let mut text = Vec::new();
    human::write_finding(&mut text, file, finding, std::iter::empty())?;
    let violation = match finding.missing_functions() {
        [] => finding.verdict().violations().first().map(|first| first.message()),
        functions => {
            let names: Vec<_> = functions.iter().map(|function| function.first().name()).collect();
            Some(format!("{} has no {}", report.profile().name(), names.join(", ")))
        }
    };
    let ending = match (finding.follows(), violation.or(finding.unexplained_error())) {
        (Some(root), _) => {
            let cause = followed_function(report, finding).unwrap_or(&report.findings()[root]);
            Ending::Skipped(format!("follows from {}", human::title(cause)))
        }
        (None, Some(message)) => Ending::Failed(message),
        (None, None) => Ending::Passed,
    };
    let name = format!("{} ({})", human::title(finding), human::calls(finding));
    Ok(Case { name, ending, text: String::from_utf8_lossy(&text).into() })
}
