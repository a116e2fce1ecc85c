//! `glverdict diff`.

mod script;

use std::io::{self, Write};
use std::path::PathBuf;

use glverdict::Profile;
use glverdict::registry::Named;
use glverdict_compare::diff::{self, Diff, FunctionFilter};
use glverdict_compare::escape_markdown;
use serde::Serialize;
use serde_json::Value;

use crate::options::{Limits, Target};
use crate::outcome::{Failure, Outcome};
use crate::output::{self, STRONG, counted};
use glverdict_json::{self as json, JsonFix, error_name};

const EXAMPLES: &str = "\
Examples:
  glverdict diff gl-4.3 gl-4.4
  glverdict diff gl-4.6 gles-3.0 --function glTexImage2D --verbose
  glverdict diff gles-3.0 my-phone.toml --format markdown
  glverdict diff gl-4.5-compat gles-3.0 upload.gl
  glverdict diff recorded gles-3.0 game.trace

Exit status 1 means that the profiles differ.";

/// Show what a port from one profile to another must change, overall or on a script
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A profile's name or the path of a TOML file
    a: String,
    /// The profile to compare it with
    b: String,
    /// A call script, apitrace dump or recording to run on both; `-` is standard input
    script: Option<PathBuf>,
    /// Only this function; glTexImage stands for all of its forms (repeatable)
    #[arg(long = "function", short, value_name = "NAME")]
    functions: Vec<String>,
    /// Also what no call's answer shows: other allowed errors, and texels that only a shader sees
    #[arg(long, conflicts_with = "script")]
    all: bool,
    /// Whole scripts and whole lists
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    limits: Limits,
    /// How to print the differences
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Text to read
    #[default]
    Human,
    /// One JSON object a line
    Json,
    /// A Markdown document
    #[value(alias = "md")]
    Markdown,
}

/// What the objects of both forms of the command have in common.
#[derive(Serialize)]
struct Sides<'a> {
    a: Value,
    b: Value,
    allowed_a: Vec<String>,
    allowed_b: Vec<String>,
    spec_a: &'a str,
    spec_b: &'a str,
}

impl<'a> Sides<'a> {
    fn new(outcomes: &'a [diff::Outcome; 2]) -> Self {
        // A result is written as `run` writes it.
        let [a, b] = outcomes.each_ref().map(|outcome| {
            let mut values = outcome.answer().cloned().map(json::values).unwrap_or_default();
            match values.len() {
                0 => outcome.text().into(),
                1 => values.remove(0),
                _ => values.into(),
            }
        });
        let [allowed_a, allowed_b] =
            outcomes.each_ref().map(|own| own.allowed().iter().copied().map(error_name).collect());
        Self { a, b, allowed_a, allowed_b, spec_a: outcomes[0].spec(), spec_b: outcomes[1].spec() }
    }
}

#[derive(Serialize)]
struct Line<'a> {
    summary: &'a str,
    headline: &'a str,
    section: &'a str,
    kind: &'static str,
    #[serde(flatten)]
    sides: Sides<'a>,
    rule: Option<&'static str>,
    functions: Vec<&'static str>,
    script: String,
    fixes: Vec<JsonFix>,
    #[serde(skip_serializing_if = "Option::is_none")]
    surviving_uploads: Option<&'a [[String; 3]]>,
}

