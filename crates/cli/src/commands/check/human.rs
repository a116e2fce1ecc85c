//! What `check` prints for people.

use std::cmp::Reverse;
use std::io::{self, Write};

use glverdict::registry::Named;
use glverdict_compare::check::{Finding, RECORDED_ERROR, Report, Site};

use super::Checked;
use crate::diagnostic::{self, Place};
use crate::output::{ERROR, STRONG, WARNING, counted};
use glverdict_json::error_name;

const NAMES_IN_A_ROW: usize = 5;

/// The most findings of one rule that are shown in full, where not all findings are.
const MOST_ALIKE: usize = 2;

pub(super) const UNEXPLAINED_HELP: &str =
    "the driver or its window lacks something that this profile takes it to have, or has a fault";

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
pub(super) const BRIEF: Room = Room { findings: 6, lines: 20, effects: 4, sites: 2, frames: 3 };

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
        writeln!(
            out,
            "{STRONG}== {}: {}{STRONG:#}\n",
            report.profile().name(),
            tally_with(report, &checked.refusals, checked.muted_refusals)
        )?;
        checked.refusals.iter().try_for_each(|own| super::refusals::write(out, own))?;
        let (in_full, rest) = chosen(ranked(report), room);
        for (root, effects) in in_full {
            write_finding(out, &checked.name, root, &effects, room)?;
        }
        rest.iter().take(room.lines).try_for_each(|alike| write_line(out, alike))?;
        if !rest.is_empty() {
            let more = rest.len().checked_sub(room.lines).filter(|own| *own > 0);
            let more = more.map(|count| format!(", and {count} more")).unwrap_or_default();
            writeln!(out, "Pass --verbose to see these in full{more}.\n")?;
        }
    }
    Ok(())
}

/// A finding, and those that only follow from it.
type WithEffects<'a> = (&'a Finding, Vec<&'a Finding>);

/// The findings to show in full, and the others by the rules that they break. Where not all fit, a
/// finding makes way if it says much the same as one before it.
fn chosen(ranked: Vec<WithEffects<'_>>, room: Room) -> (Vec<WithEffects<'_>>, Vec<Vec<&Finding>>) {
    let (mut in_full, mut rest) = (Vec::<WithEffects>::new(), Vec::<Vec<&Finding>>::new());
    let all_fit = ranked.len() <= room.findings;
    for (root, effects) in ranked {
        let own_rules = rules(root);
        let alike = Vec::from_iter(in_full.iter().filter(|(other, _)| rules(other) == own_rules));
        let is_news = alike.len() < MOST_ALIKE
            && alike.iter().all(|(other, _)| other.enums() != root.enums());
        if all_fit || is_news && in_full.len() < room.findings {
            in_full.push((root, effects));
            continue;
        }
        let is_alike = |own: &&mut Vec<&Finding>| {
            rules(own[0]) == own_rules
                && own[0].adapts_to() == root.adapts_to()
                && only_asks(own[0]) == only_asks(root)
        };
        match rest.iter_mut().find(is_alike) {
            Some(alike) => alike.push(root),
            None => rest.push(vec![root]),
        }
    }
    (in_full, rest)
}

/// One line for findings that break the same rules.
fn write_line(out: &mut impl Write, alike: &[&Finding]) -> io::Result<()> {
    let (first, count) = (alike[0], alike.iter().map(|own| own.count()).sum());
    let (style, level) = if first.is_error() { (ERROR, "error") } else { (WARNING, "warning") };
    let functions = distinct(alike.iter().map(|own| own.first().name().into()));
    let enums =
        distinct(alike.iter().filter_map(|own| Some(Named(*own.enums().first()?).to_string())));
    let message =
        first.unexplained_error().or_else(|| Some(first.own_verdict().iter().next()?.message()));
    let what = message.filter(|_| alike.len() == 1 || enums.is_empty()).unwrap_or(enums);
    let adapts = if first.adapts_to().is_some() { "; likely to adapt" } else { "" };
    let place = times(count, first);
    writeln!(
        out,
        "{style}{level}[{}]{style:#} in {functions} ({place}): {what}{adapts}",
        rules(first)
    )
}

