//! The parts of messages that list or explain what a profile's tables hold.

use glverdict_glsl::{Scalar, Type};
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{
    Condition, InternalFormat, InternalFormatUse, Rule, Set, Shape, Tables, Target, Topic,
};

use super::wording::{Wording, join, name_of};
use crate::format_search::likeness::closest;
use crate::set_up::steps::store_prefix;
use crate::violation::Details;

/// A longer list is cut, since nobody reads it.
const LONGEST_LIST: usize = 12;

/// `None` if no phrase is called `name`.
pub(super) fn phrase(wording: &Wording, name: &str) -> Option<String> {
    let (tables, call) = (wording.tables(), wording.call());
    let argument = wording.violation.param.and_then(|param| call.description.argument(param));
    let takes_offset = argument.is_some_and(|own| own.offset_into.is_some());
    Some(match name {
        "targets" => either(targets(wording)),
        "target-fix" => target_fix(wording),
        "valid-borders" => {
            join((0..=wording.field("widest").min(8)).map(|width| width.to_string()), "or")
        }
        "texture-unit" => match call.uint(wording.violation.param?) {
            name @ TEXTURE0.. => format!("GL_TEXTURE0 + {}", name - TEXTURE0),
            number => number.to_string(),
        },
        "sample-limit" => match wording.field("limit") {
            0 => "this format cannot be multisampled on this version".into(),
            most => format!("{} is {most}", name_of(wording.field("limit_name") as u32)),
        },
        "outside-range" => range(wording).0,
        "within-range" => range(wording).1,
        // A row can name a rule without the cause that the engine would find for it.
        "cause" => "see `glverdict explain` on this rule".into(),
        "without-buffer" => {
            if takes_offset { ", but no buffer is bound for it" } else { "" }.into()
        }
        "or-buffer" => if takes_offset { ", or bind the buffer first" } else { "" }.into(),
        "sub-image-call" => sub_image_call(wording),
        "listed" => either_of(wording, listed(wording)),
        "state-values" => {
            let own = tables.state.get(call.uint(Param::pname)).into_iter();
            either_of(wording, own.flat_map(|row| row.values.clone()).chain(listed(wording)))
        }
        "window-attachments" => {
            let set = if call.has(Param::pname) {
                Set::WindowAttachments
            } else {
                Set::InvalidatedWindowBuffers
            };
            either(tables.set(set).iter().copied())
        }
        "glsl-versions" => glsl_versions(tables),
        "uniform-function" => {
            uniform_function(wording.record.name(), wording.record.text(wording.field("declared")))?
        }
        "attachments" => either(
            tables.set(Set::Attachments).iter().copied().filter(|own| *own != COLOR_ATTACHMENT0),
        ),
        "window-buffers" => either(tables.set(Set::WindowBuffers).iter().copied()),
        "known-bits" => {
            // A name for all bits, such as `GL_ALL_BARRIER_BITS`, is valid only as a whole.
            let bits = listed(wording).filter(|bits| *bits != u32::MAX);
            let (all, argument) = (
                bits.fold(0, |all, bit| all | bit),
                call.description.argument(wording.violation.param?)?,
            );
            let each = (0..u32::BITS).map(|shift| 1 << shift).filter(|bit| all & bit != 0);
            join(each.map(|bit| argument.examples.bit_name(bit)), "and")
        }
        "parameter-values" => {
            let own = tables.parameters.get(call.uint(Param::pname)).into_iter();
            let of_state = tables
                .state
                .get(call.uint(Param::pname))
                .into_iter()
                .flat_map(|row| row.values.clone());
            either(own.flat_map(|row| row.values.clone()).chain(of_state).chain(listed(wording)))
        }
        "packed-formats" => {
            let row = tables.types.get(call.uint(Param::r#type));
            either(row.into_iter().flat_map(|row| row.formats.clone()))
        }
        "other-formats" => other_formats(wording),
        "compressed-targets" => either(compressed_targets(wording)),
        "takes" => takes(wording),
        "renderable" => {
            let candidates = tables.internal_formats.rows().iter();
            let candidates =
                candidates.filter(|row| InternalFormatUse::MultisampleStorage.takes(row));
            either(closest(tables, wording.field("internal_format") as u32, candidates))
        }
        "needed-bytes" => match wording.field("needed") {
            i64::MAX => "more bytes than can be addressed".into(),
            bytes => format!("{bytes} bytes"),
        },
        "why" => why_so_many_bytes(wording),
        "enough-memory" => format!(
            "pass {} bytes, or the size, format, type and pixel-store state that the data really has",
            wording.field("needed")
        ),
        "memory-fix" => memory_fix(wording),
        "object" => {
            let kind = wording.parameter().and_then(|own| own.object).unwrap_or("object");
            format!("{kind} {}", wording.field("name"))
        }
        "level-bound" => match [
            wording.field("image_level"),
            wording.field("base_level"),
            wording.field("max_level"),
        ] {
            [level, base, _] if level < base => format!("is below GL_TEXTURE_BASE_LEVEL = {base}"),
            [level, _, max] if level > max => format!("is above GL_TEXTURE_MAX_LEVEL = {max}"),
            [_, base, _] => format!("is not the base level {base}, nor part of a complete mipmap"),
        },
        "level-fix" => match [
            wording.field("image_level"),
            wording.field("base_level"),
            wording.field("max_level"),
        ] {
            [level, base, _] if level < base => {
                format!("set GL_TEXTURE_BASE_LEVEL to {level} or less while it is attached")
            }
            [level, _, max] if level > max => {
                format!("set GL_TEXTURE_MAX_LEVEL to {level} or more while it is attached")
            }
            _ => "define every level with its right size and one format".into(),
        },
        "undefined-by" => undefined_by(&wording.violation.details),
        "bound-texture" => {
            let texture = match wording.field("name") {
                0 => "the default texture".into(),
                name => format!("texture {name}"),
            };
            match wording.field("sampler_name") {
                0 => texture,
                name => format!("{texture}, with the parameters of sampler {name},"),
            }
        }
        _ => return None,
    })
}

/// How a value misses the range from `min` to `max`, and what lies within it.
fn range(wording: &Wording) -> (String, String) {
    let (min, max) = (wording.field("min"), wording.field("max"));
    let origin = wording.conditions().find_map(|condition| match condition {
        Condition::AtLeast(range) | Condition::AtMost(range) => Some(range.origin),
        _ => None,
    });
    let has_upper_end = wording.conditions().any(|own| matches!(own, Condition::AtMost(_)));
    if wording.parameter().is_some_and(|own| own.is_string()) {
        (format!("and the most is {max}"), format!("a string of at most {max} bytes"))
    } else if let Some(origin) = origin.filter(|origin| *origin != 0) {
        let [min, max] = [min, max].map(|end| format!("{} + {end}", name_of(origin as u32)));
        (format!("outside {min} to {max}"), format!("an enum from {min} to {max}"))
    } else if has_upper_end && wording.conditions().all(|own| !matches!(own, Condition::AtLeast(_)))
    {
        (format!("and the most is {max}"), format!("{max} or less"))
    } else if max == i32::MAX.into() {
        (format!("and the least is {min}"), format!("{min} or more"))
    } else {
        (format!("outside {min} to {max}"), format!("a number from {min} to {max}"))
    }
}

/// The call that left some texels undefined, from the details of `texels-undefined`.
pub(crate) fn undefined_by(details: &Details) -> String {
    let field = |name| details.field(name).unwrap_or(0);
    let name = Function::at(field("origin") as usize).map_or("", Function::name);
    match field("call_count") {
        0 => format!("{name} on line {}", field("line")),
        count => format!("{name} (call {count} on this context)"),
    }
}

/// The latest version of each language that the profile compiles.
fn glsl_versions(tables: &Tables) -> String {
    let latest = |set, suffix| Some(format!("#version {}{suffix}", tables.set(set).iter().max()?));
    let embedded = if tables.set(Set::GlslEsVersions).len() > 1 { " es" } else { "" };
    let versions = latest(Set::GlslVersions, "").or(latest(Set::GlslEsVersions, embedded));
    versions.unwrap_or_else(|| "a version that has shaders".into())
}

/// The form of a function such as `glUniform1f` that sets a uniform of some type.
fn uniform_function(called: &str, declared: &str) -> Option<String> {
    let (start, own) = (
        called.split_inclusive("Uniform").next()?,
        Type::named(declared).unwrap_or(Type::named("int")?),
    );
    let suffix = match own.scalar {
        _ if own.opaque.is_some() => "i",
        Scalar::Float => "f",
        Scalar::Double => "d",
        Scalar::Uint => "ui",
        _ => "i",
    };
    Some(match (own.columns, own.rows) {
        (1, rows) => {
            format!("{start}{rows}{suffix}{}", if called.ends_with('v') { "v" } else { "" })
        }
        (columns, rows) if columns == rows => format!("{start}Matrix{rows}{suffix}v"),
        (columns, rows) => format!("{start}Matrix{columns}x{rows}{suffix}v"),
    })
}

/// Like [`either`], for values of the parameter at fault, which says what the small ones are called.
fn either_of(wording: &Wording, values: impl Iterator<Item = u32>) -> String {
    let values = Vec::from_iter(values);
    let small = |value: u32| wording.parameter()?.small_enum_name(value);
    match values.iter().any(|value| small(*value).is_some()) {
        true => one_of(
            values
                .iter()
                .map(|value| small(*value).map_or_else(|| name_of(*value), String::from))
                .collect(),
        ),
        false => either(values),
    }
}

fn either(values: impl IntoIterator<Item = u32>) -> String {
    // Many enums are 0 or 1, so where both are listed, zero is not taken for `GL_NONE`.
    let values = Vec::from_iter(values);
    let name =
        |&value: &u32| if value == 0 && values.contains(&1) { "0".into() } else { name_of(value) };
    one_of(values.iter().map(name).collect())
}

fn one_of(mut names: Vec<String>) -> String {
    if names.len() > LONGEST_LIST {
        let rest = names.split_off(LONGEST_LIST - 1).len();
        names.push(format!("one of {rest} more"));
    }
    if names.is_empty() { "none on this profile".into() } else { join(names, "or") }
}

/// The enums or bits that the row lists for the parameter at fault.
fn listed<'a>(wording: &Wording<'a>) -> impl Iterator<Item = u32> + use<'a> {
    let tables = wording.tables();
    let sets = wording.conditions().filter_map(move |condition| match condition {
        Condition::OneOf(enums) | Condition::BitsOf(enums) => Some(enums.on(tables)),
        _ => None,
    });
    sets.flatten().copied()
}

