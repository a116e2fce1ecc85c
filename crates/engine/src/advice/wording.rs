//! Fills in a rule's message and help.
//!
//! | placeholder | stands for |
//! | --- | --- |
//! | `{limit}`, `{internal_format}`… | that field of the rule |
//! | `{width}`, `{format}`… | that argument, which the diagnostic then also underlines |
//! | `{arg}`, `{value}` | the name and the value of the argument at fault |
//! | `{function}`, `{profile}` | their names |
//! | `{cause}` | the same text of the rule that explains this one |
//! | any other | a phrase that `phrases.rs` computes from the tables |

use glverdict_profile::Profile;
use glverdict_profile::registry::{Function, Named, PRIMITIVE_MODES, Param, Parameter};
use glverdict_profile::tables::{Condition, Tables};
pub(super) use glverdict_profile::text::join;

use super::{Advice, Circumstances, elsewhere, phrases};
use crate::call::Arguments;
use crate::violation::{Entry, FieldKind, RawViolation, Record, entry};

/// A call as a profile has judged it.
#[derive(Clone, Copy)]
pub(crate) struct Refusal<'a> {
    pub profile: &'a Profile,
    pub record: &'a Record,
    /// Without them, the call is taken to have been made on a new context.
    pub circumstances: Option<&'a Circumstances>,
}

/// One violation, with all that its texts may refer to.
#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    pub profile: &'a Profile,
    pub record: &'a Record,
    pub circumstances: Option<&'a Circumstances>,
    pub violation: &'a RawViolation,
    pub advice: &'a Advice,
}

/// The text between placeholders, each piece with the placeholder that follows it.
fn pieces(template: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    template
        .split('}')
        .map(|piece| piece.split_once('{').map_or((piece, None), |(text, name)| (text, Some(name))))
}

impl<'a> Wording<'a> {
    pub fn new(refusal: Refusal<'a>, violation: &'a RawViolation, advice: &'a Advice) -> Self {
        let Refusal { profile, record, circumstances } = refusal;
        Self { profile, record, circumstances, violation, advice }
    }

