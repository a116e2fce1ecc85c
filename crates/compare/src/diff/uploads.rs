//! The uploads that survive a port to a profile which takes only listed combinations.

use glverdict::Profile;
use glverdict::registry::Named;
use glverdict::tables::Rule;
use glverdict::walk::FormatUses;

use super::{Diff, Entry, Kind};
use crate::words::{self, grouped};

/// An internal format, and the formats and types that `glTexImage*` takes with it on both profiles.
pub type SurvivingUpload = (u32, Vec<(u32, u32)>);

impl Entry {
    /// Whether it is one of the breaks that [`Diff::surviving_uploads`] gives the whole of.
    pub fn is_about_combinations(&self) -> bool {
        self.rule == Some(Rule::FormatCombination) && self.kind == Kind::OnlyA
    }
}

impl Diff {
    /// Every upload that both profiles take, if the second refuses some combinations of enums that it
    /// knows. Otherwise there are none, and an upload survives unless an entry names one of its enums.
    pub fn surviving_uploads(&self) -> Vec<SurvivingUpload> {
        let rows = self.profiles[1]
            .tables()
            .internal_formats
            .rows()
            .iter()
            .filter(|_| self.entries.iter().any(Entry::is_about_combinations));
        let pairs = |name: u32, profile: &Profile| {
            FormatUses::of(name, profile).map(|own| own.pairs).unwrap_or_default()
        };
        let each = rows.map(|row| {
            let (first, mut both) =
                (pairs(row.name, &self.profiles[0]), pairs(row.name, &self.profiles[1]));
            both.retain(|pair| first.contains(pair));
            (row.name, both)
        });
        each.filter(|(_, both)| !both.is_empty()).collect()
    }

    /// [`Diff::surviving_uploads`] in words: each internal format, and its pixels.
    pub fn surviving_uploads_in_words(&self) -> Vec<(String, String)> {
        let pixels = |pairs: Vec<(u32, u32)>| {
            let each = grouped(pairs).into_iter().map(|(format, types)| {
                format!("{} as {}", Named(format), words::names(types).join(", "))
            });
            Vec::from_iter(each).join("; ")
        };
        self.surviving_uploads()
            .into_iter()
            .map(|(name, pairs)| (Named(name).to_string(), pixels(pairs)))
            .collect()
    }
}
