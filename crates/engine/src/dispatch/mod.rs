//! Takes a call to the handler that its row names, or else follows its effect.

mod lists;

use std::sync::OnceLock;

use glverdict_profile::registry::{CType, Function};
use glverdict_profile::tables::{Availability, Descriptions, ErrorCode, Rule, Tables, Topic};

use crate::call::{Arguments, Call, Memory, copy_of, words};
use crate::declared::{Applier, Checker, Handler, Plan};
use crate::state::{OutOfMemory, State};
use crate::violation::{Record, Status, entry, rules};
use crate::{
    asynchronous, buffer, debug, draw, fixed_function, framebuffer, object, pixel, plain, program,
    query, texture, transform_feedback, unjudged, vertex_array,
};

const FAMILIES: &[&[Handler]] = &[
    object::HANDLERS,
    texture::HANDLERS,
    pixel::HANDLERS,
    buffer::HANDLERS,
    framebuffer::HANDLERS,
    plain::HANDLERS,
    vertex_array::HANDLERS,
    program::HANDLERS,
    transform_feedback::HANDLERS,
    asynchronous::HANDLERS,
    debug::HANDLERS,
    draw::HANDLERS,
    fixed_function::HANDLERS,
    query::HANDLERS,
    lists::HANDLERS,
];

/// The handler of a function that is no alias. Only built-in rows name one, so it is the same on
/// every profile.
#[inline]
pub(crate) fn handler(function: Function) -> &'static Handler {
    static ROW_ALONE: Handler = Handler::of::<RowAlone>("");
    static BY_FUNCTION: [OnceLock<&Handler>; Function::COUNT] =
        [const { OnceLock::new() }; Function::COUNT];
    BY_FUNCTION[function.index()].get_or_init(|| {
        let Some(name) = Descriptions::built_in().handler(function) else { return &ROW_ALONE };
        let found = FAMILIES.iter().copied().flatten().find(|handler| handler.name == name);
        found.unwrap_or_else(|| panic!("no handler is called {name}"))
    })
}

/// The plan of a function whose row holds all of its checks.
struct RowAlone;

impl Plan for RowAlone {
    fn check(_: &mut Checker) -> Option<Self> {
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        // A built-in row names its handler if it has an effect, and a user's row cannot.
        let function = call.description.function;
        if !Descriptions::built_in().is_judged(function) {
            follow(state, call, function);
        }
        let command = call.description.command;
        call.record.is_unanswered = command.parameters.iter().any(|own| own.is_output());
        Ok(())
    }
}

/// What a function is taken to do when no handler applies it.
pub(crate) fn effect(tables: &Tables, function: Function) -> Option<&'static str> {
    let by_name = || tables.functions.description(function).by_name.then_some(unjudged::REDEFINES);
    tables.functions.descriptions().effect(function).or_else(by_name)
}

fn follow(state: &mut State, call: &mut Applier, function: Function) {
    if let Some(effect) = effect(call.tables, function) {
        unjudged::follow(state, call, effect);
    }
}

/// One call, with an argument for each parameter of its function.
pub(crate) struct Request<'a, 'm> {
    pub function: Function,
    pub words: &'a [i64],
    pub memory: &'a mut Memory<'m>,
    /// Whether each argument that should be a number is one.
    pub is_readable: bool,
}

impl<'a, 'm> Request<'a, 'm> {
    /// Starts the record of the call, whose status then says whether there is more to judge.
    #[inline(always)]
    fn start(self, tables: &'a Tables, record: &'a mut Record) -> Applier<'a, 'm> {
        let description = tables.functions.description(self.function);
        let availability = tables.functions.availability(self.function);
        assert!(self.words.len() == description.arguments.len(), "a wrong number of arguments");
        record.start(description.function, description.topic, self.words);
        record.called = Some(self.function);
        if availability == Availability::Missing {
            record.report(tables, None, rules::FunctionUnavailable.into());
            (record.function, record.status) = (Some(self.function), Status::Unavailable);
        } else if availability == Availability::Foreign
            || description.topic.is_none()
            || !self.is_readable
        {
            (record.function, record.topic, record.status) =
                (Some(self.function), None, Status::Skipped);
        }
        let arguments = Arguments { description, words: self.words };
        Applier { tables, arguments, memory: self.memory, record, is_unsupported: false }
    }

    /// Judges the call and, if it passes, applies it. Tells the type that its function returns.
    #[inline(always)]
    pub fn execute(self, tables: &'a Tables, state: &mut State, record: &'a mut Record) -> CType {
        let function = self.function;
        let mut call = self.start(tables, record);
        let status = call.record.status;
        let is_only_compiled = state.local.open_list.is_some()
            && status == Status::Checked
            && lists::compile(state, &mut call);
        match status {
            _ if is_only_compiled => {}
            Status::Checked => {
                let handler = handler(call.description.function);
                let had_plan = (handler.run)(handler, &mut call, state);
                let is_unapplied =
                    call.record.status == Status::Skipped || call.record.is_unapplied;
                if is_unapplied || !had_plan && may_have_passed(&call) {
                    leave_unapplied(state, &mut call, function);
                }
            }
            Status::Skipped => follow_unjudged(state, &mut call, function),
            _ => {}
        }
        if !call.record.violations.is_empty() {
            conclude(state, &mut call, function);
        }
        call.description.command.result_type()
    }

