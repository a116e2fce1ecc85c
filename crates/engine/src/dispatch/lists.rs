//! Compiling calls into display lists, and calling the lists.
//!
//! A compiled call has no error. It is judged when its list is called, which then has its errors.

use std::cell::Cell;

use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Function, Param};
use glverdict_profile::tables::{Condition, DisplayList, Rule, Severity};

use super::{handler, with_request};
use crate::call::{Call, Found, Memory, Value};
use crate::declared::{Applier, Checker, Handler, Plan};
use crate::state::{Compiled, OutOfMemory, State};
use crate::violation::rules::{ListCallRefused, StateUnknown};
use crate::violation::{RawViolation, Record, Status};
use crate::{draw, unjudged};

pub(super) const HANDLERS: &[Handler] = &[Handler::of::<CallLists>("call-lists")];

/// The most calls that one `glCallList` is followed through. Lists that call each other twice over
/// reach any number with a few lines.
const MOST_CALLS: u32 = 1 << 22;

/// The deepest that lists are followed into each other, whatever the profile's limit.
const DEEPEST_NESTING: u32 = 64;

thread_local! {
    /// How deep the lists that are being called nest, and how many calls they have made.
    static PROGRESS: Cell<(u32, u32)> = const { Cell::new((0, 0)) };
}

/// Whether a call is compiled into a display list. One on a proxy is executed at once, and a draw
/// that no list can hold is judged at once.
fn goes_into_list(call: &Applier) -> bool {
    let mut conditions = call.description.conditions(Param::target);
    let takes_proxies =
        conditions.any(|own| matches!(own, Condition::TextureTarget(own) if own.proxies));
    let on_proxy =
        call.tables.targets.get(call.uint(Param::target)).is_some_and(|target| target.proxy);
    let is_unlisted_draw =
        call.has(Param::indirect) || call.has(Param::instancecount) && !call.has(Param::id);
    call.description.display_list != DisplayList::Executed
        && !(takes_proxies && on_proxy)
        && !is_unlisted_draw
}

/// Adds a call to the open list, if it is one that is compiled. Tells whether that is all it does.
#[cold]
pub(super) fn compile(state: &mut State, call: &mut Applier) -> bool {
    if !goes_into_list(call) {
        return false;
    }
    let description = call.description;
    // Nearly all that lists hold is vertices, which can break no rule and change nothing.
    let is_inert = description.inside_begin_end
        && handler(description.function).name.is_empty()
        && description.arguments.iter().all(|own| own.checks.is_empty());
    let compiled = (!is_inert).then(|| match captured(state, call) {
        Some(call) => Compiled::Call(call),
        None => Compiled::Unfollowed(description.function),
    });
    let Some(list) = &mut state.local.open_list else { return false };
    if !list.executes && matches!(compiled, Some(Compiled::Unfollowed(_))) {
        call.record.status = Status::Skipped;
    }
    list.calls.extend(compiled);
    !list.executes
}

/// Like [`compile`], for a call that gets no verdict. Only its drawing is known to be compiled.
pub(super) fn compile_unjudged(state: &mut State, call: &Applier) -> bool {
    let function = call.record.function.unwrap_or(call.description.function);
    let effect = call.tables.functions.descriptions().effect(function);
    let draws = effect.is_some_and(|effect| [unjudged::DRAWS, unjudged::PAINTS].contains(&effect));
    let Some(list) = state.local.open_list.as_mut().filter(|_| draws) else { return false };
    list.calls.push(Compiled::Unfollowed(function));
    !list.executes
}

/// The call with a copy of what its pointers lead to, unless that is pixels or arrays of vertices.
fn captured(state: &State, call: &Applier) -> Option<Call<'static>> {
    let description = call.description;
    let reads_arrays = handler(description.function).name == draw::DRAW
        || description.function == Function::ArrayElement;
    if reads_arrays || description.arguments.iter().any(|own| own.offset_into.is_some()) {
        return None;
    }
    // A check with no memory behind the pointers shows how much each needs.
    let (mut record, memory) = (Record::new(), &mut Memory::Only(Value::Unrecorded(0)));
    record.start(description.function, description.topic, call.words);
    let Applier { tables, arguments, .. } = *call;
    let mut trial =
        Applier { tables, arguments, memory, record: &mut record, is_unsupported: false };
    let handler = handler(description.function);
    (handler.check)(handler, &mut trial, state);

    let values = description.arguments.iter().zip(call.words).map(|(argument, &word)| {
        let parameter = argument.parameter;
        if !parameter.is_pointer() {
            let float = || Value::Float(f64::from_bits(word as u64));
            return Some(if parameter.is_float() { float() } else { Value::Int(word) });
        }
        let mut own = record.violations.iter().filter(|own| own.param == Some(argument.role));
        let shortage = own.find(|own| own.rule == Rule::ClientMemoryTooShort);
        let Some(needed) = shortage.and_then(|own| own.details.field("needed")) else {
            // It is not read in this state, but may be in the one in which the list is called.
            return Some(Value::Unrecorded(u64::MAX));
        };
        match call.read(argument.role, needed as u64) {
            Found::Bytes(bytes) => Some(Value::Bytes(bytes.to_vec().into())),
            Found::Zeros => Some(Value::Zeroed(needed as u64)),
            Found::List(items) if parameter.pointee() != Some(CType::Void) => {
                Some(Value::List(items.iter().cloned().map(Value::into_owned).collect()))
            }
            _ => None,
        }
    });
    Call::of(description.command, values.collect::<Option<_>>()?).ok()
}

/// `glCallList` and `glCallLists`: the names, unless a recording left them out.
struct CallLists(Option<Vec<u32>>);

