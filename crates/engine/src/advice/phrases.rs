//! The parts of messages that list or explain what a profile's tables hold.

use glverdict_profile::consts::*;
use glverdict_profile::registry;
use glverdict_profile::schema::List;
use glverdict_profile::tables::{InternalFormat, Shape, Target};
use glverdict_profile::vocabulary::{Function, Rule, Topic};
use strum::IntoEnumIterator;

use crate::args::{Param, Signature};
use crate::calls::{doubt_text, formats, subject};
use crate::wording::{Wording, join, name_of};

/// A longer list is cut, since nobody reads it.
const LONGEST_LIST: usize = 12;

pub(crate) fn phrase(wording: &Wording, name: &str) -> String {
    let tables = wording.tables();
    match name {
        "targets" => either(targets(wording)),
        "target-fix" => target_fix(wording),
        "borders" => join((0..=wording.detail(0).min(8)).map(|width| width.to_string()), "or"),
        "texture-unit" => match wording.uint(wording.fault.param) {
            name @ TEXTURE0.. => format!("GL_TEXTURE0 + {}", name - TEXTURE0),
            number => number.to_string(),
        },
        "sample-limit" => match wording.fault.detail[1] {
            0 => "this format cannot be multisampled on this version".into(),
            most => format!("{} is {most}", name_of(wording.detail(0))),
        },
        "stand-in" => super::stand_ins::stand_in(wording),
        "sub-image-call" => sub_image_call(wording),
        "listed" => either(listed(wording).iter().copied()),
        "known-bits" => format!("{:#X}", listed(wording).iter().fold(0, |all, bit| all | bit)),
        "values" => either(
            tables
                .parameters
                .get(wording.uint(Param::Name))
                .into_iter()
                .flat_map(|row| row.values.clone()),
        ),
        "packed-formats" => either(
            tables
                .types
                .get(wording.uint(Param::Type))
                .into_iter()
                .flat_map(|row| row.formats.clone()),
        ),
        "other-formats" => other_formats(wording),
        "compressed-targets" => either(compressed_targets(wording)),
        "takes" => takes(wording),
        "renderable" => nearest_renderable(wording),
        "needed" => match wording.fault.detail[0] {
            i64::MAX => "more bytes than can be addressed".into(),
            bytes => format!("{bytes} bytes"),
        },
        "why" => why_so_many_bytes(wording),
        "memory-fix" => memory_fix(wording),
        "object" => object(wording),
        "origin" => doubt_text(&wording.fault.detail),
        "bound-texture" => match wording.fault.detail[4] {
            0 => "the default texture".into(),
            name => format!("texture {name}"),
        },
        _ => panic!("a test renders every rule, and none has the placeholder {name}"),
    }
}

fn either(values: impl IntoIterator<Item = u32>) -> String {
    let mut names: Vec<String> = values.into_iter().map(name_of).collect();
    if names.len() > LONGEST_LIST {
        let rest = names.split_off(LONGEST_LIST - 1).len();
        names.push(format!("one of {rest} more"));
    }
    if names.is_empty() { "none on this profile".into() } else { join(names, "or") }
}

fn listed<'a>(wording: &'a Wording) -> &'a [u32] {
    List::iter().nth(wording.detail(0) as usize).map_or(&[], |list| wording.tables().list(list))
}

fn targets(wording: &Wording) -> Vec<u32> {
    let (tables, signature) = (wording.tables(), wording.record.signature);
    match wording.record.topic {
        Topic::BufferObject | Topic::BufferData | Topic::BufferMap => {
            tables.buffer_targets.rows().iter().map(|row| row.name).collect()
        }
        Topic::Renderbuffer | Topic::FramebufferAttach => vec![RENDERBUFFER],
        _ => {
            let takes = |target| {
                signature.is_some_and(|own| {
                    subject::takes(own, target) && (!own.direct || target.is_binding())
                })
            };
            tables
                .targets
                .rows()
                .iter()
                .filter(|target| !target.proxy && takes(target))
                .map(|target| target.name)
                .collect()
        }
    }
}

