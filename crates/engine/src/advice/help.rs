//! The fixes of a refused call, and the help that is worded from them.

use std::sync::OnceLock;

use glverdict_profile::tables::{Rule, Tables};

use super::elsewhere::Elsewhere;
use super::fix::{Draft, Effect, Fix};
use super::mending::{Mender, Proposal};
use super::trial::Trial;
use super::wording::{Refusal, Wording, join};
use super::{extensions, is_widely_offered, limits, versions};
use crate::built_in::reference;
use crate::dispatch;
use crate::violation::RawViolation;

/// The most fixes that one help shows.
const MOST_SHOWN: usize = 4;

/// What is found once for all of a call's violations, since it takes a search.
#[derive(Default)]
pub(crate) struct Advice {
    elsewhere: OnceLock<Box<Elsewhere>>,
    found: OnceLock<Box<Found>>,
}

#[derive(Default)]
struct Found {
    /// Best first. Unless one can be made on the profile as it is, the last has only words.
    fixes: Vec<Fix>,
    /// The proposals, if none of them passes as a whole. Each still tells what to do about its rule.
    partial: Option<Vec<Proposal>>,
}

impl Advice {
    pub fn fixes(&self, refusal: Refusal) -> &[Fix] {
        &self.found(refusal).fixes
    }

    /// The fixes for a call that was written for `origin`.
    pub fn fixes_from(refusal: Refusal, origin: &Tables) -> Vec<Fix> {
        Found::new(refusal, origin).fixes
    }

    fn found(&self, refusal: Refusal) -> &Found {
        self.found.get_or_init(|| Box::new(Found::new(refusal, reference())))
    }
}

impl Found {
    fn new(refusal: Refusal, origin: &Tables) -> Self {
        let (Refusal { profile, record, .. }, advice) = (refusal, Advice::default());
        let Some(trial) = record.is_refused().then(|| Trial::of(refusal, origin)).flatten() else {
            return Self::default();
        };
        let (tables, mender) = (profile.tables(), Mender { profile, trial: &trial });
        let (state, is_sequel) = (trial.state(tables), trial.fills_refused_image());
        let after_mending = is_sequel.then(|| dispatch::check(tables, &state, &trial.call));
        let proposals = mender.proposals(
            &state,
            &trial.call,
            after_mending.as_ref().unwrap_or(record),
            is_sequel,
        );

        let mut drafts: Vec<Draft> = Vec::new();
        for own in proposals.iter().filter(|_| trial.is_faithful) {
            // Rows stand in the order of their merit, so one that keeps the picture ends the search.
            let is_settled =
                own.is_from_row() && drafts.iter().any(|found| found.effect == Effect::Same);
            let draft = (!is_settled).then(|| mender.complete(&state, own)).flatten();
            drafts.extend(draft.filter(|own| {
                drafts.iter().all(|other| other.calls != own.calls && other.note != own.note)
            }));
        }
        for draft in drafts.iter_mut().filter(|_| is_sequel) {
            draft.note = format!("after the fix of the image, {}", draft.note);
        }
        let wordings =
            Vec::from_iter(record.refusals().map(|own| Wording::new(refusal, own, &advice)));
        let partial = drafts.is_empty().then_some(proposals);
        let in_words = partial.as_ref().map(|all| in_words(all, &wordings));
        let drafts = drafts.into_iter().chain(in_words);
        let mut fixes =
            Vec::from_iter(drafts.map(|own| (own.rank(), Fix::new(tables, record.name(), own))));
        // Few devices have one vendor's extension, so any other way comes first.
        let is_common = |fix: &Fix| fix.extensions().iter().all(|own| is_widely_offered(own));
        let ranked = |fix: Fix| (if is_common(&fix) { Draft::NEEDS } else { u8::MAX }, fix);
        fixes.extend(needed(&wordings, &trial).into_iter().map(ranked));
        if partial.is_some() && trial.is_faithful {
            fixes.extend(
                with_higher_limits(refusal, origin, &trial)
                    .into_iter()
                    .map(|fix| (Draft::NEEDS, fix)),
            );
        }
        fixes.sort_by_key(|(rank, fix)| (*rank, fix.calls().is_empty()));
        let general = |(_, fix): (u8, Fix)| match record.unknown {
            0 => fix,
            unknown => fix.without_stand_ins(tables, &trial.call, unknown),
        };
        Self { fixes: fixes.into_iter().map(general).collect(), partial }
    }
}

