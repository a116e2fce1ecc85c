//! The answers of queries, and the room that they need.

use glverdict_profile::registry::{CType, Param};
use glverdict_profile::tables::ValueKind;

use super::{Applier, Checker, Handler};
use crate::call::{Element, FIXED_ONE, Memory};
use crate::state::State;

/// What a query returns, or writes through its pointers.
#[derive(Default)]
pub(crate) struct Reply {
    /// The result, or else what goes to the last output. `None` if the engine does not know it.
    values: Option<Vec<f64>>,
    /// What a program gets in place of values that are not known, before zeros fill up the rest.
    stand_in: Option<Vec<f64>>,
    /// How many values there are, known or not.
    count: usize,
    kind: ValueKind,
    /// What goes to the other outputs, each of which may be null.
    others: Vec<(Param, Vec<f64>)>,
    /// A string, which goes to the last output in place of values, as far as `bufSize` lets it.
    text: Option<String>,
    /// What the engine takes from the answer, which later calls are then held against.
    note: Option<Note>,
}

type Note = Box<dyn FnOnce(&mut State)>;

impl Reply {
    pub fn of(value: impl Into<f64>) -> Self {
        Self::list([value.into()])
    }

    pub fn flag(value: bool) -> Self {
        Self::of(u8::from(value))
    }

    pub fn list(values: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        let values: Vec<f64> = values.into_iter().map(Into::into).collect();
        Self { count: values.len(), values: Some(values), ..Self::default() }
    }

    /// So many values, which the engine does not keep or only a driver knows.
    pub fn unknown(count: usize) -> Self {
        Self { count, ..Self::default() }
    }

    /// One value, if it is known.
    pub fn maybe(value: Option<impl Into<f64>>) -> Self {
        value.map_or(Self::unknown(1), Self::of)
    }

