//! Tries an internal format in the functions that define an image.

use glverdict_profile::Profile;
use glverdict_profile::consts::TEXTURE_2D;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::{InternalFormat, Rule};

use super::Stage;
use crate::set_up::steps::{self, gl};

/// What a profile's functions can do with an internal format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatUses {
    /// The functions that take it, each standing for its 1D and 3D forms too.
    pub functions: Vec<Function>,
    /// Each format and type that `glTexImage2D` accepts with it.
    pub pairs: Vec<(u32, u32)>,
    /// Whether a framebuffer with it attached can be complete.
    pub is_renderable: bool,
}

impl FormatUses {
    /// `None` if none of the profile's functions takes the format.
    pub fn of(internal: u32, profile: &Profile) -> Option<Self> {
        let tables = profile.tables();
        let row = tables.internal_formats.get(internal)?;
        let mut stage = Stage::after(profile, &steps::texture(TEXTURE_2D, 1), false)?;
        let mut pairs = Vec::new();
        for format in tables.formats.rows() {
            pairs.extend(tables.types.rows().iter().map(|own| (format.name, own.name)));
        }
        pairs.retain(|&(format, pixel_type)| {
            let upload = gl!(TexImage2D(TEXTURE_2D, 0, internal, 4, 4, 0, format, pixel_type, 0));
            !stage.judge(&upload).is_refused()
        });
        pairs.sort_unstable();
        let takers = [
            (Function::TexImage2D, !pairs.is_empty()),
            (Function::CompressedTexImage2D, row.is_specific_compressed()),
            (Function::CopyTexImage2D, is_copied_into(row, &mut stage)),
            (Function::TexStorage2D, row.storage),
            (Function::RenderbufferStorage, row.renderbuffer),
        ];
        let takers = takers.into_iter().filter(|(own, takes)| *takes && tables.functions.has(*own));
        let functions: Vec<_> = takers.map(|(function, _)| function).collect();
        let stored = row.stored_as.and_then(|name| tables.internal_formats.get(name));
        let can_attach = tables.functions.has(Function::FramebufferTexture2D);
        let is_renderable = stored.unwrap_or(row).renderable && can_attach;
        (!functions.is_empty()).then_some(Self { functions, pairs, is_renderable })
    }
}

/// Whether `glCopyTexImage2D` takes it from some framebuffer.
fn is_copied_into(row: &InternalFormat, stage: &mut Stage) -> bool {
    use Rule::*;
    let verdict = stage.judge(&gl!(CopyTexImage2D(TEXTURE_2D, 0, row.name, 0, 0, 4, 4, 0)));
    let form = |own: &InternalFormat| (own.aspects, own.texel.kind, own.texel.srgb);
    let mut sources = verdict.profile().tables().internal_formats.rows().iter();
    let has_source = sources.any(|source| source.renderable && form(source) == form(row));
    let is_about_target = |rule| {
        matches!(rule, InternalFormatInvalid | CompressedNotCopyable | CopyNotColor)
            || matches!(rule, CopySharedExponent | CopyIntoSnorm)
    };
    let is_hopeless = verdict.violations().iter().any(|one| is_about_target(one.kind()));
    !verdict.is_refused() || has_source && !is_hopeless
}
