//! What `check` prints for programs: JSON and JUnit.

use std::collections::HashMap;
use std::io::{self, Write};

use glverdict::Status;
use glverdict::registry::Named;
use glverdict_compare::check::{Finding, RECORDED_ERROR, Report, Standing};
use serde::Serialize;

use super::{Checked, human, refusals, summary};
use crate::junit::{self, Case, Ending, Suite};
use crate::output;
use glverdict_json::{Judged, error_name};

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
    /// The query that gave the program the value at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    adapts: Option<String>,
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
        let mut lines =
            checked.refusals.iter().map(|own| refusals::json(report.profile().name(), own));
        lines.try_for_each(|line| output::json_line(out, &line))?;
    }
    Ok(())
}

fn line<'a>(report: &'a Report, finding: &'a Finding) -> Line<'a> {
    let (first, profile) = (finding.first(), report.profile());
    let verdict = finding.verdict();
    let mut judged = Judged::new(first.line(), first.name(), Some(verdict));
    if let Some(message) = finding.unexplained_error() {
        judged.add_violation(RECORDED_ERROR, message, verdict.section(), human::UNEXPLAINED_HELP);
    }
    Line {
        profile: profile.name(),
        count: finding.count(),
        judged,
        number: first.number(),
        follows: finding.follows().map(|root| report.findings()[root].first().line()),
        follows_function: followed_function(report, finding).map(|cause| cause.first().name()),
        recorded: finding.recorded().map(|recorded| error_name(recorded.error())),
        note: human::remarks(finding).reduce(|all, next| format!("{all}; {next}")),
        adapts: finding.adapts_to().map(|query| Named(query).to_string()),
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
        line: first.line(),
        number: first.number(),
        help: function.verdict().violations().first().map(glverdict_json::help_line),
        sites: sites(function),
    }
}

/// The missing function that a finding follows from, if it does.
fn followed_function<'a>(report: &'a Report, finding: &Finding) -> Option<&'a Finding> {
    Some(&report.findings()[finding.follows()?].missing_functions()[finding.follows_function()?])
}

pub(super) fn write_junit(out: &mut impl Write, checked: &Checked) -> io::Result<()> {
    let suites = checked.reports.iter().map(|report| suite(checked, report));
    junit::write(out, &checked.name, &suites.collect::<io::Result<Vec<_>>>()?, checked.time)
}

fn suite(checked: &Checked, report: &Report) -> io::Result<Suite> {
    let cases = report.findings().iter().map(|finding| case(&checked.name, report, finding));
    let cases = cases.chain(checked.refusals.iter().map(refusals::case));
    let mut cases = cases.collect::<io::Result<Vec<_>>>()?;
    if cases.is_empty() || report.standing() == Standing::NotFullyJudged {
        let text = summary::sentences(std::slice::from_ref(report)).join("\n");
        let ending = match report.standing() {
            Standing::NotFullyJudged => Ending::Skipped(report.gaps().join("; ")),
            _ => Ending::Passed,
        };
        cases.push(Case { name: "all calls".into(), ending, text });
    }
    let mut uses = HashMap::new();
    for case in &mut cases {
        if let uses @ 2.. = *uses.entry(case.name.clone()).and_modify(|own| *own += 1).or_insert(1)
        {
            case.name += &format!(" #{uses}");
        }
    }
    Ok(Suite { name: report.profile().name().into(), cases })
}

/// A name without counts and call numbers, so that a CI system can follow a case from run to run.
fn case_name(finding: &Finding) -> String {
    if finding.verdict().status() == Status::Unavailable {
        return human::rules(finding);
    }
    let enums = finding.enums().iter().map(|own| format!(" {}", Named(*own)));
    let with = if finding.enums().is_empty() { "" } else { " with" };
    format!("{}{with}{}", human::title(finding), enums.collect::<String>())
}

fn case(file: &str, report: &Report, finding: &Finding) -> io::Result<Case> {
    let mut text = Vec::new();
    human::write_finding(&mut text, file, finding, &[], human::ALL)?;
    let violation = match finding.missing_functions() {
        [] => finding.verdict().iter().find(|_| finding.is_error()).map(|first| first.message()),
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
    let after =
        finding.follows().map(|root| format!(", after {}", case_name(&report.findings()[root])));
    let name = case_name(finding) + &after.unwrap_or_default();
    Ok(Case { name, ending, text: String::from_utf8_lossy(&text).into() })
}
