//! Calls that use an enum of an extension which the device has, but which is not modelled.

use glverdict_profile::tables::ErrorCode;
use glverdict_profile::vocabulary::{Rule, Topic};

use super::{attach, subject};
use crate::Status;
use crate::args::Param;
use crate::judge::{Fault, Judge};
use crate::state::State;

/// The enum that a fault says is unknown, if that is what it says.
fn unknown_enum(judge: &Judge, fault: &Fault) -> Option<u32> {
    use Rule::*;
    match fault.rule {
        ParameterValueInvalid => Some(fault.detail[0] as u32),
        TargetInvalid
        | InternalFormatInvalid
        | FormatInvalid
        | TypeInvalid
        | ParameterInvalid
        | EnumInvalid
        | AttachmentInvalid
        | AttachTargetInvalid => Some(judge.uint(fault.param)),
        _ => None,
    }
}

/// Takes back the verdict on a call that was refused for such an enum, since the device may well
/// accept it, and makes what it would have changed unknown.
#[cold]
pub(super) fn excuse(judge: &mut Judge, state: &mut State) {
    let mut unknown = judge.record.faults.iter().filter_map(|fault| unknown_enum(judge, fault));
    if !unknown.any(|value| judge.tables.functions.is_foreign_enum(value)) {
        return;
    }
    if !judge.dry {
        obscure(judge, state);
    }
    judge.record.faults.clear();
    (judge.record.status, judge.record.error) = (Status::Skipped, ErrorCode::None);
}

fn obscure(judge: &mut Judge, state: &mut State) -> Option<()> {
    match judge.topic() {
        Topic::TexImage
        | Topic::CopyTexImage
        | Topic::CompressedTexImage
        | Topic::TexStorage
        | Topic::TexImageMultisample
        | Topic::TexStorageMultisample => {
            let id = subject::find(judge, state)?.id;
            state.textures[id].opaque = true;
        }
        Topic::TexSubImage | Topic::CompressedTexSubImage => {
            let id = subject::find(judge, state)?.id;
            state.textures[id].forget_texels();
        }
        Topic::Renderbuffer if judge.signature.has(Param::Width) => {
            let id = super::storage::bound_renderbuffer(judge, state)?;
            state.renderbuffers[id].opaque = true;
        }
        Topic::FramebufferAttach => {
            let id = attach::framebuffer(judge, state, state.local.draw_framebuffer)?;
            state.local.framebuffers[id].opaque = true;
        }
        _ => {}
    }
    Some(())
}
