//! Arguments that several commands share.

use glverdict::Profile;

use crate::outcome::Failure;

/// `--limit`. A command takes it with `#[command(flatten)]`, and loads its profiles through it.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Limits {
    /// Override a limit of the profile, as in GL_MAX_TEXTURE_SIZE=4096 (repeatable)
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = parse_limit)]
    limits: Vec<(String, i64)>,
}

impl Limits {
    /// The profile of this name or path, with the limits.
    pub fn load(&self, name: &str) -> Result<Profile, Failure> {
        self.apply(Profile::named(name)?)
    }

    pub fn apply(&self, profile: Profile) -> Result<Profile, Failure> {
        let mut limits = self.limits.iter();
        Ok(limits.try_fold(profile, |profile, (name, value)| profile.with_limit(name, *value))?)
    }
}

fn parse_limit(text: &str) -> Result<(String, i64), String> {
    let (name, value) =
        text.split_once('=').ok_or("write it as NAME=VALUE, as in GL_MAX_TEXTURE_SIZE=4096")?;
    let value = value.trim();
    let number = match value.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => value.parse(),
    };
    Ok((name.into(), number.map_err(|_| format!("{value:?} is not a whole number"))?))
}
