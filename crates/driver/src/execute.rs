//! Makes one call from its registry signature.

use std::collections::HashMap;
use std::ptr;

use glverdict::conformance::{
    Handle, generated_kind, object_kind, offset_binding, queried_kind, stated_count,
};
use glverdict::registry::{CType, Command};
use glverdict::tables::{Description, Descriptions};
use glverdict::{Call, Value};

use crate::egl::{Egl, copy_text};
use crate::foreign::Function;
use crate::handles::Handles;
use crate::memory::{Memory, SLACK};
use crate::names::{Kind, Names};
use crate::{Answer, NotRun, Output, Request};

/// What is read from an output after the call.
#[derive(Clone, Copy)]
enum Awaited {
    Bytes,
    Query(CType),
    NewNames(Kind),
}

#[derive(Default)]
pub(crate) struct Executor {
    functions: HashMap<&'static str, Option<Function>>,
    /// By the position of the parameter.
    memories: Vec<Memory>,
    names: Names,
    handles: Handles,
    in_primitive: bool,
    /// The error that the context would hold if nobody had asked after each call.
    unreported: u32,
    /// See [`Request::own_offsets`].
    own_offsets: Vec<(String, usize, u32)>,
}

fn description(call: &Call) -> &'static Description {
    Descriptions::built_in().get(call.function())
}

impl Executor {
    pub fn new(request: &Request) -> Self {
        Self { own_offsets: request.own_offsets.clone(), ..Self::default() }
    }

    pub fn forget_context(&mut self) {
        (self.names, self.handles, self.in_primitive, self.unreported) = Default::default();
    }

    fn function(&mut self, egl: &Egl, name: &'static str) -> Result<Function, NotRun> {
        let find = || Function::new(name, egl.proc_address(name));
        self.functions.entry(name).or_insert_with(find).ok_or(NotRun::NoFunction)
    }

    /// # Safety
    /// As for `Driver::execute`, with the context current.
    pub unsafe fn execute(&mut self, egl: &Egl, call: &Call) -> Result<Answer, NotRun> {
        if call.name() == "glGetError" && !self.in_primitive {
            let result = Output::Ints(vec![std::mem::take(&mut self.unreported).into()]);
            return Ok(Answer { error: Some(0), result: Some(result) });
        }
        // SAFETY: the caller's promise.
        let (returned, awaited) = unsafe { self.invoke(egl, call) }?;
        self.in_primitive = call.name() == "glBegin" || self.in_primitive && call.name() != "glEnd";
        let error = if self.in_primitive { None } else { Some(self.take_error(egl)?) };
        if self.unreported == 0 {
            self.unreported = error.unwrap_or(0);
        }
        let returned = if error == Some(0) { self.handles.note(call, returned) } else { returned };
        let result = match awaited {
            _ if error != Some(0) => None,
            Some((index, awaited)) => self.output(egl, call, index, awaited),
            // SAFETY: `returned` is this call's result.
            None => unsafe { return_value(call.command(), returned) },
        };
        Ok(Answer { error, result })
    }