    pub fn refusal(&self) -> Refusal<'a> {
        Refusal { profile: self.profile, record: self.record, circumstances: self.circumstances }
    }
    pub(super) fn tables(&self) -> &'a Tables {
        self.profile.tables()
    }

    /// The call's arguments. Where state was judged rather than a call, there are none.
    pub(super) fn call(&self) -> Arguments<'a> {
        let description =
            self.tables().functions.description(self.record.function.unwrap_or(Function::Finish));
        Arguments { description, words: &self.record.words }
    }

    /// A field of the rule, or zero if it has none of that name.
    pub(super) fn field(&self, name: &str) -> i64 {
        self.violation.details.field(name).unwrap_or(0)
    }

    /// The parameter at fault.
    pub fn parameter(&self) -> Option<&'static Parameter> {
        self.call().parameter(self.violation.param?)
    }

    /// What the row states for the parameter at fault.
    pub(super) fn conditions(&self) -> impl Iterator<Item = &'a Condition> + use<'a> {
        let description = self.call().description;
        self.violation.param.into_iter().flat_map(move |param| description.conditions(param))
    }

    /// The first field that the message shows as an enum, or else the argument at fault if it is one.
    pub fn subject(&self) -> Option<u32> {
        let details = &self.violation.details;
        let mut shown = pieces(entry(details.rule).message).filter_map(|(_, name)| name);
        let is_enum = |kind| matches!(kind, FieldKind::Enum | FieldKind::Bits);
        let field = |name| details.fields().find(|(own, kind, _)| *own == name && is_enum(*kind));
        if let Some((.., value)) = details.fields().next().and_then(|_| shown.find_map(field)) {
            return Some(value as u32);
        }
        let (parameter, value) = (self.parameter()?, self.call().uint(self.violation.param?));
        (!parameter.is_pointer() && parameter.holds_enum(value)).then_some(value)
    }

    /// The position of the argument at fault, and then of those that it clashes with.
    pub fn positions(&self) -> Vec<usize> {
        let Some(main) = self.violation.param else { return Vec::new() };
        let (entry, description) = (entry(self.violation.rule), self.call().description);
        let shown = pieces(entry.message).filter_map(|(_, name)| self.shown_parameter(name?));
        let mut positions = Vec::new();
        for param in [main].into_iter().chain(shown).chain(entry.with.iter().copied()) {
            positions.extend(description.position(param).filter(|own| !positions.contains(own)));
        }
        positions
    }

    pub fn message(&self) -> String {
        self.fill(|entry| entry.message)
    }

    /// What the catalogue says to do about the rule.
    pub(super) fn rule_help(&self) -> String {
        self.fill(|entry| entry.help)
    }

    /// Any text with its placeholders filled in.
    pub(super) fn filled(&self, template: &str) -> String {
        pieces(template)
            .map(|(plain, name)| {
                format!("{plain}{}", name.map(|own| self.placeholder(own)).unwrap_or_default())
            })
            .collect()
    }

    pub fn page_note(&self) -> Option<String> {
        elsewhere::page_note(self, self.elsewhere()?)
    }

    fn fill(&self, text: fn(&Entry) -> &'static str) -> String {
        let filled = pieces(text(entry(self.violation.rule))).map(|(plain, name)| match name {
            Some("cause") if self.violation.details.rule != self.violation.rule => {
                let cause = RawViolation { rule: self.violation.details.rule, ..*self.violation };
                format!("{plain}{}", Wording { violation: &cause, ..*self }.fill(text))
            }
            Some(name) => format!("{plain}{}", self.placeholder(name)),
            None => plain.into(),
        });
        filled.collect()
    }

    fn shown_parameter(&self, placeholder: &str) -> Option<Param> {
        let is_other =
            placeholder == "value" || self.violation.details.field(placeholder).is_some();
        Param::named(placeholder).filter(|_| !is_other)
    }

    fn placeholder(&self, name: &str) -> String {
        let mut fields = self.violation.details.fields();
        if let Some((_, kind, value)) = fields.find(|(own, ..)| *own == name) {
            return match kind {
                FieldKind::Number => value.to_string(),
                FieldKind::Enum => name_of(value as u32),
                FieldKind::Primitive => {
                    PRIMITIVE_MODES.get(value as usize).map_or("", |own| own).into()
                }
                FieldKind::Text => self.record.text(value).into(),
                FieldKind::Bits => format!("{:#X}", value as u32),
                FieldKind::Function => {
                    Function::at(value as usize).map_or("", Function::name).into()
                }
            };
        }
        match name {
            "function" => self.record.name().into(),
            "profile" => self.profile.name().into(),
            "value" => self.violation.param.map_or_else(String::new, |param| self.argument(param)),
            "arg" => self.parameter().map_or("the size", |parameter| parameter.name).into(),
            _ => (phrases::phrase(self, name).or_else(|| Some(self.argument(Param::named(name)?))))
                .unwrap_or_else(|| format!("{{{name}}}")),
        }
    }

    fn argument(&self, param: Param) -> String {
        let call = self.call();
        let is_size = crate::call::SIZES.contains(&param);
        let number = call.get(param).unwrap_or(is_size.into());
        match call.parameter(param) {
            Some(own) if own.is_string() => {
                format!("a string of {} bytes or more", self.record.pointed_to[0])
            }
            Some(own) if own.is_pointer() => self.record.pointed_to[0].to_string(),
            Some(own) if own.is_float() => call.float(param).to_string(),
            Some(own) if own.c_type == "GLbitfield" => format!("{number:#X}"),
            Some(own) => match own.small_enum_name(number as u32) {
                Some(name) => name.into(),
                None if number >= 0 && own.holds_enum(number as u32) => name_of(number as u32),
                None => number.to_string(),
            },
            None => number.to_string(),
        }
    }
}

/// An enum's name, where zero is `GL_NONE`.
pub(super) fn name_of(value: u32) -> String {
    if value == 0 { "GL_NONE".into() } else { Named(value).to_string() }
}
