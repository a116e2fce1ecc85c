//! The examples of the rules, as calls.

use std::sync::LazyLock;

use glverdict::{Call, RuleDoc};

use crate::Reader;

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
