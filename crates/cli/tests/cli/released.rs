//! The files that release 0.1.0 wrote, in `tests/released`, still load and give its answers.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use glverdict_driver::conform::Baseline;
use serde_json::Value;

use crate::{finish, glverdict, json_lines};

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

/// One object of `run`, without its wording, which may change. A plain pass gives `None`.
fn answer(call: &Value) -> Option<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let list = |key: &str| call[key].as_array().into_iter().flatten();
    let rules = |key| list(key).map(|one| text(&one["rule"])).collect::<Vec<_>>();
    let mut parts = [
        ("", vec![text(&call["status"])]),
        ("", call["error"].as_str().map(String::from).into_iter().collect()),
        ("allows ", list("allowed").map(text).collect()),
        ("breaks ", rules("violations")),
        ("warns ", rules("warnings")),
        ("gives ", call.get("results").or(call.get("result")).map(text).into_iter().collect()),
    ];
    // The release did not judge draws. It only warned of the textures that they would sample.
    if call["call"] == "glDrawArrays" {
        parts.iter_mut().filter(|(label, _)| *label != "warns ").for_each(|(_, all)| all.clear());
    }
    let parts = parts.into_iter().filter(|(_, values)| !values.is_empty());
    let parts = parts.map(|(label, mut values)| {
        values.sort();
        format!("{label}{}", values.join(" "))
    });
    let answer = parts.collect::<Vec<_>>().join("; ").replace("GL_", "");
    (!["", "checked; NO_ERROR; allows NO_ERROR"].contains(&answer.as_str())).then_some(answer)
}

/// The text of `answers.txt`, as the program that `binary` starts would have it.
fn answers(binary: impl Fn() -> Command) -> String {
    let (calls, folder) =
        (fs::read_to_string(stored("calls.gl")).unwrap(), tempfile::tempdir().unwrap());
    // Each paragraph becomes a script, in which its calls keep their line numbers.
    let (mut scripts, mut lines_before) = (Vec::new(), 0);
    for paragraph in calls.split("\n\n") {
        let script = folder.path().join(format!("{}.gl", scripts.len()));
        fs::write(&script, "\n".repeat(lines_before) + paragraph + "\n").unwrap();
        lines_before += paragraph.lines().count() + 1;
        scripts.push(script);
    }
    let profiles = fs::read_dir(stored("profiles")).unwrap().map(|entry| entry.unwrap().path());
    let mut profiles: Vec<_> = profiles.collect();
    profiles.sort();

    let mut text = String::new();
    let mut by_line: BTreeMap<u64, BTreeMap<String, String>> = BTreeMap::new();
    for (letter, profile) in ('a'..).zip(&profiles) {
        text += &format!("{letter} = {}\n", profile.file_name().unwrap().display());
        let mut run = binary();
        run.args(["run", "--format", "json", "--profile"]).arg(profile).args(&scripts);
        for call in json_lines(&finish(&mut run, 1).0) {
            let Some(answer) = answer(&call) else { continue };
            let answers = by_line.entry(call["line"].as_u64().unwrap()).or_default();
            answers.entry(answer).or_default().push(letter);
        }
    }
    for (line, answers) in by_line {
        text.extend(
            answers.iter().map(|(answer, letters)| format!("{line} {letters}: {answer}\n")),
        );
    }
    text
}

#[test]
fn each_profile_gives_the_answers_of_the_release() {
    let path = stored("answers.txt");
    if let Some(release) = std::env::var_os("WRITE_ANSWERS_OF") {
        fs::write(&path, answers(|| Command::new(&release))).unwrap();
    }
    let (then, now) = (fs::read_to_string(path).unwrap(), answers(glverdict));
    let only_in = |one: &str, other: &str| {
        let own = one.lines().filter(|line| !other.lines().any(|same| same == *line));
        own.collect::<Vec<_>>().join("\n")
    };
    assert!(
        then == now,
        "for these lines of calls.gl, the release answered\n{}\n\nbut the answers are now\n{}",
        only_in(&then, &now),
        only_in(&now, &then)
    );
}

fn assert_matches(profile: impl AsRef<Path>, snapshot: &str) {
    let mut command = glverdict();
    command.args(["snapshot", "--profile"]).arg(profile.as_ref());
    finish(command.arg("--check").arg(stored(snapshot)), 0);
}

#[test]
fn built_in_profiles_match_their_snapshots() {
    assert_matches("gl-4.5-core", "snapshots/gl-4.5-core.txt");
    assert_matches("gles-2.0", "snapshots/gles-2.0.txt");
}

#[test]
fn stored_profiles_match_their_snapshots() {
    assert_matches(stored("profiles/resolved-core.toml"), "snapshots/gl-4.5-core.txt");
    assert_matches(stored("profiles/user.toml"), "snapshots/user.txt");
}

#[test]
fn the_baseline_keeps_every_departure() {
    let text = fs::read_to_string(stored("baseline.txt")).unwrap();
    let parsed = Baseline::parse(text.as_bytes()).unwrap().to_string();
    let departures = |text: &str| {
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        lines.skip(1).map(String::from).collect::<Vec<_>>()
    };
    assert_eq!(departures(&parsed), departures(&text));
}
