//! How each method of WebGL stands for a GL function.
//!
//! A method takes its function's parameters in order, but for the lengths, which follow from its
//! arrays, and the outputs of a query, which it returns.

use glverdict::registry::{self, CType, Command, Parameter};

/// Where a parameter's value comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    Integer,
    Float,
    Boolean,
    Object,
    Location,
    /// A number, for a pointer that can only be an offset into a buffer.
    Offset,
    Text,
    /// One string or an array of them, as a list.
    Texts,
    /// An array of numbers, whose length is a multiple of this. Zero is a fixed length.
    Numbers(u64),
    /// The pixels of an upload or a read, in any of their forms.
    Pixels,
    /// Bytes whose number another parameter states.
    Bytes,
    /// An object, as a list of one.
    Deleted,
    /// The following ones take no argument. This is the object that the method returns.
    Created,
    /// The length of the list or of the bytes.
    Length,
    /// How much room an output has.
    Room,
    Output,
    Null,
}

impl Slot {
    pub fn takes_argument(self) -> bool {
        !matches!(self, Self::Created | Self::Length | Self::Room | Self::Output | Self::Null)
    }
}

/// What a method does besides passing its arguments on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Plain,
    DrawsIndices,
    Creates,
    Deletes,
    /// `isTexture` and its like, which take any object.
    Tests,
    Links,
    UsesProgram,
    LocatesUniform,
    /// A query whose answer is the browser's choice, and matters to later calls.
    Answers,
    GetsParameter,
    GetsError,
}

pub struct Method {
    pub name: String,
    pub command: &'static Command,
    pub slots: Vec<Slot>,
    pub kind: Kind,
}

/// The endings of the methods of extensions.
const VENDORS: [&str; 5] = ["ANGLE", "EXT", "OES", "OVR", "WEBGL"];

/// The methods that are about the context or an extension's object, and ask nothing of GL.
pub const NO_CALLS: [&str; 11] = [
    "constructor",
    "drawingBufferStorage",
    "getContextAttributes",
    "getExtension",
    "getSupportedExtensions",
    "getSupportedProfiles",
    "getTranslatedShaderSource",
    "isContextLost",
    "loseContext",
    "makeXRCompatible",
    "restoreContext",
];

/// The methods whose function has another name, beyond the endings that all of its forms differ in.
const RENAMED: [(&str, &str); 12] = [
    ("getActiveUniformBlockParameter", "glGetActiveUniformBlockiv"),
    ("getIndexedParameter", "glGetIntegeri_v"),
    ("getInternalformatParameter", "glGetInternalformativ"),
    ("getParameter", "glGetIntegerv"),
    ("getProgramParameter", "glGetProgramiv"),
    ("getShaderParameter", "glGetShaderiv"),
    ("getSyncParameter", "glGetSynciv"),
    ("getQueryParameter", "glGetQueryObjectuiv"),
    ("getUniform", "glGetUniformfv"),
    ("getVertexAttribOffset", "glGetVertexAttribPointerv"),
    ("clearDepth", "glClearDepthf"),
    ("depthRange", "glDepthRangef"),
];

/// A query has an ending for its type, and objects are made and deleted in lists.
fn of_webgl(name: &str) -> Option<&'static Command> {
    if let Some((_, function)) = RENAMED.iter().find(|own| own.0 == name) {
        return registry::command(function);
    }
    let (first, rest) = name.split_at_checked(1)?;
    let stem = format!("gl{}{rest}", first.to_ascii_uppercase());
    let listed = format!("{}s", stem.replace("Query", "Querie").replace("glCreate", "glGen"));
    let names = [format!("{stem}iv"), listed];
    registry::command(&stem).or_else(|| names.iter().find_map(|own| registry::command(own)))
}

fn function_of(name: &str) -> Option<&'static Command> {
    // These have other parameters than the functions of their names.
    if name.starts_with("multiDraw") || name.contains("BaseInstance") {
        return None;
    }
    let Some((stem, vendor)) = VENDORS.iter().find_map(|own| Some((name.strip_suffix(own)?, own)))
    else {
        return of_webgl(name);
    };
    let core = of_webgl(if stem == "getQueryObject" { "getQueryParameter" } else { stem });
    let suffixed = |vendor: &str| registry::command(&format!("{}{vendor}", core?.name));
    suffixed(vendor).or_else(|| of_webgl(name)).or_else(|| suffixed("EXT")).or(core)
}

/// The pointer whose length a parameter states.
fn measured<'a>(command: &'a Command, parameter: &Parameter) -> Option<&'a Parameter> {
    let states = |length: &str| {
        length.split('*').next() == Some(parameter.name)
            || length == "COMPSIZE(uniformCount)" && parameter.name == "uniformCount"
    };
    command.parameters.iter().find(|own| own.length.is_some_and(states))
}

