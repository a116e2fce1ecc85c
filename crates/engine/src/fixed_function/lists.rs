//! Opening, closing, naming and deleting display lists.

use glverdict_profile::consts::COMPILE_AND_EXECUTE;
use glverdict_profile::registry::{Function, Param};

use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{OpenList, OutOfMemory, State};
use crate::violation::rules::{ListAlreadyOpen, ListNotOpen};

/// `glNewList`.
pub(super) struct Open(OpenList);

impl Plan for Open {
    fn check(call: &mut Checker) -> Option<Self> {
        let (name, mode) = (call.valid(Param::list), call.valid(Param::mode));
        call.report_if(call.state.local.open_list.is_some(), None, ListAlreadyOpen);
        Some(Self(OpenList {
            name: name?,
            executes: mode? == COMPILE_AND_EXECUTE,
            calls: Vec::new(),
        }))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.open_list = Some(self.0.into());
        Ok(())
    }
}

/// `glEndList`.
pub(super) struct Close;

impl Plan for Close {
    fn check(call: &mut Checker) -> Option<Self> {
        call.report_if(call.state.local.open_list.is_none(), None, ListNotOpen);
        Some(Self)
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state
            .display_lists
            .extend(state.local.open_list.take().map(|own| (own.name, own.calls.into())));
        Ok(())
    }
}

/// The most lists that one `glGenLists` names. For more it returns zero, as a driver may.
const MOST_LISTS: u32 = 1 << 20;

/// `glGenLists`, `glDeleteLists` and `glIsList`.
pub(super) fn names(call: &mut Checker) -> Option<Reply> {
    let (lists, first) = (&call.state.display_lists, call.uint(Param::list));
    let count = call.natural(Param::range)? as u32;
    Some(match call.description.function {
        Function::IsList => Reply::flag(lists.contains_key(&first)),
        Function::DeleteLists => Reply::none().noting(move |state| {
            state
                .display_lists
                .retain(|name, _| name.checked_sub(first).is_none_or(|steps| steps >= count));
        }),
        _ => {
            let free = lists
                .keys()
                .next_back()
                .unwrap_or(&0)
                .checked_add(1)
                .filter(|own| own.checked_add(count).is_some());
            let room = MOST_LISTS.saturating_sub(lists.len() as u32);
            let own = free.filter(|_| (1..=room).contains(&count)).unwrap_or(0);
            let first = call.stated_result().map_or(own, |stated| stated as u32);
            let names = (first..first.saturating_add(count.min(room))).filter(move |_| first != 0);
            Reply::of(first).noting(|state| {
                names.for_each(|name| _ = state.display_lists.entry(name).or_default())
            })
        }
    })
}
