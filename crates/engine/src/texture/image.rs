//! `glTexImage*`, and defining an image for the calls that are like it.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, Rule, Topic};

use super::mipmap;
use super::target::TargetTexture;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats::{self, FormatAndType};
use crate::pixel::memory::{Data, Location};
use crate::pixel::sizes::Extent;
use crate::pixel::transfer::{self, Form, Transfer};
use crate::state::{Definition, OutOfMemory, RefusedImage, Region, State, Storage};
use crate::violation::Dependency;
use crate::violation::RawViolation;
use crate::violation::rules::DepthUpload;

/// An image that a call defines.
#[derive(Clone, Copy)]
pub(super) struct NewImage {
    pub texture: TargetTexture,
    pub level: u32,
    pub definition: Definition,
}

impl NewImage {
    /// Fails unless the memory budget has room for it in place of the image that is there.
    #[inline]
    pub fn check_budget(&self, state: &State) -> Result<(), OutOfMemory> {
        let old = || state.textures[self.texture.id].image(self.level, self.texture.face());
        let freed = || old().map_or(0, |old| old.definition.bytes());
        state.check_budget(|| self.definition.bytes(), freed)
    }

    pub fn define(&self, state: &mut State, storage: Storage) {
        let (texture, face) = (&mut state.textures[self.texture.id], self.texture.face());
        texture.define(&mut state.storages, (self.level, face), self.definition, storage);
    }

    /// Sets a proxy's state: that of the image, or all zero if it would not be supported.
    pub fn set_proxy(mut self, state: &mut State, call: &Applier) {
        let fits =
            state.options.memory_budget.is_none_or(|budget| self.definition.bytes() <= budget);
        if !fits || call.is_unsupported {
            self.definition = Definition::default();
        }
        self.define(state, Storage::default());
    }
}

/// Remembers the image that a refused call would have defined, for the advice on later calls.
#[inline]
pub(crate) fn note_refused_image(state: &mut State, call: &Applier) {
    use Topic as T;
    let defines = matches!(
        call.record.topic,
        Some(T::TexImage | T::CompressedTexImage | T::CopyTexImage | T::TexStorage)
    );
    let Some(id) = defines.then(|| state.texture_of(call.tables, &call.arguments)).flatten() else {
        return;
    };
    let (texture, level) = (&mut state.textures[id], call.uint(Param::level));
    // The first level tells the sizes of the others, and an immutable texture keeps its images.
    if texture.immutable_levels.is_some() || texture.refused.0.is_some_and(|own| own.level < level)
    {
        return;
    }
    let last = call.words.len() - 1;
    let is_null = || call.memory.pointer(last, call.words[last], || None).is_null();
    let formats = [Param::internalformat, Param::format, Param::r#type];
    let is_of_formats = |own: &RawViolation| own.param.is_none_or(|param| formats.contains(&param));
    texture.refused.0 = Some(RefusedImage {
        function: call.description.function,
        formats: formats.map(|param| call.uint(param)),
        levels: call.get(Param::levels).map(|count| count as u32),
        is_sound: call.record.refusals().all(is_of_formats),
        level,
        size: call.sizes().map(|size| size.max(0) as u32),
        has_data: call.description.arguments[last].parameter.is_pointer() && !is_null(),
    });
}

/// An image that is defined from memory.
pub(super) struct TexImage {
    pub image: NewImage,
    pub transfer: Transfer,
    pub location: Location,
}

impl Plan for TexImage {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture];

    #[inline(always)]
    fn check(call: &mut Checker) -> Option<Self> {
        let texture = TargetTexture::find(call);
        let extent = Extent::check(call, texture.as_ref().map(|texture| &texture.target));
        let mut pixels = FormatAndType::check(call);
        let internal = formats::internal(call, Param::internalformat);
        if let Some(internal) = internal {
            pixels.check_upload(call, internal);
            formats::check_copyable(call, internal);
            let has_pixels =
                internal.aspects != Aspects::COLOR && !call.pointer(Param::pixels).is_null();
            call.report_if(has_pixels, Param::pixels, DepthUpload);
        }
        let formats_differ = call.uint(Param::internalformat) != call.uint(Param::format);
        if call.tables.formats_must_match && formats_differ {
            let unknown = [Rule::InternalFormatInvalid, Rule::FormatInvalid];
            call.may_count_as(&unknown, Rule::FormatCombination);
        }
        let transfer = Transfer::unpacking(call, pixels.pixel().map(Form::Pixels), extent.size);
        let location = Transfer::locate(call, Param::pixels, transfer.as_ref());

        let texture = texture.as_ref()?;
        formats::check_target(call, internal, &texture.target);
        texture.check_new_images(call, &extent);

        let border = extent.border.filter(|_| !call.is_refused())?;
        let definition =
            formats::define(call, internal?, texture.target.shape, extent.size?, border);
        let image = NewImage { texture: *texture, level: extent.level?, definition };
        Some(Self { image, transfer: transfer?, location: location? })
    }

    #[inline(always)]
    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        if self.image.texture.target.proxy {
            self.image.set_proxy(state, call);
            return Ok(());
        }
        self.image.check_budget(state)?;
        self.store(state, call)?;
        mipmap::after_change(state, call.tables, self.image.texture.id, self.image.level);
        Ok(())
    }
}

impl TexImage {
    #[inline(always)]
    fn store(&self, state: &mut State, call: &Applier) -> Result<(), OutOfMemory> {
        let NewImage { texture, level, definition } = &self.image;
        let undefined = call.undefined(state);
        let rules = transfer::rules(call.tables, &state.local, state.threads());
        let data = self.location.read(call, &mut state.buffers, undefined)?;
        let fits = OutOfMemory::unless_fits(definition.texel, definition.size).is_ok();
        let data = data.kept_if(state.options.stores_texels && fits);
        if let Data::Doubtful(doubt) = data {
            self.image.define(state, Storage::new(definition, Some(doubt)));
            return Ok(());
        }

        let fill = |storage: &mut Storage| {
            let redefined = storage.texels.redefine_allocated(definition.texel, definition.size);
            redefined.map_err(|_| OutOfMemory)?;
            storage.doubts.reset(definition.size, None);
            if self.transfer.aspects() == Aspects::DEPTH {
                let whole = Region::whole(definition.size);
                storage.doubts.write(whole, Aspects::STENCIL, Some(undefined));
            }
            self.transfer.store_texels(&mut storage.texels, [0; 3], data, &rules)
        };
        // Filling the old storage spares an upload of the same size its allocation and page faults.
        // Only immutable textures share theirs.
        let (face, texture) = (texture.face(), &mut state.textures[texture.id]);
        let is_mutable = texture.immutable_levels.is_none();
        if let Some(old) = texture.image_mut(*level, face).filter(|_| is_mutable) {
            fill(&mut state.storages[old.storage])?;
            old.definition = *definition;
            texture.refused.0 = None;
            return Ok(());
        }
        let mut storage = Storage::default();
        fill(&mut storage)?;
        self.image.define(state, storage);
        Ok(())
    }
}