fn write_json(out: &mut impl Write, diff: &Diff) -> io::Result<()> {
    let triples = diff.surviving_uploads().into_iter().flat_map(|(internal, pairs)| {
        pairs
            .into_iter()
            .map(move |(format, own)| [internal, format, own].map(|name| Named(name).to_string()))
    });
    let uploads = Vec::from_iter(triples);
    for (section, entries) in diff.sections() {
        for entry in entries {
            let line = Line {
                summary: entry.summary(),
                headline: entry.headline(),
                section: &section,
                kind: entry.kind().into(),
                sides: Sides::new(entry.outcomes()),
                rule: entry.rule(),
                functions: entry.functions(),
                script: entry.script(),
                fixes: json::fixes(entry.fixes()),
                surviving_uploads: entry.is_about_combinations().then_some(&uploads),
            };
            output::json_line(out, &line)?;
        }
    }
    Ok(())
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let (a, b) = (Target::named(&args.a)?, Target::named(&args.b)?);
    let filter = FunctionFilter::new(&args.functions).map_err(Failure::input)?;
    let mut out = output::stdout();
    let differ = match &args.script {
        Some(path) => script::compare(&mut out, &args, [&a, &b], &filter, path)?,
        None => {
            let [a, b] = [a, b]
                .map(|own| args.limits.apply(own.profile_for("diff without a recording")?.clone()));
            let diff = Diff::in_functions(&a?, &b?, &filter);
            let all = diff.entries().len();
            let diff = if args.all { diff } else { diff.without_subtle() };
            write_diff(&mut out, &args, &diff, all - diff.entries().len())?;
            !diff.entries().is_empty()
                || diff.unmodelled_only_on().iter().any(|own| !own.is_empty())
        }
    };
    out.flush()?;
    Ok(Outcome::found_if(differ))
}

/// A count of some functions and their names: all of them, or else the first few.
fn function_list(noun: &str, names: &[&str], is_whole: bool) -> String {
    const FEW: usize = 3;
    let (shown, rest) = names.split_at(if is_whole { names.len() } else { names.len().min(FEW) });
    let more = if rest.is_empty() { "" } else { ", …" };
    format!("{} ({}{more})", counted(names.len() as u64, noun), shown.join(", "))
}

/// A sentence for each profile that has functions of its own which are not modelled.
fn unmodelled_only_on(diff: &Diff, is_whole: bool) -> Vec<String> {
    let sides = diff.profiles().iter().zip(diff.unmodelled_only_on());
    let sides = sides.filter(|(_, names)| !names.is_empty());
    let sentence = |(profile, names): (&Profile, Vec<_>)| {
        format!(
            "only {} has {}",
            profile.name(),
            function_list("further function", &names, is_whole)
        )
    };
    sides.map(sentence).collect()
}

/// What there is to say of the functions that no entry covers.
fn beyond_the_model(diff: &Diff, is_whole: bool) -> Vec<String> {
    let shared = Some(diff.not_compared()).filter(|names| !names.is_empty());
    let shared = shared.map(|names| {
        format!(
            "not compared, although both have them: {}",
            function_list("function", &names, false)
        )
    });
    unmodelled_only_on(diff, is_whole).into_iter().chain(shared).collect()
}

fn write_diff(out: &mut impl Write, args: &Args, diff: &Diff, hidden: usize) -> io::Result<()> {
    let text = match args.format {
        Format::Json => {
            // Every object has a script and two verdicts, which these functions cannot give.
            unmodelled_only_on(diff, args.verbose).into_iter().for_each(output::warning);
            return write_json(out, diff);
        }
        Format::Markdown => {
            out.write_all(diff.to_markdown().as_bytes())?;
            let notes = beyond_the_model(diff, true);
            let heading = if notes.is_empty() { "" } else { "\n## Not modelled\n\n" };
            out.write_all(heading.as_bytes())?;
            return notes.iter().try_for_each(|note| writeln!(out, "- {}", escape_markdown(note)));
        }
        Format::Human if args.verbose => format!("{diff:#}"),
        Format::Human => diff.to_string(),
    };
    for line in text.lines() {
        match line.starts_with([' ', '*']) || line.is_empty() {
            true => writeln!(out, "{line}")?,
            false => writeln!(out, "{STRONG}{line}{STRONG:#}")?,
        }
    }
    let notes = beyond_the_model(diff, args.verbose);
    if !notes.is_empty() {
        writeln!(out, "\n{STRONG}Not modelled{STRONG:#}")?;
        notes.iter().try_for_each(|note| writeln!(out, "* {note}"))?;
    }
    let verbose = (!args.verbose && !diff.entries().is_empty())
        .then(|| "--verbose shows whole scripts and lists".to_string());
    let all =
        (hidden > 0).then(|| format!("--all shows {hidden} more that no call's answer reveals"));
    let hints: Vec<String> = verbose.into_iter().chain(all).collect();
    if hints.is_empty() { Ok(()) } else { writeln!(out, "\n{}", hints.join("; ")) }
}
