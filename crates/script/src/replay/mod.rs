//! Sends each statement to the context that it was made on.

mod contexts;
mod group;
mod tracer;

use std::collections::BTreeMap;

use glverdict::registry::Function;
use glverdict::{
    Call, Context, ContextId, ContextVersion, DriverAnswers, Need, Options, Profile, TextureImage,
    Value, Verdict,
};

use crate::Statement;
use crate::window::WindowSystem;
use group::Group;
pub use group::{History, Work};
pub use tracer::Untraced;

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
    groups: BTreeMap<u64, Group>,
    /// One for each share group that there has been. Their numbers start at 1.
    histories: Vec<History>,
    /// The share groups that have gone, if they are wanted.
    retired: Option<Vec<(u64, Context)>>,
    /// The contexts that have not been destroyed, by their recorded handles.
    handles: BTreeMap<u64, Member>,
    /// How many references CGL has to a context, beyond the first.
    retained: BTreeMap<u64, u64>,
    /// Each thread's current context.
    threads: BTreeMap<Option<u64>, Member>,
    /// The context for input that never makes one current.
    implicit: Option<Member>,
    system: WindowSystem,
    drivers: Vec<Driver>,
    /// The drivers before this one are those of other processes.
    first_driver: usize,
    untraced: Untraced,
}

/// The driver behind one kind of context.
#[derive(Clone, Debug)]
struct Driver {
    answers: DriverAnswers,
    /// How many answers were news, and how many of those were about extensions.
    counts: [u32; 2],
    /// Its profile, unless there has been news since that was made.
    made: Option<Option<Profile>>,
}

impl Driver {
    fn new(request: Option<ContextVersion>) -> Self {
        Self { answers: DriverAnswers::new(request), counts: [0; 2], made: None }
    }

    fn learn(&mut self, call: &Call, returned: Option<&Value>) {
        if self.answers.learn(call, returned) {
            self.counts = [self.counts[0] + 1, self.counts[1] + u32::from(returned.is_some())];
            self.made = None;
        }
    }

    fn profile(&mut self) -> Option<&Profile> {
        self.made.get_or_insert_with(|| self.answers.profile(RECORDED)).as_ref()
    }
}

/// A call, with all that is needed to judge it.
struct Occasion<'a> {
    call: &'a Call<'static>,
    group: &'a mut Group,
    history: &'a mut History,
    driver: &'a mut Driver,
}

impl Occasion<'_> {
    fn catch_up(&mut self) {
        let profile = self.driver.profile().cloned();
        self.group.catch_up(profile.as_ref(), &self.driver.answers, self.history);
        self.group.answers = self.driver.counts;
    }

    /// Judges the call by what its driver has told. A program asks hundreds of questions in a row,
    /// and a profile takes milliseconds to make, so one is made only when a call may depend on it.
    fn on_own_driver(&mut self, line: u64) -> Option<Verdict> {
        if self.group.answers[1] != self.driver.counts[1] && !self.call.is_query() {
            self.catch_up();
        }
        self.group.is_judged.then_some(())?;
        self.group.gl.set_line(line);
        let mut verdict = self.group.gl.call_briefly(self.call);
        let has_fault =
            |own: &Verdict| own.is_refused() || own.iter().any(|one| !one.is_about_model());
        if verdict.is_clean() && !verdict.is_refused() || !has_fault(&verdict) {
            return Some(verdict);
        }
        if self.group.answers != self.driver.counts {
            self.catch_up();
            self.group.gl.withdraw_error();
            self.group.gl.set_line(line);
            verdict = self.group.gl.call_briefly(self.call);
        }
        if has_fault(&verdict) {
            // What the program never asked about, its driver may well have.
            let answers = &self.driver.answers;
            let is_open = |need| answers.has(need).is_none();
            let again = self.group.retry_with_needs(
                (self.call, &verdict),
                (answers, self.history),
                &is_open,
            );
            verdict = again.unwrap_or(verdict);
        }
        Some(verdict)
    }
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
            groups: BTreeMap::new(),
            histories: Vec::new(),
            retired: None,
            handles: BTreeMap::new(),
            retained: BTreeMap::new(),
            threads: BTreeMap::new(),
            implicit: None,
            system: WindowSystem::default(),
            drivers: Vec::new(),
            first_driver: 0,
            untraced: Untraced::default(),
        };
        replay.start_process();
        replay
    }

    /// Follows a statement, and gives the verdict if it is a GL call on some context. A call that
    /// apitrace made up is applied, but gets no verdict if it is refused.
    pub fn judge(&mut self, statement: &Statement) -> Option<Verdict> {
        let verdict = self.judge_briefly(statement)?;
        if verdict.is_refused() { self.whole_verdict(statement) } else { Some(verdict) }
    }

    /// The context that a statement goes to, if its thread has one.
    #[inline]
    pub fn member(&self, statement: &Statement) -> Option<Member> {
        self.implicit.or_else(|| self.threads.get(&statement.thread()).copied())
    }

    /// A member's share group, switched to the context that had the last call.
    pub fn context(&self, member: Member) -> Option<&Context> {
        self.groups.get(&member.group).map(|group| &group.gl)
    }

    /// Each share group that still exists, oldest first.
    pub fn contexts(&self) -> impl Iterator<Item = &Context> {
        self.groups.values().map(|group| &group.gl)
    }

    fn occasion<'a>(&'a mut self, member: Member, call: &'a Call<'static>) -> Option<Occasion<'a>> {
        let group = self.groups.get_mut(&member.group)?;
        let history = &mut self.histories[member.group as usize - 1];
        group.gl.make_current(member.id);
        Some(Occasion { call, group, driver: &mut self.drivers[history.driver], history })
    }

    /// Takes in a driver's answer. If that shows another version, the context is judged by it at once.
    fn learn(&mut self, member: Member, statement: &Statement, call: &Call<'static>) -> Option<()> {
        let (options, is_recorded) = (self.options.clone(), self.profile.is_none());
        let living = self.handles.values().filter(|own| own.group == member.group);
        let is_alone = living.count() <= 1;
        let mut occasion = self.occasion(member, call)?;
        let before = occasion.driver.answers.version();
        occasion.driver.learn(call, statement.returned());
        let version = occasion.driver.answers.version();
        if !is_recorded || version == before {
            return None;
        }
        // Each API has its own initial state, so a context that is still as new is made again.
        let is_other_api =
            version.is_some_and(|own| !own.is_of_family(occasion.group.gl.profile()));
        if is_other_api && is_alone && occasion.history.work == Work::Queries {
            let fresh = occasion.driver.new_group(&options);
            if fresh.gl.current() == member.id {
                let [width, height] = occasion.group.gl.size();
                *occasion.group = fresh;
                occasion.group.gl.resize(width, height);
            }
        }
        occasion.catch_up();
        Some(())
    }
}

