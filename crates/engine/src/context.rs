//! A GL context: the way in for every call.

use std::fmt;
use std::sync::Arc;

use glverdict_profile::Profile;
use glverdict_profile::tables::{ErrorCode, Tables};
use glverdict_profile::vocabulary::{Function, Topic};

use crate::args::{Memory, Signature};
use crate::judge::{Judge, Record};
use crate::state::{Local, Place, State};
use crate::verdict::Ruling;
use crate::{Call, Options, Verdict, calls, marshal};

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
    pub(crate) profile: Profile,
    pub(crate) state: State,
    pub(crate) record: Record,
    /// The last verdict that was handed out. Once its holder drops it, its memory is used again.
    spare: Arc<Ruling>,
    calls: u64,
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
            spare: Ruling::new(profile, Record::new(), None),
            calls: 0,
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
        let is_foreign = self.profile.tables().functions.is_foreign(call.name());
        let Some(mut arguments) = marshal::read(call).filter(|_| !is_foreign) else {
            self.follow(call);
            return self.hand_out();
        };
        let (function, numbers) = (arguments.function, arguments.numbers);
        self.execute(function, &numbers, arguments.memory());
        match arguments.into_output().filter(|_| !self.record.is_refused()) {
            Some(bytes) => Verdict(Ruling::new(&self.profile, self.record.clone(), Some(bytes))),
            None => self.hand_out(),
        }
    }

    /// The verdict on the last call. That of a call which passed holds its warnings.
    pub fn last_verdict(&self) -> Verdict {
        Verdict(Ruling::new(&self.profile, self.record.clone(), None))
    }

    /// Gives the line of a script or source file that the next call is on, for later warnings
    /// that name it. Without one, they give its count on this context.
    pub fn set_line(&mut self, line: u64) {
        self.line = Some(line);
    }

    /// Adds a context that shares this one's textures, buffers, renderbuffers and samplers.
    pub fn share(&mut self) -> ContextId {
        let state = &mut self.state;
        let local = Local::new(self.profile.tables(), &state.options, &mut state.textures);
        self.last_id.0 += 1;
        state.parked.insert(self.last_id.0, local);
        self.last_id
    }

    /// The context of the share group that calls go to.
    pub fn current(&self) -> ContextId {
        self.current
    }

    /// Sends later calls to another context of the share group. `false` if it has no such one.
    pub fn make_current(&mut self, id: ContextId) -> bool {
        if let Some(local) = self.state.parked.remove(&id.0) {
            let left = std::mem::replace(&mut self.state.local, local);
            self.state.parked.insert(std::mem::replace(&mut self.current, id).0, left);
        }
        self.current == id
    }

    /// Drops a context of the share group. `false` if it has no such one, or that one is current.
    pub fn destroy(&mut self, id: ContextId) -> bool {
        let Some(local) = self.state.parked.remove(&id.0) else { return false };
        local
            .empty_unit
            .textures
            .into_iter()
            .chain(local.proxies)
            .for_each(|id| self.state.textures.orphan(id));
        self.state.collect();
        true
    }

    #[inline]
    fn start(&mut self, name: &'static str, signature: Option<&'static Signature>, topic: Topic) {
        self.calls += 1;
        self.state.place = self.line.take().map_or(Place::Count(self.calls), Place::Line);
        self.record.start(name, signature, topic);
    }

    /// Inlined, so that a method's arguments are written straight into the record.
    #[inline(always)]
    pub(crate) fn execute(&mut self, function: Function, numbers: &[i64], memory: Memory) {
        self.record.numbers[..numbers.len()].copy_from_slice(numbers);
        self.judge(function, memory);
    }

    fn judge(&mut self, function: Function, memory: Memory) {
        let signature = Signature::of(function);
        self.start(signature.command.name, Some(signature), signature.topic);
        calls::run(
            &mut Judge::new(self.profile.tables(), signature, &mut self.record),
            &mut self.state,
            memory,
        );
        self.record.finish();
        if self.state.local.error == ErrorCode::None as u32 {
            self.state.local.error = self.record.error as u32;
        }
    }

    /// Makes a call for one of the methods that read like GL.
    #[inline(always)]
    pub(crate) fn invoke(
        &mut self,
        function: Function,
        numbers: &[i64],
        memory: Memory,
    ) -> Result<(), Verdict> {
        self.execute(function, numbers, memory);
        if self.record.is_refused() { Err(self.hand_out()) } else { Ok(()) }
    }

    /// The verdict that another profile would give in this state. Nothing changes.
    pub(crate) fn try_on(&mut self, profile: &Profile, call: &Call) -> Verdict {
        let record = marshal::read(call).map_or_else(Record::new, |mut arguments| {
            let (signature, numbers) = (Signature::of(arguments.function), arguments.numbers);
            let mut record =
                dry_run(profile.tables(), &mut self.state, signature, &numbers, arguments.memory());
            record.finish();
            record
        });
        Verdict(Ruling::new(profile, record, None))
    }

    fn follow(&mut self, call: &Call) {
        self.start(call.name(), None, Topic::TextureCompleteness);
        let mut judge = Judge::without_arguments(self.profile.tables(), &mut self.record);
        calls::unmodelled::follow(&mut judge, &mut self.state, call);
    }

    #[inline]
    pub(crate) fn hand_out(&mut self) -> Verdict {
        match Arc::get_mut(&mut self.spare) {
            Some(spare) => spare.record.copy(&self.record),
            None => self.spare = Ruling::new(&self.profile, self.record.clone(), None),
        }
        Verdict(self.spare.clone())
    }
}

/// Checks a call without applying it.
pub(crate) fn dry_run(
    tables: &Tables,
    state: &mut State,
    signature: &'static Signature,
    numbers: &[i64],
    memory: Memory,
) -> Record {
    let mut record = Record::new();
    record.start(signature.command.name, Some(signature), signature.topic);
    record.numbers[..numbers.len()].copy_from_slice(numbers);
    calls::run(
        &mut Judge { dry: true, ..Judge::new(tables, signature, &mut record) },
        state,
        memory,
    );
    record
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
