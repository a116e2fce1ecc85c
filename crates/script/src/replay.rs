//! Sends each statement to the context that it was made on.

use std::collections::BTreeMap;

use glverdict::{Context, ContextId, Options, Profile, Value, Verdict};

use crate::{Action, Event, Statement};

/// One context of a recording: its share group, and its place there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    group: u64,
    id: ContextId,
}

impl Member {
    /// A number that the contexts which share objects have in common.
    pub fn share_group(self) -> u64 {
        self.group
    }
}

/// Judges a script or a recording, with all of its contexts and share groups, on one profile.
///
/// Until the input makes a context current, its calls go to one that needs no creating.
///
/// ```
/// use glverdict::{Options, Profile, consts::INVALID_VALUE};
/// use glverdict_script::{Reader, Replay};
///
/// let mut replay = Replay::new(&Profile::named("gles-3.0")?, &Options::new());
/// for statement in Reader::new(&b"glPixelStorei(GL_UNPACK_ALIGNMENT, 3)"[..]) {
///     assert_eq!(replay.judge(&statement?).unwrap().error(), INVALID_VALUE);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Replay {
    profile: Profile,
    options: Options,
    groups: BTreeMap<u64, Context>,
    groups_made: u64,
    /// The contexts that have not been destroyed, by their recorded handles.
    handles: BTreeMap<u64, Member>,
    /// Each thread's current context.
    threads: BTreeMap<Option<u64>, Member>,
    /// The context for input that never makes one current.
    implicit: Option<Member>,
}

impl Replay {
    /// A replay whose contexts are all created with this profile and these options.
    pub fn new(profile: &Profile, options: &Options) -> Self {
        let mut replay = Self {
            profile: profile.clone(),
            options: options.clone(),
            groups: BTreeMap::new(),
            groups_made: 0,
            handles: BTreeMap::new(),
            threads: BTreeMap::new(),
            implicit: None,
        };
        replay.implicit = Some(replay.create(None));
        replay
    }

    /// Follows a statement, and gives the verdict if it is a GL call on some context. A call that
    /// apitrace made up is applied, but gets no verdict if it is refused.
    pub fn judge(&mut self, statement: &Statement) -> Option<Verdict> {
        let call = match statement.action() {
            Action::Call(call) => call,
            Action::Event(event) => return self.follow(*event, statement.thread()),
            _ => return None,
        };
        let member = self.member(statement)?;
        let gl = self.groups.get_mut(&member.group)?;
        gl.make_current(member.id);
        if statement.is_recorded() && call.name() == "glViewport" {
            fit_window(gl, statement);
        }
        gl.set_line(statement.source().line() as u64);
        Some(gl.call(call)).filter(|verdict| !(statement.is_fake() && verdict.is_refused()))
    }

    /// The context that a statement goes to, if its thread has one.
    pub fn member(&self, statement: &Statement) -> Option<Member> {
        self.implicit.or_else(|| self.threads.get(&statement.thread()).copied())
    }

    /// A member's share group, switched to the context that had the last call.
    pub fn context(&self, member: Member) -> Option<&Context> {
        self.groups.get(&member.group)
    }

    /// Each share group that still exists, oldest first.
    pub fn contexts(&self) -> impl Iterator<Item = &Context> {
        self.groups.values()
    }

    fn follow(&mut self, event: Event, thread: Option<u64>) -> Option<Verdict> {
        let dropped = match event {
            Event::Created { context, share } => self.name(context, share),
            Event::Shared { context, share } => self.join(context, share),
            Event::MadeCurrent(context) => {
                if !self.handles.contains_key(&context) {
                    self.name(context, None);
                }
                self.threads.insert(thread, self.handles[&context]).or(self.implicit.take())
            }
            Event::Released => self.threads.remove(&thread),
            Event::Destroyed(context) => self.handles.remove(&context),
            Event::Swapped => None,
        };
        self.free_if_unused(dropped?);
        None
    }

    /// Gives a handle to a new context, and returns the one that had it.
    fn name(&mut self, handle: u64, share: Option<u64>) -> Option<Member> {
        let member = self.create(share);
        self.handles.insert(handle, member)
    }

    /// A context can join a group only while it has no objects, so a new one stands in for it.
    fn join(&mut self, handle: u64, share: u64) -> Option<Member> {
        let old = self.name(handle, Some(share))?;
        let current = self.threads.values_mut().filter(|member| **member == old);
        current.for_each(|member| *member = self.handles[&handle]);
        Some(old)
    }

    fn create(&mut self, share: Option<u64>) -> Member {
        let group = share.and_then(|share| self.handles.get(&share)).map(|member| member.group);
        if let Some((group, gl)) = group.and_then(|id| Some((id, self.groups.get_mut(&id)?))) {
            return Member { group, id: gl.share() };
        }
        let gl = Context::with_options(&self.profile, &self.options);
        self.groups_made += 1;
        let member = Member { group: self.groups_made, id: gl.current() };
        self.groups.insert(member.group, gl);
        member
    }

    fn free_if_unused(&mut self, member: Member) {
        let living = || self.handles.values().chain(self.threads.values());
        if living().any(|other| *other == member) {
            return;
        }
        let sibling = living().find(|other| other.group == member.group);
        match sibling.zip(self.groups.get_mut(&member.group)) {
            Some((sibling, gl)) => _ = gl.make_current(sibling.id) && gl.destroy(member.id),
            None => _ = self.groups.remove(&member.group),
        }
    }
}

/// A recording states the window's size only once, so later viewports must show that it grew.
fn fit_window(gl: &mut Context, viewport: &Statement) {
    let side = |name| {
        let value = viewport.call().and_then(|call| call.argument(name)).and_then(Value::as_int);
        value.and_then(|side| u32::try_from(side).ok()).unwrap_or(0)
    };
    let [width, height] = gl.size();
    let grown = (width.max(side("width")), height.max(side("height")));
    let (width, height) = viewport.drawable_size().unwrap_or(grown);
    gl.resize(width, height);
}
