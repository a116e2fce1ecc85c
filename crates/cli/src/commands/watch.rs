//! `glverdict watch`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::AutoStream;
use glverdict::Profile;
use glverdict_watch::{Run, WindowApi};

use super::check::{Checked, Checking};
use crate::outcome::{Failure, Outcome};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  glverdict watch --profile gles-3.0 -- ./game --level 3
  glverdict watch --profile webgl-2 --format json --log findings.json -- ./run-tests.sh
  xvfb-run glverdict watch --profile gles-3.0 -- glmark2-es2 -b shadow

It needs Linux and apitrace. The report comes when the program ends, on standard error.
Exit status 1 means that a call is refused on one of the profiles, however the program ended.";

/// A crash's outer frames say little.
const MOST_FRAMES: usize = 6;

/// Run a program on its real driver, and say what it would do wrong on other profiles
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    checking: Checking,
    /// Write the report to this file
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// How the program gets its contexts, where its files do not tell
    #[arg(long, value_enum)]
    api: Option<Api>,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    command: Vec<OsString>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Api {
    Glx,
    Egl,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    // Whatever can be wrong with the command line must show before a long run, not after it.
    let profiles = args.checking.profiles()?;
    let create = |path| File::create(path).map_err(|error| unwritable(path, error));
    let log = args.log.as_deref().map(create).transpose()?;

    let (program, arguments) = args.command.split_first().expect("clap requires a program");
    let api = args.api.map(|api| match api {
        Api::Glx => WindowApi::Glx,
        Api::Egl => WindowApi::Egl,
    });
    let wanted = if profiles.is_empty() { Profile::built_in() } else { &profiles };
    let run = glverdict_watch::record(program, arguments, api, wanted).map_err(Failure::input)?;

    let name = program.display().to_string();
    warn_of_ending(&name, &run);
    let checked = check(&args.checking, &name, &run, &profiles)?;
    let outcome = match log.zip(args.log) {
        None => write(&args.checking, anstream::stderr(), &checked),
        Some((file, path)) => write(&args.checking, AutoStream::never(file), &checked).map_err(
            |failure| match failure {
                Failure::Output(error) => unwritable(&path, error),
                other => other,
            },
        ),
    };
    checked.cut_short.into_iter().for_each(output::warning);
    // Calls that were lost may have been the bad ones.
    Ok(match outcome? {
        Outcome::Clean if !run.gaps().is_empty() => Outcome::Unusable,
        outcome => outcome,
    })
}

fn unwritable(path: &Path, error: io::Error) -> Failure {
    Failure::input(format!("cannot write {}: {error}", path.display()))
}

fn write(checking: &Checking, out: impl Write, checked: &Checked) -> Result<Outcome, Failure> {
    let mut out = BufWriter::new(out);
    let outcome = checking.write(&mut out, checked)?;
    out.flush()?;
    Ok(outcome)
}

fn warn_of_ending(name: &str, run: &Run) {
    if !run.status().success() {
        let frames = run.crash().iter().take(MOST_FRAMES).map(|frame| format!("\n    {frame}"));
        output::warning(format!(
            "{name} ended with {}{}",
            run.status(),
            frames.collect::<String>()
        ));
    }
    run.gaps().iter().for_each(output::warning);
}

/// A run without GL calls is a failure, since a clean report on it would mislead.
fn check(
    checking: &Checking,
    name: &str,
    run: &Run,
    profiles: &[Profile],
) -> Result<Checked, Failure> {
    let traces: Vec<_> = run.traces().collect();
    let label = format!("<calls of {name}>");
    let checked = traces
        .split_first()
        .map(|(first, more)| checking.check_all(first, more, Some(&label), profiles));
    let has_calls =
        |checked: &Checked| checked.reports.iter().any(|own| own.judged() + own.not_modelled() > 0);
    checked.transpose()?.filter(has_calls).ok_or_else(|| {
        let (used, other) = (run.api(), if run.api() == WindowApi::Glx { "egl" } else { "glx" });
        let advice = match traces.is_empty() && run.gaps().is_empty() {
            true => format!(" through {used}; if it does use GL, try --api {other}"),
            false => String::new(),
        };
        Failure::input(format!("no GL call of {name} was recorded{advice}"))
    })
}
