//! Makes a refused call again, on a new state that is like the one in which it was refused.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::Tables;

use super::circumstances::{AMPLE, Bindings, Circumstances, recorded_call};
use super::formats;
use super::wording::Refusal;
use crate::call::{Arguments, Call, Value};
use crate::dispatch;
use crate::set_up::steps_before;
use crate::stand_in::is_enum;
use crate::state::{Options, State};

pub(super) struct Trial<'a> {
    pub call: Call<'static>,
    pub bindings: Bindings,
    /// The profile that the call was written for.
    pub origin: &'a Tables,
    circumstances: Option<&'a Circumstances>,
    /// Whether the state gets the objects that the call needs. Without them, their lack is the fault.
    has_set_up: bool,
    /// Whether the call breaks the same rules here. If not, what passes here may not pass there.
    pub is_faithful: bool,
}

pub(super) fn empty_state(tables: &Tables) -> State {
    State::new(tables, &Options::new().stores_texels(false))
}

/// A new state with all that a call needs.
pub(super) fn prepared(tables: &Tables, call: &Call) -> State {
    let mut state = empty_state(tables);
    steps_before(tables, call)
        .iter()
        .for_each(|step| _ = dispatch::execute(tables, &mut state, step));
    state
}

impl<'a> Trial<'a> {
    pub fn of(refusal: Refusal<'a>, origin: &'a Tables) -> Option<Self> {
        let Refusal { record, circumstances, .. } = refusal;
        let tables = refusal.profile.tables();
        let call = circumstances
            .map(|own| own.call.clone())
            .or_else(|| recorded_call(record, |_| None))?;
        let arguments = Arguments {
            description: tables.functions.description(call.function()),
            words: &record.words,
        };
        let bindings = circumstances.map_or_else(
            || Bindings::of(tables, &prepared(tables, &call), &arguments),
            |own| own.bindings,
        );
        let mut trial =
            Self { call, bindings, origin, circumstances, has_set_up: true, is_faithful: false };
        let breaks_the_same = |trial: &Self| {
            dispatch::check(tables, &trial.as_it_was(tables), &trial.call).refusing_rules()
                == record.refusing_rules()
        };
        // A fix that suits the stand-in for an unknown format may not suit the program's.
        let mut unknown = arguments
            .description
            .arguments
            .iter()
            .enumerate()
            .filter(|(at, _)| record.unknown >> at & 1 != 0);
        let is_guess = unknown.any(|(_, own)| is_enum(own) && own.role != Param::target);
        for has_set_up in [true, false].into_iter().filter(|_| !is_guess) {
            trial.has_set_up = has_set_up;
            if breaks_the_same(&trial) {
                return Some(Self { is_faithful: true, ..trial });
            }
        }
        Some(Self { has_set_up: true, ..trial })
    }

    /// Whether the call names a texture that does not exist, so that its target must be guessed.
    pub fn lacks_texture(&self) -> bool {
        self.circumstances.is_some_and(|own| own.texture.is_none())
            && self.call.argument("texture").is_some()
    }

    pub fn as_it_was(&self, tables: &Tables) -> State {
        let mut state =
            if self.has_set_up { prepared(tables, &self.call) } else { empty_state(tables) };
        self.circumstances.inspect(|own| own.restore(&mut state));
        state
    }

    /// The state before the call. A refused image that the call fills has had its own fix.
    pub fn state(&self, tables: &Tables) -> State {
        let mut state = self.as_it_was(tables);
        if self.fills_refused_image() {
            formats::mend_refused_image(tables, self.origin, &mut state, &self.call);
        }
        state
    }

    pub fn fills_refused_image(&self) -> bool {
        self.circumstances.is_some_and(Circumstances::fills_refused_image)
    }
}

/// Gives client memory of no known length as many bytes as a call that passes takes.
pub(super) fn fit_memory(tables: &Tables, state: &State, call: &mut Call<'static>) {
    for position in 0..call.arguments().len() {
        if call.arguments()[position] == AMPLE {
            call.arguments_mut()[position] = Value::Unrecorded(0);
            let record = dispatch::check(tables, state, call);
            let needed = record.violations.iter().find_map(|own| own.details.field("needed"));
            call.arguments_mut()[position] = Value::Unrecorded(needed.unwrap_or(0) as u64);
        }
    }
}
