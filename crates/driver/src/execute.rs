//! Makes one call from its registry signature.

use std::collections::HashMap;
use std::ffi::c_void;
use std::ptr::{self, NonNull};

use glverdict::registry::Parameter;
use glverdict::{Call, Value, consts};

use crate::egl::{Egl, copy_text};
use crate::foreign::{Frame, Scalar};
use crate::memory::{Memory, SLACK};
use crate::names::{Kind, Names, kind_of_argument, kind_of_binding};
use crate::{Answer, NotRun, Output};

/// What is read from an output after the call.
#[derive(Clone, Copy)]
enum Awaited {
    Bytes,
    Query(Scalar),
    NewNames(Kind),
}

#[derive(Default)]
pub(crate) struct Executor {
    functions: HashMap<&'static str, Option<NonNull<c_void>>>,
    /// By the position of the parameter.
    memories: Vec<Memory>,
    names: Names,
    in_primitive: bool,
    /// The error that the context would hold if nobody had asked after each call.
    unreported: u32,
}

/// The binding whose buffer a pointer is an offset into, for functions that transfer pixels.
fn pixel_buffer_binding(call: &Call, parameter: &Parameter) -> Option<u32> {
    const TRANSFERS: [&str; 8] = [
        "TexImage",
        "TexSubImage",
        "TextureImage",
        "TextureSubImage",
        "ReadPixels",
        "ReadnPixels",
        "DrawPixels",
        "glBitmap",
    ];
    let transfers = TRANSFERS.iter().any(|part| call.name().contains(part));
    let binding = if parameter.is_output() {
        consts::PIXEL_PACK_BUFFER_BINDING
    } else {
        consts::PIXEL_UNPACK_BUFFER_BINDING
    };
    let is_last = call.command().parameters.last() == Some(parameter);
    (transfers && is_last && !call.name().starts_with("glClear")).then_some(binding)
}

/// The number of elements that another argument states for a pointer.
fn stated_count(call: &Call, parameter: &Parameter) -> Option<u64> {
    u64::try_from(call.argument(parameter.length?)?.as_int()?).ok()
}

impl Executor {
    pub fn forget_context(&mut self) {
        (self.names, self.in_primitive, self.unreported) = Default::default();
    }

    fn function(&mut self, egl: &Egl, name: &'static str) -> Result<NonNull<c_void>, NotRun> {
        let find = || NonNull::new(egl.proc_address(name).cast_mut());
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

    /// Gives the result register, and the position and sort of the last output.
    ///
    /// # Safety
    /// As for `execute`.
    unsafe fn invoke(
        &mut self,
        egl: &Egl,
        call: &Call,
    ) -> Result<(u64, Option<(usize, Awaited)>), NotRun> {
        let function = self.function(egl, call.name())?;
        let parameters = &call.command().parameters;
        self.memories.resize_with(self.memories.len().max(parameters.len()), Memory::default);
        let (mut frame, mut last_output) = (Frame::default(), None);
        for (index, (parameter, value)) in parameters.iter().zip(call.arguments()).enumerate() {
            match (Scalar::of(parameter.c_type), value) {
                (None, Value::Null | Value::Int(0)) => frame.push_integer(0)?,
                (None, _) => return Err(NotRun::Argument),
                (Some(scalar), _) if scalar.is_float() && !parameter.is_pointer() => {
                    frame.push_float(scalar.bits(value)?)?;
                }
                (Some(scalar), _) if !parameter.is_pointer() => {
                    let name = self.driver_name(call, index, value);
                    frame.push_integer(scalar.bits(name.as_ref().unwrap_or(value))?)?;
                }
                (_, Value::Null | Value::Int(0)) => frame.push_integer(0)?,
                (_, Value::Int(offset)) => {
                    self.require_pixel_buffer(egl, call, parameter)?;
                    frame.push_integer(offset.cast_unsigned())?;
                }
                (Some(element), _) => {
                    let awaited = self.provide(call, index, element)?;
                    last_output = awaited.map(|awaited| (index, awaited)).or(last_output);
                    frame.push_integer(self.memories[index].address())?;
                }
            }
        }
        // SAFETY: the frame follows the function's signature; the caller vouches for the rest.
        Ok((unsafe { frame.call(function) }?, last_output))
    }

    fn driver_name(&mut self, call: &Call, index: usize, value: &Value) -> Option<Value<'static>> {
        let kind = kind_of_argument(call, index)?;
        Some(self.names.for_driver(kind, value.as_int()? as u32).into())
    }

