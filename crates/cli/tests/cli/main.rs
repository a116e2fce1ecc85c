//! The `glverdict` binary as its users run it: one module a command.

mod audit;
mod binary;
mod check;
mod completions;
mod devices;
mod diff;
mod docs;
mod drivers;
#[cfg(target_os = "linux")]
mod exec;
mod explain;
mod import;
mod lint;
mod memory;
mod pastes;
mod profiles;
mod quirks;
mod recordings;
mod regenerate;
mod released;
mod report;
mod run;
mod snapshot;
mod source_code;
mod standing;
#[cfg(target_os = "linux")]
mod watch;
#[path = "../../../script/tests/script/writer.rs"]
mod writer;

use std::path::{Path, PathBuf};

use assert_cmd::Command;

/// The binary, with colour left to its default.
fn glverdict() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glverdict"));
    command.env_remove("CLICOLOR_FORCE");
    command
}

/// Runs `command`, checks its exit status, and gives its standard output and standard error.
#[track_caller]
fn finish(command: &mut Command, status: i32) -> (String, String) {
    let output = command.assert().code(status).get_output().clone();
    let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
    (text(output.stdout), text(output.stderr))
}

/// The output of `--format json`.
fn json_lines(output: &str) -> Vec<serde_json::Value> {
    output.lines().map(|line| serde_json::from_str(line).expect("each line is JSON")).collect()
}

/// The EGL driver, which Cargo builds beside this binary when it tests the whole workspace.
fn driver_library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libglverdict_ffi.so")
}

/// The top of the repository.
fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[test]
fn every_command_has_examples_in_its_help() {
    let (help, _) = finish(glverdict().arg("--help"), 0);
    let list =
        help.lines().take_while(|line| *line != "Options:").filter(|line| line.starts_with("  "));
    let names: Vec<_> = list.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(
        names.contains(&"completions") && names.ends_with(&["import", "audit", "regenerate"]),
        "{help}"
    );
    for name in names {
        let (help, _) = finish(glverdict().args([name, "--help"]), 0);
        assert!(help.contains("Examples:"), "{name} has no examples");
    }
}

#[test]
fn a_misspelt_command_is_status_2_with_a_suggestion() {
    let (_, errors) = finish(glverdict().arg("completion"), 2);
    assert!(errors.contains("'completions'"), "{errors}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_glverdict"));
    let output = command.args(["completions", "bash"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
