//! `KHR_debug`: the callback, the message log, and the groups with their filters.

use std::collections::VecDeque;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::sync::Arc;

use glverdict::consts::*;
use glverdict::registry::Named;

use crate::Finding;
use crate::finding::Refusal;
use crate::identity::c_string;
use crate::raw::RawCall;

/// The longest message, with the zero byte that ends it.
const MESSAGE_BYTES: usize = 4096;
const LOGGED_MESSAGES: usize = 128;
const GROUP_DEPTH: usize = 64;
const LABEL_BYTES: usize = 256;

type Callback = unsafe extern "system" fn(u32, u32, u32, u32, i32, *const c_char, usize);

#[derive(Clone)]
pub(crate) struct Message {
    source: u32,
    kind: u32,
    id: u32,
    severity: u32,
    /// A diagnostic takes time to word, and most are never read.
    text: Arc<dyn Display + Send + Sync>,
}

impl Message {
    pub fn of(finding: &Finding) -> Self {
        let (kind, severity) = match finding.error() {
            _ if !finding.is_error() => (DEBUG_TYPE_OTHER, DEBUG_SEVERITY_MEDIUM),
            NO_ERROR => (DEBUG_TYPE_UNDEFINED_BEHAVIOR, DEBUG_SEVERITY_HIGH),
            _ => (DEBUG_TYPE_ERROR, DEBUG_SEVERITY_HIGH),
        };
        let text = Arc::new(finding.clone());
        Self { source: DEBUG_SOURCE_API, kind, id: finding.error(), severity, text }
    }

    pub fn unmodelled(call: &str) -> Self {
        let text = Arc::new(format!("not modelled, so not judged: {call}"));
        let (kind, severity) = (DEBUG_TYPE_OTHER, DEBUG_SEVERITY_LOW);
        Self { source: DEBUG_SOURCE_API, kind, id: 0, severity, text }
    }

    fn c_text(&self) -> CString {
        let text = self.text.to_string();
        c_string(&text[..text.floor_char_boundary(MESSAGE_BYTES - 1)])
    }
}

/// A message on its way to the callback, which is called once no lock is held.
pub(crate) struct Delivery {
    callback: Callback,
    user: usize,
    message: Message,
}

impl Delivery {
    pub fn make(self) {
        let Message { source, kind, id, severity, .. } = self.message;
        let text = self.message.c_text();
        let length = text.count_bytes() as i32;
        // SAFETY: the program gave this function and its pointer to glDebugMessageCallback.
        unsafe { (self.callback)(source, kind, id, severity, length, text.as_ptr(), self.user) };
    }
}

/// One `glDebugMessageControl`.
#[derive(Clone, PartialEq)]
struct Filter {
    /// A source, a type and a severity, each of which may be `GL_DONT_CARE`.
    traits: [u32; 3],
    ids: Vec<u32>,
}

impl Filter {
    fn matches(&self, message: &Message) -> bool {
        let mut pairs =
            self.traits.into_iter().zip([message.source, message.kind, message.severity]);
        pairs.all(|(wanted, own)| wanted == DONT_CARE || wanted == own)
            && (self.ids.is_empty() || self.ids.contains(&message.id))
    }
}

/// The filters in force, of which the last that matches decides.
type Filters = Vec<(Filter, bool)>;

/// The state of a debug context, whose output starts enabled.
#[derive(Default)]
pub(crate) struct Debug {
    disabled: bool,
    synchronous: bool,
    callback: usize,
    user: usize,
    filters: Filters,
    /// For each open group, its message and the filters to go back to.
    groups: Vec<(Message, Filters)>,
    log: VecDeque<Message>,
    pub deliveries: Vec<Delivery>,
}

impl Debug {
    /// Whether a message could go anywhere: to the callback, or into a log that has room.
    #[inline]
    pub fn is_listening(&self) -> bool {
        !self.disabled && (self.callback != 0 || self.log.len() < LOGGED_MESSAGES)
    }

    pub fn send(&mut self, message: Message) {
        let filter = self.filters.iter().rev().find(|(filter, _)| filter.matches(&message));
        let passes = filter.map_or(message.severity != DEBUG_SEVERITY_LOW, |(_, passes)| *passes);
        if self.disabled || !passes {
            return;
        }
        // SAFETY: it is null, or the GLDEBUGPROC that the program gave.
        match unsafe { std::mem::transmute::<usize, Option<Callback>>(self.callback) } {
            Some(callback) => self.deliveries.push(Delivery { callback, user: self.user, message }),
            None if self.log.len() < LOGGED_MESSAGES => self.log.push_back(message),
            None => {}
        }
    }

