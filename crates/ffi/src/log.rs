//! What a context remembers of its calls.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::Finding;

/// How many errors a context keeps, and how many warnings. Later ones are only counted.
const MOST_FINDINGS: usize = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Findings {
    pub kept: Vec<Finding>,
    pub count: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Log {
    pub errors: Findings,
    pub warnings: Findings,
    pub unmodelled: BTreeMap<&'static str, u64>,
    /// The calls and rules that have been written to standard error, if findings go there.
    pub printed: Option<BTreeSet<(String, &'static str)>>,
}

impl Log {
    /// Writes the last error or warning to standard error, if they go there and it is the first of
    /// its call and rule.
    #[inline]
    pub fn print_last(&mut self, is_error: bool) {
        let Some(printed) = &mut self.printed else { return };
        let findings = if is_error { &self.errors } else { &self.warnings };
        if let Some(last) =
            findings.kept.last().filter(|own| printed.insert((own.call().into(), own.rule())))
        {
            #[cfg(target_os = "linux")]
            if crate::record::is_on() {
                if is_error {
                    crate::record::refusal(last);
                }
                return;
            }
            eprintln!("{last}\n");
        }
    }

    /// Writes a call that got no verdict to standard error, if findings go there.
    pub fn print_unmodelled(&self, call: &str) {
        #[cfg(target_os = "linux")]
        if crate::record::is_on() {
            return;
        }
        if self.printed.is_some() {
            eprintln!("note: no verdict on {call}\n");
        }
    }

    /// Counts an error or a warning. Tells where to keep it, if there is room.
    #[inline]
    pub fn count(&mut self, is_error: bool) -> Option<&mut Vec<Finding>> {
        let findings = if is_error { &mut self.errors } else { &mut self.warnings };
        findings.count += 1;
        (findings.kept.len() < MOST_FINDINGS).then_some(&mut findings.kept)
    }

    /// Counts a call that got no verdict. Tells whether it is the function's first.
    pub fn add_unmodelled(&mut self, function: &'static str) -> bool {
        let count = self.unmodelled.entry(function).or_default();
        *count += 1;
        *count == 1
    }
}

/// A context's errors, its warnings and the functions that got no verdict, as text to read.
///
/// It is the error of [`Context::check`](crate::Context::check), and its `Debug` is its display,
/// so that `unwrap` and `?` in a test show the diagnostics.
#[derive(Clone)]
pub struct Report(pub(crate) Box<Log>);

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Log { errors, warnings, unmodelled, .. } = &*self.0;
        let plural = |count| if count == 1 { "" } else { "s" };
        write!(out, "{} error{}, ", errors.count, plural(errors.count))?;
        write!(out, "{} warning{}", warnings.count, plural(warnings.count))?;
        write_findings(errors, out)?;
        write_findings(warnings, out)?;
        let counts = unmodelled.iter().map(|(function, count)| format!("{function} ({count})"));
        let counts: Vec<_> = counts.collect();
        if !counts.is_empty() {
            write!(out, "\n\nnot modelled, so not judged: {}", counts.join(", "))?;
        }
        Ok(())
    }
}

/// A loop makes the same mistake many times, so each shows once, with its count.
fn write_findings(findings: &Findings, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut counts: BTreeMap<_, u64> = BTreeMap::new();
    for finding in &findings.kept {
        *counts.entry((finding.call(), finding.rule())).or_default() += 1;
    }
    for finding in &findings.kept {
        match counts.remove(&(finding.call(), finding.rule())) {
            None => {}
            Some(1) => write!(out, "\n\n{finding}")?,
            Some(count) => write!(out, "\n\n{finding}, {count} times")?,
        }
    }
    match findings.count - findings.kept.len() as u64 {
        0 => Ok(()),
        more => write!(out, "\n\nand {more} more, which were not kept"),
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Report {}
