//! How much real programs use each function, enum and upload, by `specs/usage.tsv`.
//!
//! ```
//! use glverdict::{consts::*, usage};
//!
//! assert!(usage::of_enum(BGRA) > usage::of_enum(GREEN));
//! ```

use std::collections::HashMap;
use std::sync::LazyLock;

use glverdict_profile::consts::NONE;
use glverdict_profile::registry::{self, Function, Param};
use glverdict_profile::tables::Descriptions;

use crate::advice::own_pixels;
use crate::built_in::reference;
use crate::call::Call;
use crate::format_search::likeness::{as_texel, distance};
use crate::format_search::{PARAMS, Triple};
use crate::set_up::described::{Described, enums};
use crate::violation::Met;

#[derive(Default)]
struct Counts {
    programs: u32,
    by_name: HashMap<&'static str, u32>,
    /// Of a function or an enum with several names, the count of its most used one.
    functions: HashMap<Function, u32>,
    enums: HashMap<u32, u32>,
    uploads: HashMap<Triple, u32>,
    /// The count of the most used upload.
    most_uploads: u32,
    /// The share of uploads whose internal format is their pixel format.
    unsized_share: f64,
}

fn core(function: Function) -> Function {
    let own = Descriptions::built_in().judged_as(function);
    own.alias().unwrap_or(own)
}

static COUNTS: LazyLock<Counts> = LazyLock::new(|| {
    let mut all = Counts::default();
    let value = |name: &str| Some(registry::enum_value(name).or(name.parse().ok())? as u32);
    for (name, count) in glverdict_data::USAGE.lines().filter_map(|line| line.split_once('\t')) {
        let (count, values) =
            (count.parse().unwrap_or(0), Vec::from_iter(name.split(' ').filter_map(value)));
        let most = match (Function::named(name), &values[..]) {
            (Some(function), _) => all.functions.entry(core(function)).or_default(),
            (_, &[internal, format, pixel_type]) => {
                all.uploads.entry([internal, format, pixel_type]).or_default()
            }
            (_, &[value]) if !name.contains(' ') => all.enums.entry(value).or_default(),
            _ if name == "programs" => &mut all.programs,
            _ => continue,
        };
        *most = count.max(*most);
        all.by_name.insert(name, count);
    }
    all.most_uploads = all.uploads.values().copied().max().unwrap_or(1);
    let total = |of_all: bool| {
        let counted =
            all.uploads.iter().filter(|([internal, format, _], _)| of_all || internal == format);
        f64::from(counted.map(|(_, count)| count).sum::<u32>())
    };
    Counts { unsized_share: total(false) / total(true), ..all }
});

/// What no program of the sample uses counts as a fifth of one, so that shares can be multiplied.
fn share(count: Option<&u32>) -> f64 {
    count.map_or(0.2, |own| f64::from(*own)) / f64::from(COUNTS.programs)
}

/// How many programs were counted.
pub fn programs() -> u32 {
    COUNTS.programs
}

/// The share of programs that call a function, under any of its names.
pub fn of_function(function: Function) -> f64 {
    share(COUNTS.functions.get(&core(function)))
}

/// The share of programs that use an enum, under any of its names and for any purpose.
pub fn of_enum(value: u32) -> f64 {
    share(COUNTS.enums.get(&value))
}

/// Like [`of_enum`], by one name, which tells apart the many enums with small values.
pub fn of_name(name: &str) -> f64 {
    share(COUNTS.by_name.get(name))
}

/// The share of programs that upload with the formats of a call, if it has all three. Most programs
/// pass variables, so it is scaled up from the few that write them out.
///
/// Many programs pass one variable as both the pixel format and the internal format. So such an
/// upload also counts for a share of all the programs that name the format.
pub fn of_upload(call: &Call) -> Option<f64> {
    let names @ [internal, format, pixel_type] = formats(call)?;
    let count = COUNTS.uploads.get(&names).map_or(0.0, |own| f64::from(*own));
    let written = count / f64::from(COUNTS.most_uploads) * of_function(Function::TexImage2D);
    let is_usual = internal == format && own_pixels(internal) == Some((format, pixel_type));
    Some(if is_usual { written.max(of_enum(format) * COUNTS.unsized_share) } else { written })
}

fn formats(call: &Call) -> Option<Triple> {
    let [internal, format, pixel_type] =
        PARAMS.map(|param| Described::new(reference(), call).uint(param));
    Some([internal?, format?, pixel_type?])
}

/// How unlike a real program's a call is, among those of its function. Zero is the most usual.
#[doc(hidden)]
pub fn oddness(call: &Call) -> u32 {
    let written = formats(call).and_then(|own| COUNTS.uploads.get(&own));
    if let Some(count) = written {
        return COUNTS.most_uploads - count;
    }
    let (tables, described) = (reference(), Described::new(reference(), call));
    let pixels = || {
        Some(as_texel(
            tables.formats.get(described.uint(Param::format)?)?,
            tables.types.get(described.uint(Param::r#type)?)?,
        ))
    };
    let misfit = described
        .internal_format()
        .zip(pixels())
        .map_or(0, |(row, pixels)| distance(&row.texel, &pixels));
    let rarity = enums(call)
        .filter(|(_, value)| *value != NONE)
        .map(|(_, value)| -of_enum(value).ln())
        .sum::<f64>();
    COUNTS.most_uploads + misfit + (4.0 * rarity) as u32
}

/// Whether a call does in a roundabout way what programs do in another: it has the driver compress
/// pixels, where they upload blocks.
#[doc(hidden)]
pub fn is_roundabout(call: &Call) -> bool {
    let call = Described::new(reference(), call);
    (call.has(Param::r#type) || call.has(Param::x))
        && call.internal_format().is_some_and(|row| row.is_specific_compressed())
}

impl Met {
    /// The share of programs that it stands for.
    pub fn share(self) -> f64 {
        match self {
            Met::Usually => 0.8,
            Met::Often => 0.3,
            Met::Sometimes => 0.06,
            Met::Rarely => 0.005,
        }
    }
}
