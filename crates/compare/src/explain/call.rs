//! One call on many profiles.

use std::fmt;

use glverdict::{Call, Context, Options, Profile, Status, Verdict, Violation};
use indexmap::IndexSet;

use super::{folded, write_table};
use crate::words::{self, grouped};

/// The verdicts on one call, each on a new context that has been given the objects that it needs.
#[derive(Clone, Debug)]
pub struct CallExplanation {
    call: Call<'static>,
    verdicts: Vec<Verdict>,
}

impl CallExplanation {
    /// Judges `call` on each profile.
    pub fn new(call: &Call, profiles: &[Profile]) -> Self {
        let reads_back = call.command().parameters.iter().any(|parameter| parameter.is_output());
        let options = Options::new().stores_texels(reads_back);
        let judge = |profile: &Profile| {
            let mut gl = Context::with_options(profile, &options);
            glverdict::set_up(profile, call).iter().for_each(|step| drop(gl.call(step)));
            gl.call(call)
        };
        Self { call: call.clone().into_owned(), verdicts: profiles.iter().map(judge).collect() }
    }

    /// One for each profile, in order.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    fn headline(&self, verdict: &Verdict) -> String {
        match (verdict.status(), verdict.sure_answer()) {
            (Status::Skipped, _) => "available, but not modelled, so the call is not judged".into(),
            (_, Some(answer)) => {
                format!("{}: {}", words::verdict_errors(verdict), answer.to_text(&self.call))
            }
            _ => words::verdict_errors(verdict),
        }
    }
}

/// The violations that are about the call, rather than about the empty images that it was given.
fn violations(verdict: &Verdict) -> Vec<Violation<'_>> {
    let warnings = verdict.warnings().into_iter().filter(|one| !one.is_about_texels());
    verdict.violations().into_iter().chain(warnings).collect()
}

/// A message that reads the same on every profile that it holds on.
fn reason(violation: &Violation, verdict: &Verdict) -> String {
    let message = violation.message().replace(verdict.profile().name(), "this profile");
    format!("{message} [{}]", violation.rule())
}

/// What is wrong on profiles that agree on that, and the fix on each of them.
fn details(verdicts: &[&Verdict]) -> Vec<String> {
    let newest = verdicts[verdicts.len() - 1];
    let cited = |violation: &Violation| match newest.status() {
        Status::Unavailable => reason(violation, newest),
        _ => format!("{} ({})", reason(violation, newest), violation.spec()),
    };
    let mut lines: Vec<String> = violations(newest).iter().map(cited).collect();
    let fixes = folded(verdicts.iter().map(|verdict| {
        let own = IndexSet::<String>::from_iter(violations(verdict).iter().map(Violation::help));
        (verdict.profile(), Vec::from_iter(own))
    }));
    for (profiles, own) in &fixes {
        let place = if fixes.len() > 1 { format!(" on {profiles}") } else { String::new() };
        lines.extend(own.iter().map(|fix| format!("fix{place}: {fix}")));
    }
    lines
}

impl fmt::Display for CallExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keyed = self.verdicts.iter().map(|verdict| {
            let reasons: Vec<_> =
                violations(verdict).iter().map(|one| reason(one, verdict)).collect();
            ((verdict.is_refused(), self.headline(verdict), reasons), verdict)
        });
        let mut groups = grouped(keyed);
        groups.sort_by_key(|((is_refused, ..), _)| *is_refused);
        let rows = groups.into_iter().map(|((_, headline, _), verdicts)| {
            let names: Vec<_> = verdicts.iter().map(|verdict| verdict.profile().name()).collect();
            (words::profiles(&names), [vec![headline], details(&verdicts)].concat())
        });
        writeln!(out, "{}\n", self.call)?;
        write_table(out, &rows.collect::<Vec<_>>())
    }
}
