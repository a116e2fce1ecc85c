//! `glCopyImageSubData`, which copies bits between images without converting them.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, InternalFormat, ObjectKind, Rule, Set, Shape, Tables};

use super::view::share_view_class;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Definition, Doubt, ImageOwner, OutOfMemory, Region, State, Storage};
use crate::violation::rules::*;

/// The parameters that describe the source, or the destination.
struct Side {
    name: Param,
    target: Param,
    level: Param,
    offsets: [Param; 3],
}

const SOURCE: Side = Side {
    name: Param::srcName,
    target: Param::srcTarget,
    level: Param::srcLevel,
    offsets: [Param::srcX, Param::srcY, Param::srcZ],
};
const DESTINATION: Side = Side {
    name: Param::dstName,
    target: Param::dstTarget,
    level: Param::dstLevel,
    offsets: [Param::dstX, Param::dstY, Param::dstZ],
};
const SIZES: [Param; 3] = [Param::srcWidth, Param::srcHeight, Param::srcDepth];

/// One level as a stack of slices: the faces of a cube map and the rows of a 1D array count as such.
#[derive(Clone, Copy)]
struct Slices {
    owner: ImageOwner,
    shape: Shape,
    definition: Definition,
}

impl Slices {
    fn size(&self) -> [u32; 3] {
        let [width, height, depth] = self.definition.size;
        match self.shape {
            Shape::Cube => [width, height, 6],
            Shape::D1Array => [width, 1, height],
            _ => [width, height, depth],
        }
    }

    /// The image that has a slice, and where a corner of the slice lies in that image.
    fn slice(&self, [x, y, z]: [u32; 3]) -> (ImageOwner, [u32; 3]) {
        match (self.shape, self.owner) {
            (Shape::Cube, ImageOwner::Texture { id, level, .. }) => {
                (ImageOwner::Texture { id, level, face: z as u8 }, [x, y, 0])
            }
            (Shape::D1Array, owner) => (owner, [x, z, 0]),
            (_, owner) => (owner, [x, y, z]),
        }
    }
}

pub(super) struct CopyImage {
    from: (Slices, Region),
    to: (Slices, Region),
}

impl Plan for CopyImage {
    fn check(call: &mut Checker) -> Option<Self> {
        let size = SIZES.map(|param| call.natural(param));
        let (from, to) = (find(call, &SOURCE), find(call, &DESTINATION));
        let size = [size[0]?, size[1]?, size[2]?];
        let source = check_region(call, &SOURCE, &from?, size, false);
        // The size counts the source's texels, and each block of one image becomes one of the other.
        let (from, to) = (from?, to?);
        let [from_block, to_block] =
            [from, to].map(|own| own.definition.texel.block_size().map(u64::from));
        let is_converted = from_block != to_block;
        let scaled = std::array::from_fn(|axis| match axis < 2 && is_converted {
            true => size[axis].div_ceil(from_block[axis]) * to_block[axis],
            false => size[axis],
        });
        let target = check_region(call, &DESTINATION, &to, scaled, is_converted);
        check_formats(call, &from.definition, &to.definition);
        Some(Self { from: (from, source?), to: (to, target?) })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let ((from, source), (to, target)) = (self.from, self.to);
        let place = |state: &State, slices: &Slices, region: Region, step: u32| {
            let [x, y, z] = region.offset;
            let (owner, offset) = slices.slice([x, y, z + step]);
            let image = *state.image(owner)?;
            Some((
                owner,
                image,
                image.stored(Region { offset, size: [region.size[0], region.size[1], 1] }),
            ))
        };
        // Every slice is read before any is written, so that a lack of memory changes nothing.
        let (mut slices, undefined) = (Vec::new(), call.undefined(state));
        for step in (0..source.size[2]).filter(|_| !source.is_empty()) {
            let Some(((owner, image, read), (_, onto, written))) =
                place(state, &from, source, step).zip(place(state, &to, target, step))
            else {
                continue;
            };
            let overlaps = image.storage == onto.storage
                && from.owner == to.owner
                && source.intersection(&target).is_some();
            let doubt = match () {
                _ if overlaps => Some(undefined),
                _ if state.is_exposed(owner) || !state.options.stores_texels => {
                    Some(Doubt::Unknown)
                }
                _ => None,
            };
            let part = match doubt {
                Some(_) => Storage::new(&Definition { size: read.size, ..image.definition }, doubt),
                None => state.storages.of(&image).part(image.definition.texel, read)?,
            };
            if part.texels.allocated_bytes() > 0 {
                state.storages[onto.storage].check_fits()?;
            }
            slices.push((part, onto, written));
        }
        slices
            .into_iter()
            .try_for_each(|(part, onto, written)| write(state.storages.of(&onto), part, written))
    }
}

fn write(storage: &mut Storage, part: Storage, region: Region) -> Result<(), OutOfMemory> {
    let (format, own) = (storage.texels.format(), part.texels.format());
    if format.block_size() == own.block_size() {
        return storage.paste(&part, region.offset);
    }
    let ([width, height], [x, y, z]) = (format.block_size(), region.offset);
    let blocks = [region.size[0].div_ceil(width), region.size[1].div_ceil(height), 1];
    if part.texels.allocated_bytes() + storage.texels.allocated_bytes() > 0 {
        OutOfMemory::from_storing(storage.texels.copy_bits(
            [x / width, y / height, z],
            &part.texels,
            [0; 3],
            blocks,
        ))?;
    }
    storage.doubts.write(
        region,
        Aspects::ALL,
        part.doubts.gravest(Region::whole(part.texels.size()), Aspects::ALL),
    );
    Ok(())
}

