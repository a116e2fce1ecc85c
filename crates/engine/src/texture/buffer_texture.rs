//! `glTexBuffer` and its other forms, which give a buffer texture its buffer.

use glverdict_profile::consts::TEXTURE_BUFFER_OFFSET_ALIGNMENT;
use glverdict_profile::registry::Param;

use super::target::TargetTexture;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{self, BufferTexture, Id, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::{BufferRange, ValueMisaligned};

pub(super) struct TexBuffer(Id, BufferTexture);

impl Plan for TexBuffer {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture];

    fn check(call: &mut Checker) -> Option<Self> {
        let (texture, internal_format) =
            (TargetTexture::find(call), call.valid(Param::internalformat));
        let range = match call.valid(Param::buffer).map(|name| call.state.buffers.find(name)) {
            Some(Some(buffer)) => Some(check_range(call, buffer)?),
            _ => {
                call.ignore(Param::offset);
                call.ignore(Param::size);
                None
            }
        };
        Some(Self(texture?.id, BufferTexture { internal_format: internal_format?, range }))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.textures[self.0].buffer = Some(self.1);
        Ok(())
    }
}

fn check_range(call: &mut Checker, id: Id) -> Option<state::BufferRange> {
    let (offset, size) = (call.natural(Param::offset), call.natural(Param::size));
    let (buffer, alignment) =
        (&call.state.buffers[id], call.tables.limit(TEXTURE_BUFFER_OFFSET_ALIGNMENT).unwrap_or(1));
    call.report_if(
        offset? % u64::from(alignment) != 0,
        Param::offset,
        ValueMisaligned {
            alignment: alignment.into(),
            alignment_name: TEXTURE_BUFFER_OFFSET_ALIGNMENT,
        },
    );
    if buffer.is_unknown && call.has(Param::size) {
        call.state_unknown::<()>();
    } else {
        call.report_if(
            offset? + size? > buffer.size,
            Param::size,
            BufferRange { buffer_size: buffer.size as i64 },
        );
    }
    Some(state::BufferRange { buffer: id, offset: offset?, size: size? })
}
