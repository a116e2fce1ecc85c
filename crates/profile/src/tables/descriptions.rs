//! The descriptions of all functions: the rows of `profiles/api/`, and any that a profile adds.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock, OnceLock};

use indexmap::IndexMap;

use super::{Condition, Description, Enums, Flaw};
use crate::base;
use crate::compiled::{ALIASES, ROWS};
use crate::registry::{Function, MODELLED_IN_0_1_0, Named};
use crate::schema::{FunctionRow, Layer, Patch};

/// Every function of the registry, with its row if it has one.
#[derive(Debug)]
pub struct Descriptions {
    /// The functions that have a row, in the order of the rows.
    judged: Vec<Function>,
    /// The whole row of each function that a profile states one for.
    own_rows: IndexMap<Function, FunctionRow>,
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    /// The function whose row it is judged by: itself, unless it is an alias.
    judged_as: Function,
    /// Its position among the functions that have a row, or [`NO_ROW`].
    order: u16,
    effect: Option<&'static str>,
    /// A program calls few of the functions, so each is put together when it is first needed.
    description: OnceLock<Box<Description>>,
}

const NO_ROW: u16 = u16::MAX;

impl Descriptions {
    /// Those of a profile that states no rows of its own, as no built-in one does.
    pub fn built_in() -> &'static Arc<Self> {
        static BUILT_IN: LazyLock<Arc<Descriptions>> =
            LazyLock::new(|| Arc::new(Descriptions::new(IndexMap::new())));
        &BUILT_IN
    }

    fn new(own_rows: IndexMap<Function, FunctionRow>) -> Self {
        let entry = |judged_as| Entry {
            judged_as,
            order: NO_ROW,
            effect: None,
            description: OnceLock::new(),
        };
        let mut entries: Vec<Entry> = Function::all().map(entry).collect();
        let mut judged = Vec::new();
        for function in ROWS.iter().map(|row| row.function).chain(own_rows.keys().copied()) {
            if entries[function.index()].order == NO_ROW {
                entries[function.index()].order = judged.len() as u16;
                judged.push(function);
            }
        }
        for function in Function::all() {
            let core = function.alias().filter(|core| entries[core.index()].order != NO_ROW);
            entries[function.index()].judged_as = core.unwrap_or(function);
        }

        let effects = base::unconditional().flat_map(|block| &block.effects);
        let mut patterns: Vec<_> = effects
            .flat_map(|(effect, names)| names.iter().map(move |name| (name, effect)))
            .collect();
        // The longest match wins, so it is written last.
        patterns.sort_by_key(|(pattern, _)| (!pattern.ends_with('*'), pattern.len()));
        for (pattern, effect) in patterns {
            let prefix = pattern.strip_suffix('*');
            let listed = Function::named(pattern);
            listed.inspect(|function| entries[function.index()].judged_as = *function);
            for function in prefix.into_iter().flat_map(Function::starting_with).chain(listed) {
                entries[function.index()].effect = Some(effect);
            }
        }
        let own_aliases = own_rows
            .iter()
            .flat_map(|(function, row)| row.aliases.iter().map(|alias| (*alias, *function)));
        for (alias, function) in ALIASES.iter().copied().chain(own_aliases) {
            entries[alias.index()].judged_as = function;
        }
        judged.iter().for_each(|function| entries[function.index()].judged_as = *function);
        Self { judged, own_rows, entries }
    }

    /// The built-in rows with a profile's own laid over them, once those are found to be sound.
    pub(super) fn resolve(layer: &Layer) -> Result<Arc<Self>, Flaw> {
        let built_in = Self::built_in();
        if let Some(effect) = layer.effects.keys().next() {
            return Err(Flaw::new(&["effects", effect], "only the built-in files state effects"));
        }
        if let Some(extension) = layer.lifts.keys().next() {
            return Err(Flaw::new(&["lifts", extension], "only the built-in files state lifts"));
        }
        if layer.function_rows.is_empty() {
            return Ok(built_in.clone());
        }
        let stated = layer.function_rows.keys();
        let mut rows: IndexMap<_, _> =
            stated.filter_map(|own| Some((*own, built_in.row(*own)?.into_owned()))).collect();
        rows.patch(&layer.function_rows);
        for (function, own) in &layer.function_rows {
            let name = function.name();
            let flaw =
                |key: &str, problem: &str| Flaw::new(&[name, key], format!("{name}: {problem}"));
            let judged_as = built_in.judged_as(*function);
            if judged_as != *function {
                let problem = format!("{name} is judged as {judged_as:?}, so state that one's row");
                return Err(Flaw::new(&[name], problem));
            }
            if rows[function].section.is_none() {
                let problem =
                    format!("{name} needs a `section`, such as section = \"vertex-arrays\"");
                return Err(Flaw::new(&[name], problem));
            }
            // A handler relies on the parameters that the built-in row gives it.
            if own.handler.is_some() {
                return Err(flaw("handler", "only a built-in row can name a `handler`"));
            }
            if let Some((key, _)) = own.arguments.iter().find(|(_, one)| one.role.is_some()) {
                return Err(flaw(key, "only a built-in row can have an `as`"));
            }
            if let Some((key, _)) = own.arguments.iter().find(|(_, one)| one.sets.is_some()) {
                return Err(flaw(key, "only a built-in row can have `sets`"));
            }
            if let Some(alias) = own.aliases.iter().find(|alias| !passes_alike(**alias, *function))
            {
                return Err(flaw("aliases", &format!("{alias:?} has other parameters")));
            }
            let description = Description::new(*function, &rows[function]);
            let description = description.and_then(|made| check_references(made, layer));
            description.map_err(|(key, problem)| flaw(&key, &format!("`{key}` {problem}")))?;
        }
        Ok(Arc::new(Self::new(rows)))
    }

    /// The functions that have a row, in the order of the rows. Aliases are left out.
    pub fn judged(&self) -> impl Iterator<Item = Function> {
        self.judged.iter().copied()
    }

    /// The functions whose built-in rows came after release 0.1.0.
    pub fn added_since_0_1_0() -> impl Iterator<Item = Function> {
        let released: std::collections::HashSet<_> = MODELLED_IN_0_1_0.lines().collect();
        Self::built_in().judged().filter(move |own| !released.contains(own.name()))
    }

    /// The position of a function in [`Descriptions::judged`], or the end if it has no row.
    pub fn order(&self, function: Function) -> usize {
        usize::from(self.entries[function.index()].order).min(self.judged.len())
    }

    /// The function whose description a call is judged by: its own, unless it is an alias of a
    /// function that has a row.
    #[inline]
    pub fn judged_as(&self, function: Function) -> Function {
        self.entries[function.index()].judged_as
    }

    /// Whether a function, or the one that it is an alias of, has a row.
    pub fn is_judged(&self, function: Function) -> bool {
        self.entries[self.judged_as(function).index()].order != NO_ROW
    }

    /// The description of any function.
    #[inline]
    pub fn get(&self, function: Function) -> &Description {
        self.entries[function.index()].description.get_or_init(|| {
            let function = self.judged_as(function);
            let row = self.row(function).unwrap_or_default();
            let description =
                Description::new(function, &row).map(|own| own.with_order(self.order(function)));
            Box::new(description.expect("a test reads the built-in rows, and `resolve` the others"))
        })
    }

    /// The name of the engine's handler for a function, if its row gives one.
    pub fn handler(&self, function: Function) -> Option<&str> {
        self.get(function).handler.as_deref()
    }

    /// The name of what a call is taken to do when no handler applies it, if that is listed.
    #[inline]
    pub fn effect(&self, function: Function) -> Option<&'static str> {
        self.entries[function.index()].effect
    }

    pub(crate) fn row(&self, function: Function) -> Option<Cow<'_, FunctionRow>> {
        let built_in = || ROWS.get(self.order(function)).map(|row| Cow::Owned(row.piece.read()));
        self.own_rows.get(&function).map(Cow::Borrowed).or_else(built_in)
    }
}

