//! Asks other profiles, and this one with extensions, about a refused call.

use glverdict_profile::Profile;
use glverdict_profile::registry::{Param, Parameter};
use glverdict_profile::tables::{ErrorCode, ErrorName, Rule, Tables, Topic};

use super::versions::fold_names;
use super::wording::{Wording, join};
use crate::call::{Call, Value};
use crate::dispatch::{self, with_request};
use crate::set_up::set_up;
use crate::state::{Options, State};
use crate::violation::{Record, Status};

/// Where a refused call would pass. All of it is empty if the context's state was at fault, since
/// the call is tried on new contexts.
#[derive(Default)]
pub(crate) struct Elsewhere {
    pub profiles: Option<String>,
    extensions: Vec<String>,
    by_the_pages: Option<Record>,
}

/// A refused call, to try on many profiles.
struct Retrial {
    call: Call<'static>,
    /// A state that suits the call whatever the profile, which spares making one for each.
    shared_state: Option<State>,
}

/// Makes some calls, and tells the record of the last.
fn execute<'a>(
    profile: &Profile,
    state: &mut State,
    calls: impl Iterator<Item = &'a Call<'a>>,
) -> Record {
    let mut record = Record::new();
    for call in calls {
        with_request(call, |request| {
            request.execute(profile.tables(), state, &mut record);
            false
        });
    }
    record
}

/// A new state with all that a call needs.
fn prepared(profile: &Profile, call: &Call) -> State {
    let mut state = State::new(profile.tables(), &Options::new().stores_texels(false));
    execute(profile, &mut state, set_up(profile, call).iter());
    state
}

impl Retrial {
    /// The call is rebuilt from its record, with pointers that are right for any size.
    fn of(wording: &Wording) -> Option<Self> {
        let (record, arguments) = (wording.record, wording.call());
        let value = |(parameter, word): (&Parameter, i64)| match parameter.is_pointer() {
            true if parameter.is_output() => Value::Output,
            true if arguments.has(Param::pname) => {
                Value::List(record.pointed_to.map(Value::Float).into())
            }
            true if arguments.has(Param::internalformat) => Value::Null,
            true => Value::Unrecorded(u64::MAX),
            false if parameter.is_float() => Value::Float(f64::from_bits(word as u64)),
            false => Value::Int(word),
        };
        let command = record.function?.command();
        let call =
            Call::of(command, command.parameters.iter().zip(record.words).map(value).collect())
                .ok()?;
        // Defining an image needs only a bound texture, which is the same on every profile.
        let defines = matches!(record.topic?, Topic::TexImage | Topic::CompressedTexImage);
        let can_bind = record
            .violations
            .iter()
            .all(|one| !matches!(one.rule, Rule::TargetInvalid | Rule::FunctionUnavailable));
        Some(Self {
            shared_state: (defines && can_bind).then(|| prepared(wording.profile, &call)),
            call,
        })
    }

    fn on(&self, profile: &Profile) -> Record {
        match &self.shared_state {
            Some(state) => dispatch::check(profile.tables(), state, &self.call),
            None => execute(profile, &mut prepared(profile, &self.call), [&self.call].into_iter()),
        }
    }
}

impl Elsewhere {
    pub(super) fn find(wording: &Wording) -> Self {
        let (profile, rules) = (wording.profile, wording.record.refusing_rules());
        let Some(retrial) =
            Retrial::of(wording).filter(|own| own.on(profile).refusing_rules() == rules)
        else {
            return Self::default();
        };
        let accepts = |other: &&Profile| {
            let record = retrial.on(other);
            record.status == Status::Checked && record.allowed().iter().eq([ErrorCode::None])
        };
        let accepting: Vec<&str> =
            Profile::built_in().iter().filter(accepts).map(Profile::name).collect();
        // The help on a missing function names its extensions from the registry.
        let is_missing = wording.record.status == Status::Unavailable;
        Self {
            profiles: (!accepting.is_empty()).then(|| fold_names(&accepting)),
            extensions: if is_missing {
                Vec::new()
            } else {
                allowing_extensions(profile, &retrial, &rules)
            },
            by_the_pages: profile.by_the_pages().map(|pages| retrial.on(pages)),
        }
    }

