//! Reads Khronos reference pages and the OpenGL registry into facts.
//!
//! [`import`] turns DocBook pages into [`Page`]s. [`regenerate`] derives the generated files of a
//! `specs/` folder from them and from `gl.xml`. [`audit`] finds where a page contradicts a profile.
//! [`ledger`] joins each error that the pages list to the rule that checks it. None uses the network.
//!
//! ```no_run
//! for page in glverdict_docbook::import("OpenGL-Refpages/gl4/glTexImage2D.xml")? {
//!     for error in page?.errors {
//!         println!("{} depends on {:?}", error.code, error.passage.parameters);
//!     }
//! }
//! # Ok::<(), glverdict_docbook::Problem>(())
//! ```

mod audit;
mod facts;
mod import;
mod ledger;
mod problem;
mod regenerate;
mod tree;
mod xml;

pub use audit::{Audit, Editions, Finding, FindingKind, audit};
pub use facts::{
    Argument, Certainty, ErrorEntry, Mention, MentionKind, Page, Parameter, Passage, Prototype,
    Support, Table, VersionNote,
};
pub use import::{Import, import};
pub use ledger::{Ledger, LedgerEntry, ScriptSource, StaleRow, ledger};
pub use problem::{Problem, ProblemKind};
pub use regenerate::{Difference, Regeneration, regenerate};
