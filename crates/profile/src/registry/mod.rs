//! The names, numbers and signatures of the OpenGL registry, whatever the profile.
//!
//! The tables are sorted text that is searched in place, so that a program pays nothing at
//! start-up for the thousands of names that it never uses.

mod enum_set;
mod function;
#[cfg(target_family = "wasm")]
mod indices;
mod name_hash;

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

pub(crate) use enum_set::EnumSet;
pub use function::{Command, Function, MOST_PARAMETERS, Param, Parameter, command, commands};
pub use glverdict_data::CType;
use glverdict_data::{ENUMS, FEATURES};

include!(concat!(env!("OUT_DIR"), "/indices.rs"));

/// The functions that release 0.1.0 modelled, one a line. Its snapshots and baselines do not list
/// the functions that they cover, so this list never changes.
pub const MODELLED_IN_0_1_0: &str = include_str!("modelled-in-0.1.0.txt");

/// WebGL's own enums, for which the registry only reserves a range.
static WEBGL_ENUMS: &str = "\
GL_BROWSER_DEFAULT_WEBGL\t0x9244\tusual
GL_MAX_CLIENT_WAIT_TIMEOUT_WEBGL\t0x9247\tusual
GL_UNPACK_COLORSPACE_CONVERSION_WEBGL\t0x9243\tusual
GL_UNPACK_FLIP_Y_WEBGL\t0x9240\tusual
GL_UNPACK_PREMULTIPLY_ALPHA_WEBGL\t0x9241\tusual
";

/// The name of each primitive mode, by its value.
#[rustfmt::skip]
pub const PRIMITIVE_MODES: [&str; 15] = [
    "GL_POINTS", "GL_LINES", "GL_LINE_LOOP", "GL_LINE_STRIP", "GL_TRIANGLES", "GL_TRIANGLE_STRIP",
    "GL_TRIANGLE_FAN", "GL_QUADS", "GL_QUAD_STRIP", "GL_POLYGON", "GL_LINES_ADJACENCY",
    "GL_LINE_STRIP_ADJACENCY", "GL_TRIANGLES_ADJACENCY", "GL_TRIANGLE_STRIP_ADJACENCY", "GL_PATCHES",
];

fn enum_lines() -> impl Iterator<Item = &'static str> {
    ENUMS.lines().chain(WEBGL_ENUMS.lines())
}

fn key(line: &str) -> &str {
    line.split_once('\t').map_or(line, |(key, _)| key)
}

/// The lines of a sorted table whose first field is `name`.
fn lines_named<'n>(table: &'static str, name: &'n str) -> impl Iterator<Item = &'static str> + 'n {
    let (mut low, mut high) = (0, table.len());
    while low < high {
        let middle = low + (high - low) / 2;
        let start = table[..middle].rfind('\n').map_or(0, |end| end + 1);
        if key(&table[start..]) < name {
            low = table[middle..].find('\n').map_or(table.len(), |end| middle + end + 1);
        } else {
            high = start;
        }
    }
    table[low..].lines().take_while(move |line| key(line) == name)
}

fn value_in(line: &str) -> Option<i64> {
    let text = line.split(['\t', '\n']).nth(1)?;
    match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok().map(u64::cast_signed),
        None => text.parse().ok(),
    }
}

/// Bits, primitive modes and plain numbers lie below this. Too many names share each such value
/// for the registry to say which of them is meant.
pub const FIRST_DISTINCT_ENUM: u32 = 0x200;

/// The value of an enum such as `GL_RGBA8`.
pub fn enum_value(name: &str) -> Option<i64> {
    let mut entries =
        name_hash::slots(name).map_while(|slot| ENTRIES.get(usize::from(SLOTS[slot])));
    let found = entries.find(|(start, length, _)| {
        ENUMS.as_bytes()[*start as usize..][..usize::from(*length)] == *name.as_bytes()
    });
    let in_webgl = || lines_named(WEBGL_ENUMS, name).next().and_then(value_in);
    found.map(|(.., value)| *value).or_else(in_webgl)
}

/// Every enum name.
pub fn enum_names() -> impl Iterator<Item = &'static str> {
    enum_lines().map(key)
}

/// The usual name of a value. Values below 256 have none, as too many names share them.
pub fn enum_name(value: u32) -> Option<&'static str> {
    static NAMES: LazyLock<HashMap<i64, &str>> = LazyLock::new(|| {
        let usual = enum_lines().filter(|line| line.ends_with("usual"));
        usual.filter_map(|line| Some((value_in(line)?, key(line)))).collect()
    });
    NAMES.get(&value.into()).copied()
}

