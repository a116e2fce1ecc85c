//! `glverdict exec`, around `hosted.c`.

use std::fs;
use std::io::Cursor;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

use crate::{driver_library, finish, glverdict, json_lines};

/// A working directory with the program `game`.
struct Stage(TempDir);

impl Stage {
    fn new() -> Self {
        let (folder, mut gcc) = (TempDir::new().unwrap(), Command::new("gcc"));
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/hosted.c");
        gcc.args(["-Wall", "-Wextra", "-Werror", "-g", source, "-o", "game", "-lEGL", "-lGLESv2"]);
        finish(gcc.current_dir(&folder), 0);
        Self(folder)
    }

    fn exec(&self, profile: &str, arguments: &[&str]) -> Command {
        let mut command = glverdict();
        command.current_dir(&self.0).env("GLVERDICT_LIBRARY", driver_library());
        command.args(["exec", "-p", profile, "--format", "json", "--log", "log"]).args(arguments);
        command
    }

    #[track_caller]
    fn only_finding(&self) -> Value {
        let mut findings = json_lines(&fs::read_to_string(self.0.path().join("log")).unwrap());
        assert_eq!(findings.len(), 1, "{findings:?}");
        findings.remove(0)
    }
}

#[test]
fn without_the_library_the_program_is_not_started() {
    let mut command = glverdict();
    command.args(["exec", "-p", "gles-3.0", "echo", "started"]).env("GLVERDICT_LIBRARY", "nowhere");
    let (output, errors) = finish(&mut command, 2);
    assert!(output.is_empty() && errors.contains("cargo build --release"), "{errors}");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn input_and_output_are_left_alone_and_a_finding_names_its_caller() {
    let stage = Stage::new();
    let (output, errors) = finish(stage.exec("gles-3.0", &["./game"]).write_stdin("in\0put"), 0);
    assert!(output == "in\0put" && errors.contains("valid on gles-3.0"), "{errors}");
    finish(&mut stage.exec("gles-3.0", &["./game", "bgra"]), 1);
    let place = stage.only_finding()["backtrace"][0].to_string();
    assert!(place.contains("load_sprite") && place.contains("hosted.c:13"), "{place}");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn the_report_covers_every_process_even_one_that_is_killed() {
    let stage = Stage::new();
    finish(&mut stage.exec("gles-3.0", &["sh", "-c", "./game bgra; ./game; ./game kill"]), 1);
    assert_eq!(stage.only_finding()["count"], 2);
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn a_run_without_a_context_is_status_2() {
    let (_, errors) = finish(&mut Stage::new().exec("gles-2.0", &["./game"]), 2);
    assert!(errors.contains("OpenGL ES 3.0") && errors.contains("nothing was judged"), "{errors}");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn the_sources_of_shaders_are_followed() {
    let stage = Stage::new();
    let (block_size, _) = finish(&mut stage.exec("gles-3.0", &["./game", "uniform"]), 1);
    assert_eq!(block_size, "32");
    assert_eq!(stage.only_finding()["call"], "glUniform2f");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn a_call_that_only_the_library_judges_is_a_finding() {
    let stage = Stage::new();
    let (_, errors) = finish(&mut stage.exec("gles-3.0", &["./game", "string"]), 1);
    let finding = stage.only_finding();
    assert!(finding["error"] == "GL_INVALID_VALUE" && !errors.contains("are valid"), "{errors}");
    assert!(finding["backtrace"][0].to_string().contains("hosted.c"), "{finding}");
    finish(&mut stage.exec("gles-3.0", &["--allow", "value-out-of-range", "./game", "string"]), 0);
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn a_context_without_a_surface_has_nothing_to_clear() {
    let stage = Stage::new();
    finish(&mut stage.exec("gles-3.0", &["./game", "clear"]), 1);
    assert_eq!(stage.only_finding()["error"], "GL_INVALID_FRAMEBUFFER_OPERATION");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn the_program_is_told_of_the_profiles_extensions() {
    let (stage, profile) = (Stage::new(), "gles-3.0+GL_EXT_texture_norm16");
    let (output, _) = finish(&mut stage.exec(profile, &["./game", "extensions"]), 0);
    assert_eq!(output, "GL_EXT_texture_norm16 GL_KHR_debug\n");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn the_dump_has_texels_that_came_through_a_mapping() {
    let stage = Stage::new();
    finish(&mut stage.exec("gles-3.0", &["--dump", ".", "./game", "map"]), 0);
    let file = fs::read(stage.0.path().join("game-texture-1-2d-level-0.png")).unwrap();
    let mut texel = [0; 4];
    png::Decoder::new(Cursor::new(file)).read_info().unwrap().next_frame(&mut texel).unwrap();
    assert_eq!(&texel, b"rgba");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn calls_at_exit_and_after_closing_every_descriptor_are_judged() {
    let stage = Stage::new();
    for task in ["at-exit", "close"] {
        finish(&mut stage.exec("gles-3.0", &["./game", task]), 1);
        assert_eq!(stage.only_finding()["call"], "glTexImage2D");
    }
    assert_eq!(fs::read(stage.0.path().join("own")).unwrap(), b"");
}

#[test]
#[ignore = "needs gcc and libglvnd"]
fn a_crash_within_a_call_is_no_valid_run() {
    let (_, errors) = finish(&mut Stage::new().exec("gles-3.0", &["./game", "wild-pointer"]), 2);
    assert!(errors.contains("within glBufferData") && !errors.contains("are valid"), "{errors}");
}