impl Plan for CallLists {
    fn check(call: &mut Checker) -> Option<Self> {
        if call.has(Param::list) {
            return Some(Self(Some(vec![call.uint(Param::list)])));
        }
        let (count, name_type) = (call.natural(Param::n), call.valid(Param::r#type)?);
        let (c_type, bytes) = match name_type {
            BYTE => (CType::I8, 1),
            UNSIGNED_BYTE => (CType::U8, 1),
            SHORT => (CType::I16, 2),
            UNSIGNED_SHORT => (CType::U16, 2),
            INT | UNSIGNED_INT => (CType::I32, 4),
            FLOAT => (CType::F32, 4),
            // `GL_2_BYTES` to `GL_4_BYTES`, which have the highest byte first.
            _ => (CType::Void, name_type.checked_sub(FLOAT - 1).filter(|own| *own <= 4)? as usize),
        };
        let length = count? * bytes as u64;
        call.has_elements(Param::lists, length).then_some(())?;
        let base = call.state.local.plain.number(call.tables, LIST_BASE, 0) as u32;
        let name = |own: &[u8]| match c_type {
            CType::Void => own.iter().fold(0, |name, byte| name << 8 | u32::from(*byte)),
            _ => c_type.read(own) as i64 as u32,
        };
        let offsets = match call.read(Param::lists, length) {
            _ if length == 0 => Some(Vec::new()),
            Found::Bytes(all) => Some(all[..length as usize].chunks(bytes).map(name).collect()),
            Found::List(items) => {
                let offsets = items.iter().take(count? as usize);
                let is_plain = c_type != CType::Void && items.len() as u64 >= count?;
                is_plain
                    .then(|| offsets.map(|item| Some(item.as_int()? as u32)).collect())
                    .flatten()
            }
            Found::Zeros => Some(vec![0; count?.min(MOST_CALLS.into()) as usize]),
            _ => None,
        };
        Some(Self(offsets.map(|all| all.into_iter().map(|own| base.wrapping_add(own)).collect())))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (depth, made) = PROGRESS.get();
        let deepest = call.tables.limit(MAX_LIST_NESTING).unwrap_or(0).min(DEEPEST_NESTING);
        if depth >= deepest {
            return Ok(());
        }
        PROGRESS.set((depth + 1, if depth == 0 { 0 } else { made }));
        // What a list does is not compiled again into one that is open.
        let open = state.local.open_list.take();
        match self.0 {
            Some(names) => {
                for name in names {
                    if !take_step(state, call) {
                        break;
                    }
                    call_list(state, call, name);
                }
            }
            None => lose_all(state, call),
        }
        state.local.open_list = open;
        PROGRESS.set((depth, PROGRESS.get().1));
        Ok(())
    }
}

/// Counts a name or a call against [`MOST_CALLS`], and tells whether it may still be followed.
fn take_step(state: &mut State, call: &mut Applier) -> bool {
    let (depth, made) = PROGRESS.get();
    if made == MOST_CALLS {
        lose_all(state, call);
    }
    PROGRESS.set((depth, made.saturating_add(1)));
    made < MOST_CALLS
}

fn call_list(state: &mut State, call: &mut Applier, name: u32) {
    let Some(list) = state.display_lists.get(&name).cloned() else { return };
    let mut record = Record::new();
    for compiled in list.iter() {
        if !take_step(state, call) {
            return;
        }
        match compiled {
            Compiled::Call(inner) => {
                with_request(inner, |request| {
                    request.execute(call.tables, state, &mut record);
                    false
                });
                pass_on(&record, call, name);
            }
            Compiled::Unfollowed(function) => {
                let description = call.tables.functions.description(*function);
                state.local.lost_textures |=
                    description.display_list == DisplayList::ChangesTextures;
                state.paint(state.local.draw_framebuffer);
                warn_once(call);
            }
        }
    }
}

/// Gives the list's call the errors of a call in the list, and the warnings that stand alone.
fn pass_on(inner: &Record, call: &mut Applier, list: u32) {
    if inner.status == Status::Skipped || inner.violations.iter().any(RawViolation::is_about_model)
    {
        warn_once(call);
    }
    for own in &inner.violations {
        let is_told = call
            .record
            .violations
            .iter()
            .any(|told| told.allowed == own.allowed && told.severity == own.severity);
        if own.error as u32 != NO_ERROR && !is_told {
            let (origin, broken) =
                (inner.function.unwrap_or(Function::CallList), call.record.keep(own.rule.id()));
            let details = ListCallRefused { origin, broken, name: list.into() }.into();
            call.record.push(RawViolation {
                rule: Rule::ListCallRefused,
                details,
                param: None,
                ..*own
            });
        } else if own.severity == Severity::Incomplete {
            call.record.push(*own);
        }
    }
}

fn warn_once(call: &mut Applier) {
    if call.record.violations.iter().all(|own| own.rule != Rule::StateUnknown) {
        call.report(None, StateUnknown);
    }
}

/// For lists that are not known, or too long to follow: any of the lists may have been called.
fn lose_all(state: &mut State, call: &mut Applier) {
    let lists = state.display_lists.values().cloned().collect::<Vec<_>>();
    for compiled in lists.iter().flat_map(|list| list.iter()) {
        let function = match compiled {
            Compiled::Call(inner) => inner.function(),
            Compiled::Unfollowed(function) => *function,
        };
        let description = call.tables.functions.description(function);
        state.local.lost_textures |= description.display_list == DisplayList::ChangesTextures;
        state.lost.lose(handler(description.function).changes);
    }
    state.paint(state.local.draw_framebuffer);
    warn_once(call);
}
