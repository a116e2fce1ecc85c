//! `glverdict watch`, around `watched.c`, `quirks.c`, glmark2 and Qt.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

use crate::{finish, glverdict};

const BINARY: &str = env!("CARGO_BIN_EXE_glverdict");
const ON_GLES: [&str; 3] = ["watch", "--profile", "gles-3.0"];
const TO_LOG: [&str; 5] = ["--format", "json", "--log", "log", "--"];

/// A working directory with a folder for temporary files, and the program `game` if it is built.
struct Stage(TempDir);

impl Stage {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        fs::create_dir(folder.path().join("tmp")).unwrap();
        Self(folder)
    }

    fn with_game(flags: &[&str]) -> Self {
        Self::building("watched.c", flags)
    }

    fn building(source: &str, flags: &[&str]) -> Self {
        let stage = Self::new();
        let mut gcc = Command::from(stage.command("gcc"));
        gcc.args([
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-fanalyzer",
            "-g",
            "-o",
            "game",
        ]);
        gcc.arg(format!("{}/tests/cli/{source}", env!("CARGO_MANIFEST_DIR"))).args(flags);
        finish(&mut gcc, 0);
        stage
    }

    fn with_egl_game() -> Self {
        Self::with_game(&["-lEGL", "-lGL"])
    }

    fn command(&self, program: &str) -> std::process::Command {
        let mut command = std::process::Command::new(program);
        command.current_dir(self.0.path()).env("TMPDIR", self.0.path().join("tmp"));
        // With a display, a program whose files tell nothing is taken for a GLX one.
        command.env("DISPLAY", ":none").env_remove("CLICOLOR_FORCE");
        command
    }

    fn watch(&self, program: &[&str]) -> Command {
        let mut command = Command::from(self.command(BINARY));
        command.args(ON_GLES).args(TO_LOG).args(program);
        command
    }

    fn watch_on_x(&self, program: &[&str]) -> Command {
        let mut command = Command::from(self.command("xvfb-run"));
        command.args(["-a", BINARY]).args(ON_GLES).args(TO_LOG).args(program);
        command
    }

    /// The findings in the log. Nothing else may have been left behind.
    fn findings(&self) -> Vec<Value> {
        let names = |folder| {
            fs::read_dir(self.0.path().join(folder)).unwrap().map(|own| own.unwrap().file_name())
        };
        let left: Vec<_> = names("tmp").chain(names("")).collect();
        assert!(
            left.iter().all(|name| ["tmp", "game", "log"].iter().any(|own| name == own)),
            "{left:?}"
        );
        let log = fs::read_to_string(self.0.path().join("log")).unwrap();
        log.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    fn assert_sprite_was_caught(&self, times: u64) {
        let findings = self.findings();
        let [upload] = &findings[..] else { panic!("{findings:?}") };
        assert_eq!((&upload["call"], &upload["count"]), (&"glTexImage2D".into(), &times.into()));
        let place = upload["backtrace"][0].as_str().unwrap();
        assert!(place.contains("load_sprite") && place.contains("watched.c:"), "{place}");
    }
}

#[test]
fn without_apitrace_the_program_is_not_started() {
    let stage = Stage::new();
    let (output, errors) = finish(stage.watch(&["/bin/echo", "started"]).env("PATH", ""), 2);
    assert!(output.is_empty() && errors.contains("apitrace, which is not installed"), "{errors}");
}

#[test]
fn a_wrong_profile_or_log_shows_before_the_program_starts() {
    for (flag, value) in [("--profile", "gles-9"), ("--log", "/no/such/folder/log")] {
        let (output, errors) =
            finish(glverdict().args(["watch", flag, value, "echo", "started"]), 2);
        assert!(output.is_empty() && errors.contains(value), "{errors}");
    }
}

#[test]
#[ignore = "needs apitrace"]
fn a_missing_program_and_one_without_gl_are_status_2() {
    let stage = Stage::new();
    let (_, errors) = finish(&mut stage.watch(&["./game"]), 2);
    assert_eq!(errors, "error: cannot run ./game: there is no such program\n");
    let (output, errors) = finish(&mut stage.watch(&["echo", "--help"]), 2);
    assert!(output.contains("echo"), "{output}");
    assert!(errors.starts_with("error: no GL call of echo was recorded through GLX"), "{errors}");
    assert!(stage.findings().is_empty());
}

