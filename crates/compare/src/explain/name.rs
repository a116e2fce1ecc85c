//! What a function, an error code or an enum that is no internal format is on many profiles.

use std::fmt;

use glverdict::registry::{self, Named};
use glverdict::text::join;
use glverdict::{CodeDoc, Profile, RuleDoc};

use super::{RuleExplanation, folded, write_table};
use crate::words::{abridged, wrapped};

/// The most extensions that a table names for one enum.
const MOST_EXTENSIONS: usize = 4;

/// What a function or an enum is on each of some profiles.
#[derive(Clone, Debug, Default)]
pub struct NameExplanation {
    pub(super) name: String,
    pub(super) value: Option<u32>,
    pub(super) signature: Option<String>,
    pub(super) meaning: Option<&'static str>,
    pub(super) profiles: Vec<(Profile, Vec<String>)>,
    /// One for each profile.
    pub(super) absences: Vec<Absence>,
    pub(super) rules: Vec<NamedRule>,
    pub(super) related_rules: Vec<RuleDoc>,
}

/// What a profile that lacks a name could do about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Absence {
    pub(super) extensions: Vec<(&'static str, Option<&'static str>)>,
    pub(super) replacement: Option<String>,
}

/// A rule that a function can break, or that lies behind an error code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedRule {
    pub(super) doc: RuleDoc,
    /// Each answer, with the profiles that give it in few words.
    pub(super) answers: Vec<(String, String)>,
}

impl Absence {
    /// The extensions that bring the name. For a function, each has its own name for it too.
    pub fn extensions(&self) -> &[(&'static str, Option<&'static str>)] {
        &self.extensions
    }

    /// What to do in place of a function.
    pub fn replacement(&self) -> Option<&str> {
        self.replacement.as_deref()
    }

    /// All of that, in lines of text.
    pub fn in_words(&self) -> Vec<String> {
        let forms = self
            .extensions
            .iter()
            .filter_map(|(name, own)| Some(format!("{name} has {}", (*own)?)));
        let plain = self.extensions.iter().filter(|(_, own)| own.is_none());
        let plain = Vec::from_iter(plain.map(|(name, _)| name.to_string()));
        let bringing = (!plain.is_empty()).then(|| match plain.len() {
            ..=MOST_EXTENSIONS => format!("comes with {}", join(&plain, "or")),
            _ => format!("comes with any of {}", abridged(&plain, MOST_EXTENSIONS - 1)),
        });
        let instead = self.replacement.iter().map(|own| format!("instead: {own}"));
        ["not available".into()].into_iter().chain(instead).chain(forms).chain(bringing).collect()
    }
}

impl NamedRule {
    /// The rule.
    pub fn doc(&self) -> RuleDoc {
        self.doc
    }

    /// What a function gives for breaking it, and where. Empty for a cause of an error code.
    pub fn answers(&self) -> String {
        let each = self.answers.iter().map(|(profiles, answer)| match profiles.is_empty() {
            true => answer.clone(),
            false => format!("{answer} on {profiles}"),
        });
        Vec::from_iter(each).join("; ")
    }
}

impl NameExplanation {
    /// `name` is what the enum was asked for by, unless that was its number.
    pub(super) fn of_enum(value: u32, name: Option<&'static str>, profiles: &[Profile]) -> Self {
        // Many enums share each bit and each small value, so only a name tells which is meant.
        let shared =
            name.filter(|own| value < 256 || own.contains("_BIT") && value.is_power_of_two());
        let code = CodeDoc::of(value).filter(|code| shared.is_none_or(|own| own == code.name()));
        let roles = |profile: &Profile| match (code, shared) {
            (Some(code), _) if code.can_be_answered(profile) => {
                vec![format!("an answer of {}", code.answer_of().name())]
            }
            (_, Some(name)) if !profile.has_enum_named(name) => Vec::new(),
            (_, Some(name)) if value < 2 || name.contains("_BIT") => vec!["defined".into()],
            _ => roles(value, profile),
        };
        let profiles_and_roles =
            Vec::from_iter(profiles.iter().map(|own| (own.clone(), roles(own))));
        let absence = |(profile, roles): &(Profile, Vec<String>)| {
            let mut extensions = match shared {
                _ if !roles.is_empty() => Vec::new(),
                Some(name) => profile.extensions_with_enum_named(name),
                None => profile.extensions_with_enum(value),
            };
            extensions.sort_by_key(|own| !Profile::is_modelled_extension(own));
            Absence {
                extensions: extensions.into_iter().map(|own| (own, None)).collect(),
                replacement: None,
            }
        };
        let arises = |doc: &RuleDoc| {
            let explanation = RuleExplanation::new(*doc, profiles);
            explanation.profiles().iter().any(|(_, status)| status.is_some())
        };
        let causes = code.iter().flat_map(|own| own.usual_causes(profiles)).filter(arises);
        let is_unknown = name.is_none()
            && value >= 256
            && registry::enum_name(value).is_none()
            && profiles_and_roles.iter().all(|(_, own)| own.is_empty());
        let usual = registry::enum_name(value).filter(|_| value >= 256 && shared.is_none());
        Self {
            name: code
                .map(CodeDoc::name)
                .or(usual)
                .or(name)
                .map_or_else(|| Named(value).to_string(), String::from),
            value: Some(value),
            meaning: code
                .map(CodeDoc::meaning)
                .or(is_unknown.then_some("No enum of OpenGL, OpenGL ES or WebGL has this value.")),
            absences: profiles_and_roles.iter().map(absence).collect(),
            profiles: profiles_and_roles,
            rules: causes.map(|doc| NamedRule { doc, answers: Vec::new() }).collect(),
            ..Self::default()
        }
    }

