//! The engine beside real drivers: which formats they take, and which texels they store.

mod fixes;
mod pair;
mod random;
mod texels;
mod triples;
