//! Where a cause applies: to which enums, in which functions.

use glverdict::Profile;
use glverdict::registry::{Function, Named};

use super::cause::What;
use super::grouping::Heading;
use super::survey::{Example, Walked};
use crate::words::{self, grouped};

/// Some enums, and the functions in which they make the difference.
#[derive(Clone, Debug)]
pub(super) struct Scope {
    pub values: Vec<String>,
    pub functions: Vec<String>,
}

impl Scope {
    fn new(values: Vec<String>, functions: &[Walked]) -> Self {
        Self { values, functions: words::folded(&without_later_forms(functions)) }
    }

    /// If `short`, with only the first few of its enums and functions.
    pub fn in_words(&self, short: bool) -> String {
        let [values, functions] = [(&self.values, 8), (&self.functions, 3)]
            .map(|(all, most)| words::abridged(all, if short { most } else { usize::MAX }));
        match functions.is_empty() {
            true => values,
            false => format!("{values} in {functions}").trim_start().into(),
        }
    }
}

pub(super) fn functions_of<'a>(examples: impl IntoIterator<Item = &'a Example>) -> Vec<Walked> {
    let mut functions: Vec<Walked> = examples.into_iter().map(|example| example.function).collect();
    functions.sort_by_key(|function| function.order);
    functions.dedup();
    functions
}

/// The functions, without the later forms of those whose first form is among them.
fn without_later_forms(functions: &[Walked]) -> Vec<Function> {
    let has_first = |topic| functions.iter().any(|one| one.topic == topic && !one.is_later_form);
    let shown = functions.iter().filter(|own| !(own.is_later_form && has_first(own.topic)));
    shown.map(|function| function.id).collect()
}

/// The name of the enum that an example is about. A rule that one profile lacks is about none in
/// particular, and a mask of several bits says nothing that each bit does not.
fn subject(profiles: [&Profile; 2], example: &Example) -> Option<String> {
    let value = example.cause.subject?;
    match example.cause.what {
        What::Rule(_, rule) if !example.is_rule_of_both(profiles, rule) => None,
        What::Name(side, "flag") => {
            let description = profiles[side].tables().functions.description(example.function.id);
            let mask = description.arguments.iter().find(|one| one.takes_bits())?;
            value.is_power_of_two().then(|| mask.examples.bit_name(value))
        }
        _ => {
            let call = &example.case.call;
            let mut given = call.command().parameters.iter().zip(call.arguments());
            let small = given.find_map(|(parameter, argument)| {
                parameter.small_enum_name(value).filter(|_| argument.as_int() == Some(value.into()))
            });
            Some(small.map_or_else(|| Named(value).to_string(), String::from))
        }
    }
}

/// Where a cause applies. `message` is that of the best example, whose enums are not listed again.
pub(super) fn scopes(
    profiles: [&Profile; 2],
    heading: Heading,
    examples: &[&Example],
    message: &str,
) -> Vec<Scope> {
    let mut functions = functions_of(examples.iter().copied());
    let subjects = grouped(examples.iter().filter_map(|one| Some((subject(profiles, one)?, *one))));
    match heading {
        Heading::Limit(_) | Heading::Consequence => Vec::new(),
        Heading::Cause(What::Function(_)) => {
            functions.sort_by_key(|function| function.obscurity);
            let values = functions.iter().map(|function| function.id.name().into()).collect();
            vec![Scope { values, functions: Vec::new() }]
        }
        Heading::Cause(What::Name(..)) => by_functions(subjects),
        _ => {
            let mut values: Vec<String> = subjects.into_iter().map(|(name, _)| name).collect();
            let is_about_rule = matches!(heading, Heading::Cause(What::Rule(..)));
            if is_about_rule && values.iter().all(|name| message.contains(name)) {
                values.clear();
            }
            vec![Scope::new(values, &functions)]
        }
    }
}

/// Enums in groups that apply to the same kinds of function.
fn by_functions(subjects: Vec<(String, Vec<&Example>)>) -> Vec<Scope> {
    let keyed = subjects.into_iter().map(|(name, examples)| {
        let functions = functions_of(examples.iter().copied());
        let mut topics: Vec<_> = functions.into_iter().map(|function| function.topic).collect();
        topics.dedup();
        (topics, (name, examples))
    });
    let scope = |(_, members): (_, Vec<(String, Vec<&Example>)>)| {
        let (values, examples): (Vec<_>, Vec<_>) = members.into_iter().unzip();
        Scope::new(values, &functions_of(examples.concat()))
    };
    grouped(keyed).into_iter().map(scope).collect()
}
