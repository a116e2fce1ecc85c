//! Finds an image that exists already, and the part of it that a call is about.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{InternalFormat, Shape};

use super::target::TargetTexture;
use crate::call::{OFFSETS, SIZES};
use crate::declared::Checker;
use crate::pixel::sizes;
use crate::state::{Definition, Id, ImageOwner, Region, Texture, face_target};
use crate::violation::rules::*;

/// An image that a call names by its texture and level.
#[derive(Clone, Copy)]
pub(super) struct ExistingImage {
    pub texture: TargetTexture,
    pub level: u32,
    /// For a whole cube map, that of its first face, with a depth of six.
    pub definition: Definition,
}

/// What a call's target and level lead to.
pub(super) enum Lookup {
    Found(ExistingImage),
    /// This texture has no image there.
    Missing(Id),
    /// The arguments are invalid, or the state is unknown.
    Unclear,
}

/// With `faces_as_layers`, a cube map that is given by name is one image of six layers.
pub(super) fn look_up(call: &mut Checker, faces_as_layers: bool) -> Lookup {
    let texture = TargetTexture::find(call);
    let level = sizes::level(call, texture.as_ref().map(|texture| &texture.target));
    let Some((texture, level)) = texture.zip(level) else { return Lookup::Unclear };
    if call.state.is_texture_unknown(texture.id) && !texture.target.proxy {
        return call.state_unknown().unwrap_or(Lookup::Unclear);
    }
    let (object, is_whole_cube) =
        (&call.state.textures[texture.id], faces_as_layers && !texture.target.is_image());
    if is_whole_cube && !has_all_faces(call, object, level) {
        return Lookup::Unclear;
    }
    let Some(image) = object.image(level, texture.face()) else {
        return Lookup::Missing(texture.id);
    };
    let mut definition = image.definition;
    if is_whole_cube {
        definition.size[2] = Shape::Cube.faces().into();
    }
    Lookup::Found(ExistingImage { texture, level, definition })
}

/// A cube map is read or written whole only if its base level is complete, and `level` has all
/// of its faces or none.
fn has_all_faces(call: &mut Checker, texture: &Texture, level: u32) -> bool {
    let is_begun = texture.images().any(|(own, ..)| own == level);
    let mut levels =
        is_begun.then_some(level).into_iter().chain([texture.level_limits(call.tables).0]);
    let odd = levels.find_map(|level| {
        let odd_face = face_target(texture.odd_face(level)?);
        Some(CubeIncomplete { image_level: level.into(), odd_face })
    });
    odd.map(|odd| call.report(Param::texture, odd)).is_none()
}

/// The part of one image that a call's box covers.
pub(super) struct Part {
    pub owner: ImageOwner,
    /// In the image, which is not yet where it lies in the image's storage.
    pub region: Region,
    /// Which layer of the box it is, if it is one face of a whole cube map.
    pub layer: Option<u32>,
}

impl ExistingImage {
    /// The image that a call changes part of, which must have been defined.
    pub fn check(call: &mut Checker) -> Option<Self> {
        let lookup = look_up(call, true);
        call.report_if(matches!(lookup, Lookup::Missing(_)), Param::level, ImageMissing);
        if let Lookup::Found(existing) = lookup { Some(existing) } else { None }
    }

    /// Whether the call sees the six faces of a cube map as the layers of one image.
    pub fn is_whole_cube(&self) -> bool {
        !self.texture.target.is_image()
    }

    /// The row of the format that queries report.
    pub fn internal<'a>(&self, call: &Checker<'a>) -> Option<&'a InternalFormat> {
        call.tables.internal_formats.get(self.definition.internal_format)
    }

    /// The call's box in stored texels, unless it leaves the image. Offsets start inside the border.
    pub fn region(&self, call: &mut Checker, size: Option<[u32; 3]>) -> Option<Region> {
        let borders = self.definition.borders(self.texture.target.shape.filtered_axes());
        let (size, mut offset, mut inside) = (size?, [0; 3], true);
        for axis in 0..3 {
            let (border, start) = (i64::from(borders[axis]), call.int(OFFSETS[axis]));
            let (image_start, image_end) =
                (-border, i64::from(self.definition.size[axis]) - border);
            let end = start + i64::from(size[axis]);
            let outside = start < image_start || end > image_end;
            let blamed = if start == 0 { SIZES[axis] } else { OFFSETS[axis] };
            let broken = RegionOutOfBounds { start, end, image_start, image_end };
            call.report_if(outside, blamed, broken);
            inside &= !outside;
            offset[axis] = (start + border) as u32;
        }
        inside.then_some(Region { offset, size })
    }

    /// Like [`ExistingImage::region`], but all of the image for a function that takes no box.
    pub fn region_or_whole(&self, call: &mut Checker, size: Option<[u32; 3]>) -> Option<Region> {
        let whole = Some(Region::whole(self.definition.size));
        if call.has(Param::width) { self.region(call, size) } else { whole }
    }

    /// The rules on part of a compressed image, which is stored in whole blocks. With `encodes`, the
    /// call gives uncompressed pixels, which may stop anywhere if they start in the corner.
    pub fn check_blocks(&self, call: &mut Checker, size: Option<[u32; 3]>, encodes: bool) {
        let (Some(block), Some(size)) = (self.definition.block(), size) else { return };
        let form = self.definition.undecoded;
        if form
            .is_some_and(|own| super::undecoded::splits_image(call, &own, &self.definition, size))
        {
            return;
        }
        let (offset, internal_format) =
            (OFFSETS.map(|param| call.int(param)), self.definition.internal_format);
        let editable = self.internal(call).is_none_or(|internal| internal.sub_image);
        call.report_if(!editable, None, CompressedSubImage { internal_format });
        let replaces_all = offset == [0; 3] && size == self.definition.size;
        let may_stop_anywhere = replaces_all || encodes && offset[..2] == [0, 0];
        for (axis, block) in block.map(i64::from).into_iter().enumerate() {
            let (length, edge) = (i64::from(size[axis]), i64::from(self.definition.size[axis]));
            let ragged = length % block != 0 && offset[axis] + length != edge && !may_stop_anywhere;
            let misplaced = offset[axis] % block != 0;
            call.report_if(misplaced, OFFSETS[axis], CompressedAlignment { block, edge });
            call.report_if(ragged, SIZES[axis], CompressedAlignment { block, edge });
        }
    }

    /// The images that a box touches.
    pub fn parts(&self, region: Region) -> impl Iterator<Item = Part> + use<> {
        let (id, level, face) = (self.texture.id, self.level, self.texture.face());
        let is_whole_cube = self.is_whole_cube();
        (0..if is_whole_cube { region.size[2] } else { 1 }).map(move |layer| {
            let ([x, y, z], [width, height, _]) = (region.offset, region.size);
            let one_face = Region { offset: [x, y, 0], size: [width, height, 1] };
            let (face, region, layer) = match is_whole_cube {
                true => ((z + layer) as u8, one_face, Some(layer)),
                false => (face, region, None),
            };
            Part { owner: ImageOwner::Texture { id, level, face }, region, layer }
        })
    }
}
