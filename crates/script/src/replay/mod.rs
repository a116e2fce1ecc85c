//! Sends each statement to the context that it was made on.

mod contexts;
mod group;
mod occasion;
mod tracer;

use std::collections::BTreeMap;

use glverdict::{
    Call, Context, ContextId, DriverAnswers, Need, Options, Profile, TextureImage, Verdict,
};

use crate::Statement;
use crate::window::WindowSystem;
use contexts::group_mut;
use group::Group;
pub use group::{History, Work};
pub use occasion::Gist;
use occasion::{Driver, Occasion};
pub use tracer::{TRACER_EXTENSIONS, Untraced};

/// The name of the profile that a [recorded](Replay::recorded) driver has.
pub const RECORDED: &str = "recorded";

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
#[derive(Clone, Debug)]
pub struct Replay {
    /// `None` where each context has that of its driver.
    profile: Option<Profile>,
    options: Options,
    /// The share groups that exist, in the order of their numbers.
    groups: Vec<(u64, Box<Group>)>,
    /// One for each share group that there has been. Their numbers start at 1.
    histories: Vec<History>,
    /// The share groups that have gone, if they are wanted.
    retired: Option<Vec<(u64, Context)>>,
    /// The contexts that have not been destroyed, by their recorded handles.
    handles: BTreeMap<u64, Member>,
    /// How many references CGL has to a context, beyond the first.
    retained: BTreeMap<u64, u64>,
    /// Each thread's current context.
    threads: Vec<(Option<u64>, Member)>,
    /// The context for input that never makes one current.
    implicit: Option<Member>,
    system: WindowSystem,
    drivers: Vec<Driver>,
    /// The drivers before this one are those of other processes.
    first_driver: usize,
    processes: u32,
    untraced: Untraced,
}

impl Replay {
    /// A replay whose contexts are all created with this profile and these options. The format of
    /// a window is the recorded one, where a recording shows it.
    pub fn new(profile: &Profile, options: &Options) -> Self {
        Self::start(Some(profile.clone()), options)
    }

    /// A replay whose contexts each have the version, the extensions and the limits that their
    /// driver tells the program. Of those that it is never asked for, it has what the calls need.
    pub fn recorded(options: &Options) -> Self {
        Self::start(None, options)
    }

    fn start(profile: Option<Profile>, options: &Options) -> Self {
        let mut replay = Self {
            profile,
            options: options.clone(),
            groups: Vec::new(),
            histories: Vec::new(),
            retired: None,
            handles: BTreeMap::new(),
            retained: BTreeMap::new(),
            threads: Vec::new(),
            implicit: None,
            system: WindowSystem::default(),
            drivers: Vec::new(),
            first_driver: 0,
            processes: 0,
            untraced: Untraced::default(),
        };
        replay.start_process();
        replay
    }

    /// Follows a statement, and gives the verdict if it is a GL call on some context. A call that
    /// apitrace made up is applied, but gets no verdict if it is refused.
    pub fn judge(&mut self, statement: &Statement) -> Option<Verdict> {
        let (member, _) = self.advance(statement)?;
        let verdict = self.brief_verdict(member)?;
        if verdict.is_refused() { self.whole_verdict(statement) } else { Some(verdict) }
    }

    /// The context that a statement goes to, if its thread has one.
    #[inline]
    pub fn member(&self, statement: &Statement) -> Option<Member> {
        let current = || self.threads.iter().find(|(thread, _)| *thread == statement.thread());
        self.implicit.or_else(|| current().map(|(_, member)| *member))
    }

    /// A member's share group, switched to the context that had the last call.
    #[inline]
    pub fn context(&self, member: Member) -> Option<&Context> {
        let position = self.groups.binary_search_by_key(&member.group, |(own, _)| *own).ok()?;
        Some(&self.groups[position].1.gl)
    }

    /// Each share group that still exists, oldest first.
    pub fn contexts(&self) -> impl Iterator<Item = &Context> {
        self.groups().map(|(_, gl)| gl)
    }

    #[inline]
    fn occasion<'a>(
        &'a mut self,
        member: Member,
        statement: &'a Statement,
        call: &'a Call<'static>,
    ) -> Option<Occasion<'a>> {
        let group = group_mut(&mut self.groups, member.group)?;
        let history = &mut self.histories[member.group as usize - 1];
        group.gl.make_current(member.id);
        let (driver, is_as_recorded) = (&mut self.drivers[history.driver], self.profile.is_none());
        Some(Occasion {
            statement,
            call,
            group,
            history,
            driver,
            options: &self.options,
            is_as_recorded,
        })
    }
}

