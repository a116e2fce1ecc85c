//! What `conform` prints for programs.

use std::io::{self, Write};

use glverdict_driver::conform::Departure;
use serde_json::json;

use super::{Tested, human};
use crate::junit::{Case, Ending, Suite};
use crate::output::{self, counted};

/// One line for each departure. The last line of the text goes to standard error.
pub(super) fn write_json(out: &mut impl Write, tested: &Tested) -> io::Result<()> {
    for departure in &tested.report.departures {
        let line = json!({
            "kind": departure.kind.id(),
            "rule": departure.rule,
            "call": departure.function,
            "got": departure.got,
            "allowed": departure.allowed,
            "message": departure.message,
            "spec": departure.spec,
            "cause": departure.cause,
            "values": departure.values,
            "count": departure.count,
            "known": departure.is_known,
            "profile": tested.profile,
            "driver": tested.driver,
            "script": departure.script,
        });
        output::json_line(out, &line)?;
    }
    _ = writeln!(io::stderr(), "{}", human::last_line(tested));
    Ok(())
}

pub(super) fn summary(Tested { profile, driver, report, .. }: &Tested) -> String {
    let summary = json!({
        "profile": profile,
        "driver": driver,
        "cases": report.cases,
        "valid_cases": report.valid_cases,
        "reads": report.reads,
        "departures": report.departures.len(),
        "new_departures": report.new_departures().count(),
        "rules": report.rules,
        "not_judged": report.not_judged,
    });
    format!("{summary:#}\n")
}

/// A test for each departure, and one for each rule that has none.
pub(super) fn suites(Tested { profile, report, .. }: &Tested) -> [Suite; 1] {
    let departures = report.departures.iter().map(|departure: &Departure| Case {
        name: departure.cause.clone(),
        ending: match departure.is_known {
            true => Ending::Skipped("known from the baseline".into()),
            false => Ending::Failed(departure.message.clone()),
        },
        text: human::describe(departure),
    });
    let is_kept = |rule: &str| report.departures.iter().all(|departure| departure.rule != rule);
    let rules = report.rules.iter().filter(|(rule, _)| is_kept(rule)).map(|(rule, count)| Case {
        name: rule.to_string(),
        ending: if *count > 0 {
            Ending::Passed
        } else {
            Ending::Skipped("no case broke it".into())
        },
        text: counted(*count, "case"),
    });
    [Suite { name: profile.clone(), cases: departures.chain(rules).collect() }]
}
