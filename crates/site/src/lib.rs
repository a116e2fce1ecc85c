//! A static site that shows what each profile does with GL calls: a matrix of formats, a page
//! for each format, function and rule, the differences between any two profiles, the errata, and a
//! playground.
//!
//! It works from `file://`, with no network.
//!
//! ```no_run
//! use glverdict::Profile;
//! use glverdict_site::Site;
//!
//! let profiles = [Profile::named("gles-3.0")?, Profile::named("phone.toml")?];
//! Site::new(&profiles)?.write("site")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod differences;
mod examples;
mod formats;
mod html;
mod pages;
mod publish;
mod shares;

use std::path::{Path, PathBuf};

use glverdict::registry::Function;
use glverdict::tables::Availability;
use glverdict::{Profile, RuleDoc};
use glverdict_compare::devices::Devices;
use glverdict_compare::explain::{FunctionExplainer, NameExplanation};
use glverdict_compare::parallel;
use serde_json::json;

/// The most profiles in a site. The matrix has a column for each.
const MOST_PROFILES: usize = 64;

const ASSETS: [(&str, &str); 5] = [
    ("playground.js", include_str!("../assets/playground.js")),
    ("site.css", include_str!("../assets/site.css")),
    ("site.js", include_str!("../assets/site.js")),
    ("matrix.js", include_str!("../assets/matrix.js")),
    ("diff.js", include_str!("../assets/diff.js")),
];

/// Why a site cannot be made or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SiteError {
    /// There are no profiles, or too many.
    #[error("a site needs from 1 to {MOST_PROFILES} profiles, not {0}")]
    ProfileCount(usize),
    /// Links could not tell two profiles apart.
    #[error("two profiles are called {0}; give yours a `name` of its own")]
    SameName(String),
    /// Writing would replace a file that is no part of an earlier site.
    #[error("{}: a file of your own is in the way; move it, or choose another folder", .0.display())]
    InTheWay(PathBuf),
    /// A file or folder cannot be written.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
}

/// A site's contents, before it is written.
#[derive(Clone, Debug)]
pub struct Site {
    profiles: Vec<Profile>,
    walks_all_pairs: bool,
    devices: Option<Devices>,
    engine: Option<String>,
}

impl Site {
    /// A site about these profiles, in this order.
    pub fn new(profiles: &[Profile]) -> Result<Self, SiteError> {
        if !(1..=MOST_PROFILES).contains(&profiles.len()) {
            return Err(SiteError::ProfileCount(profiles.len()));
        }
        for (index, profile) in profiles.iter().enumerate() {
            if profiles[..index].iter().any(|earlier| earlier.name() == profile.name()) {
                return Err(SiteError::SameName(profile.name().to_owned()));
            }
        }
        Ok(Self {
            profiles: profiles.to_vec(),
            walks_all_pairs: false,
            devices: None,
            engine: None,
        })
    }

    /// Whether every pair of profiles gets the full walk of `glverdict diff`, which is slow. By
    /// default only neighbours and the usual ports do, and the rest are compared on example calls.
    #[must_use]
    pub fn all_pairs(self, walks_all_pairs: bool) -> Self {
        Self { walks_all_pairs, ..self }
    }

    /// With devices, each format's page says on how many of them it works.
    #[must_use]
    pub fn devices(self, devices: Option<Devices>) -> Self {
        Self { devices, ..self }
    }

    /// With the text of the npm package's `glverdict.full.js`, the playground works, and the page
    /// itself compares the pairs of profiles that were not walked.
    #[must_use]
    pub fn engine(self, script: Option<String>) -> Self {
        Self { engine: script, ..self }
    }

    /// What the engine in the page is to load for each profile: its name, or else its text.
    fn choices(&self) -> (String, String) {
        let choice = |own: &Profile| {
            let base = own.name().split('+').next().unwrap_or_default();
            let named =
                Profile::built_in_names().contains(&base).then(|| Profile::named(own.name()).ok());
            match (own.to_toml(), named.flatten()) {
                (text, Some(named)) if named.to_toml() == text => json!([own.name(), own.name()]),
                (text, _) => json!([own.name(), { "name": own.name(), "text": text }]),
            }
        };
        let choices =
            self.engine.as_ref().map(|_| Vec::from_iter(self.profiles.iter().map(choice)));
        ("choices.js".into(), format!("var CHOICES = {};\n", json!(choices)))
    }

    /// Each file's path within the site, and its text. `index.html` is the last.
    pub fn files(&self) -> Vec<(String, String)> {
        let profiles = &self.profiles[..];
        let formats = formats::all(profiles);
        let rules: Vec<_> = RuleDoc::all().collect();
        let mut files: Vec<_> = ASSETS.map(|(path, text)| (path.into(), text.into())).into();
        files.extend(differences::files(profiles, &formats, self.walks_all_pairs));
        let shares =
            self.devices.as_ref().map(|own| shares::sections(own, &formats)).unwrap_or_default();
        let numbered = Vec::from_iter(formats.iter().enumerate());
        files.extend(parallel::map(&numbered, |(at, format)| {
            pages::format(format, profiles, shares.get(*at))
        }));
        files.extend(parallel::map(&rules, |rule| pages::rule(*rule, profiles)));
        let functions = self.functions();
        files.extend(functions.iter().map(pages::function));
        files.extend([
            pages::functions(&functions),
            pages::rules(&rules),
            pages::errata(),
            pages::diff(profiles),
            pages::playground(profiles, self.engine.is_some()),
            self.choices(),
        ]);
        files.extend(self.engine.clone().map(|script| ("glverdict.full.js".into(), script)));
        files.push(pages::matrix(&formats, profiles));
        files
    }

    /// The functions that any of the profiles has under that very name.
    fn functions(&self) -> Vec<NameExplanation> {
        let is_named = |own: &Function| {
            self.profiles
                .iter()
                .any(|one| one.tables().functions.availability(*own) == Availability::Named)
        };
        let explainer = FunctionExplainer::new(&self.profiles);
        parallel::map(&Vec::from_iter(Function::all().filter(is_named)), |own| {
            explainer.explain(*own)
        })
    }

    /// Writes the site into a folder, and gives the path of its `index.html`.
    ///
    /// An earlier site there is replaced, and other files are left alone. No file is put in place
    /// until all have been written.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<PathBuf, SiteError> {
        let destination = publish::Destination::open(folder.as_ref())?;
        destination.publish(&self.files())?;
        Ok(folder.as_ref().join("index.html"))
    }
}
