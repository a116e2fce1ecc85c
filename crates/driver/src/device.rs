//! A real driver, and the profile that describes it.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use glverdict::registry::Named;
use glverdict::{Call, Profile, ProfileError, Value};

use crate::request::driver_names;
use crate::{Answer, Error, ErrorKind, Info, Isolated, Request};

/// A driver in a child process, with the profile that its own limits and extensions make.
///
/// ```no_run
/// use glverdict::Profile;
/// use glverdict_driver::{Device, testing};
///
/// let device = Device::open(testing::child(), None, &Profile::named("gles-3.0")?)?;
/// assert!(device.profile().limit("GL_MAX_TEXTURE_SIZE") >= Some(2048));
/// std::fs::write("this-machine.toml", device.to_toml("this-machine")?)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Device {
    pub(crate) driver: Isolated,
    /// The profile that it was opened for.
    pub(crate) asked: Profile,
    profile: Profile,
}

impl Device {
    /// Opens a context for `profile` as [`Isolated::open`] does. The driver must have the
    /// profile's extensions; ANGLE turns them on.
    pub fn open(
        mut command: Command,
        library: Option<&Path>,
        profile: &Profile,
    ) -> Result<Self, Error> {
        // llvmpipe would spend most of its time on optimising shaders that copy a few texels once.
        if std::env::var_os("GALLIVM_PERF").is_none() {
            command.env("GALLIVM_PERF", "nopt");
        }
        let driver = Isolated::open(command, library, &Request::for_profile(profile))?;
        let mut device = Self { driver, asked: profile.clone(), profile: profile.clone() };
        device.profile = device.describe(profile)?;
        Ok(device)
    }

    /// What the driver says of itself.
    pub fn info(&self) -> &Info {
        self.driver.info()
    }

    /// The profile that it was opened for, with the driver's limits and modelled extensions.
    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// The driver's extensions that are not modelled for this version.
    pub fn other_extensions(&self) -> Vec<&str> {
        let modelled: Vec<_> = self.profile.extensions().flat_map(driver_names).collect();
        let all = self.info().extensions.iter().map(String::as_str);
        all.filter(|name| !modelled.contains(name)).collect()
    }

    /// The modelled extensions that are off, and that the driver turns on for a profile that
    /// names them. Only ANGLE has any.
    pub fn requestable_extensions(&self) -> Vec<&'static str> {
        let Info { extensions, requestable_extensions, .. } = self.info();
        offered(&self.profile, &[&extensions[..], requestable_extensions].concat())
    }

    /// A profile file called `name` that extends the built-in profile of its version. If there is
    /// none, as for OpenGL ES 1, the file states every table in full.
    pub fn to_toml(&self, name: &str) -> Result<String, Error> {
        let standard = self.profile.standard_name();
        let Info { renderer, version, .. } = self.info();
        let about = format!("{renderer}, {version}");
        if Profile::named(&standard).is_err() {
            let mut table: toml::Table = self.profile.to_toml().parse().expect("it writes TOML");
            table.insert("name".into(), name.into());
            table.insert("about".into(), about.into());
            table.insert("other-extensions".into(), self.other_extensions().into());
            return Ok(table.to_string());
        }
        let mut text = String::from("format = 1\n");
        for (key, value) in [("name", name), ("about", &about), ("extends", &standard)] {
            _ = writeln!(text, "{key} = {}", toml::Value::from(value));
        }
        let mut modelled: Vec<_> = self.profile.extensions().collect();
        modelled.sort_unstable();
        write_list(&mut text, "extensions", &modelled);
        write_list(&mut text, "other-extensions", &self.other_extensions());
        text += "\n[limits]\n";
        for &(limit, value) in self.profile.tables().limits.rows() {
            _ = writeln!(text, "{} = {value}", Named(limit));
        }
        Ok(text)
    }

    /// `base` with the driver's extensions and limits.
    pub(crate) fn describe(&mut self, base: &Profile) -> Result<Profile, Error> {
        let mut extensions = offered(base, &self.info().extensions).into_iter();
        let extended = extensions.try_fold(base.clone(), |all, name| all.with_extension(name));
        let mut profile = extended.map_err(undescribable)?;
        for (limit, least) in profile.tables().limits.rows().to_vec() {
            let outcomes = self.driver.run(&[integer_query(limit)])?;
            let value = outcomes[0].answer().and_then(Answer::first_integer);
            if let Some(value) = value.filter(|value| *value != i64::from(least)) {
                let limited = profile.with_limit(&Named(limit).to_string(), value);
                profile = limited.map_err(undescribable)?;
            }
        }
        Ok(profile)
    }
}

pub(crate) fn integer_query(name: u32) -> Call<'static> {
    Call::new("glGetIntegerv", vec![name.into(), Value::Output]).expect("it takes two arguments")
}

/// The extensions that can be added to `profile`, and that a driver with `names` has.
fn offered(profile: &Profile, names: &[String]) -> Vec<&'static str> {
    let has = |part: &&str| names.iter().any(|name| name == part);
    let mut available = profile.available_extensions();
    available.retain(|extension| driver_names(extension).iter().all(has));
    available
}

fn undescribable(cause: ProfileError) -> Error {
    Error::new(ErrorKind::Description, format!("no profile describes this driver: {cause}"))
}

fn write_list(text: &mut String, key: &str, names: &[&str]) {
    if !names.is_empty() {
        let lines = names.iter().map(|name| format!("    {},\n", toml::Value::from(*name)));
        _ = writeln!(text, "{key} = [\n{}]", lines.collect::<String>());
    }
}