/// The target that was probably meant, or else the function that takes this one, or else all.
fn target_fix(wording: &Wording) -> String {
    let row = |name: u32| wording.tables().targets.get(name);
    let given = row(wording.uint(Param::Target));
    let (faces, mut others): (Vec<u32>, Vec<u32>) = targets(wording)
        .into_iter()
        .partition(|name| row(*name).is_some_and(|row| row.face.is_some()));
    let faces = faces
        .first()
        .zip(faces.last())
        .map(|(first, last)| format!("{} to {}", name_of(*first), name_of(*last)));
    let is_cube = given.is_some_and(|row| row.shape == Shape::Cube);
    match (faces, given.and_then(|row| function_for(wording, row))) {
        (Some(faces), _) if is_cube => format!("use one call for each face, {faces}"),
        _ if is_cube && others.contains(&TEXTURE_CUBE_MAP) => {
            "use GL_TEXTURE_CUBE_MAP, which stands for all six faces".into()
        }
        (_, Some(function)) => format!("for this target call {}", function.name()),
        (Some(faces), None) => {
            format!("use {}", join(others.drain(..).map(name_of).chain([faces]), "or"))
        }
        (None, None) => format!("use {}", either(others)),
    }
}

/// Another form of the function, for other dimensions or for samples, that takes a target.
fn function_for(wording: &Wording, target: &Target) -> Option<Function> {
    let own = wording.record.signature.filter(|own| own.dimensions > 0)?;
    let multisample = match own.topic {
        Topic::TexImage => Topic::TexImageMultisample,
        Topic::TexStorage => Topic::TexStorageMultisample,
        other => other,
    };
    let forms =
        Function::iter().filter(|function| [own.topic, multisample].contains(&function.topic()));
    let mut forms = forms.filter(|function| wording.tables().functions.has(*function));
    forms.find(|function| {
        let signature = Signature::of(*function);
        !signature.direct && subject::takes(signature, target)
    })
}

/// For an internal format that has no near neighbour on this profile.
fn other_formats(wording: &Wording) -> String {
    let rows = wording.tables().internal_formats.rows().iter();
    let compressed: Vec<u32> =
        rows.filter(|row| row.is_specific_compressed()).map(|row| row.name).collect();
    match wording.record.topic {
        Topic::CompressedTexImage | Topic::CompressedTexSubImage if compressed.is_empty() => {
            "decode the image, and upload it with glTexImage*".into()
        }
        Topic::CompressedTexImage | Topic::CompressedTexSubImage => {
            format!("encode the image as {}", either(compressed))
        }
        _ => "this version has no format like it, so store the data as colours in GL_RGBA".into(),
    }
}

fn sub_image_call(wording: &Wording) -> String {
    match wording.record.topic {
        Topic::TexImage | Topic::CopyTexImage | Topic::CompressedTexImage => {
            wording.record.name.replace("Image", "SubImage")
        }
        _ => "glTexSubImage*".into(),
    }
}

fn subject_format<'a>(wording: &'a Wording, index: usize) -> Option<&'a InternalFormat> {
    wording.tables().internal_formats.get(wording.detail(index))
}

fn compressed_targets(wording: &Wording) -> Vec<u32> {
    let shapes: &[Shape] = subject_format(wording, 0).map_or(&[], |format| &format.shapes);
    shapes
        .iter()
        .filter_map(|shape| wording.tables().binding_target(*shape))
        .map(|target| target.name)
        .collect()
}

