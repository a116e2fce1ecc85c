//! Makes the calls of a replacement from their templates. `docs/fixes.md` has the notation.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{self, Function, Param, Parameter};
use glverdict_profile::tables::Tables;

use super::circumstances::{Bindings, texture_in};
use super::formats::own_pixels;
use super::replacements::Replacement;
use crate::call::{Arguments, Call, Value, words};
use crate::set_up::described::{Described, items};
use crate::set_up::steps::{Steps, coerce, gl, usual_shape};
use crate::state::State;
use crate::violation::Details;

/// The most times that a template is repeated. A longer script would help nobody.
const MOST_REPEATS: i64 = 64;

/// All that a template may refer to.
#[derive(Clone, Copy)]
pub(super) struct Template<'a> {
    pub tables: &'a Tables,
    pub state: &'a State,
    pub bindings: Bindings,
    pub call: &'a Call<'static>,
    pub details: &'a Details,
    pub row: &'a Replacement,
}

/// The function that a line calls in place of `refused`.
pub(super) fn function_of(row: &Replacement, refused: Function, line: &str) -> Option<Function> {
    match line.split('(').next()? {
        "$call" => Some(refused),
        "$renamed" => Function::named(
            &row.rename
                .iter()
                .fold(refused.name().into(), |name: String, (old, new)| name.replacen(old, new, 1)),
        ),
        name => Function::named(name),
    }
}

