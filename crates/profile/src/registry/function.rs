//! The functions of the registry, and their C signatures.

use std::collections::HashMap;
use std::fmt;
use std::sync::{LazyLock, OnceLock};

use glverdict_data::{COMMANDS, CType, Declaration, Signature};

use super::PLACES;
use crate::consts;

include!(concat!(env!("OUT_DIR"), "/functions.rs"));

/// A function of the registry, as a small number. Each has a constant: `Function::TexImage2D`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(u16);

impl Function {
    /// How many functions the registry has.
    pub const COUNT: usize = COUNT;

    /// Every function, sorted by name.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u16).map(Self)
    }

    /// The function of exactly this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::starting_with(name).next().filter(|first| first.name() == name)
    }

    /// The functions whose names start with `prefix`, sorted by name.
    pub(crate) fn starting_with(prefix: &str) -> impl Iterator<Item = Self> {
        let first = PLACES.partition_point(|place| name_at(*place) < prefix);
        let rest = (first as u16..Self::COUNT as u16).map(Self);
        rest.take_while(move |function| function.name().starts_with(prefix))
    }

    /// Its position in [`Function::all`]. A later registry may move it, so do not store it.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The function at a position of [`Function::all`].
    pub fn at(index: usize) -> Option<Self> {
        (index < Self::COUNT).then_some(Self(index as u16))
    }

    /// Its name, such as `glTexImage2D`.
    #[inline]
    pub fn name(self) -> &'static str {
        name_at(PLACES[self.index()])
    }

    /// Its C signature, which is read when it is first asked for.
    #[inline]
    pub fn command(self) -> &'static Command {
        static READ: [OnceLock<Box<Command>>; Function::COUNT] =
            [const { OnceLock::new() }; Function::COUNT];
        READ[self.index()].get_or_init(|| Box::new(Command::read(self)))
    }

    /// The function that the registry says it is another name for.
    pub fn alias(self) -> Option<Self> {
        ALIASES[self.index()].map(Self)
    }
}

fn name_at((start, length): (u32, u8)) -> &'static str {
    &COMMANDS[start as usize..][..length.into()]
}

impl fmt::Debug for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// The name of a parameter, as a small number. Each has a constant that is spelt as the registry
/// spells it: `Param::width`, `Param::imageSize`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Param(u16);

impl Param {
    /// How many names the registry's parameters have between them.
    pub const COUNT: usize = PARAMETER_NAMES.len();

    /// The parameter name that is spelt like this, if any function has it.
    pub fn named(name: &str) -> Option<Self> {
        PARAMETER_NAMES.binary_search(&name).ok().map(|index| Self(index as u16))
    }

    /// How it is spelt.
    pub fn as_str(self) -> &'static str {
        PARAMETER_NAMES[self.as_index()]
    }

    #[inline]
    pub(crate) const fn as_index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Debug for Param {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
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
    function: Function,
    result_type: CType,
}

impl Command {
    fn read(function: Function) -> Self {
        let line = &COMMANDS[PLACES[function.index()].0 as usize..];
        let signature = Signature::parse(line.lines().next().unwrap_or_default());
        let Signature { name, returns, alias, .. } = signature;
        let parameters = signature.parameters().map(Parameter::new).collect();
        Self { name, returns, alias, parameters, function, result_type: signature.result_type() }
    }

    /// The function that it is the signature of.
    #[inline]
    pub fn function(&self) -> Function {
        self.function
    }

    /// How its result is passed.
    #[inline]
    pub fn result_type(&self) -> CType {
        self.result_type
    }

    /// The position of the parameter called `name`.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name == name)
    }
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
    passed_as: CType,
    pointee: Option<CType>,
    is_const: bool,
}

impl Parameter {
    fn new(declaration: Declaration) -> Self {
        let Declaration { spelling, name, object, length, .. } = declaration;
        Self {
            c_type: spelling,
            name,
            object,
            length,
            passed_as: declaration.c_type(),
            pointee: CType::behind(spelling),
            is_const: spelling.contains("const"),
        }
    }

    /// How its argument is passed.
    #[inline]
    pub fn passed_as(&self) -> CType {
        self.passed_as
    }

    /// What it points to, if it is a pointer. That is [`CType::Void`] for pixels and plain bytes.
    #[inline]
    pub fn pointee(&self) -> Option<CType> {
        self.pointee
    }

    /// Whether it is a pointer.
    #[inline]
    pub fn is_pointer(&self) -> bool {
        self.pointee.is_some()
    }

    /// Whether it points to memory that the function writes.
    #[inline]
    pub fn is_output(&self) -> bool {
        self.is_pointer() && !self.is_const
    }

    /// Whether it is, or points to, a floating-point number.
    #[inline]
    pub fn is_float(&self) -> bool {
        self.pointee.unwrap_or(self.passed_as).is_float()
    }

    /// Whether it takes a string, or a list of strings.
    pub fn is_string(&self) -> bool {
        self.is_const && self.c_type.contains("GLchar")
    }

    /// Whether every value that it takes, or points to, is an enum. C declares some such
    /// parameters as `GLint`.
    pub fn takes_enums(&self) -> bool {
        self.c_type.contains("GLenum") || self.name == "internalformat"
    }

    /// The name of one of its enums that is too small to have a usual name, such as `GL_POINTS`.
    pub fn small_enum_name(&self, value: u32) -> Option<&'static str> {
        let is_factor = ["factor", "src", "dst"].iter().any(|part| self.name.contains(part));
        let names: &[&str] = match self.name {
            _ if !self.takes_enums() => &[],
            // `glReadBuffer` has a `src` too, where zero is `GL_NONE`.
            "src" if value == 0 => &[],
            "mode" | "primitiveMode" => &super::PRIMITIVE_MODES,
            _ if is_factor && !self.name.ends_with("Target") => &["GL_ZERO", "GL_ONE"],
            _ => &[],
        };
        names.get(value as usize).copied()
    }

    /// Whether this value of it is an enum. A `param` may be an enum or a number, which can be
    /// told apart because its enums are large.
    pub fn holds_enum(&self, value: u32) -> bool {
        match self.name {
            "size" if self.c_type == "GLint" => value == consts::BGRA,
            "param" | "params" => value > consts::NEVER && super::enum_name(value).is_some(),
            _ => self.takes_enums(),
        }
    }
}

/// Every function of every version and extension, sorted by name.
pub fn commands() -> &'static [Command] {
    static ALL: LazyLock<Vec<Command>> =
        LazyLock::new(|| Function::all().map(Command::read).collect());
    &ALL
}

/// The function called `name`.
pub fn command(name: &str) -> Option<&'static Command> {
    // A script asks for every call, and hashing the name is quicker than searching for it.
    static BY_NAME: LazyLock<HashMap<&str, Function>> =
        LazyLock::new(|| Function::all().map(|function| (function.name(), function)).collect());
    BY_NAME.get(name).map(|function| function.command())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_is_found_by_its_name() {
        assert!(Function::all().all(|function| Function::named(function.name()) == Some(function)));
        assert_eq!(Function::TexImage2D.name(), "glTexImage2D");
        assert_eq!(Function::named("glTexImage"), None);
        assert_eq!(Function::ActiveTextureARB.alias(), Some(Function::ActiveTexture));
    }

    #[test]
    fn signatures_are_read() {
        let upload = command("glTexImage2D").unwrap();
        assert_eq!(upload.position("pixels"), Some(8));
        assert!(upload.parameters[8].is_pointer() && !upload.parameters[8].is_output());
        assert!(Function::ShaderSource.command().parameters[2].is_string());
    }
}
