//! Unpacks the next block on another thread, while the calls of the last one are decoded.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::Scope;

use super::container::{Container, Unpacker};
use super::stream::Flaw;

/// A blob that has so much left may hold a whole block, which then need not be unpacked at all.
const LONG_BLOB: u64 = 1 << 20;

/// After such a blob, so many blocks are unpacked only when they are needed, since more may follow.
const CAUTIOUS_BLOCKS: u32 = 3;

pub(super) struct Ahead<'a> {
    /// `None` while the other thread has it.
    container: Option<Unpacker<'a>>,
    orders: Sender<(Unpacker<'a>, Vec<u8>)>,
    deliveries: Receiver<(Unpacker<'a>, Vec<u8>, Result<u64, Flaw>)>,
    spare: Vec<u8>,
    offset: u64,
    caution: u32,
}

impl<'a> Ahead<'a> {
    /// The thread ends when this is dropped.
    pub fn new<'scope>(container: Unpacker<'a>, scope: &'scope Scope<'scope, '_>) -> Self
    where
        'a: 'scope,
    {
        let ((orders, ordered), (deliver, deliveries)) = (mpsc::channel(), mpsc::channel());
        scope.spawn(move || {
            ordered.into_iter().try_for_each(|(mut container, mut block): (Unpacker, Vec<u8>)| {
                let outcome = container.next_block(&mut block, 0);
                deliver.send((container, block, outcome)).ok()
            })
        });
        let offset = container.offset();
        Self {
            container: Some(container),
            orders,
            deliveries,
            spare: Vec::new(),
            offset,
            caution: 0,
        }
    }
}

impl Container for Ahead<'_> {
    fn next_block(&mut self, block: &mut Vec<u8>, unwanted: u64) -> Result<u64, Flaw> {
        let stopped = || Flaw::damage("the thread that unpacks it has stopped");
        let (container, outcome) = match self.container.take() {
            Some(mut container) => {
                let outcome = container.next_block(block, unwanted);
                (container, outcome)
            }
            None => {
                let (container, next, outcome) = self.deliveries.recv().map_err(|_| stopped())?;
                self.spare = std::mem::replace(block, next);
                (container, outcome)
            }
        };
        self.offset = container.offset();
        self.caution =
            if unwanted > LONG_BLOB { CAUTIOUS_BLOCKS } else { self.caution.saturating_sub(1) };
        match self.caution == 0 && outcome.is_ok() && !block.is_empty() {
            true => self
                .orders
                .send((container, std::mem::take(&mut self.spare)))
                .map_err(|_| stopped())?,
            false => self.container = Some(container),
        }
        outcome
    }

    fn offset(&self) -> u64 {
        self.offset
    }
}
