//! What a driver has told a recorded program about itself.

use std::collections::{BTreeMap, BTreeSet};

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Named, enum_name};
use glverdict_profile::tables::Rule;
use glverdict_profile::{Api, ContextVersion, Profile};

use crate::advice::Need;
use crate::call::{Call, Value};
use crate::verdict::Violation;

/// The most extensions, and the most numeric answers, that are kept. Drivers have a tenth as many.
const MOST_ANSWERS: usize = 4096;

/// The queries whose answer depends on the framebuffer that is bound, so that the last one counts.
const READ_PAIR: [u32; 2] = [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE];

/// What is known of the driver behind one kind of context. For the project's own crates, and no
/// part of the stable interface.
#[derive(Clone, Debug, Default)]
pub struct DriverAnswers {
    requested: Option<ContextVersion>,
    reported: Option<(ContextVersion, String)>,
    extensions: BTreeSet<String>,
    /// Whether the extensions came as one string. Otherwise, the indices that were asked for.
    has_extension_string: bool,
    indices: BTreeSet<i64>,
    numbers: BTreeMap<u32, Vec<f64>>,
}

impl DriverAnswers {
    /// For contexts that were asked for like this, if the recording shows that.
    pub fn new(requested: Option<ContextVersion>) -> Self {
        Self { requested, ..Self::default() }
    }

    /// What the program asked for.
    pub fn requested(&self) -> Option<ContextVersion> {
        self.requested
    }

    /// Whether a call may tell something. This is quick, since it is asked of every call.
    #[inline]
    pub fn may_learn_from(call: &Call) -> bool {
        use Function as F;
        [F::GetString, F::GetStringi, F::GetIntegerv, F::GetFloatv, F::GetInteger64v]
            .contains(&call.function())
    }

    /// Takes in the answer to a query, and tells whether it was news.
    pub fn learn(&mut self, call: &Call, returned: Option<&Value>) -> bool {
        let name = call.arguments().first().and_then(Value::as_int).unwrap_or(0) as u32;
        match (name, call.arguments().get(1), returned) {
            (VERSION, None, Some(Value::Text(text))) if self.reported.is_none() => {
                self.reported = ContextVersion::reported(text).map(|own| (own, text.to_string()));
                self.reported.is_some()
            }
            (EXTENSIONS, index, Some(Value::Text(text))) => self.learn_extensions(index, text),
            (_, Some(Value::List(items)), None) => self.learn_numbers(name, items),
            _ => false,
        }
    }

    fn learn_extensions(&mut self, index: Option<&Value>, text: &str) -> bool {
        let is_new = match index.and_then(Value::as_int) {
            Some(index) => self.indices.len() < MOST_ANSWERS && self.indices.insert(index),
            None => !std::mem::replace(&mut self.has_extension_string, true),
        };
        let room = if is_new { MOST_ANSWERS.saturating_sub(self.extensions.len()) } else { 0 };
        self.extensions.extend(text.split_whitespace().take(room).map(String::from));
        is_new
    }

    fn learn_numbers(&mut self, name: u32, items: &[Value]) -> bool {
        let is_known = self.numbers.contains_key(&name) && !READ_PAIR.contains(&name);
        if is_known || self.numbers.len() >= MOST_ANSWERS {
            return false;
        }
        let numbers: Option<Vec<f64>> = items.iter().map(Value::as_float).collect();
        // A query that the driver refused leaves the program's variable as it was, mostly zero.
        let numbers = numbers.filter(|all| all.iter().any(|own| *own != 0.0));
        numbers.is_some_and(|numbers| self.numbers.insert(name, numbers).is_none())
    }

    /// The first number of the answer to a query.
    pub fn number(&self, name: u32) -> Option<u32> {
        Some(*self.numbers.get(&name)?.first()? as u32)
    }

    /// The kind of context, with its version if the driver has told it. A driver may give any later
    /// version than the one that was asked for, so that one says little.
    pub fn version(&self) -> Option<ContextVersion> {
        let known = self.reported.as_ref().map(|own| own.0).or_else(|| {
            let requested = self.requested?;
            let minor = self.number(MINOR_VERSION).unwrap_or(0) as u8;
            let told = self.number(MAJOR_VERSION).map(|major| (major as u8, minor));
            let first = requested.number().filter(|own| requested.api() == Api::Gles && own.0 == 1);
            let is_told = self.numbers.contains_key(&MINOR_VERSION);
            Some(ContextVersion::new(requested.api(), told.filter(|_| is_told).or(first), None))
        })?;
        let mask = self.number(CONTEXT_PROFILE_MASK).map(|own| own & CONTEXT_CORE_PROFILE_BIT != 0);
        let known = known.or_profile_of(ContextVersion::new(Api::Gl, None, mask));
        Some(self.requested.map_or(known, |requested| known.or_profile_of(requested)))
    }

