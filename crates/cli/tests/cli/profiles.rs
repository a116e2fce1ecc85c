//! `glverdict profiles`.

use crate::{finish, glverdict, json_lines};

#[test]
fn the_list_has_every_family() {
    let lines = json_lines(&finish(glverdict().args(["profiles", "--format", "json"]), 0).0);
    let names: Vec<_> = lines.iter().map(|line| line["name"].as_str().unwrap()).collect();
    for name in ["gl-1.1", "gl-2.1", "gl-4.0-compat", "gl-4.6-core", "gles-3.2", "webgl-2"] {
        assert!(names.contains(&name), "{name}");
    }
}

#[test]
fn a_shown_profile_loads_by_itself_with_its_limits() {
    let show = ["profiles", "show", "gles-3.0", "--limit", "GL_MAX_TEXTURE_SIZE=99"];
    let (text, _) = finish(glverdict().args(show), 0);
    assert_eq!(
        glverdict::Profile::from_toml(&text).unwrap().limit("GL_MAX_TEXTURE_SIZE"),
        Some(99)
    );
    let lines = json_lines(&finish(glverdict().args(show).args(["--format", "json"]), 0).0);
    assert_eq!(lines[0]["name"], "gles-3.0");
}
