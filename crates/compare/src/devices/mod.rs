//! On how many of some devices a program works, what the others lack, and which change would win most.

mod causes;
mod classes;
mod repeats;
mod survey;

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};

use glverdict::tables::{LimitNumbers, Rule};
use glverdict::{Call, ListedContext, Listing, Profile, Status, Verdict};
use glverdict_script::Statement;
use indexmap::IndexSet;

use crate::check::{Check, Standing};
use crate::parallel;
pub use causes::Cause;
pub use repeats::Unrepeated;
pub use survey::Survey;

/// The most files that one folder of listings may hold.
pub const MAX_LISTINGS: usize = 1_000_000;

/// Devices that have the same version, extensions and limits.
#[derive(Clone, Debug)]
struct Kind {
    version: &'static str,
    /// Positions among the names of [`Devices`].
    extensions: BTreeSet<usize>,
    /// In the order of their enums, with the version's own for those that are not listed.
    limits: Vec<LimitNumbers>,
    /// The limits that are the devices' own.
    listed: BTreeSet<u32>,
    /// The family of each one's GPU.
    families: Vec<String>,
}

/// The listings of a folder, each taken with one of its contexts.
#[derive(Clone, Debug, Default)]
pub struct Devices {
    kinds: Vec<Kind>,
    extensions: IndexSet<String>,
    unreadable: Vec<String>,
    with_several_contexts: usize,
}

/// A call that a profile refuses.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// Where it stands, such as `draw.c:12`. Empty if it stands alone.
    pub place: String,
    /// Its verdict.
    pub verdict: Verdict,
}

/// What one profile makes of a program.
#[derive(Clone, Debug, Default)]
pub struct Judgement {
    refusals: Vec<Refusal>,
    /// What has no sure verdict for want of a model, by the name of a function or in words.
    unjudged: BTreeSet<&'static str>,
}

/// The place of a refused call, its function, and the rules that it breaks.
type Outline<'a> = (&'a str, &'a str, Vec<&'a str>);

impl Judgement {
    /// Takes in the verdict on a call that stands at a place.
    pub fn add(&mut self, place: impl FnOnce() -> String, verdict: &Verdict) {
        let is_lifted = verdict.iter().any(|own| own.kind() == Rule::ExtensionDecides);
        self.unjudged
            .extend((is_lifted || verdict.status() == Status::Skipped).then(|| verdict.function()));
        self.refusals
            .extend(verdict.fails().then(|| Refusal { place: place(), verdict: verdict.clone() }));
    }

    /// That of a new check of some statements, of the file called `name`.
    fn of_check(mut check: Check, name: &str, statements: &[Statement]) -> Self {
        statements.iter().for_each(|own| check.add(own));
        let report = check.finish();
        let errors =
            report.findings().iter().filter(|own| own.is_error() && own.follows().is_none());
        let refusals = errors.map(|own| Refusal {
            place: format!("{name}:{}", own.first().line()),
            verdict: own.verdict().clone(),
        });
        let has_gaps = report.standing() == Standing::NotFullyJudged || report.not_modelled() > 0;
        let unjudged =
            has_gaps.then_some("some call that `check --profile` names").into_iter().collect();
        Self { refusals: refusals.collect(), unjudged }
    }

    /// What two judgements must share to count as the same.
    fn outline(&self) -> (Vec<Outline<'_>>, bool) {
        let each = self.refusals.iter().map(|own| {
            let rules = Vec::from_iter(own.verdict.violations().iter().map(|it| it.rule()));
            (&*own.place, own.verdict.function(), rules)
        });
        (Vec::from_iter(each), self.refusals.is_empty() && self.unjudged.is_empty())
    }
}

/// `Adreno 5xx` for `Adreno (TM) 530`, and `Mali-G` for `Mali-G52 MC2`.
fn family(renderer: &str) -> String {
    let plain = renderer.replace("(TM)", "").replace("(R)", "");
    let plain = plain.split(['(', '/', ',']).next().unwrap_or_default();
    let (name, model) =
        plain.split_at(plain.find(|own: char| own.is_ascii_digit()).unwrap_or(plain.len()));
    let digits = model.bytes().take_while(u8::is_ascii_digit).count();
    let series = if digits == 3 && name.ends_with([' ', '-']) {
        format!("{}xx", &model[..1])
    } else {
        String::new()
    };
    let words = Vec::from_iter(format!("{name}{series}").split_whitespace().map(String::from));
    if words.is_empty() { "unnamed".into() } else { words.join(" ") }
}

fn files_under(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        if found.len() >= MAX_LISTINGS {
            return Err(io::Error::other(format!("it holds more than {MAX_LISTINGS} files")));
        }
        match entry.file_type()? {
            _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
            kind if kind.is_dir() => files_under(&entry.path(), found)?,
            _ if entry.path().is_dir() => {}
            _ => found.push(entry.path()),
        }
    }
    Ok(())
}

impl Devices {
    /// Reads every file in a folder and below it, apart from hidden ones. One that is no listing is
    /// noted, and does not stop the rest. Of each listing it takes the context that `choice`
    /// [names](Listing::position_of), or else the first.
    pub fn read(folder: &Path, choice: Option<&str>) -> io::Result<Self> {
        let mut paths = Vec::new();
        files_under(folder, &mut paths)?;
        paths.sort();
        let (mut devices, mut places, mut versions) =
            (Self::default(), HashMap::new(), HashMap::new());
        // Taken in batches, the listings need not all be in memory at once.
        for batch in paths.chunks(512) {
            for (path, listing) in
                batch.iter().zip(parallel::map(batch, |path| Listing::from_file(path)))
            {
                let added = listing.map_err(|error| error.to_string()).and_then(|own| {
                    let refuse = |why: String| format!("cannot read {}: {why}", path.display());
                    let position = choice.map_or(Ok(0), |choice| {
                        own.position_of(choice)
                            .ok_or_else(|| refuse(format!("it has no context `{choice}`")))
                    })?;
                    let context = &own.contexts()[position];
                    devices.with_several_contexts += usize::from(own.contexts().len() > 1);
                    let added = devices.add(context, &mut places, &mut versions);
                    added.ok_or_else(|| {
                        refuse(format!("{} has no built-in profile", context.version_text()))
                    })
                });
                devices.unreadable.extend(added.err());
            }
        }
        Ok(devices)
    }

