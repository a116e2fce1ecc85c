//! A call as C made it, and the client memory behind its pointers.

use std::ffi::{CStr, c_char};
use std::{ptr, slice};

use glverdict::conformance::offset_target;
use glverdict::registry::{CType, Command, Function, Parameter};
use glverdict::{Call, ClientMemory, Value};

use crate::finding::Refusal;
#[cfg(target_os = "linux")]
use crate::record::Reach;

/// No program has memory at a lower address, so a smaller number is null or an offset.
const LOWEST_ADDRESS: usize = 1 << 16;

/// A function and its arguments, whose pointers are as valid as its specification asks.
pub(crate) struct RawCall<'a> {
    pub function: Function,
    words: &'a [i64],
}

impl<'a> RawCall<'a> {
    /// # Safety
    /// While it lives, each pointer that is not null leads to the memory that the specification
    /// has the function read or write.
    #[inline]
    pub unsafe fn new(function: Function, words: &'a [i64]) -> Self {
        Self { function, words }
    }

    pub fn command(&self) -> &'static Command {
        self.function.command()
    }

    #[inline]
    pub fn words(&self) -> &'a [i64] {
        self.words
    }

    /// Hands the call to the engine, with the memory that its pointers lead to.
    #[inline(always)]
    pub fn send_to(&self, engine: &mut glverdict::Context) -> glverdict::RawOutcome {
        engine.call_raw(self.function, self.words, &mut CallersMemory)
    }

    /// The same, and tells for the recording which memory the engine has touched.
    #[cfg(target_os = "linux")]
    pub fn send_noting_to(
        &self,
        engine: &mut glverdict::Context,
    ) -> (glverdict::RawOutcome, Reach) {
        let mut memory = NotedMemory(CallersMemory, Reach::default());
        (engine.call_raw(self.function, self.words, &mut memory), memory.1)
    }

    /// Writes the answer of a query through the call's pointer, and tells the function's result.
    pub fn write_answer(&self, number: i64) -> Result<i64, Refusal> {
        let Some(output) = self.pointers().next() else { return Ok(0) };
        if !output.is_address() {
            return Err(Refusal::no_memory(output.parameter.name));
        }
        // SAFETY: the specification has a query write at least one number.
        unsafe { output.write(0, number) };
        Ok(0)
    }

    /// The function's name, or that of the core function which it is an alias of.
    pub fn core_name(&self) -> &'static str {
        self.command().alias.unwrap_or(self.command().name)
    }

    fn arguments(&self) -> impl Iterator<Item = (&'static Parameter, i64)> {
        self.command().parameters.iter().zip(self.words.iter().copied())
    }

    /// The argument for the parameter of this name, if there is one.
    pub fn get(&self, parameter: &str) -> Option<i64> {
        self.command().position(parameter).map(|index| self.words[index])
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
        let pointers = self.arguments().filter(|(parameter, _)| parameter.is_pointer());
        pointers.map(|(parameter, word)| Pointer { parameter, address: word as usize })
    }

    /// Whether a pointer is an offset into a buffer that is bound.
    pub fn is_offset(&self, engine: &glverdict::Context, parameter: &Parameter) -> bool {
        let description = engine.profile().tables().functions.description(self.function);
        let position = self.command().position(parameter.name);
        let target = position.and_then(|position| offset_target(description, position));
        target.is_some_and(|target| engine.bound_buffer(target) != 0)
    }

    /// The pointer of this name, if it can be followed.
    pub fn pointer(&self, name: &str) -> Option<Pointer> {
        self.pointers().find(|pointer| pointer.parameter.name == name && pointer.is_address())
    }
}

/// An argument as it was passed, with a pointer as its address.
pub(crate) fn value_of(parameter: &Parameter, word: i64) -> Value<'static> {
    match parameter.is_pointer() {
        true if word == 0 => Value::Null,
        false if parameter.is_float() => Value::Float(f64::from_bits(word as u64)),
        _ => Value::Int(word),
    }
}

/// A call in words. Addresses differ from run to run, so they show as `_`.
pub(crate) fn call_text(function: Function, words: &[i64]) -> String {
    let value = |(parameter, &word): (&Parameter, &i64)| match parameter.is_pointer() {
        true if word as usize >= LOWEST_ADDRESS => Value::Output,
        _ => value_of(parameter, word),
    };
    let arguments = function.command().parameters.iter().zip(words).map(value).collect();
    Call::of(function.command(), arguments)
        .expect("an entry point has its function's parameters")
        .to_string()
}

/// The memory of the program, which exists only while a [`RawCall`] is with the engine.
struct CallersMemory;

impl ClientMemory for CallersMemory {
    fn read(&self, address: usize, length: usize) -> Option<&[u8]> {
        // SAFETY: the engine asks only for what the specification has the call read, which the
        // maker of the `RawCall` vouches for.
        Some(unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(address), length) })
    }

    fn write(&mut self, address: usize, length: usize) -> Option<&mut [u8]> {
        // SAFETY: likewise, for what the specification has the call write.
        Some(unsafe {
            slice::from_raw_parts_mut(ptr::with_exposed_provenance_mut(address), length)
        })
    }
}

#[cfg(target_os = "linux")]
struct NotedMemory(CallersMemory, Reach);

#[cfg(target_os = "linux")]
impl ClientMemory for NotedMemory {
    fn read(&self, address: usize, length: usize) -> Option<&[u8]> {
        self.1.add(address, length);
        self.0.read(address, length)
    }

    fn write(&mut self, address: usize, length: usize) -> Option<&mut [u8]> {
        self.1.add(address, length);
        self.0.write(address, length)
    }
}

/// A pointer argument.
#[derive(Clone, Copy)]
pub(crate) struct Pointer {
    pub parameter: &'static Parameter,
    address: usize,
}

impl Pointer {
    /// Whether it could lead to memory.
    pub fn is_address(&self) -> bool {
        self.address >= LOWEST_ADDRESS
    }

    /// What it leads to, unless that is `void`.
    pub fn element(&self) -> Option<CType> {
        self.parameter.pointee().filter(|element| *element != CType::Void)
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
    pub unsafe fn write(&self, index: usize, number: i64) {
        let Some(element) = self.element() else { return };
        // SAFETY: as the caller promises.
        let bytes = unsafe {
            slice::from_raw_parts_mut(self.start().add(index * element.size()), element.size())
        };
        element.write(number, number as f64, bytes);
    }
}

/// A pointer as the result of an entry point.
pub(crate) fn address_of<T>(pointer: *const T) -> i64 {
    pointer.expose_provenance() as i64
}
