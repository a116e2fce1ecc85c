//! Gathers the drafts for a refused call, and tries each until all of its calls pass.

use glverdict_profile::Profile;
use glverdict_profile::tables::Rule;

use super::fix::{Draft, Effect};
use super::help::Advice;
use super::template::Template;
use super::trial::{Trial, fit_memory};
use super::wording::{Refusal, Wording};
use super::{formats, replacements};
use crate::call::Call;
use crate::dispatch;
use crate::state::State;
use crate::violation::{RawViolation, Record, Status};

/// How many fixes may build on each other, as one of a function and one of its formats do.
const DEEPEST: usize = 3;

/// A draft, and the rule that it mends. One for the formats mends every rule about them.
#[derive(Clone)]
pub(super) struct Proposal {
    pub draft: Draft,
    rule: Option<Rule>,
    /// Whether it has calls, or should have had some that could not be made.
    pub is_scripted: bool,
}

impl Proposal {
    pub fn is_from_row(&self) -> bool {
        self.rule.is_some()
    }

    pub fn mends(&self, violation: &RawViolation) -> bool {
        self.rule.map_or_else(|| formats::is_about_formats(violation), |own| own == violation.rule)
    }
}

pub(super) struct Mender<'a> {
    pub profile: &'a Profile,
    pub trial: &'a Trial<'a>,
}

impl Mender<'_> {
    /// What could be done about each violation of a call. Nothing has been tried.
    pub fn proposals(
        &self,
        state: &State,
        call: &Call<'static>,
        record: &Record,
        fills_refused_image: bool,
    ) -> Vec<Proposal> {
        let (tables, mut found) = (self.profile.tables(), Vec::new());
        if fills_refused_image || record.refusals().any(formats::is_about_formats) {
            let drafts = formats::drafts(tables, self.trial.origin, state, call);
            // A rule about state may refuse formats that the profile takes, so that the nearest are the call's own.
            found.extend(
                drafts.into_iter().filter(|own| !own.note.is_empty()).map(|draft| Proposal {
                    draft,
                    rule: None,
                    is_scripted: true,
                }),
            );
        }
        let (advice, mut seen) = (Advice::default(), Vec::new());
        for violation in record.refusals() {
            let rule = Some(violation.rule);
            if violation.rule == Rule::FunctionUnavailable
                && let Some(other) = replacements::other_name(tables, call.function())
            {
                let (calls, note) = (
                    Call::of(other.command(), call.arguments().to_vec()),
                    format!("call {}", other.name()),
                );
                // A function that only an extension without a file brings cannot be tried.
                let is_scripted = tables.functions.has(other);
                let draft = match is_scripted {
                    true => Draft::new(Effect::Same, Vec::from_iter(calls), note),
                    false => {
                        Draft::new(Effect::Changes, Vec::new(), note + ", which is not checked")
                    }
                };
                found.push(Proposal { draft, rule, is_scripted });
            }
            let wording = Wording::new(
                Refusal { profile: self.profile, record, circumstances: None },
                violation,
                &advice,
            );
            for row in replacements::matching(tables, call, violation) {
                if seen.contains(&(std::ptr::from_ref(row), rule)) {
                    continue;
                }
                seen.push((std::ptr::from_ref(row), rule));
                let template = Template {
                    tables,
                    state,
                    bindings: self.trial.bindings,
                    call,
                    details: &violation.details,
                    row,
                };
                let note = row.note_for(wording.call().description.function);
                let note = note.map_or_else(|| wording.rule_help(), |own| wording.filled(&own));
                let mut draft = Draft::new(row.effect, template.calls().unwrap_or_default(), note);
                // A row cannot convert the data, so its script has none.
                draft.loses = row.effect == Effect::Convert;
                if self.trial.lacks_texture()
                    && row.calls.iter().any(|own| own.contains("$texture_target"))
                {
                    draft.effect = Effect::Changes;
                    draft.note += ", with the target that the texture is made for";
                }
                found.push(Proposal { draft, rule, is_scripted: !row.calls.is_empty() });
            }
        }
        found
    }

    /// The draft, if its calls pass in `state`. A call that is refused gets its own first fix.
    pub fn complete(&self, state: &State, proposal: &Proposal) -> Option<Draft> {
        self.completed(&mut state.clone(), proposal, 1)
    }

    fn completed(&self, state: &mut State, proposal: &Proposal, depth: usize) -> Option<Draft> {
        let draft = &proposal.draft;
        let (tables, mut whole) =
            (self.profile.tables(), Draft { calls: Vec::new(), ..draft.clone() });
        for mut call in draft.calls.iter().cloned() {
            fit_memory(tables, state, &mut call);
            let record = dispatch::execute(tables, state, &call);
            if record.is_accepted() {
                whole.calls.push(call);
                continue;
            }
            let is_missing = record.status == Status::Unavailable;
            let is_unmended =
                !is_missing && record.refusals().any(|own| Some(own.rule) == proposal.rule);
            (record.is_refused() && !is_unmended && depth < DEEPEST).then_some(())?;
            let further =
                self.proposals(state, &call, &record, false).into_iter().find_map(|own| {
                    let mut after = state.clone();
                    let completed = self.completed(&mut after, &own, depth + 1)?;
                    *state = after;
                    Some(completed)
                })?;
            let link =
                if is_missing { format!("in place of {},", call.name()) } else { "then".into() };
            whole = joined(whole, &link, further);
        }
        (!whole.calls.is_empty()).then_some(whole)
    }
}

fn joined(mut first: Draft, link: &str, next: Draft) -> Draft {
    first.effect = first.effect.max(next.effect);
    first.loses |= next.loses;
    first.calls.extend(next.calls);
    if !first.note.contains(&next.note) && !next.note.contains(formats::KEEPS_SWIZZLE) {
        first.note += &format!("; {link} {}", next.note);
    }
    first
}