/// These are for the project's own crates, and no part of the stable interface.
#[doc(hidden)]
impl Replay {
    /// Like [`Replay::judge`], but quicker, since it makes no verdict.
    #[inline]
    pub fn advance(&mut self, statement: &Statement) -> Option<(Member, Gist)> {
        let Some(call) = statement.call() else {
            self.follow(statement);
            return None;
        };
        let (member, repaired) = (self.member(statement)?, tracer::repaired(statement, call));
        self.untraced.saw(call);
        let gist =
            self.occasion(member, statement, repaired.as_deref().unwrap_or(call))?.judge()?;
        Some((member, gist))
    }

    /// The verdict on the last call of a context, whose fixes know nothing of the state.
    pub fn brief_verdict(&mut self, member: Member) -> Option<Verdict> {
        group_mut(&mut self.groups, member.group).map(Group::verdict)
    }

    /// Works on the last statement again.
    fn revisit<T>(&mut self, statement: &Statement, work: impl FnOnce(Occasion) -> T) -> Option<T> {
        let (member, call) = (self.member(statement)?, statement.call()?);
        let repaired = tracer::repaired(statement, call);
        self.occasion(member, statement, repaired.as_deref().unwrap_or(call)).map(work)
    }

    /// The verdict that [`Replay::judge`] would have given for the last statement, which was refused.
    pub fn whole_verdict(&mut self, statement: &Statement) -> Option<Verdict> {
        self.revisit(statement, |own| own.group.gl.whole_verdict(own.call))
    }

    /// Gives the context of the last statement the extensions and limits that its call needs, and
    /// makes the call again. `None` if none would do that its own driver or many others have.
    pub fn retry_with_needs(
        &mut self,
        statement: &Statement,
        verdict: &Verdict,
    ) -> Option<Verdict> {
        self.revisit(statement, |mut own| {
            own.retry_with_needs(verdict, |driver, need| {
                need.is_widely_offered() || driver.has(need) == Some(true)
            })?;
            Some(own.group.verdict())
        })?
    }

    /// What the call of the last statement needs, if its own driver has that and it `is_wanted`.
    pub fn needs_of_driver(
        &mut self,
        statement: &Statement,
        is_wanted: fn(Need) -> bool,
    ) -> Option<Vec<Need>> {
        self.revisit(statement, |own| {
            own.group.gl.needs(own.call, &|need| {
                is_wanted(need) && own.driver.answers.has(need) == Some(true)
            })
        })?
    }

    /// The profile of all its contexts, unless each has that of its driver.
    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    /// What is known of a share group.
    #[inline]
    pub fn history(&self, group: u64) -> &History {
        &self.histories[group as usize - 1]
    }

    /// The same for every share group that there has been, with its number.
    pub fn histories(&self) -> impl Iterator<Item = (u64, &History)> + Clone {
        (1..).zip(&self.histories)
    }

    /// What a share group's driver has told so far.
    #[inline]
    pub fn driver(&self, group: u64) -> &DriverAnswers {
        &self.drivers[self.history(group).driver].answers
    }

    /// The functions whose calls the recording would not show.
    pub fn untraced(&self) -> &Untraced {
        &self.untraced
    }

    /// The same, to add to them.
    pub fn untraced_mut(&mut self) -> &mut Untraced {
        &mut self.untraced
    }

    /// Each share group that still exists, with its number.
    pub fn groups(&self) -> impl Iterator<Item = (u64, &Context)> {
        self.groups.iter().map(|(number, group)| (*number, &group.gl))
    }

    /// The images that a statement is about to delete, each with the number of its share group.
    pub fn images_deleted_by(&self, statement: &Statement) -> Vec<(u64, TextureImage<'_>)> {
        let member = self.member(statement);
        let found = member.and_then(|own| Some((own.group, self.context(own)?, statement.call()?)));
        let Some((group, gl, call)) = found else { return Vec::new() };
        gl.images_deleted_by(call).into_iter().map(|image| (group, image)).collect()
    }

    /// The share groups that have gone since this was last called. Before its first call, they are
    /// not kept.
    pub fn take_retired(&mut self) -> Vec<(u64, Context)> {
        self.retired.replace(Vec::new()).unwrap_or_default()
    }
}
