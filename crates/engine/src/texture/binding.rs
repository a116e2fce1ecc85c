//! Binding textures and samplers to texture units.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{ObjectKind, Shape};

use crate::declared::{Applier, Checker, Plan};
use crate::state::{Id, OutOfMemory, State, Texture};
use crate::violation::Dependency;
use crate::violation::rules::{ObjectMissing, TextureRebound, UnitRangeExceeded};

pub(super) struct BindTexture {
    shape: Shape,
    name: u32,
    /// `None` if the name has no texture yet.
    id: Option<Id>,
}

impl Plan for BindTexture {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture, Dependency::Binding];

    #[inline(always)]
    fn check(call: &mut Checker) -> Option<Self> {
        let (tables, state, name) = (call.tables, call.state, call.uint(Param::texture));
        let shape = tables.targets.get(call.valid(Param::target)?)?.shape;
        call.passes(Param::texture);
        let id = match name {
            0 => Some(state.local.empty_unit.textures[shape as usize]),
            _ => state.textures.find(name),
        };
        if id.is_some_and(|id| state.textures[id].shape != shape) {
            let own_target = state.target_of(tables, name).map_or(NONE, |target| target.name);
            call.report(Param::texture, TextureRebound { own_target });
            return None;
        }
        Some(Self { shape, name, id })
    }

    #[inline]
    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let id =
            self.id.unwrap_or_else(|| state.textures.insert(self.name, Texture::new(self.shape)));
        state.local.units[state.local.active_unit].textures[self.shape as usize] = id;
        Ok(())
    }
}

/// A user's row may loosen the range of a unit, but the state has no more than the limit.
fn unit_count(call: &Checker) -> u32 {
    call.tables.limit(MAX_COMBINED_TEXTURE_IMAGE_UNITS).unwrap_or(1)
}

/// The unit.
pub(super) struct ActiveTexture(usize);

impl Plan for ActiveTexture {
    fn check(call: &mut Checker) -> Option<Self> {
        let unit = call.valid(Param::texture)?.checked_sub(TEXTURE0)?;
        (unit < unit_count(call)).then_some(Self(unit as usize))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.unit_mut(self.0);
        state.local.active_unit = self.0;
        Ok(())
    }
}

/// Binds a texture or a sampler to a unit, or with the name zero unbinds all of that kind.
fn bind(state: &mut State, index: usize, kind: ObjectKind, name: u32) {
    let (id, defaults) = (state.find(kind, name), state.local.empty_unit.textures);
    if id.is_none() && name != 0 {
        return;
    }
    let unit = state.local.unit_mut(index);
    match (kind, id) {
        (ObjectKind::Sampler, _) => unit.sampler = id,
        (_, Some(id)) => unit.textures[state.textures[id].shape as usize] = id,
        (_, None) => unit.textures = defaults,
    }
}

/// `glBindTextureUnit` and `glBindSampler`.
pub(super) struct BindUnit {
    unit: usize,
    kind: ObjectKind,
    name: u32,
}

impl Plan for BindUnit {
    fn check(call: &mut Checker) -> Option<Self> {
        let object = call.description.arguments.last()?;
        let unit = call.valid(Param::unit).filter(|unit| *unit < unit_count(call))? as usize;
        Some(Self { unit, kind: object.object?, name: call.valid(object.role)? })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        bind(state, self.unit, self.kind, self.name);
        Ok(())
    }
}

/// `glBindTextures` and `glBindSamplers`.
pub(super) struct BindUnits {
    first: usize,
    kind: ObjectKind,
    names: Vec<u32>,
}

impl Plan for BindUnits {
    const APPLIES_DESPITE_ERROR: bool = true;

    fn check(call: &mut Checker) -> Option<Self> {
        let (list, limit) = (call.description.arguments.last()?, unit_count(call));
        let (first, count) = (u64::from(call.uint(Param::first)), call.natural(Param::count)?);
        if first + count > limit.into() {
            call.report(Param::count, UnitRangeExceeded { limit: limit.into() });
            return None;
        }
        let names: Vec<u32> = match call.is_rightly_null(list.role) {
            true => vec![0; count as usize],
            false => call.numbers(list.role, count)?.names().collect(),
        };
        // Any other error leaves every unit as it is.
        call.finish();
        let kind = list.object.filter(|_| !call.is_refused())?;
        let missing =
            names.iter().find(|name| **name != 0 && call.state.find(kind, **name).is_none());
        missing.map(|name| call.report(list.role, ObjectMissing { name: (*name).into() }));
        Some(Self { first: first as usize, kind, names })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        (self.first..).zip(self.names).for_each(|(unit, name)| bind(state, unit, self.kind, name));
        Ok(())
    }
}
