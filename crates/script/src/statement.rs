//! What the reader gives.

use glverdict::{Call, Value};

use crate::{Event, Source};

/// What a [`Statement`] says.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// A call of a GL function.
    Call(Call<'static>),
    /// `@profile NAME`.
    Profile(String),
    /// `@limit NAME VALUE`.
    #[non_exhaustive]
    Limit {
        /// An enum's name, such as `GL_MAX_TEXTURE_SIZE`.
        name: String,
        /// The limit as a whole number: the last of its numbers, without any fraction.
        value: i64,
        /// Its numbers: one, or for a range or a limit with several axes, `{1, 64}`.
        numbers: Vec<f64>,
    },
    /// A window-system call that changes contexts or ends a frame.
    Event(Event),
    /// Any other call, with its arguments. [`Statement::name`] says which.
    Other(Vec<Value<'static>>),
}

/// What is written before and after a call.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub recorded: bool,
    pub number: Option<u64>,
    pub thread: Option<u64>,
    pub returned: Option<Value<'static>>,
    pub expected: Vec<u32>,
    pub fake: bool,
    pub incomplete: bool,
    pub backtrace: Vec<String>,
}

/// A call or a directive, with all that the input says about it.
#[derive(Clone, Debug)]
pub struct Statement {
    pub(crate) action: Action,
    pub(crate) source: Source,
    pub(crate) notes: Notes,
}

impl Statement {
    /// What it says.
    pub fn action(&self) -> &Action {
        &self.action
    }

    /// A copy that keeps only its own lines of the input alive, rather than their neighbours too.
    pub fn detached(&self) -> Self {
        Self { source: self.source.detached(), ..self.clone() }
    }

    /// What it says, to keep.
    pub fn into_action(self) -> Action {
        self.action
    }

    /// The GL call, if it is one.
    pub fn call(&self) -> Option<&Call<'static>> {
        match &self.action {
            Action::Call(call) => Some(call),
            _ => None,
        }
    }

    /// The name of the function called, GL or not; else `@profile` or `@limit`.
    pub fn name(&self) -> &str {
        match self.action {
            Action::Profile(_) => "@profile",
            Action::Limit { .. } => "@limit",
            _ => &self.source.block[self.source.focus.clone()],
        }
    }

    /// Its line and text, and where its name and arguments are.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Whether it comes from `apitrace dump` rather than from a person.
    pub fn is_recorded(&self) -> bool {
        self.notes.recorded
    }

    /// apitrace's number for the call.
    pub fn number(&self) -> Option<u64> {
        self.notes.number
    }

    /// The thread that made the call, in a dump made with `--thread-ids`.
    pub fn thread(&self) -> Option<u64> {
        self.notes.thread
    }

    /// The errors that `=> A | B` allows, where 0 is `GL_NO_ERROR`.
    pub fn expected(&self) -> Option<&[u32]> {
        Some(&self.notes.expected[..]).filter(|errors| !errors.is_empty())
    }

    /// What the call returned when it was recorded.
    pub fn returned(&self) -> Option<&Value<'static>> {
        self.notes.returned.as_ref()
    }

    /// Whether apitrace added the call, which the program never made.
    pub fn is_fake(&self) -> bool {
        self.notes.fake
    }

    /// Whether the program ended before the call returned.
    pub fn is_incomplete(&self) -> bool {
        self.notes.incomplete
    }

    /// The frames that made the call, innermost first, as apitrace prints them.
    pub fn backtrace(&self) -> &[String] {
        &self.notes.backtrace
    }

    /// The width and height of the current drawable, if this is the fake `glViewport` by which
    /// apitrace records them when a context first becomes current.
    pub fn drawable_size(&self) -> Option<(u32, u32)> {
        let call = self.call().filter(|call| self.is_fake() && call.name() == "glViewport")?;
        let side = |name| u32::try_from(call.argument(name)?.as_int()?).ok();
        side("width").zip(side("height"))
    }
}
