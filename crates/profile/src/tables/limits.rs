//! The implementation-dependent numbers: what each may be, and which of two values is the worse.

use serde::{Deserialize, Serialize};

use crate::consts::*;
use crate::schema::{LimitValue, Symbol};

/// What sort of number a limit is. Most are counts or sizes.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    /// A whole number up to this ceiling.
    Count(i64),
    /// An offset that others must be a multiple of.
    Alignment,
    /// The lowest of some offsets, or the step between some sizes.
    Least,
    /// The greatest of some fractions.
    Fraction,
    /// The least and the greatest of some numbers.
    Range,
}

fn sort(name: u32) -> Sort {
    match name {
        // The engine's own arrays and GL's enums put a ceiling on these.
        MAX_COLOR_ATTACHMENTS | MAX_DRAW_BUFFERS => Sort::Count(32),
        MAX_COMBINED_TEXTURE_IMAGE_UNITS => Sort::Count(1 << 16),
        MAX_VIEWPORTS | MAX_VERTEX_ATTRIBS => Sort::Count(1 << 10),
        MAX_ELEMENT_INDEX
        | MAX_SERVER_WAIT_TIMEOUT
        | MAX_SHADER_STORAGE_BLOCK_SIZE
        | MAX_UNIFORM_BLOCK_SIZE
        | MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS
        | MAX_COMBINED_TESS_CONTROL_UNIFORM_COMPONENTS
        | MAX_COMBINED_TESS_EVALUATION_UNIFORM_COMPONENTS
        | MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS
        | MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS
        | MAX_COMBINED_COMPUTE_UNIFORM_COMPONENTS => Sort::Count(i64::MAX),
        UNIFORM_BUFFER_OFFSET_ALIGNMENT
        | SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT
        | TEXTURE_BUFFER_OFFSET_ALIGNMENT => Sort::Alignment,
        MIN_PROGRAM_TEXEL_OFFSET
        | MIN_PROGRAM_TEXTURE_GATHER_OFFSET
        | MIN_FRAGMENT_INTERPOLATION_OFFSET
        | POINT_SIZE_GRANULARITY
        | LINE_WIDTH_GRANULARITY
        | MULTISAMPLE_LINE_WIDTH_GRANULARITY => Sort::Least,
        MAX_FRAGMENT_INTERPOLATION_OFFSET | MAX_TEXTURE_LOD_BIAS => Sort::Fraction,
        POINT_SIZE_RANGE
        | LINE_WIDTH_RANGE
        | ALIASED_POINT_SIZE_RANGE
        | ALIASED_LINE_WIDTH_RANGE
        | MULTISAMPLE_LINE_WIDTH_RANGE
        | VIEWPORT_BOUNDS_RANGE => Sort::Range,
        _ => Sort::Count(i32::MAX.into()),
    }
}

/// How many numbers a limit has.
fn count(name: u32) -> usize {
    match name {
        MAX_COMPUTE_WORK_GROUP_COUNT | MAX_COMPUTE_WORK_GROUP_SIZE => 3,
        _ if name == MAX_VIEWPORT_DIMS || sort(name) == Sort::Range => 2,
        _ => 1,
    }
}

/// An implementation-dependent number, or the two or three that one name has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LimitNumbers {
    name: u32,
    #[serde(with = "super::compiled::limit_value")]
    value: LimitValue,
}

impl LimitNumbers {
    /// One number for a limit that has several stands for each, or for the upper end of a range.
    pub(crate) fn new(Symbol(name): Symbol, stated: &LimitValue) -> Result<Self, String> {
        let numbers = match *stated.numbers() {
            [most] if name == VIEWPORT_BOUNDS_RANGE => vec![-most - 1.0, most],
            [most] if sort(name) == Sort::Range => vec![most.min(1.0), most],
            [each] => vec![each; count(name)],
            _ => stated.numbers().into(),
        };
        let whole = match sort(name) {
            Sort::Count(ceiling) => Some((0, ceiling)),
            Sort::Alignment => Some((1, i32::MAX.into())),
            _ => None,
        };
        for &number in &numbers {
            match whole {
                Some((least, most)) if !(least as f64..=most as f64).contains(&number) => {
                    return Err(format!("must be between {least} and {most}, not {number}"));
                }
                Some(_) if number.fract() != 0.0 => {
                    return Err(format!("must be a whole number, not {number}"));
                }
                _ if !number.is_finite() => return Err(format!("cannot be {number}")),
                _ => {}
            }
        }
        let value = LimitValue::new(&numbers).filter(|_| numbers.len() == count(name));
        let expected = ["one number", "two numbers", "three numbers"][count(name) - 1];
        value.map(|value| Self { name, value }).ok_or(format!("has {expected}"))
    }

    /// Its enum.
    pub fn name(&self) -> u32 {
        self.name
    }

    /// Its numbers.
    pub fn numbers(&self) -> &[f64] {
        self.value.numbers()
    }

    /// Whether its numbers can have fractions, so that only `glGetFloatv` tells them exactly.
    pub fn has_fractions(&self) -> bool {
        matches!(sort(self.name), Sort::Least | Sort::Fraction | Sort::Range)
    }

    /// Whether it can be past 32 bits, so that only `glGetInteger64v` tells it exactly.
    pub fn is_wide(&self) -> bool {
        sort(self.name) == Sort::Count(i64::MAX)
    }

    /// Whether it has one number for each axis, which only the queries with an index tell.
    pub fn is_indexed(&self) -> bool {
        count(self.name) == 3
    }

    /// Whether a program that keeps to `other` keeps to it too.
    pub fn covers(&self, other: &Self) -> bool {
        self.worse(other) == other.value
    }

    /// The most that a program can count on where it may meet either of the two.
    pub(crate) fn worse(&self, other: &Self) -> LimitValue {
        let pairs = self.numbers().iter().zip(other.numbers()).enumerate();
        let worse = pairs.map(|(index, (own, other))| match (sort(self.name), index) {
            (Sort::Alignment | Sort::Least, _) | (Sort::Range, 0) => own.max(*other),
            _ => own.min(*other),
        });
        LimitValue::new(&worse.collect::<Vec<_>>()).unwrap_or(self.value)
    }

    /// It as a count or a size, if it is one such number. One past 32 bits counts as the most.
    pub(super) fn as_count(&self) -> Option<u32> {
        let is_count = !self.has_fractions() && count(self.name) == 1;
        is_count.then(|| self.numbers()[0] as u32)
    }
}

/// Its numbers, with commas between them.
impl std::fmt::Display for LimitNumbers {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // The greatest 64-bit integer is rounded up as a float, and must be written as itself.
        let text = |own: &f64| match own.fract() {
            0.0 => (*own as i64).to_string(),
            _ => own.to_string(),
        };
        let numbers: Vec<_> = self.numbers().iter().map(text).collect();
        out.pad(&numbers.join(", "))
    }
}