#[test]
#[ignore = "needs apitrace, Mesa and gcc"]
fn input_and_output_are_left_alone_and_the_report_names_the_caller() {
    let stage = Stage::with_egl_game();
    let mut command = Command::from(stage.command(BINARY));
    let (output, errors) = finish(command.args(ON_GLES).arg("./game").write_stdin("in\0put"), 1);
    assert_eq!(output, "in\0put");
    assert!(errors.starts_with("loading... done\n== gles-3.0: 1 error"), "{errors}");
    assert!(errors.contains("called from ./game: load_sprite") && !errors.contains("apitrace"));

    let joined = format!("echo input | '{BINARY}' watch -p gl-4.6-compat --log log ./game 2>&1");
    let (output, _) = finish(Command::from(stage.command("sh")).args(["-c", &joined]), 0);
    assert_eq!(output, "loading... done\ninput\n");
}

#[test]
#[ignore = "needs apitrace and script"]
fn a_terminal_stays_a_terminal() {
    let stage = Stage::new();
    let line = format!(
        "'{BINARY}' watch -p gl-1.1 sh -c 'test -t 0 -a -t 1 -a -t 2 && echo all three >&2'"
    );
    let (output, _) =
        finish(Command::from(stage.command("script")).args(["-qc", &line, "/dev/null"]), 0);
    assert!(output.starts_with("all three\r\n"), "{output}");
}

#[test]
#[ignore = "needs apitrace, Mesa and gcc"]
fn a_crash_still_gives_a_report_or_says_why_not() {
    let stage = Stage::with_egl_game();
    let (_, errors) = finish(&mut stage.watch(&["./game", "crash"]), 1);
    assert!(
        errors.starts_with("loading... done\nwarning: ./game ended with signal: 11"),
        "{errors}"
    );
    assert!(errors.contains("\n    ./game: main") && !errors.contains("trace"), "{errors}");
    stage.assert_sprite_was_caught(1);

    let (_, errors) = finish(&mut stage.watch(&["./game", "wild-pointer"]), 2);
    assert!(errors.contains("load_sprite") && errors.contains("too little memory"), "{errors}");
    let (_, errors) = finish(&mut stage.watch(&["./game", "kill"]), 2);
    assert!(errors.contains("ended before apitrace could save any"), "{errors}");
    let mut half_lost = Command::from(stage.command(BINARY));
    finish(half_lost.args(["watch", "-p", "gl-4.6", "sh", "-c", "./game; ./game kill"]), 2);
    assert!(stage.findings().is_empty());
}

#[test]
#[ignore = "needs apitrace, Mesa and gcc"]
fn an_interrupt_reaches_the_program_behind_a_script_and_gives_a_report() {
    let stage = Stage::with_egl_game();
    for signal in ["INT", "TERM"] {
        let mut command = stage.command("env");
        // A shell starts background jobs, such as this test may be, with interrupts ignored.
        command.args(["--default-signal", BINARY]).args(ON_GLES).args(TO_LOG);
        command.args(["sh", "-c", "echo ready | ./game wait; echo not stopped"]);
        let mut watch = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "ready");
        finish(Command::new("sh").args(["-c", &format!("kill -{signal} {}", watch.id())]), 0);
        assert_eq!(watch.wait().unwrap().code(), Some(1));
        assert!(lines.next().is_none());
        stage.assert_sprite_was_caught(1);
    }
}

#[test]
#[ignore = "needs apitrace, Mesa and gcc"]
fn every_process_of_a_script_is_judged_even_one_that_outlives_it() {
    let stage = Stage::with_egl_game();
    finish(&mut stage.watch(&["sh", "-c", "./game; cd tmp; ../game crash; ../game linger &"]), 1);
    stage.assert_sprite_was_caught(3);
}