    /// Gives the function's result, and the position and sort of the last output.
    ///
    /// # Safety
    /// As for `execute`.
    unsafe fn invoke(
        &mut self,
        egl: &Egl,
        call: &Call,
    ) -> Result<(i64, Option<(usize, Awaited)>), NotRun> {
        let function = self.function(egl, call.name())?;
        let parameters = &call.command().parameters;
        self.memories.resize_with(self.memories.len().max(parameters.len()), Memory::default);
        let (mut arguments, mut last_output) = (Vec::with_capacity(parameters.len()), None);
        for (index, (parameter, value)) in parameters.iter().zip(call.arguments()).enumerate() {
            arguments.push(match (value, parameter.pointee()) {
                _ if function.parameters[index].is_float() => {
                    value.as_float().ok_or(NotRun::Argument)?.to_bits() as i64
                }
                _ if function.parameters[index] != CType::Pointer
                    || Handle::taken_by(call, index) == Some(Handle::Sync) =>
                {
                    self.for_driver(call, index, value).as_int().ok_or(NotRun::Argument)?
                }
                (Value::Null | Value::Int(0), _) => 0,
                (Value::List(items), Some(CType::Pointer)) if parameter.is_string() => {
                    let count = stated_count(call, &description(call).arguments[index]);
                    if count > Some(items.len() as u64) {
                        return Err(NotRun::Memory);
                    }
                    self.memories[index].store_texts(items)?;
                    self.memories[index].address() as i64
                }
                // A script cannot supply a handle, a callback or any other array of pointers.
                (_, None | Some(CType::Pointer)) => return Err(NotRun::Argument),
                (Value::Int(offset), _) => {
                    self.require_buffer(egl, call, index)?;
                    *offset
                }
                (_, Some(element)) => {
                    let awaited = self.provide(call, index, element)?;
                    last_output = awaited.map(|awaited| (index, awaited)).or(last_output);
                    self.memories[index].address() as i64
                }
            });
        }
        // SAFETY: the address is the driver's for this name, and the caller vouches for the rest.
        Ok((unsafe { function.call(&arguments) }, last_output))
    }

