//! The rows of a page's format tables.

use glverdict::registry::Named;
use glverdict::tables::InternalFormat;

use super::constants::value_of;
use super::{Auditor, FindingKind};
use crate::regenerate::{FormatTable, Row};

impl Auditor<'_> {
    pub(super) fn check_tables(&mut self) {
        for table in self.page.tables.iter().filter(|table| table.has_formats()) {
            // A table that cannot be read as formats has other columns than these checks know.
            let Ok(table) = FormatTable::of([table].into_iter()) else { continue };
            for (name, row) in &table.rows {
                let formats = &self.profile.tables().internal_formats;
                if let Some(known) = value_of(name).and_then(|value| formats.get(value)) {
                    self.check_row(name, row, known);
                }
            }
        }
    }

    fn check_row(&mut self, name: &str, row: &Row, known: &InternalFormat) {
        let differing = row.columns().into_iter().zip(columns(known));
        let differing = differing.filter_map(|(page, (heading, spec))| {
            let page = page.filter(|page| *page != spec)?;
            Some((format!("{heading}: {page}"), format!("{heading}: {spec}")))
        });
        let (page_says, spec_says): (Vec<_>, Vec<_>) = differing.unzip();
        if !page_says.is_empty() {
            self.report(FindingKind::TableRow, name, page_says.join("; "), spec_says.join("; "));
        }
    }
}

/// What the profile has for each of [`Row::columns`].
fn columns(format: &InternalFormat) -> [(&'static str, String); 5] {
    let texel = &format.texel;
    let [red, green, blue, alpha, _, _, depth, stencil] = texel.bits;
    let pairs =
        format.uploads.iter().map(|&(format, kind)| format!("{} {}", Named(format), Named(kind)));
    [
        ("base format", Named(format.base).to_string()),
        ("bits", Row::sizes(&texel.kind, [red, green, blue, alpha, texel.shared, depth, stencil])),
        ("colour-renderable", Row::yes_or_no(format.renderable)),
        ("filterable", Row::yes_or_no(format.filterable)),
        ("format and type", Row::pairs(pairs)),
    ]
}