    /// The built-in profile that its contexts are judged by. With nothing known, that is the one
    /// that accepts most. `None` if there is none for its version.
    pub fn base_name(&self) -> Option<&'static str> {
        self.version().unwrap_or(ContextVersion::new(Api::Gl, None, None)).profile_name()
    }

    /// That profile under `name`, with the extensions and the limits that have been told.
    pub fn profile(&self, name: &str) -> Option<Profile> {
        let limits = self.numbers.iter().map(|(name, numbers)| (*name, &numbers[..]));
        let extensions = self.extensions.iter().map(String::as_str);
        Profile::named(self.base_name()?).ok()?.on_device(name, extensions, limits).ok()
    }

    /// Whether it is known to have the version of this profile. `None` if its version is not known.
    pub fn has_version_of(&self, profile: &Profile) -> Option<bool> {
        let version = self.version()?;
        match version.number() {
            _ if !version.is_of_family(profile) => Some(false),
            number => number.map(|own| own == profile.version()),
        }
    }

    fn has_listed_all(&self) -> bool {
        let count = self.number(NUM_EXTENSIONS);
        self.has_extension_string || count.is_some_and(|own| self.indices.len() >= own as usize)
    }

    /// Whether the driver has something. `None` if it has not been asked.
    pub fn has(&self, need: Need) -> Option<bool> {
        match need {
            Need::Extension(name) if self.extensions.contains(name) => Some(true),
            Need::Extension(_) => self.has_listed_all().then_some(false),
            Need::Limit(name, value) if need.is_alignment() => {
                self.number(name).map(|own| own <= value)
            }
            Need::Limit(name, value) => self.number(name).map(|own| own >= value),
        }
    }

    /// The query that a program took a number from, if it needs just that much of a limit. Programs
    /// often take one kind of texture unit, say, for another. Sizes are too often equal by chance.
    pub fn query_behind(&self, limit: u32, needed: u32) -> Option<u32> {
        let last_word = |name| enum_name(name)?.rsplit('_').next();
        let is_alike = |other: &u32| {
            last_word(*other).is_some_and(|own| own != "SIZE" && Some(own) == last_word(limit))
        };
        let mut queries = [limit].into_iter().chain(self.numbers.keys().copied().filter(is_alike));
        queries.find(|name| self.number(*name) == Some(needed))
    }

    /// The query that gave the format and the type of a read, if a violation is about just those.
    pub fn query_behind_read(&self, call: &Call, violation: &Violation) -> Option<u32> {
        let passed = ["format", "type"].map(|name| Some(call.argument(name)?.as_int()? as u32));
        let is_told =
            passed.iter().all(Option::is_some) && passed == READ_PAIR.map(|own| self.number(own));
        let is_about_pair =
            matches!(violation.kind(), Rule::ReadCombination | Rule::ReadCombinationOptional);
        (is_about_pair && is_told).then_some(READ_PAIR[0])
    }

    /// What it has told a program that a device with just this profile would not have, as phrases.
    pub fn beyond(&self, profile: &Profile) -> Vec<String> {
        let kind = |own: ContextVersion| (own.api(), own.number(), own.is_core());
        let as_native = ContextVersion::reported(&profile.version_strings().0);
        let version = self.base_name().filter(|_| self.version().map(kind) != as_native.map(kind));
        let has = |name: &str| {
            profile.extensions().chain(profile.other_extensions()).any(|own| own == name)
        };
        let extensions = self.extensions.iter().filter(|name| !has(name)).cloned();
        let limits = self.numbers.iter().filter_map(|(name, told)| {
            let own = profile.tables().all_limits.get(*name)?.numbers();
            (own.last() != told.last())
                .then(|| Some(format!("a {} of {}", Named(*name), told.last()?)))?
        });
        version
            .map(|name| format!("a context of {name}"))
            .into_iter()
            .chain(limits)
            .chain(extensions)
            .collect()
    }

    /// What it is, and what its contexts are judged by, as part of a sentence.
    pub fn description(&self) -> String {
        let driver = match &self.reported {
            Some((_, text)) => format!("{text:?}"),
            None => "a driver that was not asked for its version".into(),
        };
        let Some(base) = self.base_name() else { return format!("{driver}, which has no profile") };
        match self.has_listed_all() {
            true => format!("{driver}, as {base} with its {} extensions", self.extensions.len()),
            false => {
                format!("{driver}, as {base}. The program never got its whole list of extensions")
            }
        }
    }
}