#[test]
#[ignore = "needs apitrace, Mesa, gcc and xvfb"]
fn a_program_that_links_glx_is_served_behind_xvfb_run() {
    let stage = Stage::with_game(&["-DON_GLX", "-lGL", "-lX11"]);
    finish(stage.watch(&["xvfb-run", "-n", "870", "-a", "./game"]).env_remove("DISPLAY"), 1);
    stage.assert_sprite_was_caught(1);
}

#[test]
#[ignore = "needs apitrace, Mesa, glmark2 and xvfb"]
fn glmark2_runs_to_its_end_and_its_depth_texture_is_reported() {
    for program in ["glmark2-es2", "glmark2"] {
        let stage = Stage::new();
        let arguments =
            [program, "-s", "64x64", "-b", "texture:nframes=2", "-b", "shadow:nframes=2"];
        let (output, errors) = finish(&mut stage.watch_on_x(&arguments), 1);
        assert!(
            output.contains("glmark2 Score") && !errors.contains("apitrace"),
            "{output}{errors}"
        );
        let findings = stage.findings();
        let is_depth_texture = |finding: &&Value| {
            finding["call"] == "glTexImage2D" && finding.to_string().contains("GL_DEPTH_COMPONENT")
        };
        let depth = findings.iter().find(is_depth_texture).expect(program);
        assert!(depth["backtrace"][0].as_str().unwrap().contains(program), "{depth}");
    }
}

#[test]
#[ignore = "needs apitrace, Mesa and gcc"]
fn no_quirk_of_the_tracer_gives_a_finding_or_passes_unseen() {
    let stage = Stage::building("quirks.c", &["-lEGL", "-lGLESv2"]);
    let valid = "The calls are valid on recorded.";
    for (quirk, status, words) in [
        ("half-float", 0, valid),
        ("compressed", 0, valid),
        ("rgb565", 0, valid),
        ("srgb", 0, valid),
        ("fork", 0, valid),
        ("untraced", 2, "apitrace does not record glTexStorage3DMultisampleOES"),
        ("fork-and-quit", 2, "ended before apitrace could save its last calls"),
        ("quick-exit", 2, "is cut short"),
    ] {
        let mut command = Command::from(stage.command(BINARY));
        command.args(["watch", "-p", "recorded"]).args(TO_LOG).args(["./game", quirk]);
        let (_, errors) = finish(&mut command, status);
        assert!(
            errors.contains(words) && errors.contains("valid") == (status == 0),
            "{quirk}: {errors}"
        );
        assert!(stage.findings().is_empty(), "{quirk}");
    }
}

#[test]
#[ignore = "needs apitrace, Mesa and gcc"]
fn a_disguised_driver_sends_the_program_down_the_targets_path() {
    let stage = Stage::building("quirks.c", &["-lEGL", "-lGLESv2"]);
    let watch = |flag, status| {
        finish(
            Command::from(stage.command(BINARY)).args([
                "watch",
                flag,
                "gles-3.0",
                "./game",
                "half-float",
            ]),
            status,
        )
    };
    assert!(watch("--profile", 1).1.contains("GL_HALF_FLOAT_OES"));
    let (output, errors) = watch("--as", 0);
    assert!(
        output.starts_with("OpenGL ES 3.0 ") && output.ends_with(", 2048 texels, 0\n"),
        "{output}"
    );
    assert!(
        errors.contains("valid on gles-3.0.")
            && errors.contains("the program saw GL_EXT_debug_label"),
        "{errors}"
    );
}

#[test]
#[ignore = "needs apitrace, Mesa, Qt Quick and xvfb"]
fn qt_gets_the_tracer_of_its_platform() {
    let stage = Stage::new();
    let scene = "import QtQuick
        Window { width: 64; height: 64; visible: true; Text { text: 'a' } onFrameSwapped: timer.start()
                 Timer { id: timer; interval: 300; onTriggered: Qt.quit() } }";
    fs::write(stage.0.path().join("scene.qml"), scene).unwrap();
    let (_, errors) =
        finish(&mut stage.watch_on_x(&["timeout", "60", "/usr/lib/qt6/bin/qml", "scene.qml"]), 1);
    let log = fs::read_to_string(stage.0.path().join("log")).unwrap();
    assert!(log.contains("shader-version-unsupported"), "{errors}");
}
