//! How types are built from one another, and where their parts lie in a block.

use std::rc::Rc;

use crate::{Scalar, Type};

/// The most structures and arrays that may lie within one another.
pub(crate) const DEEPEST_TYPE: usize = 32;

/// Where a variable lies in its block, by OpenGL 4.6 §7.6.2.2. A `shared` or `packed` block, whose
/// layout is the driver's choice, is laid out as `std140`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The bytes before it.
    pub offset: u64,
    /// The bytes from one element to the next, or zero if it is no array.
    pub array_stride: u64,
    /// The bytes from one column or row to the next, or zero if it is no matrix.
    pub matrix_stride: u64,
    /// Whether it is a matrix that is stored by rows.
    pub is_row_major: bool,
    /// The length of the block's member that it lies in, if that is an array of arrays or of
    /// structures, and else one.
    pub top_level_length: u64,
    /// The stride of that array, or else zero.
    pub top_level_stride: u64,
}

impl Placement {
    pub(crate) fn at(offset: u64, array_stride: u64) -> Self {
        Self {
            offset,
            array_stride,
            matrix_stride: 0,
            is_row_major: false,
            top_level_length: 1,
            top_level_stride: 0,
        }
    }
}

/// The layout qualifiers that placements depend on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    is_std430: bool,
    is_row_major: bool,
}

impl Packing {
    pub fn with(self, qualifiers: &[(String, Option<i64>)]) -> Self {
        qualifiers.iter().fold(self, |own, (word, _)| match word.as_str() {
            "std140" | "std430" | "shared" | "packed" => {
                Self { is_std430: word == "std430", ..own }
            }
            "row_major" | "column_major" => Self { is_row_major: word == "row_major", ..own },
            _ => own,
        })
    }

    /// The alignment of an array or a structure whose parts have this one.
    fn rounded(self, alignment: u64) -> u64 {
        alignment.max(if self.is_std430 { 1 } else { 16 })
    }
}

fn aligned(offset: u64, alignment: u64) -> u64 {
    offset.checked_next_multiple_of(alignment).unwrap_or(u64::MAX)
}

/// Any type.
#[derive(Clone)]
pub(crate) enum Layout {
    Basic(Type),
    /// The length is zero if the source does not give it.
    Array(Rc<Layout>, u32),
    Structure(Rc<[(String, Layout)]>),
}

impl Layout {
    /// Its alignment and least size in `std140`. `None` if it has more parts than `budget`, or too
    /// many levels.
    pub fn measure(&self, budget: &mut usize, depth: usize) -> Option<(u64, u64)> {
        *budget = budget.checked_sub(1).filter(|_| depth < DEEPEST_TYPE)?;
        Some(match self {
            // Whether a matrix is stored by rows or by columns, it takes at least this.
            Self::Basic(own) => {
                let size = |is_row_major| self.extent(Packing { is_std430: false, is_row_major });
                if own.columns == 1 { size(false) } else { (16, size(false).1.min(size(true).1)) }
            }
            Self::Array(element, length) => {
                let (alignment, size) = element.measure(budget, depth + 1)?;
                let stride = size.checked_next_multiple_of(alignment.max(16))?;
                (alignment.max(16), stride.checked_mul((*length).into())?)
            }
            Self::Structure(members) => {
                let mut end = 0u64;
                for (_, member) in members.iter() {
                    let (alignment, size) = member.measure(budget, depth + 1)?;
                    end = end.checked_next_multiple_of(alignment)?.checked_add(size)?;
                }
                (16, if depth == 0 { end } else { end.checked_next_multiple_of(16)? })
            }
        })
    }

    /// Its alignment and size. An array without a length counts as one element.
    fn extent(&self, packing: Packing) -> (u64, u64) {
        match self {
            Self::Basic(own) => {
                let bytes = if own.scalar == Scalar::Double { 8 } else { 4 };
                let (vectors, components) = match packing.is_row_major && own.columns > 1 {
                    true => (u64::from(own.rows), u64::from(own.columns)),
                    false => (own.columns.into(), own.rows.into()),
                };
                let alignment = bytes * components.next_power_of_two();
                match vectors {
                    1 => (alignment, bytes * components),
                    _ => (packing.rounded(alignment), packing.rounded(alignment) * vectors),
                }
            }
            Self::Array(element, length) => {
                let (alignment, size) = element.extent(packing);
                let alignment = packing.rounded(alignment);
                (alignment, aligned(size, alignment).saturating_mul((*length).max(1).into()))
            }
            Self::Structure(members) => {
                let extents = members.iter().map(|(_, own)| own.extent(packing));
                let (alignment, end) = extents.fold((packing.rounded(1), 0), |(most, end), own| {
                    (own.0.max(most), aligned(end, own.0).saturating_add(own.1))
                });
                (alignment, aligned(end, alignment))
            }
        }
    }

    /// Places a block's member at `start` or after, adds a placement for each variable that it is
    /// listed as, and tells where it ends.
    pub fn place_member(&self, packing: Packing, start: u64, all: &mut Vec<Placement>) -> u64 {
        let (first, end) = (all.len(), self.place(packing, start, all));
        if let Self::Array(element, length) = self
            && !matches!(**element, Self::Basic(_))
        {
            let stride = self.extent(packing).1 / u64::from(*length).max(1);
            for own in &mut all[first..] {
                (own.top_level_length, own.top_level_stride) = ((*length).into(), stride);
            }
        }
        end
    }

    fn place(&self, packing: Packing, start: u64, all: &mut Vec<Placement>) -> u64 {
        let (alignment, size) = self.extent(packing);
        let offset = aligned(start, alignment);
        let mut add = |own: Type, array_stride| {
            let is_matrix = own.columns > 1;
            let matrix_stride = if is_matrix { alignment } else { 0 };
            let is_row_major = is_matrix && packing.is_row_major;
            all.push(Placement {
                matrix_stride,
                is_row_major,
                ..Placement::at(offset, array_stride)
            });
        };
        match self {
            Self::Basic(own) => add(*own, 0),
            Self::Array(element, length) => {
                let length = u64::from(*length).max(1);
                match **element {
                    Self::Basic(own) => add(own, size / length),
                    _ => (0..length).for_each(|at| {
                        element.place(packing, offset.saturating_add(at * (size / length)), all);
                    }),
                }
            }
            Self::Structure(members) => {
                members.iter().fold(offset, |end, (_, own)| own.place(packing, end, all));
            }
        }
        offset.saturating_add(size)
    }
}
