//! Sync objects. One is known by the low 32 bits of its handle, which tell addresses apart too.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{self, Param};

use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{Names, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::{TimeoutExceedsLimit, TimeoutNotIgnored};

/// `glFenceSync`: the handle that a script or a recording gives it.
pub(super) struct Fence(Option<u32>);

impl Plan for Fence {
    const CHANGES: &'static [Dependency] = &[Dependency::Sync];
    const READS: &'static [Dependency] = &[];

    fn check(call: &mut Checker) -> Option<Self> {
        Some(Self(call.stated_result().map(|handle| handle as u32)))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let name = self.0.unwrap_or_else(|| Names::unused(&[&state.syncs.names]));
        if name != 0 {
            state.syncs.find_or_insert(name, || ());
        }
        self.0.map_or_else(|| call.answer(name), |_| Ok(()))
    }
}

pub(super) fn client_wait(call: &mut Checker) -> Option<Reply> {
    let limit_name = registry::enum_value("GL_MAX_CLIENT_WAIT_TIMEOUT_WEBGL")? as u32;
    if let Some(limit) = call.tables.limit(limit_name).filter(|_| call.passes(Param::sync)) {
        let exceeds = call.int(Param::timeout) as u64 > limit.into();
        call.report_if(exceeds, Param::timeout, TimeoutExceedsLimit { limit: limit.into() });
    }
    Some(Reply::unknown(1))
}

pub(super) fn wait(call: &mut Checker) -> Option<()> {
    // `GL_TIMEOUT_IGNORED` has all of its 64 bits set.
    call.report_if(call.int(Param::timeout) != -1, Param::timeout, TimeoutNotIgnored);
    Some(())
}

pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    call.passes(Param::sync);
    let reply = match call.valid(Param::pname)? {
        OBJECT_TYPE => Reply::of(SYNC_FENCE),
        SYNC_CONDITION => Reply::of(SYNC_GPU_COMMANDS_COMPLETE),
        SYNC_FLAGS => Reply::of(0),
        _ => Reply::unknown(1),
    };
    Some(reply.at_most(call.natural(Param::count)?, Param::length))
}
