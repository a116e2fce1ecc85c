//! The row that describes a function, as TOML holds it.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Number, Patch, Symbol};
use crate::registry::Function;
use crate::tables::{
    DisplayList, ErrorCode, InternalFormatUse, Need, ObjectKind, ParameterUse, PixelUse, Rule, Set,
    Sweep, TargetUse, Topic,
};
use crate::text::suggestion;

/// A row has these keys, and one for each parameter that it says something about.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub struct FunctionRow {
    /// Other functions that have the same row, as far as they have its parameters.
    pub forms: Vec<Function>,
    /// Names that extensions give to it or its forms, and that the registry does not call aliases.
    pub aliases: Vec<Function>,
    pub section: Option<Topic>,
    /// The engine's code for its further checks and its effect.
    pub handler: Option<String>,
    pub display_list: Option<DisplayList>,
    pub inside_begin_end: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub set_up: Vec<Need>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub try_on: Vec<Sweep>,
    pub obscurity: Option<u8>,
    /// They are large, and each form and each merged layer has a copy, so the copies are shared.
    #[serde(flatten)]
    pub arguments: IndexMap<String, Arc<ArgumentRow>>,
}

impl Patch for FunctionRow {
    fn patch(&mut self, later: &Self) {
        self.forms.patch(&later.forms);
        self.aliases.patch(&later.aliases);
        self.section.patch(&later.section);
        self.handler.patch(&later.handler);
        self.display_list.patch(&later.display_list);
        self.inside_begin_end.patch(&later.inside_begin_end);
        self.set_up.patch(&later.set_up);
        self.try_on.patch(&later.try_on);
        self.obscurity.patch(&later.obscurity);
        for (name, stated) in &later.arguments {
            let Some(earlier) = self.arguments.get_mut(name).map(Arc::make_mut) else { continue };
            // `max` and `below` state the same end. A rule such as `size-negative` goes with its end.
            if stated.max.is_some() || stated.below.is_some() {
                (earlier.max, earlier.below, earlier.rule_above) = (None, None, None);
            }
            if stated.min.is_some_and(|min| Some(min) != earlier.min) {
                earlier.rule_below = None;
            }
        }
        self.arguments.patch(&later.arguments);
    }
}

/// It is read key by key, since `flatten` would lose the line of a mistake.
impl<'de> Deserialize<'de> for FunctionRow {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> de::Visitor<'de> for FunctionRow {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a table that describes the function")
    }

    fn visit_map<A: de::MapAccess<'de>>(mut self, mut keys: A) -> Result<Self, A::Error> {
        while let Some(key) = keys.next_key::<String>()? {
            match key.as_str() {
                "forms" => self.forms = keys.next_value()?,
                "aliases" => self.aliases = keys.next_value()?,
                "section" => self.section = keys.next_value()?,
                "handler" => self.handler = keys.next_value()?,
                "display-list" => self.display_list = keys.next_value()?,
                "inside-begin-end" => self.inside_begin_end = keys.next_value()?,
                "set-up" => self.set_up = keys.next_value()?,
                "try-on" => self.try_on = keys.next_value()?,
                "obscurity" => self.obscurity = keys.next_value()?,
                _ => _ = self.arguments.insert(key, keys.next_value_seed(ArgumentTable)?.into()),
            }
        }
        Ok(self)
    }
}

/// Reads an [`ArgumentRow`] from a table alone. serde would also take a list, field by field.
struct ArgumentTable;

impl<'de> de::DeserializeSeed<'de> for ArgumentTable {
    type Value = ArgumentRow;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<ArgumentRow, D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> de::Visitor<'de> for ArgumentTable {
    type Value = ArgumentRow;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(
            "the checks of a parameter, such as { min = 0 } or { one-of = [\"GL_BACK\"] }",
        )
    }

    fn visit_map<A: de::MapAccess<'de>>(self, keys: A) -> Result<ArgumentRow, A::Error> {
        ArgumentRow::deserialize(de::value::MapAccessDeserializer::new(keys))
    }
}

