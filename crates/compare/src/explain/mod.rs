//! Where a call works, and what a format, a rule, a function, an extension or an error code is,
//! over many profiles.
//!
//! Each explanation displays as the table that `glverdict explain` prints.
//!
//! ```
//! use glverdict::Profile;
//! use glverdict_compare::explain::CallExplanation;
//!
//! let (call, _) = glverdict_script::parse_call("glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4)")?;
//! let profiles = [Profile::named("gl-4.1")?, Profile::named("gl-4.2")?];
//! let explanation = CallExplanation::new(&call, &profiles);
//! assert!(explanation.verdicts()[0].is_refused() && !explanation.verdicts()[1].is_refused());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod call;
mod extension;
mod format;
mod function;
mod listing;
mod logged;
mod name;
mod paste;
mod ranking;
mod rule;

use std::fmt;
use std::hash::Hash;

use glverdict::registry::{self, Function};
use glverdict::{CodeDoc, Profile, RuleDoc, text};

pub use call::CallExplanation;
pub use extension::{Additions, ExtensionExplanation};
pub use format::{FormatExplanation, FormatSupport};
pub use function::FunctionExplainer;
pub use listing::ListingExplanation;
pub use logged::{LikelyRule, LoggedExplanation};
pub use name::{Absence, NameExplanation, NamedRule};
pub use paste::{MAX_CALLS, MAX_ERRORS, PasteExplanation, PastedCall};
pub use rule::{RuleExplanation, RuleStatus};

use crate::words::{self, grouped, wrapped};

/// What there is to say about a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Explanation {
    /// It is an internal format.
    Format(FormatExplanation),
    /// It is a rule's id.
    Rule(RuleExplanation),
    /// It is a function, an error code, a framebuffer status, or an enum of another kind.
    Name(NameExplanation),
    /// It is an extension.
    Extension(ExtensionExplanation),
}

/// A name that is no rule, enum, function or extension.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no rule, enum, function or extension is called {name}{hint}")]
pub struct UnknownName {
    name: String,
    hint: String,
}

impl Explanation {
    /// Explains a rule's id, a function, an extension, or an enum, which may be a number. Case does
    /// not count, and `gl` or `GL_` may be left out.
    pub fn of(name: &str, profiles: &[Profile]) -> Result<Self, UnknownName> {
        let name = name.trim();
        if let Some(rule) = RuleDoc::named(&name.to_ascii_lowercase()) {
            return Ok(Self::Rule(RuleExplanation::new(rule, profiles)));
        }
        if let Some(extension) = ExtensionExplanation::new(name, profiles) {
            return Ok(Self::Extension(extension));
        }
        let listed = enum_named(name);
        // GL_VIEWPORT and glViewport differ only in case once their prefixes are gone.
        let function = function_named(name).filter(|_| {
            listed.is_none() || name.trim_start_matches("gl.").contains(char::is_lowercase)
        });
        if let Some(function) = function {
            return Ok(Self::Name(FunctionExplainer::new(profiles).explain(function)));
        }
        let value = listed.and_then(|own| registry::enum_value(own)?.try_into().ok());
        let value = value.or_else(|| number(name)).ok_or_else(|| {
            let functions = registry::commands().iter().map(|command| command.name);
            let extensions = registry::all_requirements().map(|own| own.feature);
            let all = RuleDoc::all()
                .map(RuleDoc::id)
                .chain(registry::enum_names())
                .chain(functions)
                .chain(extensions);
            UnknownName { name: name.into(), hint: text::suggestion(name, all) }
        })?;
        // The counts 1 to 4 are internal formats, but GL_TRIANGLES is not.
        let format =
            (listed.is_none() || value > 4).then(|| FormatExplanation::new(value, profiles));
        Ok(format.flatten().map_or_else(
            || Self::Name(NameExplanation::of_enum(value, listed, profiles)),
            Self::Format,
        ))
    }
}

/// Whether `given` is `name`, perhaps without its prefix or with WebGL's `gl.` for it.
fn is_called(name: &str, prefix: &str, given: &str) -> bool {
    let bare = name.strip_prefix(prefix).unwrap_or(name);
    name.eq_ignore_ascii_case(given)
        || bare.eq_ignore_ascii_case(given.strip_prefix("gl.").unwrap_or(given))
}

fn function_named(name: &str) -> Option<Function> {
    Function::named(name).or_else(|| Function::all().find(|own| is_called(own.name(), "gl", name)))
}

fn enum_named(name: &str) -> Option<&'static str> {
    registry::enum_names().find(|own| is_called(own, "GL_", name))
}

/// Programs often print a code in hex without its `0x`, as `502` or `8cd6`.
fn number(text: &str) -> Option<u32> {
    let hex = |digits| u32::from_str_radix(digits, 16).ok();
    let is_named = |value: &u32| registry::enum_name(*value).is_some();
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => hex(digits),
        None => {
            let (decimal, code) =
                (text.parse().ok(), hex(text).filter(|own| CodeDoc::of(*own).is_some()));
            code.or(decimal.filter(is_named))
                .or(hex(text).filter(|own| *own >= 256 && is_named(own)))
                .or(decimal)
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Format(format) => format.fmt(out),
            Self::Rule(rule) => rule.fmt(out),
            Self::Name(name) => name.fmt(out),
            Self::Extension(extension) => extension.fmt(out),
        }
    }
}

/// Each distinct fact, with the profiles that it holds on in few words.
fn folded<'a, K: Eq + Hash>(facts: impl IntoIterator<Item = (&'a Profile, K)>) -> Vec<(String, K)> {
    let groups = grouped(facts.into_iter().map(|(profile, fact)| (fact, profile.name())));
    groups.into_iter().map(|(fact, names)| (words::profiles(&names), fact)).collect()
}

/// The widest that a table's column of profiles gets. Longer lists take a line of their own.
const WIDEST_LABEL: usize = 36;

/// Writes a table of two columns: some profiles, and paragraphs about them.
fn write_table(out: &mut fmt::Formatter, rows: &[(String, Vec<String>)]) -> fmt::Result {
    let widths = rows.iter().map(|(label, _)| label.chars().count());
    let width = widths.max().unwrap_or(0).min(WIDEST_LABEL) + 2;
    let (indent, further) = (" ".repeat(width), " ".repeat(width + 2));
    let has_gaps = rows.iter().any(|(label, all)| all.len() > 1 || label.len() > WIDEST_LABEL);
    for (label, paragraphs) in rows {
        let mut labels = words::lines(label, WIDEST_LABEL, WIDEST_LABEL).into_iter();
        let text: String = paragraphs.iter().map(|text| wrapped(&indent, &further, text)).collect();
        for line in text.lines() {
            let (mut label, line) = (labels.next().unwrap_or_default(), line.get(width..));
            // A path or a long list of extensions cannot be broken, and gets a line of its own.
            if label.chars().count() >= width {
                writeln!(out, "{}", std::mem::take(&mut label))?;
            }
            writeln!(out, "{label:width$}{}", line.unwrap_or_default())?;
        }
        labels.try_for_each(|rest| writeln!(out, "{rest}"))?;
        if has_gaps && label != &rows[rows.len() - 1].0 {
            writeln!(out)?;
        }
    }
    Ok(())
}
