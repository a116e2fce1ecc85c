//! The audit, on small pages with faults put in. The right answers are those of the GLES 3.0 and
//! GL 4.6 specifications.

use glverdict::Profile;
use glverdict_docbook::{Audit, Editions, FindingKind, audit};

use crate::{Folder, read, table};

const PARAMETERS: [&str; 9] =
    ["target", "level", "internalformat", "width", "height", "border", "format", "type", "data"];

/// A page of `glTexImage2D`, with descriptions of parameters, entries of Errors, and other sections.
pub fn upload_page(described: &[(&str, &str)], errors: &[&str], more: &str) -> String {
    let declared =
        PARAMETERS.map(|name| format!("<paramdef>GLenum <parameter>{name}</parameter></paramdef>"));
    let described = described.iter().map(|(name, text)| {
        format!("<varlistentry><term><parameter>{name}</parameter></term><listitem><para>{text}</para></listitem></varlistentry>")
    });
    let errors = errors.iter().map(|text| format!("<para>{text}</para>"));
    format!(
        "<refentry xml:id='glTexImage2D'><refsynopsisdiv><funcsynopsis><funcprototype>\
         <funcdef>void <function>glTexImage2D</function></funcdef>{}</funcprototype></funcsynopsis></refsynopsisdiv>\
         <refsect1><title>Parameters</title><variablelist>{}</variablelist></refsect1>\
         <refsect1><title>Errors</title>{}</refsect1>{more}</refentry>",
        declared.concat(),
        described.collect::<String>(),
        errors.collect::<String>()
    )
}

fn audited(profile: &str, page: &str) -> Audit {
    audit(&read(page).unwrap(), &Profile::named(profile).unwrap())
}

/// All findings but those of entries that the small page leaves out.
fn stated(audit: &Audit) -> Vec<String> {
    let findings = audit.findings.iter().filter(|own| own.kind != FindingKind::MissingError);
    findings.map(|own| format!("{}: {} / {}", own.subject, own.page_says, own.spec_says)).collect()
}

#[test]
fn a_list_of_values_is_held_against_the_profile_both_ways() {
    let list = "Must be GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_CUBE_MAP_NEGATIVE_X, \
        GL_TEXTURE_CUBE_MAP_POSITIVE_Y, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, GL_TEXTURE_CUBE_MAP_POSITIVE_Z or GL_TEXTURE_CUBE_MAP_NEGATIV_Z.";
    let expected = [
        "target: may be GL_TEXTURE_3D / that is GL_INVALID_ENUM",
        "target: is one of a list of 7 / may also be GL_TEXTURE_CUBE_MAP_NEGATIVE_Z",
        "spelling: names GL_TEXTURE_CUBE_MAP_NEGATIV_Z / there is no such constant",
    ];
    assert_eq!(stated(&audited("gles-3.0", &upload_page(&[("target", list)], &[], ""))), expected);
    let mended = list.replace("GL_TEXTURE_3D, ", "").replace("TIV_", "TIVE_");
    assert_eq!(audited("gles-3.0", &upload_page(&[("target", &mended)], &[], "")).findings, []);
}

#[test]
fn an_entry_is_tried_with_calls_that_meet_its_condition() {
    let cases = [
        ("GL_INVALID_VALUE is generated if level is less than 0.", None),
        ("GL_INVALID_ENUM is generated if level is negative.", Some("/ GL_INVALID_VALUE")),
        ("GL_INVALID_VALUE is generated if width is less than 1.", Some("/ GL_NO_ERROR")),
        (
            "GL_INVALID_VALUE is generated if border is not 0 or 1.",
            Some("may be 1 / that is GL_INVALID_VALUE"),
        ),
        (
            "GL_INVALID_OPERATION is generated if type is GL_UNSIGNED_SHORT_5_6_5 and format is not GL_RGB.",
            Some("format GL_RGB_INTEGER"),
        ),
        (
            "GL_INVALID_OPERATION is generated if type is GL_UNSIGNED_SHORT_5_6_5 and format is neither GL_RGB nor GL_RGB_INTEGER or GL_DEPTH_STENCIL.",
            None,
        ),
        (
            "GL_INVALID_VALUE may be generated if level is greater than log_2(max), where max is a limit.",
            None,
        ),
        (
            "GL_INVALID_VALUE is generated if level is greater than log_2(max), where max is a limit.",
            Some("/ GL_NO_ERROR or GL_INVALID_VALUE"),
        ),
        (
            "GL_INVALID_VALUE is generated if target is GL_TEXTURE_RECTANGLE and width is greater than GL_MAX_TEXTURE_SIZE.",
            Some("/ GL_NO_ERROR"),
        ),
    ];
    for (entry, ending) in cases {
        let audit = audited("gl-4.6", &upload_page(&[], &[entry], ""));
        assert_eq!(audit.errors_tried, 1, "{entry}");
        let found = stated(&audit);
        assert_eq!(found.len(), usize::from(ending.is_some()), "{entry}: {found:?}");
        assert!(found.concat().ends_with(ending.unwrap_or("")), "{entry}: {found:?}");
    }
}

