//! What `check` prints for people.

use std::cmp::Reverse;
use std::io::{self, Write};

use glverdict_compare::check::{Finding, RECORDED_ERROR, Report, Site};

use super::Checked;
use crate::diagnostic::{self, Place};
use crate::json::error_name;
use crate::output::{ERROR, STRONG, WARNING, counted};

const NAMES_IN_A_ROW: usize = 5;

pub(super) const UNEXPLAINED_HELP: &str =
    "the driver has a fault, or has lower limits or fewer features than this profile";

/// How much of a profile's findings is shown.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// The findings, and the missing functions, that are shown in full. The others get a line.
    findings: usize,
    lines: usize,
    /// For each finding.
    effects: usize,
    sites: usize,
    frames: usize,
}

/// What fits in a few screens.
pub(super) const BRIEF: Room = Room { findings: 6, lines: 20, effects: 3, sites: 2, frames: 3 };

/// A backtrace's outer frames are the same for every call.
pub(super) const ALL: Room = Room {
    findings: usize::MAX,
    lines: usize::MAX,
    effects: usize::MAX,
    sites: usize::MAX,
    frames: 6,
};

pub(super) fn write_findings(
    out: &mut impl Write,
    checked: &Checked,
    room: Room,
) -> io::Result<()> {
    for report in &checked.reports {
        writeln!(out, "{STRONG}== {}: {}{STRONG:#}\n", report.profile().name(), tally(report))?;
        let roots = ranked(report);
        let (in_full, rest) = roots.split_at(room.findings.min(roots.len()));
        for (root, effects) in in_full {
            write_finding(out, &checked.name, root, effects, room)?;
        }
        for (root, _) in rest.iter().take(room.lines) {
            let (style, level) =
                if root.is_error() { (ERROR, "error") } else { (WARNING, "warning") };
            let message = root.verdict().iter().next().map(|first| first.message());
            let message = root.unexplained_error().or(message).unwrap_or_default();
            writeln!(out, "{style}{level}{style:#}: {} ({}): {message}", title(root), calls(root))?;
        }
        if !rest.is_empty() {
            let more = rest.len().checked_sub(room.lines).filter(|own| *own > 0);
            let more = more.map(|count| format!(", and {count} more")).unwrap_or_default();
            writeln!(out, "Pass --verbose to see these in full{more}.\n")?;
        }
    }
    Ok(())
}

/// Each finding with its consequences, the gravest first. A refused query changes no picture, and a
/// value that came from a query is likely to be another on the target.
fn ranked(report: &Report) -> Vec<(&Finding, Vec<&Finding>)> {
    let all = report.findings();
    let effects = |index| Vec::from_iter(all.iter().filter(|other| other.follows() == Some(index)));
    let roots = all.iter().enumerate().filter(|(_, one)| one.follows().is_none());
    let mut roots = Vec::from_iter(roots.map(|(index, root)| (root, effects(index))));
    roots.sort_by_key(|(root, effects)| {
        let only_asks = |one: &Finding| one.first().call().is_some_and(|call| call.is_query());
        let only_asks = only_asks(root) && root.missing_functions().iter().all(only_asks);
        let is_slight = only_asks || root.adapts_to().is_some();
        (is_slight, !root.is_error(), root.missing_functions().is_empty(), effects.is_empty())
    });
    roots
}

/// A diagnostic for the first call, and a line for each finding that only follows from it.
pub(super) fn write_finding(
    out: &mut impl Write,
    file: &str,
    finding: &Finding,
    effects: &[&Finding],
    room: Room,
) -> io::Result<()> {
    let place = Place { file, source: finding.first().source() };
    if finding.missing_functions().len() > 1 {
        return write_missing_functions(out, place, finding, effects, room);
    }
    let mut notes = vec![calls(finding)];
    let sites = finding.sites().iter().take(room.sites);
    notes.extend(sites.map(|site| site_note(site, finding, room.frames)));
    if let Some(label) = finding.unexplained_error() {
        notes.push(UNEXPLAINED_HELP.into());
        let title = (RECORDED_ERROR, "glGetError returned an error that no call may give");
        return diagnostic::write_error(out, place, title, &label, &notes);
    }
    notes.extend(remarks(finding).chain(effect_notes(effects, room)));
    diagnostic::write_verdict(out, place, finding.verdict(), &notes)
}

