//! Times one case on every contestant, in turns, so that all meet the same noise.

use std::hint::black_box;

use crate::contestants::{Contestant, Implementation};
use crate::task::{Task, time};
use crate::worker::{Job, Opened, Round, Worker};

const ROUNDS: usize = 11;
const NEW_PROCESSES: usize = 5;

/// How one implementation did in one case.
pub struct Entry {
    pub implementation: Implementation,
    /// `None` if it gave no context.
    pub context: Option<Opened>,
    /// Its best time, or why it has none.
    pub nanoseconds: Result<f64, String>,
}

impl Entry {
    fn start(contestant: &Contestant, task: &Task) -> (Self, Option<Worker>) {
        let implementation = contestant.implementation;
        // Drivers keep every core, since some do part of an upload on a thread of their own.
        let one_core = implementation == Implementation::Engine && task.is_large();
        let job = Job { contestant: contestant.clone(), task: task.clone(), one_core };
        let (nanoseconds, worker, context) = match Worker::start(&job) {
            Ok((worker, opened)) => (Ok(opened.nanoseconds), Some(worker), Some(opened)),
            Err(reason) => (Err(reason), None, None),
        };
        (Self { implementation, context, nanoseconds }, worker)
    }

    /// Keeps the lesser time. One failure voids all of an implementation's rounds.
    fn record(&mut self, nanoseconds: Result<f64, String>) {
        if let Ok(best) = self.nanoseconds {
            self.nanoseconds = nanoseconds.map(|new| new.min(best));
        }
    }
}

/// The results of one case.
pub struct Times {
    /// In the order of the contestants, of which the engine is the first.
    pub entries: Vec<Entry>,
    /// Of the client's bytes, into memory that has been touched.
    pub memcpy: Option<f64>,
}

impl Times {
    /// How many times faster the engine is than one peer.
    pub fn ratio_to(&self, peer: &Entry) -> Option<f64> {
        Some(peer.nanoseconds.as_ref().ok()? / self.entries[0].nanoseconds.as_ref().ok()?)
    }

    /// How many times faster the engine is than the fastest peer.
    pub fn ratio(&self) -> Option<f64> {
        self.entries[1..].iter().filter_map(|peer| self.ratio_to(peer)).reduce(f64::min)
    }
}

/// Only one worker runs at a time. The others wait for a line of input.
pub fn in_turns(contestants: &[Contestant], task: &Task) -> Times {
    let (mut entries, mut workers): (Vec<_>, Vec<_>) =
        contestants.iter().map(|contestant| Entry::start(contestant, task)).unzip();
    // The time to open a context is no part of a case.
    for best in entries.iter_mut().filter_map(|entry| entry.nanoseconds.as_mut().ok()) {
        *best = f64::INFINITY;
    }
    let data = task.data();
    let (mut copy, mut memcpy) = (data.clone(), f64::INFINITY);
    for _ in 0..ROUNDS {
        for (entry, worker) in entries.iter_mut().zip(&mut workers) {
            if let Some(worker) = worker.as_mut().filter(|_| entry.nanoseconds.is_ok()) {
                entry.record(worker.round().map(|round| round.nanoseconds));
            }
        }
        memcpy = memcpy.min(time(|| black_box(&mut copy).copy_from_slice(black_box(&data))));
    }
    Times { entries, memcpy: task.is_large().then_some(memcpy) }
}

/// The time that a new process takes to load a library and get the context that `task` needs.
pub fn first_context(contestants: &[Contestant], task: &Task) -> Times {
    let open = |contestant| Entry::start(contestant, task).0;
    let mut entries: Vec<_> = contestants.iter().map(open).collect();
    for _ in 1..NEW_PROCESSES {
        for (entry, contestant) in entries.iter_mut().zip(contestants) {
            entry.record(open(contestant).nanoseconds);
        }
    }
    Times { entries, memcpy: None }
}

/// The best time of one implementation by itself, and the memory that its first round took.
pub fn alone(job: &Job) -> Result<Round, String> {
    let (mut worker, _) = Worker::start(job)?;
    let mut best = worker.round()?;
    for _ in 1..ROUNDS {
        best.nanoseconds = best.nanoseconds.min(worker.round()?.nanoseconds);
    }
    Ok(best)
}
