//! What JavaScript tells of a call, and what it can be asked while that is judged.

use crate::objects::Handle;

/// An argument, or a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Undefined,
    Null,
    /// A number or a boolean.
    Number(f64),
    /// A string: the number that it converts to, and whether it is empty.
    Text(f64, bool),
    /// A WebGL object that a judged call has made.
    Object(Handle),
    /// A typed array, a `DataView` or a buffer: its place in [`CLASSES`], and its bytes.
    View(usize, u64),
    /// An array of this length.
    List(u64),
    /// An image, a canvas, a video or the like, with its width and height if a page can know them.
    Source(Option<[u32; 2]>),
    /// Any other object.
    Opaque,
}

/// The classes of views, each with the bytes of an element.
pub const CLASSES: [(&str, u64); 15] = [
    ("Float32Array", 4),
    ("Int8Array", 1),
    ("Uint8Array", 1),
    ("Uint8ClampedArray", 1),
    ("Int16Array", 2),
    ("Uint16Array", 2),
    ("Int32Array", 4),
    ("Uint32Array", 4),
    ("Float16Array", 2),
    ("Float64Array", 8),
    ("BigInt64Array", 8),
    ("BigUint64Array", 8),
    ("DataView", 1),
    ("ArrayBuffer", 1),
    ("SharedArrayBuffer", 1),
];

impl Argument {
    /// Reads the three numbers that `js/arguments.ts` writes.
    #[inline(always)]
    pub fn decode([tag, first, second]: [f64; 3]) -> Self {
        match tag as u8 {
            0 => Self::Number(first),
            1 => Self::Undefined,
            2 => Self::Null,
            3 => Self::Object(Handle::from_number(first)),
            4 => Self::View(first as usize, second as u64),
            5 => Self::List(first as u64),
            6 => Self::Text(first, second == 0.0),
            7 => Self::Source((first >= 0.0).then_some([first as u32, second as u32])),
            _ => Self::Opaque,
        }
    }

    /// How many elements it has, if it is a view or an array.
    #[inline]
    pub fn length(self) -> Option<u64> {
        match self {
            Self::View(class, bytes) => Some(bytes / CLASSES[class].1),
            Self::List(length) => Some(length),
            _ => None,
        }
    }

    /// As JavaScript's conditions take it.
    pub fn is_truthy(self) -> bool {
        match self {
            Self::Undefined | Self::Null => false,
            Self::Number(own) => own != 0.0 && !own.is_nan(),
            Self::Text(_, is_empty) => !is_empty,
            _ => true,
        }
    }
}

/// The page, as seen from within a call. A `position` is that of one of the call's arguments.
pub trait Page {
    /// The element of a view or an array.
    fn number(&self, position: usize, index: u64) -> f64;
    /// A primitive as a string, or with an `index`, an element of an array. `None` for an object.
    fn text(&self, position: usize, index: Option<u64>) -> Option<String>;
    /// What the browser's `getParameter` answers.
    fn parameter(&self, name: u32) -> Vec<f64>;
    /// What the browser's `getProgramParameter` answers for the program at a position.
    fn program_parameter(&self, position: usize, name: u32) -> f64;
    fn is_lost(&self) -> bool;
    /// Tells of a call that falls under a finding. The first comes with the finding as JSON.
    fn report(&self, finding: usize, json: Option<&str>);
}
