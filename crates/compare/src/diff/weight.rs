//! Estimates how many real programs meet a difference. `docs/comparing.md` has the method.

use glverdict::tables::Rule;
use glverdict::{Met, Profile, RuleDoc, usage};

use super::cause::What;
use super::grouping::{Heading, Key};
use super::scope::subject;
use super::survey::Example;

/// An entry that a smaller share of programs meet counts as rare.
pub(super) const RARE: f64 = 0.01;

/// Of the programs that use an enum which the profile has for another purpose, the share that is
/// taken to use it for this one.
const FOR_THIS_PURPOSE: f64 = 0.1;

/// Of the programs that name an internal format, the share that is taken to render to it.
const RENDERED_TO: f64 = 0.5;

pub(super) fn met(rule: Rule) -> f64 {
    RuleDoc::named(rule.id()).map_or(Met::Rarely, RuleDoc::met).share()
}

/// The share of programs that make a call like an example's.
pub(super) fn of_example(profiles: [&Profile; 2], key: &Key, example: &Example) -> f64 {
    let (function, upload) =
        (usage::of_function(example.function.id), usage::of_upload(&example.case.call));
    let with_set_up =
        example.case.calls().map(|call| usage::of_function(call.function())).fold(1.0, f64::min);
    match (key.heading, example.cause.what) {
        // Devices have more than the least that a version guarantees.
        (Heading::Limit(_), _) => with_set_up * Met::Sometimes.share() / 2.0,
        (_, What::Function(_)) => function,
        (_, What::Name(side, _)) => {
            let value = example.cause.subject.unwrap_or(0);
            let own = match value {
                ..256 => subject(profiles, example).map_or(0.0, |name| usage::of_name(&name)),
                _ => usage::of_enum(value),
            };
            let is_known = profiles[side].tables().functions.has_enum(value) && value >= 256;
            // A program names a piece of state to set it, and seldom asks for it.
            let is_state = example.function.asks_for_state
                && profiles[1 - side].tables().all_limits.get(value).is_none();
            let share = match (is_known, key.heading) {
                _ if is_state => function * own * FOR_THIS_PURPOSE,
                (false, _) => function.min(own),
                (true, Heading::Lack) => function * own,
                (true, _) => function * own * FOR_THIS_PURPOSE,
            };
            share.max(upload.filter(|_| example.cause.is_of_pixels()).unwrap_or(0.0))
        }
        (_, What::Rule(_, rule @ Rule::AttachmentNotRenderable)) => (with_set_up * met(rule))
            .min(example.cause.subject.map_or(1.0, usage::of_enum) * RENDERED_TO),
        (_, What::Variant(.., met)) => upload.unwrap_or(with_set_up * met.share()),
        (_, What::Rule(_, rule)) => with_set_up * met(rule),
        _ => with_set_up * Met::Rarely.share(),
    }
}

/// The share of programs that meet an entry. Uploads of different formats add up.
pub(super) fn of_entry(profiles: [&Profile; 2], key: &Key, examples: &[&Example]) -> f64 {
    let uploads = examples.iter().filter(|own| {
        own.function.obscurity == 0
            && (own.cause.is_of_pixels() || matches!(own.cause.what, What::Variant(..)))
    });
    let uploads: f64 = uploads.filter_map(|own| usage::of_upload(&own.case.call)).sum();
    let most = examples.iter().map(|own| of_example(profiles, key, own)).fold(0.0, f64::max);
    if matches!(key.heading, Heading::Limit(_)) { most } else { most.max(uploads) }
}