/// Displays a `GLenum` by its name, or as a number if it has none. Scripts read both back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Named(pub u32);

impl fmt::Display for Named {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match enum_name(self.0) {
            Some(name) => out.pad(name),
            None if self.0 < 256 => out.pad(&self.0.to_string()),
            None => out.pad(&format!("{:#06X}", self.0)),
        }
    }
}

/// Names that a version or an extension brings or takes away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Requirement {
    /// The version or extension, such as `GL_VERSION_4_1` or `GL_EXT_abgr`.
    pub feature: &'static str,
    /// The registry's profile that it is limited to: `core`, `compatibility` or `common`.
    pub profile: Option<&'static str>,
    /// Whether the names are taken away.
    pub removes: bool,
    /// Whether the names are functions rather than enums.
    pub functions: bool,
    apis: &'static str,
    names: &'static str,
}

impl Requirement {
    fn parse(line: &'static str) -> Self {
        let mut fields = line.splitn(6, '\t');
        let mut next = || fields.next().unwrap_or_default();
        Self {
            feature: next(),
            apis: next(),
            profile: Some(next()).filter(|profile| *profile != "-"),
            removes: next() == "remove",
            functions: next() == "command",
            names: next(),
        }
    }

    /// Whether it holds for the registry's `api`: `gl`, `gles1`, `gles2` or `glsc2`.
    pub fn holds_for(&self, api: &str) -> bool {
        self.apis.split('|').any(|listed| listed == api)
    }

    /// Whether its feature is a version rather than an extension.
    pub fn is_version(&self) -> bool {
        ["GL_VERSION_", "GL_ES_VERSION_", "GL_SC_VERSION_"]
            .iter()
            .any(|start| self.feature.starts_with(start))
    }

    /// The name of its feature, in words for a version whose name does not say what it is.
    pub fn title(&self) -> &'static str {
        if self.feature == "GL_VERSION_ES_CM_1_0" { "OpenGL ES 1" } else { self.feature }
    }

    /// The number of each name: a function's index, or an enum's place in `ENTRIES`.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> + use<> {
        let offset = self.feature.as_ptr().addr() - FEATURES.as_ptr().addr();
        let line = FEATURE_LINES.partition_point(|(start, _)| (*start as usize) < offset);
        let [start, end] = [line, line + 1].map(|line| FEATURE_LINES[line].1 as usize);
        REQUIRED[start..end].iter().map(|number| usize::from(*number))
    }

    /// Its names for the enum with this value.
    pub fn names_of(&self, value: u32) -> impl Iterator<Item = &'static str> + use<> {
        let entries =
            (!self.functions).then(|| self.numbers()).into_iter().flatten().map(|at| ENTRIES[at]);
        let own = entries.filter(move |(.., own)| *own == i64::from(value));
        own.map(|(start, length, _)| &ENUMS[start as usize..][..usize::from(length)])
    }

    /// The names themselves.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ').filter(|name| *name != "-")
    }
}

/// Which of `count` numbered names are left once each requirement has brought or removed its own.
pub(crate) fn remaining(
    requirements: impl Iterator<Item = Requirement>,
    count: usize,
) -> Vec<bool> {
    let mut has = vec![false; count];
    for required in requirements {
        required.numbers().for_each(|number| has[number] = !required.removes);
    }
    has
}

/// What one version or extension requires. Empty if the registry does not know it.
pub fn requirements(feature: &str) -> impl Iterator<Item = Requirement> {
    lines_named(FEATURES, feature).map(Requirement::parse)
}

/// What every version and extension requires.
pub fn all_requirements() -> impl Iterator<Item = Requirement> {
    FEATURES.lines().map(Requirement::parse)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_enum_is_found_by_its_name() {
        for line in enum_lines() {
            assert_eq!(enum_value(key(line)), Some(value_in(line).unwrap()), "{line}");
        }
        assert_eq!(enum_value("GL_RGBA8"), Some(0x8058));
        assert_eq!(enum_value("GL_RGBA9"), None);
        assert_eq!(enum_value(""), None);
        assert_eq!(enum_value("é"), None);
    }

    #[test]
    fn values_show_their_core_name() {
        assert_eq!(Named(0x8058).to_string(), "GL_RGBA8");
        assert_eq!(Named(0x8D61).to_string(), "GL_HALF_FLOAT_OES");
        assert_eq!(Named(0x1234).to_string(), "0x1234");
        assert_eq!(Named(4).to_string(), "4");
    }

    #[test]
    fn features_are_read() {
        let mut new = requirements("GL_VERSION_4_2").flat_map(|required| required.names());
        assert!(new.any(|name| name == "glTexStorage2D"));
    }
}
