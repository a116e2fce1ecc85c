//! Makes a GL call of a method's arguments, and finds what they break of the browser's own rules.

use glverdict::consts::*;
use glverdict::registry::{CType, Parameter};
use glverdict::{Context, Value};

use crate::methods::{Kind, Method, Slot};
use crate::objects::{Handle, Objects};
use crate::page::{Argument, CLASSES, Page};
use crate::pixels;
use crate::rules::{self, BrowserViolation};

/// The most elements of an array that are looked at. A longer one counts by its length alone.
const MOST_ELEMENTS: u64 = 1 << 12;

/// The room that a query's output is said to have.
pub const ROOM: i64 = 1 << 16;

/// An argument that cannot be read without running the page's code a second time.
pub struct Unreadable(pub &'static str);

/// What a translation has found besides the values.
#[derive(Default)]
pub struct Notes {
    pub violations: Vec<BrowserViolation>,
    /// Whether the browser does nothing, as for a null location or a second deletion.
    pub is_ignored: bool,
    /// Whether the pixels come from a DOM source.
    pub has_source: bool,
    /// The first shader or program among the arguments that has been deleted.
    pub deleted: Option<&'static Parameter>,
}

/// What JavaScript's own slips look like, where they may be why a call is refused.
pub fn slip(method: &Method, arguments: &[Argument]) -> Option<String> {
    let taken =
        method.slots.iter().zip(&method.command.parameters).filter(|own| own.0.takes_argument());
    taken.zip(arguments).enumerate().find_map(|(at, ((slot, parameter), argument))| match (slot, argument) {
        (Slot::Integer, Argument::Undefined) => Some(format!(
            "argument {} is undefined, which counts as 0; a constant may be misspelt, or missing from this version",
            at + 1
        )),
        (Slot::Integer, Argument::Number(-1.0)) if parameter.name == "index" && method.name.contains("Attrib") => {
            Some("gl.getAttribLocation gives -1 for an attribute that the shader lacks or does not use".into())
        }
        _ => None,
    })
}

pub struct Translation<'a, P> {
    pub method: &'a Method,
    pub arguments: &'a [Argument],
    pub page: &'a P,
    pub objects: &'a Objects,
    pub engine: &'a Context,
    /// Whether the context has WebGL 2's forms with offsets and lengths.
    pub has_offsets: bool,
    /// The extensions that the page has enabled, unless the context is a test's.
    pub enabled: Option<&'a [String]>,
    pub values: &'a mut Vec<Value<'static>>,
    pub notes: &'a mut Notes,
}

