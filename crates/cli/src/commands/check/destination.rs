//! Where the report on a running program goes, since standard output is the program's own.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::AutoStream;

use super::{Checked, Checking};
use crate::outcome::{Failure, Outcome};
use crate::script::EarlyEnd;

/// A file, or else standard error.
pub struct Destination(Option<(File, PathBuf)>);

fn unwritable(path: &Path, error: io::Error) -> Failure {
    Failure::input(format!("cannot write {}: {error}", path.display()))
}

impl Destination {
    pub fn open(log: Option<PathBuf>) -> Result<Self, Failure> {
        let create = |path| File::create(path).map_err(|error| unwritable(path, error));
        Ok(Self(log.as_deref().map(create).transpose()?.zip(log.clone())))
    }

    pub fn write(self, checking: &Checking, checked: &Checked) -> Result<Outcome, Failure> {
        let outcome = match self.0 {
            None => write(checking, anstream::stderr(), checked),
            Some((file, path)) => {
                write(checking, AutoStream::never(file), checked).map_err(|failure| match failure {
                    Failure::Output(error) => unwritable(&path, error),
                    other => other,
                })
            }
        };
        checked.early_ends.iter().try_for_each(EarlyEnd::report)?;
        let has_losses = checked.reports.iter().any(|report| !report.losses().is_empty());
        // Calls that were lost may have been the bad ones.
        Ok(match outcome? {
            Outcome::Clean if has_losses => Outcome::Unusable,
            outcome => outcome,
        })
    }
}

fn write(checking: &Checking, out: impl Write, checked: &Checked) -> Result<Outcome, Failure> {
    let mut out = BufWriter::new(out);
    let outcome = checking.write(&mut out, checked)?;
    out.flush()?;
    Ok(outcome)
}
