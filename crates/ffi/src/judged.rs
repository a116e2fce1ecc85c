//! Hands a call to the engine, with just the client memory that it needs, and its answer back.

use glverdict::{Answer, Call, Context, Status, Value, Verdict};
use glverdict_profile::vocabulary::Rule;

use crate::finding::Refusal;
use crate::raw::{Pointer, RawCall, address_of};

/// The engine's verdict on a call, modelled or not.
pub(crate) fn judge(engine: &mut Context, raw: &RawCall) -> Verdict {
    let mut call = raw.to_call();
    if !call.is_modelled() {
        read_name_lists(raw, &mut call);
        return engine.call(&call);
    }
    let Some(pointer) = raw.pointers().find(Pointer::is_address) else { return engine.call(&call) };
    let needed = engine.client_bytes(&call);
    let argument = &mut call.arguments_mut()[pointer.position];
    match usize::try_from(needed).ok().filter(|length| *length <= pointer.room()) {
        // The pointer stays a number: an offset into a buffer, or an address that is not followed.
        Some(0) => {}
        Some(length) if pointer.parameter.is_output() => {
            // SAFETY: the specification has the call write this far.
            return engine.call_into(&call, unsafe { pointer.bytes_mut(length) });
        }
        // SAFETY: the specification has the call read this far.
        Some(length) => *argument = Value::Bytes(unsafe { pointer.bytes(length) }.into()),
        None => *argument = Value::Unrecorded(pointer.room() as u64),
    }
    engine.call(&call)
}

/// The engine must know which objects an unmodelled call such as `glBindImageTextures` reaches.
fn read_name_lists(raw: &RawCall, call: &mut Call) {
    for pointer in raw.pointers() {
        let parameter = pointer.parameter;
        let is_list = parameter.object.is_some() && parameter.c_type == "const GLuint *";
        let count = parameter.length.and_then(|length| usize::try_from(raw.get(length)?).ok());
        call.arguments_mut()[pointer.position] = match count {
            Some(count) if is_list && pointer.is_address() => {
                // SAFETY: the registry says that the list is this long.
                Value::List(unsafe { pointer.names(count) }.into_iter().map(Value::from).collect())
            }
            _ => Value::Other,
        };
    }
}

/// Gives the caller what the engine answered, and tells the function's result. `None` if the
/// engine does not know an answer that is due.
pub(crate) fn answer(
    engine: &mut Context,
    raw: &RawCall,
    verdict: &Verdict,
) -> Option<Result<i64, Refusal>> {
    if verdict.is_refused() {
        return Some(Ok(0));
    }
    if verdict.status() == Status::Skipped {
        return None;
    }
    let numbers: Vec<Value> = match verdict.answer() {
        Some(Answer::Integers(numbers)) => numbers.into_iter().map(Value::Int).collect(),
        Some(Answer::Floats(numbers)) => numbers.into_iter().map(Value::Float).collect(),
        _ => Vec::new(),
    };
    match raw.command.returns {
        "void" => {
            let unknown =
                verdict.warnings().iter().any(|own| own.rule() == Rule::StateUnknown.id());
            (!unknown || !numbers.is_empty()).then(|| write_numbers(raw, numbers))
        }
        pointer if pointer.contains('*') => mapping(engine, raw).map(Ok),
        _ => numbers.first()?.as_int().map(Ok),
    }
}

/// Writes the answer of a query, or new names, through the call's pointer.
pub(crate) fn write_numbers(raw: &RawCall, numbers: Vec<Value<'static>>) -> Result<i64, Refusal> {
    let Some(output) = raw.pointers().find(|_| !numbers.is_empty()) else { return Ok(0) };
    if !output.is_address() {
        return Err(Refusal::no_memory(output.parameter.name));
    }
    for (index, number) in numbers.into_iter().enumerate() {
        // SAFETY: an answer has as many numbers as the specification has the call write.
        unsafe { output.write(index, number) };
    }
    Ok(0)
}

fn mapping(engine: &mut Context, raw: &RawCall) -> Option<i64> {
    let name = raw.get("buffer").map(|name| name as u32);
    let name = name.unwrap_or_else(|| engine.bound_buffer(raw.uint("target")));
    engine.mapped_buffer(name).map(|bytes| address_of(bytes.as_mut_ptr()))
}
