//! The states that make an otherwise valid call fail.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;

use glverdict_profile::tables::ObjectKind;

use super::arguments::MISSING;
use super::framebuffers::renderbuffer_at;
use crate::call::Call;
use crate::set_up::steps::{self, gl};

/// A state to add to a call's [set-up](crate::set_up()), in which the call may be refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A `glBegin` is open.
    InsideBeginEnd,
    /// A buffer is bound to this target, and has this many bytes.
    Buffer(u32, i64),
    /// Such a buffer is bound, and mapped.
    MappedBuffer(u32, i64),
    /// The bound 2D texture has immutable storage.
    ImmutableTexture,
    /// The read buffer is `GL_NONE`.
    NoReadBuffer,
    /// The framebuffer has no attachments.
    EmptyFramebuffer,
    /// The framebuffer has only a colour buffer, of this internal format.
    ColorBuffer(u32),
}

impl Obstacle {
    /// The calls that bring it about. A profile may lack their functions.
    pub fn calls(self, profile: &Profile) -> Vec<Call<'static>> {
        let framebuffer = || steps::object(ObjectKind::Framebuffer, MISSING);
        match self {
            Self::InsideBeginEnd => vec![gl!(Begin(POINTS))],
            Self::Buffer(target, size) => steps::buffer(target, MISSING, size),
            Self::MappedBuffer(target, size) => {
                let map = match profile.has_function("glMapBuffer") {
                    true => gl!(MapBuffer(target, WRITE_ONLY)),
                    false => {
                        gl!(MapBufferRange(target, 0, size, MAP_WRITE_BIT))
                    }
                };
                [steps::buffer(target, MISSING, size), vec![map]].concat()
            }
            Self::ImmutableTexture => {
                vec![gl!(TexStorage2D(TEXTURE_2D, 1, RGBA8, 4, 4))]
            }
            Self::NoReadBuffer => vec![gl!(ReadBuffer(NONE))],
            Self::EmptyFramebuffer => framebuffer(),
            Self::ColorBuffer(format) => {
                let color = renderbuffer_at(4, &[COLOR_ATTACHMENT0], format, 0, MISSING);
                [framebuffer(), color].concat()
            }
        }
    }
}
