//! Makes a script as short and as plain as it can be while it still shows something.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Condition, InternalFormatUse};

use super::memory_estimate::length;
use crate::call::{Call, OFFSETS, SIZES, Value};
use crate::format_search::PARAMS;
use crate::set_up::described::{Described, byte_pointers, enums, set};
use crate::walk::fewest;

/// A change to a call. Each moves one way only, so that simplifying comes to an end.
#[derive(Clone, Copy)]
enum Change {
    PlainTarget,
    PlainFormats(&'static [Param]),
    Zero(&'static [Param]),
    /// An empty or negative size counts as less plain than a small one.
    Resize(&'static [Param], i64),
    NullPixels,
    /// The plan then gives the call as many zeros as it needs.
    ZeroOutputs,
    ZeroPixels,
}

const CHANGES: [Change; 18] = [
    Change::PlainTarget,
    Change::PlainFormats(&PARAMS),
    Change::PlainFormats(&[Param::format, Param::r#type]),
    Change::PlainFormats(&[Param::internalformat]),
    Change::PlainFormats(&[Param::format]),
    Change::PlainFormats(&[Param::r#type]),
    Change::Zero(&[Param::level]),
    Change::Zero(&[Param::border]),
    Change::Zero(&[Param::x, Param::y, OFFSETS[0], OFFSETS[1], OFFSETS[2]]),
    Change::Resize(&SIZES, 1),
    Change::Resize(&[Param::width, Param::height], 2),
    Change::Resize(&[Param::width, Param::height], 4),
    Change::Resize(&[Param::width], 1),
    Change::Resize(&[Param::height], 1),
    Change::Resize(&[Param::depth, Param::levels], 1),
    Change::NullPixels,
    Change::ZeroOutputs,
    Change::ZeroPixels,
];

/// Drops calls and tries plainer targets, formats, sizes and pixels, for as long as `shows` holds.
/// The last call always stays last.
///
/// Uploads become zeros unless it `keeps_pixels`: zeros would show a wrong texel only while the
/// driver's stray memory happens to hold something else.
pub fn shrink(
    profile: &Profile,
    mut script: Vec<Call<'static>>,
    keeps_pixels: bool,
    mut shows: impl FnMut(&[Call<'static>]) -> bool,
) -> Vec<Call<'static>> {
    let changes = CHANGES.iter().filter(|one| !keeps_pixels || !matches!(one, Change::ZeroPixels));
    loop {
        let before = script.clone();
        let last = script.split_off(script.len().saturating_sub(1));
        script = [fewest(script, |earlier| shows(&[earlier, &last].concat())), last].concat();
        // Each change is tried in all calls at once first, since some arguments must agree.
        let each = (0..script.len()).map(|at| at..at + 1);
        for scope in std::iter::once(0..script.len()).chain(each) {
            for change in changes.clone() {
                let mut changed = script.clone();
                changed[scope.clone()].iter_mut().for_each(|call| change.apply(profile, call));
                if !is_same(&changed, &script) && shows(&changed) {
                    script = changed;
                }
            }
        }
        if is_same(&script, &before) {
            return script;
        }
    }
}

/// A call with a NaN is not equal to itself, but is written the same.
fn is_same(script: &[Call], other: &[Call]) -> bool {
    let is_same =
        |(call, other): (&Call, &Call)| call == other || call.to_string() == other.to_string();
    script.len() == other.len() && script.iter().zip(other).all(is_same)
}

impl Change {
    fn apply(self, profile: &Profile, call: &mut Call<'static>) {
        let original = call.clone();
        let before = Described::new(profile.tables(), &original);
        match self {
            Self::PlainTarget => {
                for (position, _) in enums(&original).filter(|(_, value)| is_like_2d(*value)) {
                    call.arguments_mut()[position] = TEXTURE_2D.into();
                }
            }
            Self::PlainFormats(params) => {
                params.iter().for_each(|param| set(call, *param, plain_format(before, *param)));
            }
            Self::Zero(params) => params.iter().for_each(|param| set(call, *param, 0)),
            Self::Resize(params, size) => {
                let is_odd =
                    |param: &&Param| before.int(**param).is_some_and(|old| old > size || old < 1);
                let params = params.iter().filter(|_| before.has(Param::width)).filter(is_odd);
                params.for_each(|param| set(call, *param, size));
            }
            Self::NullPixels | Self::ZeroOutputs | Self::ZeroPixels => {
                for (position, is_output) in byte_pointers(&original) {
                    let pointer = &mut call.arguments_mut()[position];
                    *pointer = match (self, length(pointer)) {
                        (Self::NullPixels, _) if before.arguments[position].or_null => Value::Null,
                        (Self::ZeroOutputs, Some(_)) if is_output => Value::Zeroed(0),
                        (Self::ZeroPixels, Some(_)) => Value::Zeroed(0),
                        _ => continue,
                    };
                }
            }
        }
    }
}

fn is_like_2d(target: u32) -> bool {
    matches!(target, TEXTURE_CUBE_MAP | TEXTURE_RECTANGLE | TEXTURE_1D_ARRAY | PROXY_TEXTURE_2D)
        || (TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z).contains(&target)
}

fn plain_format(call: Described, param: Param) -> u32 {
    use InternalFormatUse::*;
    match call.conditions(param).next() {
        Some(Condition::InternalFormat(Storage | MultisampleStorage | Renderbuffer)) => RGBA8,
        _ if param == Param::r#type => UNSIGNED_BYTE,
        _ => RGBA,
    }
}

#[test]
fn shrinking_a_call_with_a_nan_comes_to_an_end() {
    let profile = Profile::named("gles-3.0").unwrap();
    let call = Call::new("glLineWidth", vec![Value::Float(f64::NAN)]).unwrap();
    assert_eq!(shrink(&profile, vec![call.clone(), call], false, |_| true).len(), 1);
}
