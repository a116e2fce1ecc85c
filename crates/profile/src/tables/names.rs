//! The names of topics and of sets, as small numbers that index dense tables.
//!
//! The build script numbers the built-in names. A name that a user's profile brings gets the next
//! number, and keeps it for as long as the process runs.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

include!(concat!(env!("OUT_DIR"), "/names.rs"));

/// The most names of one kind that the profiles of a process may bring, and the longest.
const MOST_OWN_NAMES: usize = 4096;
const LONGEST_NAME: usize = 64;

struct Names {
    built_in: &'static [&'static str],
    own: Mutex<Vec<&'static str>>,
}

impl Names {
    fn name(&self, number: u16) -> &'static str {
        match usize::from(number).checked_sub(self.built_in.len()) {
            None => self.built_in[usize::from(number)],
            Some(index) => self.own.lock().unwrap_or_else(PoisonError::into_inner)[index],
        }
    }

    fn number(&self, name: &str) -> Result<u16, String> {
        if let Ok(index) = self.built_in.binary_search(&name) {
            return Ok(index as u16);
        }
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        if !is_plain || !(1..=LONGEST_NAME).contains(&name.len()) {
            return Err(format!(
                "{name:.80} cannot name a set or a topic, which takes 1 to {LONGEST_NAME} letters, digits and hyphens. Enums go in a list, and a topic's number under [sections]"
            ));
        }
        let mut own = self.own.lock().unwrap_or_else(PoisonError::into_inner);
        let index = own.iter().position(|known| *known == name).unwrap_or(own.len());
        if index == MOST_OWN_NAMES {
            return Err(format!("profiles may bring at most {MOST_OWN_NAMES} names of one kind"));
        }
        if index == own.len() {
            own.push(name.to_owned().leak());
        }
        Ok((self.built_in.len() + index) as u16)
    }
}

macro_rules! numbered_name {
    ($(#[$about:meta])* pub struct $name:ident in $table:ident, from $built_in:ident;) => {
        $(#[$about])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name(u16);

        static $table: Names = Names { built_in: $built_in, own: Mutex::new(Vec::new()) };

        impl $name {
            /// Those that the built-in profiles have, sorted by name.
            pub fn built_in() -> impl Iterator<Item = Self> {
                (0..$built_in.len() as u16).map(Self)
            }

            /// Its name in a profile file.
            pub fn name(self) -> &'static str {
                $table.name(self.0)
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0.into()
            }

            pub(crate) fn is_built_in(self) -> bool {
                self.index() < $built_in.len()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(self.name())
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $table.number(&String::deserialize(deserializer)?).map(Self).map_err(de::Error::custom)
            }
        }
    };
}

numbered_name! {
    /// A subject with a section in the specification, such as `tex-image`. A function's row names
    /// one. Its rules are cited from that section unless they name another, and a profile can vary
    /// a rule for the functions of one topic.
    pub struct Topic in TOPICS, from BUILT_IN_TOPICS;
}

numbered_name! {
    /// A set of enums that each profile fills under `[accepts]`, such as `buffer-usages`.
    pub struct Set in SETS, from BUILT_IN_SETS;
}
