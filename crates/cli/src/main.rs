//! The `glverdict` command: arguments and rendering only.

mod commands;
mod outcome;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::outcome::{Failure, Outcome};

const AFTER_HELP: &str = "\
Examples:
  glverdict import OpenGL-Refpages/gl4/glTexImage2D.xml
  glverdict completions bash

Exit status:
  0  nothing was found
  1  something was found: a GL error, a difference, a fault
  2  the input or the command line cannot be used";

/// An executable specification of OpenGL and OpenGL ES texture calls.
#[derive(Parser)]
#[command(name = "glverdict", version, after_help = AFTER_HELP, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Each command's help is the doc comment of its `Args`.
#[derive(Subcommand)]
enum Command {
    Import(commands::import::Args),
    Regenerate(commands::regenerate::Args),
    Completions(commands::completions::Args),
}

fn run(command: Command) -> Result<Outcome, Failure> {
    match command {
        Command::Import(args) => commands::import::run(args),
        Command::Regenerate(args) => commands::regenerate::run(args),
        Command::Completions(args) => commands::completions::run(args),
    }
}

fn main() -> ExitCode {
    outcome::exit_code(run(Cli::parse().command))
}
