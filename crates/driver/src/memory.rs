//! Client memory for a call's pointers.

use glverdict::Value;
use glverdict_data::CType;

use crate::{NotRun, Output};

/// Spare bytes behind client memory, so that a short overrun harms nothing.
pub(crate) const SLACK: usize = glverdict::conformance::DriverPlan::SLACK;
const LARGEST: u64 = 2 << 30;
/// Memory up to this size is used again, as clearing new slack would cost more than most calls.
const KEPT: usize = 2 * SLACK;
/// The most values that a query can give.
const QUERY_VALUES: usize = 512;
/// This fills a query's output beforehand, to show how many values the driver wrote.
const UNWRITTEN: u8 = 0xA5;

/// The memory behind one pointer. The allocator aligns so large a block for any C type.
#[derive(Default)]
pub(crate) struct Memory {
    bytes: Vec<u8>,
    length: usize,
}

impl Memory {
    pub fn address(&mut self) -> usize {
        self.bytes.as_mut_ptr().expose_provenance()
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

    /// Makes the contents an array of these numbers.
    pub fn store(&mut self, element: CType, items: &[Value]) -> Result<(), NotRun> {
        let size = element.size();
        let places = self.zeroed((items.len() * size) as u64)?.chunks_exact_mut(size);
        for (place, item) in places.zip(items) {
            let (integer, float) = item.as_int().zip(item.as_float()).ok_or(NotRun::Argument)?;
            element.write(integer, float, place);
        }
        Ok(())
    }

    /// Makes the contents an array of pointers to these strings, which follow the array.
    pub fn store_texts(&mut self, items: &[Value]) -> Result<(), NotRun> {
        let (array, mut texts, mut starts) =
            (items.len() * size_of::<usize>(), Vec::new(), Vec::new());
        for item in items {
            let Value::Text(text) = item else { return Err(NotRun::Argument) };
            starts.push(array + texts.len());
            texts.extend(text.bytes().chain([0]));
        }
        self.zeroed((array + texts.len()) as u64)?[array..].copy_from_slice(&texts);
        let base = self.address();
        let addresses = starts.into_iter().flat_map(|start| (base + start).to_ne_bytes());
        self.bytes.iter_mut().zip(addresses).for_each(|(place, byte)| *place = byte);
        Ok(())
    }

    pub fn await_query(&mut self, element: CType) -> Result<(), NotRun> {
        self.zeroed((QUERY_VALUES * element.size()) as u64)?.fill(UNWRITTEN);
        Ok(())
    }

    /// The contents as an array of integers.
    pub fn integers(&self, element: CType) -> impl Iterator<Item = i64> {
        // `CType::read` gives a float, which would round an integer of 64 bits.
        let read = move |bytes: &[u8]| {
            bytes.try_into().map_or_else(|_| element.read(bytes) as i64, i64::from_ne_bytes)
        };
        self.contents().chunks_exact(element.size()).map(read)
    }

    /// What the driver wrote since [`await_query`](Self::await_query).
    pub fn query_result(&self, element: CType) -> Option<Output> {
        let last = self.contents().iter().rposition(|&byte| byte != UNWRITTEN)?;
        let count = last / element.size() + 1;
        match element {
            CType::Void => None,
            _ if element.is_float() => {
                let written = self.contents().chunks_exact(element.size()).take(count);
                Some(Output::Floats(written.map(|bytes| element.read(bytes)).collect()))
            }
            _ => Some(Output::Ints(self.integers(element).take(count).collect())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_are_read_back_exactly() {
        let mut memory = Memory::default();
        for (element, number) in [(CType::I64, i64::MAX - 1), (CType::I16, -2), (CType::U8, 200)] {
            memory.store(element, &[Value::Int(number)]).unwrap();
            assert_eq!(memory.query_result(element), Some(Output::Ints(vec![number])));
        }
    }
}