    fn add(
        &mut self,
        context: &ListedContext,
        places: &mut HashMap<(&'static str, BTreeSet<usize>, Vec<u64>), usize>,
        versions: &mut HashMap<&'static str, Option<Profile>>,
    ) -> Option<()> {
        let version = context.profile_name()?;
        let bare =
            versions.entry(version).or_insert_with(|| Profile::named(version).ok()).as_ref()?;
        let names = &mut self.extensions;
        let mut position = |name: &String| {
            names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.clone()).0)
        };
        let extensions = BTreeSet::from_iter(context.extensions().iter().map(&mut position));
        let limits = context.limits_over(bare);
        let numbers = limits
            .iter()
            .flat_map(|own| own.numbers().iter().map(|it| it.to_bits()).chain([own.name().into()]));
        let listed = BTreeSet::from_iter(context.answered_limits().map(|own| own.0));
        let numbers = numbers.chain(listed.iter().copied().map(u64::from));
        let place = *places
            .entry((version, extensions.clone(), numbers.collect()))
            .or_insert(self.kinds.len());
        if place == self.kinds.len() {
            self.kinds.push(Kind { version, extensions, limits, listed, families: Vec::new() });
        }
        self.kinds[place].families.push(family(context.renderer()));
        Some(())
    }

    /// How many listings were read.
    pub fn count(&self) -> usize {
        self.kinds.iter().map(|own| own.families.len()).sum()
    }

    /// How many of the listings describe more than one context.
    pub fn with_several_contexts(&self) -> usize {
        self.with_several_contexts
    }

    /// For each file that is no listing, a message with its name and the reason.
    pub fn unreadable(&self) -> &[String] {
        &self.unreadable
    }

    /// Judges a program on every device. `judge` is called for far fewer profiles than there are
    /// devices, since a device is taken to accept all that one with less accepts.
    pub fn survey(&self, judge: impl Fn(&Profile) -> Judgement + Sync) -> Survey {
        Survey::new(self, classes::of(self, &[&judge]))
    }

    /// The same for a recording called `name`. `start` makes the check for a profile.
    pub fn survey_recording(
        &self,
        name: &str,
        recording: &Unrepeated,
        start: impl Fn(&Profile) -> Check + Sync,
    ) -> Survey {
        let (sample, whole) = (recording.sample(), recording.statements());
        let of_sample = |profile: &Profile| Judgement::of_check(start(profile), name, &sample);
        let of_whole = |profile: &Profile| Judgement::of_check(start(profile), name, whole);
        let judges: [classes::Judge; 2] = [&of_sample, &of_whole];
        Survey::new(self, classes::of(self, &judges[usize::from(4 * sample.len() > whole.len())..]))
    }

    /// The same for one call, on a context that has the objects which it needs.
    pub fn survey_call(&self, call: &Call) -> Survey {
        self.survey(|profile| {
            let (mut judgement, own) = (
                Judgement::default(),
                crate::explain::CallExplanation::new(call, std::slice::from_ref(profile)),
            );
            judgement.add(String::new, &own.verdicts()[0]);
            judgement
        })
    }

    /// Gives `visit` a profile for each set of devices that have the same version and the same modelled
    /// extensions, with the number of those devices. The profiles have the version's limits.
    pub fn by_extensions<R: Send>(&self, visit: impl Fn(&Profile) -> R + Sync) -> Vec<(usize, R)> {
        let is_modelled =
            Vec::from_iter(self.extensions.iter().map(|own| Profile::is_modelled_extension(own)));
        let keyed = self.kinds.iter().map(|kind| {
            let modelled =
                Vec::from_iter(kind.extensions.iter().copied().filter(|own| is_modelled[*own]));
            ((kind.version, modelled), kind.families.len())
        });
        let groups = crate::words::grouped(keyed);
        parallel::map(&groups, |((version, extensions), counts)| {
            (counts.iter().sum(), visit(&self.profile(version, extensions.iter().copied(), [])))
        })
    }

    fn profile<'a>(
        &self,
        version: &str,
        extensions: impl IntoIterator<Item = usize>,
        limits: impl IntoIterator<Item = &'a LimitNumbers>,
    ) -> Profile {
        let names = extensions.into_iter().map(|own| self.extensions[own].as_str());
        let limits = limits.into_iter().map(|own| (own.name(), own.numbers()));
        let made = Profile::named(version).and_then(|own| own.on_device(version, names, limits));
        made.expect("a built-in version takes whatever a device reports")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn renderers_fall_into_families() {
        for (renderer, family) in [
            ("Adreno (TM) 530", "Adreno 5xx"),
            ("Mali-400 MP", "Mali-4xx"),
            ("Mali-G52 MC2", "Mali-G"),
            ("PowerVR Rogue GE8320", "PowerVR Rogue GE"),
            ("llvmpipe (LLVM 15.0.6, 256 bits)", "llvmpipe"),
            ("", "unnamed"),
        ] {
            assert_eq!(super::family(renderer), family);
        }
    }
}
