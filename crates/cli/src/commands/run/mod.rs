//! `glverdict run`.

mod beside;
mod human;

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use glverdict::{Status, Verdict};
use glverdict_driver::conform::{Comparison, Lockstep};
use glverdict_script::Statement;
use serde::Serialize;

use crate::driver;
use crate::images::Dump;
use crate::options::{Limits, Target};
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format};
use crate::script::Script;
use glverdict_json::{Judged, error_name};

const EXAMPLES: &str = "\
Examples:
  glverdict run upload.gl
  glverdict run --profile gles-3.0 --limit GL_MAX_TEXTURE_SIZE=4096 upload.gl
  apitrace dump game.trace | glverdict run --profile gl-4.5-compat --format json -
  glverdict run --quiet --dump images game.trace
  glverdict run --egl system upload.gl

Exit status 1 means that a call missed its `=>`, or that a call without one was refused.";

/// Judge every call of a script, or of a recorded program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Call scripts, source files, apitrace dumps or recordings, each on a new context; `-` is standard input
    #[arg(required = true, value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// A profile's name or the path of a TOML file, in place of the script's @profile. For a
    /// recording the default is `recorded`, the driver that it ran on
    #[arg(long, short)]
    profile: Option<String>,
    #[command(flatten)]
    limits: Limits,
    /// How to print the verdicts
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show only what makes the run fail
    #[arg(long, short)]
    quiet: bool,
    /// Write every texture image into this folder as a PNG, as the script or the program last had it
    #[arg(long, value_name = "DIR")]
    dump: Option<PathBuf>,
    /// Also make the calls on the driver of this EGL library, or of `system`, and show its answers
    #[arg(long, value_name = "LIB")]
    egl: Option<PathBuf>,
}

/// A call of a script, and what became of it.
struct Step<'a> {
    file: &'a str,
    statement: &'a Statement,
    verdict: Option<Verdict>,
    driver: Option<Comparison>,
    /// Whether the profile lacks the function, and an earlier call has shown that.
    is_missing_again: bool,
    is_source_code: bool,
}

impl Step<'_> {
    fn status(&self) -> Status {
        self.verdict.as_ref().map_or(Status::Skipped, Verdict::status)
    }

    fn error(&self) -> Option<u32> {
        self.verdict.as_ref().filter(|_| self.status() == Status::Checked).map(Verdict::error)
    }

    fn is_refused(&self) -> bool {
        self.verdict.as_ref().is_some_and(Verdict::is_refused)
    }

    fn fails(&self) -> bool {
        match self.statement.expected() {
            Some(errors) => !self.error().is_some_and(|error| errors.contains(&error)),
            None => self.is_refused(),
        }
    }

    fn json(&self) -> Line<'_> {
        let (statement, verdict) = (self.statement, self.verdict.as_ref());
        Line {
            judged: Judged::new(statement.line(), statement.name(), verdict),
            file: self.file,
            number: statement.number(),
            expected: statement.expected().map(|all| all.iter().copied().map(error_name).collect()),
            driver: self.driver.as_ref().map(beside::Json::new),
        }
    }
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    judged: Judged<'a>,
    file: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    driver: Option<beside::Json>,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let chosen = args.profile.as_deref().map(Target::named).transpose()?;
    let (mut out, mut outcome) = (output::stdout(), Outcome::Clean);
    let mut dump = args.dump.as_deref().map(Dump::new);
    for path in &args.scripts {
        let ending = run_script(&args, chosen.as_ref(), path, dump.as_mut(), &mut out);
        out.flush()?;
        outcome = outcome.max(match ending {
            Err(Failure::Input(message)) => {
                output::error(message);
                Outcome::Unusable
            }
            other => other?,
        });
    }
    Ok(outcome)
}

fn run_script(
    args: &Args,
    chosen: Option<&Target>,
    path: &Path,
    mut dump: Option<&mut Dump>,
    out: &mut impl Write,
) -> Result<Outcome, Failure> {
    let mut script = Script::open(path)?;
    let target = script.target(chosen, &args.limits)?;
    let mut replay = target.replay();
    dump.iter_mut().try_for_each(|own| own.start(path, script.is_recording()))?;
    let is_source_code = script.is_source_code();
    let (mut tally, mut missing) = (human::Tally::default(), HashSet::new());
    let device = args
        .egl
        .as_deref()
        .map(|library| driver::open_for_comparing(library, target.profile_for("--egl")?));
    let mut lockstep = device.transpose()?.map(Lockstep::new).transpose()?;
    while let Some(statement) = script.next()? {
        dump.iter_mut().try_for_each(|own| own.before(&statement, &mut replay))?;
        let verdict = replay.judge(&statement);
        let driver =
            lockstep.as_mut().zip(statement.call()).map(|(it, call)| it.call(call)).transpose()?;
        let unavailable = verdict.as_ref().filter(|own| own.status() == Status::Unavailable);
        let is_missing_again = unavailable.is_some_and(|own| !missing.insert(own.function()));
        let step = Step {
            file: &script.name,
            statement: &statement,
            verdict,
            driver,
            is_missing_again,
            is_source_code,
        };
        tally.add(&step);
        match args.format {
            _ if args.quiet && !step.fails() => {}
            Format::Human => {
                human::write_step(out, &step)?;
                beside::write_step(out, &step)?;
            }
            Format::Json => output::json_line(out, &step.json())?,
        }
    }
    if args.format == Format::Human {
        let unread = (script.not_understood > 0)
            .then(|| format!(", {} not understood", script.not_understood));
        writeln!(
            out,
            "{} on {}: {tally}{}",
            script.name,
            target.name(),
            unread.unwrap_or_default()
        )?;
    }
    out.flush()?;
    dump.into_iter().try_for_each(|own| own.finish(&mut replay))?;
    script.early_end.iter().try_for_each(|end| end.report())?;
    Ok(Outcome::found_if(tally.has_failures()))
}
