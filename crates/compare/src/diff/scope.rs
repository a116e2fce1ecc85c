//! Where a cause applies: to which enums, in which functions.

use glverdict::registry::{Function, Named};
use glverdict::{Profile, usage};

use super::cause::What;
use super::grouping::Heading;
use super::survey::{Example, Walked};
use crate::words::{self, grouped};

/// Some enums, and the functions in which they make the difference. The most used come first.
#[derive(Clone, Debug)]
pub(super) struct Scope {
    pub values: Vec<String>,
    pub functions: Vec<String>,
    /// Whether a reader needs all of its enums, to tell which uploads survive.
    pub is_of_uploads: bool,
}

impl Scope {
    pub fn new(mut values: Vec<String>, functions: &[Walked]) -> Self {
        values.sort_by(|one, other| used(other).total_cmp(&used(one)));
        let mut functions = without_later_forms(functions);
        functions
            .sort_by(|one, other| usage::of_function(*other).total_cmp(&usage::of_function(*one)));
        Self { values, functions: words::folded(&functions), is_of_uploads: false }
    }

    /// If `short`, with only the first few of its enums and functions.
    pub fn in_words(&self, short: bool) -> String {
        let most = |few: usize, is_cut: bool| if is_cut { few } else { usize::MAX };
        let values = words::abridged(&self.values, most(6, short && !self.is_of_uploads));
        match words::abridged(&self.functions, most(3, short)) {
            functions if functions.is_empty() => values,
            functions => format!("{values} in {functions}").trim_start().into(),
        }
    }
}

/// The share of programs that use a function or an enum.
pub(super) fn used(name: &str) -> f64 {
    match (Function::named(name), glverdict::registry::enum_value(name)) {
        (Some(function), _) => usage::of_function(function),
        (_, Some(value @ 256..)) => usage::of_enum(value as u32),
        _ => usage::of_name(name),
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
pub(super) fn subject(profiles: [&Profile; 2], example: &Example) -> Option<String> {
    let value = example.cause.subject?;
    match example.cause.what {
        What::Rule(_, rule) if !example.is_rule_of_both(profiles, rule) => None,
        What::Variant(..) | What::Function(_) => None,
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

/// Where a cause applies.
pub(super) fn scopes(
    profiles: [&Profile; 2],
    heading: Heading,
    examples: &[&Example],
) -> Vec<Scope> {
    let subjects = grouped(examples.iter().filter_map(|one| Some((subject(profiles, one)?, *one))));
    match heading {
        Heading::Limit(_) | Heading::Switch(_) | Heading::Consequence => Vec::new(),
        Heading::Lack | Heading::Cause(What::Function(_) | What::Name(..)) => {
            let lacked = functions_of(
                examples.iter().copied().filter(|one| matches!(one.cause.what, What::Function(_))),
            );
            let lacked =
                Scope::new(lacked.iter().map(|function| function.id.name().into()).collect(), &[]);
            let mut all = by_functions(subjects);
            all.push(lacked);
            all.retain(|scope| !scope.values.is_empty());
            all.sort_by(|one, other| used(&other.values[0]).total_cmp(&used(&one.values[0])));
            all
        }
        _ => vec![Scope::new(
            subjects.into_iter().map(|(name, _)| name).collect(),
            &functions_of(examples.iter().copied()),
        )],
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
        let examples = examples.concat();
        let is_of_uploads = examples.iter().any(|own| {
            own.cause.what.side() == Some(1)
                && usage::of_upload(&own.case.call).is_some()
                && own.cause.is_of_pixels()
        });
        Scope { is_of_uploads, ..Scope::new(values, &functions_of(examples)) }
    };
    grouped(keyed).into_iter().map(scope).collect()
}
