//! The engine, through its public interface.

mod advice;
mod availability;
mod conformance;
mod folders;
mod methods;
mod properties;
mod raw;
mod rows;
mod rules;
mod scripts;
mod walk;
