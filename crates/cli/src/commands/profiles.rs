//! `glverdict profiles`.

use std::io::{self, Write};

use glverdict::Profile;
use serde::Serialize;

use crate::options::Limits;
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format, STRONG};

const EXAMPLES: &str = "\
Examples:
  glverdict profiles
  glverdict profiles show gles-3.0+GL_EXT_texture_norm16
  glverdict profiles extensions webgl-1
  glverdict profiles intersect phone.toml tablet.toml > all-devices.toml";

/// List the built-in profiles, or print one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
    /// How to print it
    #[arg(long, value_enum, default_value_t, global = true)]
    format: Format,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print a profile with all that it inherits, as a TOML file that loads by itself
    Show {
        /// A profile's name, or the path of a TOML file
        profile: String,
        #[command(flatten)]
        limits: Limits,
    },
    /// List the extensions that can be added to a profile with +NAME
    Extensions {
        /// A profile's name, or the path of a TOML file
        profile: String,
    },
    /// Print the profile of what all of several profiles accept
    Intersect {
        /// Profiles' names, or paths of TOML files
        #[arg(required = true, value_name = "PROFILE")]
        profiles: Vec<String>,
        /// What to call the new profile
        #[arg(long, default_value = "intersection")]
        name: String,
    },
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    about: &'a str,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let mut out = output::stdout();
    match args.action {
        None => {
            for profile in Profile::built_in() {
                write_entry(&mut out, args.format, profile.name(), profile.about())?;
            }
        }
        Some(Action::Show { profile, limits }) => {
            write_toml(&mut out, args.format, &limits.load(&profile)?.to_toml())?
        }
        Some(Action::Intersect { profiles, name }) => {
            let all = profiles
                .iter()
                .map(|name| crate::options::profile(name))
                .collect::<Result<Vec<_>, _>>()?;
            write_toml(
                &mut out,
                args.format,
                &glverdict_compare::intersect(&name, &all[0], &all[1..])?,
            )?
        }
        Some(Action::Extensions { profile }) => {
            for name in crate::options::profile(&profile)?.available_extensions() {
                write_entry(&mut out, args.format, name, "")?;
            }
        }
    }
    out.flush()?;
    Ok(Outcome::Clean)
}

fn write_entry(out: &mut impl Write, format: Format, name: &str, about: &str) -> io::Result<()> {
    match format {
        Format::Human if about.is_empty() => writeln!(out, "{name}"),
        Format::Human => writeln!(out, "{STRONG}{name:15}{STRONG:#}{about}"),
        Format::Json => output::json_line(out, &Entry { name, about }),
    }
}

/// Writes a profile file as it is, or as one JSON object.
pub fn write_toml(out: &mut impl Write, format: Format, text: &str) -> Result<(), Failure> {
    Ok(match format {
        Format::Human => out.write_all(text.as_bytes()),
        Format::Json => {
            output::json_line(out, &text.parse::<toml::Table>().map_err(Failure::input)?)
        }
    }?)
}
