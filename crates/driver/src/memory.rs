//! Client memory for a call's pointers.

use glverdict::Value;

use crate::foreign::Scalar;
use crate::{NotRun, Output};

/// Spare bytes behind client memory, so that a short overrun harms nothing.
pub(crate) const SLACK: usize = 1 << 20;
const LARGEST: u64 = 2 << 30;
/// Memory up to this size is used again, as clearing new slack would cost more than most calls.
const KEPT: usize = 2 * SLACK;
/// The most values that a query can give.
const QUERY_VALUES: usize = 512;
/// Fills a query's room beforehand, to show how many values the driver wrote.
const UNWRITTEN: u8 = 0xA5;

/// The memory behind one pointer. The allocator aligns so large a block for any C type.
#[derive(Default)]
pub(crate) struct Memory {
    bytes: Vec<u8>,
    length: usize,
}

impl Memory {
    pub fn address(&mut self) -> u64 {
        self.bytes.as_mut_ptr().expose_provenance() as u64
    }

    pub fn contents(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    /// Makes the contents `length` zero bytes.
    pub fn zeroed(&mut self, length: u64) -> Result<&mut [u8], NotRun> {
        if length > LARGEST {
            return Err(NotRun::Memory);
        }
        let length = length as usize;
        if self.bytes.len() == KEPT && length + SLACK <= KEPT {
            self.bytes[..self.length.max(length)].fill(0);
        } else {
            let size = KEPT.max(length + SLACK);
            *self = Self::default();
            // `vec!` gets its zeroes without touching them, but aborts if it cannot.
            Vec::<u8>::new().try_reserve_exact(size).map_err(|_| NotRun::Memory)?;
            self.bytes = vec![0; size];
        }
        self.length = length;
        Ok(&mut self.bytes[..length])
    }

    /// Stores numbers in the byte order of every platform that `foreign` serves.
    pub fn store(&mut self, element: Scalar, items: &[Value]) -> Result<(), NotRun> {
        let size = element.size();
        let places = self.zeroed((items.len() * size) as u64)?.chunks_exact_mut(size);
        for (place, item) in places.zip(items) {
            place.copy_from_slice(&element.bits(item)?.to_le_bytes()[..size]);
        }
        Ok(())
    }

    pub fn await_query(&mut self, element: Scalar) -> Result<(), NotRun> {
        self.zeroed((QUERY_VALUES * element.size()) as u64)?.fill(UNWRITTEN);
        Ok(())
    }

    /// The bits of each element.
    pub fn elements(&self, element: Scalar) -> impl Iterator<Item = u64> {
        let bits = |bytes: &[u8]| bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
        self.contents().chunks_exact(element.size()).map(bits)
    }

    /// What the driver wrote since [`await_query`](Self::await_query).
    pub fn query_result(&self, element: Scalar) -> Option<Output> {
        let last = self.contents().iter().rposition(|&byte| byte != UNWRITTEN)?;
        let written = self.elements(element).take(last / element.size() + 1);
        match element {
            Scalar::Void => None,
            _ if element.is_float() => {
                Some(Output::Floats(written.map(|bits| element.float(bits)).collect()))
            }
            _ => Some(Output::Ints(written.map(|bits| element.integer(bits)).collect())),
        }
    }
}
