//! What one extension adds to many profiles.

use std::fmt;

use glverdict::Profile;
use glverdict::registry::{self, Function, Named};
use glverdict::tables::{Availability, InternalFormat, Rule};
use glverdict::walk::FormatUses;
use indexmap::IndexSet;

use super::{folded, write_table};
use crate::words::{abridged, wrapped};

/// The most names that a table lists of one kind.
const MOST_NAMES: usize = 24;

/// Some kinds of name, such as `functions`, each with those that an extension adds.
pub type Additions = Vec<(&'static str, Vec<String>)>;

/// An extension, and what it adds to each of some profiles.
#[derive(Clone, Debug)]
pub struct ExtensionExplanation {
    name: &'static str,
    about: Option<String>,
    profiles: Vec<(Profile, Option<Additions>)>,
}

impl ExtensionExplanation {
    /// `None` if no extension has this name, in any case and with or without its `GL_`.
    pub fn new(name: &str, profiles: &[Profile]) -> Option<Self> {
        let (name, about) = Profile::extension_named(name)?;
        let additions = |profile: &Profile| match Profile::is_modelled_extension(name) {
            _ if has(profile, name) => Some(Additions::new()),
            true => Some(gains(profile, &profile.adding(name)?)),
            false => profile.can_add(name).then(|| registered(profile, name)),
        };
        Some(Self {
            name,
            about,
            profiles: profiles.iter().map(|own| (own.clone(), additions(own))).collect(),
        })
    }

    /// Its name, as its registry has it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is about. `None` if it is not modelled, so that only its names are known.
    pub fn about(&self) -> Option<&str> {
        self.about.as_deref()
    }

    /// Each profile, with what the extension adds to it. `None` where it cannot be added.
    pub fn profiles(&self) -> &[(Profile, Option<Additions>)] {
        &self.profiles
    }
}

fn has(profile: &Profile, extension: &str) -> bool {
    profile.extensions().chain(profile.other_extensions()).any(|own| own == extension)
}

/// What the registry says of an extension that is not modelled.
fn registered(profile: &Profile, extension: &str) -> Additions {
    let names = |functions: bool| {
        let own = registry::requirements(extension)
            .filter(|own| own.functions == functions && own.holds_for(profile.registry_api()));
        Vec::from_iter(IndexSet::<String>::from_iter(
            own.flat_map(|own| own.names().map(String::from)),
        ))
    };
    [("functions", names(true)), ("enums", names(false))]
        .into_iter()
        .filter(|(_, own)| !own.is_empty())
        .collect()
}

/// All that a profile has, by kind.
fn facts(profile: &Profile) -> Additions {
    fn named(values: impl Iterator<Item = u32>) -> Vec<String> {
        values.map(|own| Named(own).to_string()).collect()
    }
    let tables = profile.tables();
    let internal = || tables.internal_formats.rows().iter();
    let formats = |is_wanted: fn(&InternalFormat) -> bool| {
        named(internal().filter(|row| is_wanted(row)).map(|row| row.name))
    };
    let functions =
        Function::all().filter(|own| tables.functions.availability(*own) == Availability::Named);
    let uploads = internal().filter(|row| row.image).flat_map(|row| {
        row.uploads.iter().map(|(format, own)| {
            format!("{} from {}/{}", Named(row.name), Named(*format), Named(*own))
        })
    });
    let taken =
        internal().map(|row| row.name).filter(|name| FormatUses::of(*name, profile).is_some());
    let rules = |is_on: bool| {
        Vec::from_iter(
            Rule::all().filter(|own| tables.rules.has(*own) == is_on).map(|own| own.id().into()),
        )
    };
    vec![
        ("functions", functions.map(|own| own.name().into()).collect()),
        (
            "targets",
            named(
                tables
                    .targets
                    .rows()
                    .iter()
                    .map(|row| row.name)
                    .chain(tables.buffer_targets.rows().iter().map(|row| row.name)),
            ),
        ),
        ("internal formats", named(taken)),
        ("renderable", formats(|row| row.renderable)),
        ("filterable", formats(|row| row.filterable)),
        ("pixel formats", named(tables.formats.rows().iter().map(|row| row.name))),
        ("pixel types", named(tables.types.rows().iter().map(|row| row.name))),
        ("uploads", uploads.collect()),
        ("texture parameters", named(tables.parameters.rows().iter().map(|row| row.name))),
        (
            "limits",
            tables
                .all_limits
                .rows()
                .iter()
                .map(|own| format!("{} of {own}", Named(own.name())))
                .collect(),
        ),
        ("rules lifted", rules(false)),
        ("rules", rules(true)),
    ]
}

fn gains(before: &Profile, after: &Profile) -> Additions {
    let each = facts(before).into_iter().zip(facts(after)).map(|((_, old), (kind, mut new))| {
        new.retain(|own| !old.contains(own));
        (kind, new)
    });
    let mut all = Vec::from_iter(each);
    let listed: String =
        all.iter().flat_map(|(_, names)| names).flat_map(|own| [own, " "]).collect();
    let is_further = |name: &&str| {
        let value = registry::enum_value(name).unwrap_or(0) as u32;
        !before.tables().functions.has_enum(value)
            && !listed.contains(&format!("{} ", Named(value)))
    };
    let new = after.extensions().filter(|own| !has(before, own)).flat_map(registry::requirements);
    let enums = new
        .filter(|own| !own.functions && own.holds_for(after.registry_api()))
        .flat_map(|own| own.names());
    all.push((
        "other enums",
        IndexSet::<&str>::from_iter(enums.filter(is_further))
            .into_iter()
            .map(String::from)
            .collect(),
    ));
    all.retain(|(_, names)| !names.is_empty());
    all
}

impl fmt::Display for ExtensionExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let about = self
            .about()
            .unwrap_or("It is not modelled: a call that it may change gets no verdict.");
        writeln!(out, "{}\n{}", self.name, wrapped("", "", about))?;
        let line = |(kind, names): &(&str, Vec<String>)| {
            format!("{kind}: {}", abridged(names, MOST_NAMES))
        };
        let rows = self.profiles.iter().map(|(profile, own)| {
            let lines = match own.as_deref() {
                None => vec!["cannot be added".into()],
                _ if has(profile, self.name) => vec!["has it already".into()],
                Some([]) => vec!["can be added, and brings no name that is new there".into()],
                Some(all) => all.iter().map(line).collect(),
            };
            (profile, lines)
        });
        write_table(out, &folded(rows))
    }
}
