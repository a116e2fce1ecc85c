//! `--devices`, which several commands take.

use std::io::Write;
use std::path::{Path, PathBuf};

use glverdict_compare::devices::{Devices, Survey};
use serde_json::json;

use crate::outcome::{Failure, Outcome};
use crate::output;
use glverdict_json::Judged;

/// A command takes it with `#[command(flatten)]`.
#[derive(clap::Args)]
pub struct Folder {
    /// Judge on every device listing in this folder, such as a set of gpuinfo reports. DIR:es, DIR:core
    /// or DIR:compat takes that context of each, in place of its first
    #[arg(long, value_name = "DIR")]
    devices: Option<PathBuf>,
}

impl Folder {
    pub fn is_given(&self) -> bool {
        self.devices.is_some()
    }

    /// Its devices, after a warning for each file that is no listing.
    pub fn read(&self) -> Result<Option<Devices>, Failure> {
        let Some(given) = &self.devices else { return Ok(None) };
        let chosen =
            given.to_str().and_then(|own| own.rsplit_once(':')).filter(|_| !given.exists());
        let (folder, choice) =
            chosen.map_or((&**given, None), |(path, own)| (Path::new(path), Some(own)));
        let refuse = |why: String| {
            Failure::input(format!("cannot read the folder {}: {why}", folder.display()))
        };
        let devices = Devices::read(folder, choice).map_err(|error| refuse(error.to_string()))?;
        devices.unreadable().iter().for_each(output::warning);
        if choice.is_none() && devices.with_several_contexts() > 0 {
            output::note(format!(
                "listings with several contexts, of which the first was taken: {}; add :es, :core or :compat to the folder to choose",
                devices.with_several_contexts()
            ));
        }
        (devices.count() > 0)
            .then_some(Some(devices))
            .ok_or_else(|| refuse("it holds no device listing".into()))
    }
}

/// In JSON each cause has an object, and the last has the counts.
pub fn write(
    out: &mut impl Write,
    is_json: bool,
    devices: &Devices,
    survey: &Survey,
) -> Result<Outcome, Failure> {
    if is_json {
        for cause in survey.causes() {
            let (file, line) = cause.place.rsplit_once(':').unwrap_or_default();
            let judged = Judged::new(
                line.parse().unwrap_or(1),
                cause.verdict.function(),
                Some(&cause.verdict),
            );
            let mut object = json!(judged);
            let families = cause.families.iter().map(|(name, count)| (name.clone(), json!(count)));
            object["file"] = json!(Some(file).filter(|own| !own.is_empty()));
            object["profile"] = json!(cause.verdict.profile().name());
            object["lacks"] = json!(cause.lack);
            object["unlisted"] = json!(cause.unlisted);
            object["count"] = json!(cause.devices);
            object["families"] = families.collect::<serde_json::Map<_, _>>().into();
            output::json_line(out, &object)?;
        }
        let counts = json!({
            "devices": survey.devices(),
            "valid": survey.valid(),
            "not_judged": survey.not_judged(),
            "unreadable": devices.unreadable().len(),
            "best_change": survey.best_change().map(|(wins, change)| json!({ "wins": wins, "change": change })),
        });
        output::json_line(out, &counts)?;
    } else {
        write!(out, "{survey}")?;
    }
    Ok(Outcome::found_if(survey.refused() > 0))
}
