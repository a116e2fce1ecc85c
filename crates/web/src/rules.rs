//! The rules on what only a browser sees. No GL call can break them, so the engine's catalogue lacks them.

use glverdict::consts::*;

pub struct BrowserRule {
    pub id: &'static str,
    /// What `getError` may report, the usual one first.
    pub errors: &'static [u32],
    pub spec: &'static str,
    pub help: &'static str,
}

/// One rule that a call broke, and what is wrong.
pub struct BrowserViolation {
    pub rule: &'static BrowserRule,
    pub message: String,
}

impl BrowserRule {
    pub fn refuses(&self) -> bool {
        self.errors[0] != NO_ERROR
    }

    #[cold]
    pub fn broken(&'static self, message: impl Into<String>) -> BrowserViolation {
        BrowserViolation { rule: self, message: message.into() }
    }
}

macro_rules! rules {
    ($($name:ident: $id:literal, $errors:expr, $spec:literal, $help:literal;)*) => {
        $(pub static $name: BrowserRule = BrowserRule { id: $id, errors: &$errors, spec: $spec, help: $help };)*
        pub static ALL: &[&BrowserRule] = &[$(&$name),*];
    };
}

rules! {
    OBJECT_FOREIGN: "object-of-other-context", [INVALID_OPERATION], "WebGL 1.0 §5.14",
        "contexts share nothing, so make the object again on this one";
    OBJECT_INVALIDATED: "object-from-before-loss", [INVALID_OPERATION], "WebGL 1.0 §5.14",
        "make every object again on the webglcontextrestored event";
    OBJECT_DELETED: "object-deleted", [INVALID_OPERATION], "WebGL 1.0 §5.14.5 to §5.14.8",
        "make a new object, or delete this one after its last use";
    PROGRAM_DELETED: "object-deleted", [INVALID_OPERATION, INVALID_VALUE], "WebGL 1.0 §5.14.9 and §5.14.10",
        "make a new object, or delete this one after its last use";
    LOCATION_FOREIGN: "location-of-other-program", [INVALID_OPERATION], "WebGL 1.0 §5.14.10",
        "call gl.useProgram first, with the program that the location was asked of";
    LOCATION_STALE: "location-from-before-link", [INVALID_OPERATION], "WebGL 1.0 §5.14.10",
        "call gl.getUniformLocation again after each gl.linkProgram";
    CONTEXT_LOST: "context-lost", [NO_ERROR], "WebGL 1.0 §5.15.2",
        "stop drawing on the webglcontextlost event, call preventDefault on it, and start again on webglcontextrestored";
    ARRAY_CLASS: "array-class-mismatch", [INVALID_OPERATION], "WebGL 1.0 §5.14.8 and §5.14.12; WebGL 2.0 §4.7.6",
        "pass an array of the class that goes with the type, or the type that goes with the array";
    ARRAY_FOR_NO_CLASS: "array-class-mismatch", [INVALID_OPERATION, INVALID_ENUM], "WebGL 2.0 §6.30",
        "pass null, and fill the image by drawing or from a pixel buffer";
    ARRAY_LENGTH: "array-length-invalid", [INVALID_VALUE], "WebGL 1.0 §5.14.10",
        "pass all the numbers of each vector or matrix";
    ARRAY_RANGE: "array-range-invalid", [INVALID_VALUE], "WebGL 2.0 §4.7.3, §4.7.6 and §4.7.8",
        "count the offset and the length in elements of the array, not in bytes";
    PIXELS_RANGE: "array-range-invalid", [INVALID_OPERATION, INVALID_VALUE], "WebGL 2.0 §4.7.6 and §4.7.10",
        "count the offset in elements of the array, not in bytes";
    ARRAY_NOT_TYPED: "array-not-typed", [NO_ERROR], "WebGL 1.0 §5.14.5",
        "pass a typed array, such as new Float32Array(numbers)";
    DATA_NULL: "data-null", [INVALID_VALUE], "WebGL 1.0 §5.14.5",
        "pass the data, or the size in bytes for a buffer of zeros";
    DESTINATION_NULL: "data-null", [INVALID_VALUE], "WebGL 1.0 §5.14.12",
        "pass an array for the pixels";
    OFFSET_NEGATIVE: "offset-negative", [INVALID_VALUE], "WebGL 1.0 §5.14.10 and §5.14.11; WebGL 2.0 §4.7.10",
        "count the offset in bytes from the start of the buffer";
    TYPE_NOT_ENABLED: "extension-not-enabled", [INVALID_ENUM], "WebGL 1.0 §5.14.14",
        "ask for that extension too, since one that needs another does not enable it";
    PIXEL_BUFFER_BOUND: "pixel-buffer-left-bound", [INVALID_OPERATION], "WebGL 2.0 §4.7.6 and §4.7.10",
        "bind null to the pixel buffer's target first, or pass an offset into the buffer";
    PIXEL_BUFFER_UNBOUND: "offset-without-buffer", [INVALID_OPERATION], "WebGL 2.0 §4.7.6 and §4.7.10",
        "bind a pixel buffer first, or pass an array or null in place of the number";
    SOURCE_EMPTY: "source-empty", [INVALID_VALUE, NO_ERROR], "WebGL 1.0 §5.14.8",
        "wait until the image or the video has loaded, and close a bitmap only after its upload";
    SOURCE_FORMAT: "source-format-invalid", [INVALID_OPERATION, INVALID_ENUM, INVALID_VALUE], "WebGL 2.0 §4.7.6",
        "upload the source as 8-bit or floating-point colours, or read its pixels into an array first";
    SOURCE_RANGE: "source-too-small", [INVALID_OPERATION], "WebGL 2.0 §6.35",
        "pass the source's own size, since an upload never scales";
}