/// One diagnostic, with a few lines for each function.
fn write_missing_functions(
    out: &mut impl Write,
    place: Place,
    finding: &Finding,
    effects: &[&Finding],
    room: Room,
) -> io::Result<()> {
    let with_effects = |(position, function)| {
        let own = effects.iter().filter(|effect| effect.follows_function() == Some(position));
        (function, Vec::from_iter(own.copied()))
    };
    let mut functions =
        Vec::from_iter(finding.missing_functions().iter().enumerate().map(with_effects));
    if functions.len() > room.findings {
        functions.sort_by_key(|(own, effects): &(&Finding, _)| {
            (effects.is_empty(), Reverse(own.count()))
        });
    }
    let (in_full, rest) = functions.split_at(room.findings.min(functions.len()));
    let note = |(function, effects): &(&Finding, Vec<&Finding>)| {
        let mut lines = vec![format!("{}: {}", function.first().name(), calls(function))];
        lines.extend(function.verdict().violations().first().map(diagnostic::help_line));
        lines.extend(function.sites().first().map(|site| site_note(site, function, 1)));
        lines.extend(effect_notes(effects, room));
        lines.join("\n    ")
    };
    let mut notes = Vec::from_iter(in_full.iter().map(note));
    let names = Vec::from_iter(rest.iter().map(|(own, _)| own.first().name()));
    let rows = names.chunks(NAMES_IN_A_ROW).map(|row| row.join(", "));
    notes.extend(
        rows.reduce(|all, row| format!("{all},\n    {row}"))
            .map(|all| format!("and these, for which --verbose has help:\n    {all}")),
    );
    let profile = finding.verdict().profile().name();
    let headline = format!("{profile} lacks {} functions", functions.len());
    let label = format!("the first of {} calls to them", finding.count());
    diagnostic::write_error(out, place, (&rules(finding), &headline), &label, &notes)
}

fn effect_notes(effects: &[&Finding], room: Room) -> Vec<String> {
    let note = |effect: &&Finding| format!("leads to {} ({})", title(effect), calls(effect));
    let rest = effects.len().checked_sub(room.effects).filter(|own| *own > 0);
    let rest = rest.map(|count| format!("leads to {}", counted(count as u64, "more consequence")));
    effects.iter().take(room.effects).map(note).chain(rest).collect()
}

/// Such as `image-missing in glTexSubImage2D`.
pub(super) fn title(finding: &Finding) -> String {
    match finding.missing_functions().len() {
        0 | 1 => format!("{} in {}", rules(finding), finding.first().name()),
        count => format!("{} in {count} functions", rules(finding)),
    }
}

pub(super) fn rules(finding: &Finding) -> String {
    let verdict = finding.verdict();
    let violations = if verdict.is_refused() { verdict.violations() } else { verdict.warnings() };
    let rules: Vec<_> = violations.iter().map(|violation| violation.rule()).collect();
    if rules.is_empty() { RECORDED_ERROR.into() } else { rules.join(", ") }
}

fn calls(finding: &Finding) -> String {
    let first = finding.first();
    let place =
        first.number().map_or(format!("line {}", first.line()), |number| format!("call {number}"));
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

pub(super) fn remarks(finding: &Finding) -> impl Iterator<Item = String> {
    recorded_note(finding).into_iter().chain(finding.remarks())
}

fn recorded_note(finding: &Finding) -> Option<String> {
    let recorded = finding.recorded()?;
    let place = recorded.number().map(|number| format!(" at call {number}")).unwrap_or_default();
    let (error, profile) = (error_name(recorded.error()), finding.verdict().profile().name());
    Some(format!("the recorded glGetError{place} returned {error}, which {profile} does not allow"))
}

pub(super) fn tally(report: &Report) -> String {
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
