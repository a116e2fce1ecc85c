//! `glverdict diff` with a script.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use glverdict::registry::Named;
use glverdict::{Call, Status, Value, Verdict};
use glverdict_compare::diff::{CallDifference, FunctionFilter, ImageDifference, ScriptDiff};
use glverdict_compare::escape_markdown;
use glverdict_script::Statement;
use serde::Serialize;
use serde_json::json;

use super::{Args, Format, Sides};
use crate::options::Target;
use crate::outcome::Failure;
use crate::output::{self, STRONG, counted, repeats_not_shown};
use crate::script::Script;
use glverdict_json::{self as json, JsonFix};

/// The most characters of a call that are shown, unless `--verbose`.
const LONGEST_CALL: usize = 200;

/// The most text that a JSON object repeats as its `script`. Past it, the script is null.
const LONGEST_SCRIPT: usize = 1 << 16;

#[derive(Serialize)]
struct Line<'a> {
    summary: String,
    kind: &'static str,
    line: usize,
    call: &'a str,
    #[serde(flatten)]
    sides: Sides<'a>,
    script: Option<&'a str>,
    fixes: Vec<JsonFix>,
}

/// A function, and each profile's error with the rule and the enum at fault.
type Kind = (&'static str, [(u32, Option<(&'static str, Option<u32>)>); 2]);

struct Printer<'a, W> {
    out: W,
    args: &'a Args,
    file: String,
    names: [&'a str; 2],
    /// The script so far, while it is short enough to repeat.
    so_far: Option<String>,
    /// The differences that have been shown, of those that are shown only once.
    shown: HashSet<Kind>,
    /// How many calls were not shown: to functions that a profile lacks, and other repeats.
    missing_again: u64,
    repeats: u64,
}

/// Tells whether there is any difference.
pub(super) fn compare(
    out: &mut impl Write,
    args: &Args,
    targets: [&Target; 2],
    filter: &FunctionFilter,
    path: &Path,
) -> Result<bool, Failure> {
    let mut script = Script::open(path)?;
    let [a, b] = targets.map(|target| script.target(Some(target), &args.limits));
    let mut diff = ScriptDiff::between([a?.replay(), b?.replay()]);
    let (names, so_far) = (targets.map(Target::name), Some(script.limit_lines()));
    let (file, shown) = (script.name.clone(), HashSet::new());
    let mut printer =
        Printer { out, args, file, names, so_far, shown, missing_again: 0, repeats: 0 };
    let (mut calls, mut has_calls) = (0, false);
    while let Some(statement) = script.next()? {
        has_calls |= statement.call().is_some();
        printer.remember(&statement);
        if let Some(difference) = diff.add(&statement).filter(|_| filter.has(statement.name())) {
            printer.call(&statement, &difference)?;
            calls += 1;
        }
    }
    if script.is_recording() && !has_calls {
        script.early_end.iter().try_for_each(|end| end.report())?;
        return Err(Failure::input(format!("{} holds no GL calls", script.name)));
    }
    let (images, unknown) =
        if args.functions.is_empty() { diff.compare_images() } else { (Vec::new(), 0) };
    images.iter().try_for_each(|image| printer.image(image))?;
    // A script that allocates an image without filling it has nothing to compare.
    let unknown = if script.is_recording() { unknown } else { 0 };
    printer.total(calls, images.len() as u64, [diff.not_compared(), unknown])?;
    printer.out.flush()?;
    script.early_end.iter().try_for_each(|end| end.report())?;
    Ok(calls > 0 || !images.is_empty())
}

/// A recorded call, with the length of each blob in place of its bytes.
fn without_bytes(call: &Call) -> String {
    let mut call = call.clone();
    for argument in call.arguments_mut() {
        if let Value::Bytes(bytes) = argument {
            *argument = Value::Unrecorded(bytes.len() as u64);
        }
    }
    call.to_string()
}

/// Why a profile refuses a call, if it does.
fn reason(verdict: &Verdict) -> Option<String> {
    verdict.violations().first().map(|first| format!("{} [{}]", first.message(), first.rule()))
}

