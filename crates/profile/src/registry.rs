//! The names, numbers and signatures of the OpenGL registry, whatever the profile.
//!
//! The tables are sorted text that is searched in place, so that a program pays nothing at
//! start-up for the thousands of names that it never uses.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use glverdict_data::{COMMANDS, ENUMS, FEATURES};

/// WebGL's own enums, for which the registry only reserves a range.
static WEBGL_ENUMS: &str = "\
GL_BROWSER_DEFAULT_WEBGL\t0x9244\tusual
GL_UNPACK_COLORSPACE_CONVERSION_WEBGL\t0x9243\tusual
GL_UNPACK_FLIP_Y_WEBGL\t0x9240\tusual
GL_UNPACK_PREMULTIPLY_ALPHA_WEBGL\t0x9241\tusual
";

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
    let text = line.split('\t').nth(1)?;
    match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok().map(u64::cast_signed),
        None => text.parse().ok(),
    }
}

/// The value of an enum such as `GL_RGBA8`.
pub fn enum_value(name: &str) -> Option<i64> {
    let line = lines_named(ENUMS, name).next().or_else(|| lines_named(WEBGL_ENUMS, name).next());
    line.and_then(value_in)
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

/// The C signature of a GL function.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Command {
    /// Its name, such as `glTexImage2D`.
    pub name: &'static str,
    /// The C type of its result.
    pub returns: &'static str,
    /// The function that the registry says it is another name for.
    pub alias: Option<&'static str>,
    /// Its parameters, in order.
    pub parameters: Vec<Parameter>,
}

/// A parameter of a [`Command`].
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its C type, such as `const void *`.
    pub c_type: &'static str,
    /// Its name in the registry.
    pub name: &'static str,
    /// The kind of object that it names, such as `texture`.
    pub object: Option<&'static str>,
    /// For a pointer, the registry's expression for its number of elements.
    pub length: Option<&'static str>,
    // Every call asks these of each argument, so the type's text is searched only once.
    is_pointer: bool,
    is_const: bool,
    is_float: bool,
}

impl Parameter {
    fn parse(text: &'static str) -> Self {
        let mut fields = text.split('|');
        let mut next = || fields.next().filter(|field| !field.is_empty());
        let c_type = next().unwrap_or_default();
        let element = c_type.trim_start_matches("const ").trim_end_matches([' ', '*']);
        Self {
            c_type,
            name: next().unwrap_or_default(),
            object: next(),
            length: next(),
            is_pointer: c_type.contains('*'),
            is_const: c_type.contains("const"),
            is_float: matches!(element, "GLfloat" | "GLclampf" | "GLdouble" | "GLclampd"),
        }
    }

    /// Whether it is a pointer.
    pub fn is_pointer(&self) -> bool {
        self.is_pointer
    }

    /// Whether it points to memory that the function writes.
    pub fn is_output(&self) -> bool {
        self.is_pointer && !self.is_const
    }

    /// Whether it is, or points to, a floating-point number.
    pub fn is_float(&self) -> bool {
        self.is_float
    }
}

impl Command {
    fn parse(line: &'static str) -> Self {
        let mut fields = line.split('\t');
        Self {
            name: fields.next().unwrap_or_default(),
            returns: fields.next().unwrap_or_default(),
            alias: fields.next().filter(|alias| *alias != "-"),
            parameters: fields.map(Parameter::parse).collect(),
        }
    }

    /// Reads one signature, without the cost of reading them all.
    #[doc(hidden)]
    pub fn read(name: &str) -> Option<Self> {
        lines_named(COMMANDS, name).next().map(Self::parse)
    }

    /// The position of the parameter called `name`.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name == name)
    }
}

/// Every function of every version and extension, sorted by name.
pub fn commands() -> &'static [Command] {
    static ALL: LazyLock<Vec<Command>> =
        LazyLock::new(|| COMMANDS.lines().map(Command::parse).collect());
    &ALL
}

/// The function called `name`.
pub fn command(name: &str) -> Option<&'static Command> {
    static BY_NAME: LazyLock<HashMap<&str, &Command>> =
        LazyLock::new(|| commands().iter().map(|command| (command.name, command)).collect());
    BY_NAME.get(name).copied()
}

/// Names that a version or an extension brings or takes away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Requirement {
    /// The version or extension, such as `GL_VERSION_4_1` or `GL_EXT_abgr`.
    pub feature: &'static str,
    /// The registry's profile that it is limited to: `core` or `compatibility`.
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

    /// Whether it holds for the registry's `api`: `gl` or `gles2`.
    pub fn holds_for(&self, api: &str) -> bool {
        self.apis.split('|').any(|listed| listed == api)
    }

    /// The names themselves.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ').filter(|name| *name != "-")
    }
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
    fn signatures_and_features_are_read() {
        let upload = command("glTexImage2D").unwrap();
        assert_eq!(upload.position("pixels"), Some(8));
        assert!(upload.parameters[8].is_pointer() && !upload.parameters[8].is_output());
        let mut new = requirements("GL_VERSION_4_2").flat_map(|required| required.names());
        assert!(new.any(|name| name == "glTexStorage2D"));
    }
}