impl<P: Page> Translation<'_, P> {
    #[inline(always)]
    fn argument(&self, position: usize) -> Argument {
        self.arguments.get(position).copied().unwrap_or(Argument::Undefined)
    }

    /// Fills `values`, with one for each parameter.
    #[inline]
    pub fn run(&mut self) -> Result<(), Unreadable> {
        let (method, mut position, mut length) = (self.method, 0, 1);
        let sizes = self.sizes_of_source();
        for (&slot, parameter) in method.slots.iter().zip(&method.command.parameters) {
            if let Some(size) = sizes.and_then(|own| implied(own, parameter)) {
                self.values.push(size);
                continue;
            }
            let value = match slot {
                Slot::Integer => Value::Int(self.number(position, parameter)? as i64),
                Slot::Offset => self.offset(position, parameter)?,
                Slot::Float => Value::Float(self.number(position, parameter)?),
                Slot::Boolean => Value::Int(self.argument(position).is_truthy().into()),
                Slot::Object => Value::Int(self.object(position, parameter)?.into()),
                Slot::Location => Value::Int(self.location(position, parameter)?.into()),
                Slot::Numbers(each) => self.numbers(position, parameter, each, &mut length)?,
                _ => self.rarer(slot, &mut position, parameter, &mut length)?,
            };
            self.values.push(value);
            position += usize::from(slot.takes_argument());
        }
        if let Some(at) = method.slots.iter().position(|own| *own == Slot::Length) {
            self.values[at] = Value::Int(length);
        }
        Ok(())
    }

    fn rarer(
        &mut self,
        slot: Slot,
        position: &mut usize,
        parameter: &'static Parameter,
        length: &mut i64,
    ) -> Result<Value<'static>, Unreadable> {
        let page = self.page;
        let text = |index| {
            page.text(*position, index)
                .map(|own| Value::Text(own.into()))
                .ok_or(Unreadable(parameter.name))
        };
        Ok(match (slot, self.argument(*position)) {
            (Slot::Text, _) => text(None)?,
            (Slot::Texts, Argument::List(count)) if parameter.name != "string" => {
                *length = count as i64;
                Value::List((0..count).map(|index| text(Some(index))).collect::<Result<_, _>>()?)
            }
            (Slot::Texts, _) => Value::List(vec![text(None)?]),
            (Slot::Pixels, _) => self.pixels(*position, parameter)?,
            (Slot::Bytes, _) => self.bytes(*position, parameter, length)?,
            (Slot::Deleted, _) => Value::List(vec![self.object(*position, parameter)?.into()]),
            (Slot::Created, _) => Value::List(vec![self.objects.next_name().into()]),
            (Slot::Room, _) => Value::Int(ROOM),
            (Slot::Output, _) => Value::Output,
            _ => Value::Null,
        })
    }

    /// The size of the source, in the form of an upload that leaves the size out.
    #[inline]
    fn sizes_of_source(&self) -> Option<Option<[u32; 2]>> {
        match self.arguments {
            [_, _, _, _, _, Argument::Source(size)]
            | [_, _, _, _, _, _, Argument::Source(size)] => {
                Some(*size).filter(|_| self.method.slots.contains(&Slot::Pixels))
            }
            _ => None,
        }
    }

    /// As WebIDL converts an argument to a number.
    #[inline(always)]
    fn number(&self, position: usize, parameter: &Parameter) -> Result<f64, Unreadable> {
        let number = match self.argument(position) {
            Argument::Number(own) | Argument::Text(own, _) => own,
            Argument::Null => 0.0,
            own if own.length() == Some(0) => 0.0,
            own if own.length() == Some(1) => self.page.number(position, 0),
            // No rule reads the value of a float uniform or attribute, or of a colour.
            Argument::Opaque if parameter.is_float() && parameter.name != "param" => 1.0,
            Argument::Opaque => return Err(Unreadable(parameter.name)),
            _ => f64::NAN,
        };
        Ok(if number.is_finite() || parameter.is_float() { number } else { 0.0 })
    }

    #[inline]
    fn offset(
        &mut self,
        position: usize,
        parameter: &Parameter,
    ) -> Result<Value<'static>, Unreadable> {
        let offset = self.number(position, parameter)? as i64;
        if offset < 0 {
            self.notes
                .violations
                .push(rules::OFFSET_NEGATIVE.broken(format!("the offset is {offset}")));
        }
        Ok(Value::Int(offset))
    }

    /// The name of an object that is this context's, or zero.
    #[inline]
    fn owned(&mut self, handle: Handle, parameter: &Parameter) -> u32 {
        if handle.owner == self.objects.owner {
            return handle.name;
        }
        let noun = parameter.object.unwrap_or(parameter.name);
        self.notes.is_ignored = self.method.kind == Kind::Tests;
        self.notes.violations.push(match self.objects.earlier.contains(&handle.owner) {
            true => rules::OBJECT_INVALIDATED
                .broken(format!("the {noun} was made before the context was restored")),
            false => rules::OBJECT_FOREIGN.broken(format!("the {noun} belongs to another context")),
        });
        0
    }

    #[inline]
    fn object(
        &mut self,
        position: usize,
        parameter: &'static Parameter,
    ) -> Result<u32, Unreadable> {
        let name = match self.argument(position) {
            Argument::Object(handle) => self.owned(handle, parameter),
            Argument::Null | Argument::Undefined => return Ok(0),
            _ => return Err(Unreadable(parameter.name)),
        };
        if name != 0 && !self.objects.is_live(name) {
            let noun = parameter.object.unwrap_or_default();
            match (self.method.kind, noun) {
                (Kind::Deletes, _) => self.notes.is_ignored = true,
                (Kind::Tests, _) => {}
                // One that is attached or in use lives on, which the engine follows.
                (_, "program" | "shader") => _ = self.notes.deleted.get_or_insert(parameter),
                _ => self
                    .notes
                    .violations
                    .push(rules::OBJECT_DELETED.broken(format!("the {noun} has been deleted"))),
            }
        }
        Ok(name)
    }

    #[inline]
    fn location(&mut self, position: usize, parameter: &Parameter) -> Result<i32, Unreadable> {
        let name = match self.argument(position) {
            Argument::Object(handle) => self.owned(handle, parameter),
            Argument::Null | Argument::Undefined => {
                self.notes.is_ignored = true;
                0
            }
            _ => return Err(Unreadable(parameter.name)),
        };
        // `getUniform` names its program before the location.
        let program = self
            .values
            .first()
            .and_then(Value::as_int)
            .map_or(self.objects.program_in_use, |own| own as u32);
        let violation = match self.objects.location(name) {
            Some(own) if own.program == program => return Ok(own.number),
            _ if name == 0 => return Ok(-1),
            Some(_) if program == 0 => rules::LOCATION_FOREIGN.broken("no program is in use"),
            Some(_) => rules::LOCATION_FOREIGN.broken("the location is one of another program"),
            None => rules::LOCATION_STALE
                .broken("its program has been linked again since the location was asked for"),
        };
        self.notes.violations.push(violation);
        Ok(-1)
    }

    /// The first element and the number of them that the arguments after the method's own select.
    #[inline]
    fn range(
        &mut self,
        all: u64,
        parameter: &Parameter,
        takes_length: bool,
    ) -> Result<(u64, u64), Unreadable> {
        let own = self.method.slots.iter().filter(|own| own.takes_argument()).count();
        if !self.has_offsets || self.arguments.len() <= own {
            return Ok((0, all));
        }
        let number = |position| {
            self.number(position, parameter).map(|own| if own.is_finite() { own as i64 } else { 0 })
        };
        let (first, stated) =
            (number(own)? as u64, if takes_length { number(own + 1)? as u32 } else { 0 });
        let length = if stated == 0 { all.saturating_sub(first) } else { stated.into() };
        if first.saturating_add(length) > all {
            let rule =
                if parameter.name == "pixels" { &rules::PIXELS_RANGE } else { &rules::ARRAY_RANGE };
            let asked = if stated == 0 {
                "the offset is".into()
            } else {
                format!("the call takes {length} from offset")
            };
            self.notes.violations.push(
                rule.broken(format!("the array has {all} elements, and {asked} {}", first as i64)),
            );
            return Ok((0, all));
        }
        Ok((first, length))
    }

    /// `each` is how many numbers make one of those that the call counts, if it counts any.
    fn numbers(
        &mut self,
        position: usize,
        parameter: &Parameter,
        each: u64,
        count: &mut i64,
    ) -> Result<Value<'static>, Unreadable> {
        let all = self.argument(position).length().ok_or(Unreadable(parameter.name))?;
        let is_clear = parameter.length == Some("COMPSIZE(buffer)");
        let (first, length) =
            if each > 0 || is_clear { self.range(all, parameter, each > 0)? } else { (0, all) };
        let least = match each {
            0 if is_clear && self.values[0] == Value::from(COLOR) => 4,
            0 if is_clear => 1,
            0 => parameter.length.and_then(|own| own.parse().ok()).unwrap_or(0),
            _ => each,
        };
        if length < least || each > 1 && length % each != 0 {
            let due = if each > 0 { "a positive multiple of" } else { "at least" };
            self.notes.violations.push(
                rules::ARRAY_LENGTH
                    .broken(format!("{length} numbers are passed, and {due} {least} are due")),
            );
        }
        *count = (length / each.max(1)) as i64;
        // Rules read only enums, indices, and the units of samplers.
        let is_read =
            parameter.pointee() != Some(CType::F32) && least <= 1 && length <= MOST_ELEMENTS;
        Ok(match is_read && length >= least {
            true => Value::List(
                (first..first + length)
                    .map(|at| Value::Int(self.page.number(position, at) as i64))
                    .collect(),
            ),
            false => Value::Unrecorded(4 * length.max(least)),
        })
    }

    /// An argument that has been translated already.
    fn earlier(&self, name: &str) -> Option<i64> {
        self.values.get(self.method.command.position(name)?)?.as_int()
    }

    /// The forms with and without a pixel buffer differ, where GL has one form for both.
    fn check_pixel_buffer(&mut self, parameter: &Parameter, is_offset: bool) {
        let (target, name) = match parameter.is_output() {
            true => (PIXEL_PACK_BUFFER, "GL_PIXEL_PACK_BUFFER"),
            false => (PIXEL_UNPACK_BUFFER, "GL_PIXEL_UNPACK_BUFFER"),
        };
        self.notes.violations.extend(match (self.engine.bound_buffer(target) != 0, is_offset) {
            (true, false) => Some(rules::PIXEL_BUFFER_BOUND.broken(format!(
                "a buffer is bound to {name}, so the pixels must be an offset into it"
            ))),
            (false, true) => Some(
                rules::PIXEL_BUFFER_UNBOUND
                    .broken(format!("the pixels are a number, but no buffer is bound to {name}")),
            ),
            _ => None,
        });
    }

    fn pixels(
        &mut self,
        position: usize,
        parameter: &Parameter,
    ) -> Result<Value<'static>, Unreadable> {
        let [internal_format, format, pixel_type] =
            ["internalformat", "format", "type"].map(|own| self.earlier(own).unwrap_or(0) as u32);
        let argument = self.argument(position);
        let is_offset =
            matches!(argument, Argument::Number(_) | Argument::Text(..) | Argument::List(_));
        self.check_pixel_buffer(parameter, is_offset);
        self.notes.violations.extend(self.enabled.and_then(|own| {
            pixels::check_enabled(pixel_type, parameter.is_output(), self.engine.profile(), own)
        }));
        Ok(match argument {
            Argument::Null | Argument::Undefined if parameter.is_output() => {
                self.notes.violations.push(rules::DESTINATION_NULL.broken("the array is null"));
                Value::Null
            }
            Argument::Null | Argument::Undefined => Value::Null,
            Argument::View(class, bytes) if !CLASSES[class].0.ends_with("Buffer") => {
                self.notes.violations.extend(pixels::check_class(class, pixel_type));
                let each = CLASSES[class].1;
                Value::Unrecorded(self.range(bytes / each, parameter, false)?.1 * each)
            }
            Argument::Source(source) => {
                let size =
                    ["width", "height"].map(|own| self.earlier(own).unwrap_or(0) as i32 as i64);
                let depth = self.earlier("depth").map(|own| own as i32 as i64);
                let unfit = source.and_then(|source| match source.contains(&0) {
                    true => Some(rules::SOURCE_EMPTY.broken("the source has no pixels")),
                    false => pixels::check_source_range(
                        source,
                        size,
                        depth,
                        self.engine.unpack_selection(),
                    ),
                });
                self.notes.violations.extend(unfit.into_iter().chain(pixels::check_source_format(
                    internal_format,
                    format,
                    pixel_type,
                )));
                self.notes.has_source = true;
                Value::Other
            }
            _ if is_offset => self.offset(position, parameter)?,
            _ => return Err(Unreadable(parameter.name)),
        })
    }

    /// The data of a buffer or of a compressed image.
    fn bytes(
        &mut self,
        position: usize,
        parameter: &Parameter,
        length: &mut i64,
    ) -> Result<Value<'static>, Unreadable> {
        let (argument, is_image) = (self.argument(position), parameter.length == Some("imageSize"));
        if is_image {
            self.check_pixel_buffer(parameter, !matches!(argument, Argument::View(..)));
        }
        Ok(match argument {
            Argument::View(class, bytes) => {
                let each = CLASSES[class].1;
                *length = (self.range(bytes / each, parameter, true)?.1 * each) as i64;
                Value::Unrecorded(*length as u64)
            }
            Argument::Null | Argument::Undefined if !is_image => {
                self.notes.violations.push(rules::DATA_NULL.broken("the data is null"));
                Value::Other
            }
            // A number is the size, and for an image the offset follows it.
            _ => {
                if matches!(argument, Argument::List(2..)) {
                    let message = "a plain array counts as the size 0, so the buffer is empty";
                    self.notes.violations.push(rules::ARRAY_NOT_TYPED.broken(message));
                }
                *length = self.number(position, parameter)? as i64;
                if is_image {
                    Value::Int(self.number(position + 1, parameter)? as i64)
                } else {
                    Value::Null
                }
            }
        })
    }
}

/// The value of a parameter that the short form of an upload takes from its source.
fn implied(size: Option<[u32; 2]>, parameter: &Parameter) -> Option<Value<'static>> {
    let side = |axis: usize| size.map_or(Value::Unknown, |own| own[axis].into());
    match parameter.name {
        "width" => Some(side(0)),
        "height" => Some(side(1)),
        "border" => Some(Value::Int(0)),
        _ => None,
    }
}
