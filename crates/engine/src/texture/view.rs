//! `glTextureView`, which makes a second texture over the texels of a first.

use glverdict_pixels::Codec;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{InternalFormat, Set, Shape, Tables, Target};

use crate::declared::{Applier, Checker, Plan};
use crate::state::{Definition, Id, Image, OutOfMemory, State, Texture};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// Whether the bits of one format can be taken for those of another.
pub(super) fn share_view_class(
    tables: &Tables,
    one: &InternalFormat,
    other: &InternalFormat,
) -> bool {
    let class = |own: &InternalFormat| (own.texel.block_bytes(), own.texel.codec.map(without_sign));
    let listed = tables.set(Set::ViewFormats);
    one.name == other.name
        || listed.contains(&one.name) && listed.contains(&other.name) && class(one) == class(other)
}

/// Every other codec has its sign in the format's kind.
fn without_sign(codec: Codec) -> Codec {
    if codec == Codec::BptcSignedFloat { Codec::BptcUnsignedFloat } else { codec }
}

fn can_view(original: Shape, view: Shape) -> bool {
    use Shape::*;
    match original {
        D1 | D1Array => matches!(view, D1 | D1Array),
        D2 => matches!(view, D2 | D2Array),
        D2Array | Cube | CubeArray => matches!(view, D2 | D2Array | Cube | CubeArray),
        Multisample | MultisampleArray => view.is_multisample(),
        other => other == view && other != Buffer,
    }
}

pub(super) struct MakeView {
    original: Id,
    shape: Shape,
    format: Definition,
    levels: u32,
    layers: u32,
}

impl Plan for MakeView {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture];

    fn check(call: &mut Checker) -> Option<Self> {
        let (tables, state, name) = (call.tables, call.state, call.uint(Param::texture));
        if call.passes(Param::texture) {
            call.report_if(state.textures.find(name).is_some(), Param::texture, ViewNameUsed);
        }
        let id = state.textures.find(call.valid(Param::origtexture)?)?;
        if state.is_texture_unknown(id) {
            return call.state_unknown().or_else(|| call.skip());
        }
        let original = &state.textures[id];
        call.report_if(original.immutable_levels.is_none(), Param::origtexture, ViewOfMutable);
        let (all_levels, own_target) =
            (original.immutable_levels?, tables.binding_target(original.shape)?.name);
        let target = tables
            .targets
            .get(call.uint(Param::target))
            .filter(|own| own.is_binding() && can_view(original.shape, own.shape));
        call.report_if(target.is_none(), Param::target, ViewTarget { own_target });

        let first = original.image(0, 0)?.definition;
        let own = tables.internal_formats.get(first.internal_format)?;
        let format = tables
            .internal_formats
            .get(call.uint(Param::internalformat))
            .filter(|other| share_view_class(tables, own, other));
        call.report_if(
            format.is_none(),
            Param::internalformat,
            ViewFormat { internal_format: own.name },
        );

        let mut span = |start: Param, count: Param, all: u32| {
            let last = i64::from(all) - 1;
            call.report_if(call.int(start) > last, start, ValueOutOfRange { min: 0, max: last });
            let length =
                all.checked_sub(call.uint(start)).filter(|rest| *rest > 0)?.min(call.uint(count));
            call.report_if(length == 0, count, ViewEmpty);
            Some(length)
        };
        let levels = span(Param::minlevel, Param::numlevels, all_levels);
        let layers = span(Param::minlayer, Param::numlayers, original.layers());
        let size = original
            .image(call.uint(Param::minlevel), 0)
            .map_or(first.size, |own| own.definition.size);
        check_size(call, target?, size, layers?);
        let format = Definition {
            internal_format: format?.name,
            stored_format: format?.name,
            texel: format?.texel,
            ..first
        };
        Some(Self { original: id, shape: target?.shape, format, levels: levels?, layers: layers? })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (original, mut view) = (&state.textures[self.original], Texture::new(self.shape));
        let (min_level, min_layer) = (call.uint(Param::minlevel), call.uint(Param::minlayer));
        let inherited = |name| original.parameters.stated(name).map(|value| value[0] as u32);
        let parameters = [
            (TEXTURE_VIEW_MIN_LEVEL, inherited(TEXTURE_VIEW_MIN_LEVEL).unwrap_or(0) + min_level),
            (TEXTURE_VIEW_MIN_LAYER, inherited(TEXTURE_VIEW_MIN_LAYER).unwrap_or(0) + min_layer),
            (
                TEXTURE_IMMUTABLE_LEVELS,
                inherited(TEXTURE_IMMUTABLE_LEVELS).or(original.immutable_levels).unwrap_or(0),
            ),
        ];
        parameters.into_iter().for_each(|(name, value)| view.parameters.set_number(name, value));
        view.immutable_levels = Some(self.levels);

        // The layers of a 1D array are its rows.
        let axis = if self.shape.filtered_axes() == 1 { 1 } else { 2 };
        for level in 0..self.levels {
            let Some(&first) = original.image(min_level + level, 0) else { continue };
            for face in 0..self.shape.faces() {
                let mut image = Image {
                    definition: Definition { size: first.definition.size, ..self.format },
                    ..first
                };
                if self.shape != Shape::D3 {
                    image.origin[axis] += min_layer + u32::from(face);
                    image.definition.size[axis] =
                        if self.shape.is_array() { self.layers } else { 1 };
                }
                let image = state.storages.share(image);
                view.set_image(&mut state.storages, level, face, image);
            }
        }
        state.textures.insert(call.uint(Param::texture), view);
        Ok(())
    }
}

/// Holds the view's first level and its layers against what its target takes.
fn check_size(call: &mut Checker, target: &Target, [width, height, _]: [u32; 3], layers: u32) {
    let (shape, asked) = (target.shape, call.uint(Param::numlayers));
    let suits = match shape {
        Shape::Cube => layers == 6,
        Shape::CubeArray => layers.is_multiple_of(6),
        _ => shape.is_array() || asked == 1,
    };
    call.report_if(!suits, Param::numlayers, ViewLayers { layers: layers.into() });
    let is_cube = matches!(shape, Shape::Cube | Shape::CubeArray);
    call.report_if(is_cube && width != height, Param::target, ViewNotSquare);
    let (limit_name, limit) = (target.size_limit.name, target.size_limit.value);
    let side = if shape.filtered_axes() == 1 { width } else { width.max(height) };
    call.report_if(side > limit, Param::target, ViewTooLarge { limit_name, limit: limit.into() });
}
