//! `errata.toml`: where a page departs from its specification, and the rows that mend its tables.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::formats::FormatTable;
use super::read_toml;
use super::row::Row;
use super::sources::Sources;
use crate::audit::Finding;
use crate::problem::{Fault, Problem, ProblemKind, line_at};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ErrataFile {
    #[serde(default)]
    erratum: Vec<Erratum>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Erratum {
    id: Spanned<String>,
    page: String,
    page_says: String,
    spec_says: String,
    section: String,
    /// Words that one finding of the page's audit has, for as long as the erratum applies.
    #[serde(default)]
    audit: Vec<String>,
    /// The fixed copy of the page that it is about, if not the DocBook source.
    copy: Option<String>,
    /// The corrections to the page's format tables, if the erratum concerns those.
    #[serde(default)]
    rows: BTreeMap<Spanned<String>, Correction>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Correction {
    /// The row as the page has it; none where the page lacks it.
    page: Option<Row>,
    /// The row as it should be; none where it should go.
    spec: Option<Row>,
    /// The row that an added one follows.
    after: Option<String>,
}

pub(super) struct Errata {
    path: PathBuf,
    text: String,
    errata: Vec<Erratum>,
}

impl Errata {
    pub fn read(path: &Path, sources: &Sources) -> Result<Self, Problem> {
        let (file, text) = read_toml::<ErrataFile>(path)?;
        let errata = Self { path: path.to_owned(), text, errata: file.erratum };
        let mut ids = HashSet::new();
        for erratum in &errata.errata {
            let repeated = (!ids.insert(&erratum.id)).then(|| "its id is already taken".to_owned());
            if let Some(flaw) = repeated.or_else(|| erratum.flaw(sources)) {
                let fault = Fault::malformed(flaw).about(format!("erratum {}", erratum.id));
                return Err(errata.placed(fault, &erratum.id));
            }
        }
        Ok(errata)
    }

    /// Corrects the table of `page`, and gives the corrections that no longer fit it.
    pub fn apply(&self, page: &str, table: &mut FormatTable) -> Vec<Problem> {
        let mut stale = Vec::new();
        for erratum in self.errata.iter().filter(|erratum| erratum.page == page) {
            let mut rows: Vec<_> = erratum.rows.iter().collect();
            rows.sort_by_key(|(name, _)| name.span().start);
            let mut previous = None;
            for (name, correction) in rows {
                if let Err(reason) = correction.apply(name.get_ref(), previous, table) {
                    let message =
                        format!("erratum {} no longer applies: {page} {reason}", erratum.id);
                    stale.push(self.placed(Fault::new(ProblemKind::StaleErratum, message), name));
                }
                previous = table.position(name.get_ref());
            }
        }
        stale
    }

    /// The pages that errata rest on a finding in, each once.
    pub fn audited_pages(&self) -> BTreeSet<&str> {
        self.errata
            .iter()
            .filter(|own| !own.audit.is_empty())
            .map(|own| own.page.as_str())
            .collect()
    }

    /// The errata of `page` whose finding is not among those of its audit.
    pub fn unfound(&self, page: &str, findings: &[Finding]) -> Vec<Problem> {
        let texts: Vec<_> = findings
            .iter()
            .map(|own| format!("{}: {}; {}", own.subject, own.page_says, own.spec_says))
            .collect();
        let is_found = |erratum: &Erratum| {
            texts.iter().any(|text| erratum.audit.iter().all(|words| text.contains(words)))
        };
        let stale = self
            .errata
            .iter()
            .filter(|own| own.page == page && !own.audit.is_empty() && !is_found(own));
        let problems = stale.map(|Erratum { id, audit, .. }| {
            let message =
                format!("erratum {id} no longer applies: no finding in {page} has {audit:?}");
            self.placed(Fault::new(ProblemKind::StaleErratum, message), id)
        });
        problems.collect()
    }

    fn placed(&self, fault: Fault, place: &Spanned<String>) -> Problem {
        fault.at(&self.path, line_at(&self.text, place.span().start))
    }
}

impl Erratum {
    fn flaw(&self, sources: &Sources) -> Option<String> {
        let texts =
            [self.id.get_ref(), &self.page, &self.page_says, &self.spec_says, &self.section];
        if texts.iter().any(|text| text.trim().is_empty()) {
            return Some(
                "id, page, page-says, spec-says and section must all say something".to_owned(),
            );
        }
        if self.copy.is_some() && !(self.rows.is_empty() && self.audit.is_empty()) {
            return Some(
                "`rows` and `audit` are about the DocBook source, not a `copy`".to_owned(),
            );
        }
        if !self.rows.is_empty() && !sources.formats.values().any(|page| *page == self.page) {
            return Some(format!(
                "it has rows, but sources.toml takes no formats from {}",
                self.page
            ));
        }
        self.rows.iter().find_map(|(name, row)| match row {
            _ if row.page == row.spec => Some(format!("it does not change {name}")),
            Correction { page: Some(_), after: Some(_), .. } => {
                Some(format!("`after` places a new row, but the page has {name}"))
            }
            _ => None,
        })
    }
}

impl Correction {
    /// Fails with what the page has instead. A new row goes `after` the one named, or else after
    /// the erratum's `previous` row, or else last.
    fn apply(
        &self,
        name: &str,
        previous: Option<usize>,
        table: &mut FormatTable,
    ) -> Result<(), String> {
        let position = table.position(name);
        match position.map(|index| &table.rows[index].1) {
            found if found == self.page.as_ref() => {}
            Some(row) => return Err(format!("now has {name} = {row}")),
            None => return Err(format!("now has no {name}")),
        }
        match (position, self.spec.clone()) {
            (Some(index), Some(row)) => table.rows[index].1 = row,
            (Some(index), None) => drop(table.rows.remove(index)),
            (None, Some(row)) => {
                let before = match &self.after {
                    Some(after) => Some(
                        table
                            .position(after)
                            .ok_or(format!("has no {after} for {name} to follow"))?,
                    ),
                    None => previous,
                };
                let index = before.map_or(table.rows.len(), |index| index + 1);
                table.rows.insert(index, (name.to_owned(), row));
            }
            (None, None) => {}
        }
        Ok(())
    }
}
