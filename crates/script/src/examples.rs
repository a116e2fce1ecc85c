//! The examples of the rules, as calls.

use std::sync::LazyLock;

use glverdict::{Call, Options, RuleDoc};

use crate::Reader;
use crate::window::WindowSystem;

/// The options of the one context that a rule's example is for, by what its window system does. A
/// script cannot set a memory budget, so the example that needs one says so in a comment.
#[doc(hidden)]
pub fn options_of_example(script: &str) -> Options {
    let statements = Reader::new(script.as_bytes()).flatten();
    let has_budget = script.contains("# with a memory budget of 1 MiB");
    let options = if has_budget { Options::new().memory_budget(1 << 20) } else { Options::new() };
    statements.fold(options, |options, own| WindowSystem::default().window(&own, &options))
}

/// The calls of each rule's example, where all of them are modelled. They reach the states that the
/// walk does not, such as those of programs with certain shaders.
pub fn rule_examples() -> &'static [Vec<Call<'static>>] {
    static ALL: LazyLock<Vec<Vec<Call>>> = LazyLock::new(|| {
        let calls = |rule: RuleDoc| {
            let statements = Reader::new(rule.example().as_bytes()).flatten();
            statements.filter_map(|statement| statement.call().cloned()).collect::<Vec<_>>()
        };
        RuleDoc::all().map(calls).filter(|script| script.iter().all(Call::is_modelled)).collect()
    });
    &ALL
}
