//! What `check` prints for people.

use std::io::{self, Write};

use glverdict::{Profile, fold_names};
use glverdict_compare::check::{Finding, RECORDED_ERROR, Report, Site};

use super::Checked;
use crate::diagnostic::{self, Place};
use crate::json::error_name;
use crate::output::{STRONG, counted};

pub(super) const UNEXPLAINED_HELP: &str =
    "the driver has a fault, or has lower limits or fewer features than this profile";

/// A backtrace's outer frames are the same for every call.
const MOST_FRAMES: usize = 6;

pub(super) fn write_findings(out: &mut impl Write, checked: &Checked) -> io::Result<()> {
    for report in &checked.reports {
        writeln!(out, "{STRONG}== {}: {}{STRONG:#}\n", report.profile().name(), tally(report))?;
        let roots = report.findings().iter().enumerate().filter(|(_, one)| one.follows().is_none());
        for (index, root) in roots {
            let effects = report.findings().iter().filter(|other| other.follows() == Some(index));
            write_finding(out, &checked.name, root, effects)?;
        }
    }
    Ok(())
}

/// One line for each profile.
pub(super) fn write_survey(out: &mut impl Write, checked: &Checked) -> io::Result<()> {
    for report in &checked.reports {
        writeln!(out, "{STRONG}{:15}{STRONG:#}{}", report.profile().name(), tally(report))?;
    }
    writeln!(out, "\nPass --profile NAME to see a profile's findings.")
}

/// A diagnostic for the first call, and a line for each finding that only follows from it.
pub(super) fn write_finding<'a>(
    out: &mut impl Write,
    file: &str,
    finding: &Finding,
    effects: impl Iterator<Item = &'a Finding>,
) -> io::Result<()> {
    let place = Place { file, source: finding.first().source() };
    if finding.missing_functions().len() > 1 {
        return write_missing_functions(out, place, finding, &effects.collect::<Vec<_>>());
    }
    let mut notes = vec![calls(finding)];
    notes.extend(finding.sites().iter().map(|site| site_note(site, finding, MOST_FRAMES)));
    if let Some(label) = finding.unexplained_error() {
        notes.push(UNEXPLAINED_HELP.into());
        let title = (RECORDED_ERROR, "glGetError returned an error that no call may give");
        return diagnostic::write_error(out, place, title, &label, &notes);
    }
    notes.extend(recorded_note(finding));
    notes.extend(effects.map(effect_note));
    diagnostic::write_verdict(out, place, finding.verdict(), &notes)
}

/// One diagnostic, with a few lines for each function.
fn write_missing_functions(
    out: &mut impl Write,
    place: Place,
    finding: &Finding,
    effects: &[&Finding],
) -> io::Result<()> {
    let functions = finding.missing_functions();
    let note = |(position, function): (usize, &Finding)| {
        let mut lines = vec![format!("{}: {}", function.first().name(), calls(function))];
        lines.extend(function.verdict().violations().first().map(diagnostic::help_line));
        lines.extend(function.sites().first().map(|site| site_note(site, function, 1)));
        let own = effects.iter().filter(|effect| effect.follows_function() == Some(position));
        lines.extend(own.copied().map(effect_note));
        lines.join("\n    ")
    };
    let notes: Vec<_> = functions.iter().enumerate().map(note).collect();
    let profile = finding.verdict().profile().name();
    let headline = format!("{profile} lacks {} functions", functions.len());
    let label = format!("the first of {} calls to them", finding.count());
    diagnostic::write_error(out, place, (&rules(finding), &headline), &label, &notes)
}

fn effect_note(effect: &Finding) -> String {
    format!("leads to {} ({})", title(effect), calls(effect))
}

/// Such as `image-missing in glTexSubImage2D`.
pub(super) fn title(finding: &Finding) -> String {
    match finding.missing_functions().len() {
        0 | 1 => format!("{} in {}", rules(finding), finding.first().name()),
        count => format!("{} in {count} functions", rules(finding)),
    }
}

