//! Times one case on every contestant, in turns, so that all meet the same noise.

use std::hint::black_box;
use std::time::Instant;

use glverdict::Context;
use glverdict::consts::NO_ERROR;

use crate::cases::{Arguments, COPY, SMALL, Upload};
use crate::contestants::{Gl, Peer};

const ROUNDS: usize = 11;
const SMALL_CALLS: u32 = 14_000;

/// What is timed.
#[derive(Clone, Copy)]
pub enum Task {
    /// An upload of this size, and `glFinish`.
    Large(Upload, [i32; 2]),
    /// These refused uploads in turn, each with `glGetError`.
    Refused(&'static [(&'static str, Arguments)]),
    /// Uploads of 4×4 texels, with one `glFinish` after all of them.
    Small,
}

/// The best time of each, in nanoseconds. A peer that is missing or refuses the case has none.
pub struct Times {
    pub ours: f64,
    pub mesa: Option<f64>,
    pub angle: Option<f64>,
    /// Of the client's bytes, into memory that has been touched.
    pub memcpy: Option<f64>,
}

impl Times {
    /// How many times faster the engine is than the faster peer.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.mesa.into_iter().chain(self.angle).reduce(f64::min)? / self.ours)
    }
}

fn each_ns(count: u32, work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_nanos() as f64 / f64::from(count)
}

impl Task {
    fn data(self) -> Vec<u8> {
        match self {
            Task::Large(upload, size) => upload.data(size),
            Task::Refused(_) | Task::Small => COPY.data([256, 256]),
        }
    }

    /// `None` if the contestant does not answer as the case expects.
    fn once(self, gl: &mut impl Gl, data: &[u8]) -> Option<f64> {
        gl.enter();
        let (arguments, count) = match self {
            Task::Large(upload, size) => (Arguments::of(upload, size), 1),
            Task::Small => (SMALL, SMALL_CALLS),
            Task::Refused(calls) => return refused(gl, calls, data),
        };
        let time = each_ns(count, || {
            (0..count).for_each(|_| gl.tex_image(black_box(&arguments), black_box(data)));
            gl.finish();
        });
        (gl.error() == NO_ERROR).then_some(time)
    }

    pub fn time(self, ours: &mut Context, mut peers: [Option<&mut Peer>; 2]) -> Times {
        let data = self.data();
        let mut copy = data.clone();
        let mut best = [None; 4];
        for _ in 0..ROUNDS {
            let [mesa, angle] = peers.each_mut().map(|peer| self.once(*peer.as_mut()?, &data));
            let engine = self.once(ours, &data);
            let memcpy = each_ns(1, || black_box(&mut copy).copy_from_slice(black_box(&data)));
            let memcpy = matches!(self, Task::Large(..)).then_some(memcpy);
            for (best, time) in best.iter_mut().zip([engine, mesa, angle, memcpy]) {
                *best = best.iter().copied().chain(time).reduce(f64::min);
            }
        }
        let [ours, mesa, angle, memcpy] = best;
        Times {
            ours: ours.expect("the engine answers every case as expected"),
            mesa,
            angle,
            memcpy,
        }
    }
}

fn refused(gl: &mut impl Gl, calls: &[(&str, Arguments)], data: &[u8]) -> Option<f64> {
    let mut all_refused = true;
    let time = each_ns(SMALL_CALLS, || {
        for (_, arguments) in calls.iter().cycle().take(SMALL_CALLS as usize) {
            gl.tex_image(black_box(arguments), black_box(data));
            all_refused &= gl.error() != NO_ERROR;
        }
    });
    all_refused.then_some(time)
}
