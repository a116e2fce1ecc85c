//! Running what the walk gives.

use std::fmt;
use std::sync::Arc;

use crate::call::Call;
use crate::context::Context;
use crate::state::Options;
use crate::verdict::Verdict;
use glverdict_profile::Profile;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::Topic;

use super::Scene;
use super::steps::Steps;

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
    set_up: Arc<Steps>,
    stores_texels: bool,
    working: Context,
    /// A copy to go back to, made when that is first needed.
    prepared: Option<Context>,
    /// The function that has changed `working`, and whether it may be called again regardless.
    changed_by: Option<(&'static str, bool)>,
}

/// A new context after some calls, unless it refuses one.
fn prepare(profile: &Profile, set_up: &[Call], stores_texels: bool) -> Option<Context> {
    let options = Options::new().stores_texels(stores_texels).threads(1);
    let mut gl = Context::with_options(profile, &options);
    set_up.iter().all(|step| !gl.call(step).is_refused()).then_some(gl)
}

/// Whether a function's rules read nothing that it changes itself.
fn ignores_its_effects(name: &str) -> bool {
    let topic = Function::of(name).map(Function::topic);
    let on_images = [
        Topic::TexImage,
        Topic::TexSubImage,
        Topic::CopyTexImage,
        Topic::CompressedTexImage,
        Topic::TexParameter,
    ];
    topic.is_some_and(|topic| on_images.contains(&topic))
}

impl Stage {
    /// `None` if the profile refuses any of the scene's set-up.
    pub fn new(profile: &Profile, scene: &Scene) -> Option<Self> {
        Self::shared(profile, scene.shared_set_up(), scene.has_texels())
    }

    /// Like [`Stage::new`], for any set-up.
    pub fn after(profile: &Profile, set_up: &[Call], stores_texels: bool) -> Option<Self> {
        let set_up = set_up.iter().cloned().map(Call::into_owned).collect();
        Self::shared(profile, Arc::new(set_up), stores_texels)
    }

    fn shared(profile: &Profile, set_up: Arc<Steps>, stores_texels: bool) -> Option<Self> {
        let working = prepare(profile, &set_up, stores_texels)?;
        Some(Self { set_up, stores_texels, working, prepared: None, changed_by: None })
    }

    /// The verdict on `call`, as if it came straight after the set-up.
    pub fn judge(&mut self, call: &Call) -> Verdict {
        // Copying a context costs far more than judging a call, so it is done only when it must be.
        let name = call.name();
        if self.changed_by.take_if(|change| *change != (name, true)).is_some() {
            self.restore();
        }
        let verdict = self.working.call(call);
        if !verdict.is_refused() && !name.starts_with("glGet") && name != "glReadPixels" {
            // A copy that warns may have had its own source for a target.
            let is_plain = !self.stores_texels && verdict.iter().next().is_none();
            let repeats = is_plain && (self.changed_by.is_some() || ignores_its_effects(name));
            self.changed_by = Some((name, repeats));
        }
        verdict
    }

    fn restore(&mut self) {
        let again = || prepare(self.working.profile(), &self.set_up, self.stores_texels);
        self.prepared = self.prepared.take().or_else(again);
        self.prepared.iter().for_each(|prepared| self.working.clone_from(prepared));
    }

    /// The context as the last call left it.
    pub fn context(&self) -> &Context {
        &self.working
    }

    /// The bytes of client memory that `call` would touch, before any call has been judged.
    pub(super) fn client_bytes(&self, call: &Call) -> u64 {
        let pointer = call.command().parameters.iter().position(|own| own.is_pointer());
        pointer.map_or(0, |position| self.working.client_bytes(call, position))
    }
}
