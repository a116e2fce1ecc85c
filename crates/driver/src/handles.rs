//! Translates the names, sync objects and locations that calls return.

use std::collections::{HashMap, HashSet};

use glverdict::conformance::Handle;
use glverdict::{Call, Value};

/// Stands in for the name of a program or a shader that no call has returned.
const NO_SUCH_PROGRAM: i64 = 1 << 17;

#[derive(Default)]
pub(crate) struct Handles {
    /// The driver's values by the script's. A location goes with the script's name of its program.
    programs: HashMap<i64, i64>,
    syncs: HashMap<i64, i64>,
    locations: HashMap<(i64, i64), i64>,
    /// Every name that the driver has given a program or a shader.
    given: HashSet<i64>,
    /// The program that `glUniform*` sets.
    in_use: i64,
}

impl Handles {
    fn program_of(&self, call: &Call) -> i64 {
        call.argument("program").and_then(Value::as_int).unwrap_or(self.in_use)
    }

    /// The driver's value for an argument of `call`. One that no call has returned is passed as it
    /// is, unless the driver has given that very name to another object.
    pub fn for_driver(&self, call: &Call, handle: Handle, own: i64) -> i64 {
        let known = match handle {
            Handle::Program if self.given.contains(&own) => {
                self.programs.get(&own).or(Some(&NO_SUCH_PROGRAM))
            }
            Handle::Program => self.programs.get(&own),
            Handle::Sync => self.syncs.get(&own),
            _ => self.locations.get(&(self.program_of(call), own)),
        };
        known.copied().unwrap_or(own)
    }

    /// The script's name for a program or a shader.
    pub fn for_script(&self, driver: i64) -> i64 {
        self.programs.iter().find(|(_, own)| **own == driver).map_or(driver, |(own, _)| *own)
    }

    /// Notes what a call that passed has returned, and gives that in the script's terms.
    pub fn note(&mut self, call: &Call, returned: i64) -> i64 {
        if call.name().starts_with("glUseProgram") && call.arguments().len() == 1
            || call.name().starts_with("glActiveShaderProgram")
        {
            self.in_use = self.program_of(call);
        }
        let Some((handle, own)) = Handle::returned_by(call).zip(call.result()) else {
            return returned;
        };
        match handle {
            Handle::Location if returned as i32 == -1 || own == -1 => return returned,
            Handle::Location => self.locations.insert((self.program_of(call), own), returned),
            _ if returned == 0 || own == 0 => return returned,
            Handle::Sync => self.syncs.insert(own, returned),
            _ => {
                self.given.insert(returned);
                // Drivers reuse a deleted object's name.
                self.programs.retain(|_, driver| *driver != returned);
                self.programs.insert(own, returned)
            }
        };
        own
    }
}
