//! `check`, `run` and `diff` on binary recordings, with no apitrace at hand.

use std::fs;

use tempfile::TempDir;

use crate::check::dump;
use crate::writer::{recording, snappy, unpacked};
use crate::{finish, glverdict, json_lines};

fn upload(format: &str, pixels: &str) -> String {
    format!(
        "glTexImage2D(GL_TEXTURE_2D, 0, {format}, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, {pixels})"
    )
}

/// Runs a command on a file called `game.trace`, in a folder of its own.
fn on_file(file: &[u8], arguments: &[&str], status: i32) -> (String, String, TempDir) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("game.trace"), file).unwrap();
    let mut command = glverdict();
    let (output, errors) = finish(
        command.current_dir(&folder).env("PATH", "").args(arguments).arg("game.trace"),
        status,
    );
    (output, errors, folder)
}

#[test]
fn a_file_and_a_pipe_give_the_findings_of_the_dump() {
    let calls =
        dump(&["glFlush()", "glEnable(GL_FRAMEBUFFER_SRGB)", "glActiveTexture(GL_TEXTURE0 + 40)"]);
    let file = recording(&calls);
    let (output, summary, _) = on_file(&file, &["check", "-p", "gles-3.0", "--format", "json"], 1);
    let found = Vec::from_iter(
        json_lines(&output).iter().map(|own| format!("{} {}", own["number"], own["call"])),
    );
    assert_eq!(found, [r#"1 "glEnable""#, r#"2 "glActiveTexture""#]);
    let needs = "valid on gles-3.0 with GL_EXT_sRGB_write_control and a GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS of 41.";
    assert!(summary.contains(needs), "{summary}");
    let mut piped = glverdict();
    assert_eq!(
        finish(
            piped
                .args(["check", "-p", "gles-3.0", "--format", "json", "-"])
                .write_stdin(file.clone()),
            1
        ),
        (output, summary)
    );
    let (both, ..) = on_file(&file, &["check", "-p", "gl-4.6", "-p", "gles-3.0"], 1);
    assert!(both.contains("The calls are valid on gl-4.6-core.") && both.contains(needs), "{both}");
}

#[test]
fn damage_is_an_error_after_the_verdicts_up_to_there() {
    let bytes = unpacked(&dump(&["glEnable(GL_FOG)"]));
    let file = snappy([&bytes[..], &[9]]);
    let offset = format!("error: game.trace is damaged at byte {} ", snappy([&bytes[..]]).len());
    for command in [
        &["check", "-p", "gles-3.0"][..],
        &["run", "-p", "gles-3.0"],
        &["diff", "gl-2.1", "gles-3.0"],
    ] {
        let (output, errors, _) = on_file(&file, command, 2);
        assert!(output.contains("GL_FOG") && errors.starts_with(&offset), "{output}{errors}");
    }
    let (output, ..) = on_file(&file, &["check", "-p", "gl-2.1"], 2);
    assert!(output.contains("not fully judged") && !output.contains("valid"), "{output}");
    assert!(
        on_file(b"\x90\x00\xff\x01", &["check"], 2)
            .1
            .contains("neither text nor an apitrace recording")
    );
}

#[test]
fn a_file_that_ends_early_is_never_called_valid() {
    let file = recording(&dump(&["glEnable(GL_BLEND)", "glDisable(GL_DEPTH_TEST)"]));
    for arguments in [&["check", "-p", "gles-3.0"][..], &["check"]] {
        let (output, errors, _) = on_file(&file[..file.len() - 9], arguments, 0);
        assert!(
            !output.contains("valid") && errors.contains("is cut short at byte"),
            "{output}{errors}"
        );
    }
}

#[test]
fn a_dump_has_each_texture_as_the_program_last_had_it() {
    let calls = dump(&[
        "glBindTexture(GL_TEXTURE_2D, 1)",
        &upload("GL_RGBA8", "hex(00000000)"),
        &upload("GL_RGBA8", "hex(ff804020)"),
        "glDeleteTextures(1, &1)",
        "glBindTexture(GL_TEXTURE_2D, 1)",
        "glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1)",
        "glBufferData(GL_PIXEL_UNPACK_BUFFER, 12, NULL, GL_STREAM_DRAW)",
        "glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 4, 8, GL_MAP_WRITE_BIT) = 0x7000",
        "memcpy(0x7004, hex(01020304), 4) // fake",
        "glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER) = 1",
        &upload("GL_RGBA8", "8"),
        "glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)",
        "glBindTexture(GL_TEXTURE_2D, 2)",
        &upload("GL_RGBA8", "NULL"),
    ]);
    let (_, errors, folder) = on_file(&recording(&calls), &["run", "--dump", "out"], 0);
    let texel = |name: &str| {
        let file = fs::read(folder.path().join(format!("out/game-texture-{name}-2d-level-0.png")))
            .unwrap();
        let mut texel = [0; 4];
        png::Decoder::new(std::io::Cursor::new(file))
            .read_info()
            .unwrap()
            .next_frame(&mut texel)
            .unwrap();
        texel
    };
    assert_eq!([texel("1"), texel("1#2")], [[0xff, 0x80, 0x40, 0x20], [1, 2, 3, 4]]);
    assert_eq!(folder.path().join("out").read_dir().unwrap().count(), 2);
    assert!(
        errors.contains("texture-2-2d-level-0.png is left out, since its texels are unknown"),
        "{errors}"
    );
}

#[test]
fn a_text_dump_says_that_it_has_no_texels() {
    let folder = TempDir::new().unwrap();
    let mut command = glverdict();
    command
        .args(["run", "-", "--dump"])
        .arg(folder.path())
        .write_stdin(dump(&[&upload("GL_RGBA8", "blob(4)")]));
    assert!(finish(&mut command, 0).1.contains("from data that was not recorded"));
}

#[test]
fn diff_compares_the_texels_of_a_texture_that_is_deleted() {
    // Desktop GL takes signed bytes as (2c + 1) / 255 before 4.2, and as c / 127 from then on.
    let signed =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 1, 1, 0, GL_RGBA, GL_BYTE, hex(00000000))";
    let calls = dump(&["glBindTexture(GL_TEXTURE_2D, 1)", signed, "glDeleteTextures(1, &1)"]);
    let (output, ..) = on_file(&recording(&calls), &["diff", "gl-4.1-compat", "gl-4.2-compat"], 1);
    assert!(output.contains("when it was deleted: 1 of its 1 texels differs"), "{output}");
}
