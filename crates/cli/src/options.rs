//! Arguments that several commands share.

use glverdict::Profile;

use crate::outcome::Failure;

/// `--limit`. A command takes it with `#[command(flatten)]`, and loads its profiles through it.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Limits {
    /// Override a limit of the profile, as in GL_MAX_TEXTURE_SIZE=4096 (repeatable)
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = parse_limit)]
    limits: Vec<(String, Vec<f64>)>,
}

impl Limits {
    /// The profile of this name or path, with the limits.
    pub fn load(&self, name: &str) -> Result<Profile, Failure> {
        self.apply(Profile::named(name)?)
    }

    pub fn apply(&self, profile: Profile) -> Result<Profile, Failure> {
        Ok(profile.with_limits(self.limits.iter().cloned())?)
    }
}

fn parse_limit(text: &str) -> Result<(String, Vec<f64>), String> {
    let (name, value) =
        text.split_once('=').ok_or("write it as NAME=VALUE, as in GL_MAX_TEXTURE_SIZE=4096")?;
    let number = |text: &str| match text.trim().strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok().map(|number| number as f64),
        None => text.trim().parse().ok(),
    };
    let numbers: Option<_> = value.split(',').map(number).collect();
    let refusal = || format!("{:?} is not a number, nor several with commas between", value.trim());
    Ok((name.into(), numbers.ok_or_else(refusal)?))
}
