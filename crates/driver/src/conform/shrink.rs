//! Makes a script as short and as plain as it can be while it still shows something.

use glverdict::consts::*;
use glverdict::{Call, Value};

use super::room;
use crate::calls::{bytes_position, enums, int, is_output, set, uint};

pub(super) type Script = Vec<Call<'static>>;

/// Drops as many of `items` as `holds` allows, in runs of falling length.
pub(super) fn fewest<T: Clone>(mut items: Vec<T>, mut holds: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut run = items.len();
    while run > 0 {
        // From the end, since later calls need earlier ones.
        let mut end = items.len();
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest = [&items[..start], &items[end..]].concat();
            if holds(&rest) {
                items = rest;
            }
            end = start;
        }
        run = (run / 2).min(items.len());
    }
    items
}

/// The last call always stays last. Pixels become zeros unless it `keeps_pixels`: zeros would show
/// a wrong texel only while the driver's stray memory happens to hold something else.
pub(super) fn shrink(
    mut script: Script,
    keeps_pixels: bool,
    mut shows: impl FnMut(&[Call<'static>]) -> bool,
) -> Script {
    loop {
        let before = script.clone();
        let last = script.split_off(script.len() - 1);
        script = fewest(script, |earlier| shows(&[earlier, &last].concat()));
        script.extend(last);
        // In all calls at once first, for what only works while they agree.
        let scopes = std::iter::once(0..script.len()).chain((0..script.len()).map(|at| at..at + 1));
        for scope in scopes {
            for change in
                CHANGES.into_iter().chain((!keeps_pixels).then_some(zero_pixels as Change))
            {
                let mut changed = script.clone();
                changed[scope.clone()].iter_mut().for_each(change);
                if changed != script && shows(&changed) {
                    script = changed;
                }
            }
        }
        if script == before {
            return script;
        }
    }
}

type Change = fn(&mut Call<'static>);

/// Each moves one way only, so that shrinking ends.
const CHANGES: [Change; 17] = [
    plain_target,
    |call| plain_formats(call, &["internalformat", "format", "type"]),
    |call| plain_formats(call, &["format", "type"]),
    |call| plain_formats(call, &["internalformat"]),
    |call| plain_formats(call, &["format"]),
    |call| plain_formats(call, &["type"]),
    |call| set(call, "level", 0),
    |call| set(call, "border", 0),
    |call| {
        ["x", "y", "xoffset", "yoffset", "zoffset"].into_iter().for_each(|name| set(call, name, 0))
    },
    |call| resize(call, &["width", "height", "depth"], 1),
    |call| resize(call, &["width", "height"], 2),
    |call| resize(call, &["width", "height"], 4),
    |call| resize(call, &["width"], 1),
    |call| resize(call, &["height"], 1),
    |call| resize(call, &["depth", "levels"], 1),
    no_pixels,
    least_room,
];

fn plain_target(call: &mut Call<'static>) {
    let is_like_2d = |value| {
        matches!(value, TEXTURE_CUBE_MAP | TEXTURE_RECTANGLE | TEXTURE_1D_ARRAY | PROXY_TEXTURE_2D)
            || (TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z).contains(&value)
    };
    let targets: Vec<_> = enums(call).filter(|(_, value)| is_like_2d(*value)).collect();
    for (position, _) in targets {
        call.arguments_mut()[position] = TEXTURE_2D.into();
    }
}

fn plain_formats(call: &mut Call<'static>, parameters: &[&str]) {
    for &parameter in parameters {
        let plain = match parameter {
            "type" => UNSIGNED_BYTE,
            "internalformat" if call.name().contains("Storage") => RGBA8,
            _ => RGBA,
        };
        set(call, parameter, plain);
    }
}

/// An empty or negative size is less plain than a small one.
fn resize(call: &mut Call<'static>, parameters: &[&str], size: i64) {
    let has_size = uint(call, "width").is_some();
    for parameter in parameters.iter().filter(|_| has_size) {
        if int(call, parameter).is_some_and(|old| old > size || old < 1) {
            set(call, parameter, size);
        }
    }
}

fn no_pixels(call: &mut Call<'static>) {
    if let Some(position) = bytes_position(call)
        .filter(|_| call.argument("internalformat").or(call.argument("usage")).is_some())
    {
        call.arguments_mut()[position] = Value::Null;
    }
}

fn least_room(call: &mut Call<'static>) {
    if is_output(call) {
        zero_pixels(call);
    }
}

/// The planner gives the call as many zeros as it needs.
fn zero_pixels(call: &mut Call<'static>) {
    if room::length(call).is_some() {
        room::resize(call, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calls::gl;

    #[test]
    fn only_what_is_needed_stays() {
        let needed = [3, 4, 17, 40];
        let holds = |items: &[u32]| needed.iter().all(|item| items.contains(item));
        assert_eq!(fewest((0..41).collect(), holds), needed);
    }

    #[test]
    fn arguments_that_do_not_matter_become_plain() {
        let upload = |target: u32, internal: u32, size: i32| {
            gl!(glTexImage2D(target, 0, internal, size, size, 0, RGBA, SHORT, Value::Null))
        };
        let script = vec![gl!(glFlush()), upload(TEXTURE_RECTANGLE, RGB5, 9)];
        let shrunk =
            shrink(script, false, |calls| uint(&calls[calls.len() - 1], "type") == Some(SHORT));
        assert_eq!(shrunk, [upload(TEXTURE_2D, RGBA, 1)]);
    }
}
