//! What the C entry points need: the memory behind a call's pointer.

use glverdict_profile::consts::NO_ERROR;
use glverdict_profile::vocabulary::Rule;

use crate::args::{Memory, Param, Signature};
use crate::context::dry_run;
use crate::judge::Fault;
use crate::{Call, Context, Value, Verdict, calls, marshal};

impl Context {
    /// The memory of a mapped buffer, which stays where it is until the buffer is unmapped,
    /// redefined or deleted. `None` if the buffer is not mapped, or there is no memory for it.
    pub fn mapped_buffer(&mut self, name: u32) -> Option<&mut [u8]> {
        let id = self.state.buffers.find(name)?;
        calls::mapped_bytes(&mut self.state, id)
    }

    /// The name of the buffer that is bound to `target`, or zero.
    #[doc(hidden)]
    pub fn bound_buffer(&self, target: u32) -> u32 {
        self.state.local.buffers.get(target).map_or(0, |id| self.state.buffers.name_of(id))
    }

    /// Like [`Context::call`], for a call that writes pixels or bytes straight into `output`.
    #[doc(hidden)]
    pub fn call_into(&mut self, call: &Call, output: &mut [u8]) -> Verdict {
        let Some(arguments) = marshal::read(call) else { return self.call(call) };
        self.execute(arguments.function, &arguments.numbers, Memory::Target(output));
        self.hand_out()
    }

    /// Sets the error flag, if it is clear, for a call that was refused outside the engine.
    #[doc(hidden)]
    pub fn raise(&mut self, error: u32) {
        if self.state.local.error == NO_ERROR {
            self.state.local.error = error;
        }
    }

    /// How many bytes of client memory a call would read or write through its pointer, whatever
    /// that argument is now. Zero if it would touch none: if it would be refused, say. For a
    /// query or for new names, whose answer is in the verdict, it is zero too.
    #[doc(hidden)]
    pub fn client_bytes(&mut self, call: &Call) -> u64 {
        let mut starved = call.clone();
        let pointers = call
            .command()
            .parameters
            .iter()
            .zip(starved.arguments_mut())
            .filter(|(parameter, _)| parameter.is_pointer());
        pointers.for_each(|(_, value)| *value = Value::Null);
        let Some(arguments) = marshal::read(&starved) else { return 0 };
        let signature = Signature::of(arguments.function);
        let Some(pointer) = signature.parameter(Param::Data) else { return 0 };
        let is_list = !pointer.c_type.contains("void");
        if is_list && pointer.is_output() {
            return 0;
        }
        let memory = if is_list { Memory::Numbers(&[]) } else { Memory::Unrecorded(0) };
        let record =
            dry_run(self.profile.tables(), &mut self.state, signature, &arguments.numbers, memory);
        let (short, others): (Vec<_>, Vec<_>) =
            record.faults.iter().partition(|fault| fault.rule == Rule::ClientMemoryTooShort);
        // A list is read even if the call is refused, since its values can break rules too.
        let is_read = is_list || !others.iter().any(|fault: &&Fault| fault.stops());
        short.first().filter(|_| is_read).map_or(0, |fault| fault.detail[0] as u64)
    }
}
