//! Gives uploads real pixels, so that what a driver stores can be seen.

use glverdict_pixels::Encoding;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::call::{Call, Value};
use crate::conformance::Script;
use crate::context::Context;
use crate::set_up::described::{Described, byte_pointers};

const MOST_BYTES: u64 = 1 << 14;

/// Bytes with no pattern, that hold no infinity or NaN in either byte order. Without an
/// `encoding`, that is so however they are read.
fn bytes(length: u64, encoding: Option<Encoding>) -> Value<'static> {
    // These are the highest bytes of numbers from -1 to 2.
    const FLOAT_ENDS: [u8; 5] = [0x3E, 0x3F, 0x3D, 0x3E, 0xBE];
    const HALF_ENDS: [u8; 7] = [0x34, 0x3A, 0x31, 0x38, 0x3D, 0x36, 0xB7];
    let byte = |index: u64| {
        let noise = ((index + 1).pow(3).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8;
        let pick = |choices: &[u8]| choices[usize::from(noise) % choices.len()];
        match encoding {
            Some(Encoding::F32 | Encoding::Depth32fStencil8) if matches!(index % 4, 0 | 3) => {
                pick(&FLOAT_ENDS)
            }
            Some(Encoding::F16) => pick(&HALF_ENDS),
            None | Some(Encoding::PackedFloat) => (noise & 0x80) | ((noise & 0x3F) % 0x3C),
            _ => noise,
        }
    };
    Value::Bytes((0..length).map(byte).collect())
}

/// Replaces the zeros that a call uploads in the state of `gl`, and with `even_null` a null pointer.
pub(super) fn fill(gl: &Context, call: &mut Call<'static>, even_null: bool) {
    for (position, _) in byte_pointers(call).filter(|(_, is_output)| !is_output) {
        let described = Described::new(gl.profile().tables(), call);
        let buffer = described.arguments[position].offset_into.map(|to| gl.bound_buffer(to));
        // A draw would take noise for indices and counts, and never end.
        let is_read_by_draws = matches!(
            described.uint(Param::target),
            Some(
                ELEMENT_ARRAY_BUFFER
                    | DRAW_INDIRECT_BUFFER
                    | DISPATCH_INDIRECT_BUFFER
                    | PARAMETER_BUFFER
            )
        );
        let is_blank = match call.arguments()[position] {
            _ if is_read_by_draws
                || described.has(Param::indices)
                || described.has(Param::indirect) =>
            {
                false
            }
            Value::Zeroed(_) => true,
            Value::Null => even_null && buffer.unwrap_or(0) == 0,
            _ => false,
        };
        if is_blank && let need @ 1..=MOST_BYTES = gl.client_bytes(call, position) {
            let encoding = described.client_format().map(|format| format.encoding);
            call.arguments_mut()[position] = bytes(need, encoding);
        }
    }
}

/// Fills a call and makes it. Also tells whether it passed.
pub(super) fn make(gl: &mut Context, call: &Call<'static>) -> (Call<'static>, bool) {
    let mut call = call.clone();
    fill(gl, &mut call, true);
    let passed = !gl.call(&call).is_refused();
    (call, passed)
}

/// Fills and makes each of some set-up calls. Gives `None` if one is refused.
pub(super) fn set_up(gl: &mut Context, calls: &[Call<'static>]) -> Option<Script> {
    let each = calls.iter().map(|call| make(gl, call));
    each.map(|(call, passed)| passed.then_some(call)).collect()
}
