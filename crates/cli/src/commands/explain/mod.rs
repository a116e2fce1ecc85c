//! `glverdict explain`.

mod paste;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use glverdict::{Call, Listing, NoListing, Profile, Value};
use glverdict_compare::devices::{Devices, Judgement, Survey};
use glverdict_compare::explain::{
    CallExplanation, Explanation, ListingExplanation, PasteExplanation,
};
use glverdict_script::Source;
use glverdict_script::code::{Language, MAX_CODE_BYTES, Unreadable};
use glverdict_script::paste::{Logger, Paste};

use crate::options::Limits;
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format};
use crate::{devices, diagnostic, source_code};

const EXAMPLES: &str = "\
Examples:
  glverdict explain 'glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, w, h, 0, GL_BGRA, GL_UNSIGNED_BYTE, data);'
  glverdict explain 'gl.generateMipmap(gl.TEXTURE_3D)' --profile webgl-1
  glverdict explain 'GL_INVALID_OPERATION in glTexImage2D(immutable texture)'
  glxinfo | glverdict explain -
  glverdict explain --devices reports 'glTexStorage2D(GL_TEXTURE_2D, 1, GL_R16, w, h)'
  glverdict explain GL_RGBA16F
  glverdict explain 1282
  glverdict explain glMapBuffer
  glverdict explain GL_EXT_color_buffer_float
  glverdict explain cube-face-not-square

Exit status 1 means that a profile refuses a call.";

/// Say where some code works, what a logged error means, or what a format, a function or a rule is
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// GL calls in any language, a logged error or a device listing; the path of a file with those, or
    /// `-` for standard input; or an enum or its number, a function, an extension or a rule
    #[arg(value_name = "TEXT")]
    subject: String,
    /// A profile's name, or the path of a TOML file or a device listing (repeatable) [default: every
    /// built-in profile]
    #[arg(long = "profile", short, value_name = "PROFILE")]
    profiles: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    devices: devices::Folder,
    /// How to print the explanation
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The text to explain.
struct Input {
    /// What to call it in messages.
    name: String,
    text: String,
    language: Option<Language>,
}

impl Input {
    fn read(subject: &str) -> Result<Self, Failure> {
        // A name such as `blend` does not mean a file that happens to be called so.
        let is_file = subject.contains(['.', '/', '\\']) && Path::new(subject).is_file();
        let name = match subject {
            "-" => "<stdin>",
            _ if is_file => subject,
            _ => return Ok(Self::of("<call>", subject.as_bytes(), None)),
        };
        let (mut bytes, most) = (Vec::new(), MAX_CODE_BYTES as u64 + 1);
        let read = match is_file {
            true => File::open(subject).and_then(|own| own.take(most).read_to_end(&mut bytes)),
            false => io::stdin().take(most).read_to_end(&mut bytes),
        };
        if read.map_err(|error| unreadable(name, error))? > MAX_CODE_BYTES {
            return Err(unreadable(name, Unreadable::TooLarge));
        }
        Ok(Self::of(name, &bytes, Language::of_path(Path::new(subject))))
    }

    fn is_name(&self) -> bool {
        let text = self.text.trim();
        !text.is_empty() && !text.contains(['(', ' ', '\n', '{'])
    }

    fn of(name: &str, bytes: &[u8], language: Option<Language>) -> Self {
        Self { name: name.into(), text: glverdict::text::decode(bytes), language }
    }
}

fn unreadable(name: &str, why: impl std::fmt::Display) -> Failure {
    Failure::input(format!("cannot read {name}: {why}"))
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let profiles: Result<Vec<Profile>, Failure> = match args.profiles.is_empty() {
        true => Profile::built_in().iter().map(|own| args.limits.apply(own.clone())).collect(),
        false => args.profiles.iter().map(|name| args.limits.load(name)).collect(),
    };
    let (profiles, input, mut out) = (profiles?, Input::read(&args.subject)?, output::stdout());
    let mut outcome = Outcome::Clean;
    if !args.devices.is_given() || !args.profiles.is_empty() {
        outcome = explain(&mut out, &args, &input, profiles)?;
    }
    if let Some(all) = args.devices.read()? {
        let survey = survey(&all, &input)?;
        outcome =
            outcome.max(devices::write(&mut out, args.format == Format::Json, &all, &survey)?);
    }
    out.flush()?;
    Ok(outcome)
}

fn explain(
    out: &mut impl Write,
    args: &Args,
    input: &Input,
    profiles: Vec<Profile>,
) -> Result<Outcome, Failure> {
    match glverdict_script::parse_call(&input.text) {
        Ok((call, source)) if !is_foreign(&call, &source) => {
            let explanation = CallExplanation::new(&call, &profiles);
            paste::write_call(out, args.format, &input.name, &source, &explanation)?;
            Ok(Outcome::found_if(explanation.fails()))
        }
        _ if input.is_name() => write_name(out, args.format, input.text.trim(), &profiles),
        parsed => explain_text(out, args, input, profiles, parsed.err()),
    }
}

