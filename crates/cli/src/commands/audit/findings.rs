//! Prints where the pages and the profiles disagree.

use std::io::{self, Write};

use glverdict::Profile;
use glverdict_docbook::{Editions, Finding};

use super::{Args, Format};
use crate::outcome::{Failure, Outcome};
use crate::output::{self, STRONG};

#[derive(Default)]
struct Totals {
    pages: usize,
    findings: usize,
    tried: usize,
    unread: usize,
    unplaced: usize,
    problems: usize,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let chosen = args.profile.as_deref().map(Profile::named).transpose().map_err(Failure::input)?;
    let (mut out, mut totals) = (output::stdout(), Totals::default());
    let mut editions = Editions::default();
    if args.format == Format::Markdown {
        writeln!(out, "# Where the reference pages and the profiles disagree\n")?;
        writeln!(out, "Computed by `glverdict audit`.\n")?;
    }
    for page in glverdict_docbook::import(&args.refpages).map_err(Failure::input)? {
        let Ok(page) = page.inspect_err(|problem| output::error(problem)) else {
            totals.problems += 1;
            continue;
        };
        page.problems.iter().for_each(output::warning);
        totals.problems += page.problems.len();
        let Some(profile) = chosen.as_ref().or_else(|| editions.profile_of(&page, &args.refpages))
        else {
            totals.unplaced += 1;
            continue;
        };
        let audit = glverdict_docbook::audit(&page, profile);
        totals.pages += usize::from(audit.modelled);
        totals.findings += audit.findings.len();
        totals.tried += audit.errors_tried;
        totals.unread += audit.errors_unread.len();
        show(&mut out, &audit.findings, args.format)?;
    }
    finish(&mut out, &args, &totals)
}

fn finish(out: &mut impl Write, args: &Args, totals: &Totals) -> Result<Outcome, Failure> {
    let Totals { pages, findings, tried, unread, unplaced, problems } = *totals;
    if unplaced > 0 {
        output::warning(format!(
            "pages of no known version: {unplaced}; give them one with --profile"
        ));
    }
    if pages == 0 {
        let path = args.refpages.display();
        return Err(Failure::input(format!(
            "{path}: no page of a modelled function could be audited"
        )));
    }
    if args.format == Format::Human {
        let entries = tried + unread;
        writeln!(
            out,
            "pages: {pages}, disagreements: {findings}, error entries tried: {tried} of {entries}"
        )?;
    }
    out.flush()?;
    Ok(Outcome::found_if(findings + problems > 0))
}

fn show(out: &mut impl Write, findings: &[Finding], format: Format) -> io::Result<()> {
    let Some(Finding { file, profile, .. }) = findings.first() else { return Ok(()) };
    match format {
        Format::Json => return findings.iter().try_for_each(|own| output::json_line(out, own)),
        Format::Human => writeln!(out, "{STRONG}{file}{STRONG:#} against {profile}")?,
        Format::Markdown => writeln!(
            out,
            "## {}\n\n| subject | the page | the specification | section |\n| --- | --- | --- | --- |",
            cell(file)
        )?,
    }
    for Finding { subject, page_says, spec_says, section, .. } in findings {
        if format == Format::Human {
            writeln!(
                out,
                "  {STRONG}{subject}{STRONG:#}\n    page: {page_says}\n    spec: {spec_says} ({section})"
            )?;
        } else {
            writeln!(
                out,
                "| {} |",
                [subject, page_says, spec_says, section].map(|text| cell(text)).join(" | ")
            )?;
        }
    }
    writeln!(out)
}

fn cell(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('|', "\\|")
        .replace('<', "\\<")
        .replace('[', "\\[")
        .replace('\n', " ")
}
