//! The XPointer forms that documents use: an id, `element(...)`, and `xpointer(...)` with a path
//! of child steps, each with at most one test of an attribute or a position.

use super::Element;
use crate::problem::{Fault, ProblemKind};

pub(super) fn select<'a>(root: &'a Element, pointer: &str) -> Result<Vec<&'a Element>, Fault> {
    let mut rest = pointer;
    // Names are matched without their prefixes, so the bindings have nothing to add.
    while let Some((_, after)) = rest.strip_prefix("xmlns(").and_then(|text| text.split_once(')')) {
        rest = after.trim_start();
    }
    let argument = |scheme| rest.strip_prefix(scheme)?.strip_suffix(')').map(str::trim);
    let selected = match (argument("xpointer("), argument("element(")) {
        (Some(path), _) => by_path(root, path),
        (_, Some(positions)) => by_positions(root, positions),
        _ => is_name(rest).then(|| by_id(root, rest)),
    };
    match selected {
        None => Err(Fault::malformed(format!("the form of `{pointer}` is not supported"))),
        Some(found) if found.is_empty() => {
            Err(Fault::new(ProblemKind::Missing, format!("`{pointer}` selects nothing")))
        }
        Some(found) => Ok(found),
    }
}

fn by_id<'a>(root: &'a Element, id: &str) -> Vec<&'a Element> {
    root.walk().filter(|element| element.attribute("id") == Some(id)).take(1).collect()
}

/// `/1/2`, or `id/2`.
fn by_positions<'a>(root: &'a Element, positions: &str) -> Option<Vec<&'a Element>> {
    let mut parts = positions.split('/');
    let mut found = match parts.next()? {
        "" => at_position(vec![root], parts.next()?)?,
        id => by_id(root, id),
    };
    for position in parts {
        found = at_position(found.iter().flat_map(|parent| parent.elements()).collect(), position)?;
    }
    Some(found)
}

/// `/*/row[@role='20']/*`, or the same from `//name` or `id('name')`.
fn by_path<'a>(root: &'a Element, path: &str) -> Option<Vec<&'a Element>> {
    let mut in_brackets = false;
    let mut steps = path.trim_start_matches('/').split(|c| {
        in_brackets = c == '[' || (in_brackets && c != ']');
        c == '/' && !in_brackets
    });
    let first = steps.next()?;
    let mut found = match first.strip_prefix("id(") {
        Some(id) => by_id(root, unquoted(id.strip_suffix(')')?)?),
        None if path.starts_with("//") => matching(root.walk(), first)?,
        None => matching([root].into_iter(), first)?,
    };
    for step in steps {
        let groups = found.iter().map(|parent| matching(parent.elements(), step));
        found = groups.collect::<Option<Vec<_>>>()?.concat();
    }
    Some(found)
}

fn matching<'a>(
    candidates: impl Iterator<Item = &'a Element>,
    step: &str,
) -> Option<Vec<&'a Element>> {
    let (name, test) = match step.split_once('[') {
        Some((name, test)) => (name, Some(test.strip_suffix(']')?.trim())),
        None => (step, None),
    };
    let name = name.rsplit(':').next().filter(|name| *name == "*" || is_name(name))?;
    let mut found: Vec<_> =
        candidates.filter(|element| name == "*" || element.name == name).collect();
    let Some(test) = test else { return Some(found) };
    let Some(comparison) = test.strip_prefix('@') else { return at_position(found, test) };
    let (attribute, value) = comparison.split_once('=')?;
    let attribute = attribute.trim().rsplit(':').next().filter(|name| is_name(name))?;
    let value = unquoted(value)?;
    found.retain(|element| element.attribute(attribute) == Some(value));
    Some(found)
}

fn at_position<'a>(candidates: Vec<&'a Element>, position: &str) -> Option<Vec<&'a Element>> {
    let index = position.parse::<usize>().ok()?.checked_sub(1)?;
    Some(candidates.get(index).copied().into_iter().collect())
}

fn unquoted(text: &str) -> Option<&str> {
    let inner =
        |quote| text.trim().strip_prefix(quote)?.strip_suffix(quote).filter(|t| !t.contains(quote));
    inner('\'').or_else(|| inner('"'))
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
}
