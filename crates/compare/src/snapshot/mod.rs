//! A profile's error codes and accepted values, as text to keep under version control.
//!
//! ```
//! use glverdict::Profile;
//! use glverdict_compare::snapshot::Snapshot;
//!
//! let profile = Profile::named("gles-2.0")?;
//! let stored = Snapshot::of(&profile).to_string();
//! assert!(stored.contains("border-invalid: GL_INVALID_VALUE"));
//!
//! let larger = Snapshot::of(&profile.with_limit("GL_MAX_TEXTURE_SIZE", 128)?);
//! let changes = larger.changes_from(&Snapshot::parse(stored.as_bytes())?);
//! assert_eq!(changes[0].key(), "GL_MAX_TEXTURE_SIZE");
//! assert_eq!(changes[0].added(), ["128"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod accepted;
mod errors;
mod first_release;
mod keys;
mod known;
mod modelled;

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use glverdict::registry::{Function, Named};
use glverdict::tables::LimitNumbers;
use glverdict::walk::{Stage, Walk};
use glverdict::{Profile, text};
use indexmap::IndexMap;

use crate::examples;
use crate::words::{grouped, wrapped};
use accepted::Accepted;
use errors::Errors;
use known::{Known, own_bounds};
use modelled::Modelled;

/// Keys and their values.
type Rows = Vec<(String, Vec<String>)>;

/// What a snapshot's first line says before its version.
const MARK: &str = "glverdict snapshot, format";

/// The version of the text. It changes when the same behaviour would be written differently.
const VERSION: &str = "2";

/// The key of the row that names a section's functions.
const FUNCTIONS: &str = "functions";

/// The most bytes that a stored snapshot may have.
pub const MAX_BYTES: usize = 16 << 20;

/// Why some text is not a snapshot that can be compared.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseError {
    /// It does not start as a snapshot does.
    #[error("this is not a snapshot, whose first line is `{MARK} {VERSION}`")]
    NotASnapshot,
    /// It has this format, which is none that has been written so far.
    #[error(
        "this snapshot has format {0}, but this version of glverdict reads formats 1 to {VERSION}"
    )]
    Version(String),
    /// It has more than [`MAX_BYTES`].
    #[error("a snapshot has at most {} MiB", MAX_BYTES >> 20)]
    TooLarge,
}

/// What the engine answers on one profile, over the whole space of calls. It displays as the
/// text that [`Snapshot::parse`] reads.
#[derive(Clone, Debug)]
pub struct Snapshot {
    profile: String,
    rows: Vec<Row>,
    modelled: Modelled,
    /// The profile, unless the snapshot was parsed. A row merges what several functions do, so
    /// leaving some of them out of a comparison takes another walk.
    walked: Option<Profile>,
}

/// A snapshot equals the one that is parsed from its text.
impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        self.profile == other.profile && self.rows == other.rows && self.modelled == other.modelled
    }
}

impl Eq for Snapshot {}

/// One line of a snapshot: a rule with its errors, a limit, or a list of accepted values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    section: String,
    key: String,
    values: Vec<String>,
}

/// How one row differs between two snapshots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    section: String,
    key: String,
    removed: Vec<String>,
    added: Vec<String>,
}

impl Snapshot {
    /// Walks the space of calls on a profile.
    pub fn of(profile: &Profile) -> Self {
        Self::walk(profile, |_| true)
    }

    /// Like [`Snapshot::of`], but only over the functions that the writer of `stored` modelled.
    pub fn for_comparing(profile: &Profile, stored: &Snapshot) -> Self {
        Self::walk(profile, |function| stored.modelled.has(function))
    }

