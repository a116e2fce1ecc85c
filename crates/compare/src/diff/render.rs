//! A [`Diff`] as text and as Markdown.

use std::fmt::{self, Write};

use glverdict::{Fix, usage};

use super::{Diff, Entry, Kind, Section};
use crate::words::{escape_markdown, wrapped};

/// A report with more entries than this shows examples only for what commonly breaks.
const FEW_ENTRIES: usize = 12;

const UPLOADS: &str = "The uploads that survive";
const UPLOADS_LEAD: &str = "glTexImage* takes each internal format only from these pixels, on both profiles. Any other upload needs a fix.";

impl Diff {
    /// A heading for the entries of one kind.
    pub fn heading(&self, kind: Kind) -> String {
        match kind {
            Kind::OnlyA => format!("Accepted only on {}", self.profiles[0].name()),
            Kind::OnlyB => format!("Accepted only on {}", self.profiles[1].name()),
            Kind::Result => "Different results".into(),
            Kind::Code => "Refused with different codes".into(),
            Kind::Texels => "Different texels, which only a shader sees".into(),
            Kind::Allowed => "The same error, but other answers are allowed".into(),
            Kind::Completeness => "Textures that are complete on only one".into(),
            Kind::Shader => "Shaders that compile on only one".into(),
        }
    }

    /// Its entries under their headings, in the order of the report.
    pub fn sections(&self) -> Vec<(String, &[Entry])> {
        let target = self.profiles[1].name();
        let heading = |section| match section {
            Section::Breaks => format!("What breaks on {target}, commonest first"),
            Section::LowerLimits => {
                format!("Lower limits on {target}: ask the device, and keep within its answer")
            }
            Section::HigherLimits => format!("Higher limits on {target}"),
            Section::RareBreaks => format!("What rarely breaks on {target}"),
            Section::Results => self.heading(Kind::Result),
            Section::Gains => self.heading(Kind::OnlyB),
            Section::Codes => self.heading(Kind::Code),
            Section::Texels => self.heading(Kind::Texels),
            Section::Allowed => self.heading(Kind::Allowed),
        };
        let runs = self.entries.chunk_by(|one, next| one.section == next.section);
        runs.map(|entries| (heading(entries[0].section), entries)).collect()
    }

    /// As a Markdown document, with every list in full.
    pub fn to_markdown(&self) -> String {
        let mut out = String::new();
        self.write_markdown(&mut out).expect("a string takes any text");
        out
    }

    fn total(&self) -> String {
        let [one, other] = self.profiles.each_ref().map(|profile| profile.name());
        match self.entries.len() {
            0 => format!("{one} and {other} do not differ in the functions that are modelled"),
            1 => format!("{one} and {other} differ in 1 way"),
            count => format!("{one} and {other} differ in {count} ways"),
        }
    }

    /// How to read the report, if anything breaks.
    fn lead(&self) -> Option<String> {
        self.entries.iter().any(|own| matches!(own.section, Section::Breaks | Section::RareBreaks)).then(|| {
            format!(
                "Breaks are ranked by how many of {} programs in Debian 12 use each name, and by model-labelled \
                 estimates for rules. A fix is same (nothing else changes), convert (the data must be converted), \
                 changes (the result differs) or needs (an extension or a larger limit).",
                usage::programs(),
            )
        })
    }

