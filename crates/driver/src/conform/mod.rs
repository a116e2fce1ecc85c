//! Finds where a real driver departs from a profile.
//!
//! A [`Suite`] generates cases from the profile and from the driver's own limits and extensions,
//! and gives each to both the engine and the driver. It compares the error with those allowed,
//! then the state, then the texels. Each departure is shrunk, and grouped by what it then needs.
//!
//! ```no_run
//! use glverdict::Profile;
//! use glverdict_driver::{Device, conform::Suite, testing};
//!
//! let mut device = Device::open(testing::child(), None, &Profile::named("gles-3.0")?)?;
//! let report = Suite::new().run(&mut device, |_done, _total| {})?;
//! for departure in &report.departures {
//!     println!("{}: {}\n{}", departure.kind, departure.message, departure.script);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allowances;
mod assess;
mod baseline;
mod cause;
mod groups;
mod lockstep;
mod report;
mod runner;
#[cfg(test)]
mod tests;
mod write_up;

use std::panic::resume_unwind;
use std::str::FromStr;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

pub use baseline::{Baseline, BaselineError};
use glverdict::conformance::{DriverPlan, Part};
use glverdict::{Call, Profile};
use glverdict_script::rule_examples;
pub use lockstep::{Comparison, Lockstep};
pub use report::{Departure, Kind, Report};

use self::allowances::Allowances;
use self::groups::Groups;
use self::runner::{Driver, Runner};
use self::write_up::Writer;
use crate::{Device, Error};

type Script = Vec<Call<'static>>;

/// One of several parts of a suite, which together hold each of its cases once. It parses from
/// `I/N`, where `I` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (index, count) = text.split_once('/').unwrap_or_default();
        match index.trim().parse::<usize>().ok().zip(count.trim().parse().ok()) {
            Some((index @ 1.., count)) if index <= count => Ok(Self { index: index - 1, count }),
            _ => Err("write it as I/N, with I from 1 to N, as in 2/4".into()),
        }
    }
}

/// Which cases to run, and what is known already.
#[derive(Clone, Debug)]
pub struct Suite {
    seed: u64,
    sequences: usize,
    is_exhaustive: bool,
    jobs: usize,
    shard: Shard,
    baseline: Baseline,
    profile_name: Option<String>,
}

impl Default for Suite {
    fn default() -> Self {
        Self::new()
    }
}

impl Suite {
    /// How many random sequences of calls a suite has, unless it is told otherwise.
    pub const SEQUENCES: usize = 200;

    /// How many processes of the driver a suite runs at once, unless it is told otherwise. It is
    /// the same on every machine, since it decides which case becomes a departure's script.
    pub const JOBS: usize = 3;

    /// The whole default suite, with no baseline.
    pub fn new() -> Self {
        Self {
            seed: 0,
            sequences: Self::SEQUENCES,
            is_exhaustive: false,
            jobs: Self::JOBS,
            shard: Shard { index: 0, count: 1 },
            baseline: Baseline::default(),
            profile_name: None,
        }
    }

    /// The seed of the random sequences.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many random sequences it has.
    #[must_use]
    pub fn sequences(self, sequences: usize) -> Self {
        Self { sequences, ..self }
    }

    /// Whether it tries every call of the walk, rather than a sample of those that are alike.
    #[must_use]
    pub fn exhaustive(self, is_exhaustive: bool) -> Self {
        Self { is_exhaustive, ..self }
    }

    /// How many processes of the driver it runs at once.
    #[must_use]
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: jobs.max(1), ..self }
    }

    /// Keeps to a part of its cases.
    #[must_use]
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// The departures to mark as known.
    #[must_use]
    pub fn baseline(self, baseline: Baseline) -> Self {
        Self { baseline, ..self }
    }

    /// What the `@profile` of its scripts says: the path, for a profile from a file.
    #[must_use]
    pub fn profile_name(self, name: impl Into<String>) -> Self {
        Self { profile_name: Some(name.into()), ..self }
    }

    /// Runs it, and tells `progress` how many parts are done, and how many there are.
    ///
    /// # Errors
    /// If the driver can no longer be started. A crash or a hang in a call is a departure.
    pub fn run(
        &self,
        device: &mut Device,
        progress: impl Fn(u64, u64) + Sync,
    ) -> Result<Report, Error> {
        device.check_comparable()?;
        let allowances = Allowances::new(device)?;
        let new_driver = || -> Box<Driver> {
            let mut driver = device.driver.twin();
            Box::new(move |calls, timeout| {
                driver.set_timeout(timeout);
                driver.run_fresh(calls)
            })
        };
        self.run_with(new_driver, &allowances, [&device.asked, device.profile()], progress)
    }

    /// The plainest cases come first, since the first to show a departure becomes its script.
    fn parts(&self, profile: &Profile) -> Vec<Part> {
        let mut parts = Part::systematic(profile, self.is_exhaustive);
        parts.extend(rule_examples().iter().cloned().map(Part::around));
        parts.extend(Part::random(profile, self.seed, self.sequences));
        parts
    }

    fn run_with<'a>(
        &'a self,
        new_driver: impl Fn() -> Box<Driver<'a>>,
        allowances: &'a Allowances,
        [asked, device]: [&Profile; 2],
        progress: impl Fn(u64, u64) + Sync,
    ) -> Result<Report, Error> {
        let parts = self.parts(device);
        let parts: Vec<_> = parts.iter().skip(self.shard.index).step_by(self.shard.count).collect();
        let (new_context, done) = (DriverPlan::new(device).context().clone(), AtomicU64::new(0));
        // Each job has its own share of the parts, so that no result depends on timing.
        let work = |job: usize, driver| {
            let mut runner =
                Runner::new(driver, DriverPlan::new(device), allowances, &self.baseline);
            for part in parts.iter().skip(job).step_by(self.jobs) {
                part.batch(&new_context).iter().try_for_each(|batch| runner.run(batch))?;
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, parts.len() as u64);
            }
            Ok((runner.report, runner.groups))
        };
        let results: Vec<Result<_, Error>> = thread::scope(|scope| {
            let (work, drivers) = (&work, (0..self.jobs).map(|job| (job, new_driver())));
            let jobs: Vec<_> =
                drivers.map(|(job, driver)| scope.spawn(move || work(job, driver))).collect();
            let results = jobs.into_iter().map(|job| job.join());
            results.map(|result| result.unwrap_or_else(|panic| resume_unwind(panic))).collect()
        });
        let (mut report, mut groups) = (Report::default(), Groups::default());
        for (counts, found) in results.into_iter().collect::<Result<Vec<_>, _>>()? {
            report.add_counts(counts);
            found.0.into_iter().for_each(|group| groups.add(group));
        }
        let mut writer =
            Writer::new(self.profile_name.as_deref().unwrap_or(asked.name()), asked, device);
        report.departures = writer.low_limits(&self.baseline);
        report.departures.extend(groups.0.into_iter().map(|group| writer.departure(group)));
        report.departures.sort_by_cached_key(|departure| (departure.kind, departure.cause.clone()));
        Ok(report)
    }
}
