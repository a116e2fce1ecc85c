//! What an error code or a framebuffer status means, from `profiles/advice/codes.toml`.

use glverdict_profile::registry::Function;
use glverdict_profile::tables::{Rule, Severity, Topic};
use glverdict_profile::{Api, Profile};

use super::RuleDoc;

/// An answer of `glGetError` or of `glCheckFramebufferStatus`.
///
/// ```
/// let code = glverdict::CodeDoc::of(1282).unwrap();
/// assert_eq!(code.name(), "GL_INVALID_OPERATION");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeDoc {
    name: &'static str,
    value: u32,
    answer_of: Function,
    meaning: &'static str,
    causes: &'static [Rule],
}

static CODES: &[CodeDoc] = include!(concat!(env!("OUT_DIR"), "/codes.rs"));

impl CodeDoc {
    /// `None` if the value is neither an error code nor a framebuffer status.
    pub fn of(value: u32) -> Option<Self> {
        CODES.iter().find(|own| own.value == value).copied()
    }

    /// Its name, such as `GL_INVALID_ENUM`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The function that returns it.
    pub fn answer_of(self) -> Function {
        self.answer_of
    }

    /// What it says about the program, in a few sentences.
    pub fn meaning(self) -> &'static str {
        self.meaning
    }

    /// Whether a profile defines it, and has a rule behind it if it is a status that needs one.
    pub fn can_be_answered(self, profile: &Profile) -> bool {
        // The registry does not say which of its enums WebGL has of its own.
        let is_of_webgl = profile.api() == Api::WebGl && self.name.ends_with("_WEBGL");
        let needs_rule = self.name.contains("_INCOMPLETE_");
        (is_of_webgl || profile.tables().functions.has_enum(self.value))
            && !(needs_rule && self.usual_causes(std::slice::from_ref(profile)).is_empty())
    }

    /// The rules that usually lie behind it on any of some profiles, the likeliest first.
    pub fn usual_causes(self, profiles: &[Profile]) -> Vec<RuleDoc> {
        let gives = |rule: Rule, profile: &Profile| {
            let mut specs =
                Topic::built_in().filter_map(|topic| profile.tables().rules.get(topic, rule));
            specs.any(|own| own.error as u32 == self.value || own.severity == Severity::Incomplete)
        };
        let causes =
            self.causes.iter().filter(|rule| profiles.iter().any(|own| gives(**rule, own)));
        causes.filter_map(|rule| RuleDoc::named(rule.id())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::status_of;

    #[test]
    fn every_cause_gives_its_code_somewhere() {
        for code in CODES {
            let found =
                Vec::from_iter(code.usual_causes(Profile::built_in()).into_iter().map(RuleDoc::id));
            assert_eq!(
                found,
                Vec::from_iter(code.causes.iter().map(|rule| rule.id())),
                "{}",
                code.name
            );
            let is_status = code.answer_of == Function::CheckFramebufferStatus;
            assert!(!is_status || code.causes.iter().all(|rule| status_of(*rule) == code.value));
        }
    }
}
