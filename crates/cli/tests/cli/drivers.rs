//! `conform`, `probe`, `profiles intersect` and `run --egl`.

use std::fs;

use assert_cmd::Command;
use glverdict_driver::testing;
use serde_json::Value;

use crate::{finish, glverdict};

fn on_angle(arguments: &[&str]) -> Command {
    let mut command = glverdict();
    command.args(arguments).arg("--egl").arg(testing::angle());
    command
}

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
#[cfg(unix)]
fn a_missing_driver_is_status_2_and_says_what_to_install() {
    for command in [&["conform"][..], &["probe"], &["run", "-"]] {
        let mut run = glverdict();
        run.args(command).args(["--profile", "gles-3.0", "--egl", "absent/libEGL.so"]);
        let (_, errors) = finish(run.write_stdin("glFlush()"), 2);
        assert!(errors.contains("absent/libEGL.so") && errors.contains("install Mesa"), "{errors}");
    }
}

#[test]
fn files_that_cannot_be_used_are_refused_before_the_run() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("known.txt"), "glverdict baseline 1\nwrong\n").unwrap();
    for (flag, value, message) in [
        ("--baseline", "known.txt", "known.txt, line 2: a cause starts with"),
        ("--baseline", "absent.txt", "cannot read absent.txt"),
        ("--write-baseline", "absent/known.txt", "cannot write absent/known.txt"),
        ("--shard", "0/4", "I from 1 to N"),
    ] {
        let mut run = glverdict();
        run.current_dir(&folder).args(["conform", "--profile", "gles-3.0", flag, value]);
        let (_, errors) = finish(&mut run, 2);
        assert!(errors.contains(message), "{errors}");
    }
}

#[test]
fn an_intersection_is_a_profile() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = ["profiles", "intersect", "gl-4.6", "gles-3.0", "--name", "a \"b\""];
    fs::write(folder.path().join("both.toml"), finish(glverdict().args(arguments), 0).0).unwrap();
    let script = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_FLOAT, NULL) => GL_INVALID_OPERATION
        glBindTexture(GL_TEXTURE_2D, 7) => GL_INVALID_OPERATION";
    let mut run = glverdict();
    run.current_dir(&folder).args(["run", "--profile", "both.toml", "-"]);
    assert!(finish(run.write_stdin(script), 0).0.contains("on a \"b\": 3 calls"));
}

#[test]
#[ignore = "needs ANGLE"]
fn a_probed_profile_loads_with_the_extensions_asked_for() {
    let probe = |arguments: &[&str]| {
        let (text, _) = finish(on_angle(&["probe"]).args(arguments), 0);
        glverdict::Profile::from_toml(&text).unwrap()
    };
    let device = probe(&["--profile", "gles-2.0+OES_texture_float"]);
    assert_eq!((device.name(), device.version()), ("angle-gles-2.0", (2, 0)));
    assert!(device.extensions().any(|name| name == "GL_OES_texture_float"));
    assert_eq!(device.limit("GL_MAX_TEXTURE_SIZE"), Some(8192));
    let all = probe(&["--profile", "gles-2.0", "--all-extensions"]);
    assert!(all.extensions().count() > device.extensions().count() + 10);
    let (_, errors) = finish(&mut on_angle(&["probe", "--profile", "gl-4.5"]), 2);
    assert!(errors.contains("use Mesa"), "{errors}");
}

#[test]
#[ignore = "needs ANGLE"]
fn departures_come_with_scripts_and_a_baseline_accepts_them() {
    let folder = tempfile::tempdir().unwrap();
    let conform = |arguments: &[&str], status| {
        let mut run = on_angle(&["conform", "--profile", "gles-2.0", "--sequences", "0"]);
        finish(run.current_dir(&folder).args(arguments), status).0
    };
    let departures = objects(&conform(&["--format", "json", "--write-baseline", "known.txt"], 0));
    for departure in &departures {
        assert!(departure["rule"].is_string() && departure["allowed"].is_array(), "{departure}");
        let mut run = on_angle(&["run", "--format", "json", "-"]);
        let (lines, _) = finish(run.write_stdin(departure["script"].as_str().unwrap()), 0);
        assert_eq!(objects(&lines).pop().unwrap()["driver"]["departure"], departure["kind"]);
    }
    let junit = conform(&["--format", "junit", "--summary", "summary.json"], 1);
    assert!(junit.contains(&format!("failures=\"{}\"", departures.len())), "{junit}");
    let summary = fs::read_to_string(folder.path().join("summary.json")).unwrap();
    let summary: Value = serde_json::from_str(&summary).unwrap();
    assert!(summary["rules"]["cube-face-not-square"].as_u64() > Some(0));
    let text = conform(&["--baseline", "known.txt", "--shard", "2/2"], 0);
    assert!(text.contains("Cases for each rule"), "{text}");
}

#[test]
#[ignore = "needs Mesa 22.3"]
fn run_survives_a_crash_and_keeps_short_memory_from_the_driver() {
    let script = "@profile gl-4.5
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, blob(63))
        glGetIntegerv(GL_PACK_ALIGNMENT, _)
        glReadBuffer(GL_NONE)
        glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 4, 4, 0)
        glFlush()";
    let mut run = glverdict();
    run.args(["run", "--egl", "system", "--format", "json", "-"]);
    let lines = objects(&finish(run.write_stdin(script), 1).0);
    let statuses: Vec<_> = lines.iter().map(|line| &line["driver"]["status"]).collect();
    assert_eq!(statuses, ["not-run", "answered", "answered", "crash", "not-run"]);
    assert_eq!(lines[1]["driver"]["result"], 4);
}

#[test]
#[ignore = "needs Mesa and a C compiler"]
fn an_old_egl_gives_the_same_description_or_a_clear_failure() {
    let folder = tempfile::tempdir().unwrap();
    let probe = |arguments: &[&str], status| {
        finish(glverdict().args(["probe", "--profile", "gles-2.0"]).args(arguments), status)
    };
    let [old, mute] = ["-DOLD", "-DMUTE"].map(|flag| {
        let library = folder.path().join(format!("lib{flag}.so"));
        let mut compiler = std::process::Command::new("cc");
        compiler
            .args(["-shared", "-fPIC", flag])
            .arg(crate::root().join("crates/cli/tests/cli/old_egl.c"));
        compiler.args(["-Wl,--no-as-needed", "-l:libEGL.so.1", "-o"]).arg(&library);
        assert!(compiler.status().unwrap().success());
        library.to_str().unwrap().to_owned()
    });
    let (usual, _) = probe(&[], 0);
    assert!(usual.contains("GL_MAX_TEXTURE_SIZE = 16384"), "{usual}");
    assert_eq!(probe(&["--egl", &old], 0).0, usual);
    assert!(probe(&["--egl", &mute], 2).1.contains("answers no GL_VERSION"));
    let (_, errors) =
        finish(glverdict().args(["conform", "--profile", "gles-2.0", "--egl", &old]), 2);
    assert!(errors.contains("no RGBA8, D24S8 surface"), "{errors}");

    assert!(probe(&["--device", "software"], 0).0.contains("llvmpipe"));
    assert!(probe(&["--device", "63"], 2).1.contains("(software)"));
}