fn passes_alike(one: Function, other: Function) -> bool {
    let types = |function: Function| {
        function.command().parameters.iter().map(|own| {
            (
                own.passed_as().size(),
                own.is_float(),
                own.pointee().map(|to| to.size()),
                own.is_output(),
            )
        })
    };
    types(one).eq(types(other))
}

/// A row that names a set, a limit or a rule which the profile lacks would refuse every call, or
/// none.
fn check_references(description: Description, layer: &Layer) -> Result<(), (String, String)> {
    let is_new = !Descriptions::built_in().is_judged(description.function);
    let built_in = &Descriptions::built_in().get(description.function).arguments;
    for (argument, built_in) in description.arguments.iter().zip(built_in) {
        for check in argument.checks.iter().filter(|check| !built_in.checks.contains(check)) {
            let missing = match &check.condition {
                Condition::OneOf(Enums::Set(set)) | Condition::BitsOf(Enums::Set(set)) => {
                    let is_stated = set.is_built_in() || layer.accepts.contains_key(set);
                    (!is_stated).then(|| format!("the set {}, which [accepts] lacks", set.name()))
                }
                Condition::AtMost(range) | Condition::MaxLength(range)
                    if range.number.is_none() =>
                {
                    let name = range
                        .limit_name
                        .filter(|name| layer.limits.keys().all(|own| own.0 != *name));
                    name.map(|name| format!("{}, which [limits] lacks", Named(name)))
                }
                // No other rule is off in general and on only for some topics.
                Condition::Generated(_) if is_new && check.error.is_none() => {
                    let own = description.topic.and_then(|topic| layer.rules_in.get(&topic));
                    let mut stated = own.into_iter().chain([&layer.rules]);
                    (!stated.any(|rules| rules.contains_key(&check.rule))).then(|| {
                        format!("{}, which is off here; give it an `error`", check.rule.id())
                    })
                }
                _ => None,
            };
            if let Some(missing) = missing {
                return Err((argument.parameter.name.into(), format!("refers to {missing}")));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_row_is_sound() {
        let all = Descriptions::built_in();
        for function in Function::all() {
            let description = all.get(function);
            assert_eq!(description.topic.is_some(), all.is_judged(function), "{function:?}");
            assert!(passes_alike(function, description.function), "{function:?}");
        }
        assert_eq!(all.judged().count(), ROWS.len(), "a function has two rows");
        for pattern in base::unconditional().flat_map(|block| block.effects.values().flatten()) {
            let found = match pattern.strip_suffix('*') {
                Some(prefix) => Function::starting_with(prefix).next(),
                None => Function::named(pattern),
            };
            assert!(found.is_some(), "{pattern} matches no function");
        }
    }

    #[test]
    fn an_alias_needs_the_same_meaning() {
        let judged_as = |function| Descriptions::built_in().judged_as(function);
        assert_eq!(judged_as(Function::ActiveTextureARB), Function::ActiveTexture);
        assert_eq!(judged_as(Function::BindFramebufferEXT), Function::BindFramebuffer);
        assert_eq!(judged_as(Function::TexImage3DOES), Function::TexImage3D);
        // These share a name with GL 4.5, but take other parameters or create their objects.
        for other in [Function::GetTextureImageEXT, Function::NamedBufferSubDataEXT] {
            assert!(!Descriptions::built_in().is_judged(other));
        }
    }
}
