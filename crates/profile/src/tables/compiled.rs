//! A profile's tables as bytes, which are read ten times faster than the profile is resolved.
//!
//! The engine's build script compiles the built-in profiles so, since the advice on one refused
//! call tries it on every one of them.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Descriptions, Rule, Screens, Tables};

impl Tables {
    /// As bytes that only [`Tables::from_compiled`] of the same build reads. They leave out a user's
    /// own rows, and what extensions that are not modelled may lift.
    #[doc(hidden)]
    pub fn compiled(&self) -> Vec<u8> {
        postcard::to_allocvec(self).expect("postcard writes every type in the tables")
    }

    /// `None` unless the bytes are what [`Tables::compiled`] gives.
    #[doc(hidden)]
    pub fn from_compiled(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}

pub(super) fn descriptions() -> Arc<Descriptions> {
    Descriptions::built_in().clone()
}

pub(super) fn screens() -> Vec<OnceLock<Screens>> {
    Descriptions::built_in().judged().map(|_| OnceLock::new()).collect()
}

type ByRule = [u16; Rule::COUNT];

pub(super) mod by_rule {
    use super::*;

    pub fn serialize<S: Serializer>(own: &ByRule, out: S) -> Result<S::Ok, S::Error> {
        own[..].serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<ByRule, D::Error> {
        Vec::deserialize(from)?.try_into().map_err(|_| de::Error::custom("another number of rules"))
    }
}

/// Topics differ in few rules, so each is written as its changes to the one before.
pub(super) mod by_topic {
    use super::*;

    pub fn serialize<S: Serializer>(all: &[ByRule], out: S) -> Result<S::Ok, S::Error> {
        let changes = |(before, own): (&ByRule, &ByRule)| {
            Vec::from_iter(
                own.iter().copied().enumerate().filter(|(rule, spec)| before[*rule] != *spec),
            )
        };
        Vec::from_iter([&[0; Rule::COUNT]].into_iter().chain(all).zip(all).map(changes))
            .serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<ByRule>, D::Error> {
        let topics = Vec::<Vec<(usize, u16)>>::deserialize(from)?;
        let (mut all, mut own) = (Vec::with_capacity(topics.len()), [0; Rule::COUNT]);
        for changes in topics {
            for (rule, spec) in changes {
                *own.get_mut(rule).ok_or_else(|| de::Error::custom("no such rule"))? = spec;
            }
            all.push(own);
        }
        Ok(all)
    }
}

/// In a profile file a limit is a number or a list, which postcard cannot tell apart.
pub(super) mod limit_value {
    use super::*;
    use crate::schema::LimitValue;

    pub fn serialize<S: Serializer>(own: &LimitValue, out: S) -> Result<S::Ok, S::Error> {
        own.numbers().serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<LimitValue, D::Error> {
        LimitValue::new(&Vec::deserialize(from)?).ok_or_else(|| de::Error::custom("no limit"))
    }
}