    /// An argument or an item of it, with the driver's name in place of the script's for an object.
    fn for_driver<'v>(&mut self, call: &Call, index: usize, value: &Value<'v>) -> Value<'v> {
        if let Some((handle, own)) = Handle::taken_by(call, index).zip(value.as_int()) {
            return Value::Int(self.handles.for_driver(call, handle, own));
        }
        match object_kind(call, index).zip(value.as_int()) {
            Some((kind, name)) => self.names.for_driver(kind, name as u32).into(),
            None => value.clone(),
        }
    }

    /// Fills the memory behind a pointer, and says what to read from it afterwards.
    fn provide(
        &mut self,
        call: &Call,
        index: usize,
        element: CType,
    ) -> Result<Option<Awaited>, NotRun> {
        let (parameter, value) = (&call.command().parameters[index], &call.arguments()[index]);
        let count = stated_count(call, &description(call).arguments[index]).unwrap_or(0);
        let needed = count.saturating_mul(element.size() as u64);
        let is_output = parameter.is_output();
        let awaited = match (value, generated_kind(call, index)) {
            (Value::Output | Value::List(_), Some(kind)) if needed <= SLACK as u64 => {
                self.memories[index].zeroed(needed)?;
                Awaited::NewNames(kind)
            }
            (Value::Output | Value::List(_), _) if is_output => {
                self.memories[index].await_query(element)?;
                Awaited::Query(element)
            }
            (Value::List(items), _) => {
                let items: Vec<_> =
                    items.iter().map(|item| self.for_driver(call, index, item)).collect();
                let element = if element == CType::Void { CType::I32 } else { element };
                self.memories[index].store(element, &items)?;
                Awaited::Bytes
            }
            (Value::Bytes(bytes), _) => {
                self.memories[index].zeroed(bytes.len() as u64)?.copy_from_slice(bytes);
                Awaited::Bytes
            }
            (Value::Text(text), _) if !is_output && element.size() == 1 => {
                let string = self.memories[index].zeroed(text.len() as u64 + 1)?;
                string[..text.len()].copy_from_slice(text.as_bytes());
                Awaited::Bytes
            }
            (Value::Zeroed(length) | Value::Unrecorded(length), _) => {
                self.memories[index].zeroed(*length)?;
                Awaited::Bytes
            }
            _ => return Err(NotRun::Argument),
        };
        if needed > (self.memories[index].contents().len() + SLACK) as u64 {
            return Err(NotRun::Memory);
        }
        Ok(is_output.then_some(awaited))
    }

    /// Fails unless a bound buffer makes the pointer at `index` an offset. It asks the driver itself,
    /// since a bind may have failed or its buffer been deleted.
    fn require_buffer(&mut self, egl: &Egl, call: &Call, index: usize) -> Result<(), NotRun> {
        let (description, mut own) = (description(call), self.own_offsets.iter());
        let own = own.find(|(name, at, _)| (&**name, *at) == (description.command.name, index));
        let binding = own.map(|own| own.2).or(offset_binding(description, index));
        let binding = binding.filter(|_| !self.in_primitive);
        let binding = binding.ok_or(NotRun::OffsetWithoutBuffer)?;
        let mut buffer = 0_i32;
        let arguments = [binding.into(), (&raw mut buffer).expose_provenance() as i64];
        // SAFETY: the query writes one integer, or nothing where there is no such binding.
        unsafe { self.function(egl, "glGetIntegerv")?.call(&arguments) };
        self.take_error(egl)?;
        if buffer == 0 { Err(NotRun::OffsetWithoutBuffer) } else { Ok(()) }
    }

    /// The first error. A driver may hold several flags, and a lost context never runs out.
    fn take_error(&mut self, egl: &Egl) -> Result<u32, NotRun> {
        const MOST_FLAGS: usize = 8;
        let function = self.function(egl, "glGetError")?;
        // SAFETY: glGetError takes no arguments.
        let next = || unsafe { function.call(&[]) } as u32;
        let first = next();
        if first != 0 {
            (0..MOST_FLAGS).find(|_| next() == 0);
        }
        Ok(first)
    }

    fn output(&mut self, egl: &Egl, call: &Call, index: usize, awaited: Awaited) -> Option<Output> {
        let memory = &self.memories[index];
        match awaited {
            Awaited::Bytes => Some(Output::Bytes(memory.contents().to_vec())),
            Awaited::NewNames(kind) => {
                let chosen = match &call.arguments()[index] {
                    Value::List(items) => &items[..],
                    _ => &[],
                };
                let names = memory.integers(CType::U32).enumerate().map(|(nth, driver)| {
                    let chosen = chosen.get(nth).and_then(Value::as_int).map(|name| name as u32);
                    self.names.generated(kind, chosen, driver as u32).into()
                });
                let names = names.collect();
                chosen.is_empty().then_some(Output::Ints(names))
            }
            Awaited::Query(element) => {
                let mut output = memory.query_result(element)?;
                match (&mut output, Handle::answered_by(call)) {
                    (Output::Ints(names), Some(_)) => {
                        names.iter_mut().for_each(|name| *name = self.handles.for_script(*name))
                    }
                    (Output::Floats(names), Some(_)) => {
                        names[0] = self.handles.for_script(names[0] as i64) as f64
                    }
                    _ => {}
                }
                // SAFETY: the engine asks only for one more value, by the query that has just passed.
                let ask = |other: &Call| unsafe { self.execute(egl, other) }.ok()?.first_integer();
                if let Some(kind) = queried_kind(call, ask) {
                    let name = |driver| self.names.for_script(kind, driver);
                    match &mut output {
                        Output::Ints(values) => values[0] = name(values[0] as u32).into(),
                        Output::Floats(values) => values[0] = name(values[0] as u32).into(),
                        _ => {}
                    }
                }
                Some(output)
            }
        }
    }
}

/// # Safety
/// `word` is what the function has just returned.
unsafe fn return_value(command: &Command, word: i64) -> Option<Output> {
    Some(match command.result_type() {
        CType::Void => return None,
        CType::Pointer if command.returns == "const GLubyte *" => {
            // SAFETY: functions of this type return null or a C string.
            Output::Text(unsafe { copy_text(ptr::with_exposed_provenance(word as usize)) })
        }
        CType::Pointer => Output::Pointer(word != 0),
        CType::F32 | CType::F64 => Output::Floats(vec![f64::from_bits(word as u64)]),
        _ => Output::Ints(vec![word]),
    })
}
