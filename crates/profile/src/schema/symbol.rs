//! GL enums as a profile writes them.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::registry::{self, Named};
use crate::text::suggestion;

/// A GL enum: a name from the registry, or a number for one that the registry lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

impl Symbol {
    /// Reads a name, a decimal number or a hexadecimal one.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let value = match text.strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16).ok(),
            None => registry::enum_value(text).or_else(|| text.parse().ok()),
        };
        value.and_then(|value| value.try_into().ok()).map(Symbol).ok_or_else(|| {
            format!("no GL enum is called {text}{}", suggestion(text, registry::enum_names()))
        })
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Named(self.0).fmt(out)
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Number(number) = Number::deserialize(deserializer)?;
        let exact = f64::from(number as u32) == number;
        exact.then_some(Symbol(number as u32)).ok_or_else(|| de::Error::custom("not a GL enum"))
    }
}

/// A number, or the name of an enum.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Number(pub f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberVisitor).map(Number)
    }
}

struct NumberVisitor;

impl de::Visitor<'_> for NumberVisitor {
    type Value = f64;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the name of a GL enum, or a number")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        Symbol::parse(text).map(|symbol| symbol.0.into()).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<f64, E> {
        Ok(number)
    }
}
