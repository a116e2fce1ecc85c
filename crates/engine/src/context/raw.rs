//! Calls as C makes them, and what else the C entry points and the calls to drivers need.

use std::mem::ManuallyDrop;

use glverdict_profile::consts::NO_ERROR;
use glverdict_profile::registry::{CType, Function, Param};
use glverdict_profile::tables::Rule;

use super::Context;
use crate::call::{Arguments, Call, ClientMemory, Memory, Value};
use crate::dispatch::{Request, with_request};
use crate::violation::rules::ClientPointerInvalid;
use crate::violation::{Record, Status};

/// What became of a [`Context::call_raw`]. [`Context::last_verdict`] has the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RawOutcome {
    /// What the function returns, with a pointer as its address: zero if it returns nothing or was
    /// refused. `None` if the engine has neither an answer nor a plausible stand-in for one, and so has
    /// not written the call's last output.
    pub result: Option<i64>,
    /// Whether the call had an error, or was unavailable or undefined.
    pub is_refused: bool,
    /// Whether the call has neither violations nor warnings.
    pub is_clean: bool,
    /// Whether the call got a verdict, with or without an answer.
    pub is_judged: bool,
}

impl RawOutcome {
    fn clean(result: i64) -> Self {
        Self { result: Some(result), is_refused: false, is_clean: true, is_judged: true }
    }
}

impl Context {
    /// Like [`Context::call`], for a call that a program makes with real addresses. It reads and
    /// writes `memory` just as GL would, and allocates nothing for a small call.
    ///
    /// There is one of `words` for each parameter: an integer as its C type holds it, a
    /// floating-point number as the bits of an `f64`, and a pointer as its address.
    ///
    /// # Panics
    /// If the function has another number of parameters.
    #[inline(always)]
    pub fn call_raw(
        &mut self,
        function: Function,
        words: &[i64],
        memory: &mut (dyn ClientMemory + 'static),
    ) -> RawOutcome {
        // It owns nothing, so there is nothing to drop.
        let mut memory = ManuallyDrop::new(Memory::Client(memory));
        let returns =
            self.execute(Request { function, words, memory: &mut memory, is_readable: true });
        let record = &self.record;
        let is_plain = record.status == Status::Checked
            && record.violations.is_empty()
            && !record.is_unanswered;
        let result = match (returns, &record.answer[..]) {
            (CType::Void, []) if is_plain => return RawOutcome::clean(0),
            (CType::U32 | CType::U8, &[number]) if is_plain => {
                return RawOutcome::clean(number as i64);
            }
            _ if record.is_refused() => Some(0),
            _ => self.result(returns, function, words, &mut memory),
        };
        let is_clean = self.record.violations.is_empty();
        RawOutcome {
            result,
            is_refused: self.record.is_refused(),
            is_clean,
            is_judged: self.record.status != Status::Skipped,
        }
    }

    /// The result of a call that was not refused, once its answer has been written.
    #[inline(never)]
    fn result(
        &mut self,
        returns: CType,
        function: Function,
        words: &[i64],
        memory: &mut Memory,
    ) -> Option<i64> {
        let record = &self.record;
        let is_known = || record.violations.iter().all(|one| one.rule != Rule::StateUnknown);
        match (record.status, returns) {
            (Status::Skipped, _) => None,
            _ if record.is_unanswered => None,
            (_, CType::Void) if record.answer.is_empty() => is_known().then_some(0),
            (_, CType::Void) => Some(self.write_answer(function, words, memory)),
            (_, CType::Pointer) if record.answer.is_empty() => {
                let bytes = self.mapped_buffer(self.last_buffer());
                bytes.map(|bytes| bytes.as_mut_ptr().expose_provenance() as i64)
            }
            _ => record.answer.first().map(|number| *number as i64),
        }
    }

    /// Writes the answer of a query, or new names, through the call's pointer.
    fn write_answer(&mut self, function: Function, words: &[i64], memory: &mut Memory) -> i64 {
        let tables = self.profile.tables();
        let mut arguments = tables.functions.description(function).arguments.iter().enumerate();
        let Some((position, output)) = arguments.rfind(|(_, own)| own.parameter.is_output()) else {
            return 0;
        };
        let (c_type, answer) =
            (output.parameter.pointee().unwrap_or(CType::Void), &self.record.answer);
        let pointer = memory.pointer(position, words[position], || Some(c_type));
        match memory.output(pointer, (answer.len() * c_type.size()) as u64) {
            Some(bytes) => {
                let elements = bytes.chunks_exact_mut(c_type.size()).zip(answer);
                elements
                    .for_each(|(element, number)| c_type.write(*number as i64, *number, element));
            }
            None => _ = self.record.report(tables, Some(output.role), ClientPointerInvalid.into()),
        }
        0
    }

    /// The memory of a mapped buffer, which stays where it is until the buffer is unmapped,
    /// redefined or deleted. `None` if the buffer is not mapped, or there is no memory for it.
    pub fn mapped_buffer(&mut self, name: u32) -> Option<&mut [u8]> {
        let id = self.state.buffers.find(name)?;
        self.state.buffers[id].mapped_bytes()
    }

    /// The name of the buffer that is bound to `target`, or zero.
    pub fn bound_buffer(&self, target: u32) -> u32 {
        self.state.bound_buffer_name(target)
    }

    /// Sets the error flag, if it is clear, for a call that was refused outside the engine.
    pub fn raise(&mut self, error: u32) {
        if self.state.local.error == NO_ERROR {
            self.state.local.error = error;
        }
    }

    /// How many bytes of client memory a call would read or write through the pointer at
    /// `position`, whatever that argument is now. Zero if it would touch none: if it would be
    /// refused, say. For a query or for new names, whose answer is in the verdict, it is zero too.
    pub fn client_bytes(&self, call: &Call, position: usize) -> u64 {
        let tables = self.profile.tables();
        let Some(argument) = tables.functions.description(call.function()).arguments.get(position)
        else {
            return 0;
        };
        let (mut starved, mut record) = (call.clone(), Record::new());
        starved.arguments_mut()[position] = Value::Unrecorded(0);
        with_request(&starved, |request| {
            request.check(tables, &self.state, &mut record);
            false
        });
        let mut refusing = record.violations.iter().filter(|one| one.severity.refuses());
        // A list is read even if the call is refused, since its values can break rules too.
        let is_read = argument.parameter.pointee() != Some(CType::Void)
            || refusing.all(|one| one.rule == Rule::ClientMemoryTooShort);
        let mut own = record.violations.iter().filter(|one| one.param == Some(argument.role));
        let shortage = own.find(|one| one.rule == Rule::ClientMemoryTooShort).filter(|_| is_read);
        shortage.and_then(|one| one.details.field("needed")).unwrap_or(0) as u64
    }

    /// The last call's arguments. If there has been none, they are those of a call without any.
    pub(super) fn last_call(&self) -> Arguments<'_> {
        let function = self.record.function.unwrap_or(Function::Finish);
        Arguments {
            description: self.profile.tables().functions.description(function),
            words: &self.record.words,
        }
    }

    /// The name of the buffer that the last call names, or that is bound to its target.
    pub(super) fn last_buffer(&self) -> u32 {
        let call = self.last_call();
        call.get(Param::buffer)
            .map_or_else(|| self.bound_buffer(call.uint(Param::target)), |name| name as u32)
    }
}
