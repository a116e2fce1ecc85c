//! `glCopyTexImage*` and `glCopyTexSubImage*`.

use glverdict_pixels::Kind;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, InternalFormat, Rule};

use super::existing::ExistingImage;
use super::image::NewImage;
use super::target::TargetTexture;
use super::{copy_rules, mipmap};
use crate::declared::{Applier, Checker, Plan};
use crate::framebuffer::source::{self, Source};
use crate::pixel::sizes::{self, Extent};
use crate::pixel::{formats, transfer};
use crate::state::{Doubt, Id, OutOfMemory, Region, State, Storage};
use crate::violation::Dependency;
use crate::violation::rules::CopyFeedbackLoop;

/// Where a copy takes its texels from.
struct Origin {
    /// `None` if the framebuffer's state is unknown.
    source: Option<Source>,
    /// Whether the source is the copy's own destination, which leaves the texels undefined.
    feeds_back: bool,
}

/// Checks the read framebuffer for what an internal format, if it is valid, needs of it.
fn check_source(call: &mut Checker, internal: Option<&InternalFormat>) -> Option<Source> {
    // Where only colour can be copied, the other buffers are never looked for.
    let copyable =
        |aspects: &Aspects| *aspects == Aspects::COLOR || !call.is_on(Rule::CopyNotColor);
    let aspects = internal.map(|internal| internal.aspects).filter(copyable);
    let source = source::check(call, aspects.unwrap_or(Aspects::NONE));
    if let Some(internal) = internal {
        formats::check_copyable(call, internal);
        copy_rules::check_target(call, internal);
    }
    source
}

impl Origin {
    /// The copy writes to `storage`, if that exists already: to all of it, or to one `layer`.
    fn check(
        call: &mut Checker,
        source: Option<Source>,
        storage: Option<Id>,
        layer: Option<u32>,
    ) -> Self {
        let mut surfaces = source.iter().flat_map(Source::surfaces).map(|(surface, ..)| surface);
        let feeds_back = surfaces.any(|from| {
            Some(from.storage) == storage && layer.is_none_or(|z| z == from.region.offset[2])
        });
        call.report_if(feeds_back, None, CopyFeedbackLoop);
        Self { source, feeds_back }
    }

    fn copy(
        &self,
        state: &State,
        call: &Applier,
        target: &mut Storage,
        region: Region,
    ) -> Result<(), OutOfMemory> {
        let undefined = call.undefined(state);
        let rules = transfer::rules(call.tables, &state.local, state.threads());
        match self.source {
            Some(source) if !self.feeds_back => {
                let corner = source::corner(call);
                return source.copy(state, corner, (target, region), undefined, &rules);
            }
            Some(_) => target.doubts.write(region, Aspects::ALL, Some(undefined)),
            None => target.doubts.write(region, Aspects::ALL, Some(Doubt::Unknown)),
        }
        Ok(())
    }
}

pub(super) struct CopyTexImage(NewImage, Origin);

impl Plan for CopyTexImage {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture];

    fn check(call: &mut Checker) -> Option<Self> {
        let texture = TargetTexture::find(call);
        let extent = Extent::check(call, texture.as_ref().map(|texture| &texture.target));
        let internal = formats::internal(call, Param::internalformat);
        let source = check_source(call, internal);
        let color = source.and_then(|source| source.color).map(|surface| surface.definition);
        let by_source = internal.zip(color).and_then(|(internal, color)| {
            let effective = copy_rules::effective(call.tables, internal, &color.texel)
                .filter(|_| internal.compressed.is_none())
                // The tables of effective formats, where there are some, have only fixed-point rows.
                .filter(|own| {
                    own.texel.kind == Kind::Unorm || !call.is_on(Rule::CopyNoEffectiveFormat)
                });
            copy_rules::check_source(call, internal, &effective.unwrap_or(internal).texel, &color);
            effective
        });

        let texture = texture?;
        formats::check_target(call, internal, &texture.target);
        texture.check_new_images(call, &extent);
        let level = extent.level?;
        let replaced = call.state.textures[texture.id].image(level, texture.face());
        let origin = Origin::check(call, source, replaced.map(|image| image.storage), None);

        let mut definition =
            formats::define(call, internal?, texture.target.shape, extent.size?, extent.border?);
        if let Some(stored) = by_source {
            (definition.stored_format, definition.texel) = (stored.name, stored.texel);
        }
        Some(Self(NewImage { texture, level, definition }, origin))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let Self(image, origin) = self;
        image.check_budget(state)?;
        let mut storage = Storage::new(&image.definition, None);
        origin.source.inspect(|own| own.view(state));
        origin.copy(state, call, &mut storage, Region::whole(image.definition.size))?;
        image.define(state, storage);
        mipmap::after_change(state, call.tables, image.texture.id, image.level);
        Ok(())
    }
}

pub(super) struct CopyTexSubImage {
    image: ExistingImage,
    storage: Id,
    /// In the storage.
    region: Region,
    origin: Origin,
}

impl Plan for CopyTexSubImage {
    fn check(call: &mut Checker) -> Option<Self> {
        let image = ExistingImage::check(call);
        let size = sizes::size(call);
        let internal = image.and_then(|image| image.internal(call));
        let source = check_source(call, internal);
        let image = image?;
        if let Some((internal, color)) = internal.zip(source.and_then(|source| source.color)) {
            copy_rules::check_source(call, internal, &image.definition.texel, &color.definition);
        }
        image.check_blocks(call, size, true);
        let part = image.parts(image.region(call, size)?).next()?;
        let written = call.state.image(part.owner)?;
        let (storage, region) = (written.storage, written.stored(part.region));
        let origin = Origin::check(call, source, Some(storage), Some(region.offset[2]));
        Some(Self { image, storage, region, origin })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        // The storage is taken out while it is written, unless another of its layers is the source.
        let mut sources = self.origin.source.iter().flat_map(Source::surfaces);
        let place = state.storages.viewed(self.storage, self.image.definition.texel);
        let is_source = sources.any(|(surface, ..)| surface.storage == self.storage);
        let mut storage = if is_source { place.clone() } else { std::mem::take(place) };
        self.origin.source.inspect(|own| own.view(state));
        let copied = self.origin.copy(state, call, &mut storage, self.region);
        state.storages[self.storage] = storage;
        copied?;
        mipmap::after_change(state, call.tables, self.image.texture.id, self.image.level);
        Ok(())
    }
}
