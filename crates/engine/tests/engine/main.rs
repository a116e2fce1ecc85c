//! The engine, through its public interface.

mod advice;
mod properties;
mod rules;
mod scripts;
