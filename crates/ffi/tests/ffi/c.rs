//! C programs, linked with the shared and the static library.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

const EXAMPLE: [&str; 2] = ["examples/c/main.c", "examples/c/heightmap.c"];

/// Cargo builds the libraries beside the test's own binary.
pub fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

fn shared_library() -> Vec<String> {
    let folder = libraries().display().to_string();
    vec![format!("-L{folder}"), format!("-Wl,-rpath,{folder}"), "-lglverdict_ffi".into()]
}

/// Compiles a program, with every warning and the analyser's findings as errors.
fn compile(folder: &TempDir, sources: &[&str], flags: &[impl AsRef<str>]) -> PathBuf {
    let program = folder.path().join("program");
    let mut gcc = Command::new("gcc");
    gcc.current_dir(env!("CARGO_MANIFEST_DIR"))
        .args([
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Wextra",
            "-Wconversion",
            "-Werror",
            "-fanalyzer",
        ])
        .args(["-Iinclude", "-Iexamples/c", "-o"])
        .arg(&program)
        .args(sources)
        .args(flags.iter().map(AsRef::as_ref));
    finish(&mut gcc, 0);
    program
}

#[track_caller]
pub fn finish(command: &mut Command, status: i32) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text
}

fn under_valgrind(program: &Path) -> Command {
    let mut command = Command::new("valgrind");
    command.args(["--quiet", "--leak-check=full", "--error-exitcode=99"]);
    command
        .arg(concat!("--suppressions=", env!("CARGO_MANIFEST_DIR"), "/valgrind.supp"))
        .arg(program);
    command
}

#[test]
#[ignore = "needs gcc, the GL headers and valgrind"]
fn the_c_loader_passes_on_desktop_and_is_caught_on_gles_under_valgrind() {
    let folder = TempDir::new().unwrap();
    let program = compile(&folder, &EXAMPLE, &shared_library());
    assert_eq!(finish(under_valgrind(&program).arg("gl-4.6"), 0), "gl-4.6: 0 errors, 0 warnings\n");
    let caught = finish(under_valgrind(&program).arg("gles-3.0"), 1);
    assert!(caught.contains("1 error") && caught.contains("GL_EXT_texture_norm16"), "{caught}");
    finish(Command::new(&program).arg("gles-3.0+GL_EXT_texture_norm16"), 0);
}

#[test]
#[ignore = "needs gcc, the GL headers and valgrind"]
fn the_suppressions_hide_no_fault_of_the_program() {
    let folder = TempDir::new().unwrap();
    let program = compile(&folder, &["tests/c/faulty.c"], &shared_library());
    assert!(finish(&mut under_valgrind(&program), 99).contains("uninitialised value"));
    assert!(finish(under_valgrind(&program).arg("short"), 99).contains("Invalid write"));
}

#[test]
#[ignore = "needs gcc and the GL headers"]
fn the_static_library_has_every_function_of_the_header() {
    let (folder, archive) = (TempDir::new().unwrap(), libraries().join("libglverdict_ffi.a"));
    let flags = [archive.to_str().unwrap(), "-lpthread", "-ldl", "-lm"];
    finish(&mut Command::new(compile(&folder, &["tests/c/header.c"], &flags)), 0);
}

#[test]
#[ignore = "needs gcc, the GL headers and Mesa"]
fn the_c_loader_gives_the_same_texels_on_mesa() {
    let run = |flags: &[String]| {
        let folder = TempDir::new().unwrap();
        let program = compile(&folder, &["tests/c/read_back.c", EXAMPLE[1]], flags);
        let output = finish(&mut Command::new(program), 0);
        output.lines().take(2).map(String::from).collect::<Vec<_>>()
    };
    let (engine, mesa) =
        (run(&shared_library()), run(&["-DON_DRIVER", "-lEGL", "-lGL"].map(String::from)));
    assert!(engine[0].starts_with("glverdict") && !mesa[0].starts_with("glverdict"));
    assert!(mesa[1].starts_with("0 0 0 65535 4681 0 0 65535"), "{mesa:?}");
    assert_eq!(engine[1], mesa[1]);
}
