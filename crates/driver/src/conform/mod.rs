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

mod assess;
mod baseline;
mod cases;
mod cause;
mod excuse;
mod groups;
mod latitude;
mod lockstep;
mod observe;
mod plan;
mod precision;
mod report;
mod room;
mod runner;
mod second_fault;
mod shrink;
#[cfg(test)]
mod tests;
mod texels;
mod write_up;

use std::str::FromStr;

pub use baseline::{Baseline, BaselineError};
use glverdict::{Call, Profile};
pub use lockstep::{Comparison, Lockstep};
pub use report::{Departure, Kind, Report};

use self::excuse::Excuses;
use self::plan::Plan;
use self::runner::Runner;
use self::write_up::Writer;
use crate::{Device, Error};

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
        let numbers = text.split_once('/').and_then(|(index, count)| {
            index.trim().parse::<usize>().ok().zip(count.trim().parse().ok())
        });
        match numbers {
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

    /// The whole default suite, with no baseline.
    pub fn new() -> Self {
        Self {
            seed: 0,
            sequences: Self::SEQUENCES,
            is_exhaustive: false,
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
        progress: impl FnMut(u64, u64),
    ) -> Result<Report, Error> {
        let excuses = Excuses::new(device)?;
        let (empty, asked) = (Plan::new(device.profile()), device.asked.clone());
        let mut driver = |calls: &[Call<'static>], timeout| {
            device.driver.set_timeout(timeout);
            device.driver.run_fresh(calls)
        };
        self.run_with(Runner::new(&mut driver, empty, excuses, &self.baseline), &asked, progress)
    }

    fn run_with(
        &self,
        mut runner: Runner,
        asked: &Profile,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Report, Error> {
        let new_context = runner.empty.gl.clone();
        let parts = cases::parts(new_context.profile(), self);
        let parts: Vec<_> = parts.iter().skip(self.shard.index).step_by(self.shard.count).collect();
        for (done, part) in (0..).zip(&parts) {
            progress(done, parts.len() as u64);
            let (t0, c0) = (std::time::Instant::now(), runner.report.cases); // TMP
            part.batch(&new_context).iter().try_for_each(|batch| runner.run(batch))?;
            if std::env::var("T").is_ok() {
                eprintln!(
                    "{} 0 {} {} {} {}",
                    match part {
                        cases::Part::Scene { scene, .. } => scene.function().name(),
                        cases::Part::Transfer(_) => "transfer",
                        _ => "seq",
                    },
                    t0.elapsed().as_micros(),
                    runner.report.cases - c0,
                    runner.groups.0.len(),
                    done
                );
            } // TMP
        }
        let name = self.profile_name.as_deref().unwrap_or(asked.name());
        let mut writer = Writer::new(name, asked, new_context.profile());
        let mut report = std::mem::take(&mut runner.report);
        report.departures = writer.low_limits(&self.baseline);
        report.departures.extend(runner.groups.0.drain(..).map(|group| writer.departure(group)));
        report
            .departures
            .sort_by(|one, other| (one.kind, &one.cause).cmp(&(other.kind, &other.cause)));
        Ok(report)
    }
}