/// What the closed table has for the internal format, as far as it concerns the argument at fault.
fn takes(wording: &Wording) -> String {
    let pairs = subject_format(wording, 0).map_or(&[][..], |format| &format.uploads);
    let format = wording.uint(Param::Format);
    let mut formats: Vec<u32> = pairs.iter().map(|pair| pair.0).collect();
    formats.dedup();
    match wording.fault.param {
        _ if pairs.is_empty() && subject_format(wording, 0).is_some_and(|row| !row.sized) => {
            "is unsized, and no format and type go with it".into()
        }
        _ if pairs.is_empty() => "goes with no format and type".into(),
        Param::Type => format!(
            "takes only {}",
            either(pairs.iter().filter(|pair| pair.0 == format).map(|pair| pair.1))
        ),
        _ => format!("takes only {} pixels", either(formats)),
    }
}

fn nearest_renderable(wording: &Wording) -> String {
    let topic = if wording.record.topic == Topic::Renderbuffer {
        Topic::Renderbuffer
    } else {
        Topic::TexStorageMultisample
    };
    let candidates = wording
        .tables()
        .internal_formats
        .rows()
        .iter()
        .filter(|row| formats::takes_internal(topic, row));
    either(super::likeness::closest(wording.profile, wording.detail(1), candidates))
}

fn direction(wording: &Wording) -> &'static str {
    let pointer = wording.record.signature.and_then(|signature| signature.parameter(Param::Data));
    if pointer.is_some_and(registry::Parameter::is_output) { "GL_PACK" } else { "GL_UNPACK" }
}

/// The alignment that pads a row of this length to this stride, if one does.
fn padding_alignment(row: i64, stride: i64) -> Option<u64> {
    [4, 8, 2].into_iter().find(|&alignment| {
        stride > row && (row as u64).next_multiple_of(alignment) == stride as u64
    })
}

fn why_so_many_bytes(wording: &Wording) -> String {
    let ([_, _, start, row, stride], prefix) = (wording.fault.detail, direction(wording));
    let rows = match padding_alignment(row, stride) {
        Some(alignment) => {
            Some(format!("{prefix}_ALIGNMENT {alignment} pads each row of {row} bytes to {stride}"))
        }
        None if stride > row => {
            Some(format!("{prefix}_ROW_LENGTH puts the rows of {row} bytes {stride} apart"))
        }
        None => (row > 0).then(|| format!("a row has {row} bytes")),
    };
    let skips =
        (start > 0).then(|| format!("the {prefix}_SKIP_* parameters skip the first {start} bytes"));
    let reasons = join(rows.into_iter().chain(skips), "and");
    if reasons.is_empty() { reasons } else { format!(": {reasons}") }
}

fn memory_fix(wording: &Wording) -> String {
    let ([needed, _, start, row, stride], prefix) = (wording.fault.detail, direction(wording));
    let reset = match padding_alignment(row, stride) {
        Some(_) => format!(
            "for tightly packed rows call glPixelStorei({prefix}_ALIGNMENT, 1) first, or else "
        ),
        None if stride > row || start > 0 => format!(
            "if they are left over, set {prefix}_ROW_LENGTH and the {prefix}_SKIP_* parameters back to 0, or else "
        ),
        None => String::new(),
    };
    match (wording.fault.rule, needed) {
        (_, i64::MAX) => "check the sizes and the pixel-store state".into(),
        (Rule::PixelBufferTooSmall, _) => {
            format!("{reset}give the buffer {needed} bytes past the offset")
        }
        _ if reset.is_empty() && row > 0 => {
            format!("pass {needed} bytes, or the size, format and type that the data really has")
        }
        _ => format!("{reset}pass {needed} bytes"),
    }
}

/// The object that an argument names, such as `texture 7`.
fn object(wording: &Wording) -> String {
    let param = wording.fault.param;
    let parameter = wording.record.signature.and_then(|signature| signature.parameter(param));
    let name = if param == Param::Data { wording.detail(0) } else { wording.uint(param) };
    format!("{} {name}", parameter.and_then(|parameter| parameter.object).unwrap_or("object"))
}
