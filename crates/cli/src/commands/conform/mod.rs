//! `glverdict conform`.

mod human;
mod machine;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use glverdict_driver::conform::{Baseline, Report, Shard, Suite};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::check::Format;
use crate::driver::Choice;
use crate::junit;
use crate::outcome::{Failure, Outcome};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  glverdict conform --profile gl-4.5-core
  glverdict conform --egl angle/libEGL.so --profile gles-2.0+GL_OES_texture_float
  glverdict conform --profile gles-3.2 --write-baseline known.txt
  glverdict conform --profile gles-3.2 --baseline known.txt --shard 1/4 --format junit > part1.xml

Exit status 1 means that the driver has a departure that the baseline does not list.";

/// Find where a real driver departs from a profile
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    driver: Choice,
    /// A file of known departures, which then do not fail the run
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write all departures to this file as a baseline, and so accept them
    #[arg(long, value_name = "FILE", conflicts_with_all = ["baseline", "shard"])]
    write_baseline: Option<PathBuf>,
    /// Run only part I of N equal parts, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The seed of the random sequences of calls
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many random sequences to run
    #[arg(long, value_name = "COUNT", default_value_t = Suite::SEQUENCES as u32,
        value_parser = clap::value_parser!(u32).range(..=100_000))]
    sequences: u32,
    /// How many processes of the driver to run at once
    #[arg(long, short, default_value_t = Suite::JOBS as u8, value_parser = clap::value_parser!(u8).range(1..))]
    jobs: u8,
    /// Try every generated call, rather than a sample of those that are alike
    #[arg(long)]
    exhaustive: bool,
    /// Write the counts of cases, by rule and not judged, to this file as JSON
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// How to print the departures
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// What was tested, and what came of it.
struct Tested {
    profile: String,
    driver: String,
    report: Report,
    /// The lines of the baseline that nothing was found for.
    unseen: Vec<String>,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let started = std::time::Instant::now();
    let baseline = args.baseline.as_deref().map(read_baseline).transpose()?.unwrap_or_default();
    // A file that cannot be written should not cost a whole run.
    for path in args.write_baseline.iter().chain(&args.summary) {
        draft(path).map_err(|error| unwritable(path, error))?;
    }
    let mut tested = test(&args, &baseline)?;
    if let Some(path) = &args.write_baseline {
        let heading = format!("# {} on {}", tested.driver, tested.profile).replace('\n', " ");
        save(path, &format!("{heading}\n{}", Baseline::of(&tested.report)))?;
    }
    if let Some(path) = &args.summary {
        save(path, &machine::summary(&tested))?;
    }
    if args.shard.is_none() {
        tested.unseen = baseline.unseen(&tested.report);
    }
    let mut out = output::stdout();
    match args.format {
        Format::Human => human::write(&mut out, &tested)?,
        Format::Json => machine::write_json(&mut out, &tested)?,
        Format::Junit => junit::write(
            &mut out,
            "glverdict conform",
            &machine::suites(&tested),
            started.elapsed(),
        )?,
    }
    out.flush()?;
    let has_new = tested.report.new_departures().next().is_some();
    Ok(Outcome::found_if(has_new && args.write_baseline.is_none()))
}

fn test(args: &Args, baseline: &Baseline) -> Result<Tested, Failure> {
    let (mut device, profile) = args.driver.open()?;
    let suite =
        Suite::new().jobs(args.jobs.into()).seed(args.seed).sequences(args.sequences as usize);
    let suite = suite.exhaustive(args.exhaustive).baseline(baseline.clone()).profile_name(&profile);
    let suite = args.shard.into_iter().fold(suite, Suite::shard);
    let style = ProgressStyle::with_template("testing {wide_bar} {percent}%, {elapsed}");
    let bar = ProgressBar::no_length().with_style(style.expect("it is well formed"));
    let bar = bar.with_finish(ProgressFinish::AndClear);
    let report = suite.run(&mut device, |done, total| {
        bar.set_length(total);
        bar.set_position(done);
    })?;
    let driver = format!("{}, {}", device.info().renderer, device.info().version);
    Ok(Tested { profile, driver, report, unseen: Vec::new() })
}

fn read_baseline(path: &Path) -> Result<Baseline, Failure> {
    let name = path.display();
    let bytes = fs::read(path).map_err(|error| {
        Failure::input(format!("cannot read {name}: {error}; --write-baseline makes a baseline"))
    })?;
    Baseline::parse(&bytes).map_err(|error| Failure::input(format!("{name}, {error}")))
}

/// A new file beside `path`, which takes its place only once it is whole.
fn draft(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))
}

fn save(path: &Path, text: &str) -> Result<(), Failure> {
    let saved = draft(path).and_then(|mut file| {
        file.write_all(text.as_bytes())?;
        Ok(file.persist(path)?)
    });
    saved.map(drop).map_err(|error| unwritable(path, error))
}

fn unwritable(path: &Path, error: io::Error) -> Failure {
    Failure::input(format!("cannot write {}: {error}", path.display()))
}
