//! The engine behind the npm package. It turns WebGL's methods into GL calls, and holds the rules on
//! what only a browser sees. The JavaScript in `js/` only describes each call's arguments.
//!
//! A method goes from `boundary` to its `context`, where `translation` makes a call of it for each
//! profile's engine. Everything else that a page asks for is one of the `requests`.

// Only the build for the browser has a boundary, and the others are for the compiler's checks.
#![cfg_attr(not(target_family = "wasm"), allow(dead_code))]

mod answers;
#[cfg(target_family = "wasm")]
mod boundary;
mod context;
mod extensions;
mod findings;
mod methods;
mod objects;
mod page;
mod pixels;
mod profiles;
mod questions;
mod requests;
mod rules;
mod session;
mod spelling;
mod translation;
