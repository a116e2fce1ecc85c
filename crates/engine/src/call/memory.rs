//! The client memory behind a call's pointers.

use std::borrow::Cow;

use glverdict_profile::registry::CType;

use super::arguments::word;
use super::{Call, Value};

/// No program has memory at a lower address, so a smaller number was meant as an offset.
const LOWEST_ADDRESS: u64 = 1 << 16;

/// The largest output that a [`Call`](super::Call) gets back. A larger one is judged, but not written.
const LARGEST_OUTPUT: u64 = 1 << 30;

/// The most bytes of a string that are read. A call with a longer one is judged without its text.
const LONGEST_STRING: u64 = 1 << 24;

/// The memory of a program that calls GL with real addresses, for
/// [`Context::call_raw`](crate::Context::call_raw).
///
/// The engine asks only for bytes that the specification has the call read or write, and never for
/// an address below 65,536 or one that is an offset into a buffer.
pub trait ClientMemory {
    /// The bytes at an address, or `None` if they cannot be read.
    fn read(&self, address: usize, length: usize) -> Option<&[u8]>;

    /// The bytes at an address, or `None` if they cannot be written.
    fn write(&mut self, address: usize, length: usize) -> Option<&mut [u8]>;
}

/// Where the pointers of a call lead.
// A tag of its own is quicker to test than one that is packed into `Value`'s.
#[repr(u8)]
pub(crate) enum Memory<'a> {
    /// To the arguments of this call. What it writes goes into a copy.
    Values(&'a Call<'a>, Option<Vec<u8>>),
    /// Each pointer leads to this value.
    Only(Value<'a>),
    /// The pointer leads to these bytes, which the call writes.
    Output(&'a mut [u8]),
    /// Each pointer is a real address.
    Client(&'a mut (dyn ClientMemory + 'static)),
}

/// One pointer argument, before it is followed.
#[derive(Clone, Copy)]
pub(crate) struct Pointer {
    pub position: usize,
    /// Its value, if it is only a number: an offset into a buffer, or an address. Zero is null.
    pub number: Option<u64>,
    /// How many bytes of client memory there are. `None` if it cannot be followed.
    pub length: Option<u64>,
}

impl Pointer {
    /// A pointer that is an address, an offset into a buffer, or null.
    #[inline(always)]
    fn from_number(position: usize, number: i64) -> Self {
        let number = number as u64;
        let room = (u64::MAX - number).min(i64::MAX as u64);
        Self { position, number: Some(number), length: (number >= LOWEST_ADDRESS).then_some(room) }
    }

    #[inline]
    pub fn is_null(&self) -> bool {
        self.number == Some(0)
    }
}

/// What a call finds behind a pointer.
#[derive(Clone, Copy)]
pub(crate) enum Found<'a> {
    Bytes(&'a [u8]),
    Zeros,
    List(&'a [Value<'a>]),
    /// The pointer is null.
    Nothing,
    /// The memory is not at hand: a recording left it out, say.
    Unknown,
}

/// Names, parameters or table entries that a pointer leads to.
#[derive(Clone, Copy)]
pub(crate) struct Numbers<'a> {
    found: Found<'a>,
    c_type: CType,
    pub count: usize,
}

impl<'a> Numbers<'a> {
    /// `None` unless there are `count` numbers to read.
    pub fn new(found: Found<'a>, c_type: CType, count: usize) -> Option<Self> {
        let has_all = match found {
            _ if count == 0 => true,
            Found::Bytes(bytes) => bytes.len() / c_type.size() >= count,
            Found::Zeros => true,
            Found::List(items) => items.get(..count)?.iter().all(|item| item.as_int().is_some()),
            Found::Nothing | Found::Unknown => false,
        };
        has_all.then_some(Self { found, c_type, count })
    }

    pub fn get(&self, index: usize) -> f64 {
        let size = self.c_type.size();
        match self.found {
            Found::Bytes(bytes) => self.c_type.read(&bytes[index * size..][..size]),
            Found::List(items) => match word(self.c_type, &items[index]).unwrap_or(0) {
                bits if self.c_type.is_float() => f64::from_bits(bits as u64),
                integer => integer as f64,
            },
            _ => 0.0,
        }
    }

    /// Each as a name or an enum.
    pub fn names(self) -> impl Iterator<Item = u32> {
        (0..self.count).map(move |index| self.get(index) as u32)
    }
}

