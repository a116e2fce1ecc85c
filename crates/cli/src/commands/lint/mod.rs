//! `glverdict lint`.

mod findings;
mod human;
mod sarif;
mod tree;

use std::io::Write;
use std::path::PathBuf;

use glverdict::tables::Rule;
use glverdict_script::code::Settings;
use serde::Serialize;

use crate::options::Limits;
use crate::outcome::{Failure, Outcome};
use crate::{devices, output};
use glverdict_json::Judged;

const EXAMPLES: &str = "\
Examples:
  glverdict lint --profile gles-3.0 src
  glverdict lint --profile webgl-1 --profile webgl-2 --format json renderer.js
  glverdict lint --profile gl-4.1-core -D __APPLE__ -U USE_GLES --format sarif . > gl.sarif

Exit status 1 means that some call fails whenever it is reached.";

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// Diagnostics for people
    #[default]
    Human,
    /// One JSON object for each call with a finding
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

/// Judge every GL call in source files and trees, with no build and no run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files and folders of C, C++, JavaScript, TypeScript, Java, Kotlin, Python or Rust
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A profile's name or the path of a TOML file (repeatable)
    #[arg(long = "profile", short, required_unless_present = "devices", value_name = "PROFILE")]
    profiles: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    devices: devices::Folder,
    /// Define a macro, as for a C compiler (repeatable)
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defined: Vec<String>,
    /// Take a macro as not defined (repeatable)
    #[arg(short = 'U', value_name = "NAME")]
    undefined: Vec<String>,
    /// Mute a rule (repeatable)
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Show every finding in full, and not only the first of those that are alike
    #[arg(long, short)]
    verbose: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    judged: Judged<'a>,
    file: &'a str,
    profile: &'a str,
    column: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    when: Vec<&'a str>,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let profiles = args.profiles.iter().map(|name| args.limits.load(name));
    let profiles = profiles.collect::<Result<Vec<_>, _>>()?;
    args.allow.iter().try_for_each(|own| Rule::parse(own).map(drop)).map_err(Failure::input)?;
    if args.devices.is_given() && args.format == Format::Sarif {
        return Err(Failure::input(
            "SARIF has no place for counts of devices; use --format json with --devices",
        ));
    }
    let mut settings = Settings::default();
    args.defined.iter().for_each(|own| settings.define(own));
    args.undefined.iter().for_each(|own| settings.undefine(own));
    let tree = tree::read(&args.paths, &settings)?;
    let calls = findings::Distinct::of(&tree.files);
    let reports =
        Vec::from_iter(profiles.iter().map(|own| findings::judge(&calls, own, &args.allow)));

    let mut out = output::stdout();
    match args.format {
        Format::Human => reports
            .iter()
            .try_for_each(|own| human::write(&mut out, own, tree.skipped.len(), args.verbose))?,
        Format::Json => {
            for finding in reports.iter().flat_map(|own| &own.findings) {
                let (source, verdict) = (finding.call.source(), &*finding.verdict);
                let line = Line {
                    judged: Judged::new(source.line(), finding.call.call().name(), Some(verdict)),
                    file: finding.file,
                    profile: verdict.profile().name(),
                    column: source.column(),
                    when: finding.conditions().collect(),
                };
                output::json_line(&mut out, &line)?;
            }
        }
        Format::Sarif => output::json_line(&mut out, &sarif::log(&reports))?,
    }
    let mut has_findings = reports.iter().any(|own| !own.findings.is_empty());
    let has_calls = tree.files.iter().any(|own| !own.code.calls().is_empty());
    if has_calls && let Some(all) = args.devices.read()? {
        let survey =
            all.survey(|profile| findings::judge(&calls, profile, &args.allow).judgement());
        has_findings |=
            devices::write(&mut out, args.format == Format::Json, &all, &survey)? == Outcome::Found;
        output::note("unknown values, and the state that the calls are made in, are not checked");
    }
    out.flush()?;
    let is_whole = tree.report_gaps();
    Ok(match has_findings {
        false if !is_whole => Outcome::Unusable,
        has_findings => Outcome::found_if(has_findings),
    })
}