fn slot(command: &Command, parameter: &Parameter) -> Slot {
    let is_query = command.name.starts_with("glGet");
    let (length, is_void) =
        (parameter.length.unwrap_or_default(), parameter.pointee() == Some(CType::Void));
    match parameter {
        own if own.c_type == "GLsync" => Slot::Object,
        own if !own.is_pointer() => match measured(command, own) {
            Some(list) if list.is_output() && is_query && list.pointee() != Some(CType::Void) => {
                Slot::Room
            }
            Some(_) => Slot::Length,
            None if own.object.is_some() => Slot::Object,
            None if own.name == "location" => Slot::Location,
            None if own.c_type == "GLboolean" => Slot::Boolean,
            None if own.is_float() => Slot::Float,
            None => Slot::Integer,
        },
        own if is_void && own.name == "pixels" => Slot::Pixels,
        own if is_void && own.name == "data" => Slot::Bytes,
        own if own.is_output() && is_query => Slot::Output,
        own if own.is_output() => Slot::Created,
        own if own.object.is_some() => Slot::Deleted,
        _ if is_void => Slot::Offset,
        own if own.name == "length" => Slot::Null,
        own if own.pointee() == Some(CType::Pointer) => Slot::Texts,
        own if own.c_type.contains("GLchar") => Slot::Text,
        _ => Slot::Numbers(length.split_once('*').and_then(|own| own.1.parse().ok()).unwrap_or(0)),
    }
}

fn kind(name: &str) -> Kind {
    let starts = |start| name.starts_with(start);
    match name {
        "linkProgram" => Kind::Links,
        "useProgram" => Kind::UsesProgram,
        "getUniformLocation" => Kind::LocatesUniform,
        "getAttribLocation" | "getFragDataLocation" | "getUniformBlockIndex" => Kind::Answers,
        "getProgramParameter" | "getShaderParameter" => Kind::Answers,
        "getParameter" => Kind::GetsParameter,
        "getError" => Kind::GetsError,
        "isEnabled" => Kind::Plain,
        _ if starts("create") || name == "fenceSync" => Kind::Creates,
        _ if starts("draw") && name.contains("Elements") => Kind::DrawsIndices,
        _ if starts("delete") => Kind::Deletes,
        _ if starts("is") => Kind::Tests,
        _ => Kind::Plain,
    }
}

impl Method {
    /// `None` for a method that stands for no function, or that is not modelled.
    pub fn named(name: &str) -> Option<Self> {
        let command = function_of(name)?;
        let slots = command.parameters.iter().map(|own| slot(command, own)).collect();
        Some(Self { name: name.into(), command, slots, kind: kind(name) })
    }

    /// The method that a page calls for a function.
    pub fn of(command: &'static Command) -> Option<Self> {
        let stem = command.name.strip_prefix("gl")?;
        let vendor = VENDORS.into_iter().find(|own| stem.ends_with(own)).unwrap_or_default();
        let stem = stem.strip_suffix(vendor)?;
        let takes_names =
            command.parameters.iter().any(|own| own.object.is_some() && own.is_pointer());
        let name = match RENAMED.iter().find(|own| own.1 == command.name.trim_end_matches(vendor)) {
            Some((name, _)) => (*name).into(),
            None if stem.starts_with("Get") => {
                stem.strip_suffix("iv").or(stem.strip_suffix("fv")).unwrap_or(stem).into()
            }
            None if takes_names => {
                stem.replace("ies", "ys").trim_end_matches('s').replacen("Gen", "Create", 1)
            }
            None => stem.to_owned(),
        };
        let name = format!("{}{}{vendor}", name[..1].to_lowercase(), &name[1..]);
        let method = Self::named(&name).filter(|own| own.command.name == command.name)?;
        // WebGL has the extension that GL calls EXT under a name of its own.
        Self::named(&method.name.replace("drawBuffersEXT", "drawBuffersWEBGL"))
    }

    /// Whether an extension's object has it.
    pub fn is_of_extension(&self) -> bool {
        VENDORS.iter().any(|own| self.name.ends_with(own))
    }
}

#[cfg(test)]
mod tests {
    use super::Slot::*;
    use super::*;

    #[test]
    fn a_method_has_the_arguments_of_its_idl() {
        let cases: [(&str, &str, &[Slot]); 10] = [
            ("uniform1iv", "glUniform1iv", &[Location, Length, Numbers(1)]),
            ("getTexParameter", "glGetTexParameteriv", &[Integer, Integer, Output]),
            (
                "uniformMatrix2x3fv",
                "glUniformMatrix2x3fv",
                &[Location, Length, Boolean, Numbers(6)],
            ),
            ("shaderSource", "glShaderSource", &[Object, Length, Texts, Null]),
            ("createVertexArrayOES", "glGenVertexArraysOES", &[Length, Created]),
            ("deleteQuery", "glDeleteQueries", &[Length, Deleted]),
            ("drawBuffersWEBGL", "glDrawBuffersEXT", &[Length, Numbers(0)]),
            ("drawElements", "glDrawElements", &[Integer, Integer, Integer, Offset]),
            ("getUniformIndices", "glGetUniformIndices", &[Object, Length, Texts, Output]),
            ("getSyncParameter", "glGetSynciv", &[Object, Integer, Room, Output, Output]),
        ];
        for (name, function, slots) in cases {
            let method = Method::named(name).unwrap();
            assert_eq!((method.command.name, &method.slots[..]), (function, slots));
            assert_eq!(Method::of(method.command).unwrap().name, name);
        }
    }
}