fn rules(finding: &Finding) -> String {
    let verdict = finding.verdict();
    let violations = if verdict.is_refused() { verdict.violations() } else { verdict.warnings() };
    let rules: Vec<_> = violations.iter().map(|violation| violation.rule()).collect();
    if rules.is_empty() { RECORDED_ERROR.into() } else { rules.join(", ") }
}

pub(super) fn calls(finding: &Finding) -> String {
    let first = finding.first();
    let place = first
        .number()
        .map_or(format!("line {}", first.source().line()), |number| format!("call {number}"));
    match finding.count() {
        1 => format!("once, at {place}"),
        count => format!("{count} times, first at {place}"),
    }
}

fn site_note(site: &Site, finding: &Finding, most_frames: usize) -> String {
    let frames: Vec<_> = site.backtrace().iter().take(most_frames).map(String::as_str).collect();
    let times = match site.count() {
        count if count == finding.count() => String::new(),
        count => format!(" {}", counted(count, "time")),
    };
    format!("called{times} from {}", frames.join("\n    "))
}

pub(super) fn recorded_note(finding: &Finding) -> Option<String> {
    let recorded = finding.recorded()?;
    let place = recorded.number().map(|number| format!(" at call {number}")).unwrap_or_default();
    let (error, profile) = (error_name(recorded.error()), finding.verdict().profile().name());
    Some(format!("the recorded glGetError{place} returned {error}, which {profile} does not allow"))
}

fn tally(report: &Report) -> String {
    let count = |keep: fn(&&Finding) -> bool| report.findings().iter().filter(keep).count() as u64;
    let roots = report.findings().iter().filter(|one| one.is_error() && one.follows().is_none());
    let errors = match count(|one| one.is_error() && one.follows().is_none()) {
        0 => "no errors".into(),
        errors => format!(
            "{} in {}",
            counted(errors, "error"),
            counted(roots.map(Finding::count).sum(), "call")
        ),
    };
    let (effects, warnings) = (
        count(|one| one.follows().is_some()),
        count(|one| !one.is_error() && one.follows().is_none()),
    );
    let others = [
        (effects, counted(effects, "consequence")),
        (warnings, counted(warnings, "warning")),
        (report.muted(), format!("{} muted", counted(report.muted(), "call"))),
    ];
    let others = others.into_iter().filter(|(count, _)| *count > 0);
    others.fold(errors, |text, (_, words)| format!("{text}, {words}"))
}

pub(super) fn write_summary(out: &mut impl Write, reports: &[Report]) -> io::Result<()> {
    let (valid, invalid): (Vec<_>, Vec<_>) = reports.iter().partition(|report| report.is_valid());
    let (valid, unjudged): (Vec<_>, Vec<_>) = valid.into_iter().partition(|own| own.judged() > 0);
    let sentences = [
        ("No call was judged", unjudged),
        ("The calls that were judged are valid", valid),
        ("Some calls are not valid", invalid),
    ];
    for (sentence, reports) in sentences.into_iter().filter(|(_, reports)| !reports.is_empty()) {
        writeln!(out, "{sentence} on {}.", names(&reports))?;
    }
    // A profile that lacks a function judges all of its calls, even those that others do not model.
    let Some(report) = reports.iter().max_by_key(|report| report.not_modelled()) else {
        return Ok(());
    };
    let judged = counted(report.judged(), "GL call");
    writeln!(out, "{judged} judged, {} not modelled.", report.not_modelled())?;
    match reports.iter().map(Report::undecided).max() {
        None | Some(0) => Ok(()),
        Some(count) => writeln!(
            out,
            "{} may fail or not, by something that only the driver knows; `run` shows which.",
            counted(count, "judged call")
        ),
    }
}

fn names(reports: &[&Report]) -> String {
    let names: Vec<_> = reports.iter().map(|report| report.profile().name()).collect();
    let are_built_in = names.iter().all(|name| Profile::built_in_names().contains(name));
    if names.len() > 4 && are_built_in { fold_names(&names) } else { names.join(", ") }
}