/// The targets that the parameter at fault takes, or that its texture may have.
fn targets(wording: &Wording) -> Vec<u32> {
    let (tables, description) = (wording.tables(), wording.call().description);
    let taken = wording.conditions().flat_map(|condition| match condition {
        Condition::BufferTarget => {
            tables.buffer_targets.rows().iter().map(|row| row.name).collect()
        }
        Condition::TextureTarget(own) => {
            let suits = |target: &&Target| {
                let is_real = if description.by_name { target.is_binding() } else { !target.proxy };
                is_real && own.takes(target, description.dimensions, description.by_name)
            };
            tables.targets.rows().iter().filter(suits).map(|target| target.name).collect()
        }
        _ => Vec::new(),
    });
    taken.chain(listed(wording)).collect()
}

/// The target that was probably meant, or else the function that takes this one, or else all.
fn target_fix(wording: &Wording) -> String {
    let row = |name: u32| wording.tables().targets.get(name);
    let given = row(wording.call().uint(Param::target));
    let is_face = |name: &u32| row(*name).is_some_and(|row| row.face.is_some());
    let (faces, others): (Vec<u32>, Vec<u32>) = targets(wording).into_iter().partition(is_face);
    let ends = faces.first().zip(faces.last());
    let faces = ends.map(|(first, last)| format!("{} to {}", name_of(*first), name_of(*last)));
    let is_cube = given.is_some_and(|row| row.shape == Shape::Cube);
    match (faces, given.and_then(|row| function_for(wording, row))) {
        (Some(faces), _) if is_cube => format!("use one call for each face, {faces}"),
        _ if is_cube && others.contains(&TEXTURE_CUBE_MAP) => {
            "use GL_TEXTURE_CUBE_MAP, which stands for all six faces".into()
        }
        (_, Some(function)) => format!("for this target call {}", function.name()),
        (Some(faces), None) => {
            format!("use {}", join(others.into_iter().map(name_of).chain([faces]), "or"))
        }
        (None, None) => format!("use {}", either(others)),
    }
}

