//! The queries that turn a name into a location or an index. A script or a recording says what the
//! driver answered, and otherwise the engine hands out a number of its own.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::Set;

use super::resources::{check_queryable, interface_of};
use super::{linked, named_program};
use crate::declared::{Checker, Reply};
use crate::state::{Executable, Id, Outcome, Resource, Span, State};
use crate::violation::rules::{NameCharacterInvalid, NameTooLong};

/// The call's `name`, if it is at hand, held against the limits that WebGL puts on one.
pub(super) fn checked_name(call: &mut Checker) -> Option<String> {
    let name = call.string(Param::name, None)?.into_owned();
    if let Some(&limit) = call.tables.set(Set::LongestNames).iter().max() {
        let (limit, given) = (limit.into(), name.len() as i64);
        call.report_if(given > limit, Param::name, NameTooLong { given, limit });
    }
    let is_foreign =
        |own: char| !matches!(own, ' '..='~' | '\t'..='\r') || "\"$`@\\'".contains(own);
    call.report_if(name.contains(is_foreign), Param::name, NameCharacterInvalid);
    Some(name)
}

/// `glGetUniformLocation`, `glGetAttribLocation`, `glGetFragDataLocation` and their like.
pub(super) fn location(call: &mut Checker) -> Option<Reply> {
    let (id, interface, name) = (named_program(call), interface_of(call), checked_name(call));
    let stated = call.stated_result().map(|own| own as i32);
    let id = id?;
    // A driver hands out no location for a program that it could not link.
    let is_proven =
        stated.is_some_and(|own| own >= 0) && call.state.programs[id].linked == Outcome::Unknown;
    let executable = match is_proven {
        true => call.state.programs[id].executable.as_ref()?,
        false => linked(call, id)?,
    };
    let (interface, Some(name)) = (interface?, name) else { return Some(Reply::unknown(1)) };
    if matches!(
        call.description.function,
        Function::GetFragDataIndex | Function::GetProgramResourceLocationIndex
    ) {
        return Some(Reply::unknown(1));
    }
    let (location, note) = hand_out(executable, interface, name, stated);
    Some(Reply::of(location).noting(move |state| {
        if is_proven {
            state.programs[id].linked = Outcome::Succeeded;
        }
        state.change_executable(id, note);
    }))
}

/// The location of a name, unless one is `stated`, and the change by which the program remembers it.
pub(super) fn hand_out(
    executable: &Executable,
    interface: u32,
    name: String,
    stated: Option<i32>,
) -> (i32, impl FnOnce(&mut Executable) + use<>) {
    let found = executable.interface.find(interface, &name);
    let location = stated.unwrap_or_else(|| own_location(executable, interface, &name, found));
    (location, move |own: &mut Executable| remember(own, interface, name, found, location))
}

fn own_location(
    executable: &Executable,
    interface: u32,
    name: &str,
    found: Option<(usize, u32)>,
) -> i32 {
    let list = executable.interface.list(interface);
    let handed_out = executable.numbers.get(&(interface, name.into())).copied();
    let is_located = |own: &Resource| own.is_used && Executable::has_locations(own);
    let location = match found {
        _ if name.starts_with("gl_") => None,
        Some((position, _)) if !is_located(&list[position]) => None,
        None if executable.interface.is_complete => None,
        None => handed_out.or(Some(next_free(executable, interface))),
        Some((position, element)) if interface == UNIFORM => executable
            .location_of(position, element)
            .or(Some(next_free(executable, interface).saturating_add(element))),
        Some((position, element)) => {
            let first = executable
                .number_of(interface, &list[position])
                .unwrap_or_else(|| lowest_gap(executable, interface, &list[position]));
            Some(first.saturating_add(list[position].locations_of(interface, element)))
        }
    };
    location.and_then(|own| own.try_into().ok()).unwrap_or(-1)
}

/// The lowest location at which an input or an output overlaps no other, since there are only few.
fn lowest_gap(executable: &Executable, interface: u32, resource: &Resource) -> u32 {
    let length = |one: &Resource| one.locations(interface);
    let placed = executable.interface.list(interface).iter();
    let mut taken: Vec<_> = placed
        .filter_map(|other| Some((executable.number_of(interface, other)?, length(other))))
        .collect();
    taken.sort_unstable();
    taken.into_iter().fold(0, |free: u32, (first, count)| match first.checked_sub(free) {
        Some(room) if room >= length(resource) => free,
        _ => free.max(first.saturating_add(count)),
    })
}

