use std::fs;

use tempfile::TempDir;

use crate::{finish, glverdict};

const REGISTRY: &str = "<registry><enums><enum name='GL_RGB' value='0x1907'/></enums></registry>";
const PAGE: &str =
    "<refentry><table><tgroup><thead><row><entry>Base Internal Format</entry></row></thead>
<tbody><row><entry>GL_RGB</entry></row></tbody></tgroup></table></refentry>";

fn project(errata: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("specs")).unwrap();
    let sources = "formats.small = 'page'";
    for (name, text) in [
        ("gl.xml", REGISTRY),
        ("page.xml", PAGE),
        ("specs/sources.toml", sources),
        ("specs/errata.toml", errata),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn regenerate(folder: &TempDir, args: &[&str], status: i32) -> (String, String) {
    let sources = ["regenerate", "--refpages", ".", "--registry", "gl.xml"];
    finish(glverdict().current_dir(folder).args(sources).args(args), status)
}

#[test]
fn check_lists_the_differences_until_they_are_written() {
    let folder = project("");
    let (out, _) = regenerate(&folder, &["--check"], 1);
    assert!(out.contains("formats/small.toml: differs") && out.contains("+ GL_RGB = {"), "{out}");
    let (out, _) = regenerate(&folder, &["--check", "--format", "json"], 1);
    assert!(
        out.starts_with(r#"{"file":"registry/enums.tsv","removed":[],"added":["GL_RGB"#),
        "{out}"
    );
    assert!(!folder.path().join("specs/formats").exists());

    assert!(regenerate(&folder, &[], 0).0.contains("formats/small.toml: rewritten"));
    assert_eq!(regenerate(&folder, &["--check"], 0).0, "specs is up to date\n");
}

#[test]
fn a_stale_erratum_is_status_1_with_or_without_check() {
    let texts = "id = 'gap', page = 'page', page-says = 'no', spec-says = 'yes', section = '1'";
    let folder = project(&format!("erratum = [{{ {texts}, rows.GL_RGB.spec.base = 'GL_RGB' }}]"));
    for args in [&["--check"][..], &[]] {
        let (_, errors) = regenerate(&folder, args, 1);
        assert!(errors.contains("erratum gap no longer applies"), "{errors}");
    }
    assert!(!folder.path().join("specs/formats").exists());
}

#[test]
fn a_folder_without_the_inputs_is_status_2() {
    let (_, errors) = regenerate(&project(""), &["--specs", "elsewhere"], 2);
    assert!(errors.contains("sources.toml: no such file"), "{errors}");
}
