//! Real programs, recorded on Mesa and judged from the unedited dump.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use glverdict::Profile;
use serde_json::Value;
use tempfile::TempDir;

use crate::{finish, glverdict, json_lines};

struct Recording {
    dump: String,
    folder: TempDir,
}

impl Recording {
    /// `api` is apitrace's name for the window system: `gl` or `egl`.
    fn of(api: &str, program: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        let output = |command: &mut Command| {
            let output = command.current_dir(&folder).output().unwrap();
            assert!(output.status.success(), "{program:?}: {output:?}");
            String::from_utf8_lossy(&output.stdout).into_owned()
        };
        let mut trace = Command::new("xvfb-run");
        trace.args(["-a", "apitrace", "trace", "-a", api, "-o", "trace"]).args(program);
        output(trace.env("LIBGL_ALWAYS_SOFTWARE", "1").env("PIGLIT_PLATFORM", "glx"));
        let dump = output(Command::new("apitrace").args(["dump", "--verbose", "trace"]));
        std::fs::write(folder.path().join("dump"), &dump).unwrap();
        Self { dump, folder }
    }

    fn of_glmark2(api: &str, program: &str, scenes: &[&str]) -> Self {
        let scenes: Vec<_> = scenes.iter().map(|scene| format!("-b{scene}:nframes=2")).collect();
        let scenes = scenes.iter().map(String::as_str);
        Self::of(api, &[program, "-s", "64x64"].into_iter().chain(scenes).collect::<Vec<_>>())
    }

    /// `base` with the modelled extensions that the driver told the program of.
    fn profile(&self, base: &str) -> String {
        let lists = self.dump.lines().filter(|line| line.contains("name = GL_EXTENSIONS"));
        let offered: BTreeSet<_> = lists.flat_map(|line| line.split([' ', '"'])).collect();
        let mut names = Profile::named(base).unwrap().available_extensions();
        names.retain(|name| offered.contains(name));
        [&[base], &names[..]].concat().join("+")
    }

    fn judge(&self, command: &str, profile: &str, status: i32) -> Vec<Value> {
        let arguments = [command, "--format", "json", "--profile", profile, "dump"];
        json_lines(&finish(glverdict().current_dir(&self.folder).args(arguments), status).0)
    }

    /// The text of each `glTexImage2D` that a profile refuses, with its violations.
    fn refused_uploads(&self, profile: &str, status: i32) -> Vec<(&str, Vec<Value>)> {
        let lines: Vec<_> = self.dump.lines().collect();
        let calls = self.judge("run", profile, status);
        let uploads: Vec<_> = calls.iter().filter(|call| call["call"] == "glTexImage2D").collect();
        assert_eq!(uploads.len(), self.dump.matches(" glTexImage2D(").count());
        let refused = uploads.into_iter().filter(|call| call["error"] != "GL_NO_ERROR");
        let text = |call: &Value| lines[call["line"].as_u64().unwrap() as usize - 1];
        refused.map(|call| (text(call), call["violations"].as_array().unwrap().clone())).collect()
    }
}

#[test]
#[ignore = "needs apitrace, glmark2 and xvfb"]
fn glmark2_is_judged_on_three_families() {
    let recording = Recording::of_glmark2("gl", "glmark2", &["texture", "shadow", "desktop"]);
    assert_eq!(recording.refused_uploads("gl-4.5-compat", 0), []);

    let [(depth, violations)] = &recording.refused_uploads("gles-3.0", 1)[..] else { panic!() };
    assert!(depth.contains("internalformat = GL_DEPTH_COMPONENT,"), "{depth}");
    assert!(violations[0]["help"].as_str().unwrap().contains("GL_DEPTH_COMPONENT24"));

    let refused = recording.refused_uploads("gl-1.1", 1);
    let rules = refused.iter().flat_map(|(_, violations)| violations);
    let rules: BTreeSet<_> = rules.map(|violation| violation["rule"].as_str().unwrap()).collect();
    let due = [
        "format-invalid",
        "internal-format-invalid",
        "size-exceeds-limit",
        "size-not-power-of-two",
    ];
    assert_eq!(rules, due.into());
}

fn assert_no_scene_has_a_finding(api: &str, program: &str, base: &str) {
    let list = Command::new(program).arg("--list-scenes").output().unwrap().stdout;
    let list = String::from_utf8(list).unwrap();
    let mut scenes: Vec<_> =
        list.lines().filter_map(|line| line.strip_prefix("[Scene] ")).collect();
    assert!(scenes.contains(&"terrain"), "{list}");
    scenes.extend([
        "desktop:effect=shadow",
        "texture:texture-filter=mipmap",
        "buffer:update-method=subdata",
    ]);
    let recording = Recording::of_glmark2(api, program, &scenes);
    assert_eq!(recording.judge("check", &recording.profile(base), 0), [Value::Null; 0]);
    let mut command = glverdict();
    let (output, _) = finish(
        command.current_dir(&recording.folder).args(["check", "-p", "recorded", "trace"]),
        0,
    );
    assert!(output.starts_with("== recorded: no errors\n\nThe calls are valid"), "{output}");
}

#[test]
#[ignore = "needs apitrace, glmark2 and xvfb"]
fn no_glmark2_scene_has_a_finding() {
    assert_no_scene_has_a_finding("gl", "glmark2", "gl-4.5-compat");
}

#[test]
#[ignore = "needs apitrace, glmark2 and xvfb"]
fn no_glmark2_es2_scene_has_a_finding() {
    assert_no_scene_has_a_finding("egl", "glmark2-es2", "gles-3.2");
}

fn piglit(test: &str) -> PathBuf {
    let libraries = std::fs::read_dir("/usr/lib").unwrap().map(|entry| entry.unwrap().path());
    let mut places = libraries.map(|folder| folder.join("piglit/bin").join(test));
    places.find(|path| path.exists()).expect("piglit is installed")
}

#[test]
#[ignore = "needs apitrace, piglit and xvfb"]
fn every_error_that_piglit_provokes_is_allowed() {
    for test in
        ["teximage-errors", "tex-errors", "proxy-texture", "ext_texture_integer-api-teximage"]
    {
        let recording = Recording::of("gl", &[piglit(test).to_str().unwrap(), "-auto"]);
        let provokes = recording.dump.contains("glGetError() = GL_INVALID");
        assert!(provokes || test == "proxy-texture", "{test} provoked nothing");
        let findings =
            recording.judge("check", &recording.profile("gl-4.5-compat"), provokes.into());
        let unexpected: Vec<_> = findings.iter().filter(|one| !one["recorded"].is_null()).collect();
        assert!(unexpected.is_empty(), "{test}: {unexpected:#?}");
    }
}
