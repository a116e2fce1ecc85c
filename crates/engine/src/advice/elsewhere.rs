//! Asks the built-in profiles, and the reference pages, about a refused call.

use glverdict_profile::fold_names;
use glverdict_profile::registry::{CType, Param};
use glverdict_profile::tables::{ErrorCode, ErrorName, ErrorSet, Rule, RuleSpec, Tables, Topic};

use super::circumstances::{AMPLE, recorded_call};
use super::limits::limits_alone;
use super::trial::prepared;
use super::wording::{Refusal, Wording, join};
use crate::built_in::VERSIONS;
use crate::call::{Call, Value};
use crate::dispatch;
use crate::state::State;
use crate::violation::{Record, Status};

/// Where a refused call would pass. All of it is empty if the context's state was at fault, since
/// the call is tried on new contexts.
#[derive(Default)]
pub(crate) struct Elsewhere {
    pub profiles: Option<String>,
    /// The profiles that only their least limits keep from taking it, and those limits.
    with_limits: Option<(String, String)>,
    by_the_pages: Option<Record>,
    /// Whether the call was tried with stand-ins for some unknown arguments.
    has_stand_ins: bool,
}

/// A refused call, to try on many profiles.
struct Retrial {
    call: Call<'static>,
    /// A state that suits the call whatever the profile, which spares making one for each.
    shared_state: Option<State>,
}

impl Retrial {
    /// The call gets memory that is right for any size.
    fn of(Refusal { profile, record, circumstances }: Refusal) -> Option<Self> {
        let description = profile.tables().functions.description(record.function?);
        let pointer = |position: usize| match description.arguments[position].parameter {
            own if own.is_output() => Some(Value::Output),
            _ if description.has(Param::internalformat) => Some(Value::Null),
            own if own.pointee() == Some(CType::Void) && description.has(Param::format) => {
                Some(AMPLE)
            }
            _ => Some(circumstances?.call.arguments()[position].clone()),
        };
        let call = recorded_call(record, pointer)?;
        // Defining an image needs only a bound texture, which is the same on every profile.
        let defines = matches!(record.topic?, Topic::TexImage | Topic::CompressedTexImage);
        let mut broken = record.violations.iter().map(|one| one.rule);
        let can_bind =
            !broken.any(|rule| matches!(rule, Rule::TargetInvalid | Rule::FunctionUnavailable));
        let shared_state = (defines && can_bind).then(|| prepared(profile.tables(), &call));
        Some(Self { call, shared_state })
    }

    fn state_on(&self, tables: &Tables) -> State {
        self.shared_state.clone().unwrap_or_else(|| prepared(tables, &self.call))
    }

    fn on(&self, tables: &Tables) -> Record {
        match &self.shared_state {
            Some(state) => dispatch::check(tables, state, &self.call),
            None => dispatch::execute(tables, &mut prepared(tables, &self.call), &self.call),
        }
    }
}

impl Elsewhere {
    pub(super) fn find(refusal: Refusal) -> Self {
        let (profile, rules) = (refusal.profile, refusal.record.refusing_rules());
        let retrial =
            Retrial::of(refusal).filter(|own| own.on(profile.tables()).refusing_rules() == rules);
        let Some(retrial) = retrial else { return Self::default() };
        let (mut accepting, mut limited, mut limits) = (Vec::new(), Vec::new(), Vec::new());
        for other in
            VERSIONS.iter().filter(|other| other.tables().functions.has(retrial.call.function()))
        {
            let record = retrial.on(other.tables());
            if record.status == Status::Checked && record.allowed().iter().eq([ErrorCode::None]) {
                accepting.push(other.name);
            } else if other.name != profile.name()
                && let Some(own) = limits_alone(other.tables(), &record, &retrial.call, |own| {
                    retrial.state_on(own)
                })
            {
                limited.push(other.name);
                limits.extend(own.into_iter().map(|(name, _)| name));
            }
        }
        limits.sort_unstable();
        limits.dedup();
        Self {
            profiles: (!accepting.is_empty()).then(|| fold_names(&accepting)),
            with_limits: (!limited.is_empty()).then(|| (fold_names(&limited), join(limits, "and"))),
            has_stand_ins: refusal.record.unknown != 0,
            by_the_pages: profile.by_the_pages().map(|pages| retrial.on(pages.tables())),
        }
    }

    /// Where the call is valid, as a note for a diagnostic.
    pub fn note(&self) -> Option<String> {
        let proviso = if self.has_stand_ins { ", if its unknown arguments are" } else { "" };
        let plain = self.profiles.as_ref().map(|names| format!("valid on {names}{proviso}"));
        let limited = self
            .with_limits
            .as_ref()
            .map(|(names, limits)| format!("only the minimum limit on {limits} excludes {names}"));
        plain.into_iter().chain(limited).reduce(|plain, limited| format!("{plain}; {limited}"))
    }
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
