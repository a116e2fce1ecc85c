//! `glverdict check`.

mod destination;
mod feed;
mod human;
mod machine;
mod refusals;
mod summary;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use glverdict::Profile;
use glverdict_compare::check::{Check, Finding, Report};
use glverdict_watch::Refusal;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use glverdict_compare::devices::Unrepeated;

use crate::devices;
use crate::options::{Limits, Target};
use crate::outcome::{Failure, Outcome};
use crate::output;
use crate::script::{EarlyEnd, Script};
pub use destination::Destination;

const EXAMPLES: &str = "\
Examples:
  glverdict check --profile gles-3.0 --profile gl-4.6-core game.trace
  glverdict check --profile recorded game.trace
  glverdict check game.trace
  apitrace dump game.trace | glverdict check --profile webgl-2 --allow function-unavailable -
  glverdict check --profile phone.toml --format junit game.trace > textures.xml

Exit status 1 means that a call is refused on one of the profiles. Warnings alone give 0.";

/// Say what a recorded program would do wrong on other profiles
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// An apitrace recording, its dump, or a call script; `-` is standard input
    trace: PathBuf,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    devices: devices::Folder,
}

/// What to check a recording against, and how to report it.
#[derive(clap::Args)]
pub struct Checking {
    /// A profile's name, the path of a TOML file, or `recorded` for the driver that the program ran
    /// on (repeatable). With none, it finds the oldest version of each family that would do
    #[arg(long = "profile", short, value_name = "PROFILE")]
    profiles: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    /// Mute a rule, and what only follows from breaking it (repeatable)
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Show every finding in full, and not only the gravest
    #[arg(long, short)]
    verbose: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Format {
    /// Text to read, in colour on a terminal
    #[default]
    Human,
    /// One JSON object for each finding, and the summary on standard error
    Json,
    /// JUnit XML, with a suite for each profile
    Junit,
}

/// What a recording does wrong on each profile.
pub struct Checked {
    /// What to call the recording.
    pub name: String,
    pub reports: Vec<Report>,
    pub early_ends: Vec<EarlyEnd>,
    /// The calls that our own driver refused without recording them, unless their rules are muted.
    refusals: Vec<Refusal>,
    muted_refusals: u64,
    time: Duration,
}

impl Checked {
    pub fn has_calls(&self) -> bool {
        !self.refusals.is_empty()
            || self.reports.iter().any(|report| report.judged() + report.not_modelled() > 0)
    }
}

/// The recordings of a program's processes, and what is known about them from elsewhere.
#[derive(Default)]
pub struct Recordings<'a> {
    pub paths: Vec<&'a Path>,
    /// What to call them, in place of their paths.
    pub name: Option<String>,
    /// Why calls are missing.
    pub losses: &'a [String],
    /// The functions that the tracer does not know.
    pub untraced: &'a [String],
    /// Whether the program was told of another driver than its own.
    pub is_disguised: bool,
    /// If our own driver made them: the calls that it refused without recording them.
    pub of_own_driver: Option<&'a [Refusal]>,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    if !args.devices.is_given() {
        return on_profiles(&args);
    }
    if matches!(args.checking.format, Format::Junit) {
        return Err(Failure::input(
            "JUnit has no place for counts of devices; use --format json with --devices",
        ));
    }
    if !args.checking.profiles.is_empty() && !args.trace.is_file() {
        return Err(Failure::input(
            "--profile beside --devices reads the recording twice, so it must be a file",
        ));
    }
    let first =
        if args.checking.profiles.is_empty() { Outcome::Clean } else { on_profiles(&args)? };
    Ok(first.max(on_devices(&args)?))
}

fn on_devices(args: &Args) -> Result<Outcome, Failure> {
    let Some(all) = args.devices.read()? else { return Ok(Outcome::Clean) };
    let (mut script, mut short) = (Script::open(&args.trace)?, Unrepeated::default());
    script.skip_texels();
    let (name, not_understood) = (script.name.clone(), script.not_understood);
    let early_end = script.visit_while(|own| {
        short.push(own);
        true
    })?;
    if short.statements().iter().all(|own| own.call().is_none()) {
        return Err(Failure::input(format!("{name} holds no GL calls")));
    }
    args.checking.start(&Target::Recorded)?;
    if short.dropped() > 0 {
        output::note(format!(
            "{} calls only repeat those before them, and are not judged again",
            short.dropped()
        ));
    }
    let survey = all.survey_recording(&name, &short, |profile| {
        let check = args.checking.start(&Target::Profile(profile.clone()));
        let mut check = check.expect("the muted rules have been checked");
        if not_understood > 0 || early_end.is_some() {
            check.note_loss("some calls could not be read");
        }
        check
    });
    let mut out = output::stdout();
    let outcome =
        devices::write(&mut out, matches!(args.checking.format, Format::Json), &all, &survey)?;
    out.flush()?;
    early_end.iter().try_for_each(EarlyEnd::report)?;
    Ok(outcome)
}

fn on_profiles(args: &Args) -> Result<Outcome, Failure> {
    let recordings = Recordings { paths: vec![&args.trace], ..Recordings::default() };
    let checked = args.checking.check(&recordings, &args.checking.targets()?)?;
    // An empty recording would be valid everywhere, which would hide that recording failed.
    if !checked.has_calls() {
        checked.early_ends.iter().try_for_each(EarlyEnd::report)?;
        let advice = "for a program that uses EGL, record with `apitrace trace --api egl`";
        return Err(Failure::input(format!("{} holds no GL calls; {advice}", checked.name)));
    }
    let mut out = output::stdout();
    let outcome = args.checking.write(&mut out, &checked)?;
    out.flush()?;
    checked.early_ends.iter().try_for_each(EarlyEnd::report)?;
    Ok(outcome)
}

