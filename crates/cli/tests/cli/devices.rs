//! A device's listing as a profile, and `--devices`.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{finish, glverdict, json_lines};

const BGRA: &str =
    "glTexImage2D(GL_TEXTURE_2D, 0, GL_BGRA, 4, 4, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL)";
const LARGE: &str =
    "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 8192, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)";
const ETC2: &str =
    "glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 8, NULL)";
const OF_BGRA: &str = "GL_EXT_texture_format_BGRA8888";

const GLXINFO: &str = "name of display: :0
OpenGL vendor string: Example
OpenGL renderer string: Example GPU
OpenGL core profile version string: 4.1 (Core Profile) Mesa 22.3
OpenGL core profile extensions:
    GL_ARB_robustness, GL_ARB_texture_storage

OpenGL version string: 3.0 Mesa 22.3
OpenGL extensions:
    GL_ARB_spirv_extensions,
    GL_ARB_robustness

OpenGL ES profile version string: OpenGL ES 3.0 Mesa 22.3
OpenGL ES profile extensions:
    GL_EXT_texture_format_BGRA8888, GL_OES_EGL_image
";

/// Six devices, of which the first four have BGRA and the last three have large textures.
fn phones() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for at in 0..6 {
        let report = json!({
            "OpenGL ES renderer": {
                "GL_RENDERER": if at < 3 { "Mali-400 MP" } else { "Adreno (TM) 530" },
                "GL_VERSION": if at < 3 { "OpenGL ES 2.0" } else { "OpenGL ES 3.2 V@415" },
            },
            "OpenGL ES 2.0 capabilities": { "GL_MAX_TEXTURE_SIZE": if at < 3 { 4096 } else { 16384 } },
            "extensions": if at < 4 { vec![OF_BGRA, "GL_OES_depth24"] } else { vec!["GL_OES_depth24"] },
        });
        fs::write(folder.path().join(format!("{at}.json")), report.to_string()).unwrap();
    }
    fs::write(folder.path().join("torn.json"), "{\"extensions\": [").unwrap();
    folder
}

fn survey(command: &str, folder: &Path, input: &str, status: i32) -> (Vec<Value>, String) {
    let mut run = glverdict();
    run.args([command, "--format", "json", "--devices"]).arg(folder).arg(input);
    let (output, errors) = finish(&mut run, status);
    (json_lines(&output), errors)
}

fn counts(lines: &[Value]) -> [u64; 2] {
    ["valid", "devices"].map(|field| lines.last().unwrap()[field].as_u64().unwrap())
}

#[test]
fn a_call_is_counted_with_its_cause_and_an_unreadable_file_is_named() {
    let folder = phones();
    let (lines, errors) = survey("explain", folder.path(), BGRA, 1);
    assert_eq!((counts(&lines), &lines[1]["unreadable"]), ([4, 6], &json!(1)));
    assert_eq!(
        (&lines[0]["lacks"], &lines[0]["families"]),
        (&json!(OF_BGRA), &json!({ "Adreno 5xx": 2 }))
    );
    assert!(errors.contains("torn.json"), "{errors}");
    assert_eq!(counts(&survey("explain", folder.path(), LARGE, 1).0), [3, 6]);
    assert_eq!(counts(&survey("explain", folder.path(), "glFlush()", 0).0), [6, 6]);
}

#[test]
fn a_program_is_valid_only_where_all_of_its_calls_are() {
    let (folder, work) = (phones(), tempfile::tempdir().unwrap());
    let (script, code) = (work.path().join("calls.gl"), work.path().join("calls.c"));
    fs::write(&script, format!("{BGRA}\n{LARGE}\n")).unwrap();
    fs::write(&code, format!("void f() {{\n{BGRA};\n{LARGE};\n}}\n")).unwrap();
    for (command, path) in [("check", script), ("lint", code)] {
        let (lines, _) = survey(command, folder.path(), path.to_str().unwrap(), 1);
        assert_eq!(counts(&lines), [1, 6], "{command}");
        // The three that lack only large textures are more than the two that lack only BGRA.
        assert_eq!(lines.last().unwrap()["best_change"]["wins"], 3, "{command}");
    }
}

#[test]
fn a_limit_that_is_not_listed_leaves_a_device_in_doubt() {
    let folder = phones();
    let call = "glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGB, 64, 64, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL)";
    let (lines, _) = survey("explain", folder.path(), call, 0);
    assert_eq!((counts(&lines), &lines[1]["not_judged"]), ([3, 6], &json!(3)));
    assert_eq!(lines[0]["unlisted"], "GL_MAX_CUBE_MAP_TEXTURE_SIZE");
}

#[test]
fn only_an_extension_that_takes_the_call_as_it_stands_is_lacked() {
    let folder = phones();
    for (call, lacks) in [
        ("glGenVertexArrays(1, _)", json!(null)),
        ("glGetProgramBinaryOES(1, 100, _, _, _)", json!("GL_OES_get_program_binary")),
    ] {
        assert_eq!(survey("explain", folder.path(), call, 1).0[0]["lacks"], lacks, "{call}");
    }
}

