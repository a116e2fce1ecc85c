//! `glGetStringi`. The strings themselves are the driver's own.

use glverdict_profile::consts::{EXTENSIONS, SPIR_V_EXTENSIONS};
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use crate::declared::{Checker, Reply};
use crate::violation::rules::StringMissing;

/// Far more strings than any of the lists has on any driver.
const MOST_STRINGS: u32 = 1 << 16;

/// A program asks how many strings there are before it asks for each, so the index is held against
/// what it was told, and not against the profile's own extensions.
pub(super) fn indexed(call: &mut Checker) -> Option<Reply> {
    let (name, index) = (call.valid(Param::name)?, call.uint(Param::index));
    let told = call.state.local.told_extensions.filter(|_| name == EXTENSIONS);
    if index >= told.unwrap_or(MOST_STRINGS) {
        call.report(Param::index, StringMissing);
    } else if told.is_none()
        && (index > 0 || name == SPIR_V_EXTENSIONS)
        && call.stated_result().is_none_or(|own| own == 0)
    {
        call.may_break(Rule::StringMissing);
    }
    Some(Reply::unknown(1))
}