impl Template<'_> {
    /// `None` if a value is not known.
    pub fn calls(&self) -> Option<Steps> {
        let is_repeated = |line: &&str| line.contains("$index") || line.contains("[]");
        let mut calls = Vec::new();
        for lines in self.row.calls.chunk_by(|one, next| is_repeated(one) == is_repeated(next)) {
            let count = self
                .row
                .repeat
                .filter(|_| is_repeated(&lines[0]))
                .map_or(Some(1), |own| self.number(own, 0))?;
            for index in 0..Some(count).filter(|count| (1..=MOST_REPEATS).contains(count))? {
                calls.extend(
                    lines.iter().map(|line| self.call(line, index)).collect::<Option<Vec<_>>>()?,
                );
            }
        }
        // A null pointer would be an offset into a buffer that is bound.
        let buffer = self.state.bound_buffer_name(PIXEL_UNPACK_BUFFER);
        if buffer != 0 && self.row.calls.iter().any(|own| own.ends_with(" NULL)")) {
            calls.insert(0, gl!(BindBuffer(PIXEL_UNPACK_BUFFER, 0)));
            calls.push(gl!(BindBuffer(PIXEL_UNPACK_BUFFER, buffer)));
        }
        Some(calls)
    }

    fn described(&self) -> Described<'_> {
        Described::new(self.tables, self.call)
    }

    fn call(&self, line: &str, index: i64) -> Option<Call<'static>> {
        let Some((_, stated)) = line.strip_suffix(')').and_then(|own| own.split_once('(')) else {
            let mut call = self.call.clone();
            for (name, text) in self.row.with {
                let position = self.position(name)?;
                call.arguments_mut()[position] =
                    fitted(&call.command().parameters[position], self.value(text, index)?);
            }
            return Some(call);
        };
        let command = function_of(self.row, self.described().function, line)?.command();
        let stated = Vec::from_iter(stated.split(", ").filter(|own| !own.is_empty()));
        let mut values = Vec::new();
        for text in &stated {
            match *text {
                ".." => {
                    let (given, count) = (
                        self.call.arguments(),
                        (command.parameters.len() + 1).checked_sub(stated.len())?,
                    );
                    values.extend_from_slice(&given[given.len().checked_sub(count)?..]);
                }
                text => values.push(self.value(text, index)?),
            }
        }
        (values.len() == command.parameters.len()).then_some(())?;
        Call::of(
            command,
            command.parameters.iter().zip(values).map(|(own, value)| fitted(own, value)).collect(),
        )
        .ok()
    }

    fn position(&self, name: &str) -> Option<usize> {
        let call = self.described();
        call.command.position(name).or_else(|| call.position(Param::named(name)?))
    }

    fn number(&self, text: &str, index: i64) -> Option<i64> {
        items(&self.value(text, index)?).first()?.as_int()
    }

    fn value(&self, text: &str, index: i64) -> Option<Value<'static>> {
        let number = |text| self.number(text, index);
        Some(if text == "NULL" {
            Value::Null
        } else if text == "_" {
            Value::Output
        } else if let Some((left, right)) = text.split_once(" + ") {
            number(left)?.checked_add(number(right)?)?.into()
        } else if let Some((left, right)) = text.split_once(" | ") {
            (number(left)? | number(right)?).into()
        } else if let Some((size, level)) = text.split_once(" >> ") {
            (number(size)? >> number(level)?.clamp(0, 63)).max(1).into()
        } else if let Some(length) = text.strip_prefix("blob:") {
            Value::Zeroed(number(length)?.try_into().ok()?)
        } else if let Some(only) = text.strip_prefix('&') {
            Value::List(vec![self.value(only, index)?])
        } else if let Some((list, place)) =
            text.strip_suffix(']').and_then(|own| own.split_once('['))
        {
            let Value::List(all) = self.value(list, index)? else { return None };
            all.get(place.parse().unwrap_or(index as usize))?.clone()
        } else if text == "$index" {
            index.into()
        } else if let Some(name) = text.strip_prefix('$') {
            self.details.field(name).or_else(|| self.fact(name))?.into()
        } else if let Some(position) = self.position(text) {
            self.call.arguments()[position].clone()
        } else {
            registry::enum_value(text).or(text.parse().ok())?.into()
        })
    }

    fn fact(&self, name: &str) -> Option<i64> {
        let (call, state, bound) = (self.described(), self.state, self.bindings);
        let texture = texture_in(
            self.tables,
            state,
            &Arguments { description: &call, words: &words(self.call).0 },
        );
        let size = |axis: usize| {
            let face = call.texture_target().and_then(|own| own.face).unwrap_or(0);
            Some(
                state.textures[texture?].image(call.uint(Param::level)?, face)?.definition.size
                    [axis],
            )
        };
        let pixels = || own_pixels(call.uint(Param::internalformat)?);
        let number = match name {
            "texture" => state.textures.name_of(texture?),
            // Texture zero stands for that of every target.
            "texture_target" if call.uint(Param::texture) == Some(0) => return None,
            "texture_target" => {
                self.tables
                    .binding_target(
                        texture.map_or(usual_shape(&call), |id| state.textures[id].shape),
                    )?
                    .name
            }
            "width" => size(0)?,
            "height" => size(1)?,
            "format" => pixels()?.0,
            "type" => pixels()?.1,
            "buffer_size" => {
                let buffer = state.local.bound_buffer(call.uint(Param::target)?)?;
                return state.buffers[buffer].size.try_into().ok();
            }
            "bound_texture" => bound.texture,
            "active_texture" => TEXTURE0 + bound.active_unit,
            "array_buffer" => bound.array_buffer,
            "read_framebuffer" => bound.read_framebuffer,
            "draw_framebuffer" => bound.draw_framebuffer,
            "renderbuffer" => bound.renderbuffer,
            "vertex_array" => bound.vertex_array,
            "new_framebuffer" => bound.new_framebuffer,
            "new_texture" => bound.new_texture,
            "new_vertex_array" => bound.new_vertex_array,
            _ => return None,
        };
        Some(number.into())
    }
}

/// A value as a parameter takes it. An offset stays a number, and GL rounds a float to an integer.
fn fitted(parameter: &Parameter, value: Value<'static>) -> Value<'static> {
    match value {
        Value::Float(number) if !parameter.is_pointer() && !parameter.is_float() => {
            Value::Int(number.round() as i64)
        }
        value => coerce(parameter, value),
    }
}
