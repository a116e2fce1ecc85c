//! `glverdict watch`.

use std::ffi::OsString;
use std::path::PathBuf;

use glverdict::Profile;
use glverdict_watch::{Run, Setup, WindowApi};

use super::check::{Checked, Checking, Destination, Recordings};
use crate::options::Target;
use crate::outcome::{Failure, Outcome};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  glverdict watch --profile gles-3.0 -- ./game --level 3
  glverdict watch --profile webgl-2 --format json --log findings.json -- ./run-tests.sh
  glverdict watch --as gl-4.1-core -- ./game
  xvfb-run glverdict watch --profile gles-3.0 -- glmark2-es2 -b shadow

It needs Linux and apitrace. The report comes when the program ends, on standard error.
Exit status 1 means that a call is refused on one of the profiles, however the program ended.
Status 2 means that none is, but that calls were lost or none was judged.";

/// A crash's outer frames say little.
const MOST_FRAMES: usize = 6;

/// A loader looks up hundreds of functions that the tracer does not know.
const MOST_FUNCTIONS: usize = 4;

/// Run a program on its real driver, and say what it would do wrong on other profiles
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    checking: Checking,
    /// Make the program see this profile's version, extensions and limits, so that it takes the paths
    /// which it would take there. It is also the default of --profile
    #[arg(long = "as", value_name = "PROFILE")]
    disguise: Option<String>,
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

pub fn run(mut args: Args) -> Result<Outcome, Failure> {
    // Whatever can be wrong with the command line must show before a long run, not after it.
    let disguise = args.disguise.as_deref().map(|name| {
        args.checking.default_to(name);
        args.checking.limits().apply(Target::named(name)?.profile_for("--as")?.clone())
    });
    let (disguise, targets) = (disguise.transpose()?, args.checking.targets()?);
    let destination = Destination::open(args.log)?;

    let (program, arguments) = args.command.split_first().expect("clap requires a program");
    let api = args.api.map(|api| match api {
        Api::Glx => WindowApi::Glx,
        Api::Egl => WindowApi::Egl,
    });
    let named = Vec::from_iter(targets.iter().filter_map(Target::profile).cloned());
    let mut setup = Setup::new(if named.is_empty() { Profile::built_in() } else { &named });
    (setup.api, setup.disguise) = (api, disguise.as_ref());
    let run = setup.record(program, arguments).map_err(Failure::input)?;

    let name = program.display().to_string();
    warn_of_ending(&name, &run);
    let checked = check(&args.checking, &name, &run, &targets, disguise.is_some())?;
    let outcome = destination.write(&args.checking, &checked);
    disguise.iter().for_each(|profile| note_unmasked(profile, &checked));
    outcome
}

/// Says what the program was told that the target would not have told it.
fn note_unmasked(profile: &Profile, checked: &Checked) {
    let seen = checked.reports.iter().take(1).flat_map(|report| report.driver().beyond(profile));
    let seen = Vec::from_iter(seen);
    if !seen.is_empty() {
        output::note(format_args!(
            "--as cannot mask the API that a program chooses, most limits, or apitrace's own \
             extensions. Unlike on {}, the program saw {}",
            profile.name(),
            seen.join(", ")
        ));
    }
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
    if !run.untraced().is_empty() {
        let names =
            run.untraced().iter().take(MOST_FUNCTIONS).cloned().collect::<Vec<_>>().join(", ");
        let more = if run.untraced().len() > MOST_FUNCTIONS { " and others" } else { "" };
        output::warning(format!("{name} looked up {names}{more}, which apitrace does not record"));
    }
}

/// A run without GL calls is a failure, since a clean report on it would mislead.
fn check(
    checking: &Checking,
    name: &str,
    run: &Run,
    targets: &[Target],
    is_disguised: bool,
) -> Result<Checked, Failure> {
    let recordings = Recordings {
        of_own_driver: None,
        paths: run.traces().collect(),
        name: Some(format!("<calls of {name}>")),
        losses: run.gaps(),
        untraced: run.untraced(),
        is_disguised,
    };
    let has_files = !recordings.paths.is_empty();
    let checked = has_files.then(|| checking.check(&recordings, targets));
    checked.transpose()?.filter(Checked::has_calls).ok_or_else(|| {
        let (used, other) = (run.api(), if run.api() == WindowApi::Glx { "egl" } else { "glx" });
        let advice = match run.gaps().is_empty() {
            true => format!(" through {used}; if it does use GL, try --api {other}"),
            false => String::new(),
        };
        Failure::input(format!("no GL call of {name} was recorded{advice}"))
    })
}
