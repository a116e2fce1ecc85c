//! The rules on the arrays and the DOM sources that pixels come in.

use glverdict::Profile;
use glverdict::consts::*;
use glverdict::registry::{Named, enum_name};
use glverdict::text::join;

use crate::page::CLASSES;
use crate::rules::{self, BrowserViolation};

/// The classes of array that hold each pixel type.
const HOLDERS: [(&[&str], &[u32]); 8] = [
    (&["Uint8Array", "Uint8ClampedArray"], &[UNSIGNED_BYTE]),
    (&["Int8Array"], &[BYTE]),
    (&["Int16Array"], &[SHORT]),
    (&["Int32Array"], &[INT]),
    (&["Float32Array"], &[FLOAT]),
    (
        &["Uint16Array"],
        &[
            UNSIGNED_SHORT,
            UNSIGNED_SHORT_5_6_5,
            UNSIGNED_SHORT_5_5_5_1,
            UNSIGNED_SHORT_4_4_4_4,
            HALF_FLOAT,
            HALF_FLOAT_OES,
        ],
    ),
    (
        &["Uint32Array"],
        &[
            UNSIGNED_INT,
            UNSIGNED_INT_5_9_9_9_REV,
            UNSIGNED_INT_2_10_10_10_REV,
            UNSIGNED_INT_10F_11F_11F_REV,
            UNSIGNED_INT_24_8,
        ],
    ),
    (&[], &[FLOAT_32_UNSIGNED_INT_24_8_REV]),
];

pub fn check_class(class: usize, pixel_type: u32) -> Option<BrowserViolation> {
    let (given, named) = (CLASSES[class].0, Named(pixel_type));
    match HOLDERS.iter().find(|own| own.1.contains(&pixel_type))?.0 {
        [] => Some(rules::ARRAY_FOR_NO_CLASS.broken(format!("no array can hold {named}"))),
        holders if holders.contains(&given) => None,
        holders => Some(
            rules::ARRAY_CLASS
                .broken(format!("{named} comes in a {}, not in a {given}", join(holders, "or a"))),
        ),
    }
}

/// A profile gets the extensions that its others need, but a page has to ask for each. These are the
/// types that WebGL 1 gains so, with the extension for uploads and the one that is enough for reading.
const GAINED: [(u32, &str, &str); 2] = [
    (FLOAT, "GL_OES_texture_float", "WEBGL_color_buffer_float"),
    (HALF_FLOAT_OES, "GL_OES_texture_half_float", "GL_EXT_color_buffer_half_float"),
];

pub fn check_enabled(
    pixel_type: u32,
    is_read: bool,
    profile: &Profile,
    enabled: &[String],
) -> Option<BrowserViolation> {
    let &(_, needed, for_reading) = GAINED.iter().find(|own| own.0 == pixel_type)?;
    let is_enabled = enabled.iter().any(|own| own == needed || is_read && own == for_reading);
    (!is_enabled && profile.extensions().any(|own| own == needed)).then(|| {
        let name = needed.trim_start_matches("GL_");
        rules::TYPE_NOT_ENABLED
            .broken(format!("{} needs gl.getExtension(\"{name}\")", Named(pixel_type)))
    })
}

/// A source is converted to colours, and among integers only to unsigned bytes.
pub fn check_source_format(
    internal_format: u32,
    format: u32,
    pixel_type: u32,
) -> Option<BrowserViolation> {
    let has = |value: u32, part: &str| enum_name(value).is_some_and(|own| own.contains(part));
    let is_refused =
        [internal_format, format].into_iter().any(|own| has(own, "DEPTH") || has(own, "SNORM"))
            || has(format, "_INTEGER") && pixel_type != UNSIGNED_BYTE
            || matches!(
                pixel_type,
                BYTE | SHORT | INT | UNSIGNED_SHORT | UNSIGNED_INT | UNSIGNED_INT_24_8
            )
            || matches!(pixel_type, UNSIGNED_INT_5_9_9_9_REV | FLOAT_32_UNSIGNED_INT_24_8_REV);
    is_refused.then(|| {
        rules::SOURCE_FORMAT.broken(format!(
            "a DOM source cannot be uploaded as {} and {}",
            Named(format),
            Named(pixel_type)
        ))
    })
}

/// Holds the part that a call selects against the source's size.
pub fn check_source_range(
    source: [u32; 2],
    size: [i64; 2],
    depth: Option<i64>,
    selection: [u32; 4],
) -> Option<BrowserViolation> {
    let [skip_pixels, skip_rows, skip_images, image_height] = selection.map(i64::from);
    let stride = if image_height > 0 { image_height } else { size[1] };
    let slices = depth.map_or(0, |depth| (skip_images + depth - 1).max(0).saturating_mul(stride));
    let needed = [skip_pixels + size[0], slices.saturating_add(skip_rows + size[1])];
    let [width, height] = source;
    (needed[0] > width.into() || needed[1] > height.into()).then(|| {
        rules::SOURCE_RANGE.broken(format!(
            "the call reads {}x{} pixels of a source that has {width}x{height}",
            needed[0], needed[1]
        ))
    })
}
