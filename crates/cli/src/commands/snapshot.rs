//! `glverdict snapshot`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use glverdict_compare::snapshot::{Change, MAX_BYTES, Snapshot};
use serde_json::json;

use crate::options::Limits;
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format, counted};

const EXAMPLES: &str = "\
Examples:
  glverdict snapshot --profile gles-3.0
  glverdict snapshot --profile my-phone.toml > my-phone.snap
  glverdict snapshot --profile my-phone.toml --check my-phone.snap

Exit status 1 means that --check found a change.";

/// Print a profile's table of error codes, or compare it with a stored one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A profile's name or the path of a TOML file
    #[arg(long, short)]
    profile: String,
    #[command(flatten)]
    limits: Limits,
    /// Show what has changed since this snapshot was stored; `-` is standard input
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    /// How to print the rows or the changes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let profile = args.limits.load(&args.profile)?;
    let stored = args.check.as_deref().map(read).transpose()?;
    let snapshot = match &stored {
        Some(stored) => Snapshot::for_comparing(&profile, stored),
        None => Snapshot::of(&profile),
    };
    let changes = stored.as_ref().map(|stored| snapshot.changes_from(stored));
    let mut out = output::stdout();
    match (&changes, args.format) {
        (Some(changes), format) => write_changes(&mut out, profile.name(), changes, format)?,
        (None, Format::Human) => write!(out, "{snapshot}")?,
        (None, Format::Json) => snapshot.rows().iter().try_for_each(|row| {
            let line = json!({ "profile": profile.name(), "section": row.section(), "key": row.key(), "values": row.values() });
            output::json_line(&mut out, &line)
        })?,
    }
    out.flush()?;
    let newer = stored.map_or(0, |stored| stored.newer_functions(&profile).len());
    if newer > 0 {
        output::note(format!(
            "the check leaves out {} that glverdict did not model when the snapshot was written; \
             a new snapshot would cover every function",
            counted(newer as u64, "function")
        ));
    }
    Ok(Outcome::found_if(changes.is_some_and(|changes| !changes.is_empty())))
}

fn read(path: &Path) -> Result<Snapshot, Failure> {
    let name = path.display();
    let file: io::Result<Box<dyn Read>> = match path == Path::new("-") {
        true => Ok(Box::new(io::stdin())),
        false => File::open(path).map(|file| Box::new(file) as _),
    };
    let mut bytes = Vec::new();
    file.and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Failure::input(format!("cannot read {name}: {error}")))?;
    Snapshot::parse(&bytes).map_err(|error| Failure::input(format!("{name}: {error}")))
}

fn write_changes(
    out: &mut impl Write,
    profile: &str,
    changes: &[Change],
    format: Format,
) -> io::Result<()> {
    for change in changes {
        match format {
            Format::Human => write!(out, "{change}")?,
            Format::Json => {
                let line = json!({
                    "profile": profile,
                    "section": change.section(),
                    "key": change.key(),
                    "removed": change.removed(),
                    "added": change.added(),
                });
                output::json_line(out, &line)?
            }
        }
    }
    match (format, changes.len()) {
        (Format::Json, _) => Ok(()),
        (_, 0) => writeln!(out, "{profile} matches the snapshot"),
        (_, count) => {
            writeln!(out, "{profile} differs from the snapshot in {}", counted(count as u64, "row"))
        }
    }
}
