//! Tells a wrong error code from the right one for a violation that another one hides.
//!
//! The engine is silent on a rule whose inputs are invalid already. A driver may not be.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Parameter;
use glverdict_profile::tables::Rule;

use super::breaks;
use crate::call::{Call, Value};
use crate::context::Context;
use crate::set_up::described::enums;
use crate::verdict::{Verdict, Violation};

/// The larger of these numbers are sizes of compressed images.
const USUAL_NUMBERS: [u32; 6] = [0, 1, 8, 16, 32, 64];
const USUAL_ENUMS: [u32; 7] =
    [TEXTURE_2D, TEXTURE_2D_ARRAY, RGBA, RGBA8, UNSIGNED_BYTE, COLOR, FRAMEBUFFER];

/// Whether a driver may have given `error` to the last call of a script for a second violation,
/// which the engine does not report because the first one makes its inputs invalid.
pub fn may_hide_error(profile: &Profile, script: &[Call], error: u32) -> bool {
    let Some((last, earlier)) = script.split_last() else { return false };
    let mut gl = Context::new(profile);
    earlier.iter().for_each(|call| _ = gl.call(call));
    let verdict = gl.judge(last);
    let violations = verdict.violations();
    let blamed: Vec<_> = violations.iter().flat_map(Violation::arguments).collect();
    // With no image, nothing is known about what suits its format.
    let hides_enums =
        |verdict: &Verdict| error == INVALID_ENUM && breaks(verdict, &[Rule::ImageMissing]);
    let gives_it = |repaired: Call| {
        let other = gl.judge(&repaired);
        let is_new = |now: &Violation| violations.iter().all(|before| before.rule() != now.rule());
        other.violations().iter().all(is_new)
            && (other.allowed().contains(&error) || hides_enums(&other))
    };
    // If one argument mends the call, there is no second fault. Another value in its place may well
    // break another rule, but the driver never saw that value.
    let repaired = || blamed.iter().take(1).flat_map(|position| repairs(last, *position));
    let is_number = blamed.first().is_some_and(|at| enums(last).all(|own| own.0 != *at));
    if violations.len() == 1 && is_number && repaired().any(|own| !gl.judge(&own).is_refused()) {
        return false;
    }
    violations.len() > 1
        || error == INVALID_OPERATION && breaks(&verdict, &[Rule::FramebufferIncomplete])
        || hides_enums(&verdict)
        || error == INVALID_VALUE && has_doubtful_number(last, &blamed)
        || repaired().any(gives_it)
}

/// The call with each usual value in place of the argument at `position`.
fn repairs<'a>(call: &Call<'a>, position: usize) -> Vec<Call<'a>> {
    let is_enum = enums(call).any(|(at, _)| at == position);
    let repair = |value: &u32| {
        let mut call = call.clone();
        match &mut call.arguments_mut()[position] {
            Value::List(items) => items.fill((*value).into()),
            argument => *argument = (*value).into(),
        }
        call
    };
    if is_enum { &USUAL_ENUMS[..] } else { &USUAL_NUMBERS[..] }.iter().map(repair).collect()
}

/// Whether a number that is not blamed would be out of range for some value of those that are.
fn has_doubtful_number(call: &Call, blamed: &[usize]) -> bool {
    let is_doubtful = |(position, (parameter, value)): (usize, (&Parameter, &Value))| {
        let number = value.as_int().filter(|_| !blamed.contains(&position));
        number.is_some_and(|number| match parameter.name {
            "level" | "layer" | "zoffset" | "border" | "param" => number != 0,
            name => number < 0 && !matches!(name, "x" | "y"),
        })
    };
    call.command().parameters.iter().zip(call.arguments()).enumerate().any(is_doubtful)
}
