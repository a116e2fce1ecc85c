//! The `glverdict` command: arguments and rendering only.

mod commands;
mod devices;
mod diagnostic;
mod driver;
mod help;
mod images;
mod junit;
mod memory;
mod options;
mod outcome;
mod output;
mod script;
mod source_code;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::outcome::{Failure, Outcome};

#[global_allocator]
static ALLOCATOR: memory::Limited = memory::Limited;

const AFTER_HELP: &str = "\
Examples:
  glverdict run --profile gles-3.0 upload.gl
  glverdict check --profile gles-3.0 --profile gl-4.6 game.trace
  glverdict explain 'glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL)'
  glverdict diff gl-4.3 gl-4.4

Exit status:
  0  nothing was found
  1  something was found: a GL error, a difference, a fault
  2  the input or the command line cannot be used";

/// An executable specification of OpenGL, OpenGL ES and WebGL.
#[derive(Parser)]
#[command(name = "glverdict", version, after_help = AFTER_HELP, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The most memory to use [default: three quarters of the machine's]
    #[arg(long, global = true, value_name = "MIB", display_order = 100, value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
}

// Each command's help is the doc comment of its `Args`.
#[derive(Subcommand)]
enum Command {
    Run(commands::run::Args),
    Check(commands::check::Args),
    Lint(commands::lint::Args),
    Explain(commands::explain::Args),
    Diff(commands::diff::Args),
    Snapshot(commands::snapshot::Args),
    Watch(commands::watch::Args),
    Exec(commands::exec::Args),
    Conform(commands::conform::Args),
    Probe(commands::probe::Args),
    Profiles(commands::profiles::Args),
    Report(commands::report::Args),
    Import(commands::import::Args),
    Audit(commands::audit::Args),
    Regenerate(commands::regenerate::Args),
    Completions(commands::completions::Args),
    ManPages(commands::man_pages::Args),
}

fn run() -> Result<Outcome, Failure> {
    let matches = help::grouped(Cli::command()).get_matches();
    let Cli { command, max_memory } =
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    memory::limit(max_memory);
    match command {
        Command::Run(args) => commands::run::run(args),
        Command::Check(args) => commands::check::run(args),
        Command::Lint(args) => commands::lint::run(args),
        Command::Explain(args) => commands::explain::run(args),
        Command::Diff(args) => commands::diff::run(args),
        Command::Snapshot(args) => commands::snapshot::run(args),
        Command::Watch(args) => commands::watch::run(args),
        Command::Exec(args) => commands::exec::run(args),
        Command::Conform(args) => commands::conform::run(args),
        Command::Probe(args) => commands::probe::run(args),
        Command::Profiles(args) => commands::profiles::run(args),
        Command::Report(args) => commands::report::run(args),
        Command::Import(args) => commands::import::run(args),
        Command::Audit(args) => commands::audit::run(args),
        Command::Regenerate(args) => commands::regenerate::run(args),
        Command::ManPages(args) => commands::man_pages::run(args),
        Command::Completions(args) => commands::completions::run(args),
    }
}

fn main() -> ExitCode {
    outcome::exit_code(driver::serve_if_asked().unwrap_or_else(run))
}
