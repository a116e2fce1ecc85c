//! A function's row on one profile, as dense tables that pass a valid argument in a few steps.

use super::{Argument, Condition, Description, ObjectKind, Tables};

/// Quick tests that the arguments of one function meet all of their checks. An argument that does
/// not pass may still be valid, and is then held against the checks themselves.
#[derive(Clone, Debug, Default)]
pub(super) struct Screens {
    /// A bit for the position of each argument that has checks, but no quick test.
    unscreened: u32,
    /// The position of an argument, with the least and the greatest number that it may be.
    ranges: Vec<(usize, i64, i64)>,
    enums: Vec<(usize, EnumBits)>,
    /// Only the first name of an object has a quick test, since few functions take two.
    object: Option<(usize, ObjectKind)>,
}

/// A bit for each enum, up to the greatest one that is valid.
#[derive(Clone, Debug)]
struct EnumBits(Vec<u32>);

impl EnumBits {
    /// The few enums that do not fit 16 bits are left out, to keep the table small.
    fn new(valid: impl Iterator<Item = u32>) -> Self {
        let mut bits = Vec::new();
        for name in valid.filter_map(|name| u16::try_from(name).ok()).map(usize::from) {
            bits.resize(bits.len().max(name / 32 + 1), 0);
            bits[name / 32] |= 1 << (name % 32);
        }
        Self(bits)
    }

    #[inline]
    fn has(&self, name: u32) -> bool {
        self.0.get(name as usize / 32).is_some_and(|bits| bits >> (name % 32) & 1 != 0)
    }
}

impl Screens {
    pub fn new(tables: &Tables, description: &Description) -> Self {
        let mut screens = Self::default();
        for (position, argument) in description.arguments.iter().enumerate() {
            if !argument.is_checked_by_row {
                continue;
            } else if argument.parameter.is_pointer() || argument.parameter.is_float() {
                screens.unscreened |= 1 << position;
            } else if let Some((min, max)) = range(tables, argument) {
                screens.ranges.push((position, min, max));
            } else if let Some(kind) = object(argument).filter(|_| screens.object.is_none()) {
                screens.object = Some((position, kind));
            } else {
                screens.enums.push((position, enums(tables, description, argument)));
            }
        }
        screens
    }

    #[inline(always)]
    pub fn suspects(&self, words: &[i64], exists: impl Fn(ObjectKind, u32) -> bool) -> u32 {
        let mut suspects = self.unscreened;
        let mut note = |position: usize, passes: bool| {
            if !passes {
                rarely();
                suspects |= 1 << position;
            }
        };
        for &(position, min, max) in &self.ranges {
            note(position, (min..=max).contains(&words[position]));
        }
        for (position, enums) in &self.enums {
            note(*position, enums.has(words[*position] as u32));
        }
        if let Some((position, kind)) = self.object {
            note(position, exists(kind, words[position] as u32));
        }
        suspects
    }
}

/// The least and the greatest valid number, if the argument has no other checks.
fn range(tables: &Tables, argument: &Argument) -> Option<(i64, i64)> {
    argument.checks.iter().try_fold((i64::MIN, i64::MAX), |(min, max), check| {
        match &check.condition {
            Condition::AtLeast(range) => Some((range.min.checked_add(range.origin)?, max)),
            Condition::AtMost(range) => Some((min, range.max(tables)?.checked_add(range.origin)?)),
            _ => None,
        }
    })
}

/// The kind of object that the argument must name, if it has no other checks.
fn object(argument: &Argument) -> Option<ObjectKind> {
    use Condition::*;
    let [only] = &argument.checks[..] else { return None };
    match only.condition {
        Object(kind) | ObjectOrZero(kind) | Generated(kind) => Some(kind),
        _ => None,
    }
}

/// The enums that meet all of the argument's checks. There are none if a check is not about enums.
fn enums(tables: &Tables, description: &Description, argument: &Argument) -> EnumBits {
    use Condition::*;
    let conditions = || argument.checks.iter().map(|check| &check.condition);
    let candidates: Vec<u32> = match conditions().next() {
        Some(OneOf(enums)) => enums.on(tables).into(),
        Some(TextureTarget(_)) if argument.object.is_none() => {
            tables.targets.rows().iter().map(|row| row.name).collect()
        }
        Some(BufferTarget) => tables.buffer_targets.rows().iter().map(|row| row.name).collect(),
        Some(PixelFormat(_)) => tables.formats.rows().iter().map(|row| row.name).collect(),
        Some(PixelType(_)) => tables.types.rows().iter().map(|row| row.name).collect(),
        Some(TextureParameter(_)) => tables.parameters.rows().iter().map(|row| row.name).collect(),
        Some(InternalFormat(_)) => {
            tables.internal_formats.rows().iter().map(|row| row.name).collect()
        }
        _ => Vec::new(),
    };
    // An internal format that is valid but unsettled has a warning to give.
    let has_warning = |condition: &Condition, name: u32| {
        matches!(condition, InternalFormat(_))
            && tables.internal_formats.get(name).is_some_and(|row| row.unsettled)
    };
    EnumBits::new(candidates.into_iter().filter(|&name| {
        conditions().all(|own| {
            own.accepts(tables, description.dimensions, name) == Some(true)
                && !has_warning(own, name)
        })
    }))
}

/// Tells the compiler that the branch which calls it is seldom taken.
#[cold]
#[inline]
fn rarely() {}
