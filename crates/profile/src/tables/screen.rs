//! A function's row on one profile, as dense tables that pass a valid argument in a few steps.

use super::{Argument, Condition, Description, ObjectKind, Tables};

/// A quick test that an argument meets all of its checks. One that does not pass may still be
/// valid, and is then held against the checks themselves.
#[derive(Debug)]
#[non_exhaustive]
pub enum Screen {
    /// It passes if it lies between these numbers, both included.
    Between(i64, i64),
    /// It passes if the table has it.
    Among(Box<EnumTable>),
    /// It passes if it names an object of this kind.
    Exists(ObjectKind),
}

/// Valid enums by their hashes. Where two share a hash, only the earlier is there.
#[derive(Debug)]
pub struct EnumTable([u16; 256]);

impl EnumTable {
    #[inline]
    fn slot(word: i64) -> usize {
        ((word as u32).wrapping_mul(0x9E37_79B9) >> 24) as usize
    }

    /// Whether it has an enum.
    #[inline]
    pub fn has(&self, word: i64) -> bool {
        i64::from(self.0[Self::slot(word)]) == word
    }
}

/// The position and the screen of each argument that has one.
pub(super) fn screens(tables: &Tables, description: &Description) -> Box<[(u8, Screen)]> {
    let arguments = (0..).zip(&description.arguments);
    let numbers =
        arguments.filter(|(_, own)| !own.parameter.is_pointer() && !own.parameter.is_float());
    numbers
        .filter_map(|(position, own)| Some((position, screen(tables, description, own)?)))
        .collect()
}

fn screen(tables: &Tables, description: &Description, argument: &Argument) -> Option<Screen> {
    use Condition::*;
    let conditions = || argument.checks.iter().map(|check| &check.condition);
    let candidates: Vec<u32> =
        match conditions().next()? {
            AtLeast(_) | AtMost(_) => {
                let ends = conditions().try_fold((i64::MIN, i64::MAX), |(min, max), condition| {
                    match condition {
                        AtLeast(range) => Some((range.min.checked_add(range.origin)?, max)),
                        AtMost(range) => Some((min, range.max(tables)?.checked_add(range.origin)?)),
                        _ => None,
                    }
                });
                return ends.map(|(min, max)| Screen::Between(min, max));
            }
            Object(kind) | ObjectOrZero(kind) | Generated(kind) => {
                return (argument.checks.len() == 1).then_some(Screen::Exists(*kind));
            }
            OneOf(enums) => enums.on(tables).into(),
            TextureTarget(_) if argument.object.is_none() => {
                tables.targets.rows().iter().map(|row| row.name).collect()
            }
            BufferTarget => tables.buffer_targets.rows().iter().map(|row| row.name).collect(),
            PixelFormat(_) => tables.formats.rows().iter().map(|row| row.name).collect(),
            PixelType(_) => tables.types.rows().iter().map(|row| row.name).collect(),
            TextureParameter(_) => tables.parameters.rows().iter().map(|row| row.name).collect(),
            // A format that is valid but unsettled has a warning to give.
            InternalFormat(_) => tables
                .internal_formats
                .rows()
                .iter()
                .filter(|row| !row.unsettled)
                .map(|row| row.name)
                .collect(),
            _ => return None,
        };
    let is_valid = |name: &u32| {
        conditions().all(|own| own.accepts(tables, description.dimensions, *name) == Some(true))
    };
    let valid: Vec<u16> =
        candidates.into_iter().filter(is_valid).filter_map(|name| name.try_into().ok()).collect();
    // The slots that no enum hashes to hold a valid one too, so none needs a mark.
    let mut table = EnumTable([*valid.first()?; 256]);
    valid.iter().rev().for_each(|name| table.0[EnumTable::slot((*name).into())] = *name);
    Some(Screen::Among(Box::new(table)))
}