    fn walk(profile: &Profile, is_wanted: impl Fn(&str) -> bool) -> Self {
        let limit = |own: &LimitNumbers| {
            // Values are compared as a set, so the numbers of one limit are one value.
            (Named(own.name()).to_string(), vec![own.to_string().replace(',', "")])
        };
        let limits = BTreeMap::from_iter(profile.tables().all_limits.rows().iter().map(limit));
        let descriptions = profile.tables().functions.descriptions();
        let modelled = descriptions.judged().map(Function::name).filter(|name| is_wanted(name));
        let modelled = Modelled::new(modelled);
        let has_examples = !modelled.is_of_first_release();
        let mut rows = Row::all("limits", limits.into_iter().collect());
        let walk = Walk::new(std::slice::from_ref(profile));
        let wanted = walk.functions().filter(|function| is_wanted(function.name()));
        let by_topic =
            wanted.filter_map(|function| Some((descriptions.get(function).topic?, function)));
        for (topic, functions) in grouped(by_topic) {
            let (mut errors, mut known, mut accepted) = <(Errors, Known, Accepted)>::default();
            for (order, &function) in functions.iter().enumerate() {
                for scene in walk.scenes(function) {
                    let Some(mut stage) = Stage::new(profile, &scene) else { continue };
                    scene.for_each_call(|call| {
                        let verdict = stage.judge(call);
                        errors.add(call, &verdict);
                        known.add(order, descriptions.get(function), call, &verdict);
                        accepted.add(&scene, call, &verdict);
                    });
                }
                for scene in examples::scenes(profile, function).filter(|_| has_examples) {
                    let Some(mut stage) = Stage::new(profile, &scene) else { continue };
                    scene.for_each_call(|call| errors.add(call, &stage.judge(call)));
                }
            }
            let names = functions.iter().map(|function| function.name().into()).collect();
            let names = vec![(FUNCTIONS.into(), names)];
            let bounds = functions.iter().flat_map(|function| own_bounds(profile, *function));
            let own = [
                names,
                errors.rows(profile, topic),
                known.rows(),
                accepted.rows(),
                bounds.collect(),
            ];
            rows.extend(Row::all(topic.name(), own.concat()));
        }
        Self { profile: profile.name().into(), rows, modelled, walked: Some(profile.clone()) }
    }

    /// Reads a stored snapshot, which may have insta's header and any usual encoding or line ending.
    pub fn parse(bytes: &[u8]) -> Result<Self, ParseError> {
        if bytes.len() > MAX_BYTES {
            return Err(ParseError::TooLarge);
        }
        let text = text::decode(bytes);
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).peekable();
        if lines.next_if_eq(&"---").is_some() {
            lines.find(|line| *line == "---");
        }
        let has_old_keys =
            match lines.next().and_then(|first| first.strip_prefix(MARK)).map(str::trim) {
                Some(VERSION) => false,
                Some("1") => true,
                Some(other) => return Err(ParseError::Version(other.chars().take(20).collect())),
                None => return Err(ParseError::NotASnapshot),
            };
        let profile = lines.next_if(|line| line.starts_with('#')).unwrap_or("#")[1..].trim().into();
        let mut rows = read_rows(lines.filter(|line| !line.starts_with('#')));
        if has_old_keys {
            rows.iter_mut().for_each(|row| row.key = keys::migrated(&row.key));
        }
        let modelled = Modelled::take_from(&mut rows);
        Ok(Self { profile, rows, modelled, walked: None })
    }

    /// The name of its profile, which comparing leaves out.
    pub fn profile(&self) -> &str {
        &self.profile
    }

    /// Its rows, in order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The functions of `profile` that are modelled now, but were not when this snapshot was
    /// written. A comparison with it leaves them out.
    pub fn newer_functions(&self, profile: &Profile) -> Vec<&'static str> {
        let available = profile.tables().functions.judged();
        available.map(Function::name).filter(|name| !self.modelled.has(name)).collect()
    }

    /// What it has that `stored` has not, and the other way round. Order does not count.
    ///
    /// Functions that are [newer](Snapshot::newer_functions) than `stored` are no change. Leaving
    /// them out takes a second walk, which [`Snapshot::for_comparing`] saves. Two parsed snapshots
    /// cannot be walked, so they are compared as they stand.
    pub fn changes_from(&self, stored: &Snapshot) -> Vec<Change> {
        match self.walked.as_ref().filter(|_| !stored.modelled.covers(&self.rows)) {
            Some(profile) => Self::for_comparing(profile, stored).changed_rows(stored),
            None => self.changed_rows(stored),
        }
    }

    fn changed_rows(&self, stored: &Snapshot) -> Vec<Change> {
        let mut values = IndexMap::<_, [Vec<&String>; 2]>::new();
        let is_older = stored.modelled.is_of_first_release() && self.walked.is_some();
        let migrated = is_older.then(|| first_release::migrated(&stored.rows));
        let sides = [&self.rows, migrated.as_ref().unwrap_or(&stored.rows)];
        for (side, rows) in sides.into_iter().enumerate() {
            for row in rows {
                values.entry((&row.section, &row.key)).or_default()[side].extend(&row.values);
            }
        }
        let changes = values.into_iter().map(|((section, key), [new, old])| {
            let (removed, added) = (without(&old, &new), without(&new, &old));
            let mut change = Change { section: section.clone(), key: key.clone(), removed, added };
            if is_older {
                first_release::discount(&mut change);
            }
            change
        });
        let changed =
            changes.filter(|change| !change.removed.is_empty() || !change.added.is_empty());
        let by_section = grouped(changed.map(|change| (change.section.clone(), change)));
        by_section.into_iter().flat_map(|(_, changes)| changes).collect()
    }
}

