//! A call as C made it, and the client memory behind its pointers.

use std::ffi::{CStr, c_char};
use std::{ptr, slice};

use glverdict::registry::{Command, Parameter};
use glverdict::{Call, Value};

/// No program has memory at a lower address, so a smaller number is null or an offset.
const LOWEST_ADDRESS: usize = 1 << 16;

/// A function and its arguments, whose pointers are as valid as its specification asks.
pub(crate) struct RawCall<'a> {
    pub command: &'static Command,
    words: &'a [i64],
}

impl<'a> RawCall<'a> {
    /// # Safety
    /// While it lives, each pointer that is not null leads to the memory that the specification
    /// has the function read or write.
    pub unsafe fn new(command: &'static Command, words: &'a [i64]) -> Self {
        Self { command, words }
    }

    /// The function's name, or that of the core function which it is an alias of.
    pub fn core_name(&self) -> &'static str {
        self.command.alias.unwrap_or(self.command.name)
    }

    fn arguments(&self) -> impl Iterator<Item = (&'static Parameter, i64)> {
        self.command.parameters.iter().zip(self.words.iter().copied())
    }

    /// The argument for the parameter of this name, if there is one.
    pub fn get(&self, parameter: &str) -> Option<i64> {
        self.command.position(parameter).map(|index| self.words[index])
    }

    /// An integer argument, or zero if the function has no such parameter.
    pub fn int(&self, parameter: &str) -> i64 {
        self.get(parameter).unwrap_or(0)
    }

    /// An enum or a name.
    pub fn uint(&self, parameter: &str) -> u32 {
        self.int(parameter) as u32
    }

    pub fn pointers(&self) -> impl Iterator<Item = Pointer> {
        let pointers = self.arguments().enumerate().filter(|(_, (own, _))| own.is_pointer());
        pointers.map(|(position, (parameter, word))| Pointer {
            position,
            parameter,
            address: word as usize,
        })
    }

    /// The pointer of this name, if it can be followed.
    pub fn pointer(&self, name: &str) -> Option<Pointer> {
        self.pointers().find(|pointer| pointer.parameter.name == name && pointer.is_address())
    }

    /// The call for the engine, with each pointer still a number.
    pub fn to_call(&self) -> Call<'a> {
        let value = |(parameter, word): (&Parameter, i64)| match parameter.is_pointer() {
            true if word == 0 => Value::Null,
            false if parameter.is_float() => Value::Float(f64::from_bits(word as u64)),
            _ => Value::Int(word),
        };
        Call::of(self.command, self.arguments().map(value).collect())
            .expect("an entry point has its function's parameters")
    }

    /// The call in words. Addresses differ from run to run, so they show as `_`.
    pub fn text(&self) -> String {
        let mut call = self.to_call();
        for pointer in self.pointers().filter(Pointer::is_address) {
            call.arguments_mut()[pointer.position] = Value::Output;
        }
        call.to_string()
    }
}

/// A pointer argument.
#[derive(Clone, Copy)]
pub(crate) struct Pointer {
    pub position: usize,
    pub parameter: &'static Parameter,
    address: usize,
}

/// What a pointer leads to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Element {
    Byte,
    Short,
    Int,
    Uint,
    Long,
    Address,
    Float,
    Double,
}

impl Element {
    pub fn size(self) -> usize {
        match self {
            Element::Byte => 1,
            Element::Short => 2,
            Element::Int | Element::Uint | Element::Float => 4,
            Element::Long | Element::Double => 8,
            Element::Address => size_of::<usize>(),
        }
    }
}

impl Pointer {
    /// Whether it could lead to memory.
    pub fn is_address(&self) -> bool {
        self.address >= LOWEST_ADDRESS
    }

    /// The most bytes that could lie behind it.
    pub fn room(&self) -> usize {
        (usize::MAX - self.address).min(isize::MAX as usize)
    }

    /// `None` for `void *`, and for the types that only vendors' extensions point to.
    pub fn element(&self) -> Option<Element> {
        let c_type = self.parameter.c_type;
        Some(match c_type.trim_start_matches("const ").strip_suffix('*')?.trim_end() {
            pointer if pointer.contains('*') => Element::Address,
            "GLboolean" | "GLubyte" | "GLchar" | "GLcharARB" => Element::Byte,
            "GLushort" => Element::Short,
            "GLint" | "GLsizei" => Element::Int,
            "GLuint" | "GLenum" => Element::Uint,
            "GLint64" | "GLuint64" => Element::Long,
            "GLfloat" => Element::Float,
            "GLdouble" => Element::Double,
            _ => return None,
        })
    }

    fn start(&self) -> *mut u8 {
        ptr::with_exposed_provenance_mut(self.address)
    }

    /// # Safety
    /// It leads to `length` bytes that nothing changes during `'a`.
    pub unsafe fn bytes<'a>(&self, length: usize) -> &'a [u8] {
        // SAFETY: as the caller promises.
        unsafe { slice::from_raw_parts(self.start(), length) }
    }

    /// # Safety
    /// It leads to `length` bytes that nothing else uses during `'a`.
    pub unsafe fn bytes_mut<'a>(&self, length: usize) -> &'a mut [u8] {
        // SAFETY: as the caller promises.
        unsafe { slice::from_raw_parts_mut(self.start(), length) }
    }

    /// A string as GL passes it: `length` bytes, or up to a zero byte if that is negative.
    ///
    /// # Safety
    /// It leads to such a string.
    pub unsafe fn text(&self, length: i64) -> String {
        // SAFETY: as the caller promises.
        let bytes = unsafe {
            match usize::try_from(length) {
                Ok(length) => self.bytes(length),
                Err(_) => CStr::from_ptr(self.start().cast::<c_char>()).to_bytes(),
            }
        };
        String::from_utf8_lossy(bytes).into_owned()
    }

    /// Reads a list of `GLuint`.
    ///
    /// # Safety
    /// It leads to `count` of them.
    pub unsafe fn names(&self, count: usize) -> Vec<u32> {
        let first = self.start().cast::<u32>();
        // SAFETY: as the caller promises.
        (0..count).map(|index| unsafe { first.add(index).read_unaligned() }).collect()
    }

    /// Stores a number as the element at `index`.
    ///
    /// # Safety
    /// That element may be written.
    pub unsafe fn write(&self, index: usize, number: impl Into<Value<'static>>) {
        let (Some(element), number) = (self.element(), number.into()) else { return };
        let (int, float) = (number.as_int().unwrap_or(0), number.as_float().unwrap_or(0.0));
        // SAFETY: as the caller promises. Client memory need not be aligned.
        unsafe {
            let place = self.start().add(index * element.size());
            match element {
                Element::Byte => place.write(int as u8),
                Element::Short => place.cast::<u16>().write_unaligned(int as u16),
                Element::Int | Element::Uint => place.cast::<u32>().write_unaligned(int as u32),
                Element::Long => place.cast::<i64>().write_unaligned(int),
                Element::Address => place.cast::<usize>().write_unaligned(int as usize),
                Element::Float => place.cast::<f32>().write_unaligned(float as f32),
                Element::Double => place.cast::<f64>().write_unaligned(float),
            }
        }
    }
}

/// A pointer as the result of an entry point.
pub(crate) fn address_of<T>(pointer: *const T) -> i64 {
    pointer.expose_provenance() as i64
}
