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
}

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

    /// What follows the entry or the return of a call.
    pub fn details(
        &mut self,
        arguments: &mut [Value<'static>],
        notes: &mut Notes,
    ) -> Result<(), Flaw> {
        (self.items, self.kept) = (0, 0);
        loop {
            match self.stream.byte()? {
                0 => return Ok(()),
                1 => {
                    let (position, count) = (self.stream.number()?, arguments.len());
                    let argument =
                        usize::try_from(position).ok().and_then(|at| arguments.get_mut(at));
                    let beyond =
                        || format!("a function with {count} parameters has an argument {position}");
                    *argument.ok_or_else(|| Flaw::damage(beyond()))? = self.value(0)?;
                }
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

    /// The commonest values are read here, where that can be inlined.
    #[inline(always)]
    fn value(&mut self, depth: usize) -> Result<Value<'static>, Flaw> {
        let stream = &mut self.stream;
        Ok(match stream.byte()? {
            0 => Value::Null,
            1 => Value::Int(0),
            2 => Value::Int(1),
            3 => Value::Int(stream.number()?.cast_signed().wrapping_neg()),
            4 | 13 => Value::Int(stream.number()?.cast_signed()),
            5 => Value::Float(f32::from_le_bytes(stream.array()?).into()),
            6 => Value::Float(f64::from_le_bytes(stream.array()?)),
            9 => Value::Int(self.enumerant()?),
            tag => self.compound(tag, depth + 1)?,
        })
    }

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
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(self.value(depth)?);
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
