//! A real driver, and the profile that describes it.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use glverdict::consts::MAX_TEXTURE_SIZE;
use glverdict::registry::Named;
use glverdict::tables::LimitNumbers;
use glverdict::{Call, Profile, ProfileError, Value};

use crate::request::driver_names;
use crate::{Adapter, Error, ErrorKind, Info, Isolated, Output, Request};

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
        command: Command,
        library: Option<&Path>,
        profile: &Profile,
    ) -> Result<Self, Error> {
        Self::open_on(command, library, profile, Adapter::Any)
    }

    /// The same on one of the library's devices.
    pub fn open_on(
        mut command: Command,
        library: Option<&Path>,
        profile: &Profile,
        adapter: Adapter,
    ) -> Result<Self, Error> {
        // llvmpipe would spend most of its time on optimising shaders that copy a few texels once.
        if std::env::var_os("GALLIVM_PERF").is_none() {
            command.env("GALLIVM_PERF", "nopt");
        }
        let driver = Isolated::open(command, library, &Request::for_profile(profile).on(adapter))?;
        let mut device = Self { driver, asked: profile.clone(), profile: profile.clone() };
        device.profile = device.describe(profile)?;
        Ok(device)
    }

    /// What the driver says of itself.
    pub fn info(&self) -> &Info {
        self.driver.info()
    }

    /// Fails unless its default framebuffer is the engine's, without which their answers cannot be compared.
    pub fn check_comparable(&self) -> Result<(), Error> {
        let message = || {
            format!(
                "{} has no RGBA8, D24S8 surface, which a comparison needs",
                self.info().renderer
            )
        };
        self.info()
            .has_usual_surface
            .then_some(())
            .ok_or_else(|| Error::new(ErrorKind::NoContext, message()))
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
    /// none, as for OpenGL SC, the file states every table in full.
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
        for limit in self.profile.tables().all_limits.rows() {
            let name = Named(limit.name());
            _ = match limit.numbers() {
                [_] => writeln!(text, "{name} = {limit}"),
                _ => writeln!(text, "{name} = [{limit}]"),
            };
        }
        Ok(text)
    }

    /// `base` with the driver's extensions and limits.
    pub(crate) fn describe(&mut self, base: &Profile) -> Result<Profile, Error> {
        let mut extensions = offered(base, &self.info().extensions).into_iter();
        let extended = extensions.try_fold(base.clone(), |all, name| all.with_extension(name));
        let profile = extended.map_err(undescribable)?;
        let mut limits = Vec::new();
        for least in profile.tables().all_limits.rows() {
            let outcomes = self.driver.run(&limit_queries(&profile, least))?;
            let answers = outcomes.iter().filter_map(|own| own.answer()?.result.clone());
            let numbers: Vec<f64> = answers.flat_map(numbers).collect();
            // Every version has this limit, so a driver without it would pass for one with the least of each.
            if least.name() == MAX_TEXTURE_SIZE && numbers.first().is_none_or(|own| *own < 1.0) {
                let message = format!("{} answers no GL_MAX_TEXTURE_SIZE", self.info().renderer);
                return Err(Error::new(ErrorKind::Description, message));
            }
            if numbers.len() == least.numbers().len() && numbers != least.numbers() {
                limits.push((Named(least.name()).to_string(), numbers));
            }
        }
        profile.with_limits(limits).map_err(undescribable)
    }
}

/// The calls that tell all the numbers of a limit.
pub(crate) fn limit_queries(profile: &Profile, limit: &LimitNumbers) -> Vec<Call<'static>> {
    let (name, query) = (Value::from(limit.name()), |function, arguments| {
        Call::new(function, arguments).expect("the registry has these queries")
    });
    if limit.is_indexed() {
        let axis =
            |index: u32| query("glGetIntegeri_v", vec![name.clone(), index.into(), Value::Output]);
        return (0..3).map(axis).collect();
    }
    let function = match limit.has_fractions() {
        true => "glGetFloatv",
        false if limit.is_wide() && profile.has_function("glGetInteger64v") => "glGetInteger64v",
        false => "glGetIntegerv",
    };
    vec![query(function, vec![name, Value::Output])]
}

fn numbers(output: Output) -> Vec<f64> {
    match output {
        // A count that is negative is an unsigned one which the query's type cannot hold.
        Output::Ints(all) => Vec::from_iter(all.into_iter().map(|own| match own {
            ..0 => i32::MAX.into(),
            _ => own as f64,
        })),
        // This way 0.1 as a 32-bit float stays 0.1.
        Output::Floats(all) => {
            all.into_iter().map(|own| (own as f32).to_string().parse().unwrap_or(own)).collect()
        }
        _ => Vec::new(),
    }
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
