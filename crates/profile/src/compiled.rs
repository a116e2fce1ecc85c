//! The built-in files, as the build script has compiled them.

use serde::de::DeserializeOwned;

use crate::registry::Function;
use crate::schema::Layer;

include!(concat!(env!("OUT_DIR"), "/compiled.rs"));

/// Where one compiled table starts and ends.
#[derive(Clone, Copy)]
pub(crate) struct Piece(u32, u32);

impl Piece {
    pub fn read<T: DeserializeOwned>(self) -> T {
        static PIECES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/pieces.bin"));
        let read = rmp_serde::from_slice(&PIECES[self.0 as usize..self.1 as usize]);
        read.unwrap_or_else(|error| panic!("a test reads every built-in table, but: {error}"))
    }

    pub fn layer(self) -> Layer {
        let mut layer: Layer = self.read();
        layer.migrate();
        layer
    }
}

/// The file at a position of [`glverdict_data::FILES`], if it is one that profiles are made of.
pub(crate) fn file(position: usize) -> Option<Piece> {
    FILES[position]
}

/// The tables at the top of a file of `profiles/api/`, or one of its `[[when]]` blocks.
pub(crate) struct Block {
    /// It holds on a profile that has any of these, or on all if there are none…
    pub has: &'static [&'static str],
    /// …unless the profile has one of these.
    pub lacks: &'static [&'static str],
    pub piece: Piece,
}

/// The built-in row of one function.
pub(crate) struct Row {
    pub function: Function,
    pub piece: Piece,
}
