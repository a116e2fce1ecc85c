//! Gives a recording's statements to the checks.

use std::path::Path;
use std::thread::{self, ScopedJoinHandle};

use glverdict_compare::check::{Check, Follower};

use crate::outcome::Failure;
use crate::script::{EarlyEnd, Script};

/// Where it can, a second thread reads the file for itself and does half of the work. That is quicker
/// than sending it the statements.
pub(super) fn feed(
    script: Script,
    path: &Path,
    checks: &mut [Check],
) -> Result<Option<EarlyEnd>, Failure> {
    match checks {
        _ if !script.can_be_reread() => feed_all(script, checks.iter_mut().collect()),
        [check] => feed_one(script, path, check),
        _ => thread::scope(|scope| {
            let (mut own, mut others) = (Vec::new(), Vec::new());
            for pair in checks.chunks_mut(2) {
                [&mut own, &mut others]
                    .into_iter()
                    .zip(pair)
                    .for_each(|(half, check)| half.push(check));
            }
            let other_half = scope.spawn(move || feed_all(reopen(path)?, others));
            feed_all(script, own).and(joined(other_half))
        }),
    }
}

fn reopen(path: &Path) -> Result<Script, Failure> {
    let mut script = Script::open(path)?;
    script.skip_texels();
    Ok(script)
}

fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn feed_all(script: Script, mut checks: Vec<&mut Check>) -> Result<Option<EarlyEnd>, Failure> {
    script.visit_while(|statement| {
        checks.iter_mut().for_each(|check| check.add(statement));
        true
    })
}

/// The other thread gets the check's second pass, if it comes to one.
fn feed_one(script: Script, path: &Path, check: &mut Check) -> Result<Option<EarlyEnd>, Failure> {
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
            check.take_back(joined(thread)?);
        }
        ending
    })
}

/// `seen` is how many statements the follower has had.
fn follow(mut follower: Box<Follower>, path: &Path, seen: u64) -> Result<Box<Follower>, Failure> {
    let mut count = 0;
    reopen(path)?.visit_while(|statement| {
        count += 1;
        count <= seen || follower.add(statement)
    })?;
    Ok(follower)
}