    /// The name, as the registry has it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A function's declaration in C.
    pub fn signature(&self) -> Option<&str> {
        self.signature.as_deref()
    }

    /// What an error code or a framebuffer status means.
    pub fn meaning(&self) -> Option<&str> {
        self.meaning
    }

    /// Each profile, with what the name is there in words. Nothing, where it is not available.
    pub fn profiles(&self) -> &[(Profile, Vec<String>)] {
        &self.profiles
    }

    /// For each profile, what would bring the name or stand in for it. Nothing, where it is available.
    pub fn absences(&self) -> &[Absence] {
        &self.absences
    }

    /// The rules that a function was seen to break, or the usual causes of an error code.
    pub fn rules(&self) -> &[NamedRule] {
        &self.rules
    }

    /// The rules that only other functions of its kind were seen to break, and that may bind it too.
    pub fn related_rules(&self) -> &[RuleDoc] {
        &self.related_rules
    }

    /// The profiles that agree, in few words, with what the name is there or what to do without it.
    pub fn rows(&self) -> Vec<(String, Vec<String>)> {
        folded(self.profiles.iter().zip(&self.absences).map(|((profile, roles), absence)| {
            (profile, if roles.is_empty() { absence.in_words() } else { roles.clone() })
        }))
    }
}

fn roles(value: u32, profile: &Profile) -> Vec<String> {
    let tables = profile.tables();
    let format_is_for_images = tables.formats.get(value).map(|row| row.image);
    let type_is_for_images = tables.types.get(value).map(|row| row.image);
    let plain = [
        (tables.targets.get(value).is_some(), "a texture target"),
        (format_is_for_images == Some(true), "a pixel format"),
        (format_is_for_images == Some(false), "a pixel format, only for reading"),
        (type_is_for_images == Some(true), "a pixel type"),
        (type_is_for_images == Some(false), "a pixel type, only for reading"),
        (tables.parameters.get(value).is_some(), "a texture parameter"),
        (tables.buffer_targets.get(value).is_some(), "a buffer target"),
    ];
    let mut roles: Vec<String> =
        plain.into_iter().filter(|(is, _)| *is).map(|(_, role)| role.into()).collect();
    roles.extend(tables.all_limits.get(value).map(|limit| format!("a limit of {limit}")));
    let sets = tables.sets().filter(|(_, enums)| enums.contains(&value));
    let sets = sets.map(|(set, _)| set.name().replace('-', " "));
    roles.extend(sets.map(|set| format!("accepted among the {set}")));
    if roles.is_empty() && tables.functions.has_enum(value) {
        roles.push("defined".into());
    }
    roles
}

impl fmt::Display for NameExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.signature, self.value) {
            (Some(signature), _) => out.write_str(&wrapped("", "    ", signature))?,
            (_, Some(value)) if self.meaning.is_some() => {
                writeln!(out, "{} ({value:#06X}, {value})", self.name)?
            }
            (_, Some(value)) if self.name.starts_with("GL_") => {
                writeln!(out, "{} ({value:#06X})", self.name)?
            }
            _ => writeln!(out, "{}", self.name)?,
        }
        self.meaning.iter().try_for_each(|own| write!(out, "\n{}", wrapped("", "", own)))?;
        writeln!(out)?;
        write_table(out, &self.rows())?;
        if !self.rules.is_empty() {
            let heading = if self.meaning.is_some() {
                "Its usual causes, the likeliest first"
            } else {
                "Its rules"
            };
            writeln!(out, "\n{heading} (`glverdict explain RULE` has an example):\n")?;
        }
        for rule in &self.rules {
            out.write_str(&wrapped(&format!("* {}: ", rule.doc.id()), "  ", rule.doc.about()))?;
            if !rule.answers.is_empty() {
                out.write_str(&wrapped("    ", "    ", &rule.answers()))?;
            }
        }
        if !self.related_rules.is_empty() {
            let ids = Vec::from_iter(self.related_rules.iter().map(|own| own.id())).join(", ");
            write!(
                out,
                "\n{}",
                wrapped(
                    "",
                    "  ",
                    &format!("Rules of its kind of function, which may bind it too: {ids}")
                )
            )?;
        }
        Ok(())
    }
}
