//! The example of each rule, and the calls one step to either side of it.

use super::{Batch, data};
use crate::call::Value;
use crate::conformance::{Script, enums};
use crate::context::Context;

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
