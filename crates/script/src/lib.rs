//! Reads call scripts, apitrace's recordings and their dumps as a stream of statements.
//!
//! ```
//! use glverdict_script::{Action, Reader};
//!
//! let script = "@profile gles-3.0\nglActiveTexture(GL_TEXTURE0 + 1); // the second unit\n";
//! for statement in Reader::new(script.as_bytes()) {
//!     let statement = statement?;
//!     if let Action::Call(call) = statement.action() {
//!         assert_eq!(statement.source().line(), 2);
//!         assert_eq!(call.to_string(), "glActiveTexture(GL_TEXTURE1)");
//!     }
//! }
//! # Ok::<(), glverdict_script::Error>(())
//! ```

mod arithmetic;
mod c_types;
pub mod code;
mod error;
mod examples;
mod expression;
mod input;
mod open;
mod parser;
pub mod paste;
mod reader;
mod recording;
mod replay;
mod scanner;
mod source;
mod statement;
mod trace;
mod window;

pub use error::{Error, ErrorKind};
pub use examples::{options_of_example, rule_examples};
pub use open::{Opened, open};
pub use reader::{Reader, parse_call};
pub use recording::{Damage, Recording};
#[doc(hidden)]
pub use replay::{Gist, History, TRACER_EXTENSIONS, Untraced, Work};
pub use replay::{Member, RECORDED, Replay};
pub use source::Source;
pub use statement::{Action, Statement};
pub use trace::{TraceError, TraceReader};
pub use window::Event;

/// The most text that one statement, or one line, may take.
pub const MAX_STATEMENT_BYTES: usize = 64 << 20;

/// How deep brackets, casts and signs may nest in an argument.
pub const MAX_NESTING: usize = 64;

/// The most values in the lists of one call. In a recording, a longer list is left unread.
pub const MAX_VALUES: usize = 1 << 20;