impl Checking {
    /// The profiles that were named. It fails for any argument that cannot be used.
    pub fn targets(&self) -> Result<Vec<Target>, Failure> {
        let mut targets: Vec<Target> = Vec::new();
        for name in &self.profiles {
            let target = match Target::named(name)? {
                Target::Profile(profile) => Target::Profile(self.limits.apply(profile)?),
                recorded => recorded,
            };
            self.start(&target)?;
            let text = |own: &Target| own.profile().map(Profile::to_toml);
            if !targets
                .iter()
                .any(|other| other.name() == target.name() && text(other) == text(&target))
            {
                targets.push(target);
            }
        }
        Ok(targets)
    }

    /// Makes `target` the one that is checked against, unless some were named.
    pub fn default_to(&mut self, target: &str) {
        self.profiles.extend(self.profiles.is_empty().then(|| target.into()));
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    fn start(&self, target: &Target) -> Result<Check, Failure> {
        let mut check = target.profile().map_or_else(Check::recorded, Check::new);
        self.allow.iter().try_for_each(|rule| check.allow(rule)).map_err(Failure::input)?;
        Ok(check)
    }

    /// A check for each of `targets`. With none, for the script's own, or else every built-in one.
    fn start_all(&self, script: &Script, targets: &[Target]) -> Result<Vec<Check>, Failure> {
        let chosen: Vec<_> = match targets {
            [] if script.names_profile() => vec![None],
            [] => Profile::built_in().iter().cloned().map(Target::Profile).map(Some).collect(),
            named => named.iter().cloned().map(Some).collect(),
        };
        chosen.iter().map(|own| self.start(&script.target(own.as_ref(), &self.limits)?)).collect()
    }

    /// Judges all of the recordings, which must be one at least, in the same reports.
    pub fn check(&self, recordings: &Recordings, targets: &[Target]) -> Result<Checked, Failure> {
        let started = Instant::now();
        // A finding names the profiles that take its call, and those can be made meanwhile.
        std::thread::spawn(Profile::built_in);
        let progress = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        let (mut name, mut checks, mut early_ends) = (String::new(), Vec::new(), Vec::new());
        for path in &recordings.paths {
            let mut script = Script::open_with_progress(path, &progress)?;
            script.skip_texels();
            recordings.name.iter().for_each(|own| script.name = own.clone());
            progress.set_style(progress_style(progress.length().is_some()));
            checks.iter_mut().for_each(Check::start_process);
            if checks.is_empty() {
                (name, checks) = (script.name.clone(), self.start_all(&script, targets)?);
            }
            for check in &mut checks {
                if recordings.is_disguised {
                    check.note_disguise();
                }
                recordings.untraced.iter().for_each(|function| check.note_untraced(function));
                if script.not_understood > 0 {
                    let calls = output::counted(script.not_understood as u64, "call");
                    check.note_loss(format!("{calls} could not be understood"));
                }
            }
            early_ends.extend(feed::feed(script, path, &mut checks)?);
        }
        progress.finish_and_clear();
        let is_shown = |own: &&Refusal| {
            !self.allow.iter().any(|rule| rule.trim().eq_ignore_ascii_case(&own.rule))
        };
        let refusals = Vec::from_iter(
            recordings.of_own_driver.into_iter().flatten().filter(is_shown).cloned(),
        );
        let muted = recordings.of_own_driver.into_iter().flatten().filter(|own| !is_shown(own));
        let muted_refusals = muted.map(|own| own.count).sum();
        let finish = |mut check: Check| {
            if recordings.of_own_driver.is_some() {
                check.note_own_driver(!refusals.is_empty());
            }
            let ends = early_ends.iter().map(|end| &end.clause);
            recordings.losses.iter().chain(ends).for_each(|why| check.note_loss(why));
            check.finish()
        };
        let reports = checks.into_iter().map(finish).collect();
        Ok(Checked { name, reports, early_ends, refusals, muted_refusals, time: started.elapsed() })
    }

    pub fn write(&self, out: &mut impl Write, checked: &Checked) -> Result<Outcome, Failure> {
        let is_survey = self.profiles.is_empty() && checked.reports.len() > 1;
        let room = if self.verbose { human::ALL } else { human::BRIEF };
        match self.format {
            Format::Human if is_survey => summary::write_table(out, &checked.reports)?,
            Format::Human => human::write_findings(out, checked, room)?,
            Format::Json => machine::write_json(out, checked)?,
            Format::Junit => machine::write_junit(out, checked)?,
        }
        let summarise = if is_survey { summary::survey } else { summary::sentences };
        let summary = summarise(&checked.reports).join("\n");
        match self.format {
            Format::Human => writeln!(out, "{summary}")?,
            _ => writeln!(anstream::stderr(), "{summary}")?,
        }
        let mut findings = checked.reports.iter().flat_map(Report::findings);
        Ok(Outcome::found_if(findings.any(Finding::is_error) || !checked.refusals.is_empty()))
    }
}

fn progress_style(has_length: bool) -> ProgressStyle {
    let template = match has_length {
        true => "checking {wide_bar} {bytes}/{total_bytes}, {eta} left",
        false => "checking {spinner} {bytes} of calls, {bytes_per_sec}",
    };
    ProgressStyle::with_template(template).expect("both templates are well formed")
}