impl Memory<'_> {
    pub const NULL: Self = Memory::Only(Value::Null);
    /// Room for any answer.
    pub const ENOUGH: Self = Memory::Only(Value::Output);

    #[inline]
    fn value(&self, position: usize) -> Option<&Value<'_>> {
        match self {
            Memory::Values(call, _) => call.arguments().get(position),
            Memory::Only(value) => Some(value),
            Memory::Output(_) | Memory::Client(_) => None,
        }
    }

    /// The pointer at `position`, whose argument is `word` and which leads to `pointee`.
    #[inline(always)]
    pub fn pointer(
        &self,
        position: usize,
        word: i64,
        pointee: impl FnOnce() -> Option<CType>,
    ) -> Pointer {
        match self {
            Memory::Client(_) => Pointer::from_number(position, word),
            _ => self.pointer_to_value(position, word, pointee().unwrap_or(CType::Void)),
        }
    }

    fn pointer_to_value(&self, position: usize, word: i64, pointee: CType) -> Pointer {
        let length = match (self, self.value(position)) {
            (Memory::Output(bytes), _) => bytes.len() as u64,
            (_, None) => return Pointer::from_number(position, word),
            (_, Some(Value::Null)) => return Pointer::from_number(position, 0),
            (_, Some(Value::Int(number))) => return Pointer::from_number(position, *number),
            (_, Some(Value::Bytes(bytes))) => bytes.len() as u64,
            (_, Some(Value::Zeroed(length) | Value::Unrecorded(length))) => *length,
            (_, Some(Value::List(items))) if pointee != CType::Void => {
                (items.len() * pointee.size()) as u64
            }
            (_, Some(Value::Text(_))) if pointee == CType::Pointer => pointee.size() as u64,
            (_, Some(Value::Text(text))) => text.len() as u64 + 1,
            _ => u64::MAX,
        };
        Pointer { position, number: None, length: Some(length) }
    }

    /// What a pointer leads to, of which the call reads `length` bytes.
    #[inline]
    pub fn read(&self, pointer: Pointer, length: u64) -> Found<'_> {
        match (self, self.value(pointer.position)) {
            _ if pointer.is_null() => Found::Nothing,
            (Memory::Client(_), _) if length == 0 => Found::Bytes(&[]),
            (Memory::Client(client), _) => {
                let bytes = span(pointer, length).and_then(|(at, length)| client.read(at, length));
                bytes.map_or(Found::Unknown, Found::Bytes)
            }
            (_, Some(Value::Bytes(bytes))) => Found::Bytes(bytes),
            (_, Some(Value::Zeroed(_))) => Found::Zeros,
            (_, Some(Value::List(items))) => Found::List(items),
            _ => Found::Unknown,
        }
    }

    /// The length of the string that a pointer leads to, if it is at hand. Counting stops once it
    /// is past `enough`.
    pub fn string_length(&self, pointer: Pointer, enough: u64) -> Option<u64> {
        if let Some(Value::Text(text)) = self.value(pointer.position) {
            return Some(text.bytes().take_while(|byte| *byte != 0).count() as u64);
        }
        for length in 0..=enough {
            match self.read(pointer, length + 1) {
                Found::Bytes(bytes) if *bytes.get(length as usize)? != 0 => {}
                Found::Bytes(_) | Found::Zeros => return Some(length),
                _ => return None,
            }
        }
        Some(enough + 1)
    }

    /// Whether a script or a recording gives the pointer at `position` as numbers or as a string.
    #[inline]
    pub fn states_values(&self, position: usize) -> bool {
        matches!(self.value(position), Some(Value::List(_) | Value::Text(_)))
    }

    /// What a script or a recording says that the call returned.
    pub fn stated_result(&self) -> Option<i64> {
        if let Memory::Values(call, _) = self { call.result() } else { None }
    }

    /// The string that a pointer leads to, if it is at hand. Without a `length`, it ends at a zero.
    pub fn string(&self, pointer: Pointer, length: Option<u64>) -> Option<Cow<'_, str>> {
        match self.value(pointer.position) {
            Some(value @ (Value::Text(_) | Value::Bytes(_))) => text_of(value, length),
            _ => {
                let ended = || self.string_length(pointer, LONGEST_STRING);
                let length = length.or_else(ended).filter(|own| *own <= LONGEST_STRING)?;
                match self.read(pointer, length) {
                    Found::Bytes(bytes) => Some(String::from_utf8_lossy(bytes)),
                    Found::Zeros => Some("".into()),
                    _ => None,
                }
            }
        }
    }

    /// The string at `index` of the list that a pointer leads to, likewise.
    pub fn listed_string(
        &self,
        list: Pointer,
        index: usize,
        length: Option<u64>,
    ) -> Option<Cow<'_, str>> {
        match self.value(list.position) {
            Some(Value::List(items)) => text_of(items.get(index)?, length),
            Some(only) => text_of(only, length).filter(|_| index == 0),
            None => {
                let found = self.read(list, (index as u64 + 1) * size_of::<usize>() as u64);
                let Found::Bytes(addresses) = found else { return None };
                let address = usize::from_ne_bytes(*addresses.last_chunk()?);
                self.string(Pointer::from_number(list.position, address as i64), length)
            }
        }
    }

    /// The bytes that a call writes, which are at least `length`, if they are at hand.
    pub fn output(&mut self, pointer: Pointer, length: u64) -> Option<&mut [u8]> {
        match self {
            Memory::Output(bytes) => Some(bytes),
            Memory::Client(client) => {
                let (address, length) = span(pointer, length).filter(|_| length > 0)?;
                client.write(address, length)
            }
            Memory::Values(call, copy) => {
                *copy = copy_of(call.arguments().get(pointer.position)?);
                copy.as_deref_mut()
            }
            Memory::Only(_) => None,
        }
    }
}

fn text_of<'a>(value: &'a Value, length: Option<u64>) -> Option<Cow<'a, str>> {
    let bytes = match value {
        Value::Text(text) => text.as_bytes(),
        Value::Bytes(bytes) => bytes,
        _ => return None,
    };
    let ended = || bytes.iter().position(|byte| *byte == 0).unwrap_or(bytes.len());
    let length = length.map_or_else(ended, |length| length.min(bytes.len() as u64) as usize);
    Some(String::from_utf8_lossy(&bytes[..length]))
}

/// The address and length of some client memory, unless they cannot be those of any.
#[inline]
fn span(pointer: Pointer, length: u64) -> Option<(usize, usize)> {
    let address = pointer.number.filter(|_| pointer.length.is_some_and(|room| length <= room))?;
    Some((address.try_into().ok()?, length.try_into().ok()?))
}

/// The bytes of an output before the call writes to them.
pub(crate) fn copy_of(output: &Value) -> Option<Vec<u8>> {
    match *output {
        Value::Bytes(ref bytes) => Some(bytes.to_vec()),
        Value::Zeroed(length) if length <= LARGEST_OUTPUT => {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(length as usize).ok()?;
            bytes.resize(length as usize, 0);
            Some(bytes)
        }
        _ => None,
    }
}
