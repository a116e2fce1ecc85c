//! Runs the commands and scripts that the README and the docs show.
//!
//! In a `console` block, each `$` line is run by a shell, in a folder that looks like the
//! repository's root. The lines after it are its output, where `...` stands for any lines. A `gl`
//! block is a script that must pass. `<!-- needs: peers -->` before a block leaves it to CI.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::root;

struct Block {
    language: String,
    needs_peers: bool,
    text: String,
}

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", "docs/guides", "docs/generated"].map(|own| root().join(own));
    let docs = folders.iter().flat_map(|own| fs::read_dir(own).unwrap());
    let docs = docs.map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain([root().join("README.md")]).collect()
}

fn blocks(page: &Path) -> Vec<Block> {
    let text = format!("\n{}", fs::read_to_string(page).unwrap());
    let pieces: Vec<&str> = text.split("\n```").collect();
    let block = |pair: &[&str]| {
        let (language, text) = pair[1].split_once('\n').unwrap_or((pair[1], ""));
        let needs_peers = pair[0].trim_end().ends_with("<!-- needs: peers -->");
        Block { language: language.into(), needs_peers, text: text.into() }
    };
    pieces.chunks_exact(2).map(block).collect()
}

/// Each command, with any continuation or here-document, and the lines that follow it.
fn commands(block: &str) -> Vec<(String, Vec<&str>)> {
    let (mut all, mut lines) = (Vec::<(String, Vec<&str>)>::new(), block.lines());
    while let Some(line) = lines.next() {
        let Some(mut command) = line.strip_prefix("$ ").map(String::from) else {
            all.last_mut().expect("a console block starts with a command").1.push(line.trim_end());
            continue;
        };
        while command.ends_with('\\') || command.contains("<<'EOF'") && !command.ends_with("\nEOF")
        {
            command = format!("{command}\n{}", lines.next().expect("the command ends"));
        }
        all.push((command, Vec::new()));
    }
    all
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [line, rest @ ..] if actual.is_empty() => line.is_empty() && matches(rest, actual),
        [line, rest @ ..] => *line == actual[0] && matches(rest, &actual[1..]),
    }
}

/// A folder to write in, with links to what the commands read.
fn stage(scratch: &Path) -> PathBuf {
    let folder = scratch.join("glverdict");
    fs::create_dir(&folder).unwrap();
    symlink(Path::new(env!("GLVERDICT_SHARED")), scratch.join("shared")).unwrap();
    for name in ["crates", "docs", "examples", "profiles", "snapshots", "specs"] {
        symlink(root().join(name), folder.join(name)).unwrap();
    }
    folder
}

/// Its status, and both of its outputs in the order that they were written.
fn shell(command: &str, folder: &Path) -> (Option<i32>, String) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_glverdict")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let command = format!("exec 2>&1\n{}", command.replace("cargo run -- ", "glverdict "));
    let mut bash = Command::new("bash");
    bash.args(["-c", &command]).current_dir(folder).env("PATH", path).env_remove("CLICOLOR_FORCE");
    bash.env("GLVERDICT_LIBRARY", crate::driver_library()).env("PYTHONDONTWRITEBYTECODE", "1");
    let output = bash.output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stdout).into())
}

fn faults_in(block: &Block, folder: &Path) -> Vec<String> {
    if block.language == "gl" {
        fs::write(folder.join("block.gl"), &block.text).unwrap();
        let (status, output) = shell("glverdict run --quiet block.gl", folder);
        return Vec::from_iter((status != Some(0)).then_some(output));
    }
    let fault = |(command, expected): (String, Vec<&str>)| {
        let (status, output) = shell(&command, folder);
        let actual: Vec<_> = output.lines().map(str::trim_end).collect();
        let shows_error = expected.iter().any(|line| line.starts_with("error"));
        let ended_well = matches!(status, Some(0 | 1)) || status == Some(2) && shows_error;
        (!ended_well || !matches(&expected, &actual)).then(|| format!("$ {command}\n{output}"))
    };
    commands(&block.text).into_iter().filter_map(fault).collect()
}

/// A page's blocks run in order and share a folder, so one can use the files of another.
fn run_pages(with_peers: bool) {
    let (mut faults, mut count) = (Vec::new(), 0);
    for page in pages() {
        let mut blocks = blocks(&page);
        blocks.retain(|block| ["console", "gl"].contains(&block.language.as_str()));
        blocks.retain(|block| with_peers || !block.needs_peers);
        if with_peers && !blocks.iter().any(|block| block.needs_peers) {
            continue;
        }
        let scratch = tempfile::tempdir().unwrap();
        let folder = stage(scratch.path());
        let found = blocks.iter().flat_map(|block| faults_in(block, &folder));
        faults.extend(found.map(|fault| format!("{}:\n{fault}", page.display())));
        count += blocks.len();
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_docs_show_what_the_commands_print() {
    run_pages(false);
}

#[test]
#[ignore = "needs ../shared, real drivers and apitrace"]
fn the_docs_show_what_the_commands_print_with_peers() {
    run_pages(true);
}

#[test]
fn links_lead_to_files_and_the_readme_has_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for page in pages() {
        let name = page.strip_prefix(root()).unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("({name})")), "{name}");
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{name} links to {target}");
        }
    }
}