    fn write_markdown(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "# {}", escape_markdown(&self.total()))?;
        self.lead().into_iter().try_for_each(|lead| writeln!(out, "\n{lead}"))?;
        for (heading, entries) in self.sections() {
            writeln!(out, "\n## {}", escape_markdown(&heading))?;
            entries.iter().try_for_each(|entry| self.write_markdown_entry(out, entry))?;
        }
        let uploads = self.surviving_uploads_in_words();
        if !uploads.is_empty() {
            writeln!(
                out,
                "\n## {UPLOADS}\n\n{}\n\n| internal format | pixels |\n| --- | --- |",
                escape_markdown(UPLOADS_LEAD)
            )?;
        }
        uploads.iter().try_for_each(|(name, pixels)| writeln!(out, "| {name} | {pixels} |"))
    }

    fn write_markdown_entry(&self, out: &mut String, entry: &Entry) -> fmt::Result {
        let rule = entry.rule().filter(|_| entry.is_about_rule).map(|id| format!(" (`{id}`)"));
        writeln!(out, "\n### {}{}\n", escape_markdown(entry.headline()), rule.unwrap_or_default())?;
        let details = entry.details();
        details.iter().try_for_each(|line| writeln!(out, "- {}", escape_markdown(line)))?;
        writeln!(
            out,
            "{}```c\n{}```\n",
            if details.is_empty() { "" } else { "\n" },
            entry.script()
        )?;
        writeln!(out, "| profile | answer | specification |\n| --- | --- | --- |")?;
        for (profile, outcome) in self.profiles.iter().zip(entry.outcomes()) {
            writeln!(
                out,
                "| {} |",
                [profile.name(), outcome.text(), outcome.spec()].map(escape_markdown).join(" | ")
            )?;
        }
        for fix in entry.shown_fixes() {
            writeln!(out, "\n**Fix ({}):** {}", fix.effect(), escape_markdown(fix.note()))?;
            if entry.has_other_calls(fix) {
                writeln!(out, "\n```c\n{}```", fix.script())?;
            }
        }
        Ok(())
    }

    /// Both citations on one line, each without the title of its specification.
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
        let rule = entry.rule().filter(|_| entry.is_about_rule).map(|id| format!(" [{id}]"));
        out.write_str(&wrapped(
            "* ",
            "  ",
            &format!("{}{}", entry.headline(), rule.unwrap_or_default()),
        ))?;
        let is_minor = entry.section != Section::Breaks && self.entries.len() > FEW_ENTRIES;
        let details = entry.details_cut(short);
        let shown = details
            .iter()
            .filter(|line| !(short && is_minor && line.starts_with("in ") && entry.is_about_rule));
        shown.into_iter().try_for_each(|line| out.write_str(&wrapped("  - ", "    ", line)))?;
        // The only entry is worth its example, however little it says.
        let has_answers = entry.section == Section::Results && !entry.is_plain;
        if !short || self.entries.len() == 1 || has_answers || !entry.is_plain && !is_minor {
            let script = entry.script();
            match script.lines().collect::<Vec<_>>()[..] {
                [ref set_up @ .., last] if set_up.len() > 1 && short => {
                    writeln!(out, "    {last}  # after {} calls", set_up.len())?
                }
                ref lines => lines.iter().try_for_each(|line| writeln!(out, "    {line}"))?,
            }
            self.write_outcomes(out, entry)?;
        }
        // The heading of the limits says what to do about each.
        let is_told = entry.section == Section::LowerLimits && is_minor
            || entry.section == Section::Results && !has_answers;
        let mut fixes = Vec::from_iter(entry.shown_fixes().iter().filter(|_| !short || !is_told));
        fixes.dedup_by(|one, other| {
            short && [one, other].iter().all(|own| !own.extensions().is_empty())
        });
        for fix in fixes {
            out.write_str(&wrapped(&format!("  fix ({}): ", fix.effect()), "    ", fix.note()))?;
            let lines = fix.script().lines().filter(|_| !short && entry.has_other_calls(fix));
            lines.into_iter().try_for_each(|line| writeln!(out, "      {line}"))?;
        }
        Ok(())
    }
}

impl Entry {
    /// The [fixes](Entry::fixes) that a report shows. A port needs none for what it gains, or for a
    /// call that failed before.
    pub fn shown_fixes(&self) -> &[Fix] {
        if matches!(
            self.section,
            Section::Gains | Section::HigherLimits | Section::Codes | Section::Allowed
        ) || self.kind == Kind::OnlyB
        {
            &[]
        } else {
            self.fixes()
        }
    }

    fn has_other_calls(&self, fix: &Fix) -> bool {
        !fix.calls().is_empty() && fix.calls() != std::slice::from_ref(&self.case.call)
    }
}

/// The report that `glverdict diff` prints. Long lists and scripts are cut short, except with `{:#}`.
impl fmt::Display for Diff {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.total())?;
        self.lead().into_iter().try_for_each(|lead| out.write_str(&wrapped("  ", "  ", &lead)))?;
        for (heading, entries) in self.sections() {
            writeln!(out, "\n{heading}")?;
            entries.iter().try_for_each(|entry| self.write_entry(out, entry))?;
        }
        let uploads = self.surviving_uploads_in_words();
        if !uploads.is_empty() {
            write!(out, "\n{UPLOADS}\n{}", wrapped("  ", "  ", UPLOADS_LEAD))?;
        }
        let width = uploads.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        uploads.iter().try_for_each(|(name, pixels)| {
            out.write_str(&wrapped(&format!("  {name:width$}  "), &" ".repeat(width + 6), pixels))
        })
    }
}
