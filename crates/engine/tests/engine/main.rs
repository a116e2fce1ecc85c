//! The engine, through its public interface.

mod advice;
mod availability;
mod conformance;
mod fixes;
mod folders;
mod methods;
mod properties;
mod raw;
mod replacements;
mod rows;
mod rules;
mod scripts;
mod walk;
