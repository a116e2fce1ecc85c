//! The engine, through its public interface.

mod properties;
mod rules;
mod scripts;
