//! Small inputs that ask for much memory.

use crate::{finish, glverdict, json_lines};

const COMMANDS: [&[&str]; 3] = [&["run"], &["check"], &["diff", "gl-4.6", "gl-4.5"]];

fn many_names() -> String {
    format!("@profile gl-4.6\n{}", "glCreateTextures(GL_TEXTURE_2D, 1000000, _)\n".repeat(30))
}

#[test]
fn every_command_refuses_past_the_limit_and_names_its_flag() {
    for command in COMMANDS {
        let mut glverdict = glverdict();
        glverdict.args(command).args(["-", "--max-memory", "100"]).write_stdin(many_names());
        let (_, errors) = finish(&mut glverdict, 2);
        assert!(errors.ends_with("the limit of 100 MiB; raise it with --max-memory\n"), "{errors}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_of_the_system_is_no_abort() {
    let mut shell = assert_cmd::Command::new("bash");
    shell.args(["-c", "ulimit -v 400000; exec \"$0\" check -", env!("CARGO_BIN_EXE_glverdict")]);
    let (_, errors) = finish(shell.write_stdin(many_names()), 2);
    assert!(errors.contains("more memory than the system gives"), "{errors}");
}

#[test]
fn what_the_engine_cannot_hold_is_no_gl_error() {
    let script = "@profile gl-4.6
        glGenTextures(1, &1)
        glBindTexture(GL_TEXTURE_3D, 1)
        glTexStorage3D(GL_TEXTURE_3D, 12, GL_RGBA8, 2048, 2048, 2048)
        glTexSubImage3D(GL_TEXTURE_3D, 0, 5, 5, 5, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, hex(01020304))
        glClearTexImage(1, 0, GL_RGBA, GL_UNSIGNED_BYTE, hex(01020304))
        glGenerateMipmap(GL_TEXTURE_3D)
        glCopyImageSubData(1, GL_TEXTURE_3D, 11, 0, 0, 0, 1, GL_TEXTURE_3D, 0, 0, 0, 0, 1, 1, 1)
        glCreateBuffers(1, &1)
        glNamedBufferData(1, 8589934592, NULL, GL_STATIC_DRAW)
        glNamedBufferSubData(1, 8589934588, 4, hex(01020304))
        glGenSamplers(2000000000, _)";
    let (output, _) =
        finish(glverdict().args(["run", "-", "--format", "json"]).write_stdin(script), 0);
    let errors = Vec::from_iter(json_lines(&output).iter().map(|own| own["error"].clone()));
    assert_eq!(errors, ["GL_NO_ERROR"; 11]);
    finish(glverdict().args(["check", "-"]).write_stdin(script), 0);
}
