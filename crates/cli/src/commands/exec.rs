//! `glverdict exec`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use glverdict_compare::check::{Finding, Report};
use glverdict_watch::{Hosted, Hosting};

use super::check::{Checked, Checking, Destination, Recordings};
use crate::images::Dump;
use crate::options::Target;
use crate::outcome::{Failure, Outcome};
use crate::output;
use crate::script::Script;

const EXAMPLES: &str = "\
Examples:
  glverdict exec --profile gles-3.0 -- ./game --level 3
  glverdict exec --profile gl-4.1-core --format junit --log gl.xml -- pytest
  glverdict exec --profile phone.json --dump textures -- ./loader-test

It needs Linux, and a program that gets its contexts through EGL. Nothing is drawn, and shaders are
assumed to compile. The report comes when the program ends, on standard error.
Exit status 1 means that a call is refused, however the program ended.
Status 2 means that none is, but that calls were lost or that no context of glverdict's was used.";

const LIBRARY: &str = "libglverdict_ffi.so";

/// Run a program with the engine as its GL driver, and say what it does wrong on that profile
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("profiles", |own| own.required(true).help("A profile's name, or the path of a TOML file or of a device's listing")))]
pub struct Args {
    #[command(flatten)]
    checking: Checking,
    /// Write the report to this file
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Write the program's textures into this folder, as PNG files
    #[arg(long, value_name = "DIR")]
    dump: Option<PathBuf>,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    command: Vec<OsString>,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    // Whatever can be wrong with the command line must show before a long run, not after it.
    let targets = args.checking.targets()?;
    let [target] = &targets[..] else {
        return Err(Failure::input("a program has one driver, so exec takes one --profile"));
    };
    let (profile, library) = (target.profile_for("exec")?, library()?);
    let (program, arguments) = args.command.split_first().expect("clap requires a program");
    let mut dump = args.dump.as_deref().map(Dump::new);
    dump.iter_mut().try_for_each(|own| own.start(program.as_ref(), true))?;
    let destination = Destination::open(args.log)?;

    let hosting = Hosting { library: &library, profile, keeps_texels: dump.is_some() };
    let run = hosting.run(program, arguments).map_err(Failure::input)?;
    let name = program.display().to_string();
    if !run.status.success() {
        output::warning(format!("{name} ended with {}", run.status));
    }
    run.gaps.iter().for_each(output::warning);
    let mut checked = check(&args.checking, &name, &run, &targets, &run.gaps)?;
    let unreported = unreported(&run, &checked);
    if !unreported.is_empty() {
        output::warning(format!("the driver refused these calls:\n{}", unreported.trim_end()));
        let losses = [&run.gaps[..], &["the driver refused calls that this report lacks".into()]];
        checked = check(&args.checking, &name, &run, &targets, &losses.concat())?;
    }
    if let Some(dump) = &mut dump {
        run.recordings
            .iter()
            .try_for_each(|own| write_textures(dump, program.as_ref(), own, target))?;
    }
    let outcome = destination.write(&args.checking, &checked)?;
    Ok(if unreported.is_empty() { outcome } else { Outcome::Found })
}

/// The diagnostics of refused calls that the report lacks. The library
/// sees memory that a recording leaves out, so a clean report must not have the last word.
fn unreported<'a>(run: &'a Hosted, checked: &Checked) -> &'a str {
    let is_clean = |own: &Report| own.muted() == 0 && !own.findings().iter().any(Finding::is_error);
    if checked.reports.iter().all(is_clean) { &run.refusals } else { "" }
}

/// The library lies beside the command after a build, and in `lib` in the release archive.
fn library() -> Result<PathBuf, Failure> {
    let command = env::current_exe().and_then(|own| own.canonicalize()).unwrap_or_default();
    let folder = command.parent().unwrap_or(Path::new(""));
    let places = match env::var_os("GLVERDICT_LIBRARY") {
        Some(given) => vec![given.into()],
        None => vec![folder.join(LIBRARY), folder.with_file_name("lib").join(LIBRARY)],
    };
    places.iter().find(|own: &&PathBuf| own.is_file()).cloned().ok_or_else(|| {
        Failure::input(format!(
            "exec needs {LIBRARY}, which is not at {}. `cargo install` brings no library: unpack the \
             release archive, or run `cargo build --release` in a checkout and set GLVERDICT_LIBRARY \
             to target/release/{LIBRARY}",
            Vec::from_iter(places.iter().map(|own| own.display().to_string())).join(" or ")
        ))
    })
}

/// A run without GL calls is a failure, since a clean report on it would mislead.
fn check(
    checking: &Checking,
    name: &str,
    run: &Hosted,
    targets: &[Target],
    losses: &[String],
) -> Result<Checked, Failure> {
    let recordings = Recordings {
        paths: run.recordings.iter().map(PathBuf::as_path).collect(),
        name: Some(format!("<calls of {name}>")),
        losses,
        of_own_driver: Some(&run.unrecorded_refusals),
        ..Recordings::default()
    };
    let checked = (!run.recordings.is_empty()).then(|| checking.check(&recordings, targets));
    checked.transpose()?.filter(Checked::has_calls).ok_or_else(|| {
        Failure::input(format!(
            "{name} used no context of glverdict's, so nothing was judged. It must ask EGL, and not \
             GLX, for a version that {} has",
            targets[0].name()
        ))
    })
}

fn write_textures(
    dump: &mut Dump,
    program: &Path,
    recording: &Path,
    target: &Target,
) -> Result<(), Failure> {
    let (mut script, mut replay) = (Script::open(recording)?, target.replay());
    dump.start(program, true)?;
    while let Some(statement) = script.next()? {
        dump.before(&statement, &mut replay)?;
        replay.advance(&statement);
    }
    dump.finish(&mut replay)
}