    /// The answer to `glGetIntegerv`, for the extension's names.
    pub fn integer(&self, name: u32) -> Option<i64> {
        Some(match name {
            DEBUG_OUTPUT => usize::from(!self.disabled),
            DEBUG_OUTPUT_SYNCHRONOUS => self.synchronous.into(),
            DEBUG_LOGGED_MESSAGES => self.log.len(),
            DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => {
                self.log.front().map_or(0, |message| message.c_text().count_bytes() + 1)
            }
            DEBUG_GROUP_STACK_DEPTH => self.groups.len() + 1,
            MAX_DEBUG_MESSAGE_LENGTH => MESSAGE_BYTES,
            MAX_DEBUG_LOGGED_MESSAGES => LOGGED_MESSAGES,
            MAX_DEBUG_GROUP_STACK_DEPTH => GROUP_DEPTH,
            MAX_LABEL_LENGTH => LABEL_BYTES,
            _ => return None,
        } as i64)
    }

    /// Serves the call, if it belongs to the extension.
    pub fn serve(&mut self, raw: &RawCall) -> Option<Result<i64, Refusal>> {
        let done = match raw.core_name() {
            "glGetDebugMessageLog" => return Some(self.fetch(raw)),
            "glIsEnabled" => {
                self.switch(raw)?;
                return self.integer(raw.uint("cap")).map(Ok);
            }
            "glGetPointerv" => return self.pointer(raw),
            name @ ("glEnable" | "glDisable") => {
                let is_negated = raw.uint("cap") == DEBUG_OUTPUT;
                *self.switch(raw)? = (name == "glEnable") != is_negated;
                Ok(())
            }
            "glDebugMessageCallback" => {
                self.callback = raw.int("callback") as usize;
                self.user = raw.int("userParam") as usize;
                Ok(())
            }
            "glDebugMessageControl" => self.control(raw),
            "glDebugMessageInsert" => self.insert(raw),
            "glPushDebugGroup" => self.push(raw),
            "glPopDebugGroup" => self.pop(),
            _ => return None,
        };
        Some(done.map(|()| 0))
    }

    fn switch(&mut self, raw: &RawCall) -> Option<&mut bool> {
        match raw.uint("cap") {
            DEBUG_OUTPUT => Some(&mut self.disabled),
            DEBUG_OUTPUT_SYNCHRONOUS => Some(&mut self.synchronous),
            _ => None,
        }
    }

    fn pointer(&self, raw: &RawCall) -> Option<Result<i64, Refusal>> {
        let address = match raw.uint("pname") {
            DEBUG_CALLBACK_FUNCTION => self.callback,
            DEBUG_CALLBACK_USER_PARAM => self.user,
            _ => return None,
        };
        Some(raw.write_answer(address as i64))
    }

    fn control(&mut self, raw: &RawCall) -> Result<(), Refusal> {
        let traits = [
            one_of(raw, "source", |source| source == DONT_CARE || is_source(source))?,
            one_of(raw, "type", |kind| kind == DONT_CARE || is_type(kind))?,
            one_of(raw, "severity", |severity| severity == DONT_CARE || is_severity(severity))?,
        ];
        let ids = match natural(raw, "count")? {
            0 => Vec::new(),
            _ if traits.map(|own| own == DONT_CARE) != [false, false, true] => {
                let message = "ids need a source and a type, and GL_DONT_CARE as their severity";
                return Err(Refusal::new("debug-filter", INVALID_OPERATION, message));
            }
            // SAFETY: the specification has `ids` hold `count` of them.
            count => unsafe { raw.pointer("ids").ok_or(Refusal::no_memory("ids"))?.names(count) },
        };
        let filter = Filter { traits, ids };
        self.filters.retain(|(earlier, _)| *earlier != filter);
        self.filters.push((filter, raw.int("enabled") != 0));
        Ok(())
    }

    fn insert(&mut self, raw: &RawCall) -> Result<(), Refusal> {
        let (kind, severity) =
            (one_of(raw, "type", is_type)?, one_of(raw, "severity", is_severity)?);
        self.send(Message { kind, severity, ..own_message(raw, "buf")? });
        Ok(())
    }

