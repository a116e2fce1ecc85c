//! Which rules a profile has, with their answers and citations.

use indexmap::IndexMap;
use strum::EnumCount;

use super::{ErrorCode, ErrorSet, Flaw};
use crate::schema::{Layer, OnProxy, Patch, RuleRow};
use crate::vocabulary::{Rule, Topic};

/// A rule as it stands for one topic.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RuleSpec {
    pub error: ErrorCode,
    /// Every answer that it allows, `error` among them.
    pub allowed: ErrorSet,
    pub on_proxy: OnProxy,
    section: Option<Topic>,
    cite: Option<String>,
}

#[derive(Debug)]
pub struct Rules {
    specs: Vec<RuleSpec>,
    /// Positions in `specs`, by topic and rule.
    index: Vec<[u16; Rule::COUNT]>,
    /// Whether an upload from client memory can be refused for that memory or its layout.
    pub guard_client_memory: bool,
    title: String,
    sections: IndexMap<Topic, String>,
}

const OFF: u16 = u16::MAX;

impl Rules {
    pub(super) fn resolve(layer: &Layer) -> Result<Self, Flaw> {
        let mut rules = Self {
            specs: Vec::new(),
            index: Vec::new(),
            guard_client_memory: false,
            title: layer.spec.clone().unwrap_or_default(),
            sections: layer.sections.clone(),
        };
        let mut general = [OFF; Rule::COUNT];
        for (rule, row) in &layer.rules {
            general[*rule as usize] = rules.add(row, &["rules", rule.id()])?;
        }
        rules.index = vec![general; Topic::COUNT];
        for (topic, changes) in &layer.rules_in {
            for (rule, change) in changes {
                let mut row = layer.rules.get(rule).cloned().unwrap_or_default();
                row.patch(change);
                let path = ["rules-in", topic.into(), rule.id()];
                rules.index[*topic as usize][*rule as usize] = rules.add(&row, &path)?;
            }
        }
        use Rule::*;
        let is_error = |rule| {
            rules.get(Topic::TexImage, rule).is_some_and(|spec| spec.error != ErrorCode::None)
        };
        let guards =
            [ClientMemoryTooShort, ClientPointerInvalid, PixelStoreOverlap, PixelStoreUnsupported];
        Ok(Self { guard_client_memory: guards.into_iter().any(is_error), ..rules })
    }

    fn add(&mut self, row: &RuleRow, path: &[&str]) -> Result<u16, Flaw> {
        if row.off == Some(true) {
            return Ok(OFF);
        }
        let error = row.error.ok_or_else(|| Flaw::new(path, "this rule needs an `error`"))?;
        let also = row.also.iter().flatten();
        self.specs.push(RuleSpec {
            error,
            allowed: also.fold(ErrorSet::default().with(error), |set, code| set.with(*code)),
            on_proxy: row.on_proxy.unwrap_or_default(),
            section: row.section,
            cite: row.cite.clone(),
        });
        Ok(self.specs.len() as u16 - 1)
    }

    /// The rule as it stands for the functions of `topic`, unless it is off.
    #[inline]
    pub fn get(&self, topic: Topic, rule: Rule) -> Option<&RuleSpec> {
        self.specs.get(usize::from(self.index[topic as usize][rule as usize]))
    }

    /// Where the rule is stated, such as `OpenGL ES 3.0 §3.8.3, table 3.2`.
    pub fn citation(&self, topic: Topic, rule: Rule) -> String {
        let spec = self.get(topic, rule);
        if let Some(cite) = spec.and_then(|spec| spec.cite.as_ref()) {
            return cite.clone();
        }
        let nearest_first = spec.and_then(|spec| spec.section).into_iter().chain([topic]);
        let mut sections = nearest_first.filter_map(|topic| self.sections.get(&topic));
        match sections.next() {
            Some(section) if section.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("{} §{section}", self.title)
            }
            // An extension that brings a topic names itself.
            Some(document) => document.clone(),
            None => self.title.clone(),
        }
    }
}
