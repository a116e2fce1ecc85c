//! The queries about the context as a whole: its error flag, its state, its strings, and what it
//! can do with each internal format.

mod internal_format;
mod strings;
mod values;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Set;

use crate::declared::{Applier, Checker, Handler, Plan, Reply};
use crate::pixel::modes;
use crate::plain::{capabilities, check_index};
use crate::state::{OutOfMemory, State};
use crate::violation::rules::*;

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::query("get", get),
    Handler::query("get-indexed", get_indexed),
    Handler::of::<GetError>("get-error"),
    Handler::query("get-unkept", |_| Some(Reply::unknown(1))),
    Handler::query("get-reset-status", |_| Some(Reply::of(NO_ERROR))),
    Handler::query("get-sample-position", values::sample_position),
    Handler::query("get-indexed-string", strings::indexed),
    Handler::query("get-internal-format", internal_format::get),
];

struct GetError;

impl Plan for GetError {
    fn check(_: &mut Checker) -> Option<Self> {
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        call.answer(std::mem::take(&mut state.local.error))
    }
}

/// `glGetIntegerv` and its other forms.
fn get(call: &mut Checker) -> Option<Reply> {
    let name = call.uint(Param::pname);
    let is_unsettled = call.tables.set(Set::UnsettledQueries).contains(&name);
    call.report_if(is_unsettled, Param::pname, EnumUnsettled);
    let Some(reply) = value_of(call, name).or(is_unsettled.then(|| Reply::unknown(1))) else {
        let is_indexed = call.tables.all_limits.get(name).is_some()
            || call.tables.state.get(name).is_some_and(|own| own.per.is_some());
        let _ = call.report_if(is_indexed, Param::pname, QueryNeedsIndex)
            || call.report(Param::pname, ParameterInvalid);
        return None;
    };
    Some(match call.stated_output(Param::data).filter(|_| name == NUM_EXTENSIONS) {
        Some(count) => reply.noting(move |state| state.local.told_extensions = Some(count as u32)),
        None => reply,
    })
}

/// `None` if the profile has no such state.
fn value_of(call: &mut Checker, name: u32) -> Option<Reply> {
    let (tables, state, local) = (call.tables, call.state, &call.state.local);
    if let Some(limit) = tables.all_limits.get(name) {
        return (!limit.is_indexed()).then(|| Reply::list(limit.numbers().iter().copied()));
    }
    if tables.set(Set::PixelStore).contains(&name) {
        return Some(Reply::maybe(
            modes::store_field(&mut { local.stores }, name).map(|own| own.get()),
        ));
    }
    if tables.set(Set::PixelTransfer).contains(&name) {
        let mut transfer = local.transfer.clone();
        return Some(Reply::maybe(modes::transfer_field(&mut transfer, name).map(|own| own.get())));
    }
    if let Some(reply) = values::bound_texture(call, name, local.active_unit as u32) {
        return Some(reply);
    }
    if let Some(target) = tables.buffer_targets.rows().iter().find(|own| own.binding == name) {
        return Some(Reply::of(state.bound_buffer_name(target.name)));
    }
    if let Some(is_on) = capabilities::state_of(tables, local, name) {
        return Some(Reply::flag(is_on));
    }
    let variable = tables.state.get(name).filter(|own| own.is_queried)?;
    // Past the limit on their number, these two kinds of name mean nothing.
    let buffers = tables.limit(MAX_DRAW_BUFFERS).unwrap_or(1);
    if (DRAW_BUFFER0 + buffers..=DRAW_BUFFER15).contains(&name) {
        call.report(Param::pname, DrawBufferPastLimit { limit: buffers.into() });
    }
    if (CLIP_DISTANCE0..=CLIP_DISTANCE7).contains(&name) {
        return None;
    }
    Some(values::of(call, variable, 0))
}

/// `glGetIntegeri_v` and its other forms.
fn get_indexed(call: &mut Checker) -> Option<Reply> {
    let (tables, name, index) = (call.tables, call.uint(Param::target), call.uint(Param::index));
    if let Some(limit) = tables.all_limits.get(name).filter(|own| own.is_indexed()) {
        let number = limit.numbers().get(index as usize);
        call.report_if(number.is_none(), Param::index, ValueOutOfRange { min: 0, max: 2 });
        return Some(Reply::of(*number?));
    }
    let variable = tables.state.get(name).filter(|own| own.per.is_some());
    call.report_if(variable.is_none(), Param::target, QueryNotIndexed);
    let index = check_index(call, variable?)?;
    values::bound_texture(call, name, index).or_else(|| Some(values::of(call, variable?, index)))
}
