//! Runs every script under `tests/scripts`. The README there explains what a line can state.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use glverdict::{Answer, Context, ErrorName, Options, Profile, Status, Verdict, consts, registry};
use glverdict_script::{Action, Reader, Statement};

/// The folders whose scripts list the allowed answers in no particular order.
const UNORDERED: [&str; 2] = ["spec", "reports"];

#[test]
fn every_script_gets_the_verdicts_that_it_states() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scripts");
    let (mut misses, mut calls) = (Vec::new(), 0);
    for path in scripts_under(&root) {
        let name = path.strip_prefix(&root).unwrap();
        let ordered = !UNORDERED.iter().any(|folder| name.starts_with(folder));
        let statements = Reader::new(fs::File::open(&path).unwrap()).collect::<Result<Vec<_>, _>>();
        let statements = statements.unwrap_or_else(|error| panic!("{}: {error}", name.display()));
        for part in statements.chunk_by(|_, next| !matches!(next.action(), Action::Profile(_))) {
            for profile in profiles(&part[0]) {
                calls += part.len();
                let found = run(part, profile, ordered);
                misses.extend(found.iter().map(|miss| format!("{}:{miss}", name.display())));
            }
        }
    }
    assert!(calls > 0, "no scripts in {}", root.display());
    assert!(misses.is_empty(), "{} misses:\n{}", misses.len(), misses.join("\n"));
}

fn scripts_under(folder: &Path) -> BTreeSet<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all =
        paths.flat_map(|path| if path.is_dir() { scripts_under(&path) } else { [path].into() });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "gl")).collect()
}

/// The words of the tag `[name …]` in a statement's comment.
fn tag<'a>(statement: &'a Statement, name: &str) -> Option<Vec<&'a str>> {
    let (_, comment) = statement.source().text().split_once('#')?;
    let mut tags = comment.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0));
    Some(tags.find_map(|tag| tag.strip_prefix(name))?.split_whitespace().collect())
}

/// The profile of a `@profile` line, or all those from it `[up to]` another version.
fn profiles(statement: &Statement) -> Vec<Profile> {
    let Action::Profile(name) = statement.action() else { panic!("a script starts with @profile") };
    let first = Profile::named(name).unwrap();
    let Some(last) = tag(statement, "up to").map(|words| words[0]) else { return vec![first] };
    let (base, additions) = name.split_at(name.find('+').unwrap_or(name.len()));
    let versions = first.version()..=Profile::named(last).unwrap().version();
    let other_flavour = |profile: &Profile| if profile.is_core() { "compat" } else { "core" };
    let range = Profile::built_in().iter().filter(|profile| {
        (profile.api() == first.api() && versions.contains(&profile.version()))
            && ![base, last].iter().any(|end| end.ends_with(other_flavour(profile)))
    });
    let named = |profile: &Profile| Profile::named(&format!("{}{additions}", profile.name()));
    let range: Vec<_> = range.map(|profile| named(profile).unwrap()).collect();
    assert!(range.len() > 1, "{name} up to {last} is no range");
    range
}

fn run(part: &[Statement], mut profile: Profile, ordered: bool) -> Vec<String> {
    for statement in part {
        if let Action::Limit { name, numbers, .. } = statement.action() {
            profile = profile.with_limits([(name, numbers)]).unwrap();
        }
    }
    let mut gl = Context::with_options(&profile, &options(&part[0]));
    let mut misses = Vec::new();
    for statement in part {
        let line = statement.source().line();
        assert!(!matches!(statement.action(), Action::Other(_)), "line {line} is no GL call");
        let Some(call) = statement.call() else { continue };
        gl.set_line(line as u64);
        let verdict = gl.call(call);
        for (stated, got) in comparisons(statement, &verdict, ordered) {
            if stated != got {
                let rules = rules(&verdict).join(" ");
                let profile = profile.name();
                misses.push(format!("{line} on {profile}: stated {stated}, got {got} [{rules}]"));
            }
        }
    }
    misses
}

fn options(statement: &Statement) -> Options {
    let numbers = |name| -> Option<Vec<u8>> {
        Some(tag(statement, name)?.iter().map(|word| word.parse().unwrap()).collect())
    };
    let mut options = Options::new().srgb(tag(statement, "srgb").is_some());
    if let Some(bits) = numbers("bits") {
        let color = bits[..4].try_into().unwrap();
        options = options.color_bits(color).depth_bits(bits[4]).stencil_bits(bits[5]);
    }
    if let Some(words) = tag(statement, "budget") {
        options = options.memory_budget(words[0].parse().unwrap());
    }
    options.samples(numbers("samples").map_or(0, |samples| samples[0].into()))
}

fn rules(verdict: &Verdict) -> Vec<&'static str> {
    let findings = [verdict.violations(), verdict.warnings()].concat();
    findings.iter().map(|finding| finding.rule()).collect::<BTreeSet<_>>().into_iter().collect()
}

/// Each thing that a line states, beside what the engine says.
fn comparisons(statement: &Statement, verdict: &Verdict, ordered: bool) -> Vec<(String, String)> {
    let statuses = [Status::Unavailable, Status::Undefined, Status::Skipped];
    let status = statuses.into_iter().find(|status| tag(statement, status.into()).is_some());
    let status = status.unwrap_or(Status::Checked);
    let mut pairs = vec![(status.to_string(), verdict.status().to_string())];
    if status == Status::Checked {
        let stated = statement.expected().unwrap_or(&[consts::NO_ERROR]);
        pairs.push((names(stated), names(&verdict.allowed())));
        let first = |error| format!("{} first", ErrorName(error));
        pairs.extend(ordered.then(|| (first(stated[0]), first(verdict.error()))));
    }
    if let Some(mut stated) = tag(statement, "finds") {
        stated.sort();
        pairs.push((format!("{stated:?}"), format!("{:?}", rules(verdict))));
    }
    pairs.extend(tag(statement, "gives").map(|words| answers(&words, verdict.answer())));
    pairs
}

fn names(errors: &[u32]) -> String {
    let sorted: BTreeSet<_> = errors.iter().map(|error| ErrorName(*error).to_string()).collect();
    Vec::from_iter(sorted).join(" | ")
}

fn answers(stated: &[&str], answer: Option<Answer>) -> (String, String) {
    let number = |word: &&str| {
        let named = registry::enum_value(word).map(|value| value as f64);
        named.unwrap_or_else(|| word.parse().unwrap()).to_string()
    };
    let got: Vec<String> = match answer {
        Some(Answer::Bytes(bytes)) => {
            return (stated.concat(), bytes.iter().map(|byte| format!("{byte:02x}")).collect());
        }
        Some(Answer::Integers(numbers)) => numbers.iter().map(i64::to_string).collect(),
        Some(Answer::Floats(numbers)) => numbers.iter().map(f64::to_string).collect(),
        _ => return (stated.join(" "), "nothing".into()),
    };
    (stated.iter().map(number).collect::<Vec<_>>().join(" "), got.join(" "))
}
