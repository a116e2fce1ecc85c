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
        [limits]
        GL_MAX_IMAGE_UNITS = {units}
        [accepts]
        image-access = [{accesses}]
        [glBindImageTexture]
        section = "image-units"
        unit = {{ below = "GL_MAX_IMAGE_UNITS" }}
        texture = {{ object = "texture", or-zero = true, error = "GL_INVALID_VALUE" }}
        level = {{ min = 0 }}
        access = {{ one-of = "image-access" }}
        format = {{ usual = "GL_RGBA8" }}
        "#
    );
    own("gles-3.1", &changes)
}

fn read_only() -> Profile {
    with_image_units(4, r#""GL_READ_ONLY""#)
}

fn diff(a: &Profile, b: &Profile) -> Diff {
    let diff = Diff::in_functions(a, b, &FunctionFilter::new(["glBindImageTexture"]).unwrap());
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

    let unmodelled = diff(&profile("gles-3.0"), &profile("gles-3.1"));
    assert_eq!(unmodelled.unmodelled_only_on(), [vec![], vec!["glBindImageTexture"]]);
    assert_eq!(diff(&profile("gles-3.1"), &read_only()).not_compared(), ["glBindImageTexture"]);
}

#[test]
fn a_snapshot_has_a_section_for_it() {
    let text = Snapshot::of(&read_only()).to_string();
    let section = text.split_once("[image-units]").expect("the row names this section").1;
    for row in [
        "functions: glBindImageTexture",
        "object-missing: GL_INVALID_VALUE",
        "value-out-of-range: GL_INVALID_VALUE",
        "knows as access: GL_READ_ONLY\n",
    ] {
        assert!(section.contains(row), "{section}");
    }
}

#[test]
fn explain_makes_the_texture_that_it_names() {
    let text = "glBindImageTexture(0, 5, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8)";
    let (call, _) = glverdict_script::parse_call(text).unwrap();
    let profiles = [read_only(), profile("gles-3.1"), profile("gles-3.0")];
    let explanation = CallExplanation::new(&call, &profiles);
    assert_eq!(explanation.verdicts()[0].allowed(), [NO_ERROR]);
    let table = explanation.to_string();
    assert!(table.contains("not modelled") && table.contains("unavailable"), "{table}");
    let by_name = Explanation::of("glBindImageTexture", &profiles[..1]).unwrap().to_string();
    assert!(by_name.ends_with("a function\n"), "{by_name}");
}
