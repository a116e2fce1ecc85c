//! Judges one call on its share group, by a fixed profile or by what its driver has told.

use glverdict::registry::Function;
use glverdict::{
    Call, Context, ContextVersion, DriverAnswers, Options, Profile, Status, Value, Verdict,
};

use super::group::{Group, History, News, Work};
use super::{RECORDED, tracer};
use crate::Statement;

/// What became of a call, as far as that can be said without a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gist {
    /// It was checked, and nothing is to be said of it.
    Plain,
    /// The profile lacks its function.
    Missing,
    /// Its verdict tells.
    Other,
}

impl Gist {
    #[inline]
    fn of(gl: &Context) -> Self {
        match gl.last_status() {
            (Status::Checked, true) => Self::Plain,
            (Status::Unavailable, _) => Self::Missing,
            _ => Self::Other,
        }
    }
}

/// The driver behind one kind of context.
#[derive(Clone, Debug)]
pub(super) struct Driver {
    pub answers: DriverAnswers,
    news: News,
    /// Its profile, unless there has been news since that was made.
    made: Option<Option<Profile>>,
}

impl Driver {
    pub fn new(request: Option<ContextVersion>) -> Self {
        Self { answers: DriverAnswers::new(request), news: News::default(), made: None }
    }

    fn profile(&mut self) -> Option<&Profile> {
        self.made.get_or_insert_with(|| self.answers.profile(RECORDED)).as_ref()
    }

    /// A share group with all that this driver has told so far.
    pub fn new_group(&mut self, options: &Options) -> Group {
        let profile = self.profile().cloned();
        let stand_in = || Profile::built_in()[0].clone();
        let gl = Context::with_options(&profile.clone().unwrap_or_else(stand_in), options);
        Group::new(gl, profile.is_some(), self.news)
    }
}

/// A call, with all that is needed to judge it.
pub(super) struct Occasion<'a> {
    pub statement: &'a Statement,
    pub call: &'a Call<'static>,
    pub group: &'a mut Group,
    pub history: &'a mut History,
    pub driver: &'a mut Driver,
    pub options: &'a Options,
    /// Whether the group has the profile of its driver.
    pub is_as_recorded: bool,
}

impl Occasion<'_> {
    /// `None` if the call gets no verdict.
    #[inline]
    pub fn judge(&mut self) -> Option<Gist> {
        let (statement, call) = (self.statement, self.call);
        if statement.is_recorded() && DriverAnswers::may_learn_from(call) {
            self.learn();
        }
        if statement.notes.is_in_any_state {
            self.group.gl.forget_state();
        }
        if self.history.work < Work::Draws && !statement.is_fake() && !call.is_query() {
            self.history.work = if call.draws() { Work::Draws } else { Work::Calls };
        }
        if call.function() == Function::Viewport && statement.is_recorded() {
            fit_window(&mut self.group.gl, statement);
        }
        let gist = if self.is_as_recorded { self.on_own_driver()? } else { self.make() };
        if let Some(address) = call.result() {
            self.group.note_mapping(address.cast_unsigned());
        }
        let is_hidden = gist != Gist::Plain
            && tracer::is_made_up(statement, call)
            && self.group.verdict().is_refused();
        (!is_hidden).then_some(gist)
    }

    #[inline]
    fn make(&mut self) -> Gist {
        self.group.make(self.call, self.statement.line());
        Gist::of(&self.group.gl)
    }

    /// Takes in a driver's answer. If that shows another version, the context is judged by it at once.
    fn learn(&mut self) {
        let (returned, driver) = (self.statement.returned(), &mut *self.driver);
        if !driver.answers.learn(self.call, returned) {
            return;
        }
        *(if returned.is_some() { &mut driver.news.strings } else { &mut driver.news.numbers }) +=
            1;
        driver.made = None;
        let version = driver.answers.version();
        if !self.is_as_recorded || std::mem::replace(&mut self.group.version, version) == version {
            return;
        }
        // Each API has its own initial state, so a context that is still as new is made again.
        let is_other_api = version.is_some_and(|own| !own.is_of_family(self.group.gl.profile()));
        if is_other_api && !self.group.is_shared && self.history.work == Work::Queries {
            let [width, height] = self.group.gl.size();
            *self.group = Group { version, ..driver.new_group(self.options) };
            self.group.gl.resize(width, height);
        }
        self.catch_up();
    }

    fn catch_up(&mut self) {
        let profile = self.driver.profile().cloned();
        self.group.catch_up(profile.as_ref(), &self.driver.answers, self.history);
        self.group.news = self.driver.news;
    }

    /// A program asks hundreds of questions in a row, and a profile takes milliseconds to make, so one
    /// is made only when a call may depend on it.
    #[inline]
    fn on_own_driver(&mut self) -> Option<Gist> {
        if self.group.news.strings != self.driver.news.strings && !self.call.is_query() {
            self.catch_up();
        }
        self.group.is_judged.then_some(())?;
        if self.make() != Gist::Plain {
            self.reconsider();
        }
        Some(Gist::of(&self.group.gl))
    }

    /// The verdict on the last call, if it finds a fault in it.
    fn fault(&mut self) -> Option<Verdict> {
        Some(self.group.verdict())
            .filter(|own| own.is_refused() || own.iter().any(|one| !one.is_about_model()))
    }

    /// Makes a faulty call again, with all that the driver is known to have or may have.
    fn reconsider(&mut self) {
        if self.group.news != self.driver.news && self.fault().is_some() {
            self.catch_up();
            self.group.gl.withdraw_error();
            self.make();
        }
        let Some(verdict) = self.fault() else { return };
        let answers = &self.driver.answers;
        match verdict.iter().all(|own| answers.query_behind_read(self.call, &own).is_some()) {
            // A driver takes the format and the type that it has named for reading, whatever they are.
            true => self.group.gl.excuse(),
            // What the program never asked about, its driver may well have.
            false => {
                _ = self.retry_with_needs(&verdict, |answers, need| answers.has(need).is_none())
            }
        }
    }

    /// Gives the profile what the last call needs, as far as `permits` allows, and makes the call
    /// again. `None` if nothing would do.
    pub fn retry_with_needs(
        &mut self,
        verdict: &Verdict,
        permits: fn(&DriverAnswers, glverdict::Need) -> bool,
    ) -> Option<()> {
        let answers = &self.driver.answers;
        for need in self.group.needs(self.call, verdict, &|need| permits(answers, need))? {
            self.group.grant_in_steps(need, answers, self.history);
        }
        self.group.gl.withdraw_error();
        self.make();
        Some(())
    }
}

/// A recording states the window's size only once, so later viewports must show that it grew.
fn fit_window(gl: &mut Context, viewport: &Statement) {
    /// No screen is wider, so a larger viewport reaches past its window.
    const WIDEST: u32 = 8192;
    let side = |name| {
        let value = viewport.call().and_then(|call| call.argument(name)).and_then(Value::as_int);
        value
            .and_then(|side| u32::try_from(side).ok())
            .filter(|own| *own <= WIDEST && gl.draws_to_window())
            .unwrap_or(0)
    };
    let [width, height] = gl.size();
    let grown = (width.max(side("width")), height.max(side("height")));
    let (width, height) = viewport.drawable_size().unwrap_or(grown);
    gl.resize(width, height);
}
