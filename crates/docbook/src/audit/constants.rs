//! The lists of values that a page gives its parameters.

use std::collections::HashSet;

use glverdict::consts::{AUX_BUFFERS, NONE, RGBA8I, RGBA8UI, SRGB8_ALPHA8};
use glverdict::registry::{self, Named};
use glverdict::tables::{Rule, Sweep};
use glverdict::text::join;

use super::errors::error_names;
use super::probe::{Attempt, Case, Prober};
use super::scene::Scene;
use super::{Auditor, FindingKind};
use crate::facts::{Parameter, Table, constants_in};

pub(crate) fn value_of(name: &str) -> Option<u32> {
    registry::enum_value(name)?.try_into().ok()
}

/// A call that must pass with this value, if there is one.
fn witness(prober: &Prober, position: usize, value: u32) -> Option<Attempt> {
    let reads = prober.description().try_on.contains(&Sweep::Framebuffers)
        && ["format", "internalformat"].iter().any(|name| prober.position(name).is_some());
    let buffers = [RGBA8UI, RGBA8I, SRGB8_ALPHA8].map(Scene::ColorBuffer);
    let scenes = [Scene::Plain].into_iter().chain(buffers.into_iter().filter(|_| reads));
    scenes
        .map(|scene| prober.settle(&Case { scene, ..Case::of(position, value) }))
        .find(Attempt::must_pass)
}

