//! Takes a call to the handler that its row names, or else follows its effect.

use std::sync::LazyLock;

use glverdict_profile::registry::{CType, Function, Param};
use glverdict_profile::tables::{
    Availability, Condition, Descriptions, DisplayList, ErrorCode, Tables,
};

use crate::call::{Arguments, Call, Memory, copy_of, words};
use crate::declared::{Applier, Checker, Handler, Plan};
use crate::state::{OutOfMemory, State};
use crate::violation::{Record, Status, entry, rules};
use crate::{buffer, draw, framebuffer, object, pixel, query, texture, unjudged};

const FAMILIES: [&[Handler]; 7] = [
    object::HANDLERS,
    texture::HANDLERS,
    pixel::HANDLERS,
    buffer::HANDLERS,
    framebuffer::HANDLERS,
    draw::HANDLERS,
    query::HANDLERS,
];

/// The handler of a function that is no alias. Only built-in rows name one, so it is the same on
/// every profile.
#[inline]
pub(crate) fn handler(function: Function) -> &'static Handler {
    static ROW_ALONE: Handler = Handler::of::<RowAlone>("");
    static BY_FUNCTION: LazyLock<Vec<&Handler>> = LazyLock::new(|| {
        let (all, mut handlers) = (Descriptions::built_in(), vec![&ROW_ALONE; Function::COUNT]);
        for (function, name) in all.judged().filter_map(|own| Some((own, all.handler(own)?))) {
            let found = FAMILIES.into_iter().flatten().find(|handler| handler.name == name);
            handlers[function.index()] =
                found.unwrap_or_else(|| panic!("no handler is called {name}"));
        }
        handlers
    });
    BY_FUNCTION[function.index()]
}

/// The plan of a function whose row holds all of its checks.
struct RowAlone;

impl Plan for RowAlone {
    fn check(_: &mut Checker) -> Option<Self> {
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        follow(state, call, call.description.function);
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
        if availability == Availability::Missing {
            record.report(tables, None, rules::FunctionUnavailable.into());
            record.status = Status::Unavailable;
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
        match call.record.status {
            Status::Checked if state.local.compiling && goes_into_list(&call) => {
                state.lists_use_textures |=
                    call.description.display_list == DisplayList::ChangesTextures;
                call.record.status = Status::Skipped;
            }
            Status::Checked => {
                let handler = handler(call.description.function);
                (handler.run)(&mut call, state);
                // A handler knows what a call without a verdict does, but a row alone does not.
                if call.record.status == Status::Skipped && handler.name.is_empty() {
                    follow(state, &mut call, function);
                }
            }
            Status::Skipped => follow(state, &mut call, function),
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
            (handler(call.description.function).check)(&mut call, state);
            withdraw_verdict(&mut call);
        }
    }
}

/// Ends a call that has violations, and sets the error flag if it is clear.
#[inline]
fn conclude(state: &mut State, call: &mut Applier, function: Function) {
    if withdraw_verdict(call) {
        let effect = call.tables.functions.descriptions().effect(function);
        effect.into_iter().for_each(|effect| unjudged::follow(state, call, effect));
    }
    call.record.finish();
    if state.local.error == ErrorCode::None as u32 {
        state.local.error = call.record.error as u32;
    }
}

/// Lends `work` the request of a [`Call`], and gives back its output's bytes, if it has some.
#[inline]
pub(crate) fn with_request(call: &Call, work: impl FnOnce(Request) -> bool) -> Option<Vec<u8>> {
    let (words, is_readable) = words(call);
    let (parameters, mut memory) =
        (&call.command().parameters, Memory::Values(call.arguments(), None));
    let words = &words[..parameters.len()];
    let has_passed =
        work(Request { function: call.function(), words, memory: &mut memory, is_readable });
    let Memory::Values(values, written) = memory else { return None };
    // A call that passes without writing leaves the memory as it was.
    let is_output =
        |at: &usize| parameters[*at].is_output() && parameters[*at].pointee() == Some(CType::Void);
    has_passed
        .then(|| written.or_else(|| copy_of(&values[(0..values.len()).find(is_output)?])))
        .flatten()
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

/// Whether a call is compiled into a display list. One on a proxy is executed at once.
fn goes_into_list(call: &Applier) -> bool {
    let mut conditions = call.description.conditions(Param::target);
    let takes_proxies =
        conditions.any(|own| matches!(own, Condition::TextureTarget(own) if own.proxies));
    let on_proxy =
        call.tables.targets.get(call.uint(Param::target)).is_some_and(|target| target.proxy);
    call.description.display_list != DisplayList::Executed && !(takes_proxies && on_proxy)
}

/// A device may well accept an enum of one of its extensions that is not modelled. So a call that
/// was refused for such an enum gets no verdict. Tells whether that is so.
#[inline]
fn withdraw_verdict(call: &mut Applier) -> bool {
    let is_foreign = call.tables.functions.has_foreign_enums()
        && call.record.violations.iter().filter(|one| entry(one.rule).is_unknown_enum).any(|one| {
            let value = one.details.field("given").or(one.param.and_then(|param| call.get(param)));
            value.is_some_and(|value| call.tables.functions.is_foreign_enum(value as u32))
        });
    if is_foreign {
        call.record.violations.clear();
        (call.record.status, call.record.error) = (Status::Skipped, ErrorCode::None);
    }
    is_foreign
}
