//! Prints the ledger of the pages' errors.

use std::io::{self, Write};

use glverdict_docbook::{Ledger, LedgerEntry, ScriptSource};

use super::{Args, Format};
use crate::outcome::{Failure, Outcome};
use crate::output::{self, STRONG};

pub fn run(args: Args) -> Result<Outcome, Failure> {
    if args.format == Format::Markdown {
        return Err(Failure::input("the ledger has no Markdown form; use --format human or json"));
    }
    let ledger = glverdict_docbook::ledger(&args.refpages).map_err(Failure::input)?;
    ledger.problems().iter().for_each(output::error);
    if ledger.entries().is_empty() && ledger.stale_rows().is_empty() {
        let path = args.refpages.display();
        return Err(Failure::input(format!(
            "{path}: no page in a folder called gl4 or es3 lists an error"
        )));
    }
    // These go to standard error, so that each line of the JSON is an entry.
    for row in ledger.stale_rows() {
        let (page, profile, error, key) = (row.page(), row.profile(), row.error(), row.key());
        output::error(format!(
            "stale row: {page} on {profile} has no {error} entry with key {key}"
        ));
    }
    let mut out = output::stdout();
    match args.format {
        Format::Json => {
            ledger.entries().iter().try_for_each(|own| output::json_line(&mut out, own))?
        }
        _ => summary(&mut out, &ledger)?,
    }
    out.flush()?;
    Ok(Outcome::found_if(!ledger.is_complete()))
}

fn summary(out: &mut impl Write, ledger: &Ledger) -> io::Result<()> {
    let mut profiles = Vec::new();
    for entry in ledger.entries() {
        if !profiles.contains(&entry.profile()) {
            profiles.push(entry.profile());
        }
        if let Some(problem) = entry.problem() {
            let (file, line, error, key) = (entry.file(), entry.line(), entry.error(), entry.key());
            writeln!(
                out,
                "{STRONG}{file}:{line}{STRONG:#}: {error}, key {key}, is open: {problem}"
            )?;
        }
    }
    for profile in profiles {
        let count = |counts: &dyn Fn(&LedgerEntry) -> bool| {
            ledger.entries().iter().filter(|own| own.profile() == profile && counts(own)).count()
        };
        let from = |source| count(&|own| own.source() == Some(source));
        writeln!(
            out,
            "{STRONG}{profile}{STRONG:#}: entries: {}, checked: {}, with a reason: {}, open: {}",
            count(&|_| true),
            count(&|own| own.rule().is_some()),
            count(&|own| own.reason().is_some()),
            count(&|own| own.problem().is_some()),
        )?;
        writeln!(
            out,
            "  scripts from the grammar: {}, a rule's example: {}, the walk: {}, written out: {}",
            from(ScriptSource::Grammar),
            from(ScriptSource::Example),
            from(ScriptSource::Walk),
            from(ScriptSource::Written),
        )?;
    }
    writeln!(out, "stale rows: {}", ledger.stale_rows().len())
}
