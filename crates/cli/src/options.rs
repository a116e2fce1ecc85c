//! Arguments that several commands share.

use glverdict::{Options, Profile, ProfileError};
use glverdict_script::{RECORDED, Replay};

use crate::outcome::Failure;
use crate::output;

/// The profile of a name or a path, after a note on how a device's listing was read.
pub fn profile(name: &str) -> Result<Profile, ProfileError> {
    Profile::named(name).inspect(|own| own.notes().iter().for_each(output::note))
}

/// What `--profile` names where a recording is read.
#[derive(Clone)]
pub enum Target {
    Profile(Profile),
    /// Each context has the profile of the driver that it ran on.
    Recorded,
}

impl Target {
    pub fn named(name: &str) -> Result<Self, Failure> {
        match name.trim().eq_ignore_ascii_case(RECORDED) {
            true => Ok(Self::Recorded),
            false => Ok(Self::Profile(profile(name)?)),
        }
    }

    pub fn name(&self) -> &str {
        self.profile().map_or(RECORDED, Profile::name)
    }

    pub fn profile(&self) -> Option<&Profile> {
        match self {
            Self::Profile(profile) => Some(profile),
            Self::Recorded => None,
        }
    }

    /// Its profile, for a `job` that cannot do with the recorded one.
    pub fn profile_for(&self, job: &str) -> Result<&Profile, Failure> {
        let refusal = || format!("{job} needs a profile such as gles-3.0, and not `{RECORDED}`");
        self.profile().ok_or_else(|| Failure::input(refusal()))
    }

    /// A replay that stores texels.
    pub fn replay(&self) -> Replay {
        match self {
            Self::Profile(profile) => Replay::new(profile, &Options::new()),
            Self::Recorded => Replay::recorded(&Options::new()),
        }
    }
}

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
        self.apply(profile(name)?)
    }

    pub fn is_empty(&self) -> bool {
        self.limits.is_empty()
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
