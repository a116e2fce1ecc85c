//! Prints results as Markdown tables or as JSON.

use std::collections::BTreeSet;

use serde_json::json;

use crate::contestants::Contestant;
use crate::timing::{Entry, Times};

/// The rows of one table.
pub struct Table {
    json: bool,
    /// The heading, until the first row prints it. A filter may leave a table without rows.
    heading: Option<Vec<String>>,
    /// Whether the ratio to each Mesa is shown beside that to the fastest peer.
    each_mesa: bool,
    /// What each column's `GL_VERSION` was, and why any had no context or no time.
    notes: BTreeSet<String>,
}

impl Table {
    pub fn new(title: &str, contestants: &[Contestant], json: bool, each_mesa: bool) -> Self {
        let implementations = || contestants.iter().map(|contestant| contestant.implementation);
        let mut heading = vec![title.to_owned()];
        heading.extend(implementations().map(|one| one.name().to_owned()));
        if each_mesa {
            heading.push("ratio".into());
            let mesas = implementations().filter(|one| one.is_mesa());
            heading.extend(mesas.map(|mesa| format!("ratio to {}", mesa.name())));
        } else {
            heading.extend(["memcpy".into(), "ratio".into()]);
        }
        Self { json, heading: Some(heading), each_mesa, notes: BTreeSet::new() }
    }

    pub fn row(&mut self, kind: &str, name: &str, times: &Times) {
        if self.json {
            return print_json(kind, name, times);
        }
        if let Some(heading) = self.heading.take() {
            print_heading(&heading);
        }
        let mut cells = vec![name.to_owned()];
        for entry in &times.entries {
            cells.push(entry.nanoseconds.clone().map_or("-".into(), duration));
            self.notes.extend(notes(entry));
        }
        if self.each_mesa {
            cells.push(ratio(times.ratio()));
            let mesas = times.entries.iter().filter(|entry| entry.implementation.is_mesa());
            cells.extend(mesas.map(|mesa| ratio(times.ratio_to(mesa))));
        } else {
            cells.extend([times.memcpy.map_or("-".into(), duration), ratio(times.ratio())]);
        }
        println!("| {} |", cells.join(" | "));
    }

    /// Says below the table what stood in each column.
    pub fn finish(self) {
        if !self.notes.is_empty() {
            println!("\n{}", Vec::from_iter(self.notes).join("\n"));
        }
    }
}

fn notes(entry: &Entry) -> impl Iterator<Item = String> {
    let name = entry.implementation.name();
    let version = entry.context.as_ref().map(|context| {
        let remark = if context.lacks_gles { ", since it gives no GLES 3.0 context" } else { "" };
        format!("- {name}: {}{remark}", context.version)
    });
    let failure = entry.nanoseconds.as_ref().err().map(|reason| match entry.context {
        Some(_) => format!("- {name}: a dash is where {reason}"),
        None => format!("- {name}: left out: {reason}"),
    });
    version.into_iter().chain(failure)
}

fn print_json(kind: &str, name: &str, times: &Times) {
    let mut line = json!({
        "kind": kind, "case": name, "memcpy_ns": times.memcpy, "ratio": times.ratio(),
        "versions": {}, "missing": {},
    });
    for entry in &times.entries {
        let key = entry.implementation.key();
        line[format!("{key}_ns")] = json!(entry.nanoseconds.as_ref().ok());
        line["versions"][key] = json!(entry.context.as_ref().map(|context| &context.version));
        if entry.implementation.is_mesa() {
            line[format!("{key}_ratio")] = json!(times.ratio_to(entry));
        }
        if let Err(reason) = &entry.nanoseconds {
            line["missing"][key] = json!(reason);
        }
    }
    println!("{line}");
}

pub fn print_heading(titles: &[String]) {
    println!("\n| {} |\n|{}", titles.join(" | "), " --- |".repeat(titles.len()));
}

pub fn duration(nanoseconds: f64) -> String {
    match nanoseconds {
        ..1e2 => format!("{nanoseconds:.1} ns"),
        ..1e4 => format!("{nanoseconds:.0} ns"),
        ..1e7 => format!("{:.2} ms", nanoseconds / 1e6),
        _ => format!("{:.1} ms", nanoseconds / 1e6),
    }
}

fn ratio(ratio: Option<f64>) -> String {
    ratio.map_or("-".into(), |ratio| format!("{ratio:.2}x"))
}
