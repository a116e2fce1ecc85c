//! What a device must have for a call to pass just as it is, in the state that it was made in.

use std::fmt;

use glverdict_profile::Profile;
use glverdict_profile::registry::{Function, Named, enum_name, enum_value};
use glverdict_profile::tables::Rule;

use super::extensions::{candidates, lifting_extensions};
use super::help::Advice;
use super::is_widely_offered;
use super::limits::limits_alone;
use super::wording::{Refusal, Wording};
use crate::call::Call;
use crate::dispatch;
use crate::state::State;
use crate::violation::{RawViolation, Record, Status, entry};

/// The most extensions that one call is given.
const MOST_EXTENSIONS: usize = 3;

/// Something that a device may have beyond the least of its version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Need {
    /// An extension.
    Extension(&'static str),
    /// A limit, and the least value that will do. For an alignment, the greatest.
    Limit(u32, u32),
}

impl Need {
    /// Whether devices of several vendors have it.
    #[doc(hidden)]
    pub fn is_widely_offered(self) -> bool {
        !matches!(self, Self::Extension(name) if !is_widely_offered(name))
    }

    /// Whether it is an alignment, which a device meets by having less.
    pub fn is_alignment(self) -> bool {
        matches!(self, Self::Limit(name, _) if enum_name(name).is_some_and(|own| own.ends_with("_ALIGNMENT")))
    }

    /// A profile with this too, under the same name.
    #[doc(hidden)]
    pub fn granted_on(self, profile: &Profile) -> Option<Profile> {
        match self {
            Self::Extension(name) => profile.on_device(profile.name(), [name], []),
            Self::Limit(name, value) => {
                profile.on_device(profile.name(), [], [(name, &[f64::from(value)][..])])
            }
        }
        .ok()
    }
}

impl fmt::Display for Need {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Extension(name) => out.write_str(name),
            Self::Limit(name, value) => write!(out, "a {} of {value}", Named(name)),
        }
    }
}

struct Search<'a> {
    state: &'a State,
    call: &'a Call<'a>,
    permits: &'a dyn Fn(Need) -> bool,
}

/// What would lift the faults of `record`, which is that of `call`, using only what `permits` allows.
pub(crate) fn needs(
    profile: &Profile,
    state: &State,
    (call, record): (&Call, &Record),
    permits: &dyn Fn(Need) -> bool,
) -> Option<Vec<Need>> {
    Search { state, call, permits }.from(profile, record, MOST_EXTENSIONS)
}

/// The violations that keep a call from doing its job, or else its warnings about the program.
fn faults(record: &Record) -> Vec<&RawViolation> {
    let fails = record.fails();
    let shown = record.violations.iter().filter(|own| !own.is_about_model());
    shown.filter(|own| own.fails() == fails).collect()
}

impl Search<'_> {
    fn from(&self, profile: &Profile, record: &Record, room: usize) -> Option<Vec<Need>> {
        self.limits(profile, record).or_else(|| self.alignment(profile, record)).or_else(|| {
            let mut extensions = (room > 0).then(|| self.extensions(profile, record))?.into_iter();
            extensions.find_map(|name| {
                let with = profile.adding(name)?;
                let left = dispatch::check(with.tables(), self.state, self.call);
                let rest = match left.fails() {
                    _ if faults(&left) == faults(record) => return None,
                    true => self.from(&with, &left, room - 1)?,
                    false => Vec::new(),
                };
                Some([vec![Need::Extension(name)], rest].concat())
            })
        })
    }

    fn limits(&self, profile: &Profile, record: &Record) -> Option<Vec<Need>> {
        record.is_refused().then_some(())?;
        let limits = limits_alone(profile.tables(), record, self.call, |_| self.state)?;
        let each = limits.into_iter().map(|(name, value)| {
            Some(Need::Limit(enum_value(name)? as u32, value)).filter(|own| (self.permits)(*own))
        });
        each.collect()
    }

    fn alignment(&self, profile: &Profile, record: &Record) -> Option<Vec<Need>> {
        /// No driver's buffers have less.
        const FINEST: u32 = 4;
        let misaligned = record.refusals().find(|own| own.rule == Rule::ValueMisaligned)?;
        let position =
            profile.tables().functions.description(record.function?).position(misaligned.param?)?;
        let value = 1u32
            .checked_shl(record.words[position].trailing_zeros())
            .filter(|own| *own >= FINEST)?;
        let all = profile
            .tables()
            .limits
            .rows()
            .iter()
            .map(|(name, _)| (*name, Need::Limit(*name, value)));
        let (_, need) = all.filter(|(_, need)| need.is_alignment() && (self.permits)(*need)).find(
            |(name, _)| {
                let mut finer = profile.tables().clone();
                finer.set_limit(*name, value).is_some()
                    && !dispatch::check(&finer, self.state, self.call).fails()
            },
        )?;
        Some(vec![need])
    }

    /// The extensions that are worth a try, the modelled and the common ones first.
    fn extensions(&self, profile: &Profile, record: &Record) -> Vec<&'static str> {
        let (refusal, advice) =
            (Refusal { profile, record, circumstances: None }, Advice::default());
        let wordings = faults(record).into_iter().map(|own| Wording::new(refusal, own, &advice));
        let wordings = Vec::from_iter(wordings);
        let mut names = match record.status {
            Status::Unavailable => with_function(profile, self.call.function()),
            _ if record.is_refused() => candidates(profile, &wordings, Some(self.call)),
            _ => Vec::new(),
        };
        if record.status != Status::Unavailable {
            names.retain(|name| Profile::is_modelled_extension(name));
            names.extend(wordings.iter().flat_map(mentioned));
        }
        names.retain(|name| (self.permits)(Need::Extension(name)));
        names.sort_by_key(|name| (!Profile::is_modelled_extension(name), !is_widely_offered(name)));
        names
    }
}

/// The extensions that bring a function under a name which the program can call it by.
fn with_function(profile: &Profile, function: Function) -> Vec<&'static str> {
    profile.extensions_with(function).into_iter().map(|(name, _)| name).collect()
}

/// The extensions that lift a violation's rule, that define the enum at fault, or that a shader asks for.
fn mentioned(wording: &Wording) -> Vec<&'static str> {
    let (rule, mut names) = (wording.violation.rule, lifting_extensions(wording));
    if rule == Rule::ShaderExtensionMissing {
        let asked = wording.record.text(wording.field("extension"));
        names.extend(Profile::extension_named(asked).map(|(name, _)| name));
    }
    let unknown = wording.subject().filter(|value| {
        entry(rule).is_unknown_enum
            && *value >= glverdict_profile::registry::FIRST_DISTINCT_ENUM
            && !wording.tables().functions.has_enum(*value)
    });
    names.extend(unknown.into_iter().flat_map(|value| wording.profile.extensions_with_enum(value)));
    names
}
