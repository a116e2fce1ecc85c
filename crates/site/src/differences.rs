//! The data of the comparison page. `assets/diff.js` describes its shape.

use glverdict::registry::{Function, Named};
use glverdict::{ErrorName, Profile, RuleDoc, Status, Verdict};
use glverdict_compare::diff::{Diff, Entry};
use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use crate::examples::Example;
use crate::formats::Format;
use glverdict_compare::parallel;

/// Up to this many profiles, every pair is walked.
const FEW_PROFILES: usize = 4;

/// Pairs that programs are often ported between, besides neighbouring versions.
const PORTS: [[&str; 2]; 9] = [
    ["gl-4.6-core", "gles-3.0"],
    ["gl-2.1", "gl-4.1-core"],
    ["gl-4.6-compat", "gl-4.6-core"],
    ["gl-4.6-core", "gles-3.2"],
    ["gl-3.3-core", "gles-3.0"],
    ["gl-2.1", "gl-3.3-core"],
    ["gl-2.1", "gles-2.0"],
    ["gles-2.0", "webgl-1"],
    ["gles-3.0", "webgl-2"],
];

/// The earlier profile that one is best compared with: its own version, or else the one before.
fn neighbour(profiles: &[Profile], index: usize) -> Option<usize> {
    let own = &profiles[index];
    let is_kin = |other: &Profile| {
        (other.api(), other.is_core()) == (own.api(), own.is_core())
            && other.version() <= own.version()
    };
    let kin = (0..index).rev().filter(|&other| is_kin(&profiles[other]));
    kin.max_by_key(|&other| profiles[other].version())
}

/// The pairs that get the full walk, each in both orders, since a port has a direction.
fn walked_pairs(profiles: &[Profile], all: bool) -> Vec<[usize; 2]> {
    let is_walked = |&[one, other]: &[usize; 2]| {
        let names = [profiles[one].name(), profiles[other].name()];
        // A compatibility profile changes as the core profile of its version does.
        let repeats_core = names.iter().all(|name| name.ends_with("-compat"));
        all || profiles.len() <= FEW_PROFILES
            || PORTS.contains(&names)
            || neighbour(profiles, other) == Some(one) && !repeats_core
    };
    let pairs = (0..profiles.len()).flat_map(|other| (0..other).map(move |one| [one, other]));
    pairs.filter(is_walked).flat_map(|[one, other]| [[one, other], [other, one]]).collect()
}

/// Files are scripts rather than JSON, which a page cannot fetch from `file://`.
pub(crate) fn files(profiles: &[Profile], formats: &[Format], all: bool) -> Vec<(String, String)> {
    let pairs = walked_pairs(profiles, all);
    let diffs = parallel::map(&pairs, |&[one, other]| Diff::new(&profiles[one], &profiles[other]));
    let keys: Vec<_> = pairs.iter().map(|[one, other]| format!("{one}-{other}")).collect();
    let walks = keys.iter().zip(&diffs).map(|(key, diff)| {
        let walk = glverdict_json::of_port(diff);
        (format!("diff/{key}.js"), format!("COMPARISON.walks[\"{key}\"] = {walk};\n"))
    });
    let (examples, texts) = examples(profiles, &diffs);
    let abilities =
        |format: &Format| format.cells.iter().map(|cell| cell.own.clone()).collect::<Vec<_>>();
    let data = json!({
        "profiles": profiles.iter().map(tables).collect::<Value>(),
        "formats": formats.iter().map(|own| json!([own.name, abilities(own)])).collect::<Value>(),
        "walked": keys,
        "walks": {},
        "examples": examples,
        "texts": Vec::from_iter(texts),
    });
    walks.chain([("diff/data.js".into(), format!("var COMPARISON = {data};\n"))]).collect()
}

fn tables(profile: &Profile) -> Value {
    let tables = profile.tables();
    let names =
        |values: Vec<u32>| values.into_iter().map(|own| Named(own).to_string()).collect::<Vec<_>>();
    let modelled = Function::all().filter(|own| tables.functions.descriptions().is_judged(*own));
    let functions = modelled.map(Function::name).filter(|name| profile.has_function(name));
    let limits =
        tables.all_limits.rows().iter().map(|own| (Named(own.name()).to_string(), own.to_string()));
    json!({
        "name": profile.name(),
        "limits": limits.collect::<IndexMap<_, _>>(),
        "lists": {
            "Functions": functions.collect::<Vec<_>>(),
            "Targets": names(tables.targets.rows().iter().map(|row| row.name).collect()),
            "Upload formats": names(tables.formats.rows().iter().filter(|row| row.image).map(|row| row.name).collect()),
            "Upload types": names(tables.types.rows().iter().filter(|row| row.image).map(|row| row.name).collect()),
            "Texture parameters": names(tables.parameters.rows().iter().map(|row| row.name).collect()),
        },
    })
}

/// Runs the scripts of all walks and rules on every profile, so that any pair has calls to show.
/// Each outcome is four places in the list of texts.
fn examples(profiles: &[Profile], diffs: &[Diff]) -> (Vec<Value>, IndexSet<String>) {
    let of_walks = diffs.iter().flat_map(Diff::entries).map(Entry::script);
    let of_rules = RuleDoc::all().map(|rule| Example::read(rule.example()).script());
    let scripts = Vec::from_iter(of_walks.chain(of_rules).collect::<IndexSet<_>>());
    let outcomes = parallel::map(&scripts, |script| {
        let example = Example::read(script);
        profiles.iter().map(|own| outcome(&example.verdict_on(own)?)).collect::<Vec<_>>()
    });
    let mut texts = IndexSet::new();
    let examples = scripts.iter().zip(outcomes).map(|(script, outcomes)| {
        let mut place = |text| texts.insert_full(text).0;
        let outcomes: Vec<_> = outcomes.into_iter().map(|own| Some(own?.map(&mut place))).collect();
        json!({ "script": script, "outcomes": outcomes })
    });
    (examples.collect(), texts)
}

/// The error, rule, message and citation. A function that is missing shows in the tables instead.
fn outcome(verdict: &Verdict) -> Option<[String; 4]> {
    (verdict.status() == Status::Checked).then_some(())?;
    let error = ErrorName(verdict.error()).to_string();
    let violations = verdict.violations();
    Some(match violations.iter().find(|own| own.error() == Some(verdict.error())) {
        Some(own) => [error, own.cause().unwrap_or(own.rule()).into(), own.message(), own.spec()],
        None => [error, String::new(), String::new(), verdict.section()],
    })
}
