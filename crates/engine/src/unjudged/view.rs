//! Follows `glTextureView`, which makes a second texture over the texels of a first.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Shape;

use crate::declared::Applier;
use crate::state::{Id, Image, State, Texture};

/// Tells whether the view could be followed. If not, it can write to the original unseen.
pub(super) fn follow(state: &mut State, call: &Applier) -> bool {
    let Some(original) = state.textures.find(call.uint(Param::origtexture)) else { return false };
    let Some((mut view, images)) = plain_view(state, call, original) else {
        let images = state.textures[original].images();
        images.for_each(|(.., image)| state.storages[image.storage].is_exposed = true);
        return false;
    };
    for (level, face, image) in images {
        let image = state.storages.share(image);
        view.set_image(&mut state.storages, level, face, image);
    }
    state.textures.insert(call.uint(Param::texture), view);
    true
}

type Images = Vec<(u32, u8, Image)>;

/// The view and its images, if it is certainly valid and keeps the format: it has the original's
/// target, or is one layer of a 2D array.
fn plain_view(state: &State, call: &Applier, id: Id) -> Option<(Texture, Images)> {
    let (original, name) = (&state.textures[id], call.uint(Param::texture));
    let shape =
        call.tables.targets.get(call.uint(Param::target)).filter(|own| own.is_binding())?.shape;
    let (min_level, min_layer) = (call.uint(Param::minlevel), call.uint(Param::minlayer));
    let first = original.image(min_level, 0)?.definition;
    let levels =
        original.immutable_levels?.checked_sub(min_level)?.min(call.uint(Param::numlevels));
    let asked_layers = call.uint(Param::numlayers);
    let depth = match (original.shape, shape, min_layer, asked_layers) {
        (Shape::D2Array, Shape::D2Array, ..) | (Shape::D2Array, Shape::D2, _, 1) => {
            Some(first.size[2].checked_sub(min_layer)?.min(asked_layers))
        }
        (Shape::D1 | Shape::D2 | Shape::D3 | Shape::Rectangle, _, 0, 1)
        | (Shape::Cube, _, 0, 6)
            if shape == original.shape =>
        {
            None
        }
        _ => return None,
    };
    let is_new = state.textures.is_reserved(name) && state.textures.find(name).is_none();
    let keeps_format = call.uint(Param::internalformat) == first.internal_format;
    if !is_new || !keeps_format || levels == 0 || depth == Some(0) || state.is_texture_unknown(id) {
        return None;
    }

    let mut view = Texture::new(shape);
    view.immutable_levels = Some(levels);
    let inherited = |name| original.parameters.stated(name).map(|value| value[0] as u32);
    let all_levels = inherited(TEXTURE_IMMUTABLE_LEVELS).or(original.immutable_levels)?;
    let parameters = [
        (TEXTURE_VIEW_MIN_LEVEL, inherited(TEXTURE_VIEW_MIN_LEVEL).unwrap_or(0) + min_level),
        (TEXTURE_VIEW_MIN_LAYER, inherited(TEXTURE_VIEW_MIN_LAYER).unwrap_or(0) + min_layer),
        (TEXTURE_IMMUTABLE_LEVELS, all_levels),
    ];
    parameters.into_iter().for_each(|(name, value)| view.parameters.set_number(name, value));
    let images = original.images().filter_map(|(level, face, image)| {
        let mut image = Image { first_layer: image.first_layer + min_layer, ..*image };
        image.definition.size[2] = depth.unwrap_or(image.definition.size[2]);
        Some((level.checked_sub(min_level).filter(|level| *level < levels)?, face, image))
    });
    Some((view, images.collect()))
}
