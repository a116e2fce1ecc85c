//! What a tool needs to know of a verdict in order to group it with others and to report it.

use glverdict_profile::registry::{Function, Named, Param, enum_name};
use glverdict_profile::tables::{Condition, ErrorName, Rule};

use super::{Answer, Verdict, Violation};
use crate::advice::limits_behind;
use crate::call::{Call, Value};
use crate::violation::entry;

impl Violation<'_> {
    /// What the refused enum is called, such as `internal format` or `target`, if the rule says no
    /// more than that the function does not take it.
    pub fn enum_noun(&self) -> Option<&'static str> {
        let is_query = || {
            let functions = &self.verdict.profile().tables().functions;
            let description = self.verdict.0.record.function.map(|own| functions.description(own));
            description.is_some_and(|description| {
                let mut conditions = description.conditions(Param::pname);
                // A texture's parameters are called that even where they are asked for.
                !conditions.any(|one| matches!(one, Condition::TextureParameter(_)))
                    && description.arguments.iter().any(|one| one.parameter.is_output())
            })
        };
        match (self.kind(), self.raw.param) {
            (Rule::EnumInvalid | Rule::ParameterInvalid, Some(Param::pname)) => {
                Some(if is_query() { "query name" } else { "parameter" })
            }
            (Rule::EnumInvalid, Some(Param::target)) => Some("target"),
            (rule, _) => entry(rule).enum_noun,
        }
    }

    /// Whether it says that a texture or an attachment has no image.
    pub fn is_about_missing_image(&self) -> bool {
        use Rule::*;
        let rule = self.cause_rule();
        matches!(rule, ImageMissing | AttachmentEmpty | AttachmentsNone | IncompleteBaseMissing)
    }

    /// Whether it states a limit that the call passes.
    pub fn states_limit(&self) -> bool {
        self.raw.details.field("limit").is_some()
    }

    /// A limit that the violation may be about.
    pub fn limit(&self) -> Option<u32> {
        let tables = self.verdict.profile().tables();
        limits_behind(tables, &self.verdict.0.record, self.raw).first().copied()
    }

    /// Whether it says only that the texels which the call read have no sure value.
    pub fn is_about_texels(&self) -> bool {
        matches!(self.kind(), Rule::TexelsUndefined | Rule::TexelsUnknown)
    }
}

impl Verdict {
    /// What the call returned or wrote, unless that came from texels which have no sure value.
    pub fn sure_answer(&self) -> Option<Answer> {
        self.iter().all(|violation| !violation.is_about_texels()).then(|| self.answer())?
    }
}

impl Answer {
    /// The answer to `call` as a script would write it, with enums by name and at most 256 bytes.
    pub fn to_text(&self, call: &Call) -> String {
        const MOST_BYTES: usize = 256;
        let items: Vec<String> = match self {
            Answer::Integers(numbers) => numbers.iter().map(|one| integer(call, *one)).collect(),
            Answer::Floats(numbers) => numbers.iter().map(f64::to_string).collect(),
            Answer::Bytes(bytes) => {
                let digits = bytes.iter().take(MOST_BYTES).map(|byte| format!("{byte:02x}"));
                let rest = if bytes.len() > MOST_BYTES { "…" } else { "" };
                vec![format!("hex({}{rest})", digits.collect::<String>())]
            }
        };
        items.join(", ")
    }
}

/// A query's answer is an enum where the name that was asked for ends as these do.
fn integer(call: &Call, number: i64) -> String {
    #[rustfmt::skip]
    const ENDINGS: [&str; 13] = [
        "FORMAT", "FORMATS", "TYPE", "FILTER", "MODE", "FUNC", "TARGET", "READ_BUFFER",
        "DRAW_BUFFER", "ACTIVE_TEXTURE", "WRAP_S", "WRAP_T", "WRAP_R",
    ];
    let asked = call.argument("pname").and_then(Value::as_int);
    let asked = asked.and_then(|name| enum_name(name as u32)).unwrap_or_default();
    let is_enum =
        call.command().returns == "GLenum" || ENDINGS.iter().any(|end| asked.ends_with(end));
    match u32::try_from(number) {
        Ok(error) if call.function() == Function::GetError => ErrorName(error).to_string(),
        Ok(value @ 5..) if is_enum => Named(value).to_string(),
        _ => number.to_string(),
    }
}