#[test]
fn an_error_is_missing_unless_an_entry_covers_it_or_might() {
    let misses_square = |entry: &str| {
        let audit = audited("gles-3.0", &upload_page(&[], &[entry], ""));
        (
            audit.findings.iter().any(|own| own.subject == "cube-face-not-square"),
            audit.errors_unread.len(),
        )
    };
    assert_eq!(misses_square("GL_INVALID_VALUE is generated if level is less than 0."), (true, 0));
    assert_eq!(
        misses_square(
            "GL_INVALID_VALUE is generated if target is GL_TEXTURE_CUBE_MAP_POSITIVE_X and width and height are not equal."
        ),
        (false, 0)
    );
    assert_eq!(misses_square("GL_INVALID_VALUE is generated if the image looks odd."), (false, 1));
}

#[test]
fn table_rows_and_guarantees_are_compared() {
    let rows = table(&[
        "Sized Internal Format|Format|Type|Red Bits|Color renderable",
        "GL_R8|GL_RED|GL_UNSIGNED_BYTE|8|Y",
        "GL_R16F|GL_RED|GL_FLOAT|f32|Y",
    ]);
    let page = upload_page(
        &[
            ("width", "Images are at least 2048 texels wide."),
            ("height", "Images are at least 64 texels high."),
        ],
        &[],
        &format!("<refsect1><title>Description</title>{rows}</refsect1>"),
    );
    let expected = [
        "GL_R16F: bits: float R32; colour-renderable: yes; format and type: GL_RED GL_FLOAT / \
         bits: float R16; colour-renderable: no; format and type: GL_RED GL_FLOAT, GL_RED GL_HALF_FLOAT",
        "GL_MAX_TEXTURE_SIZE: is at least 64 / is at least 2048",
    ];
    assert_eq!(stated(&audited("gles-3.0", &page)), expected);
}

#[test]
fn a_note_on_versions_is_held_against_the_earlier_profiles() {
    let found = |version: &str| {
        let support = table(&["Function|4.2|4.3|4.4", "glTexImage2D|Y|Y|Y"]);
        let more = format!(
            "<refsect1><title>Notes</title><para>GL_STENCIL_INDEX needs GL {version} or higher.</para></refsect1>\
             <refsect1><title>Version Support</title>{support}</refsect1>"
        );
        let audit =
            audited("gl-4.6", &upload_page(&[("format", "May be GL_STENCIL_INDEX.")], &[], &more));
        let versions = audit.findings.into_iter().filter(|own| own.kind == FindingKind::Version);
        versions.map(|own| own.spec_says).collect::<Vec<_>>()
    };
    assert_eq!(found("4.3"), ["that holds from version 4.4"]);
    assert_eq!(found("4.4"), [""; 0]);
}

#[test]
fn a_page_gets_the_profile_of_its_folder() {
    let page = upload_page(&[], &[], "");
    let folder = Folder::with(&[("es3/a.xml", &page), ("other/a.xml", &page)]);
    let profile = |path: &str| {
        let page = folder.import(path).remove(0).unwrap();
        Editions::default().profile_of(&page, &folder.path(path)).map(|own| own.name().to_owned())
    };
    for path in ["", "es3", "es3/a.xml"] {
        assert_eq!(profile(path).as_deref(), Some("gles-3.2"));
    }
    assert_eq!(profile("other"), None);
}
