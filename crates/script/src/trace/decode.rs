//! The parts of an event: signatures, details and values.

use std::sync::Arc;

use glverdict::Value;
use rustc_hash::FxHashMap;

use super::NEWEST_VERSION;
use super::signatures::{MOST_NAMES, Signature, Table, read_frame};
use super::stream::{Flaw, Stream};
use crate::statement::Notes;
use crate::{MAX_NESTING, MAX_STATEMENT_BYTES, MAX_VALUES};

/// The longest blob that a file may hold, and the most bytes of one event's blobs and strings that
/// are kept. The bytes of further blobs count as not recorded.
const LONGEST_BLOB: u64 = 1 << 34;
const MOST_KEPT: u64 = 1 << 30;

/// The most values in one event. Those past [`MAX_VALUES`] are read, but not kept.
const MOST_ITEMS: usize = 1 << 26;

const MOST_FRAMES: usize = 1024;
const MOST_PROPERTIES: usize = 1024;

/// The most backtraces that are remembered, so that calls from one place share theirs.
const MOST_BACKTRACES: usize = 4096;

pub(super) struct Decoder<'a> {
    pub stream: Stream<'a>,
    pub longest_kept: u64,
    version: u64,
    functions: Table<Arc<Signature>>,
    /// Before version 3 an enum's signature is its value.
    enums: Table<i64>,
    bitmasks: Table<()>,
    /// The count of each one's members.
    structures: Table<usize>,
    frames: Table<String>,
    backtraces: FxHashMap<Vec<usize>, Arc<[String]>>,
    frame_ids: Vec<usize>,
    /// The values and the kept bytes of the event at hand.
    items: usize,
    kept: u64,
    /// Empty lists, whose memory is used again.
    spare: Vec<Vec<Value<'static>>>,
}

/// Drops a value. Numbers own nothing, which the code that drops any value is slow to find out.
#[inline(always)]
fn discard(value: Value) {
    if matches!(value, Value::Int(_) | Value::Float(_) | Value::Null) {
        std::mem::forget(value);
    }
}

#[inline(always)]
fn push_float(values: &mut Vec<Value>, number: f64) {
    values.extend(std::iter::once_with(|| Value::Float(number)));
}

#[inline(always)]
fn integer(stream: &mut Stream) -> Result<i64, Flaw> {
    match stream.byte()? {
        3 => Ok(stream.number()?.cast_signed().wrapping_neg()),
        4 => Ok(stream.number()?.cast_signed()),
        tag => Err(Flaw::damage(format!("an integer is due, but the tag is {tag}"))),
    }
}

