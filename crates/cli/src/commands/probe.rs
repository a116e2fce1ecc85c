//! `glverdict probe`.

use std::io::Write;

use super::profiles;
use crate::driver::Choice;
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format};

const EXAMPLES: &str = "\
Examples:
  glverdict probe --profile gles-3.2 --name build-server > build-server.toml
  glverdict probe --egl angle/libEGL.so --profile gles-3.0 --all-extensions > angle.toml
  glverdict check --profile build-server.toml game.trace";

/// Print a real driver's limits and extensions as a profile
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    driver: Choice,
    /// What to call the profile, in place of the first word of the renderer's name
    #[arg(long)]
    name: Option<String>,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let (device, _) = args.driver.open()?;
    let name = args.name.unwrap_or_else(|| {
        let mut words = device.info().renderer.split(|letter: char| !letter.is_alphanumeric());
        let renderer = words.find(|word| !word.is_empty()).unwrap_or("driver").to_lowercase();
        format!("{renderer}-{}", device.profile().standard_name())
    });
    let mut out = output::stdout();
    profiles::write_toml(&mut out, args.format, &device.to_toml(&name)?)?;
    out.flush()?;
    Ok(Outcome::Clean)
}
