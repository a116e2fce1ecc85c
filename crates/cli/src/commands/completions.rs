//! `glverdict completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::outcome::{Failure, Outcome};
use crate::{Cli, output};

const EXAMPLES: &str = "\
Examples:
  glverdict completions bash > ~/.local/share/bash-completion/completions/glverdict
  glverdict completions fish > ~/.config/fish/completions/glverdict.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    // The generator panics on a failed write, so it gets a buffer rather than a pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "glverdict", &mut script);
    let mut out = output::stdout();
    out.write_all(&script)?;
    out.flush()?;
    Ok(Outcome::Clean)
}
