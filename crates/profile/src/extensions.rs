//! Which extensions a profile could be given, and what each of them is about.

use crate::registry::{self, Function, Requirement};
use crate::{Api, Profile, names};

/// The enums, and the names of rules and functions, that an extension's statements have.
struct Mentions {
    extension: &'static str,
    enums: &'static [u32],
    names: &'static [&'static str],
}

static MENTIONS: &[Mentions] = include!(concat!(env!("OUT_DIR"), "/mentions.rs"));

/// Whether a requirement has an enum under a name that differs from `name` by a suffix at most.
fn defines(required: &Requirement, name: &str) -> bool {
    let is_suffixed =
        |long: &str, short: &str| long.rsplit_once('_').is_some_and(|(start, _)| start == short);
    let mut names =
        registry::enum_value(name).into_iter().flat_map(|own| required.names_of(own as u32));
    names.any(|own| own == name || is_suffixed(own, name) || is_suffixed(name, own))
}

impl Profile {
    /// The modelled extensions that can be added to it.
    pub fn available_extensions(&self) -> Vec<&'static str> {
        names::extensions().filter(|name| self.can_add(name)).collect()
    }

    /// Whether an extension has a file, which says all that it changes.
    pub fn is_modelled_extension(name: &str) -> bool {
        names::extensions().any(|own| names::same_extension(own, name))
    }

    /// An extension's name as its registry spells it, and what it is about if it is modelled.
    pub fn extension_named(name: &str) -> Option<(&'static str, Option<String>)> {
        let modelled = names::extensions().find(|own| names::same_extension(own, name));
        let name = modelled.or_else(|| names::registered_extension(name))?;
        Some((name, names::extension_file(name).and_then(|file| file.layer.about.clone())))
    }

    /// Whether its version or its extensions define an enum of this name, with or without a vendor's
    /// suffix. Unlike a value, a name tells apart the many bits and small enums.
    pub fn has_enum_named(&self, name: &str) -> bool {
        let statements = self.statements();
        let naming = statements.own_requirements().filter(|own| defines(own, name));
        naming.last().is_some_and(|own| !own.removes)
    }

    /// Like [`Profile::extensions_with_enum`], by a name with or without a vendor's suffix.
    pub fn extensions_with_enum_named(&self, name: &str) -> Vec<&'static str> {
        let value = registry::enum_value(name).map(|own| own as u32);
        let mut found = value.map(|own| self.extensions_with_enum(own)).unwrap_or_default();
        found.retain(|extension| registry::requirements(extension).any(|own| defines(&own, name)));
        found
    }

    /// Whether a loader finds a function by this very name, in its version or in any of its extensions.
    #[doc(hidden)]
    pub fn can_load(&self, function: Function) -> bool {
        let mut others = self.statements().other_requirements().filter(|own| own.functions);
        self.has_function(function.name())
            || others.any(|own| own.numbers().any(|index| index == function.index()))
    }

    /// Whether it lacks an extension, modelled or not, that is written for it.
    pub fn can_add(&self, extension: &str) -> bool {
        let is_new = self.extensions().all(|own| own != extension);
        match names::extension_file(extension) {
            Some(file) => is_new && self.suits(&file.layer),
            None if self.other_extensions().any(|own| own == extension) => false,
            None if self.api() == Api::WebGl => {
                let versions = names::webgl_extension(extension).map(|own| own.versions);
                versions.is_some_and(|own| own.contains(&self.version().0))
            }
            None => registry::requirements(extension).any(|own| self.is_offered(&own)),
        }
    }

    /// The registry marks the extensions that a core profile can have.
    fn is_offered(&self, required: &Requirement) -> bool {
        !required.removes
            && !required.is_version()
            && self.statements().is_covered_by(required)
            && (!self.is_core() || required.holds_for("glcore"))
    }

    /// The extensions whose statements have some of these enums, or of these names of rules and
    /// functions, each with how many of them. Nothing is read, so it includes those that
    /// [cannot be added](Profile::can_add).
    #[doc(hidden)]
    pub fn extensions_mentioning(enums: &[u32], names: &[&str]) -> Vec<(&'static str, usize)> {
        let counted = MENTIONS.iter().map(|own| {
            let of_enums = enums.iter().filter(|one| own.enums.contains(one));
            (
                own.extension,
                of_enums.count() + names.iter().filter(|one| own.names.contains(one)).count(),
            )
        });
        counted.filter(|(_, count)| *count > 0).collect()
    }

    /// The extensions that can be added to it and that define an enum, modelled or not.
    pub fn extensions_with_enum(&self, value: u32) -> Vec<&'static str> {
        let defining = registry::all_requirements()
            .filter(|own| self.is_offered(own) && own.names_of(value).next().is_some());
        let mut found: Vec<_> = defining.map(|own| own.feature).collect();
        let modelled = Self::extensions_mentioning(&[value], &[]).into_iter().map(|(name, _)| name);
        found.extend(modelled.filter(|name| name.starts_with("WEBGL_")));
        found.dedup();
        found.retain(|name| self.can_add(name));
        found
    }

    /// The extensions of its API that have a function, modelled or not, each with its name for it.
    pub fn extensions_with(&self, function: Function) -> Vec<(&'static str, Function)> {
        let descriptions = self.tables().functions.descriptions();
        let core = |own: Function| own.alias().unwrap_or(descriptions.judged_as(own));
        let forms: Vec<_> = Function::all().filter(|own| core(*own) == core(function)).collect();
        if self.api() == Api::WebGl {
            // The registry does not list WebGL's extensions, whose names for a function differ.
            let names: Vec<_> = forms.iter().map(|form| form.name()).collect();
            let bringing =
                Self::extensions_mentioning(&[], &names).into_iter().filter_map(|(name, _)| {
                    let with = self.adding(name)?;
                    let mut own = [function].into_iter().chain(forms.iter().copied());
                    Some((
                        name,
                        own.find(|own| {
                            with.tables().functions.has(*own) && !self.tables().functions.has(*own)
                        })?,
                    ))
                });
            return bringing.collect();
        }
        let bringing = registry::all_requirements().filter(|own| own.functions).filter_map(|own| {
            let form =
                forms.iter().find(|form| own.numbers().any(|index| index == form.index()))?;
            self.is_offered(&own).then_some((own.feature, *form))
        });
        let mut found: Vec<_> = bringing.collect();
        found.dedup_by_key(|(name, _)| *name);
        found
    }
}
