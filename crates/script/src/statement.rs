//! What the reader gives.

use std::sync::{Arc, OnceLock};

use glverdict::{Call, Value};

use crate::trace::{Signature, listing};
use crate::{Event, Source, window};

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

impl Action {
    /// A call with its result, or the event that a call of the window system turns out to be.
    #[inline]
    pub(crate) fn completed(self, name: &str, notes: &mut Notes) -> Self {
        match (self, notes.returned.as_ref()) {
            (Self::Other(arguments), returned) => match window::event(name, &arguments, returned) {
                Some(event) => {
                    notes.event_arguments = arguments.into();
                    Self::Event(event)
                }
                None => Self::Other(arguments),
            },
            // A string stands for its address, which is not null.
            (Self::Call(call), Some(Value::Text(_))) => Self::Call(call.returning(1)),
            (Self::Call(call), Some(value)) => match value.as_int() {
                Some(result) => Self::Call(call.returning(result)),
                None => Self::Call(call),
            },
            (action, _) => action,
        }
    }
}

/// Where a statement comes from.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Text(Box<Source>),
    /// A binary recording. A GL call needs no signature, and text is made only when it is asked for.
    Packed(Option<Arc<Signature>>, OnceLock<Box<Source>>),
}

impl Origin {
    pub fn packed(signature: Option<Arc<Signature>>) -> Self {
        Self::Packed(signature, OnceLock::new())
    }
}

/// What is written before and after a call.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub recorded: bool,
    pub number: Option<u64>,
    pub thread: Option<u64>,
    pub returned: Option<Value<'static>>,
    pub expected: Box<[u32]>,
    pub fake: bool,
    pub incomplete: bool,
    /// Whether source code may make it in any state, since it stands in a function or a branch.
    pub is_in_any_state: bool,
    pub backtrace: Option<Arc<[String]>>,
    pub event_arguments: Box<[Value<'static>]>,
}

/// A call or a directive, with all that the input says about it.
#[derive(Clone, Debug)]
pub struct Statement {
    pub(crate) action: Action,
    pub(crate) origin: Origin,
    pub(crate) notes: Notes,
}

impl Statement {
    /// What it says.
    pub fn action(&self) -> &Action {
        &self.action
    }

    /// A copy that keeps only its own lines of the input alive, rather than their neighbours too.
    pub fn detached(&self) -> Self {
        let mut copy = self.clone();
        if let Origin::Text(source) = &mut copy.origin {
            **source = source.detached();
        }
        copy
    }

    /// What it says, to keep.
    pub fn into_action(self) -> Action {
        self.action
    }

    /// The GL call, if it is one.
    #[inline]
    pub fn call(&self) -> Option<&Call<'static>> {
        match &self.action {
            Action::Call(call) => Some(call),
            _ => None,
        }
    }

    /// The name of the function called, GL or not; else `@profile` or `@limit`.
    pub fn name(&self) -> &str {
        match (&self.action, &self.origin) {
            (Action::Profile(_), _) => "@profile",
            (Action::Limit { .. }, _) => "@limit",
            (Action::Call(call), _) => call.name(),
            (_, Origin::Text(source)) => &source.block[source.focus.clone()],
            (_, Origin::Packed(Some(signature), _)) => &signature.name,
            (_, Origin::Packed(None, _)) => "",
        }
    }

    /// Its line and text, and where its name and arguments are. A call of a binary recording is
    /// written out for this, on the line that has its number.
    pub fn source(&self) -> &Source {
        match &self.origin {
            Origin::Text(source) => source,
            Origin::Packed(signature, text) => {
                text.get_or_init(|| Box::new(listing(self, signature.as_deref())))
            }
        }
    }

    /// The line of its [source](Self::source), without the work of writing that.
    #[inline]
    pub fn line(&self) -> usize {
        match &self.origin {
            Origin::Text(source) => source.line(),
            Origin::Packed(..) => self.notes.number.unwrap_or(0) as usize,
        }
    }

    /// The arguments of an event, or of another call that is not GL's.
    pub(crate) fn other_arguments(&self) -> &[Value<'static>] {
        match &self.action {
            Action::Other(arguments) => arguments,
            _ => &self.notes.event_arguments,
        }
    }

    /// Whether it comes from a recording rather than from a person.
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
        self.notes.backtrace.as_deref().unwrap_or_default()
    }

    /// The width and height of the current drawable, if this is the fake `glViewport` by which
    /// apitrace records them when a context first becomes current.
    pub fn drawable_size(&self) -> Option<(u32, u32)> {
        let call = self.call().filter(|call| self.is_fake() && call.name() == "glViewport")?;
        let side = |name| u32::try_from(call.argument(name)?.as_int()?).ok();
        side("width").zip(side("height"))
    }
}
