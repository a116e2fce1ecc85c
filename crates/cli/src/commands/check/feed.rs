//! Gives a recording's statements to the checks.

use std::path::Path;
use std::thread;

use glverdict_compare::check::{Check, Follower};

use crate::outcome::Failure;
use crate::script::{EarlyEnd, Script};

/// A lone check's second pass reads the file for itself, on another core. That is quicker than
/// sending it the statements.
pub(super) fn feed(
    script: Script,
    path: &Path,
    checks: &mut [Check],
) -> Result<Option<EarlyEnd>, Failure> {
    let ([check], true) = (&mut *checks, script.can_be_reread()) else {
        return script.visit_while(|statement| {
            checks.iter_mut().for_each(|check| check.add(statement));
            true
        });
    };
    thread::scope(|scope| {
        let (mut count, mut second_pass) = (0, None);
        let ending = script.visit_while(|statement| {
            check.add(statement);
            count += 1;
            if let Some(follower) = check.lend_follower() {
                second_pass = Some(scope.spawn(move || follow(follower, path, count)));
            }
            true
        });
        if let Some(thread) = second_pass {
            check
                .take_back(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        ending
    })
}

/// `seen` is how many statements the follower has had.
fn follow(mut follower: Box<Follower>, path: &Path, seen: u64) -> Result<Box<Follower>, Failure> {
    let (mut script, mut count) = (Script::open(path)?, 0);
    script.skip_texels();
    script.visit_while(|statement| {
        count += 1;
        count <= seen || follower.add(statement)
    })?;
    Ok(follower)
}
