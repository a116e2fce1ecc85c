//! Sequences of calls as the C entry points pass them on: words, and memory behind pointers.
#![no_main]

use glverdict::registry::Function;
use glverdict::{ClientMemory, Context, Options, Profile};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

/// An address is an offset into it, so that no input can be a wild pointer.
struct Memory(Vec<u8>);

impl ClientMemory for Memory {
    fn read(&self, address: usize, length: usize) -> Option<&[u8]> {
        self.0.get(address..)?.get(..length)
    }

    fn write(&mut self, address: usize, length: usize) -> Option<&mut [u8]> {
        self.0.get_mut(address..)?.get_mut(..length)
    }
}

fn make_calls(mut input: Unstructured) -> Result<()> {
    let options = Options::new().threads(1).memory_budget(1 << 24);
    let mut gl = Context::with_options(input.choose(Profile::built_in())?, &options);
    let mut memory = Memory(input.bytes(32)?.repeat(128));
    while !input.is_empty() {
        let Some(function) = Function::at(usize::from(input.arbitrary::<u16>()?) % Function::COUNT)
        else {
            break;
        };
        // Most arguments that get past a check are small numbers or enums.
        let word = |_| {
            Ok(match input.arbitrary::<u8>()? {
                small @ ..128 => (small % 9).into(),
                ..240 => input.arbitrary::<u16>()?.into(),
                _ => input.arbitrary::<i32>()?.into(),
            })
        };
        let words: Vec<i64> =
            function.command().parameters.iter().map(word).collect::<Result<_>>()?;
        gl.call_raw(function, &words, &mut memory);
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = make_calls(Unstructured::new(bytes));
});