    /// Judges the call without applying it. Violations of client memory stay beside an error.
    pub fn check(self, tables: &'a Tables, state: &State, record: &'a mut Record) {
        let mut call = self.start(tables, record);
        if call.record.status == Status::Checked {
            let handler = handler(call.description.function);
            (handler.check)(handler, &mut call, state);
            withdraw_verdict(&mut call);
        }
    }
}

/// Whether an extension that is not modelled may accept a call whose arguments seemed invalid.
#[inline]
fn may_have_passed(call: &Applier) -> bool {
    let violations = &call.record.violations;
    call.record.has_passed() && violations.iter().any(|own| own.rule == Rule::ExtensionDecides)
}

/// Makes unknown what a call with a row may have changed, where its handler could not apply it.
#[cold]
fn leave_unapplied(state: &mut State, call: &mut Applier, function: Function) {
    let handler = handler(call.description.function);
    state.lost.lose(handler.changes);
    let functions = call.tables.functions.descriptions();
    let effect = functions.effect(function).or(functions.effect(call.description.function));
    match effect {
        Some(effect) => unjudged::follow(state, call, effect),
        None if handler.name.is_empty() => follow(state, call, function),
        None => {}
    }
}

/// Follows a call that gets no verdict. If its function is like one that is modelled, as those of
/// many extensions are, and it would pass as that one, it is taken to do the same.
#[cold]
fn follow_unjudged(state: &mut State, call: &mut Applier, function: Function) {
    if state.local.open_list.is_some() && lists::compile_unjudged(state, call) {
        return;
    }
    let is_foreign = call.tables.functions.availability(function) == Availability::Foreign;
    let handler = handler(call.description.function);
    if is_foreign && call.description.topic.is_some() && !handler.name.is_empty() {
        let mut record = Record::new();
        record.start(call.description.function, call.description.topic, call.words);
        let Applier { tables, arguments, .. } = *call;
        let memory = &mut *call.memory;
        let mut trial =
            Applier { tables, arguments, memory, record: &mut record, is_unsupported: false };
        if (handler.run)(handler, &mut trial, state) && record.has_passed() {
            return;
        }
    }
    state.lost.lose(handler.changes);
    follow(state, call, function);
}

/// Ends a call that has violations, and sets the error flag if it is clear.
#[inline]
fn conclude(state: &mut State, call: &mut Applier, function: Function) {
    if withdraw_verdict(call) {
        leave_unapplied(state, call, function);
    }
    call.record.finish();
    call.record.stated_result = call.memory.stated_result();
    if call.record.is_refused() {
        texture::note_refused_image(state, call);
    }
    if state.local.error == ErrorCode::None as u32 {
        state.local.error = call.record.error as u32;
    }
}

/// Lends `work` the request of a [`Call`], and gives back its output's bytes, if it has some.
#[inline]
pub(crate) fn with_request(call: &Call, work: impl FnOnce(Request) -> bool) -> Option<Vec<u8>> {
    let (words, is_readable) = words(call);
    let (parameters, mut memory) = (&call.command().parameters, Memory::Values(call, None));
    let words = &words[..parameters.len()];
    let has_passed =
        work(Request { function: call.function(), words, memory: &mut memory, is_readable });
    let (Memory::Values(_, written), values) = (memory, call.arguments()) else { return None };
    // A call that passes without writing leaves the memory as it was.
    let is_output =
        |at: &usize| parameters[*at].is_output() && parameters[*at].pointee() == Some(CType::Void);
    has_passed
        .then(|| written.or_else(|| copy_of(&values[(0..values.len()).find(is_output)?])))
        .flatten()
}

/// Judges a call and, if it passes, applies it.
pub(crate) fn execute(tables: &Tables, state: &mut State, call: &Call) -> Record {
    let mut record = Record::new();
    with_request(call, |request| {
        request.execute(tables, state, &mut record);
        false
    });
    record
}

/// Judges a call without applying it.
pub(crate) fn check(tables: &Tables, state: &State, call: &Call) -> Record {
    let mut record = Record::new();
    with_request(call, |request| {
        request.check(tables, state, &mut record);
        false
    });
    record.finish();
    record
}

/// A device may well accept an enum of one of its extensions that is not modelled. So a call that
/// was refused for such an enum gets no verdict. Tells whether that is so.
#[inline]
fn withdraw_verdict(call: &mut Applier) -> bool {
    let functions = &call.tables.functions;
    let is_foreign = functions.has_unmodelled_enums()
        && call.record.violations.iter().filter(|one| entry(one.rule).is_unknown_enum).any(|one| {
            let value = one.details.field("given").or(one.param.and_then(|param| call.get(param)));
            // A profile that names a feature states its formats and targets, but not its sets.
            let is_of_set =
                one.rule == Rule::EnumInvalid || call.record.topic == Some(Topic::Query);
            value.map(|own| own as u32).is_some_and(|value| {
                functions.is_foreign_enum(value)
                    || is_of_set && functions.is_undescribed_enum(value)
            })
        });
    if is_foreign {
        call.record.violations.clear();
        (call.record.status, call.record.error) = (Status::Skipped, ErrorCode::None);
    }
    is_foreign
}
