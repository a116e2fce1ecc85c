//! Asks other profiles, and this one with extensions, about a refused call.

use glverdict_profile::registry::{Param, Parameter};
use glverdict_profile::tables::{ErrorCode, ErrorName, ErrorSet, Rule, RuleSpec, Tables, Topic};
use glverdict_profile::{Profile, fold_names};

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

fn execute(profile: &Profile, state: &mut State, call: &Call) -> Record {
    let mut record = Record::new();
    with_request(call, |request| {
        request.execute(profile.tables(), state, &mut record);
        false
    });
    record
}

/// A new state with all that a call needs.
fn prepared(profile: &Profile, call: &Call) -> State {
    let mut state = State::new(profile.tables(), &Options::new().stores_texels(false));
    set_up(profile, call).iter().for_each(|step| _ = execute(profile, &mut state, step));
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
        let values = command.parameters.iter().zip(record.words).map(value);
        let call = Call::of(command, values.collect()).ok()?;
        // Defining an image needs only a bound texture, which is the same on every profile.
        let defines = matches!(record.topic?, Topic::TexImage | Topic::CompressedTexImage);
        let mut broken = record.violations.iter().map(|one| one.rule);
        let can_bind =
            !broken.any(|rule| matches!(rule, Rule::TargetInvalid | Rule::FunctionUnavailable));
        let shared_state = (defines && can_bind).then(|| prepared(wording.profile, &call));
        Some(Self { call, shared_state })
    }

    fn on(&self, profile: &Profile) -> Record {
        match &self.shared_state {
            Some(state) => dispatch::check(profile.tables(), state, &self.call),
            None => execute(profile, &mut prepared(profile, &self.call), &self.call),
        }
    }
}

impl Elsewhere {
    pub(super) fn find(wording: &Wording) -> Self {
        let (profile, rules) = (wording.profile, wording.record.refusing_rules());
        let retrial = Retrial::of(wording).filter(|own| own.on(profile).refusing_rules() == rules);
        let Some(retrial) = retrial else { return Self::default() };
        let accepts = |other: &&Profile| {
            let record = retrial.on(other);
            record.status == Status::Checked && record.allowed().iter().eq([ErrorCode::None])
        };
        let accepting: Vec<&str> =
            Profile::built_in().iter().filter(accepts).map(Profile::name).collect();
        // The help on a missing function names its extensions from the registry.
        let has_function = wording.record.status != Status::Unavailable;
        let extensions = has_function.then(|| allowing_extensions(profile, &retrial, &rules));
        Self {
            profiles: (!accepting.is_empty()).then(|| fold_names(&accepting)),
            extensions: extensions.unwrap_or_default(),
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
    let extended = profile.extended(|_| true);
    let outcomes = extended.map(|(name, with)| (name, with, retrial.on(with).refusing_rules()));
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
        let mut pairs = extended.extended(|second| helpful.iter().any(|one| one.0 == second));
        let (second, _) = pairs.find(|(_, both)| !retrial.on(both).is_refused())?;
        Some(format!("both {first} and {second}"))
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
    let may_pass = |allowed: ErrorSet| allowed.contains(ErrorCode::None);
    let (error, is_optional) = match &elsewhere.by_the_pages {
        Some(record) => {
            let mut refusing = record.violations.iter().filter(|other| other.severity.refuses());
            let same = refusing.find(|other| other.rule == violation.rule);
            same.map_or((record.error, false), |same| (same.error, may_pass(same.allowed)))
        }
        None => {
            let own = wording.record.spec(wording.tables(), violation.rule);
            let answers = |spec: &RuleSpec| (spec.error, may_pass(spec.allowed));
            on_pages.map(answers).filter(|other| Some(*other) != own.map(answers))?
        }
    };
    let stays =
        on_pages.is_none() && wording.record.violations.iter().any(|own| own.error == error);
    let says = match error {
        _ if violation.error == ErrorCode::None || stays => return None,
        ErrorCode::None => "allows this call, against the specification".into(),
        _ if error != violation.error => format!("says {} here", ErrorName(error as u32)),
        _ if !is_optional && may_pass(violation.allowed) => {
            "says that this error is certain".into()
        }
        _ => return None,
    };
    Some(format!("the reference page {says}"))
}