fn without(these: &[&String], those: &[&String]) -> Vec<String> {
    let those: HashSet<_> = those.iter().collect();
    these.iter().filter(|value| !those.contains(value)).map(|value| (*value).clone()).collect()
}

/// A row's key ends with a colon. Its values may go on over further lines, which have none.
fn read_rows<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<Row> {
    let (mut rows, mut section) = (Vec::<(&str, &str, String)>::new(), "");
    for line in lines {
        let name = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        match (name, line.split_once(':'), rows.last_mut()) {
            (Some(name), ..) => section = name,
            (_, Some((key, values)), _) => rows.push((section, key, values.into())),
            (.., Some((own, _, values))) if *own == section => values.extend([" ", line]),
            _ => rows.push((section, "", line.into())),
        }
    }
    let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let row = |(section, key, values): (&str, &str, String)| Row {
        section: tidy(section),
        key: tidy(key),
        values: values.split(',').map(tidy).collect(),
    };
    rows.into_iter().map(row).collect()
}

impl Row {
    fn all(section: &str, rows: Rows) -> Vec<Self> {
        let row = |(key, values)| Self { section: section.into(), key, values };
        rows.into_iter().map(row).collect()
    }

    /// `limits`, or the kind of function that it is about, such as `tex-image`.
    pub fn section(&self) -> &str {
        &self.section
    }

    /// A rule's id, a limit's name, or which arguments it lists.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The errors, the limit, or the values that are accepted.
    pub fn values(&self) -> &[String] {
        &self.values
    }
}

impl Change {
    /// The row's [section](Row::section).
    pub fn section(&self) -> &str {
        &self.section
    }

    /// The row's [key](Row::key).
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The values that only the stored snapshot has.
    pub fn removed(&self) -> &[String] {
        &self.removed
    }

    /// The values that only the new snapshot has.
    pub fn added(&self) -> &[String] {
        &self.added
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{MARK} {VERSION}\n# {}", self.profile.replace(['\n', '\r'], " "))?;
        let all = [self.modelled.section(&self.rows), self.rows.clone()].concat();
        for rows in all.chunk_by(|one, next| one.section == next.section) {
            writeln!(out, "\n[{}]", rows[0].section)?;
            for Row { key, values, .. } in rows {
                out.write_str(&wrapped(&format!("{key}: "), "    ", &values.join(", ")))?;
            }
        }
        Ok(())
    }
}

/// The section and key, then a `-` line with what is gone and a `+` line with what is new.
impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "[{}] {}", self.section, self.key)?;
        let sides = [("  - ", &self.removed), ("  + ", &self.added)];
        let mut sides = sides.into_iter().filter(|(_, values)| !values.is_empty());
        sides.try_for_each(|(sign, values)| {
            out.write_str(&wrapped(sign, "    ", &values.join(", ")))
        })
    }
}
