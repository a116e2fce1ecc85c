//! One module a command, each with its `Args` and its `run`.

pub mod audit;
pub mod check;
pub mod completions;
pub mod conform;
pub mod diff;
pub mod exec;
pub mod explain;
pub mod import;
pub mod lint;
pub mod man_pages;
pub mod probe;
pub mod profiles;
pub mod regenerate;
pub mod report;
pub mod run;
pub mod snapshot;
pub mod watch;
