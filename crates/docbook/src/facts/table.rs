//! CALS tables into plain grids.

use std::collections::HashMap;
use std::ops::Range;

use super::Table;
use super::prose::plain;
use crate::problem::Fault;
use crate::xml::{Element, MISSING_FILE};

const MOST_COLUMNS: usize = 256;
/// How large the tables of a page may grow as their spans are written out.
const LARGEST_TABLES: usize = 16 << 20;
const CELL_COST: usize = size_of::<String>();

/// The tables at or below `parent`, but for those in the sections to `skip`.
pub(super) fn read(parent: &Element, skip: &[&Element]) -> Result<Vec<Table>, Fault> {
    let kept =
        parent.elements().filter(|part| !skip.iter().any(|other| std::ptr::eq(*other, *part)));
    let (mut tables, mut count, mut size) = (Vec::new(), 0, 0);
    for element in [parent].into_iter().chain(kept.flat_map(Element::walk)) {
        // Pages include whole files for their tables, so a missing one keeps its number.
        let formal = matches!(&*element.name, "table" | MISSING_FILE);
        count += usize::from(formal);
        for group in element.children("tgroup") {
            let title = element.child("title").map(plain);
            size += title.as_ref().map_or(0, String::len);
            let (columns, rows) = grid(group, &mut size).map_err(|fault| {
                fault.about(format!("table {}", title.as_deref().unwrap_or("without a title")))
            })?;
            tables.push(Table { number: formal.then_some(count), title, columns, rows });
        }
    }
    Ok(tables)
}

type Rows = Vec<Vec<String>>;

/// The headings and rows of a `tgroup`, all of one width.
fn grid(group: &Element, size: &mut usize) -> Result<(Vec<String>, Rows), Fault> {
    let names = ColumnNames::of(group);
    let [mut head, mut rows, mut foot] = [Rows::new(), Rows::new(), Rows::new()];
    for (part, into) in [("thead", &mut head), ("tbody", &mut rows), ("tfoot", &mut foot)] {
        for part in group.children(part) {
            into.extend(cells(part, &names, size)?);
        }
    }
    rows.append(&mut foot);
    let width = head.iter().chain(&rows).map(Vec::len).max().unwrap_or(0);
    grow(size, (head.len() + rows.len()) * width * CELL_COST)?;
    head.iter_mut().chain(&mut rows).for_each(|row| row.resize(width, String::new()));
    let heading = |column: usize| {
        let mut stacked: Vec<_> =
            head.iter().map(|row| &*row[column]).filter(|t| !t.is_empty()).collect();
        stacked.dedup();
        stacked.join(" ")
    };
    Ok(((0..width).map(heading).collect(), rows))
}

fn cells(part: &Element, names: &ColumnNames<'_>, size: &mut usize) -> Result<Rows, Fault> {
    let mut grid: Vec<Vec<Option<String>>> = vec![Vec::new(); part.children("row").count()];
    for (index, row) in part.children("row").enumerate() {
        let mut next = 0;
        for entry in row.elements().filter(|cell| matches!(&*cell.name, "entry" | "entrytbl")) {
            // A cell from a row above may already fill this place.
            while grid[index].get(next).is_some_and(Option::is_some) {
                next += 1;
            }
            let columns = names.span(entry, next)?;
            let below =
                entry.attribute("morerows").and_then(|rows| rows.parse().ok()).unwrap_or(0usize);
            let text = plain(entry);
            for covered in grid[index..].iter_mut().take(below.saturating_add(1)) {
                let added = columns.end.saturating_sub(covered.len());
                grow(size, added * CELL_COST + columns.len() * (text.len() + 1))?;
                covered.resize(covered.len() + added, None);
                covered[columns.clone()].fill(Some(text.clone()));
            }
            next = columns.end;
        }
    }
    Ok(grid
        .into_iter()
        .map(|row| row.into_iter().map(Option::unwrap_or_default).collect())
        .collect())
}

fn grow(size: &mut usize, more: usize) -> Result<(), Fault> {
    *size = size.saturating_add(more);
    if *size > LARGEST_TABLES {
        return Err(Fault::limit(format!(
            "the page's tables grow past {} MiB",
            LARGEST_TABLES >> 20
        )));
    }
    Ok(())
}

/// What the `colspec` and `spanspec` elements of a `tgroup` name.
struct ColumnNames<'a> {
    columns: HashMap<&'a str, usize>,
    spans: HashMap<&'a str, &'a Element>,
}

impl<'a> ColumnNames<'a> {
    fn of(group: &'a Element) -> Self {
        let (mut columns, mut number) = (HashMap::new(), 0usize);
        for column in group.children("colspec") {
            let stated = column.attribute("colnum").and_then(|number| number.parse().ok());
            number = stated.unwrap_or(number.saturating_add(1));
            columns
                .extend(column.attribute("colname").map(|name| (name, number.saturating_sub(1))));
        }
        let spans =
            group.children("spanspec").filter_map(|span| Some((span.attribute("spanname")?, span)));
        Self { columns, spans: spans.collect() }
    }

    /// The columns that `entry` covers. Without a known name it takes the column `next`.
    fn span(&self, entry: &Element, next: usize) -> Result<Range<usize>, Fault> {
        let named = entry.attribute("spanname").and_then(|name| self.spans.get(name));
        let ends = named.copied().unwrap_or(entry);
        let column = |attribute| self.columns.get(ends.attribute(attribute)?).copied();
        let first = column("namest").or_else(|| column("colname")).unwrap_or(next);
        let last = column("nameend").unwrap_or(first).max(first);
        if last >= MOST_COLUMNS {
            return Err(Fault::limit(format!("it has more than {MOST_COLUMNS} columns")));
        }
        Ok(first..last + 1)
    }
}
