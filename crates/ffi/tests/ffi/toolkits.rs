//! Programs that know nothing of glverdict, and get their contexts from it through libglvnd.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::c::{finish, libraries};

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/toolkits");

/// A command whose only EGL driver is the engine, with this profile.
fn on(profile: &str, program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    let vendor = concat!(env!("CARGO_MANIFEST_DIR"), "/glverdict-egl.json");
    command.env("__EGL_VENDOR_LIBRARY_FILENAMES", vendor).env("LD_LIBRARY_PATH", libraries());
    command.env("GLVERDICT_PROFILE", profile).current_dir(PROGRAMS);
    command.env("SDL_VIDEODRIVER", "offscreen").env("PYOPENGL_PLATFORM", "egl");
    command
}

#[test]
#[ignore = "needs gcc, libepoxy, GLEW, SDL2, GLFW and Xvfb"]
fn c_programs_pass_on_desktop_and_are_caught_on_gles() {
    let toolkits: [(_, &[_]); 4] = [
        ("epoxy.c", &["-lepoxy"]),
        ("glew.c", &["-lGLEW", "-lGL", "-lEGL"]),
        ("sdl2.c", &["-lSDL2", "-lGL"]),
        ("glfw.c", &["-lglfw", "-lGL"]),
    ];
    let folder = TempDir::new().unwrap();
    let program = folder.path().join("program");
    for (source, links) in toolkits {
        let mut gcc = Command::new("gcc");
        gcc.current_dir(PROGRAMS).args(["-Wall", "-Werror", source, "-o"]);
        finish(gcc.arg(&program).args(links), 0);
        let run = |profile, status| match source {
            // GLFW insists on a window.
            "glfw.c" => finish(on(profile, "xvfb-run").arg("-a").arg(&program), status),
            _ => finish(&mut on(profile, &program), status),
        };
        let passed = run("gl-4.6-compat", 0);
        assert!(passed.starts_with("glverdict gl-4.6-compat, 48x32\n"), "{source}: {passed}");
        let caught = run("gles-3.0", 1);
        assert!(caught.contains("error[format-invalid]"), "{source}: {caught}");
    }
}

#[test]
#[ignore = "needs PyOpenGL and moderngl"]
fn python_programs_pass_on_one_profile_and_are_caught_on_another() {
    let programs = [
        ("with_pyopengl.py", "gl-4.6-compat", "gl-2.1", "GL_R8"),
        ("with_moderngl.py", "gl-4.6-core", "gl-3.3-core", "4096"),
    ];
    for (program, passes, fails, cause) in programs {
        // Debian's packages belong to Debian's Python.
        let run = |profile, status| finish(on(profile, "/usr/bin/python3").arg(program), status);
        assert!(run(passes, 0).starts_with(&format!("glverdict {passes}\n")), "{program}");
        let caught = run(fails, 1);
        assert!(caught.contains("error[") && caught.contains(cause), "{program}: {caught}");
    }
}

#[test]
#[ignore = "needs gcc and Mesa"]
fn a_program_gets_the_answers_that_it_gets_from_mesa() {
    let folder = TempDir::new().unwrap();
    let (program, mut gcc) = (folder.path().join("program"), Command::new("gcc"));
    gcc.current_dir(PROGRAMS).args(["-Wall", "-Werror", "queries.c", "-lGL", "-lEGL", "-o"]);
    finish(gcc.arg(&program), 0);
    let answers = |command: &mut Command| {
        let output = command.env("EGL_PLATFORM", "surfaceless").output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let (ours, mesa) =
        (answers(&mut on("gl-4.5-compat", &program)), answers(&mut Command::new(&program)));
    let differences =
        Vec::from_iter(ours.lines().zip(mesa.lines()).filter(|(own, other)| own != other));
    assert!(differences.is_empty() && mesa.contains("status: 8219"), "{differences:#?}");
}

#[test]
#[ignore = "needs eglinfo"]
fn eglinfo_describes_the_profile() {
    let output = on("gles-3.0", "eglinfo").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    for line in ["EGL API version: 1.5", "EGL vendor string: glverdict", "APIs: OpenGL_ES\n"] {
        assert!(text.contains(line), "{line}: {text}");
    }
}

/// `docs/egl.md` says what each cause in the list means.
#[test]
#[ignore = "needs piglit, glxinfo, Mesa and Xvfb"]
fn piglits_error_tests_fail_only_where_that_is_explained() {
    let piglit = PathBuf::from(format!("/usr/lib/{}-linux-gnu/piglit", std::env::consts::ARCH));
    let folder = TempDir::new().unwrap();
    // The tests ask for extensions by name, so the profile is Mesa's own listing.
    let (listing, mut glxinfo) = (folder.path().join("mesa.txt"), Command::new("xvfb-run"));
    fs::write(&listing, finish(glxinfo.args(["-a", "glxinfo", "-l"]), 0)).unwrap();

    let (mut passed, mut failed) = (0, BTreeSet::new());
    for entry in fs::read_dir(piglit.join("bin")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let is_of_errors = ["error", "invalid", "negative"].iter().any(|own| name.contains(own));
        if !is_of_errors || name.starts_with("glx") {
            continue;
        }
        let context = if name.contains("gles") { "es" } else { "compat" };
        let mut test = on(&format!("{}:{context}", listing.display()), entry.path());
        test.env("PIGLIT_PLATFORM", "surfaceless_egl").env("PIGLIT_SOURCE_DIR", &piglit);
        let output = test.current_dir(&folder).arg("-auto").output().unwrap().stdout;
        let output = String::from_utf8_lossy(&output);
        passed += usize::from(output.contains(r#"PIGLIT: {"result": "pass""#));
        failed.extend(output.contains(r#"PIGLIT: {"result": "fail""#).then_some(name));
    }
    let explained = include_str!("../piglit-failures.tsv").lines();
    assert_eq!(failed, explained.map(|own| own.split('\t').next().unwrap().into()).collect());
    assert!(passed >= 60, "only {passed} pass");
}
