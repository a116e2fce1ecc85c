//! The value of a limit, as a profile writes it.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// `GL_MAX_COMPUTE_WORK_GROUP_SIZE` has the most numbers.
const MOST_NUMBERS: usize = 3;

/// One number, or a list of two or three.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LimitValue {
    numbers: [f64; MOST_NUMBERS],
    count: usize,
}

impl LimitValue {
    /// `None` if there are no numbers, or too many.
    pub fn new(given: &[f64]) -> Option<Self> {
        let mut numbers = [0.0; MOST_NUMBERS];
        numbers.get_mut(..given.len()).filter(|own| !own.is_empty())?.copy_from_slice(given);
        Some(Self { numbers, count: given.len() })
    }

    pub fn numbers(&self) -> &[f64] {
        &self.numbers[..self.count]
    }
}

impl From<f64> for LimitValue {
    fn from(number: f64) -> Self {
        Self { numbers: [number, 0.0, 0.0], count: 1 }
    }
}

impl Serialize for LimitValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = |number: &f64| match number.fract() == 0.0 {
            true => toml::Value::Integer(*number as i64),
            false => toml::Value::Float(*number),
        };
        match self.numbers() {
            [only] => value(only).serialize(serializer),
            several => serializer.collect_seq(several.iter().map(value)),
        }
    }
}

impl<'de> Deserialize<'de> for LimitValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LimitVisitor)
    }
}

struct LimitVisitor;

impl<'de> de::Visitor<'de> for LimitVisitor {
    type Value = LimitValue;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a number, or a list of two or three")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<LimitValue, E> {
        Ok((number as f64).into())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<LimitValue, E> {
        Ok((number as f64).into())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<LimitValue, E> {
        Ok(number.into())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<LimitValue, A::Error> {
        let numbers = Vec::<f64>::deserialize(de::value::SeqAccessDeserializer::new(items))?;
        LimitValue::new(&numbers).ok_or_else(|| de::Error::invalid_length(numbers.len(), &self))
    }
}
