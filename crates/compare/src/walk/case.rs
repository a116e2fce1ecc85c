//! Running what the walk gives.

use std::fmt;

use glverdict::{Call, Context, Options, Profile, Verdict};

use super::Scene;

/// Set-up calls and a last call. It displays as a call script.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// The calls that come first.
    pub set_up: Vec<Call<'static>>,
    /// The call that it is about.
    pub call: Call<'static>,
}

impl Case {
    /// All of its calls, in order.
    pub fn calls(&self) -> impl Iterator<Item = &Call<'static>> {
        self.set_up.iter().chain([&self.call])
    }

    /// The same without the set-up calls that can go while `holds` stays true.
    pub fn minimized(mut self, mut holds: impl FnMut(&Case) -> bool) -> Self {
        loop {
            let before = self.set_up.len();
            for index in (0..before).rev() {
                let step = self.set_up.remove(index);
                if !holds(&self) {
                    self.set_up.insert(index, step);
                }
            }
            if self.set_up.len() == before {
                return self;
            }
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.calls().try_for_each(|call| writeln!(out, "{call}"))
    }
}

/// A context that has been set up, and that goes back to that state before every call.
pub struct Stage {
    prepared: Context,
    /// The copy that calls go to, unless there has been none.
    working: Option<Context>,
    changed: bool,
}

impl Stage {
    /// `None` if the profile refuses any of the scene's set-up.
    pub fn new(profile: &Profile, scene: &Scene) -> Option<Self> {
        Self::after(profile, scene.set_up(), scene.has_texels())
    }

    /// Like [`Stage::new`], for any set-up.
    pub fn after(profile: &Profile, set_up: &[Call], stores_texels: bool) -> Option<Self> {
        let options = Options::new().stores_texels(stores_texels).threads(1);
        let mut prepared = Context::with_options(profile, &options);
        let passes = set_up.iter().all(|step| !prepared.call(step).is_refused());
        passes.then_some(Self { prepared, working: None, changed: false })
    }

    /// The verdict on `call`, as if it came straight after the set-up.
    pub fn judge(&mut self, call: &Call) -> Verdict {
        // A refused call changes nothing, which spares most calls the copy.
        self.working.take_if(|_| self.changed);
        let verdict = self.working.get_or_insert_with(|| self.prepared.clone()).call(call);
        let only_reads =
            ["glGet", "glReadPixels"].iter().any(|start| call.name().starts_with(start));
        self.changed = !verdict.is_refused() && !only_reads;
        verdict
    }

    /// The context as the last call left it.
    pub fn context(&self) -> &Context {
        self.working.as_ref().unwrap_or(&self.prepared)
    }

    /// The bytes of client memory that `call` would touch.
    pub(super) fn client_bytes(&mut self, call: &Call) -> u64 {
        self.prepared.client_bytes(call)
    }
}
