//! Tells a wrong error code from the right one for a fault that another fault hides.
//!
//! The engine is silent on a rule whose inputs are invalid already. A driver may not be.

use glverdict::consts::*;
use glverdict::registry::Parameter;
use glverdict::tables::Rule;
use glverdict::{Call, Context, ErrorName, Value, Verdict, Violation};

use super::Kind;
use super::assess::Symptom;
use super::plan::breaks;
use crate::calls::enums;

pub(super) const REASON: &str = "the call may have a second fault, which its first one hides";

/// The larger ones are sizes of compressed images.
const USUAL_NUMBERS: [u32; 6] = [0, 1, 8, 16, 32, 64];
const USUAL_ENUMS: [u32; 7] =
    [TEXTURE_2D, TEXTURE_2D_ARRAY, RGBA, RGBA8, UNSIGNED_BYTE, COLOR, FRAMEBUFFER];

/// Whether the code that a driver gave to a script's last call may be for such a fault.
pub(super) fn explains(new_context: &Context, script: &[Call], symptom: &Symptom) -> bool {
    let Some((last, earlier)) = script.split_last().filter(|_| symptom.kind == Kind::OtherError)
    else {
        return false;
    };
    let mut gl = new_context.clone();
    earlier.iter().for_each(|call| _ = gl.call(call));
    let verdict = gl.call(last);
    let violations = verdict.violations();
    let blamed: Vec<_> = violations.iter().flat_map(Violation::arguments).collect();
    let is_got = |code: u32| ErrorName(code).to_string() == symptom.got;
    // With no image, nothing is known about what suits its format.
    let hides_enums =
        |verdict: &Verdict| is_got(INVALID_ENUM) && breaks(verdict, &[Rule::ImageMissing]);
    let gives_it = |repaired: Call| {
        let other = gl.clone().call(&repaired);
        let is_new = |now: &Violation| violations.iter().all(|before| before.rule() != now.rule());
        other.violations().iter().all(is_new)
            && (other.allowed().into_iter().any(is_got) || hides_enums(&other))
    };
    violations.len() > 1
        || is_got(INVALID_OPERATION) && breaks(&verdict, &[Rule::FramebufferIncomplete])
        || hides_enums(&verdict)
        || is_got(INVALID_VALUE) && has_doubtful_number(last, &blamed)
        || blamed.iter().take(1).flat_map(|position| repairs(last, *position)).any(gives_it)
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
