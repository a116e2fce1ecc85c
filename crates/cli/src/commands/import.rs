//! `glverdict import`.

use std::io::{self, Write};
use std::path::PathBuf;

use glverdict_docbook::{Page, Parameter, Prototype, Table};

use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format, STRONG};

const EXAMPLES: &str = "\
Examples:
  glverdict import OpenGL-Refpages/gl4/glTexImage2D.xml
  glverdict import OpenGL-Refpages --format json | jq 'select(.page == \"glTexImage2D\") | .errors'

Exit status: 1 where a file was refused or a page lacks an include; 2 where no page was read.";

/// Read Khronos DocBook reference pages into facts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// One page, or a folder to search for pages
    path: PathBuf,
    /// How to print the pages
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let whole_tree = args.path.is_dir();
    let mut out = output::stdout();
    let (mut pages, mut incomplete, mut refused) = (0, 0, 0);
    for page in glverdict_docbook::import(&args.path).map_err(Failure::input)? {
        let page = match page {
            Ok(page) => page,
            Err(problem) => {
                out.flush()?;
                output::error(problem);
                refused += 1;
                continue;
            }
        };
        match args.format {
            Format::Json => output::json_line(&mut out, &page)?,
            Format::Human if whole_tree => summary(&mut out, &page)?,
            Format::Human => details(&mut out, &page)?,
        }
        pages += 1;
        if !page.problems.is_empty() {
            out.flush()?;
            page.problems.iter().for_each(output::warning);
            incomplete += 1;
        }
    }
    if whole_tree && pages > 0 && args.format == Format::Human {
        let (pages, refused) = (count(pages, "page"), count(refused, "file"));
        writeln!(
            out,
            "{STRONG}{pages} imported{STRONG:#}, {incomplete} incomplete; {refused} refused"
        )?;
    }
    out.flush()?;
    match (pages, refused) {
        (0, 0) => {
            Err(Failure::input(format!("{}: no reference page is there", args.path.display())))
        }
        (0, _) => Ok(Outcome::Unusable),
        _ => Ok(Outcome::found_if(incomplete + refused > 0)),
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn summary(out: &mut impl Write, page: &Page) -> io::Result<()> {
    let parameters = count(page.parameters.len(), "parameter");
    let (errors, tables) = (count(page.errors.len(), "error"), count(page.tables.len(), "table"));
    writeln!(
        out,
        "{STRONG}{}{STRONG:#} ({}): {parameters}, {errors}, {tables}",
        page.name, page.file
    )
}

fn details(out: &mut impl Write, page: &Page) -> io::Result<()> {
    summary(out, page)?;
    section(out, "Prototypes", &page.prototypes, prototype)?;
    section(out, "Parameters", &page.parameters, parameter)?;
    section(out, "Tables", &page.tables, table)?;
    section(out, "Errors", &page.errors, |error| error.passage.text.clone())?;
    section(out, "Version notes", &page.version_notes, |note| {
        format!("{} {}: {}", note.api, note.version, note.passage.text)
    })?;
    section(out, "Version support", &page.versions, |row| {
        format!("{}: {}", row.name, row.versions.join(" "))
    })
}

fn section<T>(
    out: &mut impl Write,
    title: &str,
    items: &[T],
    line: impl Fn(&T) -> String,
) -> io::Result<()> {
    if !items.is_empty() {
        writeln!(out, "\n{STRONG}{title}{STRONG:#}")?;
    }
    items.iter().try_for_each(|item| writeln!(out, "  {}", line(item)))
}

fn prototype(prototype: &Prototype) -> String {
    let parameters: Vec<_> =
        prototype.parameters.iter().map(|p| format!("{} {}", p.type_name, p.name)).collect();
    format!("{} {}({})", prototype.returns, prototype.name, parameters.join(", "))
}

fn parameter(parameter: &Parameter) -> String {
    let tables = parameter.tables.iter().map(|number| format!("table {number}"));
    let values: Vec<_> = parameter.accepted.iter().cloned().chain(tables).collect();
    if values.is_empty() {
        parameter.name.clone()
    } else {
        format!("{}: {}", parameter.name, values.join(", "))
    }
}

fn table(table: &Table) -> String {
    let number = table.number.map(|number| format!("{number}. ")).unwrap_or_default();
    let title = table.title.as_deref().unwrap_or("Untitled");
    format!("{number}{title}: {} of {}", count(table.rows.len(), "row"), table.columns.join(" | "))
}
