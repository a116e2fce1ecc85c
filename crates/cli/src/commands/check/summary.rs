//! The sentences that end a report, and answer "will this work there?"

use std::io::{self, Write};

use glverdict::{Api, Need, Profile, fold_names};
use glverdict_compare::check::{Report, Standing};

use super::human::tally;
use crate::output::{STRONG, counted};

/// The most extensions and limits that a survey names for one version.
const MOST_NEEDS: usize = 4;

/// One sentence for each answer, with the profiles that it holds for, and then the notes.
pub(super) fn sentences(reports: &[Report]) -> Vec<String> {
    let mut alike: Vec<((String, String), Vec<&str>)> = Vec::new();
    for report in reports {
        let (words, name) = (around_names(report), report.profile().name());
        match alike.iter_mut().find(|(own, _)| *own == words) {
            Some((_, names)) => names.push(name),
            None => alike.push((words, vec![name])),
        }
    }
    let answers =
        alike.iter().map(|((before, after), all)| format!("{before} on {}{after}.", names(all)));
    answers.chain(notes(reports)).collect()
}

fn around_names(report: &Report) -> (String, String) {
    let needs = listed(report.needs(), usize::MAX);
    let (before, after) = match report.standing() {
        Standing::Valid => ("The calls are valid", String::new()),
        Standing::ValidWith => ("The calls are valid", format!(" with {needs}")),
        Standing::NotValid => ("Some calls are not valid", String::new()),
        _ if report.judged() == 0 => ("No call was judged", String::new()),
        _ => {
            let rest = if needs.is_empty() { needs } else { format!(". The others need {needs}") };
            ("The calls were not fully judged", format!(": {}{rest}", report.gaps().join("; ")))
        }
    };
    (before.into(), after)
}

fn notes(reports: &[Report]) -> Vec<String> {
    let mut notes: Vec<String> = Vec::new();
    // Where there are errors, these still say that there may be more.
    let failed = reports.iter().filter(|own| own.standing() == Standing::NotValid);
    let losses =
        failed.flat_map(Report::losses).map(|loss| format!("There may be more, since {loss}."));
    for note in losses.chain(reports.iter().flat_map(Report::notes).cloned()) {
        notes.extend((!notes.contains(&note)).then_some(note));
    }
    // A profile that lacks a function judges all of its calls, even those that others do not model.
    notes.extend(reports.iter().max_by_key(|report| report.not_modelled()).map(|report| {
        let judged = counted(report.judged(), "GL call");
        match report.not_modelled() {
            // An extension that a profile needs may bring calls that are not modelled.
            0 if reports.iter().any(|own| !own.gaps().is_empty()) => format!("{judged} judged."),
            count => format!("{judged} judged, {count} not modelled."),
        }
    }));
    notes
}

fn names(names: &[&str]) -> String {
    let are_built_in = names.iter().all(|name| Profile::built_in_names().contains(name));
    if names.len() > 4 && are_built_in { fold_names(names) } else { names.join(", ") }
}

fn listed(needs: &[Need], most: usize) -> String {
    let mut items = Vec::from_iter(needs.iter().take(most).map(Need::to_string));
    items.extend((needs.len() > most).then(|| format!("{} more", needs.len() - most)));
    glverdict::text::join(items, "and")
}

/// A line for each profile.
pub(super) fn write_table(out: &mut impl Write, reports: &[Report]) -> io::Result<()> {
    for report in reports {
        let standing = match report.standing() {
            Standing::Valid => "valid",
            Standing::ValidWith => "valid with more",
            Standing::NotValid => "not valid",
            _ => "not fully judged",
        };
        writeln!(
            out,
            "{STRONG}{:15}{STRONG:#}{standing:18}{}",
            report.profile().name(),
            tally(report)
        )?;
    }
    writeln!(out)
}

/// The answer for a check of every built-in profile, which come oldest first.
pub(super) fn survey(reports: &[Report]) -> Vec<String> {
    let mut lines = Vec::new();
    let hopeful = Vec::from_iter(reports.iter().filter(|own| own.standing() != Standing::NotValid));
    match reports.iter().filter_map(|own| own.losses().first()).collect::<Vec<_>>() {
        losses if losses.len() == reports.len() => {
            lines.push(format!("It cannot be said which versions would do, since {}.", losses[0]));
        }
        _ => {
            lines.push("The oldest version of each family that would do:".into());
            let families = [
                ("OpenGL", Api::Gl, false),
                ("OpenGL core", Api::Gl, true),
                ("OpenGL ES", Api::Gles, false),
                ("WebGL", Api::WebGl, false),
            ];
            lines.extend(families.map(|(title, api, is_core)| {
                let own = hopeful.iter().copied().filter(|own| {
                    own.losses().is_empty()
                        && (own.profile().api(), own.profile().is_core()) == (api, is_core)
                });
                format!("  {:13}{}", format!("{title}:"), oldest(&Vec::from_iter(own)))
            }));
        }
    }
    lines.extend(notes(reports));
    lines.push("Pass --profile NAME to see a profile's findings, and all that it needs.".into());
    lines
}

/// The oldest version that would do, and the oldest of those that need least.
fn oldest(hopeful: &[&Report]) -> String {
    let words = |report: &Report| {
        let needs = listed(report.needs(), MOST_NEEDS);
        let with = if needs.is_empty() { "" } else { " with " };
        let doubt = if report.gaps().is_empty() { "" } else { ", as far as it was judged" };
        format!("{}{with}{needs}{doubt}", report.profile().name())
    };
    let Some(least) = hopeful.iter().min_by_key(|own| own.needs().len()) else {
        return "none".into();
    };
    match hopeful[0].profile().name() == least.profile().name() {
        true => words(least),
        false if least.needs().is_empty() => {
            format!("{}\n{:15}or {}", words(least), "", words(hopeful[0]))
        }
        false => format!("{}\n{:15}or {}", words(hopeful[0]), "", words(least)),
    }
}
