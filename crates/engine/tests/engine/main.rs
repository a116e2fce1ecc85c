//! The engine, through its public interface.

mod advice;
mod methods;
mod properties;
mod rules;
mod scripts;
mod walk;