impl<W: Write> Printer<'_, W> {
    fn remember(&mut self, statement: &Statement) {
        // A recording's calls mean nothing without its contexts, so only a script is repeated.
        self.so_far.take_if(|text| statement.is_recorded() || text.len() > LONGEST_SCRIPT);
        if let Some((text, call)) = self.so_far.as_mut().zip(statement.call()) {
            *text += &format!("{call}\n");
        }
    }

    /// Counts a call if it only repeats one that has been shown. A program repeats most of its calls in
    /// every frame, while each line of a script is meant, unless a profile lacks its function.
    fn count_if_repeat(&mut self, statement: &Statement, verdicts: &[Verdict; 2]) -> bool {
        let is_missing = verdicts.iter().any(|verdict| verdict.status() == Status::Unavailable);
        let faults = verdicts.each_ref().map(|own| {
            let first = own.violations().into_iter().next().filter(|_| !is_missing);
            (
                own.error(),
                first.map(|own| (own.rule(), own.subject().filter(|_| own.enum_noun().is_some()))),
            )
        });
        let is_once = is_missing
            || statement.is_recorded()
                && !self.args.verbose
                && verdicts.iter().any(Verdict::is_refused);
        let is_repeat = is_once && !self.shown.insert((verdicts[0].function(), faults));
        *(if is_missing { &mut self.missing_again } else { &mut self.repeats }) +=
            u64::from(is_repeat);
        is_repeat
    }

    fn call(&mut self, statement: &Statement, difference: &CallDifference) -> io::Result<()> {
        if self.args.format != Format::Json
            && self.count_if_repeat(statement, difference.verdicts())
        {
            return Ok(());
        }
        let (line, outcomes) = (statement.line(), difference.outcomes());
        let reasons = difference.verdicts().each_ref().map(reason);
        if self.args.format == Format::Json {
            let why = reasons
                .into_iter()
                .zip(self.names)
                .find_map(|(why, name)| Some(format!("on {name}, {}", why?)));
            let summary =
                format!("{}: {}", statement.name(), why.as_deref().unwrap_or("the results differ"));
            let (kind, sides) = (difference.kind().into(), Sides::new(outcomes));
            let script = self.so_far.as_deref();
            return output::json_line(
                &mut self.out,
                &Line {
                    summary,
                    kind,
                    line,
                    call: statement.name(),
                    sides,
                    script,
                    fixes: json::fixes(&difference.fixes()),
                },
            );
        }
        let mut call = match statement.call() {
            Some(call) if !statement.is_recorded() => call.to_string(),
            call => call.map(without_bytes).unwrap_or_default(),
        };
        if call.len() > LONGEST_CALL && !self.args.verbose {
            call.replace_range(call.floor_char_boundary(LONGEST_CALL).., "…");
        }
        let sides = [0, 1].map(|side| match &reasons[side] {
            Some(why) => format!("{}: {why} ({})", outcomes[side].text(), outcomes[side].spec()),
            None => outcomes[side].text().into(),
        });
        self.item(&format!("{}:{line}: {call}", self.file), sides.each_ref().map(String::as_str))?;
        // A port needs no fix for what it gains.
        let fixes =
            if difference.verdicts()[1].is_refused() { difference.fixes() } else { Vec::new() };
        fixes.iter().try_for_each(|fix| match self.args.format {
            Format::Markdown => {
                writeln!(self.out, "  - fix ({}): {}", fix.effect(), escape_markdown(fix.note()))
            }
            _ => writeln!(self.out, "    fix ({}): {}", fix.effect(), fix.note()),
        })
    }

    fn image(&mut self, image: &ImageDifference) -> io::Result<()> {
        if self.args.format != Format::Json {
            return self.item(&image.to_string(), image.sides());
        }
        let line = json!({
            "summary": image.to_string(),
            "kind": "texels",
            "texture": image.texture(),
            "target": Named(image.target()).to_string(),
            "level": image.level(),
            "a": image.sides()[0],
            "b": image.sides()[1],
            "script": self.so_far,
            "fixes": [],
        });
        output::json_line(&mut self.out, &line)
    }

    fn item(&mut self, title: &str, sides: [&str; 2]) -> io::Result<()> {
        let mut sides = self.names.into_iter().zip(sides);
        if self.args.format == Format::Markdown {
            writeln!(self.out, "- {}", escape_markdown(title))?;
            return sides.try_for_each(|(name, side)| {
                writeln!(self.out, "  - **{}**: {}", escape_markdown(name), escape_markdown(side))
            });
        }
        let width = self.names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        writeln!(self.out, "{STRONG}{title}{STRONG:#}")?;
        sides.try_for_each(|(name, side)| writeln!(self.out, "    {name:width$}  {side}"))
    }

    fn total(
        &mut self,
        calls: u64,
        images: u64,
        [not_compared, unknown]: [u64; 2],
    ) -> io::Result<()> {
        let ([a, b], file) = (self.names, &self.file);
        let mut text = match calls + images {
            0 if not_compared > 0 => {
                format!("the modelled calls of {file} run the same on {a} and {b}")
            }
            0 => format!("{file} runs the same on {a} and {b}"),
            _ => format!(
                "{file} differs between {a} and {b} in {} and {}{}",
                counted(calls, "call"),
                counted(images, "image"),
                repeats_not_shown(self.missing_again)
            ),
        };
        if self.repeats > 0 {
            text += &format!("; {} shown only with --verbose", counted(self.repeats, "repeat"));
        }
        if not_compared > 0 {
            text +=
                &format!("; {} not modelled, and so not compared", counted(not_compared, "call"));
        }
        if unknown > 0 {
            text += &format!("; {} with unknown texels not compared", counted(unknown, "image"));
        }
        match self.args.format {
            Format::Human => writeln!(self.out, "{text}"),
            Format::Markdown => writeln!(self.out, "\n{}", escape_markdown(&text)),
            Format::Json => Ok(()),
        }
    }
}