impl<'a> Decoder<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        Self {
            stream,
            longest_kept: MOST_KEPT,
            version: 0,
            functions: Table::new(),
            enums: Table::new(),
            bitmasks: Table::new(),
            structures: Table::new(),
            frames: Table::new(),
            backtraces: FxHashMap::default(),
            frame_ids: Vec::new(),
            items: 0,
            kept: 0,
            spare: Vec::new(),
        }
    }

    /// Empties the arguments of a call that is done with.
    #[inline]
    pub fn recycle(&mut self, values: &mut Vec<Value<'static>>) {
        const LONGEST_SPARE: usize = 16;
        const MOST_SPARE: usize = 16;
        while let Some(value) = values.pop() {
            match value {
                Value::List(mut items)
                    if items.capacity() <= LONGEST_SPARE && self.spare.len() < MOST_SPARE =>
                {
                    while let Some(item) = items.pop() {
                        discard(item);
                    }
                    self.spare.push(items);
                }
                other => discard(other),
            }
        }
    }

    pub fn header(&mut self) -> Result<(), Flaw> {
        let version = self.stream.byte_or_end()?;
        self.version = version.ok_or_else(|| Flaw::cut("the tracer saved nothing"))?.into();
        if self.version > NEWEST_VERSION {
            return Err(Flaw::damage(format!(
                "it unpacks to no recording, or to one of version {}, and the newest that is known \
                 is {NEWEST_VERSION}",
                self.version
            )));
        }
        if self.version < 6 {
            return Ok(());
        }
        let _semantic_version = self.stream.number()?;
        for _ in 0..=MOST_PROPERTIES {
            if self.stream.name()?.is_empty() {
                return Ok(());
            }
            self.stream.text()?;
        }
        Err(Flaw::damage(format!("the header has more than {MOST_PROPERTIES} properties")))
    }

    #[inline]
    pub fn thread(&mut self) -> Result<u64, Flaw> {
        if self.version < 4 { Ok(0) } else { self.stream.number() }
    }

    /// The number of a function, and how many parameters it has.
    #[inline]
    pub fn function(&mut self) -> Result<(usize, usize), Flaw> {
        let define = |stream: &mut Stream| Signature::read(stream).map(Arc::new);
        let (id, signature) = self.functions.read(&mut self.stream, define)?;
        Ok((id, signature.parameters.len()))
    }

    #[inline]
    pub fn signature(&self, id: usize) -> &Arc<Signature> {
        self.functions.get(id)
    }

    /// What follows the entry or the return of a call with `count` parameters. Arguments that are
    /// not given, after the last one that is, are left out of `arguments`.
    #[inline]
    pub fn details(
        &mut self,
        count: usize,
        arguments: &mut Vec<Value<'static>>,
        notes: &mut Notes,
    ) -> Result<(), Flaw> {
        (self.items, self.kept) = (0, 0);
        loop {
            match self.stream.byte()? {
                0 => return Ok(()),
                1 => match self.stream.count("the position of an argument", count)? {
                    position if position == count => {
                        return Err(Flaw::damage("a call has more arguments than parameters"));
                    }
                    position if position == arguments.len() => self.push_value(arguments, 0)?,
                    position => {
                        arguments.resize(arguments.len().max(position + 1), Value::Other);
                        arguments[position] = self.value(0)?;
                    }
                },
                2 => notes.returned = Some(self.value(0)?),
                3 => notes.thread = Some(self.stream.number()?),
                4 => notes.backtrace = Some(self.backtrace()?),
                5 => notes.fake = self.stream.number()? & 1 != 0,
                tag => return Err(Flaw::damage(format!("no detail of a call has the tag {tag}"))),
            }
        }
    }

    fn backtrace(&mut self) -> Result<Arc<[String]>, Flaw> {
        self.frame_ids.clear();
        for _ in 0..self.stream.count("frames in a backtrace", MOST_FRAMES)? {
            self.frame_ids.push(self.frames.read(&mut self.stream, read_frame)?.0);
        }
        if let Some(known) = self.backtraces.get(&self.frame_ids) {
            return Ok(Arc::clone(known));
        }
        if self.backtraces.len() == MOST_BACKTRACES {
            self.backtraces.clear();
        }
        let frames = Arc::from_iter(self.frame_ids.iter().map(|id| self.frames.get(*id).clone()));
        self.backtraces.insert(self.frame_ids.clone(), Arc::clone(&frames));
        Ok(frames)
    }

    fn value(&mut self, depth: usize) -> Result<Value<'static>, Flaw> {
        let mut values = self.spare.pop().unwrap_or_default();
        self.push_value(&mut values, depth)?;
        let value = values.pop().unwrap_or(Value::Other);
        self.spare.push(values);
        Ok(value)
    }

    /// Each number is made in its place, since moving a value costs more than reading it.
    #[inline(always)]
    fn push_value(&mut self, values: &mut Vec<Value<'static>>, depth: usize) -> Result<(), Flaw> {
        let stream = &mut self.stream;
        let number = match stream.byte()? {
            4 | 13 => stream.number()?.cast_signed(),
            9 => self.enumerant()?,
            5 => {
                return stream
                    .array()
                    .map(|bytes| push_float(values, f32::from_le_bytes(bytes).into()));
            }
            6 => return stream.array().map(|bytes| push_float(values, f64::from_le_bytes(bytes))),
            3 => stream.number()?.cast_signed().wrapping_neg(),
            tag @ (1 | 2) => i64::from(tag) - 1,
            0 => {
                values.extend(std::iter::once_with(|| Value::Null));
                return Ok(());
            }
            tag => return self.compound(tag, depth + 1).map(|value| values.push(value)),
        };
        values.extend(std::iter::once_with(|| Value::Int(number)));
        Ok(())
    }

    #[inline(always)]
    fn enumerant(&mut self) -> Result<i64, Flaw> {
        let pair = |stream: &mut Stream| stream.name().and_then(|_| integer(stream));
        if self.version < 3 {
            return Ok(*self.enums.read(&mut self.stream, pair)?.1);
        }
        self.enums.read(&mut self.stream, |stream| {
            (0..stream.count("names of an enum", MOST_NAMES)?).try_fold(0, |_, _| pair(stream))
        })?;
        integer(&mut self.stream)
    }

    fn compound(&mut self, tag: u8, depth: usize) -> Result<Value<'static>, Flaw> {
        if depth > MAX_NESTING {
            return Err(Flaw::damage(format!("a value nests more than {MAX_NESTING} deep")));
        }
        match tag {
            7 => self.stream.text().and_then(|text| self.kept_text(text)),
            8 => self.blob(),
            10 => self.bitmask(),
            11 => {
                let count = self.stream.count("values in an array", MOST_ITEMS)?;
                self.list(count, depth)
            }
            12 => {
                let define = |stream: &mut Stream| Ok(Signature::read(stream)?.parameters.len());
                let count = *self.structures.read(&mut self.stream, define)?.1;
                self.list(count, depth)
            }
            // A value for people, such as a shader's source, and then one for a replay.
            14 => self.value(depth).and_then(|shown| self.value(depth).map(|_| shown)),
            15 => self.wide_text().and_then(|text| self.kept_text(text)),
            _ => Err(Flaw::damage(format!("no value has the tag {tag}"))),
        }
    }

    fn bitmask(&mut self) -> Result<Value<'static>, Flaw> {
        self.bitmasks.read(&mut self.stream, |stream| {
            let count = stream.count("names of a bitmask", MOST_NAMES)?;
            (0..count).try_for_each(|_| stream.name().and_then(|_| stream.number()).map(drop))
        })?;
        Ok(Value::Int(self.stream.number()?.cast_signed()))
    }

    fn list(&mut self, count: usize, depth: usize) -> Result<Value<'static>, Flaw> {
        self.items += count;
        if self.items > MOST_ITEMS {
            return Err(Flaw::damage(format!("a call has more than {MOST_ITEMS} values")));
        }
        if self.items > MAX_VALUES {
            return (0..count).try_fold(Value::Other, |other, _| self.value(depth).map(|_| other));
        }
        let mut items = self.spare.pop().unwrap_or_default();
        items.reserve_exact(count);
        for _ in 0..count {
            self.push_value(&mut items, depth)?;
        }
        Ok(Value::List(items))
    }

    fn blob(&mut self) -> Result<Value<'static>, Flaw> {
        let (length, mut bytes) = (self.stream.number()?, Vec::new());
        if length > LONGEST_BLOB {
            let message = format!("a blob has {length} bytes, where the limit is {LONGEST_BLOB}");
            return Err(Flaw::damage(message));
        }
        let is_kept = length <= self.longest_kept
            && self.kept + length <= MOST_KEPT
            && bytes.try_reserve_exact(length as usize).is_ok();
        self.stream.take(length, is_kept.then_some(&mut bytes))?;
        self.kept += bytes.len() as u64;
        Ok(if is_kept { Value::Bytes(bytes.into()) } else { Value::Unrecorded(length) })
    }

    fn wide_text(&mut self) -> Result<String, Flaw> {
        let count = self.stream.count("characters in a string", MAX_STATEMENT_BYTES / 4)?;
        let character = |code| u32::try_from(code).ok().and_then(char::from_u32).unwrap_or('?');
        (0..count).map(|_| self.stream.number().map(character)).collect()
    }

    fn kept_text(&mut self, text: String) -> Result<Value<'static>, Flaw> {
        self.kept += text.len() as u64;
        match self.kept <= MOST_KEPT {
            true => Ok(Value::Text(text.into())),
            false => {
                Err(Flaw::damage(format!("a call has more than {MOST_KEPT} bytes of strings")))
            }
        }
    }
}
