//! A run with the engine as the driver. This is for `glverdict exec`, and no part of the stable interface.

use std::any::Any;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use glverdict::Profile;

use crate::Error;

/// What a program is to get as its driver.
pub struct Hosting<'a> {
    /// The path of `libglverdict_ffi.so`.
    pub library: &'a Path,
    /// The profile of every context.
    pub profile: &'a Profile,
    /// Whether large images are recorded too.
    pub keeps_texels: bool,
}

/// A program that has ended. Its recordings go with it.
pub struct Hosted {
    /// How it ended.
    pub status: ExitStatus,
    /// One for each process that made a context, in that order.
    pub recordings: Vec<PathBuf>,
    /// A sentence for each reason that calls are missing from them.
    pub gaps: Vec<String>,
    /// The diagnostics of the recorded calls that the driver refused.
    pub refusals: String,
    /// The calls that the library refused by itself, which are not recorded.
    pub unrecorded_refusals: Vec<Refusal>,
    pub(crate) _folder: Box<dyn Any>,
}

/// The calls of one function that the library refused for one rule.
#[derive(Clone)]
pub struct Refusal {
    /// The rule's id.
    pub rule: String,
    /// What `glGetError` reported.
    pub error: u32,
    /// The first call, with its arguments.
    pub call: String,
    /// What is wrong with it.
    pub message: String,
    /// The first places that made them: the frames of each, innermost first, and its count.
    pub sites: Vec<(Vec<String>, u64)>,
    /// How many calls there are.
    pub count: u64,
}

impl Refusal {
    /// The name of the function.
    pub fn function(&self) -> &str {
        self.call.split('(').next().unwrap_or_default()
    }

    /// Reads the lines that the library has written, each with tabs between its fields.
    #[cfg(target_os = "linux")]
    pub(crate) fn all_in(text: &str) -> Vec<Self> {
        const MOST_SITES: usize = 16;
        let read = |line: &str| {
            let mut fields = line.split('\t').map(String::from);
            let (rule, error) = (fields.next()?, fields.next()?.parse().ok()?);
            let (call, message) = (fields.next()?, fields.next()?);
            Some(Self { rule, error, call, message, sites: vec![(fields.collect(), 1)], count: 1 })
        };
        let mut all: Vec<Self> = Vec::new();
        for one in text.lines().filter_map(read) {
            match all
                .iter_mut()
                .find(|own| own.rule == one.rule && own.function() == one.function())
            {
                Some(own) => {
                    let has_room = own.sites.len() < MOST_SITES;
                    own.count += 1;
                    match own.sites.iter_mut().find(|site| site.0 == one.sites[0].0) {
                        Some(site) => site.1 += 1,
                        None => own.sites.extend(one.sites.into_iter().filter(|_| has_room)),
                    }
                }
                None => all.push(one),
            }
        }
        all
    }
}

impl Hosting<'_> {
    /// Runs a program to its end, as [`record`](crate::record) does.
    pub fn run(&self, program: &OsStr, arguments: &[OsString]) -> Result<Hosted, Error> {
        #[cfg(target_os = "linux")]
        return crate::linux::hosting::run(program, arguments, self);
        #[cfg(not(target_os = "linux"))]
        {
            let _ = arguments;
            Err(Error(format!("cannot be the driver of {}: that needs Linux", program.display())))
        }
    }
}
