use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{finish, glverdict};

const PAGE: &str = "<refentry id='glWidget'>
<refsect1><title>Parameters</title><varlistentry><term><parameter>mode</parameter></term>
  <listitem><para>Must be GL_A, or in Table 1.</para></listitem></varlistentry></refsect1>
<refsect1><title>Description</title><xi:include href='table.xml'/></refsect1>
<refsect1><title>Errors</title>
  <para>GL_INVALID_ENUM may be generated if <parameter>mode</parameter> is GL_B.</para></refsect1>
</refentry>";

const TABLE: &str =
    "<table><title>Modes</title><tgroup><thead><row><entry>Mode</entry></row></thead>
<tbody><row><entry>GL_C</entry></row></tbody></tgroup></table>";

fn import(files: &[(&str, &str)], args: &[&str], status: i32) -> (String, String) {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    finish(glverdict().current_dir(&folder).arg("import").args(args), status)
}

#[test]
fn json_has_one_object_a_page() {
    let (out, _) =
        import(&[("page.xml", PAGE), ("table.xml", TABLE)], &[".", "--format", "json"], 0);
    let page: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(page["page"], "glWidget");
    assert_eq!(page["parameters"][0]["accepted"], json!(["GL_A"]));
    assert_eq!(
        page["tables"],
        json!([{"number": 1, "title": "Modes", "columns": ["Mode"], "rows": [["GL_C"]]}])
    );
    let error = json!({
        "code": "GL_INVALID_ENUM", "certainty": "may", "line": 6,
        "text": "GL_INVALID_ENUM may be generated if mode is GL_B.",
        "parameters": ["mode"], "constants": ["GL_B"],
        "mentions": [
            {"kind": "parameter", "name": "mode", "offset": 36},
            {"kind": "constant", "name": "GL_B", "offset": 44},
        ],
    });
    assert_eq!(page["errors"], json!([error]));
}

#[test]
fn one_page_is_shown_in_full_and_a_missing_include_is_status_1() {
    let (out, errors) = import(&[("page.xml", PAGE)], &["page.xml"], 1);
    let expected = "glWidget (page.xml): 1 parameter, 1 error, 0 tables

Parameters
  mode: GL_A, table 1

Errors
  GL_INVALID_ENUM may be generated if mode is GL_B.
";
    assert_eq!(out, expected);
    assert_eq!(errors, "warning: page.xml:4: include table.xml: no such file\n");
}

#[test]
fn a_tree_goes_on_past_a_malformed_file() {
    let (out, errors) =
        import(&[("bad.xml", "<a>\n</b>"), ("page.xml", PAGE), ("table.xml", TABLE)], &["."], 1);
    assert_eq!(
        out,
        "glWidget (page.xml): 1 parameter, 1 error, 1 table\n1 page imported, 0 incomplete; 1 file refused\n"
    );
    assert!(errors.contains("bad.xml:2: malformed XML"), "{errors}");
}

#[test]
fn no_page_at_all_is_status_2() {
    let cases =
        [("absent", "absent: "), (".", "no reference page"), ("other.xml", "not a reference page")];
    for (path, expected) in cases {
        let (out, errors) = import(&[("other.xml", "<html/>")], &[path], 2);
        assert!(out.is_empty() && errors.contains(expected), "{errors}");
    }
}
