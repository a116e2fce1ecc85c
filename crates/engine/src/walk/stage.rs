//! Judging many calls in the same state.

use glverdict_profile::Profile;
use glverdict_profile::registry::CType;

use super::scene::Scene;
use crate::call::Call;
use crate::context::Context;
use crate::state::Options;
use crate::verdict::Verdict;

/// A context that has been set up, and that goes back to that state before every call.
pub struct Stage {
    stores_texels: bool,
    working: Context,
    /// The state to go back to, if the last call may have changed `working`.
    saved: Option<Context>,
}

impl Stage {
    /// `None` if the profile refuses any of the scene's set-up.
    pub fn new(profile: &Profile, scene: &Scene) -> Option<Self> {
        Self::after(profile, scene.set_up(), scene.has_texels())
    }

    /// Like [`Stage::new`], for any set-up.
    pub fn after(profile: &Profile, set_up: &[Call], stores_texels: bool) -> Option<Self> {
        let options = Options::new().stores_texels(stores_texels).threads(1);
        let mut working = Context::with_options(profile, &options);
        let is_taken = set_up.iter().all(|step| !working.call(step).is_refused());
        is_taken.then_some(Self { stores_texels, working, saved: None })
    }

    /// The verdict on `call`, as if it came straight after the set-up.
    pub fn judge(&mut self, call: &Call) -> Verdict {
        if let Some(saved) = self.saved.take() {
            self.working = saved;
        }
        // Copying a context costs far more than judging a call, so a call is applied only for its
        // answer or its texels.
        let (parameters, result) = (&call.command().parameters, call.command().result_type());
        let lists_names = parameters.iter().any(|one| one.is_pointer() && one.object.is_some());
        // A query about a program or a pipeline may leave its answer behind.
        let is_remembered = parameters.iter().any(|one| matches!(one.name, "program" | "pipeline"));
        let is_query = !lists_names
            && !is_remembered
            && call.name().starts_with("glGet") | call.name().starts_with("glRead")
            && parameters.iter().any(|one| one.is_output());
        if !is_query {
            if result == CType::Void
                && !self.stores_texels
                && !(is_remembered && call.name().starts_with("glGet"))
            {
                return self.working.judge_in_bulk(call);
            }
            self.saved = Some(self.working.clone());
        }
        self.working.call(call)
    }

    /// The context. If it stores texels, it is as the last call left it.
    pub fn context(&self) -> &Context {
        &self.working
    }
}
