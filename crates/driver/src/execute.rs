//! Makes one call from its registry signature.

use std::collections::HashMap;
use std::ptr;

use glverdict::conformance::{generated_kind, object_kind, offset_binding, queried_kind};
use glverdict::registry::CType;
use glverdict::tables::{Count, Description, Descriptions};
use glverdict::{Call, Value};

use crate::egl::{Egl, copy_text};
use crate::foreign::{Function, Scalar};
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
    in_primitive: bool,
    /// The error that the context would hold if nobody had asked after each call.
    unreported: u32,
    /// See [`Request::own_offsets`].
    own_offsets: Vec<(String, usize, u32)>,
}

fn description(call: &Call) -> &'static Description {
    Descriptions::built_in().get(call.function())
}

/// The number of elements that a call's description gives to the pointer at `index`, or zero.
fn stated_count(call: &Call, index: usize) -> u64 {
    match description(call).arguments[index].count {
        Some(Count::Fixed(count)) => count,
        Some(Count::Argument(counter, factor)) => {
            (call.arguments()[counter].as_int().unwrap_or(0).max(0) as u64).saturating_mul(factor)
        }
        _ => 0,
    }
}

impl Executor {
    pub fn new(request: &Request) -> Self {
        Self { own_offsets: request.own_offsets.clone(), ..Self::default() }
    }

    pub fn forget_context(&mut self) {
        (self.names, self.in_primitive, self.unreported) = Default::default();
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
        let result = match awaited {
            _ if error != Some(0) => None,
            Some((index, awaited)) => self.output(egl, call, index, awaited),
            // SAFETY: `returned` is this call's result.
            None => unsafe { return_value(call.command().returns, returned) },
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
    ) -> Result<(Scalar, Option<(usize, Awaited)>), NotRun> {
        let function = self.function(egl, call.name())?;
        let parameters = &call.command().parameters;
        self.memories.resize_with(self.memories.len().max(parameters.len()), Memory::default);
        let (mut arguments, mut last_output) = (Vec::with_capacity(parameters.len()), None);
        for (index, (parameter, value)) in parameters.iter().zip(call.arguments()).enumerate() {
            let c_type = function.parameters[index];
            arguments.push(match (value, parameter.pointee()) {
                _ if c_type != CType::Pointer => {
                    let name = self.driver_name(call, index, value);
                    Scalar::number(c_type, name.as_ref().unwrap_or(value))?
                }
                (Value::Null | Value::Int(0), _) => Scalar::Pointer(ptr::null_mut()),
                (Value::List(items), Some(CType::Pointer)) if parameter.is_string() => {
                    if stated_count(call, index) > items.len() as u64 {
                        return Err(NotRun::Memory);
                    }
                    self.memories[index].store_texts(items)?;
                    Scalar::Pointer(self.memories[index].pointer())
                }
                // A script cannot supply a handle, a callback or any other array of pointers.
                (_, None | Some(CType::Pointer)) => return Err(NotRun::Argument),
                (Value::Int(offset), _) => {
                    self.require_buffer(egl, call, index)?;
                    Scalar::Integer(*offset)
                }
                (_, Some(element)) => {
                    let awaited = self.provide(call, index, element)?;
                    last_output = awaited.map(|awaited| (index, awaited)).or(last_output);
                    Scalar::Pointer(self.memories[index].pointer())
                }
            });
        }
        // SAFETY: the address is the driver's for this name, and the caller vouches for the rest.
        Ok((unsafe { function.call(&arguments) }, last_output))
    }

    fn driver_name(&mut self, call: &Call, index: usize, value: &Value) -> Option<Value<'static>> {
        let kind = object_kind(call, index)?;
        Some(self.names.for_driver(kind, value.as_int()? as u32).into())
    }

    /// Fills the memory behind a pointer, and says what to read from it afterwards.
    fn provide(
        &mut self,
        call: &Call,
        index: usize,
        element: CType,
    ) -> Result<Option<Awaited>, NotRun> {
        let (parameter, value) = (&call.command().parameters[index], &call.arguments()[index]);
        let needed = stated_count(call, index).saturating_mul(element.size() as u64);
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
                let translate = |item: &Value<'_>| {
                    self.driver_name(call, index, item).unwrap_or_else(|| item.clone().into_owned())
                };
                let items: Vec<_> = items.iter().map(translate).collect();
                let element = if element == CType::Void { CType::I32 } else { element };
                self.memories[index].store(element, &items)?;
                Awaited::Bytes
            }
            (Value::Bytes(bytes), _) => {
                self.memories[index].zeroed(bytes.len() as u64)?.copy_from_slice(bytes);
                Awaited::Bytes
            }
            (Value::Text(text), _) if !is_output && element.size() == 1 => {
                self.memories[index].store_text(text)?;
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
        let arguments =
            [Scalar::Integer(binding.into()), Scalar::Pointer((&raw mut buffer).cast())];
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
        let next = || unsafe { function.call(&[]) }.integer() as u32;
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
                // SAFETY: the engine asks only for one more value, by the query that has just passed.
                let ask = |other: &Call| match unsafe { self.execute(egl, other) }.ok()?.result? {
                    Output::Ints(values) => values.first().copied(),
                    _ => None,
                };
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
/// `result` is what a GL function with a result of `c_type` has just returned.
unsafe fn return_value(c_type: &str, result: Scalar) -> Option<Output> {
    Some(match result {
        _ if c_type == "void" => return None,
        Scalar::Pointer(text) if c_type == "const GLubyte *" => {
            // SAFETY: functions of this type return null or a C string.
            Output::Text(unsafe { copy_text(text.cast()) })
        }
        Scalar::Pointer(pointer) => Output::Pointer(!pointer.is_null()),
        Scalar::Integer(number) => Output::Ints(vec![number]),
        Scalar::Float(number) => Output::Floats(vec![number]),
    })
}
