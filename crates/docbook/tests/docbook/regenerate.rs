use glverdict::consts::{self, BYTE, INVALID_OPERATION, NO_ERROR, RGB_INTEGER, TEXTURE_2D};
use glverdict::{Context, Pixels, Profile};
use glverdict_docbook::{Problem, Regeneration, regenerate};

use crate::audit::upload_page;
use crate::{Folder, page, table};

const REGISTRY: &str = r#"<registry>
  <enums type="bitmask"><enum value="0x00000100" name="GL_A_BIT"/></enums>
  <enums><enum value="0x8051" name="GL_RGB8_EXT"/><enum value="0x8051" name="GL_RGB8"/>
    <enum value="0x1907" name="GL_RGB"/><enum value="0x8D98" name="GL_RGB_INTEGER"/>
    <enum value="0x8D8F" name="GL_RGB8I"/><enum value="0x8C41" name="GL_SRGB8"/>
    <enum value="0x1400" name="GL_BYTE"/><enum value="0x1406" name="GL_FLOAT"/><enum value="-2" name="GL_NEG"/></enums>
  <commands><command><proto>void <name>glWidgetEXT</name></proto><alias name="glWidget"/>
    <param class="texture" len="n">const <ptype>GLuint</ptype> *<name>names</name></param></command></commands>
  <feature api="gl" name="GL_VERSION_1_1"><require><enum name="GL_RGB8"/><enum name="GL_RGB"/></require>
    <remove profile="core"><command name="glWidget"/></remove></feature>
  <extensions><extension name="GL_EXT_empty" supported="gl|gles2"/></extensions>
</registry>"#;

const HEADINGS: &str = "Sized Internal Format|Format|Type|Red Bits|Color renderable";
const RGB8: &str = "GL_RGB8|GL_RGB|GL_BYTE, GL_FLOAT|8|Y";
const RGB8I: &str = "GL_RGB8I|GL_RGB_INTEGER|GL_BYTE|i8|";

const ERRATUM: &str = "[[erratum]]
id = 'slip'
page = 'es/glWidget'
page-says = 'one thing'
spec-says = 'another'
section = '1.2'
[erratum.rows]
";
const CORRECTIONS: &str = "\
GL_SRGB8 = { after = 'GL_RGB8', spec = { base = 'GL_RGB', srgb = true } }
GL_RGB.spec = { base = 'GL_RGB' }
GL_RGB8I.page = { base = 'GL_RGB', kind = 'int', red = 8, renderable = false, combinations.GL_RGB_INTEGER = ['GL_BYTE'] }
GL_RGB8I.spec = { base = 'GL_RGB', kind = 'uint', red = 8 }
";

fn project(rows: &[&str], corrections: &str) -> Folder {
    Folder::with(&[
        ("gl.xml", REGISTRY),
        ("pages/es/glWidget.xml", &page("Description", "<xi:include href='table.xml'/>")),
        ("pages/es/table.xml", &table(&[&[HEADINGS], rows].concat())),
        ("specs/sources.toml", "upstream.pages = 'abc'\nformats.es = 'es/glWidget'"),
        ("specs/errata.toml", &format!("{ERRATUM}{corrections}")),
    ])
}

fn fresh(folder: &Folder) -> Result<Regeneration, Problem> {
    regenerate(&folder.path("pages"), &folder.path("gl.xml"), &folder.path("specs"))
}

#[test]
fn a_table_becomes_a_profile_fragment() {
    let folder = project(&[RGB8, RGB8I, "GL_RGB8I|GL_RGB_INTEGER|GL_FLOAT|i8|"], "");
    fresh(&folder).unwrap().write().unwrap();
    let expected = r#"[internal-formats]
GL_RGB8 = { base = "GL_RGB", kind = "unorm", red = 8, renderable = true }
GL_RGB8I = { base = "GL_RGB", kind = "int", red = 8, renderable = false }

[combinations]
GL_RGB8 = { GL_RGB = ["GL_BYTE", "GL_FLOAT"] }
GL_RGB8I = { GL_RGB_INTEGER = ["GL_BYTE", "GL_FLOAT"] }
"#;
    assert_eq!(folder.read("specs/formats/es.toml").split_once("\n\n").unwrap().1, expected);
}

