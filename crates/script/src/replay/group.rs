//! One share group of a recording, whose profile may grow as the recording goes on.

use glverdict::{Call, Context, ContextVersion, DriverAnswers, Need, Profile, Value, Verdict};
use rustc_hash::FxHashSet;

/// A loop over texture units passes a limit once for each unit. After so many times the limit is
/// raised in larger steps, since each new profile takes a millisecond.
const MOST_SMALL_STEPS: usize = 4;

/// The most kinds of fault that are found to have no remedy. Then no more are looked into.
const MOST_HOPELESS: usize = 4096;

/// How much has been done on a share group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Work {
    /// Nothing but queries, if anything.
    #[default]
    Queries,
    /// Calls that change something.
    Calls,
    /// Draws.
    Draws,
}

/// What is known of a share group, even after it has gone.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// The position of its driver among those of the replay.
    pub driver: usize,
    /// Which of a program's processes it belongs to, counted from 1.
    pub process: u32,
    /// Whether it only stood in for a context, before the process created its first.
    pub is_stand_in: bool,
    /// How much was done on it.
    pub work: Work,
    /// Whether all of its contexts have been destroyed.
    pub is_destroyed: bool,
    /// What its profile was given, so that calls would pass. A limit may come several times.
    pub needs: Vec<Need>,
}

/// How many of a driver's answers were news.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct News {
    /// Of its version and its extensions.
    pub strings: u32,
    pub numbers: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    pub gl: Context,
    /// Whether it has had more than one context.
    pub is_shared: bool,
    /// Whether its driver has a version that a profile exists for.
    pub is_judged: bool,
    /// The version of its driver, and the answers of that, which its profile has taken in.
    pub version: Option<ContextVersion>,
    pub news: News,
    /// What the last call wrote.
    pub output: Option<Vec<u8>>,
    /// The address that each mapped buffer was given.
    pub mappings: Vec<(u64, u32)>,
    /// The function and the rule of each fault that nothing would lift, with the values at fault.
    pub hopeless: FxHashSet<(&'static str, &'static str, Vec<Option<i64>>)>,
}

impl Group {
    pub fn new(gl: Context, is_judged: bool, news: News) -> Self {
        let (mappings, hopeless) = Default::default();
        Self {
            gl,
            is_shared: false,
            is_judged,
            version: None,
            news,
            output: None,
            mappings,
            hopeless,
        }
    }

    #[inline]
    pub fn make(&mut self, call: &Call, line: usize) {
        self.gl.set_line(line as u64);
        self.output = self.gl.make(call);
    }

    /// The verdict on the last call, whose fixes know nothing of the state.
    pub fn verdict(&mut self) -> Verdict {
        self.gl.brief_verdict(self.output.clone())
    }

    /// Takes the profile of its driver, with whatever else has been granted.
    pub fn catch_up(
        &mut self,
        profile: Option<&Profile>,
        driver: &DriverAnswers,
        history: &mut History,
    ) {
        history.needs.retain(|need| driver.has(*need) != Some(true));
        self.is_judged = profile.is_some();
        self.hopeless.clear();
        if let Some(profile) = profile {
            self.gl.set_profile(profile);
            history.needs.iter().for_each(|need| self.grant(*need));
        }
    }

    fn grant(&mut self, need: Need) {
        need.granted_on(self.gl.profile()).iter().for_each(|own| self.gl.set_profile(own));
    }

    /// What the last call needs, as far as `permits` allows. `None` if nothing would do.
    pub fn needs(
        &mut self,
        call: &Call,
        verdict: &Verdict,
        permits: &dyn Fn(Need) -> bool,
    ) -> Option<Vec<Need>> {
        let first = verdict.iter().find(|own| !own.is_about_model());
        let values =
            first.iter().flat_map(|own| own.arguments()).map(|at| call.arguments()[at].as_int());
        let kind = (call.name(), first.as_ref().map_or("", |own| own.rule()), values.collect());
        if self.hopeless.len() == MOST_HOPELESS || self.hopeless.contains(&kind) {
            return None;
        }
        let needs = self.gl.needs(call, permits);
        self.hopeless.extend(needs.is_none().then_some(kind));
        needs
    }

    pub fn grant_in_steps(&mut self, need: Need, driver: &DriverAnswers, history: &mut History) {
        let need = in_larger_steps(need, driver, &history.needs);
        self.grant(need);
        history.needs.push(need);
    }

    /// Notes the address that the last call returned, if it mapped a buffer.
    #[inline]
    pub fn note_mapping(&mut self, address: u64) {
        if let Some(buffer) = self.gl.last_mapped() {
            self.mappings.retain(|(_, own)| *own != buffer && self.gl.is_mapped(*own));
            self.mappings.push((address, buffer));
        }
    }

    /// Follows a write to memory, if that belongs to one of its mapped buffers.
    pub fn write(&mut self, address: u64, data: &Value) -> Option<()> {
        let mut mappings = self.mappings.iter();
        mappings.find_map(|&(start, buffer)| {
            self.gl.write_mapped(buffer, address.checked_sub(start)?, data)
        })
    }
}

fn in_larger_steps(need: Need, driver: &DriverAnswers, earlier: &[Need]) -> Need {
    let Need::Limit(name, value) = need else { return need };
    let steps = earlier.iter().filter(|own| matches!(own, Need::Limit(other, _) if *other == name));
    if steps.count() < MOST_SMALL_STEPS || need.is_alignment() {
        return need;
    }
    let round = value.checked_next_power_of_two().unwrap_or(value);
    Need::Limit(name, driver.number(name).map_or(round, |told| round.min(told).max(value)))
}