    pub(super) fn extension_help(&self) -> Option<String> {
        enable(self.extensions.iter().cloned())
    }
}

fn enable(extensions: impl Iterator<Item = String>) -> Option<String> {
    let names = join(extensions.take(3), "or");
    (!names.is_empty()).then(|| format!("or enable {names}"))
}

/// The extensions that allow a call alone, or else a pair that does together.
fn allowing_extensions(profile: &Profile, retrial: &Retrial, rules: &[Rule]) -> Vec<String> {
    let outcomes = profile
        .extended(|_| true)
        .map(|(name, with)| (name, with, retrial.on(with).refusing_rules()));
    let mut helpful: Vec<_> = outcomes.filter(|(.., left)| left != rules).collect();
    helpful.sort_by_key(|(name, ..)| !super::is_widely_offered(name));
    let enough: Vec<_> = helpful.iter().filter(|(.., left)| left.is_empty()).collect();
    let brings_another = |name: &str, extended: &Profile| {
        extended.extensions().any(|other| other != name && enough.iter().any(|one| one.0 == other))
    };
    let alone = enough.iter().filter(|(name, extended, _)| !brings_another(name, extended));
    let alone: Vec<String> = alone.map(|(name, ..)| (*name).into()).collect();
    if !alone.is_empty() {
        return alone;
    }
    let together = helpful.iter().find_map(|(first, extended, _)| {
        extended
            .extended(|second| helpful.iter().any(|(name, ..)| *name == second))
            .find(|(_, both)| !retrial.on(both).is_refused())
            .map(|(second, _)| format!("both {first} and {second}"))
    });
    together.into_iter().collect()
}

/// The extensions that lift a rule about state, which no call on a new context can show.
pub(super) fn table_extension(wording: &Wording) -> Option<String> {
    let (record, rule) = (wording.record, wording.violation.details.rule);
    let pair = (wording.call().uint(Param::format), wording.call().uint(Param::r#type));
    let lifts = |tables: &Tables| {
        let row = tables.internal_formats.get(wording.field("internal_format") as u32);
        match rule {
            Rule::AttachmentNotRenderable => row.is_some_and(|row| row.renderable),
            Rule::IncompleteUnfilterable => row.is_some_and(|row| row.filterable),
            Rule::FormatCombination => row.is_some_and(|row| row.uploads.contains(&pair)),
            _ => {
                record.spec(wording.tables(), rule).is_some() && record.spec(tables, rule).is_none()
            }
        }
    };
    let extended = wording.profile.extended(|_| true);
    enable(extended.filter(|(_, with)| lifts(with.tables())).map(|(name, _)| name.into()))
}

/// What `+refpages` answers, if that is something else.
pub(super) fn page_note(wording: &Wording, elsewhere: &Elsewhere) -> Option<String> {
    let violation = wording.violation;
    let on_pages = wording.record.spec(wording.profile.by_the_pages()?.tables(), violation.rule);
    let (error, always) = match &elsewhere.by_the_pages {
        Some(record) => {
            let same = record
                .violations
                .iter()
                .find(|other| other.rule == violation.rule && other.severity.refuses());
            same.map_or((record.error, true), |same| {
                (same.error, !same.allowed.contains(ErrorCode::None))
            })
        }
        None => on_pages.map(|spec| (spec.error, !spec.allowed.contains(ErrorCode::None)))?,
    };
    let stays = |error| {
        wording.record.violations.iter().any(|own| own.error == error) && on_pages.is_none()
    };
    match error {
        _ if violation.error == ErrorCode::None || stays(error) => None,
        ErrorCode::None => {
            Some("the reference page allows this call, against the specification".into())
        }
        _ if error != violation.error => {
            Some(format!("the reference page says {} here", ErrorName(error as u32)))
        }
        _ if always && violation.allowed.contains(ErrorCode::None) => {
            Some("the reference page says that this error is certain".into())
        }
        _ => None,
    }
}
