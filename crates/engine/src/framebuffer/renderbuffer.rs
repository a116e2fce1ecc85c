//! Binding renderbuffers, and giving them storage.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::Shape;

use crate::declared::{Applier, Checker, Plan};
use crate::pixel::{formats, sizes};
use crate::state::{Definition, Id, OutOfMemory, Renderbuffer, State, Storage};
use crate::violation::Dependency;
use crate::violation::rules::{MultisampleUnsized, NothingBound};

/// `glBindRenderbuffer`: the name.
pub(super) struct Bind(u32);

impl Plan for Bind {
    const CHANGES: &'static [Dependency] = &[Dependency::Renderbuffer, Dependency::Binding];

    fn check(call: &mut Checker) -> Option<Self> {
        Some(Self(call.uint(Param::renderbuffer)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.renderbuffer =
            (self.0 != 0).then(|| state.renderbuffers.find_or_insert(self.0, Default::default));
        Ok(())
    }
}

pub(super) fn find(call: &mut Checker) -> Option<Id> {
    if call.description.by_name {
        return call.state.renderbuffers.find(call.valid(Param::renderbuffer)?);
    }
    call.valid(Param::target)?;
    call.report_if(call.state.local.renderbuffer.is_none(), Param::target, NothingBound);
    call.state.local.renderbuffer
}

/// `glRenderbufferStorage*`.
pub(super) struct Allocate {
    id: Id,
    definition: Definition,
    implicit_samples: u32,
}

impl Plan for Allocate {
    const CHANGES: &'static [Dependency] = &[Dependency::Renderbuffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = find(call);
        let internal = formats::internal(call, Param::internalformat);
        let size = sizes::size(call);
        let samples = sizes::samples(call, internal, false)?;
        call.report_if(samples > 0 && !internal?.sized, Param::internalformat, MultisampleUnsized);
        let definition = formats::define(call, internal?, Shape::D2, size?, 0);
        let (samples, implicit_samples) =
            if call.is_resolved_by_itself() { (0, samples) } else { (samples, 0) };
        Some(Self { id: id?, definition: Definition { samples, ..definition }, implicit_samples })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let Self { id, definition, implicit_samples } = self;
        let old = state.renderbuffers[id].image;
        state
            .check_budget(|| definition.bytes(), || old.map_or(0, |old| old.definition.bytes()))?;
        let storage = Storage::new(&definition, Some(call.undefined(state)));
        old.into_iter().for_each(|old| state.storages.release(old));
        let image = Some(state.storages.add(definition, storage));
        state.renderbuffers[id] = Renderbuffer { image, implicit_samples, is_unknown: false };
        Ok(())
    }
}
