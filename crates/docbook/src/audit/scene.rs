//! The states that the entries of an Errors section speak of.

use std::fmt;

use glverdict::consts::*;
use glverdict::{Call, Profile, Value};

/// A name for what a [`Scene`] adds, apart from the objects of the call itself.
const SPARE_OBJECT: i64 = 9;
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
        let call =
            |name, numbers: &[i64]| Call::new(name, numbers.iter().map(|&n| n.into()).collect());
        let generate =
            |name| Call::new(name, vec![1.into(), Value::List(vec![SPARE_OBJECT.into()])]);
        let buffer = |target: u32, size: i64| {
            let data = vec![target.into(), size.into(), Value::Null, STATIC_DRAW.into()];
            vec![
                generate("glGenBuffers"),
                call("glBindBuffer", &[target.into(), SPARE_OBJECT]),
                Call::new("glBufferData", data),
            ]
        };
        let framebuffer = || {
            vec![
                generate("glGenFramebuffers"),
                call("glBindFramebuffer", &[FRAMEBUFFER.into(), SPARE_OBJECT]),
            ]
        };
        let added = match self {
            Scene::Plain => Vec::new(),
            Scene::NothingBound => return Vec::new(),
            Scene::NoImage => {
                steps.retain(|step| !step.name().contains("TexImage"));
                Vec::new()
            }
            Scene::Immutable => {
                vec![call("glTexStorage2D", &[TEXTURE_2D.into(), 1, RGBA8.into(), 4, 4])]
            }
            Scene::NoReadBuffer => vec![call("glReadBuffer", &[NONE.into()])],
            Scene::IncompleteFramebuffer => framebuffer(),
            Scene::InsideBeginEnd => vec![call("glBegin", &[POINTS.into()])],
            Scene::BufferTooSmall(target) => buffer(target, 1),
            Scene::BufferMisaligned(target, _) => buffer(target, AMPLE_BYTES),
            Scene::BufferMapped(target) => {
                let map = match profile.has_function("glMapBuffer") {
                    true => call("glMapBuffer", &[target.into(), WRITE_ONLY.into()]),
                    false => call(
                        "glMapBufferRange",
                        &[target.into(), 0, AMPLE_BYTES, MAP_WRITE_BIT.into()],
                    ),
                };
                [buffer(target, AMPLE_BYTES), vec![map]].concat()
            }
            Scene::ColorBuffer(format) => {
                let [target, point, kind, format] =
                    [FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, format].map(i64::from);
                let attach = vec![
                    generate("glGenRenderbuffers"),
                    call("glBindRenderbuffer", &[kind, SPARE_OBJECT]),
                    call("glRenderbufferStorage", &[kind, format, 4, 4]),
                    call("glFramebufferRenderbuffer", &[target, point, kind, SPARE_OBJECT]),
                ];
                [framebuffer(), attach].concat()
            }
        };
        steps.into_iter().chain(added.into_iter().flatten()).collect()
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
