//! `glEnable`, `glDisable` and `glIsEnabled`, with their forms that take an index.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Set, Tables};

use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{Local, OutOfMemory, State};
use crate::violation::rules::*;

/// The capabilities that are numbered from a first one, each with the limit on how many there are.
const NUMBERED: [(u32, u32); 2] = [(CLIP_DISTANCE0, MAX_CLIP_DISTANCES), (LIGHT0, MAX_LIGHTS)];

/// Whether each texture unit has this capability for itself.
fn is_per_unit(tables: &Tables, name: u32) -> bool {
    matches!(name, TEXTURE_GEN_S..=TEXTURE_GEN_Q) || tables.targets.get(name).is_some()
}

fn exists(tables: &Tables, name: u32) -> bool {
    let listed = |name: &u32| tables.set(Set::Capabilities).contains(name);
    let numbered = NUMBERED.iter().filter(|(first, _)| (*first..first + 0x100).contains(&name));
    match numbered.filter_map(|(first, limit)| Some((first, tables.limit(*limit)?))).next() {
        Some((first, limit)) => name - first < limit && listed(first),
        None => listed(&name),
    }
}

/// Whether a capability that needs no index is on, if the profile has it. Those of the
/// fixed-function arrays count too.
pub(crate) fn state_of(tables: &Tables, local: &Local, name: u32) -> Option<bool> {
    if tables.set(Set::ClientCapabilities).contains(&name) {
        let arrays = &local.vertex_arrays[local.vertex_array].fixed;
        return Some(
            arrays.get(&fixed_array(tables, local, name)).is_some_and(|own| own.is_enabled),
        );
    }
    let index = if is_per_unit(tables, name) { local.active_unit as u32 } else { 0 };
    exists(tables, name).then(|| local.plain.is_on(tables, name, index))
}

/// The key of one of the fixed-function arrays in a vertex array object.
pub(crate) fn fixed_array(tables: &Tables, local: &Local, name: u32) -> (u32, u32) {
    let unit = local.plain.number(tables, CLIENT_ACTIVE_TEXTURE, 0) as u32;
    (name, if name == TEXTURE_COORD_ARRAY { unit.saturating_sub(TEXTURE0) } else { 0 })
}

/// Checks that the active unit has texture coordinates, a matrix and the state that generates them.
pub(crate) fn check_coordinate_unit(call: &mut Checker) {
    let (unit, limit) =
        (call.state.local.active_unit as i64, call.tables.limit(MAX_TEXTURE_COORDS));
    let limit = limit.map_or(i64::MAX, i64::from);
    call.report_if(unit >= limit, None, UnitWithoutCoordinates { active_unit: unit, limit });
}

/// The capability and its index, if it has one for each of several things.
fn check(call: &mut Checker) -> Option<(u32, Option<u32>)> {
    let (tables, name) = (call.tables, call.uint(Param::cap));
    let is_unsettled = tables.set(Set::UnsettledCapabilities).contains(&name);
    call.report_if(is_unsettled, Param::cap, EnumUnsettled);
    if call.has(Param::index) {
        let variable =
            tables.state.get(name).filter(|own| own.per.is_some() && exists(tables, name));
        call.report_if(variable.is_none(), Param::cap, CapabilityNotIndexed);
        return Some((name, Some(super::check_index(call, variable?)?)));
    }
    if !exists(tables, name) && !is_unsettled {
        let is_texture = tables.targets.get(name).is_some();
        let _ = call.report_if(is_texture, Param::cap, TextureEnable)
            || call.report(Param::cap, CapabilityInvalid);
        return None;
    }
    if !is_per_unit(tables, name) {
        return Some((name, None));
    }
    let (unit, limit) = (call.state.local.active_unit as u32, tables.limit(MAX_TEXTURE_UNITS));
    match (tables.targets.get(name), limit) {
        (None, _) => check_coordinate_unit(call),
        (_, Some(limit)) if unit >= limit => {
            call.report(
                Param::cap,
                UnitWithoutEnvironment { active_unit: unit.into(), limit: limit.into() },
            );
        }
        _ => {}
    }
    Some((name, Some(unit)))
}

pub(super) struct Switch<const ON: bool>(u32, Option<u32>);

impl<const ON: bool> Plan for Switch<ON> {
    fn check(call: &mut Checker) -> Option<Self> {
        let is_array = call.tables.set(Set::ClientCapabilities).contains(&call.uint(Param::cap));
        if is_array && !call.has(Param::index) {
            call.report(Param::cap, ClientCapability);
            return None;
        }
        check(call).map(|(name, index)| Self(name, index))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.plain.set_number(self.0, self.1, u8::from(ON));
        Ok(())
    }
}

pub(super) fn is_enabled(call: &mut Checker) -> Option<Reply> {
    let (tables, local, name) = (call.tables, &call.state.local, call.uint(Param::cap));
    if tables.set(Set::ClientCapabilities).contains(&name) && !call.has(Param::index) {
        return state_of(tables, local, name).map(Reply::flag);
    }
    check(call)
        .map(|(name, index)| Reply::flag(local.plain.is_on(tables, name, index.unwrap_or(0))))
}
