//! `glverdict man-pages`, which is for the release archive alone.

use std::path::PathBuf;

use clap::CommandFactory;

use crate::Cli;
use crate::outcome::{Failure, Outcome};

/// Write a man page for each command
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {
    /// The folder to write into
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> Result<Outcome, Failure> {
    clap_mangen::generate_to(Cli::command(), &folder)
        .map_err(|error| Failure::input(format!("cannot write {}: {error}", folder.display())))?;
    Ok(Outcome::Clean)
}
