//! What `conform` prints for people.

use std::io::{self, Write};

use glverdict_driver::conform::{Departure, Report};

use super::Tested;
use crate::output::{ERROR, STRONG, counted};

const WIDTH: usize = 100;
const MOST_VALUES: usize = 8;

pub(super) fn write(out: &mut impl Write, tested: &Tested) -> io::Result<()> {
    let report = &tested.report;
    for departure in report.new_departures() {
        writeln!(out, "{}", describe(departure))?;
    }
    let known = report.departures.iter().filter(|departure| departure.is_known);
    write_list(out, "Known from the baseline", known.map(|it| counted_line(it.count, &it.cause)))?;
    let unseen = tested.unseen.iter().map(|line| format!("  {line}"));
    write_list(out, "In the baseline, but not found", unseen)?;
    let not_judged = report.not_judged.iter().map(|(reason, count)| counted_line(*count, reason));
    write_list(out, "Cases not judged", not_judged)?;
    write_rules(out, report)?;
    writeln!(out, "{}", last_line(tested))
}

pub(super) fn describe(departure: &Departure) -> String {
    let Departure { kind, rule, message, spec, cause, count, values, script, .. } = departure;
    let mut text = format!("{ERROR}{kind}[{rule}]{ERROR:#}{STRONG}: {message}{STRONG:#}\n");
    text += &format!("  = spec: {spec}\n  = cause: {cause} ({})\n", counted(*count, "case"));
    if !values.is_empty() {
        let more = if values.len() > MOST_VALUES { ", …" } else { "" };
        text += &format!(
            "  = seen with: {}{more}\n",
            values[..values.len().min(MOST_VALUES)].join(", ")
        );
    }
    text.extend(script.lines().map(|line| format!("    {line}\n")));
    text
}

fn counted_line(count: u64, text: &str) -> String {
    format!("{count:8}  {text}")
}

fn write_list(
    out: &mut impl Write,
    title: &str,
    lines: impl Iterator<Item = String>,
) -> io::Result<()> {
    let lines: Vec<_> = lines.collect();
    if lines.is_empty() {
        Ok(())
    } else {
        writeln!(out, "{STRONG}{title}{STRONG:#}\n{}\n", lines.join("\n"))
    }
}

fn write_rules(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let (reached, others): (Vec<_>, Vec<_>) =
        report.rules.iter().partition(|(_, count)| **count > 0);
    let reached = reached.into_iter().map(|(rule, count)| format!("{rule} {count}"));
    write_list(out, "Cases for each rule", wrapped(reached))?;
    let others = others.into_iter().map(|(rule, _)| rule.to_string());
    write_list(out, "Rules that no case broke", wrapped(others))
}

fn wrapped(items: impl Iterator<Item = String>) -> impl Iterator<Item = String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() + 2 < WIDTH) {
            Some(line) => *line += &format!(", {item}"),
            None => lines.push(format!("  {item}")),
        }
    }
    lines.into_iter()
}

pub(super) fn last_line(Tested { profile, driver, report, .. }: &Tested) -> String {
    let (all, new) = (report.departures.len(), report.new_departures().count());
    let known = if all > new { format!(", {new} of them new") } else { String::new() };
    let (cases, departures) = (counted(report.cases, "case"), counted(all as u64, "departure"));
    format!("{driver} on {profile}: {cases} ({} valid), {departures}{known}", report.valid_cases)
}
