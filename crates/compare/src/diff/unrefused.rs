//! The entries for what stops working although no call is refused: a texture that is no longer
//! complete, and a shader that no longer compiles.

use glverdict::registry::{Function, Named};
use glverdict::tables::{Rule, Topic};
use glverdict::walk::{
    Case, SAMPLED_TARGET, Stage, compiled_shaders, sampled_textures, sampling_draws,
};
use glverdict::{Answer, Call, Context, Fix, Profile, Verdict, usage};
use indexmap::IndexMap;

use super::cause::Side;
use super::entry::{Entry, Section, summary};
use super::headline::of_rule;
use super::scope::{Scope, used};
use super::{Kind, Outcome, weight};

fn after(profile: &Profile, calls: &[Call]) -> Option<Context> {
    Some(Stage::after(profile, calls, false)?.context().clone())
}

struct Finding {
    side: Side,
    rule: Rule,
    kind: Kind,
    headline: String,
    values: Vec<String>,
    case: Case,
    outcomes: [Outcome; 2],
    fixes: Vec<Fix>,
    /// The share of programs that could meet it.
    share: f64,
}

impl From<Finding> for Entry {
    fn from(own: Finding) -> Self {
        let (weight, scopes) =
            (own.share * weight::met(own.rule), vec![Scope::new(own.values, &[])]);
        Self {
            kind: own.kind,
            section: if own.side == 1 { Section::of_break(weight) } else { Section::Gains },
            weight,
            summary: summary(&own.headline, &scopes),
            headline: own.headline,
            scopes,
            replacements: Vec::new(),
            rule: Some(own.rule),
            is_about_rule: true,
            functions: vec![own.case.call.name()],
            outcomes: own.outcomes,
            case: own.case,
            is_plain: true,
            fixes: own.fixes,
            lead: None,
            causes: Default::default(),
        }
    }
}

/// An entry for each reason why a texture that both profiles take is complete on only one.
pub(super) fn completeness(profiles: [&Profile; 2]) -> Vec<Entry> {
    let mut found = IndexMap::<(Side, Rule), Vec<(Option<String>, Vec<Call>)>>::new();
    for (format, calls) in profiles.into_iter().flat_map(sampled_textures) {
        let causes = profiles
            .map(|own| Some(after(own, &calls)?.texture_completeness(SAMPLED_TARGET).err()));
        let (side, verdict) = match causes {
            [Some(Some(verdict)), Some(None)] => (0, verdict),
            [Some(None), Some(Some(verdict))] => (1, verdict),
            _ => continue,
        };
        let rules = verdict.iter().map(|own| own.kind());
        rules.take(1).for_each(|rule| {
            found
                .entry((side, rule))
                .or_default()
                .push((format.map(|own| Named(own).to_string()), calls.clone()))
        });
    }
    let each = found.into_iter().filter_map(|((side, rule), mut textures)| {
        let share = |name: &Option<String>| {
            name.as_deref().map_or(usage::of_function(Function::TexImage2D), used)
        };
        textures.sort_by(|one, other| share(&other.0).total_cmp(&share(&one.0)));
        let case = drawn(profiles, side, rule, &textures[0].1)?;
        let outcomes = [0, 1].map(|own| {
            let spec = profiles[own].tables().rules.citation(Topic::TextureCompleteness, rule);
            let verdict = after(profiles[own], &case.set_up).map(|gl| gl.judge(&case.call));
            Outcome::in_words(
                if own == side { "incomplete" } else { "complete" },
                None,
                verdict.as_ref(),
                spec,
            )
        });
        let fixes =
            after(profiles[side], &case.set_up)?.completeness_fixes(SAMPLED_TARGET, &case.call);
        let share = share(&textures[0].0);
        let values = indexmap::IndexSet::<String>::from_iter(
            textures.into_iter().filter_map(|(name, _)| name),
        )
        .into_iter()
        .collect();
        let headline = of_rule(profiles, side, rule, None);
        Some(
            Finding {
                side,
                rule,
                kind: Kind::Completeness,
                headline,
                values,
                case,
                outcomes,
                fixes,
                share,
            }
            .into(),
        )
    });
    each.collect()
}

/// A draw that samples a texture, and warns of it on one side. If it can, it suits the other side too.
fn drawn(
    profiles: [&Profile; 2],
    side: Side,
    rule: Rule,
    texture: &[Call<'static>],
) -> Option<Case> {
    let cases = sampling_draws()
        .into_iter()
        .map(|own| Case { set_up: [texture, &own.set_up].concat(), ..own });
    let verdict =
        |side: Side, case: &Case| Some(after(profiles[side], &case.set_up)?.call(&case.call));
    let showing = cases.filter(|case| {
        verdict(side, case).is_some_and(|own| own.iter().any(|one| one.kind() == rule))
    });
    showing.min_by_key(|case| verdict(1 - side, case).map_or(2, |own| u8::from(own.is_refused())))
}

/// An entry for the versions of GLSL that only the first profile is sure to compile.
pub(super) fn shaders(profiles: [&Profile; 2]) -> Vec<Entry> {
    let mut found = IndexMap::<Rule, Vec<(String, Case, Verdict)>>::new();
    for (version, case) in compiled_shaders(profiles[0]) {
        let Some((compile, before)) = case.set_up.split_last() else { continue };
        let Some(verdict) = after(profiles[1], before).map(|mut gl| gl.call(compile)) else {
            continue;
        };
        let rule = verdict.iter().map(|own| own.kind()).find(|own| {
            matches!(own, Rule::ShaderVersionUnsupported | Rule::ShaderVersionNotGuaranteed)
        });
        rule.into_iter().for_each(|rule| {
            found.entry(rule).or_default().push((version.clone(), case.clone(), verdict.clone()))
        });
    }
    let each = found.into_iter().filter_map(|(rule, shaders)| {
        let versions = Vec::from_iter(shaders.iter().map(|(version, ..)| version.as_str()));
        // The first profile's own language comes before those that it takes for compatibility.
        // Each language's versions rise.
        let own = shaders.chunk_by(|one, next| one.0 < next.0).next()?;
        let (_, case, compiled) = own.last()?.clone();
        let outcomes = profiles.map(|own| {
            let verdict = after(own, &case.set_up).map(|mut gl| gl.call(&case.call));
            let answer: Option<Answer> = verdict.as_ref().and_then(Verdict::answer);
            let text =
                answer.as_ref().map_or("not guaranteed".into(), |own| own.to_text(&case.call));
            Outcome::in_words(
                &text,
                answer,
                verdict.as_ref(),
                own.tables().rules.citation(Topic::Shader, rule),
            )
        });
        let advice = compiled.iter().find(|own| own.kind() == rule)?.help();
        Some(Entry::from(Finding {
            side: 1,
            rule,
            kind: Kind::Shader,
            headline: format!(
                "{} #version {}",
                of_rule(profiles, 1, rule, None),
                glverdict::text::join(&versions, "or")
            ),
            values: Vec::new(),
            fixes: vec![Fix::keeping(profiles[1], &case.call, advice)],
            case,
            outcomes,
            share: usage::of_function(Function::CompileShader),
        }))
    });
    each.collect()
}