/// The fixes of a call that passes a limit and has other faults too, on a device with room for it.
/// The least limits are so low that most real images pass them on the oldest versions.
fn with_higher_limits(refusal: Refusal, origin: &Tables, trial: &Trial) -> Vec<Fix> {
    let Some((raised, limits)) =
        limits::beside_other_faults(refusal.profile, refusal.record, trial)
    else {
        return Vec::new();
    };
    let record = dispatch::check(raised.tables(), &trial.as_it_was(raised.tables()), &trial.call);
    let found = Found::new(Refusal { profile: &raised, record: &record, ..refusal }, origin);
    let scripted = found.fixes.into_iter().filter(|own| !own.calls().is_empty());
    scripted.map(|own| own.within(&limits)).collect()
}

/// The extensions or the limits with which the call passes.
fn needed(wordings: &[Wording], trial: &Trial) -> Vec<Fix> {
    let Some(first) = wordings.first() else { return Vec::new() };
    let mut found = Vec::new();
    if trial.is_faithful {
        found.extend(limits::limits_fix(first.tables(), first.record, trial));
        found.extend(extensions::extensions(first.profile, wordings, trial));
    } else if wordings.len() == 1 {
        found.extend(
            extensions::lifting_extensions(first)
                .into_iter()
                .map(|name| Fix::needing(first.tables(), &trial.call, name)),
        );
    }
    found
}

/// The best that can be said about one violation where no calls mend them all: a row that is written
/// in words, or else the note of calls that could not be tried or do not pass alone.
fn best_for<'a>(proposals: &'a [Proposal], violation: &RawViolation) -> Option<&'a Proposal> {
    let own = || proposals.iter().filter(|own| own.mends(violation));
    own()
        .find(|own| !own.is_from_row())
        .or_else(|| own().find(|own| !own.is_scripted))
        .or_else(|| own().next())
}

fn own_words(proposals: &[Proposal], wording: &Wording) -> String {
    match best_for(proposals, wording.violation) {
        _ if wording.is_consequence() => {
            "mend the call that was to define this image, which was refused".into()
        }
        Some(own) => own.draft.note.clone(),
        None => wording.rule_help(),
    }
}

/// The fix that has no calls. It is known to keep the picture only if a row says that the call can go.
fn in_words(proposals: &[Proposal], wordings: &[Wording]) -> Draft {
    let mut notes = Vec::from_iter(wordings.iter().map(|own| own_words(proposals, own)));
    notes.dedup();
    let can_go = |own: &Wording| {
        best_for(proposals, own.violation)
            .is_some_and(|own| !own.is_scripted && own.draft.effect == Effect::Same)
    };
    let effect = if wordings.iter().all(can_go) { Effect::Same } else { Effect::Changes };
    Draft { loses: true, ..Draft::new(effect, Vec::new(), notes.join("; and ")) }
}

impl<'a> Wording<'a> {
    /// Whether the violation only follows from an earlier call's refusal.
    pub fn is_consequence(&self) -> bool {
        self.violation.rule == Rule::ImageMissing
            && self.circumstances.is_some_and(|own| own.fills_refused_image())
    }

    /// The ways to mend the violation, best first.
    pub fn helps(&self) -> Vec<String> {
        if !self.violation.severity.refuses() {
            let names = join(extensions::lifting_extensions(self), "or");
            return [self.rule_help()]
                .into_iter()
                .chain((!names.is_empty()).then(|| format!("enable {names}")))
                .collect();
        }
        let Found { fixes, partial } = self.advice.found(self.refusal());
        let help = |fix: &Fix| match partial {
            Some(all) if fix.calls().is_empty() && fix.effect() == Effect::Changes => {
                own_words(all, self)
            }
            _ => fix.help(),
        };
        let mut helps = Vec::from_iter(fixes.iter().take(MOST_SHOWN).map(help));
        if helps.is_empty() {
            helps.push(self.rule_help());
        }
        helps.extend(self.further_extensions());
        helps
    }

    /// The extensions that have what is lacking, unless a fix needs one that is modelled.
    pub fn further_extensions(&self) -> Option<String> {
        let fixes = self.advice.fixes(self.refusal());
        fixes
            .iter()
            .all(|fix| fix.extensions().is_empty())
            .then(|| versions::further_extensions(self))?
    }

    /// Where the call would pass, if this violation refuses it.
    pub fn elsewhere(&self) -> Option<&'a Elsewhere> {
        let find = || Box::new(Elsewhere::find(self.refusal()));
        self.violation.severity.refuses().then(|| &**self.advice.elsewhere.get_or_init(find))
    }
}
