//! `glverdict explain`.

use std::io::{self, Write};

use glverdict::registry::Named;
use glverdict::{Profile, Verdict};
use glverdict_compare::explain::{
    Absence, Additions, CallExplanation, Explanation, FormatSupport, RuleStatus,
};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::diagnostic::{self, Place};
use crate::json::{Judged, error_name};
use crate::options::Limits;
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format};

const EXAMPLES: &str = "\
Examples:
  glverdict explain 'glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL)'
  glverdict explain 'glGenerateMipmap(GL_TEXTURE_3D)' --profile gles-2.0
  glverdict explain GL_RGBA16F
  glverdict explain 1282
  glverdict explain glMapBuffer
  glverdict explain GL_EXT_color_buffer_float
  glverdict explain cube-face-not-square

Exit status 1 means that a profile refuses the call.";

/// What a call that comes from the command line is said to stand in.
const FILE: &str = "<call>";

/// Say where a call works, or what a format, a function, an extension, an error code or a rule is
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A GL call, which needs no set-up; or an enum or its number, a function, an extension or a rule
    #[arg(value_name = "CALL|NAME")]
    subject: String,
    /// A profile's name or the path of a TOML file (repeatable) [default: every built-in profile]
    #[arg(long = "profile", short, value_name = "PROFILE")]
    profiles: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    /// How to print the explanation
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Serialize)]
struct Line<'a> {
    profile: &'a str,
    #[serde(flatten)]
    judged: Judged<'a>,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let profiles: Result<Vec<Profile>, Failure> = match args.profiles.is_empty() {
        true => Profile::built_in().iter().map(|own| args.limits.apply(own.clone())).collect(),
        false => args.profiles.iter().map(|name| args.limits.load(name)).collect(),
    };
    let (profiles, mut out) = (profiles?, output::stdout());
    let outcome = match args.subject.contains('(') {
        true => explain_call(&mut out, &args, &profiles)?,
        false => {
            let explanation = Explanation::of(&args.subject, &profiles).map_err(Failure::input)?;
            match args.format {
                Format::Human => write!(out, "{explanation}")?,
                Format::Json => lines(&explanation)
                    .iter()
                    .try_for_each(|line| output::json_line(&mut out, line))?,
            }
            Outcome::Clean
        }
    };
    out.flush()?;
    Ok(outcome)
}

fn explain_call(
    out: &mut impl Write,
    args: &Args,
    profiles: &[Profile],
) -> Result<Outcome, Failure> {
    let (call, source) = glverdict_script::parse_call(&args.subject)
        .map_err(|error| diagnostic::bad_input(FILE, error.place(), error.message()))?;
    let explanation = CallExplanation::new(&call, profiles);
    let json = |out: &mut dyn Write, verdict: &Verdict| -> io::Result<()> {
        let judged = Judged::new(source.line(), call.name(), Some(verdict));
        output::json_line(&mut { out }, &Line { profile: verdict.profile().name(), judged })
    };
    match (args.format, explanation.verdicts()) {
        (Format::Json, verdicts) => verdicts.iter().try_for_each(|verdict| json(out, verdict))?,
        (_, [only]) if only.is_refused() => {
            diagnostic::write_verdict(out, Place { file: FILE, source: &source }, only, &[])?
        }
        _ => write!(out, "{explanation}")?,
    }
    Ok(Outcome::found_if(explanation.verdicts().iter().any(Verdict::is_refused)))
}

/// One object for each profile.
fn lines(explanation: &Explanation) -> Vec<Value> {
    match explanation {
        Explanation::Format(all) => {
            let name = Named(all.format()).to_string();
            all.profiles()
                .iter()
                .map(|(profile, own)| format_line(profile, &name, own.as_ref()))
                .collect()
        }
        Explanation::Rule(all) => {
            let line = |(profile, status): &(Profile, Option<RuleStatus>)| {
                json!({
                    "profile": profile.name(),
                    "rule": all.rule().id(),
                    "about": all.rule().about(),
                    "example": all.rule().example(),
                    "error": status.as_ref().map(|status| error_name(status.error())),
                    "allowed": status.iter().flat_map(RuleStatus::allowed).copied().map(error_name).collect::<Vec<_>>(),
                    "spec": status.as_ref().map(RuleStatus::spec),
                })
            };
            all.profiles().iter().map(line).collect()
        }
        Explanation::Name(all) => {
            let rules = all
                .rules()
                .iter()
                .map(|own| json!({ "rule": own.doc().id(), "about": own.doc().about() }));
            let rules = Value::from_iter(rules);
            let line = |((profile, roles), absence): (&(Profile, Vec<String>), &Absence)| {
                json!({
                    "profile": profile.name(),
                    "name": all.name(),
                    "available": !roles.is_empty(),
                    "roles": roles,
                    "extensions": Vec::from_iter(absence.extensions().iter().map(|(name, _)| name)),
                    "replacement": absence.replacement(),
                    "signature": all.signature(),
                    "meaning": all.meaning(),
                    "rules": rules,
                })
            };
            all.profiles().iter().zip(all.absences()).map(line).collect()
        }
        Explanation::Extension(all) => {
            let line = |(profile, additions): &(Profile, Option<Additions>)| {
                let adds = additions
                    .iter()
                    .flatten()
                    .map(|(kind, names)| (kind.replace(' ', "_"), json!(names)));
                json!({
                    "profile": profile.name(),
                    "extension": all.name(),
                    "about": all.about(),
                    "available": additions.is_some(),
                    "adds": Map::from_iter(adds),
                })
            };
            all.profiles().iter().map(line).collect()
        }
        _ => Vec::new(),
    }
}

fn format_line(profile: &Profile, name: &str, support: Option<&FormatSupport>) -> Value {
    let bits = support.into_iter().flat_map(FormatSupport::bits);
    let pairs = support.into_iter().flat_map(FormatSupport::pairs);
    json!({
        "profile": profile.name(),
        "format": name,
        "available": support.is_some(),
        "bits": bits.map(|(channel, bits)| (channel.to_string(), (*bits).into())).collect::<Map<_, _>>(),
        "kind": support.map(FormatSupport::kind),
        "functions": support.map(FormatSupport::functions).unwrap_or_default(),
        "pairs": pairs.map(|pair| [pair.0, pair.1].map(|own| Named(own).to_string())).collect::<Vec<_>>(),
        "renderable": support.is_some_and(FormatSupport::is_renderable),
        "filterable": support.is_some_and(FormatSupport::is_filterable),
    })
}
