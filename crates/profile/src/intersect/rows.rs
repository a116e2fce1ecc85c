//! Narrows the rows of functions that users' profiles state.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::Profile;
use crate::registry::Function;
use crate::schema::{ArgumentRow, Enums, FunctionRow, Layer, NumberOrName, Symbol};
use crate::tables::{ErrorCode, Tables};

/// The functions that either profile states a row for, and that both judge, with their whole rows.
fn shared_rows<'a>(
    own: &'a Profile,
    other: &'a Profile,
) -> impl Iterator<Item = (Function, [Cow<'a, FunctionRow>; 2])> {
    let stated = [own, other].into_iter().flat_map(|it| it.statements().function_rows.keys());
    IndexSet::<&Function>::from_iter(stated).into_iter().filter_map(move |&function| {
        let row = |it: &'a Profile| it.tables().functions.descriptions().row(function);
        Some((function, [row(own)?, row(other)?]))
    })
}

/// Each parameter that either row has a key for, with what both say of it.
fn arguments(rows: [&FunctionRow; 2]) -> impl Iterator<Item = (&str, [Arc<ArgumentRow>; 2])> {
    let names = IndexSet::<&String>::from_iter(rows.iter().flat_map(|row| row.arguments.keys()));
    names.into_iter().map(move |name| {
        (name.as_str(), rows.map(|row| row.arguments.get(name).cloned().unwrap_or_default()))
    })
}

/// Names a check that the two state differently, and of which neither is the narrower.
pub(super) fn conflict(own: &Profile, other: &Profile) -> Option<String> {
    shared_rows(own, other).find_map(|(function, rows)| {
        let (name, key) = arguments([&rows[0], &rows[1]]).find_map(|(name, [one, other])| {
            macro_rules! first_differing {
                ($($key:ident),*) => {
                    [$((stringify!($key), one.$key.is_some() && other.$key.is_some() && one.$key != other.$key)),*]
                };
            }
            let differing = first_differing!(
                counted_from, object, generated, texture_target, pixel_format, pixel_type,
                internal_format, texture_parameter, count, offset_into
            );
            Some((name, differing.into_iter().find(|(_, differs)| *differs)?.0.replace('_', "-")))
        })?;
        Some(format!("their rows of {function:?} state different `{key}` for `{name}`"))
    })
}

/// Gives `layer`, which makes `own`, the checks of `other` too, with the sets and limits they read.
pub(super) fn narrow_rows(layer: &mut Layer, own: &Profile, other: &Profile) {
    let theirs = other.statements();
    for (function, row) in &theirs.function_rows {
        if !own.tables().functions.descriptions().is_judged(*function) {
            layer.function_rows.insert(*function, row.clone());
        }
    }
    for (function, rows) in shared_rows(own, other) {
        for (name, stated) in arguments([&rows[0], &rows[1]]) {
            let narrowed = narrower([&stated[0], &stated[1]], [own.tables(), other.tables()]);
            if narrowed != *stated[0] {
                let row = layer.function_rows.entry(function).or_default();
                row.arguments
                    .insert(name.into(), ArgumentRow { role: None, sets: None, ..narrowed }.into());
            }
        }
        if rows[0].inside_begin_end == Some(true) && rows[1].inside_begin_end != Some(true) {
            layer.function_rows.entry(function).or_default().inside_begin_end = Some(false);
        }
    }
    for (set, enums) in theirs.accepts.iter().filter(|(set, _)| !set.is_built_in()) {
        layer.accepts.entry(*set).or_insert_with(|| enums.clone());
    }
    let arguments = theirs.function_rows.values().flat_map(|row| row.arguments.values());
    for limit in arguments.flat_map(|row| row.limits()) {
        theirs.limits.get(&limit).map(|value| layer.limits.entry(limit).or_insert(*value));
    }
}

/// The checks of one parameter that refuse all that either profile's do.
fn narrower([one, other]: [&ArgumentRow; 2], tables: [&Tables; 2]) -> ArgumentRow {
    let only_warns = |row: &ArgumentRow| row.error == Some(ErrorCode::None);
    match (only_warns(one), only_warns(other)) {
        (true, false) => return other.clone(),
        (false, true) => return one.clone(),
        _ => {}
    }
    let mut both = one.clone();
    macro_rules! take_missing {
        ($($key:ident),*) => {$(both.$key = one.$key.clone().or(other.$key.clone());)*};
    }
    take_missing!(counted_from, object, generated, texture_target, buffer_target, pixel_format);
    take_missing!(pixel_type, internal_format, texture_parameter, count, offset_into, error);
    both.above = one.above.max(other.above);
    if other.min > one.min {
        (both.min, both.rule_below) = (other.min, other.rule_below);
    }
    let end = |side: usize, end: &Option<NumberOrName>| match end.as_ref()? {
        NumberOrName::Number(number) => Some(*number),
        NumberOrName::Name(name) => {
            let limit = tables[side].limit(Symbol::parse(name).ok()?.0);
            limit.map(i64::from).or([one, other][side].without_limit)
        }
    };
    let greatest = |side: usize, row: &ArgumentRow| {
        let below = end(side, &row.below).map(|end| end.saturating_sub(1));
        end(side, &row.max).or(below).unwrap_or(i64::MAX)
    };
    // The same limit on both sides is narrowed with the other limits.
    if (&one.max, &one.below) != (&other.max, &other.below) && greatest(1, other) < greatest(0, one)
    {
        (both.max, both.below) = (other.max.clone(), other.below.clone());
        (both.without_limit, both.rule_above) = (other.without_limit, other.rule_above);
    }
    let longest = |side: usize, row: &ArgumentRow| end(side, &row.max_length).unwrap_or(i64::MAX);
    if longest(1, other) < longest(0, one) {
        both.max_length.clone_from(&other.max_length);
    }
    both.one_of = common([&one.one_of, &other.one_of], tables);
    both.bits_of = common([&one.bits_of, &other.bits_of], tables);
    let lacks_zero = |row: &ArgumentRow| row.object.is_some() && row.or_zero != Some(true);
    if one.or_zero == Some(true) || other.or_zero == Some(true) {
        both.or_zero = Some(!lacks_zero(one) && !lacks_zero(other));
    }
    if one.or_null == Some(true) && other.or_null != Some(true) {
        both.or_null = Some(false);
    }
    both
}

/// The enums that both take. The same set on both sides is narrowed with the other sets.
fn common(stated: [&Option<Enums>; 2], tables: [&Tables; 2]) -> Option<Enums> {
    let (Some(one), Some(other)) = (stated[0], stated[1]) else {
        return stated[0].clone().or(stated[1].clone());
    };
    let names = |enums: &Enums, tables: &Tables| match enums {
        Enums::Set(set) => tables.set(*set).iter().copied().map(Symbol).collect(),
        Enums::Listed(listed) => listed.clone(),
    };
    let (mut kept, theirs): (Vec<_>, Vec<_>) = (names(one, tables[0]), names(other, tables[1]));
    if one == other || kept.iter().all(|name| theirs.contains(name)) {
        return Some(one.clone());
    }
    kept.retain(|name| theirs.contains(name));
    Some(Enums::Listed(kept))
}
