//! Finds the GL calls among a file's tokens, and reads their arguments.

use std::ops::Range;

use glverdict::consts::{RENDERER, SHADING_LANGUAGE_VERSION, VENDOR, VERSION};
use glverdict::registry::{self, Command};
use glverdict::{Call, CallError, Value};

use super::constants::BEFORE_VALUES;
use super::lexer::Kind;
use super::names::{self, Method, Reading, Style};
use super::values::Evaluator;
use super::{Arm, File, Language};
use crate::c_types;
use crate::expression::no_such_enum;

/// The most conditions of one call whose arms are tried.
const MOST_CONDITIONS: usize = 8;

/// What a name before a bracket turns out to be.
pub(super) enum Sighting {
    Call(Box<Site>),
    /// It looks like a GL call, but names no function.
    Stranger(String),
}

pub(super) struct Site {
    /// With every `a ? b : c` unknown.
    pub call: Call<'static>,
    pub arms: Vec<Arm>,
    /// For each parameter, the tokens of its argument.
    pub arguments: Vec<Option<Range<usize>>>,
    pub close: usize,
    /// Why some or all of its arguments were not read, with the token to point at.
    pub trouble: Option<(usize, String)>,
    pub is_misspelt: bool,
    /// Whether a call script could not hold it as it is.
    pub is_foreign: bool,
}

impl File<'_, '_> {
    /// What the word at a token is, which a bracket follows.
    pub(super) fn sight(&self, at: usize) -> Option<Sighting> {
        let (tokens, name) = (self.tokens, self.tokens.at(at));
        let close = tokens.partner(at + 1)?;
        let receiver = self.receiver(at);
        let prefixed = names::with_prefix(name);
        let is_of_gl = receiver.is_some_and(|own| self.is_gl(own));
        // A paste may leave the context out, and a table of functions may have any name.
        let may_be = match receiver {
            None => self.language == Language::Any,
            Some(_) => name.starts_with(char::is_uppercase),
        };
        (prefixed.is_some() || is_of_gl || may_be || names::has_gl_start(name)).then_some(())?;
        let items = tokens.items(at + 2..close);
        // Only C and Rust declare the real functions themselves.
        let is_helper = || {
            matches!(self.language, Language::Java | Language::Python | Language::JavaScript)
                && receiver.is_none()
                && self.constants.is_function(name)
        };
        if self.is_declaration(at, &items)
            || self.preprocessed.defines.contains_key(name)
            || is_helper()
        {
            return None;
        }
        let names_enum = || items.iter().any(|own| self.names_enum(own.clone()));
        let returning = || names::returning_query(name).filter(|_| self.language != Language::C);
        let (reading, style) = match prefixed.or_else(|| Some((returning()?, Style::Plain))) {
            Some((command, style)) => (names::by_count(command, items.len(), style), style),
            None if names::has_gl_start(name) => {
                let is_meant = !self.constants.is_bound(name)
                    && (self.language == Language::Any || names_enum() || names::is_misspelt(name));
                let error = CallError::UnknownFunction(names::without_loader(name).into());
                return is_meant.then(|| Sighting::Stranger(error.to_string()));
            }
            None => match names::method(name, items.len()) {
                Method::Gl(reading) if is_of_gl || reading.places.is_some() && names_enum() => {
                    (reading, names::style_of(name))
                }
                Method::Unknown if is_of_gl && (names_enum() || names::is_misspelt(name)) => {
                    return Some(Sighting::Stranger(format!(
                        "no GL function is known by the name {name}"
                    )));
                }
                _ => return None,
            },
        };
        self.read_site(at, (reading, style), &items)
    }

    fn names_enum(&self, argument: Range<usize>) -> bool {
        let mut evaluator = Evaluator::new(self, None);
        evaluator.argument(argument);
        evaluator.has_named_enum
    }

    fn is_declaration(&self, at: usize, items: &[Range<usize>]) -> bool {
        let (tokens, start) = (self.tokens, self.path_start(at));
        let before = tokens.word(start.wrapping_sub(1)).filter(|_| !tokens.starts_line(start));
        let has_type = before.is_some_and(|own| !BEFORE_VALUES.contains(&own));
        let is_parameter = |item: &Range<usize>| {
            let (first, second) = (tokens.word(item.start), item.start + 1);
            let is_typed = tokens.is(second, b':') && !tokens.are(second, "::");
            let is_named = tokens
                .word(second)
                .is_some_and(|own| !["as", "if", "or", "and", "instanceof", "shl"].contains(&own));
            let is_type = |own: &str| {
                own == "void"
                    || own.starts_with("GL")
                        && c_types::CType::named(own).is_some()
                        && !tokens.is(second, b'(')
            };
            first.is_some_and(|own| {
                is_type(own)
                    || item.len() > 1
                        && !["new", "sizeof", "lambda"].contains(&own)
                        && !BEFORE_VALUES.contains(&own)
                        && (is_typed || is_named)
            })
        };
        let has_body = self.language != Language::Rust
            && start == at
            && tokens
                .partner(at + 1)
                .is_some_and(|own| tokens.is(own + 1, b'{') && !tokens.starts_line(own + 1));
        let is_keyword = matches!(before, Some("def" | "fn" | "fun" | "function" | "void"));
        is_keyword || has_body || has_type && items.is_empty() || items.iter().any(is_parameter)
    }