row! {
    /// What a row says about one parameter. docs/functions.md explains each key.
    pub struct ArgumentRow {
        #[serde(rename = "as")]
        pub role: Option<String>,

        #[serde(deserialize_with = "whole_number")]
        pub min: Option<i64>,
        #[serde(deserialize_with = "whole_number")]
        pub above: Option<i64>,
        pub max: Option<NumberOrName>,
        pub below: Option<NumberOrName>,
        pub counted_from: Option<Symbol>,
        #[serde(deserialize_with = "whole_number")]
        pub without_limit: Option<i64>,
        pub one_of: Option<Enums>,
        pub bits_of: Option<Enums>,
        pub object: Option<ObjectKind>,
        pub or_zero: Option<bool>,
        pub generated: Option<ObjectKind>,
        pub texture_target: Option<TargetUse>,
        pub buffer_target: Option<bool>,
        pub pixel_format: Option<PixelUse>,
        pub pixel_type: Option<PixelUse>,
        pub internal_format: Option<InternalFormatUse>,
        pub texture_parameter: Option<ParameterUse>,
        pub max_length: Option<NumberOrName>,

        pub count: Option<NumberOrName>,
        pub offset_into: Option<Symbol>,
        pub or_null: Option<bool>,

        pub sets: Option<Vec<Symbol>>,
        pub rule: Option<Rule>,
        pub rule_below: Option<Rule>,
        pub rule_above: Option<Rule>,
        pub error: Option<ErrorCode>,

        pub usual: Option<Number>,
        #[serde(rename = "try")]
        pub try_values: Option<Vec<Number>>,
        pub try_set: Option<Set>,
        pub try_near: Option<Vec<Symbol>>,
        pub try_with: Option<String>,
        pub bit_names: Option<Vec<String>>,
    }
}

/// serde's own message would speak of `i64`.
fn whole_number<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<i64>, D::Error> {
    let number = i64::deserialize(deserializer);
    number.map(Some).map_err(|_| de::Error::custom("expected a whole number"))
}

impl ArgumentRow {
    /// The limits that it names.
    pub fn limits(&self) -> impl Iterator<Item = Symbol> {
        [&self.max, &self.below, &self.max_length].into_iter().filter_map(|end| match end {
            Some(NumberOrName::Name(name)) => Symbol::parse(name).ok(),
            _ => None,
        })
    }
}

/// A number, or the name of a limit or of a parameter that gives one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a whole number or a name")]
pub enum NumberOrName {
    Number(i64),
    Name(String),
}

/// The enums that a parameter takes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Enums {
    Set(Set),
    Listed(Vec<Symbol>),
}

/// An untagged enum would hide which name is misspelt.
impl<'de> Deserialize<'de> for Enums {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let read = match value {
            toml::Value::Array(_) => value.try_into().map(Self::Listed),
            _ => value.try_into().map(Self::Set),
        };
        read.map_err(|error| de::Error::custom(error.message()))
    }
}

impl Serialize for Function {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Function {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        function_named(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// The function called `name`, or the message that says that there is none.
pub fn function_named(name: &str) -> Result<Function, String> {
    Function::named(name).ok_or_else(|| {
        let hint = suggestion(name, Function::all().map(Function::name));
        format!("no GL function is called {name}{hint}")
    })
}

/// Gives each of a row's forms a row of its own, so that a later file can change one form alone.
/// A key that no form has a parameter for stays in the first row, which is then refused for it.
pub fn with_forms(rows: IndexMap<Function, FunctionRow>) -> IndexMap<Function, FunctionRow> {
    let mut all = IndexMap::<Function, FunctionRow>::new();
    for (first, mut row) in rows {
        let forms = [vec![first], std::mem::take(&mut row.forms)].concat();
        let has = |form: &Function, name: &str| form.command().position(name).is_some();
        for form in &forms {
            let mut own = row.clone();
            if forms.len() > 1 {
                let is_stray = |name: &str| !forms.iter().any(|other| has(other, name));
                own.arguments.retain(|name, _| has(form, name) || *form == first && is_stray(name));
                own.aliases.retain(|alias| owner_of(*alias, &forms) == *form);
            }
            all.entry(*form).or_default().patch(&own);
        }
    }
    all
}

/// An alias belongs to the form whose name it starts with.
fn owner_of(alias: Function, forms: &[Function]) -> Function {
    let named = forms.iter().filter(|form| alias.name().starts_with(form.name()));
    *named.max_by_key(|form| form.name().len()).unwrap_or(&forms[0])
}
