//! Reads the arguments of a GL call.

use std::ops::Range;

use glverdict::consts::{RENDERER, SHADING_LANGUAGE_VERSION, VENDOR, VERSION};
use glverdict::registry::{self, CType, Command};
use glverdict::text::join;
use glverdict::{Call, Value};

use super::lexer::Kind;
use super::names::{self, Reading, Style};
use super::sighting::{List, Sighting};
use super::values::{Choice, Evaluator};
use super::{Arm, File, Language};
use crate::c_types;
use crate::error::excerpt;
use crate::expression::no_such_enum;

/// The most arms of one call that are tried.
const MOST_ARMS: usize = 32;

/// For each parameter, the tokens of its argument.
pub(super) type Arguments = Vec<Option<Range<usize>>>;

pub(super) struct Site {
    /// With every `a ? b : c` unknown.
    pub call: Call<'static>,
    pub arms: Vec<Arm>,
    pub arguments: Arguments,
    pub close: usize,
    /// Why some or all of its arguments were not read, with the token to point at.
    pub trouble: Option<(usize, String)>,
    pub is_misspelt: bool,
    /// Whether a call script could not hold it as it is.
    pub is_foreign: bool,
}

/// A function, and how a binding has written a call of it.
#[derive(Clone, Copy)]
struct Form {
    command: &'static Command,
    style: Style,
    /// Whether each argument stands where C has it.
    is_as_in_c: bool,
}

impl File<'_, '_> {
    pub(super) fn read_site(
        &self,
        at: usize,
        (Reading { command, mut places }, style): (Reading, Style),
        list: &List,
    ) -> Option<Sighting> {
        let (tokens, count, items) = (self.tokens, command.parameters.len(), &list.items[..]);
        let is_as_in_c =
            places.as_ref().is_some_and(|own| own.iter().copied().eq((0..count).map(Some)));
        let form = Form { command, style, is_as_in_c };
        if let Some(spread) = items.iter().position(|item| self.is_spread(item)) {
            places = Some(names::leading(command, spread));
        } else if (at..list.close).any(|own| tokens.kind(own) == Some(Kind::Directive)) {
            places = None;
        } else if !is_as_in_c
            && matches!(style, Style::Plain | Style::Renamed)
            && matches!(self.language, Language::C | Language::Rust)
        {
            // C and Rust's raw bindings have each function in one form, so this is another of its name.
            let error = Call::of(command, vec![Value::Unknown; items.len()]).err()?;
            return Some(Sighting::Stranger(error.to_string()));
        }
        let mut evaluator = Evaluator::new(self, Vec::new());
        let placed = places.map(|own| self.placed(command, items, &own));
        let read = placed.and_then(|own| Some((self.call(form, &own, &mut evaluator)?, own)));
        let is_read = read.is_some();
        let unread =
            || Some((Call::of(command, vec![Value::Unknown; count]).ok()?, vec![None; count]));
        let (call, arguments) = read.or_else(unread)?;
        let arms = self.arms(at, form, &arguments, &mut evaluator);
        let misspelt = evaluator.misspelt.map(|own| {
            (own, no_such_enum(&format!("GL_{}", tokens.at(own).trim_start_matches("GL_"))))
        });
        let no_form = || {
            format!("the arguments fit no form of {}, so only the function is judged", command.name)
        };
        let is_variable = |at: usize| tokens.word(at).is_some_and(|own| !own.starts_with("GL_"));
        let is_realigned = !is_as_in_c
            && is_read
            && call.has_unknown()
            && items.iter().any(|own| is_variable(own.start));
        let takes_address =
            items.iter().any(|own| tokens.is(own.start, b'&') && is_variable(own.start + 1));
        let is_wrapped =
            style != Style::Plain || self.receiver(at).is_some() || tokens.parent(at).is_some();
        Some(Sighting::Call(Box::new(Site {
            is_misspelt: misspelt.is_some(),
            trouble: misspelt.or_else(|| (!is_read).then(|| (at, no_form()))),
            is_foreign: is_wrapped || is_realigned || takes_address,
            close: list.close,
            call,
            arms,
            arguments,
        })))
    }