    /// For a call that has nothing to tell.
    pub fn none() -> Self {
        Self::list([0; 0])
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..Self::none() }
    }

    /// The same, with plausible values for a program in case the real ones are not known.
    pub fn or_stand_in(self, values: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        let values = Vec::from_iter(values.into_iter().map(Into::into));
        self.or_listed((!values.is_empty()).then_some(values))
    }

    /// Like [`Reply::or_stand_in`], for a list that may be empty, and then must write nothing.
    pub fn or_listed(self, stand_in: Option<Vec<f64>>) -> Self {
        Self { stand_in, ..self }
    }

    /// The same, with values that are converted as those of this kind are.
    pub fn of_kind(self, kind: ValueKind) -> Self {
        Self { kind, ..self }
    }

    /// The same, with something for another output.
    pub fn with(mut self, param: Param, values: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        self.others.push((param, values.into_iter().map(Into::into).collect()));
        self
    }

    /// No more values than `most`, with their number for the output `counter`.
    pub fn at_most(mut self, most: u64, counter: Param) -> Self {
        let most = most.try_into().unwrap_or(usize::MAX);
        self.count = self.count.min(most);
        self.values.iter_mut().chain(&mut self.stand_in).for_each(|own| own.truncate(most));
        let count = self.count.max(self.stand_in.as_ref().map_or(0, Vec::len)) as f64;
        self.with(counter, [count])
    }

    /// The same, with something to remember if the call passes: a location that it hands out, or
    /// what a recording says that the driver answered.
    pub fn noting(self, note: impl FnOnce(&mut State) + 'static) -> Self {
        Self { note: Some(Box::new(note)), ..self }
    }

    /// Checks that the call's output has room for it. A refused call writes nothing, and a recording
    /// holds as much as the tracer thought was due.
    fn check_room(&self, call: &mut Checker) {
        call.finish();
        let Some((param, _)) = last_output(call) else { return };
        if !call.is_refused() && !call.holds_list(param) && !call.is_rightly_null(param) {
            let text =
                self.text.as_ref().and_then(|own| text_length(own, call.int(Param::bufSize)));
            call.has_elements(param, text.map_or(self.count, |length| length + 1) as u64);
        }
    }

    pub(super) fn give(self, state: &mut State, call: &mut Applier) {
        let Self { mut values, stand_in, count, kind, mut others, text, note } = self;
        // Of a single value with no stand-in of its own, the caller is told that it is missing.
        if matches!(call.memory, Memory::Client(_)) && (count > 1 || stand_in.is_some()) {
            let mut stand_in = stand_in.unwrap_or_default();
            stand_in.resize(count.max(stand_in.len()), 0.0);
            values.get_or_insert(stand_in);
        }
        note.into_iter().for_each(|note| note(state));
        let output = last_output(call);
        if let Some((text, (param, _))) = text.zip(output) {
            let length = text_length(&text, call.int(Param::bufSize));
            let room = length.and_then(|length| call.output(param, length as u64 + 1));
            for (place, byte) in
                room.into_iter().flatten().zip(text.bytes().take(length.unwrap_or(0)).chain([0]))
            {
                *place = byte;
            }
            others.push((Param::length, vec![length.unwrap_or(0) as f64]));
        }
        // A script has one answer for each call, so only a program gets the others.
        for (param, values) in others {
            let c_type = call.parameter(param).and_then(|own| own.pointee());
            let Some(c_type) = c_type.filter(|_| matches!(call.memory, Memory::Client(_))) else {
                continue;
            };
            let room =
                call.output(param, (values.len() * c_type.size()) as u64).unwrap_or_default();
            for (element, value) in room.chunks_exact_mut(c_type.size()).zip(values) {
                c_type.write(value as i64, value, element);
            }
        }
        let c_type = output.map_or(CType::I64, |(_, c_type)| c_type);
        call.record.is_unanswered = values.is_none();
        // `glGetFixedv` scales every value, and the other queries all but enums and booleans.
        let is_scaled = call.element() == Element::Fixed
            && (matches!(kind, ValueKind::Float | ValueKind::Color) || !call.has(Param::target));
        let answer = |own: f64| match is_scaled {
            true => converted(own * FIXED_ONE, ValueKind::Float, c_type),
            false => converted(own, kind, c_type),
        };
        call.record.answer.extend(values.into_iter().flatten().map(answer));
    }
}

impl Checker<'_> {
    /// Whether the call is a running program's, which may ask for a stand-in later.
    pub fn keeps_stand_ins(&self) -> bool {
        matches!(self.memory, Memory::Client(_)) && self.state.options.stores_texels
    }
}

/// How many of a string's bytes fit before its closing zero, unless not even that does.
fn text_length(text: &str, room: i64) -> Option<usize> {
    Some(text.len().min(usize::try_from(room).ok()?.checked_sub(1)?))
}

fn last_output(call: &crate::call::Arguments) -> Option<(Param, CType)> {
    let last = call.description.arguments.iter().rfind(|own| own.parameter.is_output())?;
    Some((last.role, last.parameter.pointee()?))
}

/// A value as a query of some type tells it.
fn converted(value: f64, kind: ValueKind, c_type: CType) -> f64 {
    let most = f64::from(i32::MAX);
    match c_type {
        CType::F32 | CType::F64 | CType::Pointer => value,
        CType::U8 => u8::from(value != 0.0).into(),
        _ if kind == ValueKind::Color => (value.clamp(-1.0, 1.0) * most).round(),
        CType::I32 => value.round().clamp(i32::MIN.into(), most),
        _ => value.round(),
    }
}

/// Checks a query, and that its output has room for its answer.
pub(super) fn check(handler: &Handler, call: &mut Applier, state: &State) -> Option<Reply> {
    let mut call = Checker::new(call.tables, state, call.arguments, call.memory, call.record);
    call.start();
    let reply = (handler.ask)(&mut call);
    call.finish();
    let reply = reply.or_else(|| call.is_undecided().then(|| Reply::unknown(0)))?;
    reply.check_room(&mut call);
    Some(reply)
}
