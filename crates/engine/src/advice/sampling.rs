//! The fixes for a texture that is incomplete, each tried on the texture itself.

use glverdict_profile::consts::*;
use glverdict_profile::tables::Tables;

use super::extensions::lifting_extensions;
use super::fix::{Draft, Effect, Fix};
use super::wording::Wording;
use crate::call::Call;
use crate::dispatch;
use crate::set_up::steps::gl;
use crate::state::State;

/// Parameters that make many an incomplete texture complete, and what setting them changes.
const SETTINGS: [(&[(u32, u32)], &str); 2] = [
    (
        &[
            (TEXTURE_WRAP_S, CLAMP_TO_EDGE),
            (TEXTURE_WRAP_T, CLAMP_TO_EDGE),
            (TEXTURE_MIN_FILTER, LINEAR),
        ],
        "set both wrap modes to GL_CLAMP_TO_EDGE and GL_TEXTURE_MIN_FILTER to GL_LINEAR, and repeat the coordinates in the shader where that is needed",
    ),
    (
        &[(TEXTURE_MIN_FILTER, NEAREST), (TEXTURE_MAG_FILTER, NEAREST)],
        "set both filters to GL_NEAREST, and mix the texels in the shader where that is needed",
    ),
];

/// What to call in place of `draw`, which samples the incomplete texture that is bound to `target`.
pub(crate) fn sampling_fixes(
    wording: &Wording,
    state: &State,
    target: u32,
    draw: &Call<'static>,
) -> Vec<Fix> {
    let tables: &Tables = wording.tables();
    let mut found = Vec::from_iter(
        lifting_extensions(wording).into_iter().map(|name| Fix::needing(tables, draw, name)),
    );
    let mended = SETTINGS.iter().find_map(|(parameters, note)| {
        let mut calls = Vec::from_iter(
            parameters.iter().map(|(name, value)| gl!(TexParameteri(target, *name, *value))),
        );
        let mut state = state.clone();
        calls
            .iter()
            .all(|call| dispatch::execute(tables, &mut state, call).is_accepted())
            .then_some(())?;
        let (id, unit) = (
            state.local.bound_texture(tables.targets.get(target)?.shape),
            &state.local.units[state.local.active_unit],
        );
        calls.push(draw.clone());
        state
            .incompleteness(tables, id, unit)
            .is_empty()
            .then(|| Draft::new(Effect::Changes, calls, *note))
    });
    found.push(Fix::new(
        tables,
        draw.name(),
        mended.unwrap_or_else(|| Draft::new(Effect::Changes, Vec::new(), wording.rule_help())),
    ));
    found
}