    fn push(&mut self, raw: &RawCall) -> Result<(), Refusal> {
        let message = own_message(raw, "message")?;
        if self.groups.len() + 1 == GROUP_DEPTH {
            let message = format!("groups nest only {GROUP_DEPTH} deep");
            return Err(Refusal::new("debug-group", STACK_OVERFLOW, message));
        }
        self.send(message.clone());
        self.groups.push((message, self.filters.clone()));
        Ok(())
    }

    fn pop(&mut self) -> Result<(), Refusal> {
        let empty = || Refusal::new("debug-group", STACK_UNDERFLOW, "no group is open");
        let (message, filters) = self.groups.pop().ok_or_else(empty)?;
        self.filters = filters;
        self.send(Message { kind: DEBUG_TYPE_POP_GROUP, ..message });
        Ok(())
    }

    /// `glGetDebugMessageLog`.
    fn fetch(&mut self, raw: &RawCall) -> Result<i64, Refusal> {
        let texts = raw.pointer("messageLog");
        let room = if texts.is_some() { natural(raw, "bufSize")? } else { usize::MAX };
        let (mut fetched, mut used) = (0, 0);
        while let Some(message) = self.log.front().filter(|_| fetched < raw.uint("count") as usize)
        {
            let text = message.c_text().into_bytes_with_nul();
            let Some(end) = Some(used + text.len()).filter(|end| *end <= room) else { break };
            let Message { source, kind, id, severity, .. } = *message;
            let lists =
                ["sources", "types", "ids", "severities", "lengths"].map(|own| raw.pointer(own));
            for (list, value) in lists.iter().zip([source, kind, id, severity, text.len() as u32]) {
                // SAFETY: each list that is not null has room for `count`.
                list.inspect(|list| unsafe { list.write(fetched, value.into()) });
            }
            // SAFETY: `messageLog` has room for `bufSize` bytes.
            texts.inspect(|texts| unsafe { texts.bytes_mut(end)[used..].copy_from_slice(&text) });
            self.log.pop_front();
            (fetched, used) = (fetched + 1, end);
        }
        Ok(fetched as i64)
    }
}

fn is_source(source: u32) -> bool {
    (DEBUG_SOURCE_API..=DEBUG_SOURCE_OTHER).contains(&source)
}

fn is_type(kind: u32) -> bool {
    matches!(kind, DEBUG_TYPE_ERROR..=DEBUG_TYPE_OTHER | DEBUG_TYPE_MARKER..=DEBUG_TYPE_POP_GROUP)
}

fn is_severity(severity: u32) -> bool {
    matches!(severity, DEBUG_SEVERITY_HIGH..=DEBUG_SEVERITY_LOW | DEBUG_SEVERITY_NOTIFICATION)
}

fn one_of(raw: &RawCall, parameter: &str, takes: fn(u32) -> bool) -> Result<u32, Refusal> {
    let value = raw.uint(parameter);
    takes(value).then_some(value).ok_or_else(|| {
        let message = format!("it does not take {} as its {parameter}", Named(value));
        Refusal::new("enum-invalid", INVALID_ENUM, message)
    })
}

fn natural(raw: &RawCall, parameter: &str) -> Result<usize, Refusal> {
    usize::try_from(raw.int(parameter)).map_err(|_| {
        Refusal::new("value-negative", INVALID_VALUE, format!("{parameter} cannot be negative"))
    })
}

/// A message that the program itself gives, as that of a new group.
fn own_message(raw: &RawCall, parameter: &str) -> Result<Message, Refusal> {
    let is_own = |source| matches!(source, DEBUG_SOURCE_APPLICATION | DEBUG_SOURCE_THIRD_PARTY);
    let (source, length) = (one_of(raw, "source", is_own)?, raw.int("length"));
    let text = match raw.pointer(parameter) {
        _ if length == 0 => Some(String::new()),
        _ if length >= MESSAGE_BYTES as i64 => None,
        // SAFETY: the specification has it lead to a string of that length.
        Some(text) => Some(unsafe { text.text(length) }),
        None => return Err(Refusal::no_memory(parameter)),
    };
    let text = text.filter(|text| text.len() < MESSAGE_BYTES).ok_or_else(|| {
        let message = format!("a message must be shorter than {MESSAGE_BYTES} bytes");
        Refusal::new("value-out-of-range", INVALID_VALUE, message)
    })?;
    let (kind, severity) = (DEBUG_TYPE_PUSH_GROUP, DEBUG_SEVERITY_NOTIFICATION);
    Ok(Message { source, kind, id: raw.uint("id"), severity, text: Arc::new(text) })
}