    /// Whether an argument stands for any number of them.
    fn is_spread(&self, item: &Range<usize>) -> bool {
        self.tokens.are(item.start, "...")
            || self.language == Language::Python && self.tokens.is(item.start, b'*')
    }

    /// A dump labels every argument, some by older names. Python may put them in any order.
    fn placed(
        &self,
        command: &Command,
        items: &[Range<usize>],
        places: &[Option<usize>],
    ) -> Arguments {
        let (tokens, mut arguments) = (self.tokens, vec![None; command.parameters.len()]);
        for (item, place) in items.iter().zip(places) {
            let has_sign = tokens.is(item.start + 1, b'=') && !tokens.are(item.start + 1, "==");
            let label = tokens.word(item.start).filter(|_| has_sign);
            let named = label.map(|own| {
                command.position(own).or(place.filter(|_| self.language == Language::Any))
            });
            if let Some(place) = named.unwrap_or(*place) {
                arguments[place] = Some(item.start + 2 * usize::from(label.is_some())..item.end);
            }
        }
        arguments
    }

    /// The call with each arm of the conditions that `first` has met, and of those within the arms.
    fn arms(
        &self,
        at: usize,
        form: Form,
        arguments: &Arguments,
        first: &mut Evaluator,
    ) -> Vec<Arm> {
        let branches = |path: &[Choice], conditions: &[String]| {
            let open = conditions.iter().filter(|own| !self.is_tested_before(at, own));
            let each = open.flat_map(|own| {
                [true, false].map(|holds| [path, &[(own.clone(), holds)]].concat())
            });
            Vec::from_iter(each)
        };
        let (mut paths, mut arms, mut next) = (branches(&[], &first.conditions), Vec::new(), 0);
        while let Some(path) = paths.get(next).filter(|_| next < MOST_ARMS).cloned() {
            let mut evaluator = Evaluator::new(self, path.clone());
            let when = join(
                path.iter().map(|(text, holds)| format!("`{}` is {holds}", excerpt(text))),
                "and",
            );
            arms.extend(
                self.call(form, arguments, &mut evaluator)
                    .map(|call| Arm { call, when: Some(when) }),
            );
            first.misspelt = first.misspelt.or(evaluator.misspelt);
            evaluator.conditions.retain(|own| !first.conditions.contains(own));
            paths.extend(branches(&path, &evaluator.conditions));
            next += 1;
        }
        arms
    }
    /// `None` if an enum stands where a binding's form has a number, which shows that form to be wrong.
    fn call(
        &self,
        Form { command, style, is_as_in_c }: Form,
        arguments: &Arguments,
        evaluator: &mut Evaluator,
    ) -> Option<Call<'static>> {
        let mut values = vec![Value::Unknown; arguments.len()];
        for (place, (parameter, argument)) in command.parameters.iter().zip(arguments).enumerate() {
            let takes_enum = parameter.takes_enums()
                || parameter.c_type.contains("bitfield")
                || parameter.name.starts_with("param");
            let Some(term) = argument.clone().map(|own| evaluator.argument(own, takes_enum)) else {
                continue;
            };
            (is_as_in_c || takes_enum || !evaluator.has_named_enum).then_some(())?;
            let value = c_types::fit(parameter, term).unwrap_or(Value::Unknown);
            let is_offset = ["indices", "pointer", "indirect", "pixels"].contains(&parameter.name);
            let is_raw = is_as_in_c && matches!(style, Style::Plain | Style::Renamed);
            match value {
                // A number in place of the data is its length, and in place of a list its one item.
                Value::Int(_) if parameter.is_pointer() && !is_offset && !is_raw => {
                    let length = parameter.length.and_then(|own| command.position(own));
                    if let Some(length) = length.filter(|own| {
                        arguments[*own].is_none() && parameter.pointee() == Some(CType::Void)
                    }) {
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
