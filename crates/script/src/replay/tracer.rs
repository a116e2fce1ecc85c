//! Where apitrace's tracer records something other than what the program did.

use glverdict::consts::{INVALID_ENUM, TEXTURE_2D};
use glverdict::{Call, Value};

use crate::Statement;

/// The functions that apitrace 11.1 calls without recording them, as far as they are part of a version
/// or give an object its storage. They are the starts of names.
const UNTRACED: [&str; 17] = [
    "glBlendBarrier",
    "glPrimitiveBoundingBox",
    "glEGLImageTargetTexStorageEXT",
    "glEGLImageTargetTextureStorageEXT",
    "glFramebufferTextureMultisampleMultiviewOVR",
    "glFramebufferTextureOES",
    "glRenderbufferStorageMultisampleNV",
    "glTexBufferOES",
    "glTexBufferRangeOES",
    "glTexStorage3DMultisampleOES",
    "glTexStorageAttribs",
    "glTexStorageMem",
    "glTextureStorageMem",
    "glTextureViewOES",
    "glBufferStorageMemEXT",
    "glNamedBufferStorageMemEXT",
    "glBufferStorageExternalEXT",
];

/// The extensions that the tracer lists to a program, whatever its driver has.
pub const TRACER_EXTENSIONS: [&str; 7] = [
    "GL_KHR_debug",
    "GL_ARB_debug_output",
    "GL_AMD_debug_output",
    "GL_EXT_debug_label",
    "GL_EXT_debug_marker",
    "GL_GREMEDY_frame_terminator",
    "GL_GREMEDY_string_marker",
];

/// A program that looks up fewer functions than this means to call them. A loader looks up all.
const FEW_FUNCTIONS: u64 = 64;

/// The functions that a program has looked up, and whose calls its recording would not show.
#[derive(Clone, Debug, Default)]
pub struct Untraced {
    names: Vec<&'static str>,
    looked_up: u64,
}

impl Untraced {
    pub(super) fn follow(&mut self, statement: &Statement) {
        if let [Value::Text(name)] = statement.other_arguments()
            && statement.name().contains("GetProcAddress")
        {
            self.looked_up += 1;
            let is_found = statement.returned().and_then(Value::as_int) != Some(0);
            // The forms of the first two that have a suffix are recorded.
            let is_listed = UNTRACED[..2].contains(&&**name)
                || UNTRACED[2..].iter().any(|start| name.starts_with(start));
            if is_found && is_listed {
                self.add(name);
            }
        }
    }

    /// Adds a function that the tracer has said it does not know.
    pub fn add(&mut self, name: &str) {
        let name = glverdict::registry::command(name).map(|own| own.name);
        self.names.extend(name.filter(|own| !self.names.contains(own)));
    }

    /// A later tracer may know a function after all.
    #[inline]
    pub(super) fn saw(&mut self, call: &Call) {
        if self.are_meant() {
            self.names.retain(|name| *name != call.name());
        }
    }

    /// Their names.
    pub fn names(&self) -> &[&'static str] {
        &self.names
    }

    /// The names of those that may give a texture or a renderbuffer its image.
    pub fn defining_images(&self) -> Vec<&'static str> {
        let may_define = |name: &&str| name.contains("Tex") || name.contains("Storage");
        self.names.iter().copied().filter(may_define).collect()
    }

    /// Whether there are any, and the program is likely to have called them.
    #[inline]
    pub fn are_meant(&self) -> bool {
        !self.names.is_empty() && self.looked_up < FEW_FUNCTIONS
    }
}

/// The call as the program made it, if that is another. The tracer works out the length of an image
/// itself, and makes it zero for a format or a type that it does not know.
#[inline]
pub(super) fn repaired(statement: &Statement, call: &Call<'static>) -> Option<Box<Call<'static>>> {
    let is_empty = match call.arguments().last()? {
        Value::Unrecorded(length) => *length == 0,
        Value::Bytes(bytes) => bytes.is_empty(),
        _ => false,
    };
    let mut call = (is_empty && statement.is_recorded() && call.argument("type").is_some())
        .then(|| Box::new(call.clone()))?;
    *call.arguments_mut().last_mut()? = Value::Other;
    Some(call)
}

/// Whether a call is the tracer's alone. It holds back the calls that point an array at client
/// memory, and makes them up before each draw, so those are the program's.
#[inline]
pub(super) fn is_made_up(statement: &Statement, call: &Call) -> bool {
    statement.is_fake() && !call.sets_array()
}

/// The target of the texture that a call of the window system gives an image to, if the tracer makes
/// up no upload for it.
pub(super) fn target_defined_by(statement: &Statement) -> Option<u32> {
    match statement.name() {
        "eglBindTexImage" | "wglBindTexImageARB" => Some(TEXTURE_2D),
        "CGLTexImageIOSurface2D" => Some(statement.other_arguments().get(1)?.as_int()? as u32),
        _ => None,
    }
}

impl Statement {
    /// The error that the tracer's own queries may leave behind at this call. Before a compressed
    /// upload it asks for pixel storage modes that only desktop GL has.
    #[doc(hidden)]
    #[inline]
    pub fn error_of_tracer(&self) -> Option<u32> {
        self.call().filter(|call| call.name().starts_with("glCompressedTex")).map(|_| INVALID_ENUM)
    }
}
