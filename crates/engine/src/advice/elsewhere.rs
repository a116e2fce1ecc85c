//! Asks other profiles, and this one with extensions, about a refused call.

use glverdict_profile::Profile;
use glverdict_profile::consts::NO_ERROR;
use glverdict_profile::tables::{ErrorCode, ErrorName, Tables};
use glverdict_profile::vocabulary::{Rule, Topic};

use crate::args::Param;
use crate::wording::{Wording, join};
use crate::{Call, Context, Options, Verdict, marshal, set_up};

/// Where a refused call would pass. All of it is empty if the context's state was at fault, since
/// the call is tried on new contexts.
#[derive(Default)]
pub(crate) struct Elsewhere {
    pub profiles: Option<String>,
    extensions: Vec<String>,
    by_the_pages: Option<Verdict>,
}

/// A call to try on many profiles.
struct Trial {
    call: Call<'static>,
    /// A context that suits the call whatever the profile, which spares making one for each.
    stage: Option<Context>,
}

fn staged(profile: &Profile, call: &Call) -> Context {
    let mut gl = Context::with_options(profile, &Options::new().stores_texels(false));
    set_up(profile, call).iter().for_each(|step| drop(gl.call(step)));
    gl
}

impl Trial {
    fn of(verdict: &Verdict) -> Option<Self> {
        let call = marshal::rebuild(&verdict.0.record)?;
        // Defining an image needs only a bound texture, which is the same on every profile.
        let defines = matches!(verdict.0.record.topic, Topic::TexImage | Topic::CompressedTexImage);
        let can_bind = !broken(verdict)
            .iter()
            .any(|rule| matches!(rule, Rule::TargetInvalid | Rule::FunctionUnavailable));
        Some(Self { stage: (defines && can_bind).then(|| staged(verdict.profile(), &call)), call })
    }

    fn on(&mut self, profile: &Profile) -> Verdict {
        match &mut self.stage {
            Some(gl) => gl.try_on(profile, &self.call),
            None => staged(profile, &self.call).call(&self.call),
        }
    }
}

fn broken(verdict: &Verdict) -> Vec<Rule> {
    verdict.0.record.faults.iter().filter(|fault| fault.stops()).map(|fault| fault.rule).collect()
}

impl Elsewhere {
    pub fn find(verdict: &Verdict) -> Self {
        let (profile, rules) = (verdict.profile(), broken(verdict));
        let Some(mut trial) = Trial::of(verdict) else { return Self::default() };
        if broken(&trial.on(profile)) != rules {
            return Self::default();
        }
        let accepting =
            Profile::built_in().iter().filter(|other| trial.on(other).allowed() == [NO_ERROR]);
        let accepting: Vec<&str> = accepting.map(Profile::name).collect();
        Self {
            profiles: (!accepting.is_empty()).then(|| fold_names(&accepting)),
            extensions: allowing_extensions(profile, &mut trial, &rules),
            by_the_pages: profile.by_the_pages().map(|pages| trial.on(pages)),
        }
    }

    pub fn extension_help(&self) -> Option<String> {
        enable(self.extensions.iter().cloned())
    }
}

fn enable(extensions: impl Iterator<Item = String>) -> Option<String> {
    let names = join(extensions.take(3), "or");
    (!names.is_empty()).then(|| format!("or enable {names}"))
}

/// The extensions that allow a call alone, or else a pair that does together.
fn allowing_extensions(profile: &Profile, trial: &mut Trial, rules: &[Rule]) -> Vec<String> {
    let outcomes =
        profile.extended(|_| true).map(|(name, with)| (name, with, broken(&trial.on(with))));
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
            .find(|(_, both)| !trial.on(both).is_refused())
            .map(|(second, _)| format!("both {first} and {second}"))
    });
    together.into_iter().collect()
}

/// The extensions that lift a rule about state, which no call on a new context can show.
pub(crate) fn table_extension(wording: &Wording) -> Option<String> {
    let (topic, rule) = (wording.record.topic, wording.fault.cause.unwrap_or(wording.fault.rule));
    let pair = (wording.uint(Param::Format), wording.uint(Param::Type));
    let lifts = |tables: &Tables| {
        let row = |index| tables.internal_formats.get(wording.detail(index));
        match rule {
            Rule::AttachmentNotRenderable => row(1).is_some_and(|row| row.renderable),
            Rule::IncompleteUnfilterable => row(0).is_some_and(|row| row.filterable),
            Rule::FormatCombination => row(0).is_some_and(|row| row.uploads.contains(&pair)),
            _ => {
                wording.tables().rules.get(topic, rule).is_some()
                    && tables.rules.get(topic, rule).is_none()
            }
        }
    };
    let extended = wording.profile.extended(|_| true);
    enable(extended.filter(|(_, with)| lifts(with.tables())).map(|(name, _)| name.into()))
}

/// What `+refpages` answers, if that is something else.
pub(crate) fn page_note(wording: &Wording, elsewhere: &Elsewhere) -> Option<String> {
    let (fault, topic) = (wording.fault, wording.record.topic);
    let on_pages = wording.profile.by_the_pages()?.tables().rules.get(topic, fault.rule);
    let (error, always) = match &elsewhere.by_the_pages {
        Some(verdict) => {
            let record = &verdict.0.record;
            let same = record.faults.iter().find(|other| other.rule == fault.rule && other.stops());
            same.map_or((record.error, true), |same| {
                (same.error, !same.allowed.contains(ErrorCode::None))
            })
        }
        None => on_pages.map(|spec| (spec.error, !spec.allowed.contains(ErrorCode::None)))?,
    };
    let stays =
        |error| wording.record.faults.iter().any(|own| own.error == error) && on_pages.is_none();
    match error {
        _ if fault.error == ErrorCode::None || stays(error) => None,
        ErrorCode::None => {
            Some("the reference page allows this call, against the specification".into())
        }
        _ if error != fault.error => {
            Some(format!("the reference page says {} here", ErrorName(error as u32)))
        }
        _ if always && fault.allowed.contains(ErrorCode::None) => {
            Some("the reference page says that this error is certain".into())
        }
        _ => None,
    }
}

/// Names built-in profiles in few words, such as `gl-4.2 to gl-4.6 and gles-3.2`.
#[doc(hidden)]
pub fn fold_names(names: &[&str]) -> String {
    let all = Profile::built_in_names();
    let version = |name: &'static str| name.trim_end_matches("-core").trim_end_matches("-compat");
    let mut versions: Vec<&str> = all.iter().copied().map(version).collect();
    versions.sort_by_key(|version| (version.split('-').next(), *version));
    versions.dedup();
    // Each version, with the ending that all of its listed profiles share, if any is listed.
    let endings = versions.iter().map(|&own| {
        let (listed, unlisted): (Vec<_>, Vec<_>) =
            all.iter().filter(|name| version(name) == own).partition(|name| names.contains(name));
        (
            own,
            listed
                .first()
                .map(|name: &&&str| if unlisted.is_empty() { "" } else { &name[own.len()..] }),
        )
    });
    let endings: Vec<_> = endings.collect();
    let family = |version: &'static str| version.split('-').next();
    let runs = endings.chunk_by(|one, next| one.1 == next.1 && family(one.0) == family(next.0));
    let described = runs.flat_map(|run| {
        let name =
            |&(version, ending): &(&str, Option<&str>)| Some(format!("{version}{}", ending?));
        let names: Vec<String> = run.iter().filter_map(name).collect();
        match &names[..] {
            [first, _, .., last] => vec![format!("{first} to {last}")],
            _ => names,
        }
    });
    join(described, "and")
}