/// These are for the project's own crates, and no part of the stable interface.
#[doc(hidden)]
impl Replay {
    /// Like [`Replay::judge`], but quicker, since the verdict's fixes know nothing of the state.
    pub fn judge_briefly(&mut self, statement: &Statement) -> Option<Verdict> {
        let Some(call) = statement.call() else {
            self.follow(statement);
            return None;
        };
        let (member, call) = (self.member(statement)?, tracer::as_made(statement, call));
        self.untraced.saw(&call);
        if statement.is_recorded() && DriverAnswers::may_learn_from(&call) {
            self.learn(member, statement, &call);
        }
        let (is_recorded, line) = (self.profile.is_none(), statement.line() as u64);
        let mut occasion = self.occasion(member, &call)?;
        if occasion.history.work < Work::Draws && !statement.is_fake() && !call.is_query() {
            occasion.history.work = if call.draws() { Work::Draws } else { Work::Calls };
        }
        if statement.is_recorded() && call.function() == Function::Viewport {
            fit_window(&mut occasion.group.gl, statement);
        }
        let verdict = if is_recorded {
            occasion.on_own_driver(line)?
        } else {
            occasion.group.gl.set_line(line);
            occasion.group.gl.call_briefly(&call)
        };
        if let Some(address) = call.result() {
            occasion.group.note_mapping(address.cast_unsigned());
        }
        let answers = &occasion.driver.answers;
        let is_offered =
            || verdict.iter().all(|own| answers.query_behind_read(&call, &own).is_some());
        match verdict.is_refused() {
            true if tracer::is_made_up(statement, &call) => None,
            // A driver takes the format and the type that it has named for reading, whatever they are.
            true if is_recorded && is_offered() => Some(occasion.group.gl.excuse()),
            _ => Some(verdict),
        }
    }

    /// The verdict that [`Replay::judge`] would have given for the last statement, which was refused.
    pub fn whole_verdict(&mut self, statement: &Statement) -> Option<Verdict> {
        let call = tracer::as_made(statement, statement.call()?);
        Some(self.occasion(self.member(statement)?, &call)?.group.gl.whole_verdict(&call))
    }

    /// Gives the context of the last statement the extensions and limits that its call needs, and
    /// makes the call again. `None` if none would do that its own driver or many others have.
    pub fn retry_with_needs(
        &mut self,
        statement: &Statement,
        verdict: &Verdict,
    ) -> Option<Verdict> {
        let call = tracer::as_made(statement, statement.call()?);
        let Occasion { group, history, driver, .. } =
            self.occasion(self.member(statement)?, &call)?;
        let permits =
            |need: Need| need.is_widely_offered() || driver.answers.has(need) == Some(true);
        group.retry_with_needs((&call, verdict), (&driver.answers, history), &permits)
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
