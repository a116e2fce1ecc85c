//! Gives numbers to the objects that some code keeps in variables, so that its calls can be followed.

use std::collections::HashMap;
use std::ops::Range;

use glverdict::{Call, Value};

use super::File;

/// Above the names that a script is likely to choose itself.
const FIRST_NAME: i64 = 1001;

#[derive(Default)]
pub(super) struct Objects {
    names: HashMap<String, i64>,
    made: i64,
}

impl Objects {
    fn make(&mut self, variable: String) -> i64 {
        self.names.insert(variable, FIRST_NAME + self.made);
        self.made += 1;
        FIRST_NAME + self.made - 1
    }

    /// Puts the names of known variables into the call at a token, and notes an object that it makes.
    pub fn follow(
        &mut self,
        file: &File,
        at: usize,
        mut call: Call<'static>,
        arguments: &[Option<Range<usize>>],
    ) -> Call<'static> {
        let (tokens, start, command) = (file.tokens, file.path_start(at), call.command());
        let is_assigned =
            tokens.is(start.wrapping_sub(1), b'=') && tokens.word(start.wrapping_sub(2)).is_some();
        let assigned =
            is_assigned.then(|| tokens.text_of(&(file.path_start(start - 2)..start - 1)));
        for (place, parameter) in command.parameters.iter().enumerate() {
            let text = arguments.get(place).cloned().flatten().map(|own| tokens.text_of(&own));
            let variable =
                text.as_deref().map(|own| own.trim_start_matches("&mut ").trim_start_matches('&'));
            let count = parameter.length.and_then(|own| command.position(own));
            let is_one = count.is_none_or(|own| {
                call.arguments()[own] == Value::Int(1) || arguments[own].is_none()
            });
            let name = match variable {
                _ if parameter.object.is_none()
                    || call.arguments()[place] != Value::Unknown
                    || !is_one =>
                {
                    None
                }
                _ if parameter.is_output() && !call.is_query() => {
                    variable.map(String::from).or(assigned.clone()).map(|own| self.make(own))
                }
                _ => variable
                    .and_then(|own| self.names.get(own).copied())
                    .filter(|_| !parameter.is_output()),
            };
            if let Some(name) = name.map(Value::Int) {
                call.arguments_mut()[place] =
                    if parameter.is_pointer() { Value::List(vec![name]) } else { name };
                count.into_iter().for_each(|own| call.arguments_mut()[own] = Value::Int(1));
            }
        }
        match assigned.filter(|_| command.name.starts_with("glCreate") && command.returns != "void")
        {
            Some(variable) => call.returning(self.make(variable)),
            None => call,
        }
    }
}