fn find(call: &mut Checker, side: &Side) -> Option<Slices> {
    let (tables, state, name) = (call.tables, call.state, call.uint(side.name));
    let (target, level) = (call.valid(side.target)?, call.uint(side.level));
    let (owner, shape) = if target == RENDERBUFFER {
        let id = state.renderbuffers.find(name);
        call.report_if(id.is_none(), side.name, CopyImageObjectMissing);
        if state.renderbuffers[id?].is_unknown {
            return call.state_unknown().or_else(|| call.skip());
        }
        (ImageOwner::Renderbuffer(id?), Shape::D2)
    } else {
        let id = state.textures.find(name);
        if state.local.lost_textures || id.is_some_and(|id| state.is_texture_unknown(id)) {
            return call.state_unknown().or_else(|| call.skip());
        }
        call.report_if(id.is_none(), side.name, CopyImageObjectMissing);
        // To some drivers, a name that has only been generated is a texture without images.
        if id.is_none() && state.is_reserved(ObjectKind::Texture, name) {
            call.may_count_as(&[Rule::CopyImageObjectMissing], Rule::CopyImageIncomplete);
        }
        let (id, own) = (id?, state.target_of(tables, name)?);
        if own.name != target {
            return call
                .report(side.target, CopyImageTargetMismatch { own_target: own.name })
                .then_some(None)?;
        }
        // The rules that go by the format are left out in the latest text, and not in earlier ones.
        let causes = state.incompleteness(tables, id, &state.local.empty_unit);
        let is_by_format = |rule| {
            matches!(
                rule,
                Rule::IncompleteIntegerFilter
                    | Rule::IncompleteUnfilterable
                    | Rule::IncompleteDepthFilter
            )
        };
        match (causes.iter().find(|own| !is_by_format(own.rule)), causes.first()) {
            (Some(cause), _) => call.report_because(Rule::CopyImageIncomplete, *cause),
            (_, Some(cause)) => call.report_because(Rule::CopyImageUnfilterable, *cause),
            _ => {}
        }
        (ImageOwner::Texture { id, level, face: 0 }, own.shape)
    };
    let image = state.image(owner).filter(|_| level == 0 || target != RENDERBUFFER);
    call.report_if(image.is_none(), side.level, CopyImageLevelMissing);
    Some(Slices { owner, shape, definition: image?.definition })
}

/// With `may_overhang`, the last blocks of a compressed image are written whole.
fn check_region(
    call: &mut Checker,
    side: &Side,
    slices: &Slices,
    size: [u64; 3],
    may_overhang: bool,
) -> Option<Region> {
    let (whole, block) = (slices.size(), slices.definition.block().unwrap_or([1; 3]));
    let (mut region, mut is_sound) = (Region::default(), true);
    for (axis, block) in block.map(i64::from).into_iter().enumerate() {
        let (param, edge) = (side.offsets[axis], i64::from(whole[axis]));
        let (start, end) = (call.int(param), call.int(param) + size[axis] as i64);
        let end = if may_overhang && (edge..edge + block).contains(&end) && start < edge {
            edge
        } else {
            end
        };
        let is_ragged = start % block != 0 || end % block != 0 && end != edge;
        is_sound &= !(call.report_if(
            start < 0 || end > edge,
            param,
            RegionOutOfBounds { start, end, image_start: 0, image_end: edge },
        ) || call.report_if(is_ragged, param, CompressedAlignment { block, edge }));
        is_sound &= start >= 0 && end <= edge;
        (region.offset[axis], region.size[axis]) = (start as u32, (end - start) as u32);
    }
    is_sound.then_some(region)
}

fn are_compatible(tables: &Tables, one: &InternalFormat, other: &InternalFormat) -> bool {
    let listed = tables.set(Set::BlockCopyFormats);
    let is_block_copy = one.texel.codec.is_some() != other.texel.codec.is_some()
        && one.texel.block_bytes() == other.texel.block_bytes()
        && listed.contains(&one.name)
        && listed.contains(&other.name);
    is_block_copy || share_view_class(tables, one, other)
}

fn check_formats(call: &mut Checker, from: &Definition, to: &Definition) -> Option<()> {
    let (own_samples, other_samples) = (from.samples.into(), to.samples.into());
    call.report_if(
        own_samples != other_samples,
        None,
        CopyImageSamplesDiffer { own_samples, other_samples },
    );
    let row = |name| call.tables.internal_formats.get(name);
    let (read_format, internal_format) = (from.internal_format, to.internal_format);
    if are_compatible(call.tables, row(from.stored_format)?, row(to.stored_format)?) {
        let is_unsized = read_format != from.stored_format || internal_format != to.stored_format;
        call.report_if(
            is_unsized && read_format != internal_format,
            None,
            CopyImageUnsized { read_format, internal_format },
        );
    } else if read_format != internal_format {
        call.report(None, CopyImageFormatsDiffer { read_format, internal_format });
    } else {
        call.report(
            None,
            CopyImageUnsized { read_format: from.stored_format, internal_format: to.stored_format },
        );
        call.skip::<()>();
    }
    None
}
