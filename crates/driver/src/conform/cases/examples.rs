//! The example of each rule, and the calls one step to either side of it.

use glverdict::{Context, RuleDoc, Value};
use glverdict_script::Reader;

use super::{Batch, data};
use crate::calls::enums;
use crate::conform::shrink::Script;

pub(super) fn all() -> impl Iterator<Item = Script> {
    let calls = |rule: RuleDoc| {
        let statements = Reader::new(rule.example().as_bytes()).flatten();
        statements.filter_map(|statement| statement.call().cloned()).collect::<Script>()
    };
    RuleDoc::all().map(calls).filter(|script| script.iter().all(|call| call.is_modelled()))
}

pub(super) fn batch(mut gl: Context, script: &Script) -> Option<Batch> {
    let (last, earlier) = script.split_last()?;
    let set_up = data::set_up(&mut gl, earlier)?;
    let mut calls = vec![last.clone()];
    for (position, argument) in last.arguments().iter().enumerate() {
        let is_enum = enums(last).any(|(at, _)| at == position);
        let Value::Int(number @ 0..0x7FFF_FFFF) = *argument else { continue };
        for neighbour in [number - 1, number + 1].into_iter().filter(|_| !is_enum) {
            let mut call = last.clone();
            call.arguments_mut()[position] = neighbour.into();
            calls.push(call);
        }
    }
    Some(Batch::sweep(set_up, calls))
}