    fn read_site(
        &self,
        at: usize,
        (Reading { command, mut places }, style): (Reading, Style),
        items: &[Range<usize>],
    ) -> Option<Sighting> {
        let (tokens, count) = (self.tokens, command.parameters.len());
        let close = tokens.partner(at + 1)?;
        let is_as_in_c =
            places.as_ref().is_some_and(|own| own.iter().copied().eq((0..count).map(Some)));
        // C and Rust's raw bindings have each function in one form, so this is another of its name.
        if !is_as_in_c
            && style != Style::Snake
            && style != Style::Web
            && matches!(self.language, Language::C | Language::Rust)
        {
            return Some(Sighting::Stranger(
                Call::of(command, vec![Value::Unknown; items.len()]).err()?.to_string(),
            ));
        }
        let is_spread = |item: &Range<usize>| {
            tokens.are(item.start, "...")
                || self.language == Language::Python && tokens.is(item.start, b'*')
        };
        let has_directive = (at..close).any(|own| tokens.kind(own) == Some(Kind::Directive));
        // A list that is spread is understood, though its values are not known.
        let has_spread = items.iter().any(is_spread);
        places.take_if(|_| has_directive || has_spread);
        let mut arguments = vec![None; count];
        for (item, place) in items.iter().zip(places.iter().flatten()) {
            let is_labelled = tokens.word(item.start).is_some()
                && tokens.is(item.start + 1, b'=')
                && !tokens.are(item.start + 1, "==");
            // A dump labels every argument, some by older names. Python may put them in any order.
            let named = is_labelled.then(|| {
                command
                    .position(tokens.at(item.start))
                    .or(place.filter(|_| self.language == Language::Any))
            });
            if let Some(place) = named.unwrap_or(*place) {
                arguments[place] = Some(item.start + 2 * usize::from(is_labelled)..item.end);
            }
        }
        let mut evaluator = Evaluator::new(self, None);
        let mut call = self.call(command, &arguments, (is_as_in_c, style), &mut evaluator);
        if call.is_none() || places.is_none() {
            (arguments, places, call) = (vec![None; count], None, None);
        }
        let arms = evaluator
            .conditions
            .iter()
            .take(MOST_CONDITIONS)
            .flat_map(|own| [true, false].map(|holds| (own.clone(), holds)));
        let arms = arms.filter_map(|choice| {
            let call = self.call(
                command,
                &arguments,
                (is_as_in_c, style),
                &mut Evaluator::new(self, Some(choice.clone())),
            )?;
            Some(Arm {
                call,
                when: Some(format!("`{}` is {}", crate::error::excerpt(&choice.0), choice.1)),
            })
        });
        let unread = || {
            (
                at,
                format!(
                    "the arguments fit no form of {}, so only the function is judged",
                    command.name
                ),
            )
        };
        let misspelt = evaluator.misspelt.map(|own| (own, no_such_enum(tokens.at(own))));
        let call = call.or_else(|| Call::of(command, vec![Value::Unknown; count]).ok())?;
        let is_realigned = !is_as_in_c
            && places.is_some()
            && (call.has_unknown()
                && !items.is_empty()
                && items
                    .iter()
                    .any(|own| tokens.word(own.start).is_some_and(|it| !it.starts_with("GL_"))));
        let takes_address = items.iter().any(|own| {
            tokens.is(own.start, b'&')
                && tokens.word(own.start + 1).is_some_and(|it| !it.starts_with("GL_"))
        });
        Some(Sighting::Call(Box::new(Site {
            arms: arms.collect(),
            is_misspelt: misspelt.is_some(),
            trouble: misspelt.or_else(|| (places.is_none() && !has_spread).then(unread)),
            is_foreign: style != Style::Plain
                || self.receiver(at).is_some()
                || tokens.parent(at).is_some()
                || is_realigned
                || takes_address,
            call,
            arguments,
            close,
        })))
    }

    /// `None` if an enum stands where a binding's form has a number, which shows that form to be wrong.
    fn call(
        &self,
        command: &'static Command,
        arguments: &[Option<Range<usize>>],
        (is_as_in_c, style): (bool, Style),
        evaluator: &mut Evaluator,
    ) -> Option<Call<'static>> {
        let mut values = vec![Value::Unknown; arguments.len()];
        for (place, (parameter, argument)) in command.parameters.iter().zip(arguments).enumerate() {
            let Some(term) = argument.clone().map(|own| evaluator.argument(own)) else { continue };
            let takes_enum = parameter.takes_enums()
                || parameter.c_type.contains("bitfield")
                || parameter.name.starts_with("param");
            (is_as_in_c || takes_enum || !evaluator.has_named_enum).then_some(())?;
            let value = c_types::fit(parameter, term).unwrap_or(Value::Unknown);
            let is_offset = ["indices", "pointer", "indirect", "pixels"].contains(&parameter.name);
            let is_raw = is_as_in_c && matches!(style, Style::Plain | Style::Renamed);
            match value {
                // A number in place of the data is its length, or the one name to delete.
                Value::Int(_) if parameter.is_pointer() && !is_offset && !is_raw => {
                    let length = parameter.length.and_then(|own| command.position(own));
                    if let Some(length) =
                        length.filter(|own| arguments[*own].is_none() && parameter.object.is_none())
                    {
                        values[length] = value;
                    }
                }
                _ => values[place] = value,
            }
        }
        // WebGL's getParameter also gives the strings.
        let is_string = [VENDOR, RENDERER, VERSION, SHADING_LANGUAGE_VERSION]
            .map(Value::from)
            .contains(values.first().unwrap_or(&Value::Null));
        match style == Style::Web && command.name == "glGetIntegerv" && is_string {
            true => Call::of(registry::command("glGetString")?, vec![values.swap_remove(0)]).ok(),
            false => Call::of(command, values).ok(),
        }
    }
}
