//! A [`Diff`] as text and as Markdown.

use std::fmt::{self, Write};

use super::{Diff, Entry, Kind};
use crate::words::{escape_markdown, wrapped};

impl Diff {
    /// The heading over the entries of one kind.
    pub fn heading(&self, kind: Kind) -> String {
        match kind {
            Kind::OnlyA => format!("Accepted only on {}", self.profiles[0].name()),
            Kind::OnlyB => format!("Accepted only on {}", self.profiles[1].name()),
            Kind::Result => "Different results".into(),
            Kind::Code => "Refused with different codes".into(),
            Kind::Texels => "Different texels, which only a shader sees".into(),
            Kind::Allowed => "The same error, but other answers are allowed".into(),
        }
    }

    /// As a Markdown document, with every list in full.
    pub fn to_markdown(&self) -> String {
        let mut out = String::new();
        self.write_markdown(&mut out).expect("a string takes any text");
        out
    }

    fn sections(&self) -> impl Iterator<Item = (String, &[Entry])> {
        let runs = self.entries.chunk_by(|one, next| one.kind() == next.kind());
        runs.map(|entries| (self.heading(entries[0].kind()), entries))
    }

    fn total(&self) -> String {
        let [one, other] = self.profiles.each_ref().map(|profile| profile.name());
        match self.entries.len() {
            0 => format!("{one} and {other} do not differ in the functions that are modelled"),
            1 => format!("{one} and {other} differ in 1 way"),
            count => format!("{one} and {other} differ in {count} ways"),
        }
    }

    fn write_markdown(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "# {}", escape_markdown(&self.total()))?;
        for (heading, entries) in self.sections() {
            writeln!(out, "\n## {}", escape_markdown(&heading))?;
            for entry in entries {
                let rule = entry.titled_rule().map(|id| format!(" (`{id}`)")).unwrap_or_default();
                writeln!(out, "\n### {}{rule}\n", escape_markdown(&entry.title))?;
                for scope in &entry.scopes {
                    writeln!(out, "- {}", escape_markdown(&scope.in_words(false)))?;
                }
                let gap = if entry.scopes.is_empty() { "" } else { "\n" };
                writeln!(out, "{gap}```c\n{}```\n", entry.script())?;
                writeln!(out, "| profile | answer | specification |\n| --- | --- | --- |")?;
                for (profile, outcome) in self.profiles.iter().zip(entry.outcomes()) {
                    let cells =
                        [profile.name(), outcome.text(), outcome.spec()].map(escape_markdown);
                    writeln!(out, "| {} |", cells.join(" | "))?;
                }
            }
        }
        Ok(())
    }

    /// Both citations on one line, each without the title that the report's first line gives.
    fn write_outcomes(&self, out: &mut fmt::Formatter, entry: &Entry) -> fmt::Result {
        let [one, other] = [0, 1].map(|side| {
            let outcome = &entry.outcomes()[side];
            let title = self.profiles[side].tables().rules.title();
            let section = outcome.spec().strip_prefix(title).filter(|rest| rest.starts_with(" §"));
            format!("{} ({})", outcome.text(), section.unwrap_or(outcome.spec()).trim())
        });
        out.write_str(&wrapped("    ", "      ", &format!("{one} -> {other}")))
    }

    fn write_entry(&self, out: &mut fmt::Formatter, entry: &Entry) -> fmt::Result {
        let short = !out.alternate();
        let rule = entry.titled_rule().map(|id| format!(" [{id}]")).unwrap_or_default();
        let mut scopes: Vec<String> =
            entry.scopes.iter().map(|scope| scope.in_words(short)).collect();
        let colon = if entry.scopes.iter().all(|scope| scope.values.is_empty()) { "" } else { ":" };
        let only = scopes.pop_if(|_| entry.scopes.len() == 1).map(|only| format!("{colon} {only}"));
        let line = format!("{}{rule}{}", entry.title, only.unwrap_or_default());
        out.write_str(&wrapped("* ", "  ", &line))?;
        scopes.iter().try_for_each(|scope| out.write_str(&wrapped("  - ", "    ", scope)))?;
        // The only entry is worth its example, however little it says.
        if short && entry.is_minor() && self.entries.len() > 1 {
            return Ok(());
        }
        let script = entry.script();
        match script.lines().collect::<Vec<_>>()[..] {
            [ref set_up @ .., last] if set_up.len() > 1 && short => {
                writeln!(out, "    {last}  # after {} calls", set_up.len())?
            }
            ref lines => lines.iter().try_for_each(|line| writeln!(out, "    {line}"))?,
        }
        self.write_outcomes(out, entry)
    }
}

/// The report that `glverdict diff` prints. Long lists and scripts are cut short, except with `{:#}`.
impl fmt::Display for Diff {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [one, other] = self.profiles.each_ref().map(|profile| {
            let title = profile.tables().rules.title();
            if title.is_empty() { profile.name() } else { title }
        });
        match self.entries.is_empty() {
            true => writeln!(out, "{}", self.total())?,
            false => writeln!(out, "{} ({one} -> {other})", self.total())?,
        }
        for (heading, entries) in self.sections() {
            writeln!(out, "\n{heading}")?;
            entries.iter().try_for_each(|entry| self.write_entry(out, entry))?;
        }
        Ok(())
    }
}
