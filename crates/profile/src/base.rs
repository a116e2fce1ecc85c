//! The tables of `profiles/api/`, which lie under every profile.
//!
//! They go by a profile's features rather than by the files that it extends. So a profile that was
//! stored before a function was modelled has that function's sets, limits and rules too.

use std::sync::{LazyLock, OnceLock};

use crate::compiled::{BLOCKS, Block};
use crate::registry::{EnumSet, FIRST_DISTINCT_ENUM};
use crate::schema::{Api, Layer, Patch, Remove, Symbol};
use crate::tables::Set;

/// The sets of names whose place in a version is in doubt, which the registry must not settle.
const UNSETTLED: [Set; 2] = [Set::UnsettledQueries, Set::UnsettledCapabilities];

/// The block at a position of [`BLOCKS`], read once.
fn block(position: usize) -> &'static Layer {
    static READ: LazyLock<Vec<OnceLock<Box<Layer>>>> =
        LazyLock::new(|| BLOCKS.iter().map(|_| OnceLock::new()).collect());
    READ[position].get_or_init(|| Box::new(BLOCKS[position].piece.layer()))
}

/// The blocks that hold on every profile.
pub(crate) fn unconditional() -> impl Iterator<Item = &'static Layer> {
    let holds = |own: &Block| own.has.is_empty() && own.lacks.is_empty();
    (0..BLOCKS.len()).filter(move |position| holds(&BLOCKS[*position])).map(block)
}

/// What a block's `has` and `lacks` can name of a profile with these `extensions`.
fn traits<'a>(own: &'a Layer, extensions: &'a [String]) -> Vec<&'a str> {
    let family: &[&str] = match (own.api(), own.version) {
        (Api::Gl, _) if own.core == Some(true) => &["core"],
        (Api::Gl, _) => &["compatibility"],
        (Api::WebGl, Some([1, _])) => &["webgl", "webgl-1"],
        (Api::WebGl, _) => &["webgl", "webgl-2"],
        _ => &[],
    };
    let named = own.features.iter().chain(extensions).chain(&own.other_extensions);
    named.map(String::as_str).chain(family.iter().copied()).collect()
}

/// The blocks that hold on a profile, merged, without the enums that the profile lacks.
fn tables_for(own: &Layer, extensions: &[String]) -> Layer {
    let (traits, mut base) = (traits(own, extensions), Layer::default());
    let has_any = |names: &[&str]| names.iter().any(|name| traits.contains(name));
    for (position, Block { has, lacks, .. }) in BLOCKS.iter().enumerate() {
        if (has.is_empty() || has_any(has)) && !has_any(lacks) {
            base.add_base_tables(block(position));
        }
    }
    let enums = EnumSet::of(own.own_requirements().chain(own.other_requirements()));
    let exists = |name: &Symbol| name.0 < FIRST_DISTINCT_ENUM || enums.contains(name.0);
    base.limits.retain(|name, _| exists(name));
    base.state.retain(|name, _| exists(name));
    base.state.values_mut().for_each(|row| row.values.retain(exists));
    let filtered = base.accepts.iter_mut().filter(|(set, _)| !UNSETTLED.contains(set));
    filtered.for_each(|(_, names)| names.retain(exists));
    base
}

/// Puts those tables under a profile's own statements. Of what its files remove, it keeps what
/// they take from those tables, so that the profile is the same when it is written out and read.
pub(crate) fn underlay(own: &mut Layer, extensions: &[String]) {
    let mut base = tables_for(own, extensions);
    let Remove { limits, state, accepts, .. } = &mut own.remove;
    limits.retain(|name| !own.limits.contains_key(name) && base.limits.contains_key(name));
    state.retain(|name| !own.state.contains_key(name) && base.state.contains_key(name));
    accepts.retain(|set, gone| {
        let lists = |layer: &indexmap::IndexMap<Set, Vec<Symbol>>, name: &Symbol| {
            layer.get(set).is_some_and(|names| names.contains(name))
        };
        gone.retain(|name| !lists(&own.accepts, name) && lists(&base.accepts, name));
        !gone.is_empty()
    });
    base.take_away(&own.remove);

    macro_rules! lay_over {
        ($($table:ident),*) => {$(
            base.$table.patch(&own.$table);
            own.$table = base.$table;
        )*};
    }
    lay_over!(limits, sections, accepts, state, rules, rules_in);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{names, registry};

    #[test]
    fn every_block_is_sound() {
        let families = ["core", "compatibility", "webgl", "webgl-1", "webgl-2"];
        for (position, Block { has, lacks, .. }) in BLOCKS.iter().enumerate() {
            for name in has.iter().chain(*lacks) {
                let is_known = families.contains(name)
                    || registry::requirements(name).next().is_some()
                    || names::extension(name).is_ok();
                assert!(is_known, "nothing is called {name}");
            }
            // No table but those of the base may stand there, since it would be ignored.
            let own = block(position);
            let mut used = Layer { effects: own.effects.clone(), ..Layer::default() };
            used.lifts.clone_from(&own.lifts);
            used.add_base_tables(own);
            assert_eq!(used, *own);
        }
    }
}
