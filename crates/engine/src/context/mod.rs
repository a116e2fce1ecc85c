//! A GL context: the way in for every call.

mod dependencies;
mod inspect;
mod methods;
mod raw;
mod recorded;
mod series;
mod unknown;

use std::fmt;
use std::sync::Arc;

use glverdict_profile::Profile;
use glverdict_profile::registry::CType;

pub use dependencies::{StateItem, StatePart};
pub use inspect::{Texel, TextureImage};
pub use methods::{Pixels, PixelsMut};
pub use raw::RawOutcome;
pub use series::Series;
use unknown::Knowledge;
pub use unknown::{judge_alone, unchecked_rules};

use crate::advice::Circumstances;
use crate::call::{Call, Value};
use crate::dispatch::{self, Request};
use crate::state::{CallSite, Local, Options, State};
use crate::verdict::Verdict;
use crate::violation::Record;

/// A GL context that enforces a [`Profile`] and stores real texels.
///
/// Its methods read like GL and take plain GL numbers. A refused call changes nothing but the
/// error flag, and returns a [`Verdict`] that says why.
///
/// ```
/// use glverdict::{Context, Pixels, Profile, consts::*};
///
/// let mut gl = Context::new(&Profile::named("gles-3.0")?);
/// let refused = gl.tex_image_2d(TEXTURE_2D, 0, RGBA8, 4, 4, 0, RGBA, FLOAT, Pixels::None).unwrap_err();
/// assert_eq!(gl.get_error(), INVALID_OPERATION);
/// assert_eq!(refused.violations()[0].rule(), "format-combination");
/// # Ok::<(), glverdict::ProfileError>(())
/// ```
#[derive(Clone)]
pub struct Context {
    profile: Profile,
    state: State,
    record: Record,
    /// The last verdict that was handed out. Once its owner drops it, its memory is used again.
    spare: Verdict,
    /// The count of the call that `spare` is about.
    spare_call: u64,
    calls: u64,
    knowledge: Knowledge,
    line: Option<u64>,
    current: ContextId,
    last_id: ContextId,
}

/// One of the contexts that share a [`Context`]'s objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ContextId(u64);

impl Context {
    /// A context with the default [`Options`].
    pub fn new(profile: &Profile) -> Self {
        Self::with_options(profile, &Options::new())
    }

    /// A context with another default framebuffer, or a memory budget.
    pub fn with_options(profile: &Profile, options: &Options) -> Self {
        Self {
            profile: profile.clone(),
            state: State::new(profile.tables(), options),
            record: Record::new(),
            spare: Verdict::new(profile, Record::new(), None),
            spare_call: 0,
            calls: 0,
            knowledge: Knowledge::Whole,
            line: None,
            current: ContextId(0),
            last_id: ContextId(0),
        }
    }

    /// The profile that it enforces.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// Judges any call and, if it passes, applies it. A call that is not modelled is
    /// [`Status::Skipped`](crate::Status::Skipped), and makes what it may have changed unknown.
    pub fn call(&mut self, call: &Call) -> Verdict {
        match self.make(call) {
            Some(bytes) => Verdict::new(&self.profile, self.record.clone(), Some(bytes)),
            None => self.hand_out(|position| call.arguments().get(position)),
        }
    }

    /// The verdict that a call would get. Nothing changes, so it has no answer, and none of the
    /// warnings about the texels that the call would read.
    pub fn judge(&self, call: &Call) -> Verdict {
        if self.knowledge != Knowledge::Whole || call.has_unknown() {
            return self.clone().call(call);
        }
        let record = dispatch::check(self.profile.tables(), &self.state, call);
        let circumstances = self.circumstances(&record, |position| call.arguments().get(position));
        Verdict::new(&self.profile, record, None).made_in(circumstances)
    }

    /// Like [`Context::judge`], but quicker, since its fixes take the call to be made on a new context.
    pub(crate) fn judge_in_bulk(&self, call: &Call) -> Verdict {
        Verdict::new(&self.profile, dispatch::check(self.profile.tables(), &self.state, call), None)
    }

    /// The verdict on the last call. That of a call which passed holds its warnings.
    pub fn last_verdict(&self) -> Verdict {
        // The verdict that was handed out knows what the call's pointers led to.
        if self.record.is_refused() && self.spare_call == self.calls {
            return self.spare.clone();
        }
        Verdict::new(&self.profile, self.record.clone(), None)
            .made_in(self.circumstances(&self.record, |_| None))
    }

    /// Gives the line of a script or source file that the next call is on, for later warnings
    /// that name it. Without one, they give its count on this context.
    #[inline]
    pub fn set_line(&mut self, line: u64) {
        self.line = Some(line);
    }

    /// Adds a context that shares this one's textures, buffers, renderbuffers and samplers.
    pub fn share(&mut self) -> ContextId {
        let State { options, textures, storages, parked, .. } = &mut self.state;
        let local = Local::new(self.profile.tables(), options, textures, storages);
        self.last_id.0 += 1;
        parked.insert(self.last_id.0, local);
        self.last_id
    }

    /// The context of the share group that calls go to.
    pub fn current(&self) -> ContextId {
        self.current
    }

    /// Sends later calls to another context of the share group. `false` if it has no such one.
    #[inline]
    pub fn make_current(&mut self, id: ContextId) -> bool {
        self.current == id || self.switch_to(id)
    }

    #[cold]
    fn switch_to(&mut self, id: ContextId) -> bool {
        if let Some(local) = self.state.parked.remove(&id.0) {
            let left = std::mem::replace(&mut self.state.local, local);
            self.state.parked.insert(std::mem::replace(&mut self.current, id).0, left);
        }
        self.current == id
    }

    /// Drops a context of the share group. `false` if it has no such one, or that one is current.
    pub fn destroy(&mut self, id: ContextId) -> bool {
        let Some(local) = self.state.parked.remove(&id.0) else { return false };
        let textures = local.empty_unit.textures.into_iter().chain(local.proxies);
        textures.for_each(|id| self.state.textures.orphan(id));
        local.window.images.into_iter().for_each(|image| self.state.storages.release(image));
        self.state.collect();
        true
    }

    /// Tells the type that the function returns.
    #[inline(always)]
    fn execute(&mut self, request: Request) -> CType {
        self.calls += 1;
        self.state.call_site = self.line.take().map_or(CallSite::Count(self.calls), CallSite::Line);
        request.execute(self.profile.tables(), &mut self.state, &mut self.record)
    }

    #[inline]
    fn hand_out<'v>(&mut self, pointer: impl Fn(usize) -> Option<&'v Value<'v>>) -> Verdict {
        let circumstances = self.circumstances(&self.record, pointer);
        self.spare.replace(&self.record, circumstances);
        self.spare_call = self.calls;
        self.spare.clone()
    }

    #[inline]
    fn circumstances<'v>(
        &self,
        record: &Record,
        pointer: impl Fn(usize) -> Option<&'v Value<'v>>,
    ) -> Option<Arc<Circumstances>> {
        record
            .is_refused()
            .then(|| Circumstances::of(self.profile.tables(), &self.state, record, pointer))?
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Context").field("profile", &self.profile.name()).finish_non_exhaustive()
    }
}

/// Two contexts are equal if all of their GL state is, the error flag included.
impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        self.profile.name() == other.profile.name() && self.state.equals(&other.state)
    }
}
