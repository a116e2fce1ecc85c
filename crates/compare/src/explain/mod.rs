//! Where a call works, what a format is, and what a rule says, over many profiles.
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
mod format;
mod name;
mod rule;

use std::fmt;
use std::hash::Hash;

use glverdict::{Profile, RuleDoc, registry, text};

pub use call::CallExplanation;
pub use format::{FormatExplanation, FormatSupport};
pub use name::NameExplanation;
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
    /// It is a function, or an enum of another kind.
    Name(NameExplanation),
}

/// A name that is no rule, no enum and no function.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no rule, enum or function is called {name}{hint}")]
pub struct UnknownName {
    name: String,
    hint: String,
}

impl Explanation {
    /// Explains a rule's id, a function, or an enum, which may be a number or lack its `GL_`.
    pub fn of(name: &str, profiles: &[Profile]) -> Result<Self, UnknownName> {
        let name = name.trim();
        if let Some(rule) = RuleDoc::named(&name.to_ascii_lowercase()) {
            return Ok(Self::Rule(RuleExplanation::new(rule, profiles)));
        }
        if let Some(command) = registry::command(name) {
            return Ok(Self::Name(NameExplanation::of_function(command.function(), profiles)));
        }
        let value = enum_value(name).ok_or_else(|| {
            let functions = registry::commands().iter().map(|command| command.name);
            let all =
                RuleDoc::all().map(RuleDoc::id).chain(registry::enum_names()).chain(functions);
            UnknownName { name: name.into(), hint: text::suggestion(name, all) }
        })?;
        let format = FormatExplanation::new(value, profiles).map(Self::Format);
        Ok(format.unwrap_or_else(|| Self::Name(NameExplanation::of_enum(value, profiles))))
    }
}

fn enum_value(name: &str) -> Option<u32> {
    let bare = |own: &'static str| own.strip_prefix("GL_").unwrap_or(own);
    let listed = registry::enum_names()
        .find(|own| [*own, bare(own)].iter().any(|own| own.eq_ignore_ascii_case(name)));
    match (listed, name.strip_prefix("0x")) {
        (Some(listed), _) => registry::enum_value(listed)?.try_into().ok(),
        (_, Some(digits)) => u32::from_str_radix(digits, 16).ok(),
        _ => name.parse().ok(),
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Format(format) => format.fmt(out),
            Self::Rule(rule) => rule.fmt(out),
            Self::Name(name) => name.fmt(out),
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
            let (label, line) = (labels.next().unwrap_or_default(), line.get(width..));
            writeln!(out, "{label:width$}{}", line.unwrap_or_default())?;
        }
        labels.try_for_each(|rest| writeln!(out, "{rest}"))?;
        if has_gaps && label != &rows[rows.len() - 1].0 {
            writeln!(out)?;
        }
    }
    Ok(())
}
