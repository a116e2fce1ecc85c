//! The rules' examples as scenes, for the rules that the walk does not reach.

use glverdict::Profile;
use glverdict::registry::Function;
use glverdict::walk::Scene;
use glverdict_script::rule_examples;

/// The examples that end in a call of `function`.
pub(crate) fn scenes(profile: &Profile, function: Function) -> impl Iterator<Item = Scene> {
    let own = rule_examples().iter();
    own.filter(move |script| script.last().is_some_and(|call| call.function() == function))
        .filter_map(|script| Scene::of_script(profile, script))
}
