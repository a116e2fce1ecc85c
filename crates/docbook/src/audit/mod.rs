//! Holds what a page states against what the engine answers on a profile.

mod claims;
mod condition;
mod constants;
mod errors;
mod omissions;
mod probe;
mod scene;
mod tables;
mod triggers;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use glverdict::{Api, Profile};
use serde::Serialize;

use self::condition::Condition;
pub(crate) use self::constants::value_of;
use self::probe::Prober;
pub(crate) use self::triggers::{Triggers, allows};
use crate::facts::Page;

/// The folders of OpenGL-Refpages, and the profile that each describes.
const EDITIONS: [(&str, &str); 6] = [
    ("gl4", "gl-4.6-core"),
    ("gl2.1", "gl-2.1"),
    ("es3", "gles-3.2"),
    ("es3.1", "gles-3.1"),
    ("es3.0", "gles-3.0"),
    ("es2.0", "gles-2.0"),
];

/// What [`audit`] finds on one page.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// Where the page and the profile disagree.
    pub findings: Vec<Finding>,
    /// Whether the page declares a function that the engine models on this profile.
    pub modelled: bool,
    /// How many entries of its Errors section were turned into calls.
    pub errors_tried: usize,
    /// The lines of the entries that were not, since their wording is not understood.
    pub errors_unread: Vec<usize>,
}

/// One disagreement between a page and a profile. It is also the JSON of `glverdict audit`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The page's title.
    pub page: String,
    /// The page's file within the imported folder.
    pub file: String,
    /// The profile that it was held against.
    pub profile: String,
    /// What sort of disagreement it is.
    pub kind: FindingKind,
    /// The parameter, table row or error that it is about.
    pub subject: String,
    /// What the page states.
    pub page_says: String,
    /// What the profile has instead.
    pub spec_says: String,
    /// Where the specification treats it.
    pub section: String,
    /// A call script whose last call shows it, where one call can.
    pub script: Option<String>,
}

/// What sort of disagreement a [`Finding`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FindingKind {
    /// A list of values lacks some that the profile accepts.
    MissingConstants,
    /// A list of values has some that the profile refuses.
    ExtraConstants,
    /// The page names a constant that does not exist.
    UnknownConstant,
    /// A row of a format table differs.
    TableRow,
    /// The profile gives another error.
    ErrorCode,
    /// The profile gives no error, or need not.
    NoError,
    /// The profile gives an error that no entry of Errors covers.
    MissingError,
    /// A guaranteed limit differs.
    Limit,
    /// A constant comes with another version.
    Version,
}

/// Compares a page with a profile, by running the calls that the page describes.
///
/// ```no_run
/// use glverdict_docbook::{audit, import};
///
/// let profile = glverdict::Profile::named("gl-4.6")?;
/// for page in import("OpenGL-Refpages/gl4")? {
///     for finding in audit(&page?, &profile).findings {
///         println!("{}: {}, but {}", finding.page, finding.page_says, finding.spec_says);
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn audit(page: &Page, profile: &Profile) -> Audit {
    let mut auditor = Auditor {
        page,
        profile,
        probers: Prober::of_page(profile, page),
        audit: Audit::default(),
        stated: HashMap::new(),
        conditions: Vec::new(),
        unread_codes: HashSet::new(),
    };
    if !auditor.probers.is_empty() {
        auditor.audit.modelled = true;
        auditor.check_constants();
        auditor.check_tables();
        auditor.check_errors();
        auditor.check_omissions();
        auditor.check_limits();
        auditor.check_spelling();
        // Some pages have the same entry twice.
        auditor.audit.findings.dedup();
    }
    auditor.audit
}

/// Chooses the built-in profile that a page describes, and loads each only once.
#[derive(Debug, Default)]
pub struct Editions(HashMap<&'static str, Profile>);

impl Editions {
    /// The profile of a page that was imported from `imported`: by the folder of OpenGL-Refpages
    /// that holds it, or else by the latest version that it names.
    pub fn profile_of(&mut self, page: &Page, imported: &Path) -> Option<&Profile> {
        let name = by_folder(page, imported).or_else(|| by_version(page))?;
        if !self.0.contains_key(name) {
            self.0.insert(name, Profile::named(name).ok()?);
        }
        self.0.get(name)
    }
}

/// The folder of OpenGL-Refpages that holds a page.
pub(crate) fn folder_of(page: &Page, imported: &Path) -> Option<&'static str> {
    let root = imported.canonicalize().ok()?;
    let file = if root.is_dir() { root.join(&page.file) } else { root };
    let folder = file.parent()?.file_name()?;
    EDITIONS.iter().map(|(name, _)| *name).find(|name| folder == *name)
}

fn by_folder(page: &Page, imported: &Path) -> Option<&'static str> {
    let folder = folder_of(page, imported)?;
    EDITIONS.iter().find(|(name, _)| folder == *name).map(|(_, profile)| *profile)
}

/// Only desktop GL has a version 4, and only the tables of GLES end at a version 3.
fn by_version(page: &Page) -> Option<&'static str> {
    let tabled = page.versions.iter().flat_map(|row| &row.versions);
    let noted = page.version_notes.iter().filter(|note| note.api == "GL").map(|note| &note.version);
    if tabled.clone().chain(noted).any(|version| version.starts_with("4.")) {
        return Some(EDITIONS[0].1);
    }
    let latest = format!("gles-{}", tabled.max()?);
    EDITIONS.iter().map(|(_, profile)| *profile).find(|profile| *profile == latest)
}

struct Auditor<'a> {
    page: &'a Page,
    profile: &'a Profile,
    /// One for each of the page's functions that the profile has and the engine models.
    probers: Vec<Prober>,
    audit: Audit,
    /// The values that the page gives each parameter, by its name in lower case.
    stated: HashMap<String, Vec<u32>>,
    /// The conditions of its error entries.
    conditions: Vec<Condition>,
    /// The errors of the entries that were not understood whole.
    unread_codes: HashSet<u32>,
}

impl Auditor<'_> {
    /// Adds a finding that cites the section of the page's first function and has no script.
    fn report(
        &mut self,
        kind: FindingKind,
        subject: impl Into<String>,
        page_says: String,
        spec_says: String,
    ) -> &mut Finding {
        self.audit.findings.push(Finding {
            page: self.page.name.clone(),
            file: self.page.file.clone(),
            profile: self.profile.name().to_owned(),
            kind,
            subject: subject.into(),
            page_says,
            spec_says,
            section: self.probers[0].section(),
            script: None,
        });
        self.audit.findings.last_mut().expect("one has been pushed")
    }

    /// The earlier core profiles that the page's version table covers too, newest first. GLES has
    /// a set of pages for each version, so only desktop GL has any.
    fn earlier_profiles(&self) -> Vec<&'static Profile> {
        let is_earlier = |other: &&Profile| {
            let (major, minor) = other.version();
            let mut rows = self.page.versions.iter();
            other.is_core()
                && other.version() < self.profile.version()
                && rows.any(|row| row.versions.contains(&format!("{major}.{minor}")))
        };
        let is_desktop = self.profile.api() == Api::Gl && self.profile.is_core();
        Profile::built_in().iter().rev().filter(|_| is_desktop).filter(is_earlier).collect()
    }
}
