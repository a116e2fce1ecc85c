//! What a page claims in passing: the least limits, and the names of constants.

use glverdict::text::join;

use super::constants::value_of;
use super::{Auditor, FindingKind};

/// The words that follow "at least N", or the parameter that they describe, and the limit meant.
const GUARANTEES: [(&str, &str); 3] = [
    ("layers", "GL_MAX_ARRAY_TEXTURE_LAYERS"),
    ("texels", "GL_MAX_TEXTURE_SIZE"),
    ("texture units", "GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS"),
];

/// The limit and the number in each "... that are at least 64 texels wide".
fn guarantees(text: &str) -> Vec<(&'static str, i64)> {
    let parts: Vec<_> = text.split("at least ").collect();
    let read = parts.windows(2).filter_map(|pair| {
        let (number, after) = pair[1].split_once([' ', '.']).unwrap_or((pair[1], ""));
        let before = pair[0].rsplit(". ").next()?;
        let mut known = GUARANTEES.iter();
        let (_, limit) = known
            .find(|(unit, _)| after.starts_with(unit) || before.contains(&format!("of {unit}")))?;
        let limit = match () {
            _ if !after.starts_with("texels") => limit,
            _ if before.contains("3D") => "GL_MAX_3D_TEXTURE_SIZE",
            _ if before.contains("cube") => "GL_MAX_CUBE_MAP_TEXTURE_SIZE",
            _ => limit,
        };
        Some((limit, number.parse().ok()?))
    });
    read.collect()
}

impl Auditor<'_> {
    pub(super) fn check_limits(&mut self) {
        let mut seen = Vec::new();
        for claim in self.page.parameters.iter().flat_map(|own| guarantees(&own.passage.text)) {
            let (limit, stated) = claim;
            let least = self.profile.limit(limit).filter(|least| *least != stated);
            if let Some(least) = least.filter(|_| !seen.contains(&claim)) {
                seen.push(claim);
                let [page_says, spec_says] = [stated, least].map(|n| format!("is at least {n}"));
                let title = self.profile.tables().rules.title().to_owned();
                self.report(FindingKind::Limit, limit, page_says, spec_says).section =
                    format!("{title}, state tables");
            }
        }
    }

    pub(super) fn check_spelling(&mut self) {
        let page = self.page;
        let passages = (page.parameters.iter().map(|parameter| &parameter.passage))
            .chain(page.errors.iter().map(|error| &error.passage))
            .chain(&page.notes);
        let codes = page.errors.iter().map(|error| &error.code);
        let mut unknown: Vec<_> =
            passages.flat_map(|passage| &passage.constants).chain(codes).collect();
        // GL_TEXTUREi and GL_c_SCALE stand for several constants, and GL_ARB_imaging for none.
        unknown.retain(|name| {
            let is_pattern =
                name.contains(char::is_lowercase) || value_of(&format!("{name}0")).is_some();
            !is_pattern && glverdict::registry::enum_value(name).is_none()
        });
        unknown.sort();
        unknown.dedup();
        if !unknown.is_empty() {
            let page_says = format!("names {}", join(unknown, "and"));
            let spec_says = "there is no such constant".into();
            self.report(FindingKind::UnknownConstant, "spelling", page_says, spec_says).section =
                "gl.xml".into();
        }
    }
}
