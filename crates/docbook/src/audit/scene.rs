//! The states that the entries of an Errors section speak of.

use std::fmt;

use glverdict::walk::Obstacle;
use glverdict::{Call, Profile};

pub(super) const AMPLE_BYTES: i64 = 4096;

/// The state that a call is made in, besides the objects that it needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Scene {
    #[default]
    Plain,
    NothingBound,
    NoImage,
    InsideBeginEnd,
    /// A pixel buffer is bound to this target, here and below.
    BufferMapped(u32),
    BufferTooSmall(u32),
    /// The call's pointer is this offset.
    BufferMisaligned(u32, i64),
    /// The bound 2D texture has immutable storage.
    Immutable,
    NoReadBuffer,
    IncompleteFramebuffer,
    /// The framebuffer has a colour buffer of this format.
    ColorBuffer(u32),
}

impl Scene {
    /// The calls that lead a new context to this scene, with what `tried` needs.
    pub fn set_up(self, profile: &Profile, tried: &Call) -> Vec<Call<'static>> {
        let mut steps = glverdict::set_up(profile, tried);
        let obstacle = match self {
            Scene::Plain => return steps,
            Scene::NothingBound => return Vec::new(),
            Scene::NoImage => {
                steps.retain(|step| step.argument("internalformat").is_none());
                return steps;
            }
            Scene::Immutable => Obstacle::ImmutableTexture,
            Scene::NoReadBuffer => Obstacle::NoReadBuffer,
            Scene::IncompleteFramebuffer => Obstacle::EmptyFramebuffer,
            Scene::InsideBeginEnd => Obstacle::InsideBeginEnd,
            Scene::BufferTooSmall(target) => Obstacle::Buffer(target, 1),
            Scene::BufferMisaligned(target, _) => Obstacle::Buffer(target, AMPLE_BYTES),
            Scene::BufferMapped(target) => Obstacle::MappedBuffer(target, AMPLE_BYTES),
            Scene::ColorBuffer(format) => Obstacle::ColorBuffer(format),
        };
        [steps, obstacle.calls(profile)].concat()
    }
}

impl fmt::Display for Scene {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Scene::Plain => "the state is valid",
            Scene::NothingBound => "no object is bound",
            Scene::NoImage => "the image is undefined",
            Scene::InsideBeginEnd => "the call is between glBegin and glEnd",
            Scene::BufferMapped(_) => "the pixel buffer is mapped",
            Scene::BufferTooSmall(_) => "the pixel buffer is too small",
            Scene::BufferMisaligned(..) => "the offset is no multiple of a datum's size",
            Scene::Immutable => "the texture is immutable",
            Scene::NoReadBuffer => "the read buffer is GL_NONE",
            Scene::IncompleteFramebuffer => "the framebuffer is incomplete",
            Scene::ColorBuffer(_) => "the framebuffer has only colour",
        })
    }
}