    /// Fills the memory behind a pointer, and says what to read from it afterwards.
    fn provide(
        &mut self,
        call: &Call,
        index: usize,
        element: Scalar,
    ) -> Result<Option<Awaited>, NotRun> {
        let (parameter, value) = (&call.command().parameters[index], &call.arguments()[index]);
        let count = stated_count(call, parameter).unwrap_or(0);
        let needed = count.saturating_mul(element.size() as u64);
        let is_output = parameter.is_output();
        let generates =
            is_output && ["glGen", "glCreate"].iter().any(|verb| call.name().starts_with(verb));
        let awaited = match (value, kind_of_argument(call, index).filter(|_| generates)) {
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
                let element = if element == Scalar::Void { Scalar::Signed(4) } else { element };
                self.memories[index].store(element, &items)?;
                Awaited::Bytes
            }
            (Value::Bytes(bytes), _) => {
                self.memories[index].zeroed(bytes.len() as u64)?.copy_from_slice(bytes);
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

    /// Asks the driver itself, since a bind may have failed or its buffer been deleted.
    fn require_pixel_buffer(
        &mut self,
        egl: &Egl,
        call: &Call,
        parameter: &Parameter,
    ) -> Result<(), NotRun> {
        let binding = pixel_buffer_binding(call, parameter).filter(|_| !self.in_primitive);
        let binding = binding.ok_or(NotRun::OffsetWithoutBuffer)?;
        let mut buffer = 0_i32;
        let mut frame = Frame::default();
        frame.push_integer(binding.into())?;
        frame.push_integer(ptr::from_mut(&mut buffer).expose_provenance() as u64)?;
        // SAFETY: the query writes one integer, or nothing where there are no pixel buffers.
        unsafe { frame.call(self.function(egl, "glGetIntegerv")?) }?;
        self.take_error(egl)?;
        if buffer == 0 { Err(NotRun::OffsetWithoutBuffer) } else { Ok(()) }
    }

    /// The first error. A driver may hold several flags, and a lost context never runs out.
    fn take_error(&mut self, egl: &Egl) -> Result<u32, NotRun> {
        const MOST_FLAGS: usize = 8;
        let function = self.function(egl, "glGetError")?;
        // SAFETY: glGetError takes no arguments.
        let next = || unsafe { Frame::default().call(function) }.map(|code| code as u32);
        let first = next()?;
        if first != 0 {
            (0..MOST_FLAGS).find(|_| next() == Ok(0));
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
                let names =
                    memory.elements(Scalar::Unsigned(4)).enumerate().map(|(nth, driver)| {
                        let chosen =
                            chosen.get(nth).and_then(Value::as_int).map(|name| name as u32);
                        self.names.generated(kind, chosen, driver as u32).into()
                    });
                let names = names.collect();
                chosen.is_empty().then_some(Output::Ints(names))
            }
            Awaited::Query(element) => {
                let mut output = memory.query_result(element)?;
                if let Some(kind) = self.kind_of_result(egl, call) {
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

    /// The kind of object whose name a query has just given.
    fn kind_of_result(&mut self, egl: &Egl, call: &Call) -> Option<Kind> {
        let command = call.command();
        let at = command.position("pname").or(command.position("target"))?;
        let pname = call.arguments()[at].as_int()? as u32;
        if pname != consts::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME {
            // glGetBooleanv says only whether something is bound.
            return kind_of_binding(pname).filter(|_| !call.name().contains("Boolean"));
        }
        let mut query = call.clone();
        query.arguments_mut()[at] = consts::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE.into();
        // SAFETY: the same query has just succeeded, and this one gives one value too.
        match unsafe { self.execute(egl, &query) }.ok()?.result? {
            Output::Ints(kind) if kind == [consts::TEXTURE.into()] => Some("texture"),
            _ => Some("renderbuffer"),
        }
    }
}

/// # Safety
/// `bits` is what a GL function with a result of `c_type` has just returned.
unsafe fn return_value(c_type: &str, bits: u64) -> Option<Output> {
    match Scalar::of(c_type) {
        _ if c_type == "const GLubyte *" => {
            // SAFETY: functions of this type return null or a C string.
            Some(Output::Text(unsafe { copy_text(ptr::with_exposed_provenance(bits as usize)) }))
        }
        _ if c_type.contains('*') || c_type == "GLsync" => Some(Output::Pointer(bits != 0)),
        Some(integer @ (Scalar::Signed(_) | Scalar::Unsigned(_))) => {
            Some(Output::Ints(vec![integer.integer(bits)]))
        }
        _ => None,
    }
}
