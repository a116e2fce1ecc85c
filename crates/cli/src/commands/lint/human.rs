//! What `lint` prints for people.

use std::collections::HashMap;
use std::io::{self, Write};

use glverdict::Violation;

use super::findings::{Finding, Report};
use crate::diagnostic::{self, Place};
use crate::output::counted;

/// How many further places of one fault are named.
const MOST_PLACES: usize = 5;

pub(super) fn write(
    out: &mut impl Write,
    report: &Report,
    skipped: usize,
    is_verbose: bool,
) -> io::Result<()> {
    let (mut groups, mut places): (Vec<Vec<&Finding>>, _) = (Vec::new(), HashMap::new());
    for finding in &report.findings {
        let messages = Vec::from_iter(finding.verdict.violations().iter().map(Violation::message));
        let key = (finding.call.call().name(), messages, Vec::from_iter(finding.conditions()));
        match places.get(&key).filter(|_| !is_verbose) {
            Some(at) => Vec::push(&mut groups[*at], finding),
            None => {
                places.insert(key, groups.len());
                groups.push(vec![finding]);
            }
        }
    }
    for group in groups {
        let (first, others) = (group[0], &group[1..]);
        let conditions = first.conditions().map(diagnostic::condition);
        let notes = Vec::from_iter(conditions.chain(also_at(others)));
        // What could not be checked is no news beside a refusal.
        let verdict = first.verdict.muting(|own| own.is_about_model());
        diagnostic::write_verdict(
            out,
            Place { file: first.file, source: first.call.source() },
            &verdict,
            &notes,
        )?;
    }
    write!(
        out,
        "{}: {} of {} refused",
        report.profile.name(),
        report.findings.len(),
        counted(report.calls, "call")
    )?;
    write!(out, "; not checked: the state that they are made in")?;
    if report.with_unknown_values > 0 {
        write!(out, ", unknown values in {}", counted(report.with_unknown_values, "call"))?;
    }
    if report.not_modelled > 0 {
        write!(out, ", {} that the engine does not model", counted(report.not_modelled, "call"))?;
    }
    if skipped > 0 {
        write!(out, ", {} that could not be read", counted(skipped as u64, "file"))?;
    }
    writeln!(out)
}

fn also_at(others: &[&Finding]) -> Option<String> {
    let named = others
        .iter()
        .take(MOST_PLACES)
        .map(|own| format!("{}:{}", own.file, own.call.source().line()));
    let rest = (others.len() > MOST_PLACES)
        .then(|| format!("{} more, which --verbose shows", others.len() - MOST_PLACES));
    (!others.is_empty())
        .then(|| format!("also at {}", glverdict::text::join(named.chain(rest), "and")))
}
