//! Fills in a rule's message and help.
//!
//! | placeholder | stands for |
//! | --- | --- |
//! | `{width}`, `{format}`… | that argument, which the diagnostic then also underlines |
//! | `{arg}`, `{value}` | the name and the value of the argument at fault |
//! | `{0}` to `{4}` | the numbers that the check gave, with `:enum` or `:bits` by name |
//! | `{function}`, `{profile}` | their names |
//! | `{cause}` | the same text of the rule that explains this one |
//! | any other | a phrase that `advice::phrase` computes from the tables |

use glverdict_profile::Profile;
use glverdict_profile::registry::{self, Named};
use glverdict_profile::tables::Tables;

use crate::args::Param;
use crate::judge::{Fault, Record};
use crate::rules::{Entry, entry};
use crate::{advice, call};

pub(crate) struct Wording<'a> {
    pub profile: &'a Profile,
    pub record: &'a Record,
    pub fault: &'a Fault,
}

/// The text between placeholders, each piece with the placeholder that follows it.
fn pieces(template: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    template
        .split('}')
        .map(|piece| piece.split_once('{').map_or((piece, None), |(text, name)| (text, Some(name))))
}

impl Wording<'_> {
    pub fn tables(&self) -> &Tables {
        self.profile.tables()
    }

    pub fn uint(&self, param: Param) -> u32 {
        self.record.number(param) as u32
    }

    /// One of the check's numbers, as an enum.
    pub fn detail(&self, index: usize) -> u32 {
        self.fault.detail[index] as u32
    }

    pub fn message(&self) -> String {
        self.fill(|entry| &entry.message)
    }

    pub fn help(&self) -> String {
        self.fill(|entry| &entry.help)
    }

    /// The parameters that the one at fault clashes with.
    pub fn related(&self) -> impl Iterator<Item = Param> + use<> {
        let entry = entry(self.fault.rule);
        let shown = pieces(&entry.message).filter_map(|(_, name)| name);
        let names =
            shown.filter(|name| *name != "value").chain(entry.with.iter().map(|name| &**name));
        names.filter_map(|name| name.parse().ok())
    }

    fn fill(&self, text: fn(&Entry) -> &String) -> String {
        let filled = pieces(text(entry(self.fault.rule))).map(|(plain, name)| {
            match (name, self.fault.cause) {
                (Some("cause"), Some(rule)) => {
                    let fault = Fault { rule, cause: None, ..*self.fault };
                    format!("{plain}{}", Wording { fault: &fault, ..*self }.fill(text))
                }
                (Some(name), _) => format!("{plain}{}", self.placeholder(name)),
                (None, _) => plain.into(),
            }
        });
        filled.collect()
    }

    fn placeholder(&self, name: &str) -> String {
        let (name, style) = name.split_once(':').unwrap_or((name, ""));
        if let Ok(index) = name.parse::<usize>() {
            return match style {
                "enum" => name_of(self.detail(index)),
                "bits" => format!("{:#X}", self.detail(index)),
                _ => self.fault.detail[index].to_string(),
            };
        }
        match name {
            "function" => self.record.name.into(),
            "profile" => self.profile.name().into(),
            "value" => self.argument(self.fault.param),
            "arg" => self
                .parameter(self.fault.param)
                .map_or("the size", |parameter| parameter.name)
                .into(),
            _ => name
                .parse()
                .map_or_else(|_| advice::phrase(self, name), |param| self.argument(param)),
        }
    }

    fn parameter(&self, param: Param) -> Option<&registry::Parameter> {
        self.record.signature?.parameter(param)
    }

    fn argument(&self, param: Param) -> String {
        let number = self.record.number(param);
        match self.parameter(param) {
            Some(parameter) if parameter.is_pointer() => self.record.values[0].to_string(),
            Some(parameter) if parameter.is_float() => f64::from_bits(number as u64).to_string(),
            Some(parameter) if parameter.c_type == "GLbitfield" => format!("{number:#X}"),
            Some(parameter) if number >= 0 && call::holds_enums(parameter, number as u32) => {
                name_of(number as u32)
            }
            _ => number.to_string(),
        }
    }
}

/// An enum's name, where zero is `GL_NONE`.
pub(crate) fn name_of(value: u32) -> String {
    if value == 0 { "GL_NONE".into() } else { Named(value).to_string() }
}

/// `a`, `a or b`, or `a, b or c`.
pub(crate) fn join(items: impl IntoIterator<Item = String>, last_word: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {last_word} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
