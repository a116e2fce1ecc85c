//! Which rules a profile has, with their answers and citations.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{ErrorCode, ErrorSet, Flaw, Rule, Topic};
use crate::schema::{Layer, Patch, RuleRow};

/// What breaking a rule does to a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Severity {
    /// The call is refused with a GL error.
    Error,
    /// The call is not made, since the profile lacks its function.
    Unavailable,
    /// The call has no GL error, but what a driver does with it is undefined. It changes nothing.
    Undefined,
    /// The call passes, but a framebuffer or a texture is incomplete.
    Incomplete,
    /// The call passes, but is probably a mistake or not portable.
    Warning,
    /// The call passes, but its shader does not compile or its program does not link.
    Fails,
}

impl Severity {
    /// Whether it keeps the call from having its effect.
    #[inline]
    pub fn refuses(self) -> bool {
        matches!(self, Severity::Error | Severity::Unavailable | Severity::Undefined)
    }
}

/// What breaking a rule does on a proxy target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum OnProxy {
    /// The same as on a real target.
    #[default]
    Error,
    /// No error; the proxy's state becomes zero.
    Unsupported,
    /// As `Unsupported`, but the error is allowed too.
    UnsupportedOrError,
    /// As `Error`, but no error is allowed too.
    ErrorOrUnsupported,
    /// The proxy is set as usual, but the error is allowed too.
    IgnoredOrError,
}

/// A rule as it stands for one topic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RuleSpec {
    /// What breaking it does to a call.
    pub severity: Severity,
    /// What the context records, which is no error unless the severity is [`Severity::Error`].
    pub error: ErrorCode,
    /// Every answer that it allows, `error` among them.
    pub allowed: ErrorSet,
    /// What breaking it does on a proxy target.
    pub on_proxy: OnProxy,
    section: Option<Topic>,
    cite: Option<String>,
}

/// The rules of a profile.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rules {
    specs: Vec<RuleSpec>,
    /// Positions in `specs`, by rule.
    #[serde(with = "super::compiled::by_rule")]
    general: [u16; Rule::COUNT],
    /// The same by topic, as far as the last topic for which the profile varies a rule.
    #[serde(with = "super::compiled::by_topic")]
    by_topic: Vec<[u16; Rule::COUNT]>,
    title: String,
    sections: IndexMap<Topic, String>,
}

const OFF: u16 = u16::MAX;

impl Rules {
    pub(super) fn resolve(layer: &Layer) -> Result<Self, Flaw> {
        let (general, varied) = (&layer.rules, &layer.rules_in);

        let mut rules = Self {
            specs: Vec::new(),
            general: [OFF; Rule::COUNT],
            by_topic: Vec::new(),
            title: layer.spec.clone().unwrap_or_default(),
            sections: layer.sections.clone(),
        };
        for (rule, row) in general {
            rules.general[*rule as usize] = rules.add(row, &["rules", rule.id()])?;
        }
        let topics = varied.keys().map(|topic| topic.index() + 1).max();
        rules.by_topic = vec![rules.general; topics.unwrap_or(0)];
        for (topic, changes) in varied {
            for (rule, change) in changes {
                let mut row = general.get(rule).cloned().unwrap_or_default();
                row.patch(change);
                let path = ["rules-in", topic.name(), rule.id()];
                rules.by_topic[topic.index()][*rule as usize] = rules.add(&row, &path)?;
            }
        }
        Ok(rules)
    }

    fn add(&mut self, row: &RuleRow, path: &[&str]) -> Result<u16, Flaw> {
        let (severity, error) = match (row.severity, row.error) {
            _ if row.off == Some(true) => return Ok(OFF),
            (None | Some(Severity::Error), Some(error)) => (Severity::Error, error),
            (None | Some(Severity::Error), None) => {
                return Err(Flaw::new(path, "this rule needs an `error`, or another `severity`"));
            }
            (Some(_), Some(_)) => {
                return Err(Flaw::new(path, "a rule with an `error` has no other `severity`"));
            }
            (Some(severity), None) => (severity, ErrorCode::None),
        };
        if self.specs.len() == usize::from(OFF) {
            return Err(Flaw::new(path, format!("a profile may state at most {OFF} rules")));
        }
        let also = row.also.iter().flatten();
        self.specs.push(RuleSpec {
            severity,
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
        let positions = self.by_topic.get(topic.index()).unwrap_or(&self.general);
        self.specs.get(usize::from(positions[rule as usize]))
    }

    /// Whether the rule is on for the functions of any topic.
    pub fn has(&self, rule: Rule) -> bool {
        self.by_topic.iter().chain([&self.general]).any(|all| all[rule as usize] != OFF)
    }

    /// Each topic that it has a section for, with that section's number or citation.
    pub fn sections(&self) -> impl Iterator<Item = (Topic, &str)> {
        self.sections.iter().map(|(topic, section)| (*topic, section.as_str()))
    }

    /// The title of the specification, which citations start with.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Where the rule is stated, such as `OpenGL ES 3.0 §3.8.3, table 3.2`. A function that has
    /// no row has no `topic`.
    pub fn citation(&self, topic: impl Into<Option<Topic>>, rule: Rule) -> String {
        let topic = topic.into();
        let general = || self.specs.get(usize::from(self.general[rule as usize]));
        let spec = topic.map_or_else(general, |topic| self.get(topic, rule));
        if let Some(cite) = spec.and_then(|spec| spec.cite.as_ref()) {
            return cite.clone();
        }
        let nearest_first = spec.and_then(|spec| spec.section).into_iter().chain(topic);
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
