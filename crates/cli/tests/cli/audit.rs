use std::fs;
use std::path::Path;

use crate::{finish, glverdict};

const PAGE: &str = "<refentry xml:id='glGenTextures'><refsynopsisdiv><funcsynopsis><funcprototype>
<funcdef>void <function>glGenTextures</function></funcdef>
<paramdef>GLsizei <parameter>n</parameter></paramdef><paramdef>GLuint *<parameter>textures</parameter></paramdef>
</funcprototype></funcsynopsis></refsynopsisdiv><refsect1><title>Errors</title>
<para>GL_INVALID_ENUM is generated if n is negative.</para></refsect1></refentry>";

fn json(lines: &str) -> Vec<serde_json::Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_wrong_code_is_found_until_the_page_is_mended() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("es3.0/glGenTextures.xml");
    fs::create_dir(page.parent().unwrap()).unwrap();
    fs::write(&page, PAGE).unwrap();
    let (out, _) = finish(glverdict().args(["audit", "--format", "json"]).arg(folder.path()), 1);
    let [finding] = &json(&out)[..] else { panic!("{out}") };
    let fields = ["page", "profile", "subject", "page_says", "spec_says"].map(|key| &finding[key]);
    let page_says = "GL_INVALID_ENUM if n is below 0";
    assert_eq!(
        fields,
        ["glGenTextures", "gles-3.0", "value-negative", page_says, "GL_INVALID_VALUE"]
    );
    finish(glverdict().args(["run", "-"]).write_stdin(finding["script"].as_str().unwrap()), 0);

    fs::write(&page, PAGE.replace("ENUM", "VALUE")).unwrap();
    let (out, _) = finish(glverdict().arg("audit").arg(&page), 0);
    assert_eq!(out, "pages: 1, disagreements: 0, error entries tried: 1 of 1\n");
}

#[test]
fn a_page_of_no_known_version_needs_a_profile() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("page.xml"), PAGE).unwrap();
    let (_, errors) = finish(glverdict().arg("audit").arg(folder.path()), 2);
    assert!(errors.contains("--profile"), "{errors}");
    finish(glverdict().args(["audit", "--profile", "gl-1.1"]).arg(folder.path()), 1);
}

#[test]
#[ignore = "needs ../shared/reference"]
fn the_stored_findings_are_current_and_their_scripts_hold() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let audit = |format| {
        let pages = Path::new(env!("GLVERDICT_SHARED")).join("reference/refpages");
        finish(glverdict().args(["audit", "--format", format]).arg(pages), 1).0
    };
    let stored = fs::read_to_string(root.join("docs/generated/audit-findings.md")).unwrap();
    assert!(
        stored == audit("markdown"),
        "docs/generated/audit-findings.md is out of date: see docs/audit.md"
    );

    let folder = tempfile::tempdir().unwrap();
    let mut run = glverdict();
    run.args(["run", "--format", "json"]);
    for (number, finding) in json(&audit("json")).iter().enumerate() {
        let Some(script) = finding["script"].as_str() else { continue };
        let path = folder.path().join(format!("{number}.gl"));
        fs::write(&path, script).unwrap();
        run.arg(path);
    }
    finish(&mut run, 0);
}

#[test]
fn the_ledger_fails_on_an_entry_with_neither_a_rule_nor_a_reason() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("es3/glGenTextures.xml");
    fs::create_dir(page.parent().unwrap()).unwrap();
    fs::write(&page, PAGE).unwrap();
    let (out, _) = finish(glverdict().args(["audit", "--ledger"]).arg(&page), 1);
    assert!(out.starts_with("glGenTextures.xml:5: GL_INVALID_ENUM, key "), "{out}");
    assert!(out.contains("entries: 1, checked: 0, with a reason: 0, open: 1"), "{out}");

    fs::write(&page, PAGE.replace("ENUM", "VALUE")).unwrap();
    let (out, _) = finish(glverdict().args(["audit", "--ledger", "--format=json"]).arg(&page), 0);
    let [entry] = &json(&out)[..] else { panic!("{out}") };
    let fields = ["page", "profile", "error", "rule"].map(|key| &entry[key]);
    assert_eq!(fields, ["glGenTextures", "gles-3.2", "GL_INVALID_VALUE", "value-negative"]);
    assert!(entry["reason"].is_null());
    finish(glverdict().args(["run", "-"]).write_stdin(entry["script"].as_str().unwrap()), 0);

    // The folder lacks all the other pages that the ledger has rows for.
    let (_, errors) = finish(glverdict().args(["audit", "--ledger"]).arg(folder.path()), 1);
    assert!(errors.contains("stale row: glDrawArrays on gles-3.2"), "{errors}");
}

#[test]
fn the_ledger_refuses_what_it_does_not_cover() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("page.xml"), PAGE).unwrap();
    for (more, words) in [
        ("--format=human", "gl4 or es3"),
        ("--format=markdown", "Markdown"),
        ("--profile=gles-3.0", "cannot be used with"),
    ] {
        let (_, errors) =
            finish(glverdict().args(["audit", "--ledger", more]).arg(folder.path()), 2);
        assert!(errors.contains(words), "{errors}");
    }
}
