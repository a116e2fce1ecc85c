//! A device's listing as a profile: its version, with the extensions and limits that it lists.

use std::path::Path;
use std::sync::Arc;

use crate::schema::{Layer, LimitValue, Symbol};
use crate::source::Source;
use crate::tables::LimitNumbers;
use crate::text::join;
use crate::{ListedContext, Listing, ProfileError};

/// `path` or `path:CHOICE` as the path and the choice, if there is such a file.
pub(crate) fn split_choice<'a>(folder: &Path, name: &'a str) -> Option<(&'a str, Option<&'a str>)> {
    let exists = |path: &str| folder.join(path).metadata().is_ok_and(|own| !own.is_dir());
    let chosen = name.rsplit_once(':').filter(|(path, _)| exists(path));
    let whole = exists(name).then_some((name, None));
    whole.or(chosen.map(|(path, choice)| (path, Some(choice))))
}

/// Reads a listing, and takes the context that `choice` names, or else the first.
pub(crate) fn read(path: &Path, choice: Option<&str>) -> Result<Arc<Source>, ProfileError> {
    let (listing, file) = (Listing::from_file(path)?, path.display().to_string());
    let refuse = |reason: String| ProfileError::Unreadable { file: file.clone(), reason };
    let contexts = listing.contexts();
    let described = |position: usize| {
        format!("{file}:{} for {}", listing.choice_of(position), contexts[position].version_text())
    };
    let position = choice.map_or(Ok(0), |own| {
        let all = || join((0..contexts.len()).map(described), "or");
        listing
            .position_of(own)
            .ok_or_else(|| refuse(format!("it has no context `{own}`; use {}", all())))
    })?;
    let name = choice.map_or(file.clone(), |own| format!("{file}:{own}"));
    let mut source = of_context(&name, &contexts[position]).map_err(refuse)?;
    if choice.is_none() && contexts.len() > 1 {
        let (taken, others) =
            (contexts[0].version_text(), join((1..contexts.len()).map(described), "or"));
        source
            .notes
            .insert(0, format!("{file} has several contexts, and {taken} was taken; use {others}"));
    }
    Ok(Arc::new(source))
}

pub(crate) fn of_context(name: &str, context: &ListedContext) -> Result<Source, String> {
    let version = context.profile_name();
    let version =
        version.ok_or_else(|| format!("{} has no built-in profile", context.version_text()))?;
    let renderer = Some(context.renderer()).filter(|own| !own.is_empty());
    let layer = Layer {
        name: Some(name.into()),
        about: Some(format!(
            "{}{}",
            context.version_text(),
            renderer.map(|own| format!(" on {own}")).unwrap_or_default()
        )),
        extends: Some(version.into()),
        ..Layer::default()
    };
    let lacks = [
        (context.extensions().is_empty(), "no extensions, so it is taken to have none".into()),
        (
            context.limits().is_empty(),
            format!("no limits, so it has the least that {version} guarantees"),
        ),
    ];
    let notes =
        lacks.into_iter().filter(|own| own.0).map(|(_, what)| format!("{name} lists {what}"));
    Ok(Source::made(name, layer, Some(context.clone()), notes.collect()))
}

/// Those of a device's numbers that are limits of a profile, and that the profile can hold.
pub(crate) fn usable_limits<'a>(
    profile: &Layer,
    numbers: impl IntoIterator<Item = (u32, &'a [f64])>,
) -> Vec<(Symbol, LimitValue)> {
    let usable = numbers.into_iter().filter_map(|(name, numbers)| {
        let (name, value) = (Symbol(name), LimitValue::new(numbers)?);
        let is_usable =
            profile.limits.contains_key(&name) && LimitNumbers::new(name, &value).is_ok();
        is_usable.then_some((name, value))
    });
    usable.collect()
}

/// The limits of a listing, as a file to lay over a profile.
pub(crate) fn limits(label: &str, profile: &Layer, context: &ListedContext) -> Arc<Source> {
    let limits = usable_limits(profile, context.answered_limits()).into_iter().collect();
    let layer = Layer { limits, ..Layer::default() };
    Arc::new(Source::made(label, layer, None, Vec::new()))
}