#[test]
fn the_registry_becomes_three_tables() {
    let folder = project(&[RGB8], "");
    fresh(&folder).unwrap().write().unwrap();
    let enums = folder.read("specs/registry/enums.tsv");
    for row in [
        "GL_A_BIT\t0x0100\tother",
        "GL_NEG\t-2\tother",
        "GL_RGB8\t0x8051\tusual",
        "GL_RGB8_EXT\t0x8051\tother",
    ] {
        assert!(enums.lines().any(|line| line == row), "{row} in {enums}");
    }
    let commands = "glWidgetEXT\tvoid\tglWidget\tconst GLuint *|names|texture|n\n";
    assert_eq!(folder.read("specs/registry/commands.tsv"), commands);
    let features = "GL_EXT_empty\tgl|gles2\t-\trequire\tenum\t-\n\
                    GL_VERSION_1_1\tgl\t-\trequire\tenum\tGL_RGB8 GL_RGB\n\
                    GL_VERSION_1_1\tgl\tcore\tremove\tcommand\tglWidget\n";
    assert_eq!(folder.read("specs/registry/features.tsv"), features);
}

#[test]
fn a_changed_row_shows_in_the_fragment_and_the_checksums_but_line_endings_do_not() {
    let folder = project(&[RGB8], "");
    assert_eq!(fresh(&folder).unwrap().write().unwrap().len(), 5);
    assert!(folder.read("specs/sources.toml").contains("\"pages\" = \"abc\""));
    folder.write("gl.xml", format!("\u{feff}{}", REGISTRY.replace('\n', "\r\n")));
    assert_eq!(fresh(&folder).unwrap().differences().unwrap(), []);

    folder.write("pages/es/table.xml", table(&[HEADINGS, "GL_RGB8|GL_RGB|GL_BYTE|8|Y"]));
    let [formats, sources] = fresh(&folder).unwrap().differences().unwrap().try_into().unwrap();
    assert_eq!(formats.removed, [r#"GL_RGB8 = { GL_RGB = ["GL_BYTE", "GL_FLOAT"] }"#]);
    assert_eq!(formats.added, [r#"GL_RGB8 = { GL_RGB = ["GL_BYTE"] }"#]);
    assert!(sources.added.concat().starts_with("\"es/table.xml\" = "), "{sources:?}");
}

#[test]
fn errata_correct_and_add_rows_in_their_order() {
    let folder = project(&[RGB8, RGB8I], CORRECTIONS);
    fresh(&folder).unwrap().write().unwrap();
    let expected = r#"
GL_RGB8 = { base = "GL_RGB", kind = "unorm", red = 8, renderable = true }
GL_SRGB8 = { base = "GL_RGB", srgb = true }
GL_RGB = { base = "GL_RGB" }
GL_RGB8I = { base = "GL_RGB", kind = "uint", red = 8 }
"#;
    let text = folder.read("specs/formats/es.toml");
    assert!(text.contains(expected), "{text}");
}

#[test]
fn a_stale_erratum_is_named_and_nothing_is_written() {
    let cases: [(&[&str], &str, usize); 4] = [
        (&[RGB8, "GL_RGB8I|GL_RGB_INTEGER|GL_BYTE|ui8|"], "now has GL_RGB8I = ", 10),
        (&[RGB8], "now has no GL_RGB8I", 10),
        (&[RGB8, RGB8I, "GL_SRGB8|GL_RGB|GL_BYTE|8|"], "now has GL_SRGB8 = ", 8),
        (&[RGB8I], "has no GL_RGB8 for GL_SRGB8 to follow", 8),
    ];
    for (rows, reason, line) in cases {
        let folder = project(rows, CORRECTIONS);
        let fresh = fresh(&folder).unwrap();
        let [stale] = fresh.stale_errata() else { panic!("{reason}") };
        let expected =
            format!("errata.toml:{line}: erratum slip no longer applies: es/glWidget {reason}");
        assert!(stale.to_string().contains(&expected), "{stale}");
        assert_eq!(fresh.write().as_ref(), Err(stale));
        assert!(!folder.path("specs/registry").exists());
    }
}

#[test]
fn unusable_inputs_name_their_place_and_cause() {
    let row = |row| table(&[HEADINGS, RGB8, row]);
    let cases = [
        (
            "pages/es/table.xml",
            row("GL_RGB8I|GL_RGB|GL_BYTE|x8|"),
            "row GL_RGB8I: `x8` is not a number of red bits",
        ),
        ("pages/es/table.xml", row("GL_RGB8I|GL_RGB|GL_BITE|8|"), "the registry has no GL_BITE"),
        ("pages/es/table.xml", row("GL_RGB8|GL_RGB|GL_BYTE|9|"), "an earlier row says"),
        ("pages/es/table.xml", row("a = 1|GL_RGB|GL_BYTE|8|"), "`a = 1` is not one constant"),
        ("pages/es/table.xml", "<p/>".into(), "no table of internal formats"),
        (
            "pages/es/table.xml",
            "<p><xi:include href='x.xml'/></p>".into(),
            "include x.xml: no such file",
        ),
        ("gl.xml", "<html/>".into(), "gl.xml:1: not the OpenGL registry"),
        ("specs/sources.toml", "formats.'../x' = 'es/glWidget'".into(), "plain file name"),
        (
            "specs/errata.toml",
            format!("{ERRATUM}GL_RGB.spec.bas = 1"),
            "errata.toml:8: unknown field `bas`",
        ),
        (
            "specs/errata.toml",
            ERRATUM.repeat(2),
            "errata.toml:9: erratum slip: its id is already taken",
        ),
        ("specs/errata.toml", format!("{ERRATUM}GL_RGB = {{}}"), "does not change GL_RGB"),
        (
            "specs/errata.toml",
            ERRATUM.replace("es/", "gl/") + CORRECTIONS,
            "takes no formats from gl/glWidget",
        ),
    ];
    for (file, text, expected) in cases {
        let folder = project(&[RGB8], "");
        folder.write(file, text);
        let problem = fresh(&folder).unwrap_err();
        assert!(problem.to_string().contains(expected), "{problem}");
    }
}

#[test]
fn a_changed_row_changes_the_verdict() {
    let upload = |row: &str| {
        let folder = project(&[row], "");
        fresh(&folder).unwrap().write().unwrap();
        let own = "extends = 'gles-3.0'\ninclude = [{ file = 'specs/formats/es.toml' }]\nremove.internal-formats = ['GL_RGB8I']";
        folder.write("own.toml", own);
        let mut gl = Context::new(&Profile::from_file(folder.path("own.toml")).unwrap());
        _ = gl.tex_image_2d(TEXTURE_2D, 0, consts::RGB8I, 1, 1, 0, RGB_INTEGER, BYTE, Pixels::None);
        gl.get_error()
    };
    assert_eq!(upload(RGB8I), NO_ERROR);
    assert_eq!(upload(&RGB8I.replace("GL_BYTE", "GL_FLOAT")), INVALID_OPERATION);
}

#[test]
fn an_erratum_goes_stale_once_the_audit_no_longer_finds_it() {
    let stale = |code: &str| {
        let folder = project(&[RGB8], "");
        let entry = format!("{code} is generated if level is negative.");
        folder.write("pages/es3/glTexImage2D.xml", upload_page(&[], &[&entry], ""));
        let erratum = ERRATUM.replace("es/glWidget", "es3/glTexImage2D");
        folder.write(
            "specs/errata.toml",
            erratum.replace("[erratum.rows]", "audit = ['level-negative', 'GL_INVALID_ENUM']"),
        );
        fresh(&folder).unwrap().stale_errata().iter().map(ToString::to_string).collect::<String>()
    };
    assert_eq!(stale("GL_INVALID_ENUM"), "");
    assert!(stale("GL_INVALID_VALUE").contains("errata.toml:2: erratum slip no longer applies"));
}