/// The location after all that are known to be taken.
fn next_free(executable: &Executable, interface: u32) -> u32 {
    let end = |own: &Resource| {
        Some(executable.number_of(interface, own)?.saturating_add(own.locations(interface)))
    };
    let spans = executable.locations.iter().filter(|_| interface == UNIFORM);
    let others = executable.numbers.iter().filter(|((own, _), _)| *own == interface);
    (executable.interface.list(interface).iter().filter_map(end))
        .chain(spans.map(|(first, span)| first.saturating_add(span.length)))
        .chain(others.map(|(_, own)| own.saturating_add(1)))
        .max()
        .unwrap_or(0)
}

/// Drivers give the elements of an array consecutive locations, so one shows them all.
fn remember(
    executable: &mut Executable,
    interface: u32,
    name: String,
    found: Option<(usize, u32)>,
    location: i32,
) {
    let resource = found.map(|(position, _)| &executable.interface.list(interface)[position]);
    match (u32::try_from(location), found.zip(resource)) {
        (Err(_), Some(((position, 0), _))) if interface == UNIFORM => {
            _ = executable.inactive.insert(position)
        }
        (Err(_), _) => {}
        (Ok(location), Some(((position, element), resource))) if interface == UNIFORM => {
            let before = element.min(location);
            let length = resource.elements().saturating_sub(element).max(1) + before;
            let span = Span { uniform: Some(position), first_element: element - before, length };
            executable.locations.insert(location - before, span);
            executable.inactive.remove(&position);
        }
        (Ok(location), Some(((_, element), resource))) => {
            let first = location.saturating_sub(resource.locations_of(interface, element));
            executable.numbers.insert((interface, resource.name.clone()), first);
        }
        (Ok(location), None) => {
            if interface == UNIFORM {
                executable
                    .locations
                    .insert(location, Span { uniform: None, first_element: 0, length: 1 });
            }
            executable.numbers.insert((interface, name), location);
        }
    }
}

/// The index that the engine gives a name, if it can tell whether there is such a resource.
fn own_index(state: &State, id: Id, interface: u32, name: &str) -> Option<u32> {
    let program = &state.programs[id];
    let Some(executable) =
        program.executable.as_ref().filter(|_| program.linked != Outcome::Failed)
    else {
        return Some(INVALID_INDEX);
    };
    let mut active = executable.interface.active(interface).enumerate();
    let first_element = format!("{name}[0]");
    let found =
        active.find(|(_, own)| [name, &first_element].contains(&own.listed_name().as_str()));
    let is_subroutine =
        |own: &Resource| own.basic_type.is_none() && !own.subroutine_types.is_empty();
    let index =
        found.map(|(index, own)| own.number.filter(|_| is_subroutine(own)).unwrap_or(index as u32));
    index.or(executable.interface.is_complete.then_some(INVALID_INDEX))
}

/// `glGetUniformBlockIndex`, `glGetSubroutineIndex` and `glGetProgramResourceIndex`.
pub(super) fn index(call: &mut Checker) -> Option<Reply> {
    let (id, interface, name) = (named_program(call), interface_of(call), checked_name(call));
    check_queryable(call, id?);
    let (id, interface) = (id?, interface?);
    let stated = call.stated_result().map(|own| own as u32);
    let index = stated.or_else(|| own_index(call.state, id, interface, name.as_ref()?));
    // The other interfaces keep locations under their names.
    let is_kept = ![UNIFORM, PROGRAM_INPUT, PROGRAM_OUTPUT].contains(&interface)
        && crate::state::STAGES.iter().all(|own| own.subroutine_uniforms != interface);
    let kept = index.filter(|own| is_kept && *own != INVALID_INDEX).zip(name);
    Some(Reply::maybe(index).noting(move |state| {
        state.change_executable(id, |own| {
            own.numbers.extend(kept.map(|(index, name)| ((interface, name), index)))
        });
    }))
}

/// `glGetUniformIndices`.
pub(super) fn uniform_indices(call: &mut Checker) -> Option<Reply> {
    let (id, count) = (named_program(call)?, call.natural(Param::uniformCount)?);
    check_queryable(call, id);
    let names = call.strings(Param::uniformNames, count);
    let indices = names.and_then(|all| {
        all.iter().map(|name| own_index(call.state, id, UNIFORM, name)).collect::<Option<Vec<_>>>()
    });
    Some(indices.map_or(Reply::unknown(count as usize), Reply::list))
}