#[test]
fn a_fault_among_repeating_frames_is_found() {
    let (folder, work) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("glxinfo.txt"), GLXINFO).unwrap();
    let frames = |count, call: &str| {
        format!("glLoadIdentity()\n{call}\n{}", "glFlush()\n".repeat(40)).repeat(count)
    };
    let sound = frames(200, "glOrtho(0, 5, 0, 1, 0, 1)");
    let flat = [&*sound, &frames(1, "glOrtho(0, 0, 0, 1, 0, 1)"), &sound].concat();
    for (script, valid) in [(sound, 1), (flat, 0), (frames(200, "glPushMatrix()"), 0)] {
        let path = work.path().join("calls.gl");
        fs::write(&path, script).unwrap();
        let chosen = format!("{}:compat", folder.path().display());
        let mut run = glverdict();
        run.args(["check", "--format", "json", "--devices", &chosen]).arg(path);
        // The listing has no limits, so a stack that overflows its least depth is only in doubt.
        let output = String::from_utf8(run.output().unwrap().stdout).unwrap();
        assert_eq!(counts(&json_lines(&output)), [valid, 1]);
    }
}

#[test]
fn an_unknown_format_is_judged_beside_an_extension_that_is_not_modelled() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("load.c");
    fs::write(&path, "void f() { glCompressedTexImage2D(GL_TEXTURE_2D, 0, f, w, h, 0, n, p); }")
        .unwrap();
    let (output, _) = finish(glverdict().args(["lint", "-p", "es2+KHR_debug"]).arg(path), 0);
    assert!(output.contains("0 of 1 call") && !output.contains("does not model"), "{output}");
}

#[test]
fn a_folder_without_listings_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (_, errors) = survey("explain", folder.path(), BGRA, 2);
    assert!(errors.contains("holds no device listing"), "{errors}");
}

#[test]
fn a_listing_is_a_profile_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let utf16 = format!("\u{feff}{}", GLXINFO.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [GLXINFO.as_bytes(), &utf16] {
        fs::write(folder.path().join("glxinfo.txt"), bytes).unwrap();
        let run = |profile: &str, status| {
            let mut run = glverdict();
            finish(
                run.current_dir(&folder).args(["run", "--profile", profile, "-"]).write_stdin(BGRA),
                status,
            )
        };
        let (_, notes) = run("glxinfo.txt", 1);
        assert!(notes.contains("glxinfo.txt:es") && notes.contains("limits"), "{notes}");
        run("glxinfo.txt:es", 0);
        let mut show = glverdict();
        let (text, _) =
            finish(show.current_dir(&folder).args(["profiles", "show", "glxinfo.txt:compat"]), 0);
        assert!(text.contains("version = [3, 0]") && text.contains("GL_ARB_robustness"), "{text}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_counts_on_the_public_reports_are_those_of_their_json() {
    let folder = tempfile::tempdir().unwrap();
    let mut tar = std::process::Command::new("tar");
    tar.arg("xf")
        .arg(Path::new(env!("GLVERDICT_SHARED")).join("devices/android-reports.tar.xz"))
        .current_dir(&folder);
    assert!(tar.status().unwrap().success());
    let files = fs::read_dir(folder.path().join("android-reports")).unwrap();
    let read = |own: fs::DirEntry| serde_json::from_slice(&fs::read(own.path()).unwrap()).unwrap();
    let mut reports: Vec<Value> = files.map(|own| read(own.unwrap())).collect();
    let version =
        |own: &Value| own["OpenGL ES renderer"]["GL_VERSION"].as_str().unwrap().to_owned();
    assert_eq!(reports.len(), 7404);
    reports.retain(|own| !["", "OpenGL ES-CM 1.0"].contains(&&*version(own)));

    let lists =
        |own: &Value, name: &str| own["extensions"].as_array().unwrap().contains(&json!(name));
    let size = |own: &Value| own["OpenGL ES 2.0 capabilities"]["GL_MAX_TEXTURE_SIZE"].as_u64();
    let pvrtc = ETC2.replace("RGB8_ETC2, 4, 4, 0, 8", "RGB_PVRTC_4BPPV1_IMG, 8, 8, 0, 32");
    type Test<'a> = &'a dyn Fn(&Value) -> bool;
    let cases: [(&str, Test); 3] = [
        (BGRA, &|own| lists(own, OF_BGRA)),
        (LARGE, &|own| size(own) >= Some(8192)),
        (&pvrtc, &|own| lists(own, "GL_IMG_texture_compression_pvrtc")),
    ];
    for (call, is_valid) in cases {
        let (lines, errors) = survey("explain", folder.path(), call, 1);
        let direct = reports.iter().filter(|own| is_valid(own)).count() as u64;
        assert_eq!((counts(&lines), errors.lines().count()), ([direct, 7402], 2), "{call}");
    }
}
