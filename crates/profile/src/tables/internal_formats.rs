//! Resolves the table of internal formats, whose rows refer to each other and have defaults.

use glverdict_pixels::{Channel, Kind, TexelFormat};

use super::resolve::{defined, listed, pairs, table};
use super::{Aspects, Compression, EnumMap, Flaw, InternalFormat, Pair, Set};
use crate::schema::{InternalFormatRow, Layer, Symbol};

/// A generic format becomes a base format, which becomes a sized one.
const LONGEST_STORAGE_CHAIN: usize = 3;

pub(super) fn resolve(layer: &Layer) -> Result<EnumMap<InternalFormat>, Flaw> {
    let uploads = table("combinations", &layer.combinations, |name, stated| {
        let known = layer.internal_formats.contains_key(&name);
        known
            .then(|| pairs(layer, stated))
            .ok_or("is not one of this profile's internal formats")?
    })?;
    table("internal-formats", &layer.internal_formats, |name, row| {
        internal_format(layer, name, row, uploads.get(name.0).cloned().unwrap_or_default())
    })
}

fn own_texel(row: &InternalFormatRow) -> Option<TexelFormat> {
    let bits = [row.red, row.green, row.blue, row.alpha, row.luminance, row.intensity];
    let [red, green, blue, alpha, luminance, intensity] = bits.map(Option::unwrap_or_default);
    let [depth, stencil] = [row.depth, row.stencil].map(Option::unwrap_or_default);
    let bits = [red, green, blue, alpha, luminance, intensity, depth, stencil];
    (bits != [0; 8]).then_some(TexelFormat {
        bits,
        kind: row.kind.unwrap_or_default(),
        shared: row.shared.unwrap_or(0),
        srgb: row.srgb.unwrap_or(false),
        codec: row.codec,
    })
}

fn texel<'a>(layer: &'a Layer, mut row: &'a InternalFormatRow) -> Result<TexelFormat, String> {
    for _ in 0..LONGEST_STORAGE_CHAIN {
        if let Some(texel) = own_texel(row) {
            texel.check().map_err(|problem| format!("cannot be stored: {problem}"))?;
            return Ok(texel);
        }
        let next = row.stored_as.ok_or("needs bits for its channels, or `stored-as`")?;
        defined(&layer.internal_formats, next, "internal formats")?;
        row = &layer.internal_formats[&next];
    }
    Err("has a `stored-as` that never reaches a sized format".into())
}

fn stored_by_type(layer: &Layer, row: &InternalFormatRow) -> Result<Vec<(u32, u32)>, String> {
    let known =
        row.stored_by_type.iter().filter(|(pixel_type, _)| layer.types.contains_key(*pixel_type));
    known
        .map(|(pixel_type, stored)| match layer.internal_formats.get(stored).and_then(own_texel) {
            Some(_) => Ok((pixel_type.0, stored.0)),
            None => Err(format!("refers to {stored}, which is not a sized format of this profile")),
        })
        .collect()
}

fn aspects(texel: &TexelFormat) -> Aspects {
    match (texel.has(Channel::Depth), texel.has(Channel::Stencil)) {
        (false, false) => Aspects::COLOR,
        (true, false) => Aspects::DEPTH,
        (false, true) => Aspects::STENCIL,
        (true, true) => Aspects::DEPTH_STENCIL,
    }
}

fn internal_format(
    layer: &Layer,
    name: Symbol,
    row: &InternalFormatRow,
    uploads: Vec<Pair>,
) -> Result<InternalFormat, String> {
    let base = row.base.ok_or("needs a `base` format")?;
    let specific = row.compressed == Some(Compression::Specific);
    if specific != (row.codec.is_some() || row.undecoded.is_some()) {
        return Err("needs a `codec` if and only if it is `compressed = \"specific\"`".into());
    }
    if row
        .undecoded
        .is_some_and(|own| row.codec.is_some() || own.block.contains(&0) || own.bits == 0)
    {
        return Err("needs sizes above zero in `undecoded`, and no `codec` beside it".into());
    }
    let texel = texel(layer, row)?;
    let sized = own_texel(row).is_some();
    let integers = matches!(texel.kind, Kind::Uint | Kind::Int);
    let named = row.implicit != Some(true);
    let decoded = row.codec.is_some() && row.decoded != Some(false);
    let uploaded =
        !specific || row.codec.is_some() && layer.behaviour.compresses_uploads == Some(true);
    let image = row.image.unwrap_or(named && uploaded);
    let by_base = layer.accepts.get(&Set::RenderableBases).is_some_and(|all| all.contains(&base));
    let renderable = row.renderable.unwrap_or(by_base && row.compressed.is_none());
    let renderbuffer = renderable && (sized || layer.behaviour.unsized_renderbuffers == Some(true));
    Ok(InternalFormat {
        name: name.0,
        base: base.0,
        texel,
        aspects: aspects(&texel),
        integer: integers && aspects(&texel) == Aspects::COLOR,
        sized,
        compressed: row.compressed,
        undecoded: row.undecoded,
        decoded,
        stored_as: row.stored_as.filter(|_| !sized).map(|stored| stored.0),
        stored_by_type: stored_by_type(layer, row)?,
        shapes: row.shapes.clone(),
        unsettled_shapes: row.unsettled_shapes.clone(),
        copyable: row.copyable.unwrap_or(row.undecoded.is_none()),
        sub_image: row.sub_image.unwrap_or(true),
        whole_blocks: row.whole_blocks.unwrap_or(false),
        image: image && listed(&layer.only.image_internal_formats, name),
        copy: row.copy.unwrap_or(image) && listed(&layer.only.copy_internal_formats, name),
        storage: row.storage.unwrap_or(named && sized && (image || specific)),
        renderbuffer: row.renderbuffer.unwrap_or(named && renderbuffer),
        renderable,
        filterable: row.filterable.unwrap_or(!integers),
        mipmaps: row.mipmaps,
        unsettled: row.unsettled.unwrap_or(false),
        uploads,
        read: pairs(layer, &row.read)?,
    })
}
