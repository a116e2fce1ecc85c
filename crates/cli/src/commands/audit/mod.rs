//! `glverdict audit`.

mod findings;
mod ledger;

use std::path::PathBuf;

use crate::outcome::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  glverdict audit OpenGL-Refpages
  glverdict audit OpenGL-Refpages/gl4/glTexImage2D.xml
  glverdict audit OpenGL-Refpages/es3.0 --profile phone.toml --format json
  glverdict audit OpenGL-Refpages --ledger

Exit status: 1 where a page and its profile disagree, or a page could not be read whole. With
--ledger, 1 where an entry has neither a rule nor a reason, or a row of the ledger is stale.";

/// List where Khronos reference pages contradict the profiles
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A checkout of KhronosGroup/OpenGL-Refpages, one of its folders, or one page
    refpages: PathBuf,
    /// Hold every page against this profile, and not that of its folder
    #[arg(long, short)]
    profile: Option<String>,
    /// Join each error of the gl4 and es3 pages to its rule and a script, or to a reason
    #[arg(long, conflicts_with = "profile")]
    ledger: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// Text to read, in colour on a terminal
    #[default]
    Human,
    /// One JSON object a line
    Json,
    /// A table for each page
    Markdown,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    if args.ledger { ledger::run(args) } else { findings::run(args) }
}
