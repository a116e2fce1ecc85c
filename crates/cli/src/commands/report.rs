//! `glverdict report`.

use std::io::Write;
use std::path::PathBuf;

use glverdict::Profile;
use glverdict_site::Site;

use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format};

const EXAMPLES: &str = "\
Examples:
  glverdict report --out site
  glverdict report --out site --package node_modules/glverdict
  glverdict report --out site --profile phone.toml --profile gles-3.0+EXT_color_buffer_float
  glverdict report --out site --only --profile phone.toml --profile tablet.toml";

/// Write the compatibility site, which works offline from DIR/index.html
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder to write into. An earlier site there is replaced, and other files are kept
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Add a profile, such as a file of your own (repeatable)
    #[arg(long = "profile", short, value_name = "PROFILE")]
    profiles: Vec<String>,
    /// Leave out the built-in profiles that --profile does not name
    #[arg(long, requires = "profiles")]
    only: bool,
    /// Give every pair of profiles the full walk of `diff`, which takes minutes
    #[arg(long)]
    all_pairs: bool,
    /// The folder of the npm package, whose engine runs the playground and compares every pair in full
    #[arg(long, value_name = "DIR")]
    package: Option<PathBuf>,
    #[command(flatten)]
    devices: crate::devices::Folder,
    /// How to print where the site is
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Args) -> Result<Outcome, Failure> {
    let mut profiles = if args.only { Vec::new() } else { Profile::built_in().to_vec() };
    for name in &args.profiles {
        let profile = crate::options::profile(name)?;
        let is_same =
            |own: &Profile| own.name() == profile.name() && own.to_toml() == profile.to_toml();
        if !profiles.iter().any(is_same) {
            profiles.push(profile);
        }
    }
    let site = Site::new(&profiles).map_err(Failure::input)?.all_pairs(args.all_pairs);
    let engine = args.package.map(|folder| {
        let path = folder.join("glverdict.full.js");
        std::fs::read_to_string(&path).map_err(|error| {
            Failure::input(format!(
                "cannot read {}: {error}; `crates/web/build DIR` writes the package",
                path.display()
            ))
        })
    });
    let site = site.devices(args.devices.read()?).engine(engine.transpose()?);
    let index = site.write(&args.out).map_err(Failure::input)?.display().to_string();
    let mut out = output::stdout();
    match args.format {
        Format::Human => writeln!(out, "wrote {index}")?,
        Format::Json => output::json_line(&mut out, &serde_json::json!({ "index": index }))?,
    }
    out.flush()?;
    Ok(Outcome::Clean)
}