/// Each name once, and no more than fit a line or two.
fn distinct(names: impl Iterator<Item = String>) -> String {
    const MOST_NAMES: usize = 8;
    let mut all: Vec<String> = Vec::new();
    names.for_each(|name| all.extend((!all.contains(&name)).then_some(name)));
    let rest = all.split_off(all.len().min(MOST_NAMES)).len();
    all.join(", ") + &if rest > 0 { format!(" and {rest} more") } else { String::new() }
}

fn only_asks(finding: &Finding) -> bool {
    finding.first().call().is_some_and(|call| call.is_query())
        && finding.missing_functions().iter().all(only_asks)
}

/// Each finding with its consequences, the gravest first. A refused query changes no picture, and a
/// value that came from a query is likely to be another on the target.
fn ranked(report: &Report) -> Vec<WithEffects<'_>> {
    let all = report.findings();
    let effects = |index| Vec::from_iter(all.iter().filter(|other| other.follows() == Some(index)));
    let roots = all.iter().enumerate().filter(|(_, one)| one.follows().is_none());
    let mut roots = Vec::from_iter(roots.map(|(index, root)| (root, effects(index))));
    roots.sort_by_key(|(root, effects)| {
        let is_slight = only_asks(root) || root.adapts_to().is_some();
        let is_unbuilt = root.is_error() && !root.verdict().is_refused();
        let loses_image = root.first().call().is_some_and(|call| call.argument("format").is_some());
        let spreads = is_unbuilt || loses_image || !effects.is_empty();
        (is_slight, !root.is_error(), root.missing_functions().is_empty(), !spreads)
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
    diagnostic::write_verdict(out, place, &finding.own_verdict(), &notes)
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
        functions
            .sort_by_key(|(own, effects): &WithEffects| (effects.is_empty(), Reverse(own.count())));
    }
    let (in_full, rest) = functions.split_at(room.findings.min(functions.len()));
    let note = |(function, effects): &WithEffects| {
        let mut lines = vec![format!("{}: {}", function.first().name(), calls(function))];
        lines.extend(function.verdict().violations().first().map(glverdict_json::help_line));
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
    let verdict = finding.own_verdict();
    let violations = if verdict.is_refused() { verdict.violations() } else { verdict.warnings() };
    match violations.is_empty() {
        true => RECORDED_ERROR.into(),
        false => distinct(violations.iter().map(|violation| violation.rule().into())),
    }
}

fn calls(finding: &Finding) -> String {
    times(finding.count(), finding)
}

fn times(count: u64, earliest: &Finding) -> String {
    let first = earliest.first();
    let place =
        first.number().map_or(format!("line {}", first.line()), |number| format!("call {number}"));
    match count {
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
    tally_with(report, &[], 0)
}

/// With the calls that our own driver refused without recording them, and the number of muted ones.
fn tally_with(report: &Report, refusals: &[glverdict_watch::Refusal], muted: u64) -> String {
    let muted = report.muted() + muted;
    let count = |keep: fn(&&Finding) -> bool| report.findings().iter().filter(keep).count() as u64;
    let roots = report.findings().iter().filter(|one| one.is_error() && one.follows().is_none());
    let errors =
        match count(|one| one.is_error() && one.follows().is_none()) + refusals.len() as u64 {
            0 => "no errors".into(),
            errors => format!(
                "{} in {}",
                counted(errors, "error"),
                counted(
                    roots.map(Finding::count).chain(refusals.iter().map(|own| own.count)).sum(),
                    "call"
                )
            ),
        };
    let (effects, warnings) = (
        count(|one| one.follows().is_some()),
        count(|one| !one.is_error() && one.follows().is_none()),
    );
    let others = [
        (effects, counted(effects, "consequence")),
        (warnings, counted(warnings, "warning")),
        (muted, format!("{} muted", counted(muted, "call"))),
    ];
    let others = others.into_iter().filter(|(count, _)| *count > 0);
    others.fold(errors, |text, (_, words)| format!("{text}, {words}"))
}
