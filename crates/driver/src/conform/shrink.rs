//! Makes a script as short and as plain as it can be while it still shows something.

use glverdict::conformance::simplify;
use glverdict::{Call, Profile};

pub(super) type Script = Vec<Call<'static>>;

/// Drops as many of `items` as `holds` allows, in runs of falling length.
pub(super) fn fewest<T: Clone>(mut items: Vec<T>, mut holds: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut run = items.len();
    while run > 0 {
        // It works from the end, since later calls need earlier ones.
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
    profile: &Profile,
    mut script: Script,
    keeps_pixels: bool,
    mut shows: impl FnMut(&[Call<'static>]) -> bool,
) -> Script {
    loop {
        let before = script.clone();
        let last = script.split_off(script.len() - 1);
        script = fewest(script, |earlier| shows(&[earlier, &last].concat()));
        script.extend(last);
        simplify(profile, &mut script, keeps_pixels, &mut shows);
        if script == before {
            return script;
        }
    }
}

#[cfg(test)]
mod tests {
    use glverdict::consts::SHORT;

    use super::*;
    use crate::conform::cause::pixel_type;
    use crate::conform::tests::calls;

    #[test]
    fn only_what_is_needed_stays() {
        let needed = [3, 4, 17, 40];
        let holds = |items: &[u32]| needed.iter().all(|item| items.contains(item));
        assert_eq!(fewest((0..41).collect(), holds), needed);
    }

    #[test]
    fn arguments_that_do_not_matter_become_plain() {
        let script = calls(
            "glFlush()
             glTexImage2D(GL_TEXTURE_RECTANGLE, 0, GL_RGB5, 9, 9, 0, GL_RGBA, GL_SHORT, NULL)",
        );
        let shows = |script: &[Call]| script.last().and_then(pixel_type) == Some(SHORT);
        let plain = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_SHORT, NULL)";
        assert_eq!(shrink(&Profile::named("gl-4.6").unwrap(), script, false, shows), calls(plain));
    }
}