/// Another form of the function, for other dimensions or for samples, that takes a target.
fn function_for(wording: &Wording, target: &Target) -> Option<Function> {
    let functions = &wording.tables().functions;
    let topic = wording.record.topic.filter(|_| wording.call().description.dimensions > 0)?;
    let multisample = match topic {
        Topic::TexImage => Topic::TexImageMultisample,
        Topic::TexStorage => Topic::TexStorageMultisample,
        other => other,
    };
    functions.judged().find(|function| {
        let form = functions.description(*function);
        let takes = |condition: &Condition| match condition {
            Condition::TextureTarget(own) => own.takes(target, form.dimensions, false),
            _ => false,
        };
        [Some(topic), Some(multisample)].contains(&form.topic)
            && form.conditions(Param::target).any(takes)
    })
}

/// For an internal format that has no near neighbour on this profile.
fn other_formats(wording: &Wording) -> String {
    let rows = wording.tables().internal_formats.rows().iter();
    // Only a format with the same channels and encoding shows the same picture.
    let wanted =
        wording.subject().and_then(|own| crate::built_in::reference().internal_formats.get(own));
    let look =
        |own: &glverdict_pixels::TexelFormat| (own.bits.map(|bits| bits > 0), own.srgb, own.kind);
    let rows = rows.filter(|row| {
        wanted
            .is_none_or(|own| !own.is_specific_compressed() || look(&own.texel) == look(&row.texel))
    });
    let compressed: Vec<u32> =
        rows.filter(|row| row.is_specific_compressed()).map(|row| row.name).collect();
    let takes_blocks = Condition::InternalFormat(InternalFormatUse::Compressed);
    match wording.conditions().any(|own| *own == takes_blocks) {
        true if compressed.is_empty() => "decode the image, and upload it with glTexImage*".into(),
        true => format!("decode the image, and compress it again as {}", either(compressed)),
        false => {
            "this version has no format like it, so store the data as colours in GL_RGBA".into()
        }
    }
}

