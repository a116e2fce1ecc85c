//! Guesses what a call was meant to be, if no version takes its formats together.

use glverdict_profile::tables::{InternalFormatUse as Use, Tables};

use crate::format_search::likeness::closest;
use crate::format_search::{Search, Triple};

/// The nearest uploads that `tables` take: one that keeps the pixels, and one that does not. With
/// `is_defined`, the image exists already, and only the pixels can change.
pub(super) fn uploads(tables: &Tables, given: Triple, is_defined: bool) -> Vec<Triple> {
    let [internal, format, pixel_type] = given;
    let swapped = [internal, pixel_type, format];
    if Search::new(tables, swapped).takes(swapped) {
        return vec![swapped];
    }
    let mut search = Search::new(tables, given);
    let by_internal =
        (!is_defined).then(|| search.changing([true, false, false]).into_iter().next()).flatten();
    // The fewer arguments change, the nearer the call.
    let stages: [&[[bool; 3]]; 4] = [
        &[[false, true, false], [false, false, true]],
        &[[false, true, true]],
        &[[true, true, false], [true, false, true]],
        &[[true, true, true]],
    ];
    let knows_internal = tables.internal_formats.get(internal).is_some();
    let stages =
        &stages[..if is_defined || by_internal.is_some() || knows_internal { 2 } else { 4 }];
    let by_pixels = stages.iter().find_map(|stage| {
        stage.iter().flat_map(|places| search.changing(*places).into_iter().next()).min()
    });
    let mut both = Vec::from_iter(by_internal.into_iter().chain(by_pixels));
    // To forget or misplace _INTEGER is the likeliest slip of all.
    let channels = |name| tables.formats.get(name).map(|own| own.channels);
    let is_slip = |own: &Triple| {
        own[1] != format && channels(own[1]) == channels(format) && own[2] == pixel_type
    };
    both.sort_by_key(|(cost, own)| (!is_slip(own), *cost));
    both.into_iter().map(|(_, triple)| triple).collect()
}

/// The internal formats of `tables` that a function takes, and that lie nearest to one which it does not.
pub(super) fn internal_formats(
    tables: &Tables,
    usage: Use,
    given: u32,
    is_taken: impl Fn(u32) -> bool,
) -> Vec<u32> {
    let rows = tables.internal_formats.rows().iter();
    closest(tables, given, rows.filter(|row| usage.takes(row) && is_taken(row.name)))
}
