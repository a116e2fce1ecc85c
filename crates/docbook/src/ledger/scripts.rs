//! Finds the script for a row that names a rule.

use glverdict::walk::{Stage, Walk};
use glverdict::{Call, RuleDoc, registry};
use glverdict_script::Reader;

use super::ScriptSource;
use super::proof::Claim;
use super::rows::{Row, Rows};

/// After a call that breaks other rules too, so many more are tried for one that breaks no other.
const FURTHER_CALLS: usize = 500;

/// A script that has been run and shows the claim, or else why there is none.
pub(super) fn find(
    claim: &Claim,
    row: &Row,
    rows: &Rows,
    walk: &Walk,
) -> Result<(ScriptSource, String), String> {
    let rule = RuleDoc::named(claim.rule).ok_or("there is no such rule")?;
    if let Some(calls) = &row.calls {
        return Ok((ScriptSource::Written, claim.prove(&written(claim, row, rows, calls))?));
    }
    if let Ok(script) = claim.prove(rule.example()) {
        return Ok((ScriptSource::Example, script));
    }
    let mut found = claim.functions.iter().filter_map(|name| walked(claim, walk, name));
    let script = found.next().ok_or("neither the rule's example nor the walk shows it")?;
    Ok((ScriptSource::Walk, claim.prove(&script)?))
}

/// The engine's set-up for the row's last call, then its named set-ups, then its calls.
fn written(claim: &Claim, row: &Row, rows: &Rows, calls: &str) -> String {
    let last = Reader::new(calls.as_bytes()).map_while(Result::ok).last();
    let last = last.as_ref().and_then(|statement| statement.call()).filter(|_| !row.bare);
    let needed = last.map(|call| glverdict::set_up(claim.profile, call)).unwrap_or_default();
    let named = row.after.iter().filter_map(|name| rows.set_ups.get(name)).cloned();
    let parts = needed.iter().map(Call::to_string).chain(named).chain([calls.to_owned()]);
    Vec::from_iter(parts).join("\n")
}

/// The first case of the walk that shows the claim, with as few other violations as can be found.
fn walked(claim: &Claim, walk: &Walk, function: &str) -> Option<String> {
    let (mut best, mut further): (Option<(usize, String)>, _) = (None, 0);
    for scene in walk.scenes(registry::command(function)?.function()) {
        let Some(mut stage) = Stage::new(claim.profile, &scene) else { continue };
        scene.for_each_call(|call| {
            if further > FURTHER_CALLS {
                return;
            }
            further += usize::from(best.is_some());
            let verdict = stage.judge(call);
            if !claim.is_shown_by(&verdict) {
                return;
            }
            let broken = verdict.violations().len();
            if best.as_ref().is_none_or(|(fewest, _)| broken < *fewest) {
                best = Some((broken, scene.case(call).to_string()));
                further += if broken <= 1 { FURTHER_CALLS + 1 } else { 0 };
            }
        });
        if further > FURTHER_CALLS {
            break;
        }
    }
    best.map(|(_, script)| script)
}
