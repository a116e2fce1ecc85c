//! `glverdict regenerate`.

use std::io::{self, Write};
use std::path::PathBuf;

use glverdict_docbook::Difference;

use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format, STRONG};

const EXAMPLES: &str = "\
Examples:
  glverdict regenerate --refpages ../OpenGL-Refpages --registry ../OpenGL-Registry/xml/gl.xml
  glverdict regenerate --refpages ../OpenGL-Refpages --registry gl.xml --check

Exit status: 1 where an erratum no longer applies, or --check finds a difference.";

/// Rewrite the generated files of specs/ from the Khronos sources
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A checkout of KhronosGroup/OpenGL-Refpages
    #[arg(long, value_name = "DIR")]
    refpages: PathBuf,
    /// The file gl.xml of KhronosGroup/OpenGL-Registry
    #[arg(long, value_name = "FILE")]
    registry: PathBuf,
    /// The folder to regenerate, which holds sources.toml and errata.toml
    #[arg(long, value_name = "DIR", default_value = "specs")]
    specs: PathBuf,
    /// List the differences, and write nothing
    #[arg(long)]
    check: bool,
    /// How to print the differences
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let fresh = glverdict_docbook::regenerate(&args.refpages, &args.registry, &args.specs)
        .map_err(Failure::input)?;
    fresh.stale_errata().iter().for_each(output::error);
    let stale = !fresh.stale_errata().is_empty();
    let write = !args.check && !stale;
    let differences =
        if write { fresh.write() } else { fresh.differences() }.map_err(Failure::input)?;

    let mut out = output::stdout();
    for difference in &differences {
        match args.format {
            Format::Json => output::json_line(&mut out, difference)?,
            Format::Human => {
                show(&mut out, difference, if write { "rewritten" } else { "differs" })?
            }
        }
    }
    if args.format == Format::Human && stale && !args.check {
        writeln!(out, "nothing was written: correct or remove those errata first")?;
    } else if args.format == Format::Human && !stale && differences.is_empty() {
        writeln!(out, "{} is up to date", args.specs.display())?;
    }
    out.flush()?;
    Ok(Outcome::found_if(stale || (args.check && !differences.is_empty())))
}

fn show(out: &mut impl Write, difference: &Difference, state: &str) -> io::Result<()> {
    const MOST_LINES: usize = 20;
    writeln!(out, "{STRONG}{}{STRONG:#}: {state}", difference.file)?;
    if difference.removed.is_empty() && difference.added.is_empty() {
        writeln!(out, "  the same lines, arranged differently")?;
    }
    for (sign, lines) in [('-', &difference.removed), ('+', &difference.added)] {
        for line in lines.iter().take(MOST_LINES) {
            writeln!(out, "  {sign} {line}")?;
        }
        if lines.len() > MOST_LINES {
            writeln!(out, "  {sign} ... and {} more", lines.len() - MOST_LINES)?;
        }
    }
    Ok(())
}