/// The devices on which the calls of the text are valid.
fn survey(devices: &Devices, input: &Input) -> Result<Survey, Failure> {
    if let Ok((call, source)) = glverdict_script::parse_call(&input.text)
        && !is_foreign(&call, &source)
    {
        return Ok(devices.survey_call(&call));
    }
    let paste =
        Paste::read(&input.text, input.language).map_err(|error| unreadable(&input.name, error))?;
    source_code::report_remarks(&input.name, paste.code())?;
    if paste.code().calls().is_empty() && !paste.errors().iter().any(|own| own.call().is_some()) {
        return Err(Failure::input(
            "--devices needs a call to judge, such as 'glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA16F, w, h)'",
        ));
    }
    output::note("unknown values, and the state that several calls are made in, are not checked");
    Ok(devices.survey(|profile| {
        let mut judgement = Judgement::default();
        for call in PasteExplanation::of_calls(&paste, std::slice::from_ref(profile)).calls() {
            let own = call.explanation();
            let verdict = own.in_order(0).map_or(&own.verdicts()[0], |(verdict, _)| verdict);
            judgement.add(|| format!("{}:{}", input.name, call.source().line()), verdict);
        }
        for (line, call) in paste.errors().iter().filter_map(|own| Some((own.line(), own.call()?)))
        {
            let own = CallExplanation::in_any_state(call, std::slice::from_ref(profile));
            judgement.add(|| format!("{}:{line}", input.name), &own.verdicts()[0]);
        }
        judgement
    }))
}

/// Whether a call that reads as a script's may mean more as source code or as a line of a dump.
fn is_foreign(call: &Call, source: &Source) -> bool {
    call.arguments().contains(&Value::Unknown)
        || source.text().trim_start().starts_with(|own: char| own.is_ascii_digit())
}

fn write_name(
    out: &mut impl Write,
    format: Format,
    name: &str,
    profiles: &[Profile],
) -> Result<Outcome, Failure> {
    let explanation = Explanation::of(name, profiles).map_err(Failure::input)?;
    match format {
        Format::Human => write!(out, "{explanation}")?,
        Format::Json => output::json_lines(out, glverdict_json::of_name(&explanation))?,
    }
    Ok(Outcome::Clean)
}

/// `as_script` is why the text is not one call of a script.
fn explain_text(
    out: &mut impl Write,
    args: &Args,
    input: &Input,
    mut profiles: Vec<Profile>,
    as_script: Option<glverdict_script::Error>,
) -> Result<Outcome, Failure> {
    let read = Paste::read(&input.text, input.language);
    let read = read.map_err(|error| unreadable(&input.name, error))?;
    let (code, errors) = (read.code(), read.errors());
    let listing = Listing::read(&input.text).ok().filter(|_| input.language.is_none());
    // A bug report may hold both its device and its fault.
    if let Some(listing) = &listing {
        write_listing(out, args.format, listing)?;
    }
    if code.calls().is_empty() && errors.is_empty() {
        return match (listing, code.remarks().first(), as_script) {
            (Some(_), ..) => Ok(Outcome::Clean),
            (_, Some(own), _) => {
                Err(diagnostic::bad_input(&input.name, own.source(), own.message()))
            }
            (.., Some(own))
                if input.text.trim_start().starts_with("gl") && input.text.contains('(') =>
            {
                Err(diagnostic::bad_input(&input.name, own.place(), own.message()))
            }
            _ if matches!(Listing::read(&input.text), Err(NoListing::OnlyEgl)) => {
                Err(Failure::input(format!("cannot read {}: {}", input.name, NoListing::OnlyEgl)))
            }
            _ => Err(Failure::input(
                "the text holds no GL call, no logged error and no device listing",
            )),
        };
    }
    let is_of_browser = errors.iter().all(|own| own.logger() == Some(Logger::Browser));
    if args.profiles.is_empty() && !errors.is_empty() && is_of_browser {
        profiles.retain(|own| own.api() == glverdict::Api::WebGl);
    }
    if listing.is_some() && args.format == Format::Human {
        writeln!(out)?;
    }
    paste::write(out, args.format, &input.name, &read, &profiles)
}

fn write_listing(out: &mut impl Write, format: Format, listing: &Listing) -> io::Result<()> {
    if format == Format::Human {
        return write!(out, "{}", ListingExplanation::new(listing));
    }
    output::json_lines(out, glverdict_json::of_listing(listing))
}