fn sub_image_call(wording: &Wording) -> String {
    let name = wording.record.name().replace("Image", "SubImage");
    let exists = name != wording.record.name() && Function::named(&name).is_some();
    if exists { name } else { "glTexSubImage*".into() }
}

fn internal_format<'a>(wording: &Wording<'a>) -> Option<&'a InternalFormat> {
    wording.tables().internal_formats.get(wording.field("internal_format") as u32)
}

fn compressed_targets(wording: &Wording) -> Vec<u32> {
    let shapes: &[Shape] = internal_format(wording).map_or(&[], |format| &format.shapes);
    let targets = shapes.iter().filter_map(|shape| wording.tables().binding_target(*shape));
    targets.map(|target| target.name).collect()
}

/// What the closed table has for the internal format, as far as it concerns the argument at fault.
fn takes(wording: &Wording) -> String {
    let pairs = internal_format(wording).map_or(&[][..], |format| &format.uploads);
    let format = wording.call().uint(Param::format);
    let types = pairs.iter().filter(|pair| pair.0 == format).map(|pair| pair.1);
    let mut formats: Vec<u32> = pairs.iter().map(|pair| pair.0).collect();
    formats.dedup();
    match wording.violation.param {
        _ if pairs.is_empty() && internal_format(wording).is_some_and(|row| !row.sized) => {
            "is unsized, and no format and type go with it".into()
        }
        _ if pairs.is_empty() => "goes with no format and type".into(),
        Some(Param::r#type) => format!("takes only {}", either(types)),
        _ => format!("takes only {} pixels", either(formats)),
    }
}

/// The alignment that pads a row of this length to this stride, if one does.
fn padding_alignment(row: i64, stride: i64) -> Option<u64> {
    [4, 8, 2].into_iter().find(|&alignment| {
        stride > row && (row as u64).next_multiple_of(alignment) == stride as u64
    })
}

fn why_so_many_bytes(wording: &Wording) -> String {
    let [start, row, stride] =
        ["skipped", "row_bytes", "row_stride"].map(|name| wording.field(name));
    let prefix = store_prefix(wording.call().description.function);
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
    let [start, row, stride] =
        ["skipped", "row_bytes", "row_stride"].map(|name| wording.field(name));
    let prefix = store_prefix(wording.call().description.function);
    let needed = wording.field("needed");
    let reset = match padding_alignment(row, stride) {
        Some(_) => format!(
            "for tightly packed rows call glPixelStorei({prefix}_ALIGNMENT, 1) first, or else "
        ),
        None if stride > row || start > 0 => format!(
            "if they are left over, set {prefix}_ROW_LENGTH and the {prefix}_SKIP_* parameters back to 0, or else "
        ),
        None => String::new(),
    };
    match (wording.violation.rule, needed) {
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
