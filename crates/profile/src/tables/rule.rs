//! The ids of the rules, which the build script takes from `profiles/rules/`.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::text::suggestion;

include!(concat!(env!("OUT_DIR"), "/rules.rs"));

impl Rule {
    /// How many rules there are.
    pub const COUNT: usize = RULES.len();

    /// Every rule, grouped by subject.
    pub fn all() -> impl Iterator<Item = Self> {
        RULES.iter().map(|(rule, _)| *rule)
    }

    /// The rule with this id.
    pub fn named(id: &str) -> Option<Self> {
        Self::all().find(|rule| rule.id() == id)
    }

    /// The same, or else a message with the id that was probably meant.
    #[doc(hidden)]
    pub fn parse(id: &str) -> Result<Self, String> {
        let hint = || suggestion(id, Self::all().map(Self::id));
        Self::named(id).ok_or_else(|| format!("no rule is called {id}{}", hint()))
    }

    /// Its stable id, such as `cube-face-not-square`.
    pub fn id(self) -> &'static str {
        RULES[self as usize].1
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.id())
    }
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}