impl Auditor<'_> {
    pub(super) fn check_constants(&mut self) {
        for (index, parameter) in self.page.parameters.iter().enumerate() {
            // A page may describe a parameter once for each form of its function.
            let namesakes = || self.page.parameters.iter().filter(|own| own.name == parameter.name);
            if self.page.parameters[..index].iter().any(|own| own.name == parameter.name) {
                continue;
            }
            let placed = self.probers.iter().filter_map(|prober| {
                let position = prober.position(&parameter.name)?;
                prober.is_enum(position).then(|| (prober.clone(), position))
            });
            let takers: Vec<_> = placed.collect();
            let Some((prober, position)) = takers.first() else { continue };
            let holds_formats = prober.holds_internal_format(*position);
            let stated = namesakes().flat_map(|own| self.named_values(own, holds_formats));
            let mut values: Vec<_> = stated.filter_map(|name| value_of(&name)).collect();
            let mut seen = HashSet::new();
            values.retain(|value| seen.insert(*value));
            if !values.is_empty() {
                self.check_extra(parameter, &values, &takers);
                self.check_versions(parameter, &values, &takers);
                // A list that rests on a missing table is not known to lack anything.
                if self.page.problems.is_empty() || parameter.tables.is_empty() {
                    self.check_missing(parameter, &values, &takers);
                    self.stated.insert(parameter.name.to_lowercase(), values);
                }
            }
        }
    }

    /// The constants of a parameter's entry and of its tables.
    fn named_values(&self, parameter: &Parameter, is_internal_format: bool) -> Vec<String> {
        let is_its_own = |table: &&Table| {
            table.number.is_some_and(|number| parameter.tables.contains(&number))
                || is_internal_format && parameter.accepted.is_empty() && table.has_formats()
        };
        let rows = self.page.tables.iter().filter(is_its_own).flat_map(|table| &table.rows);
        let tabled = rows.filter_map(|row| Some(constants_in(row.first()?).next()?.1.to_owned()));
        parameter.accepted.iter().cloned().chain(tabled).collect()
    }

    fn check_extra(&mut self, parameter: &Parameter, values: &[u32], takers: &[(Prober, usize)]) {
        // A page may give the values of an extension, if it says so.
        let text = &parameter.passage.text;
        let own_text = text.split(" extension").next().unwrap_or(text);
        let is_extension = |value: &u32| {
            let named = |text| constants_in(text).any(|(_, name)| value_of(name) == Some(*value));
            named(text) && !named(own_text)
        };
        // A table of all formats, on a page that asks for a renderable one, offers only those.
        let is_refused = |value: &u32| {
            takers.iter().all(|(prober, at)| {
                let attempt = prober.attempt(&Case::of(*at, *value));
                attempt.rejection(*at).is_some_and(|why| {
                    !parameter.accepted.is_empty()
                        || why.rule() != Rule::InternalFormatNotRenderable.id()
                })
            })
        };
        // "... can be queried with X" and "... less than X" name no value.
        let is_query = |value: &u32| {
            *value == AUX_BUFFERS || Named(*value).to_string().starts_with("GL_IMPLEMENTATION_")
        };
        let extra: Vec<u32> = values
            .iter()
            .copied()
            .filter(|v| !is_extension(v) && !is_query(v) && is_refused(v))
            .collect();
        let Some(&first) = extra.first() else { return };
        let attempt = takers[0].0.attempt(&Case::of(takers[0].1, first));
        let page_says = format!("may be {}", join(extra.iter().copied().map(Named), "or"));
        let errors = join(error_names(&attempt.verdict.allowed()), "or");
        let spec_says = format!("that is {errors}");
        let kind = FindingKind::ExtraConstants;
        self.report(kind, &parameter.name, page_says, spec_says).script =
            Some(attempt.script(None));
    }

    fn check_missing(&mut self, parameter: &Parameter, values: &[u32], takers: &[(Prober, usize)]) {
        // GL_COLOR_ATTACHMENTi and GL_AUXi stand for all that are numbered so.
        let series = parameter.passage.constants.iter().filter(|name| value_of(name).is_none());
        let stems: Vec<_> = series.map(|name| name.trim_end_matches(char::is_lowercase)).collect();
        let is_stated = |value: u32| {
            let name = Named(value).to_string();
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_spelt_out =
                stem.is_empty() && parameter.passage.text.contains(&format!(" {name},"));
            values.contains(&value) || stems.contains(&stem) || is_spelt_out
        };
        let mut missing: Vec<(u32, Attempt)> = Vec::new();
        for (prober, position) in takers {
            for &value in prober.values(*position) {
                if !is_stated(value) && missing.iter().all(|(known, _)| *known != value) {
                    missing
                        .extend(witness(prober, *position, value).map(|attempt| (value, attempt)));
                }
            }
        }
        let Some((_, attempt)) = missing.first() else { return };
        let page_says = format!("is one of a list of {}", values.len());
        let names = join(
            missing.iter().map(|(value, _)| {
                if *value == NONE { "GL_NONE".into() } else { Named(*value).to_string() }
            }),
            "or",
        );
        let kind = FindingKind::MissingConstants;
        let finding = self.report(kind, &parameter.name, page_says, format!("may also be {names}"));
        finding.script = Some(attempt.script(None));
    }

    /// Holds the version from which each value is taken against the page's notes.
    fn check_versions(
        &mut self,
        parameter: &Parameter,
        values: &[u32],
        takers: &[(Prober, usize)],
    ) {
        let earlier = self.earlier_profiles();
        let newest_first: Vec<_> = [self.profile].into_iter().chain(earlier).collect();
        // The values that share a noted version and a first profile.
        let mut groups: Vec<(_, Vec<u32>)> = Vec::new();
        for &value in values {
            let takes = |profile| {
                let on = takers.iter().filter_map(|(prober, at)| Some((prober.on(profile)?, *at)));
                on.map(|(prober, at)| prober.takes(at, value)).reduce(|one, other| one || other)
            };
            let Some(lacking @ 1..) = newest_first.iter().position(|p| takes(p) == Some(false))
            else {
                continue;
            };
            let (major, minor) = newest_first[lacking - 1].version();
            let mut notes = self.page.version_notes.iter();
            let is_about = |name: &String| value_of(name) == Some(value);
            let noted = notes.find(|note| note.passage.constants.iter().any(is_about));
            let key = (noted.map(|note| &note.version), lacking - 1);
            match groups.iter_mut().find(|(own, _)| *own == key) {
                _ if key.0 == Some(&format!("{major}.{minor}")) => {}
                Some((_, group)) => group.push(value),
                None => groups.push((key, vec![value])),
            }
        }
        for ((noted, first), group) in groups {
            let (prober, position) = &takers[0];
            let names = join(group.into_iter().map(|own| prober.constant(*position, own)), "or");
            let since =
                noted.map_or("with no note on versions".into(), |v| format!("from version {v}"));
            let (major, minor) = newest_first[first].version();
            let spec_says = format!("that holds from version {major}.{minor}");
            self.report(
                FindingKind::Version,
                &parameter.name,
                format!("may be {names}, {since}"),
                spec_says,
            );
        }
    }
}
