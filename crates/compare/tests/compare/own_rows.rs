//! A function that gets its row from a user's profile is picked up by every tool.

use glverdict::Profile;
use glverdict::consts::*;
use glverdict_compare::diff::{Diff, FunctionFilter, Kind};
use glverdict_compare::explain::{CallExplanation, Explanation};
use glverdict_compare::snapshot::Snapshot;

use crate::diff::assert_scripts_show_their_entries;
use crate::{own, profile};

fn with_image_units(units: u32, accesses: &str) -> Profile {
    let changes = format!(
        r#"
        functions = ["glBindImageTextureEXT"]
        [limits]
        GL_MAX_IMAGE_UNITS = {units}
        [accepts]
        image-access = [{accesses}]
        [glBindImageTextureEXT]
        section = "own-units"
        index = {{ below = "GL_MAX_IMAGE_UNITS" }}
        texture = {{ object = "texture", or-zero = true, error = "GL_INVALID_VALUE" }}
        level = {{ min = 0 }}
        access = {{ one-of = "image-access" }}
        format = {{ usual = "GL_RGBA8" }}
        "#
    );
    own("gles-3.1", &changes)
}

fn without_row() -> Profile {
    own("gles-3.1", "functions = ['glBindImageTextureEXT']")
}

fn read_only() -> Profile {
    with_image_units(4, r#""GL_READ_ONLY""#)
}

fn diff(a: &Profile, b: &Profile) -> Diff {
    let diff = Diff::in_functions(a, b, &FunctionFilter::new(["glBindImageTextureEXT"]).unwrap());
    assert_scripts_show_their_entries(&diff);
    diff
}

#[test]
fn diff_finds_the_limit_and_the_enum_that_differ() {
    let diff = diff(&read_only(), &with_image_units(8, r#""GL_READ_ONLY", "GL_READ_WRITE""#));
    let accepted = diff.entries().iter().filter(|entry| entry.kind() == Kind::OnlyB);
    let summaries: Vec<_> = accepted.map(|entry| entry.summary()).collect();
    assert_eq!(summaries.len(), 2, "{diff}");
    assert!(summaries[0].contains("GL_READ_WRITE in glBindImageTexture"), "{diff}");
    assert!(summaries[1].starts_with("GL_MAX_IMAGE_UNITS is 4"), "{diff}");
}

#[test]
fn diff_says_what_it_could_not_compare() {
    let gained = diff(&profile("gles-3.0"), &read_only());
    assert_eq!(gained.entries()[0].outcomes()[1].text(), "GL_NO_ERROR");
    assert!(gained.unmodelled_only_on()[1].is_empty());

    let unmodelled = diff(&profile("gles-3.0"), &without_row());
    assert_eq!(unmodelled.unmodelled_only_on(), [vec![], vec!["glBindImageTextureEXT"]]);
    assert_eq!(diff(&without_row(), &read_only()).not_compared(), ["glBindImageTextureEXT"]);
}

#[test]
fn a_snapshot_has_a_section_for_it() {
    let text = Snapshot::of(&read_only()).to_string();
    let section = text.split_once("[own-units]").expect("the row names this section").1;
    for row in [
        "functions: glBindImageTextureEXT",
        "object-missing: GL_INVALID_VALUE",
        "value-out-of-range: GL_INVALID_VALUE",
        "enums accepted as access: GL_READ_ONLY\n",
    ] {
        assert!(section.contains(row), "{section}");
    }
}

#[test]
fn explain_makes_the_texture_that_it_names() {
    let text = "glBindImageTextureEXT(0, 5, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8)";
    let (call, _) = glverdict_script::parse_call(text).unwrap();
    let profiles = [read_only(), without_row(), profile("gles-3.0")];
    let explanation = CallExplanation::new(&call, &profiles);
    assert_eq!(explanation.verdicts()[0].allowed(), [NO_ERROR]);
    let table = explanation.to_string();
    assert!(table.contains("not modelled") && table.contains("unavailable"), "{table}");
    let by_name = Explanation::of("glBindImageTextureEXT", &profiles[..1]).unwrap().to_string();
    assert!(by_name.contains("a function\n") && by_name.contains("value-negative"), "{by_name}");
}

/// Two profiles that differ in these rows, each after a `section`.
fn with_rows(function: &str, rows: [&str; 2]) -> [glverdict::Profile; 2] {
    rows.map(|row| crate::own("gles-3.0", &format!("[{function}]\nsection = 'tex-image'\n{row}")))
}

#[test]
fn an_intersection_refuses_what_either_row_refuses() {
    let upload =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, $, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)";
    let cases: [(&str, [&str; 2], &[&str]); 6] = [
        (
            "glCullFace($)",
            ["mode = { one-of = ['GL_BACK'] }", "mode = { one-of = ['GL_BACK', 'GL_FRONT'] }"],
            &["GL_BACK", "GL_FRONT"],
        ),
        (
            "glEnableVertexAttribArray($)",
            ["index = { below = 16 }", "index = { max = 7 }"],
            &["7", "8", "16"],
        ),
        (
            upload,
            ["width = { min = 2, max = 2000 }", "width = { max = 1000 }"],
            &["1", "2", "1000", "1001"],
        ),
        (
            upload,
            ["width = { max = 1000 }", "width = { max = 100, error = 'GL_NO_ERROR' }"],
            &["101", "1001"],
        ),
        ("glScissor(0, 0, $, 1)", ["width = { min = -5 }", ""], &["-1", "0"]),
        (
            "glClearStencil($)",
            ["s = { object = 'buffer', or-zero = true }", "s = { min = 0 }"],
            &["0", "1"],
        ),
    ];
    for (call, rows, values) in cases {
        let [one, other] = with_rows(call.split('(').next().unwrap(), rows);
        for (first, second) in [(&one, &other), (&other, &one)] {
            let both = first.intersection("both", std::slice::from_ref(second)).unwrap();
            let both = glverdict::Profile::from_toml(&both).unwrap();
            for value in values {
                let script = call.replace('$', value);
                let statement = crate::statements(&script).next().unwrap();
                let refuses =
                    |own| glverdict::Context::new(own).call(statement.call().unwrap()).is_refused();
                assert_eq!(refuses(&both), refuses(first) || refuses(second), "{script} {rows:?}");
            }
        }
    }
    let [one, other] = with_rows(
        "glUseProgram",
        ["program = { object = 'buffer' }", "program = { object = 'texture' }"],
    );
    let refusal = one.intersection("both", &[other]).unwrap_err().to_string();
    assert!(refusal.ends_with("glUseProgram state different `object` for `program`"), "{refusal}");
}

#[test]
fn a_diff_tries_the_rows_of_both_profiles_and_keeps_their_checks_apart() {
    use glverdict_compare::diff::{Diff, FunctionFilter};
    let summaries = |a: &_, b: &_| {
        let filter = FunctionFilter::new(["glCullFace", "glScissor"]).unwrap();
        let diff = Diff::in_functions(a, b, &filter);
        diff.entries().iter().map(|entry| entry.summary().to_owned()).collect::<Vec<_>>()
    };
    let [few, more] = with_rows(
        "glCullFace",
        ["mode = { one-of = ['GL_BACK'] }", "mode = { one-of = ['GL_BACK', 'GL_FRONT'] }"],
    );
    for found in [summaries(&few, &more), summaries(&more, &few)] {
        assert!(found.len() == 1 && found[0].contains("GL_FRONT"), "{found:?}");
    }
    let [wide, narrow] = with_rows("glScissor", ["", "width = { max = 9 }\nheight = { max = 19 }"]);
    let found = summaries(&wide, &narrow);
    assert!(
        found.len() == 2 && found[0].contains("width") && found[1].contains("height"),
        "{found:?}"
    );
}

#[test]
fn a_snapshot_holds_the_ends_of_a_rows_range() {
    use glverdict_compare::snapshot::Snapshot;
    let [old, new] =
        with_rows("glEnableVertexAttribArray", ["index = { below = 8 }", "index = { below = 16 }"]);
    let changes = Snapshot::of(&new)
        .changes_from(&Snapshot::parse(Snapshot::of(&old).to_string().as_bytes()).unwrap());
    assert_eq!(changes.len(), 1, "{changes:?}");
    assert_eq!([changes[0].removed(), changes[0].added()], [["at most 7"], ["at most 15"]]);
}
