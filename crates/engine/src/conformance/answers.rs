//! Compares what a driver answers to a query or a read with what the engine does.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{self, Named, Param};
use glverdict_profile::tables::Topic;

use super::numbers;
use super::objects::generated_kind;
use super::plan::{DriverPlan, Step};
use crate::call::Value;
use crate::set_up::described::Described;
use crate::verdict::Answer;

/// How a driver's answer compares with the engine's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Agreement {
    /// It is as close as the specification demands, or there is nothing to compare.
    Agrees,
    /// It differs, but the specification fixes no value, for this reason.
    Unspecified(&'static str),
    /// It is wrong.
    #[non_exhaustive]
    Differs {
        /// The driver's answer, as numbers, names of enums, or bytes in hexadecimal.
        got: String,
        /// The engine's answer, in the same form.
        expected: String,
        /// Where and how they differ, in words.
        detail: String,
    },
}

impl DriverPlan {
    /// Compares the driver's answer to the step at `position` with the engine's.
    pub fn compare(&self, position: usize, got: &Answer) -> Agreement {
        let (call, step) = (self.described(&self.calls()[position]), &self.steps()[position]);
        let Some(expected) = step.verdict.answer() else { return Agreement::Agrees };
        match (&expected, got, numbers(&expected).zip(numbers(got))) {
            (Answer::Bytes(expected), Answer::Bytes(got), _) => compare_bytes(step, expected, got),
            (.., Some((expected, got))) => compare_numbers(call, &expected, &got),
            _ => Agreement::Agrees,
        }
    }
}

fn compare_bytes(step: &Step, expected: &[u8], got: &[u8]) -> Agreement {
    let Some(reading) = step.reading.as_ref().filter(|_| expected != got) else {
        return Agreement::Agrees;
    };
    if step.verdict.iter().any(|violation| violation.is_about_texels()) {
        return Agreement::Unspecified("the texels are undefined");
    }
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    match (reading.difference(expected, got), reading.precision.unspecified) {
        (None, _) => Agreement::Agrees,
        (_, Some(reason)) => Agreement::Unspecified(reason),
        (Some(detail), None) => {
            Agreement::Differs { got: hex(got), expected: hex(expected), detail }
        }
    }
}

/// Whether the answer to a query of this name is the driver's own choice.
fn is_drivers_choice(name: u32) -> bool {
    let is_resolution = |name: &str| {
        let is_sized =
            ["GL_TEXTURE_", "GL_RENDERBUFFER_", "GL_FRAMEBUFFER_ATTACHMENT_", "GL_INTERNALFORMAT_"];
        name.ends_with("_BITS")
            || is_sized.iter().any(|own| name.starts_with(own)) && name.ends_with("_SIZE")
    };
    registry::enum_name(name).is_some_and(is_resolution)
        || matches!(
            name,
            IMPLEMENTATION_COLOR_READ_FORMAT
                | IMPLEMENTATION_COLOR_READ_TYPE
                | COMPRESSED_TEXTURE_FORMATS
                | NUM_COMPRESSED_TEXTURE_FORMATS
                | TEXTURE_RESIDENT
                | DOUBLEBUFFER
                | TEXTURE_SAMPLES
                | SAMPLES
                | NUM_SAMPLE_COUNTS
                | RENDERBUFFER_SAMPLES
                // A mask of all bits may be clamped or wrapped, or cut to the bits that exist.
                | SAMPLE_MASK_VALUE
                | STENCIL_VALUE_MASK
                | STENCIL_BACK_VALUE_MASK
                | STENCIL_WRITEMASK
                | STENCIL_BACK_WRITEMASK
                // A block may end in padding.
                | UNIFORM_BLOCK_DATA_SIZE
                | BUFFER_DATA_SIZE
                | MAJOR_VERSION
                | MINOR_VERSION
        )
}

fn compare_numbers(call: Described, expected: &[f64], got: &[f64]) -> Agreement {
    // Drivers keep numbers in 32-bit floats.
    let is_close = |(right, other): (&f64, &f64)| {
        right == other || (right - other).abs() <= right.abs().max(1.0) * 1e-6 || right.is_nan()
    };
    let is_status = call.topic == Some(Topic::FramebufferStatus);
    let is_complete = |status: &[f64]| status == [f64::from(FRAMEBUFFER_COMPLETE)];
    // The queries with an index call it `target`.
    let name = call
        .uint(Param::pname)
        .or(call.uint(Param::target).filter(|_| call.topic == Some(Topic::Query)));
    let agrees = match is_status {
        // Of several reasons for a framebuffer to be incomplete, any may be given.
        true => is_complete(expected) == is_complete(got),
        false => expected.len() <= got.len() && expected.iter().zip(got).all(is_close),
    };
    let names_objects = (0..call.arguments.len()).any(|at| generated_kind(call.call, at).is_some());
    let properties = match call.call.argument("props") {
        Some(Value::List(items)) => &items[..],
        _ => &[],
    };
    let mut asked = properties.iter().filter_map(Value::as_int).map(|own| own as u32).chain(name);
    if agrees || names_objects || asked.any(is_drivers_choice) {
        return Agreement::Agrees;
    }
    let (got, expected) = (shown(got), shown(expected));
    let subject = name.map_or("the answer".into(), |name| Named(name).to_string());
    let detail = format!("{subject} is {got}, not {expected}");
    Agreement::Differs { got, expected, detail }
}

/// Writes numbers, and enums by their names. No size or count that a case uses looks like an enum.
fn shown(numbers: &[f64]) -> String {
    let one = |number: &f64| {
        let is_enum =
            number.fract() == 0.0 && *number > 512.0 && !(*number as u32).is_power_of_two();
        let name = registry::enum_name(*number as u32).filter(|_| is_enum);
        name.map_or_else(|| number.to_string(), String::from)
    };
    numbers.iter().map(one).collect::<Vec<_>>().join(", ")
}
