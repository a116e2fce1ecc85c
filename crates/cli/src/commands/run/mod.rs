//! `glverdict run`.

mod beside;
mod human;

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::{Path, PathBuf};

use glverdict::{Options, Profile, Status, Verdict};
use glverdict_driver::conform::{Comparison, Lockstep};
use glverdict_script::{Replay, Statement};
use serde::Serialize;

use crate::json::{Judged, error_name};
use crate::options::Limits;
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format};
use crate::script::Script;
use crate::{driver, images};

const EXAMPLES: &str = "\
Examples:
  glverdict run upload.gl
  glverdict run --profile gles-3.0 --limit GL_MAX_TEXTURE_SIZE=4096 upload.gl
  apitrace dump game.trace | glverdict run --profile gl-4.5-compat --format json -
  glverdict run --dump images upload.gl
  glverdict run --egl system upload.gl

Exit status 1 means that a call missed its `=>`, or that a call without one was refused.";

/// Judge every call of a script, or of a recorded program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Call scripts, apitrace dumps or recordings, each on a new context; `-` is standard input
    #[arg(required = true, value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// A profile's name or the path of a TOML file, in place of the script's @profile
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
    /// At the end of each script, write every texture image into this folder as a PNG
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
            judged: Judged::new(statement.source().line(), statement.name(), verdict),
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
    let chosen = args.profile.as_deref().map(Profile::named).transpose()?;
    let (mut out, mut outcome, mut stems) = (output::stdout(), Outcome::Clean, HashMap::new());
    for path in &args.scripts {
        let ending = run_script(&args, chosen.as_ref(), path, &mut stems, &mut out);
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
    chosen: Option<&Profile>,
    path: &Path,
    stems: &mut HashMap<String, u32>,
    out: &mut impl Write,
) -> Result<Outcome, Failure> {
    let mut script = Script::open(path)?;
    let profile = script.profile(chosen, &args.limits)?;
    let mut replay = Replay::new(&profile, &Options::new());
    let (mut tally, mut missing) = (human::Tally::default(), HashSet::new());
    let device = args.egl.as_deref().map(|library| driver::open(Some(library), &profile));
    let mut lockstep = device.transpose()?.map(Lockstep::new).transpose()?;
    while let Some(statement) = script.next()? {
        let verdict = replay.judge(&statement);
        let driver =
            lockstep.as_mut().zip(statement.call()).map(|(it, call)| it.call(call)).transpose()?;
        let unavailable = verdict.as_ref().filter(|own| own.status() == Status::Unavailable);
        let is_missing_again = unavailable.is_some_and(|own| !missing.insert(own.function()));
        let step =
            Step { file: &script.name, statement: &statement, verdict, driver, is_missing_again };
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
        writeln!(out, "{} on {}: {tally}", script.name, profile.name())?;
    }
    out.flush()?;
    script.cut_short().into_iter().for_each(output::warning);
    for (gl, folder) in replay.contexts().zip(args.dump.iter().cycle()) {
        images::write_all(gl, folder, &image_prefix(path, stems))?;
    }
    Ok(Outcome::found_if(tally.has_failures()))
}

/// The script's name, with a number from its second use on, so that no PNG replaces another.
fn image_prefix(path: &Path, stems: &mut HashMap<String, u32>) -> String {
    let stem = path.file_stem().filter(|stem| *stem != "-").unwrap_or("stdin".as_ref());
    let stem = stem.to_string_lossy().into_owned();
    match stems.entry(stem.clone()).and_modify(|uses| *uses += 1).or_insert(1) {
        1 => stem,
        uses => format!("{stem}#{uses}"),
    }
}
