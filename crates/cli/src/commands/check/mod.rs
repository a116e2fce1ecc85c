//! `glverdict check`.

mod human;
mod machine;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use glverdict::Profile;
use glverdict_compare::check::{Check, Finding, Report};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::options::Limits;
use crate::outcome::{Failure, Outcome};
use crate::output;
use crate::script::Script;

const EXAMPLES: &str = "\
Examples:
  glverdict check --profile gles-3.0 --profile gl-4.6-core game.trace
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
}

/// What to check a recording against, and how to report it.
#[derive(clap::Args)]
pub struct Checking {
    /// A profile's name or the path of a TOML file (repeatable). With none, every built-in
    /// profile gets one line
    #[arg(long = "profile", short, value_name = "PROFILE")]
    profiles: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    /// Mute a rule, and what only follows from breaking it (repeatable)
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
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
    /// The sentence that says so, if it was cut short.
    pub cut_short: Option<String>,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let checked = args.checking.check(&args.trace, &args.checking.profiles()?)?;
    // An empty recording would be valid everywhere, which would hide that recording failed.
    if checked.reports.iter().all(|report| report.judged() + report.not_modelled() == 0) {
        checked.cut_short.into_iter().for_each(output::warning);
        let advice = "for a program that uses EGL, record with `apitrace trace --api egl`";
        return Err(Failure::input(format!("{} holds no GL calls; {advice}", checked.name)));
    }
    let mut out = output::stdout();
    let outcome = args.checking.write(&mut out, &checked)?;
    out.flush()?;
    checked.cut_short.into_iter().for_each(output::warning);
    Ok(outcome)
}

impl Checking {
    /// The profiles that were named. It fails for any argument that cannot be used.
    pub fn profiles(&self) -> Result<Vec<Profile>, Failure> {
        let mut profiles: Vec<Profile> = Vec::new();
        for name in &self.profiles {
            let profile = self.limits.load(name)?;
            self.start(&profile)?;
            if !profiles
                .iter()
                .any(|other| other.name() == profile.name() && other.to_toml() == profile.to_toml())
            {
                profiles.push(profile);
            }
        }
        Ok(profiles)
    }

    fn start(&self, profile: &Profile) -> Result<Check, Failure> {
        let mut check = Check::new(profile);
        self.allow.iter().try_for_each(|rule| check.allow(rule)).map_err(Failure::input)?;
        Ok(check)
    }

    /// With no `profiles`, it takes the script's own, or else every built-in one.
    pub fn check(&self, path: &Path, profiles: &[Profile]) -> Result<Checked, Failure> {
        self.check_all(path, &[], None, profiles)
    }

    /// Like [`Checking::check`], with the recordings of further processes in the same reports.
    pub fn check_all(
        &self,
        path: &Path,
        more: &[&Path],
        name: Option<&str>,
        profiles: &[Profile],
    ) -> Result<Checked, Failure> {
        let progress = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        progress.set_style(progress_style(false));
        let open = |path| {
            let mut script = Script::open_with_progress(path, &progress)?;
            name.inspect(|name| script.name = name.to_string());
            Ok::<_, Failure>(script)
        };
        let script = open(path)?;
        let name = script.name.clone();
        progress.set_style(progress_style(progress.length().is_some()));
        progress.enable_steady_tick(Duration::from_millis(200));
        let chosen = match profiles {
            [] if script.names_profile() => vec![None],
            [] => Profile::built_in().iter().map(Some).collect(),
            named => named.iter().map(Some).collect(),
        };
        let start = |chosen| self.start(&script.profile(chosen, &self.limits)?);
        let mut checks = chosen.into_iter().map(start).collect::<Result<Vec<_>, _>>()?;
        let mut cut_short = None;
        for script in [Ok(script)].into_iter().chain(more.iter().copied().map(open)) {
            let mut script = script?;
            script
                .for_each(|statement| checks.iter_mut().for_each(|check| check.add(statement)))?;
            cut_short = cut_short.or(script.cut_short());
        }
        progress.finish_and_clear();
        let reports = checks.into_iter().map(Check::finish).collect();
        Ok(Checked { cut_short, name, reports })
    }

    pub fn write(&self, out: &mut impl Write, checked: &Checked) -> Result<Outcome, Failure> {
        let is_survey = self.profiles.is_empty() && checked.reports.len() > 1;
        match self.format {
            Format::Human if is_survey => human::write_survey(out, checked)?,
            Format::Human => human::write_findings(out, checked)?,
            Format::Json => machine::write_json(out, checked)?,
            Format::Junit => machine::write_junit(out, checked)?,
        }
        match self.format {
            Format::Human => human::write_summary(out, &checked.reports)?,
            _ => human::write_summary(&mut anstream::stderr(), &checked.reports)?,
        }
        let mut findings = checked.reports.iter().flat_map(Report::findings);
        Ok(Outcome::found_if(findings.any(Finding::is_error)))
    }
}

fn progress_style(has_length: bool) -> ProgressStyle {
    let template = match has_length {
        true => "checking {wide_bar} {bytes}/{total_bytes}, {eta} left",
        false => "checking {spinner} {bytes} of calls, {bytes_per_sec}",
    };
    ProgressStyle::with_template(template).expect("both templates are well formed")
}
