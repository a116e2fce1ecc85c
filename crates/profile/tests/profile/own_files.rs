use std::fs;

use glverdict_profile::Profile;

const PHONE: &str =
    "name = \"my-phone\"\nextends = \"gles-3.0\"\n\n[limits]\nGL_MAX_TEXTURE_SIZE = 4096\n";

/// Writes the files, loads the first, and gives its error with the folder left out.
fn refusal(files: &[(&str, &str)]) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let error = Profile::from_file(folder.path().join(files[0].0)).unwrap_err();
    error.to_string().replace(&format!("{}/", folder.path().display()), "")
}

fn refusal_of(statements: &str) -> String {
    refusal(&[("own.toml", &format!("extends = \"gles-3.0\"\n{statements}"))])
}

#[test]
fn a_file_loads_however_it_was_saved() {
    let windows = PHONE.replace('\n', "\r\n");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{windows}");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c++ phone.toml");
    let pasted = [b"# caf\xe9\n", PHONE.replace(" =", "\u{a0}=").as_bytes()].concat();
    for bytes in [PHONE.into(), pasted, marked.clone().into(), utf16(&marked), utf16(&windows)] {
        fs::write(&path, bytes).unwrap();
        let phone = Profile::named(path.to_str().unwrap()).unwrap();
        assert_eq!((phone.name(), phone.limit("GL_MAX_TEXTURE_SIZE")), ("my-phone", Some(4096)));
    }
}

#[test]
fn a_name_in_a_legacy_code_page_is_refused_rather_than_garbled() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, b"extends = 'gles-3.0'\nname = 'caf\xe9'").unwrap();
    let error = Profile::from_file(&file).unwrap_err().to_string();
    assert!(
        error.ends_with(":2: this line is not UTF-8 or UTF-16; save the file as UTF-8"),
        "{error}"
    );
}

#[test]
fn a_mistake_is_placed_by_file_and_line() {
    let cases = [
        ("\n[limts]", "own.toml:3: unknown field `limts`"),
        (
            "[limits]\nGL_MAX_TEXTURE_SISE = 1",
            "own.toml:3: no GL enum is called GL_MAX_TEXTURE_SISE; did you mean GL_MAX_TEXTURE_SIZE?",
        ),
        ("[limits]\nGL_MAX_TEXTURE_SIZE = -4", "own.toml:3: GL_MAX_TEXTURE_SIZE must be between"),
        (
            "[internal-formats]\n\nGL_R16 = { base = \"GL_RED\", rde = 16 }",
            "own.toml:4: unknown field `rde`",
        ),
        (
            "[internal-formats]\nGL_R16_EXT = { red = 16 }",
            "own.toml:3: GL_R16 needs a `base` format",
        ),
        (
            "[combinations]\nGL_RGBA8 = { GL_BGRA = [\"GL_UNSIGNED_BYTE\"] }",
            "own.toml:3: GL_RGBA8 refers to GL_BGRA, which is not one of this profile's formats",
        ),
        (
            "[rules]\nborder-invald = { off = true }",
            "own.toml:3: no rule is called border-invald; did you mean border-invalid?",
        ),
        (
            "[rules]\nborder-invalid = { error = \"GL_RGBA\" }",
            "own.toml:3: unknown variant `GL_RGBA`",
        ),
        (
            "functions = [\n\"glTexImage1D\",\n\"glTexImage4D\"]",
            "own.toml:4: no GL function is called glTexImage4D",
        ),
        (
            "extensions = [\n\"GL_no_such_thing\"]",
            "own.toml:3: cannot add the extension GL_no_such_thing",
        ),
        ("\n[remove]\ninternal-formats = [\"GL_RGB8\"]", "own.toml:3: GL_RGB refers to GL_RGB8"),
        ("format = 2\nnew-key = 1", "own.toml:2: format 2 needs a later glverdict"),
    ];
    for (statements, expected) in cases {
        let message = refusal_of(statements);
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_cycle_is_shown() {
    let message =
        refusal(&[("a.toml", "extends = \"b.toml\""), ("b.toml", "\nextends = \"a.toml\"")]);
    assert_eq!(message, "b.toml:2: `extends` makes a cycle: a.toml -> b.toml -> a.toml");
    let message = refusal(&[("a.toml", "include = [{ file = \"a.toml\" }]")]);
    assert_eq!(message, "a.toml:1: `include` makes a cycle: a.toml -> a.toml");
}

#[test]
fn a_missing_parent_is_blamed_on_the_file_that_names_it() {
    let message = refusal(&[("a.toml", "\nextends = \"gone.toml\"")]);
    assert!(message.starts_with("a.toml:2: cannot read gone.toml"), "{message}");
    let message = refusal(&[("a.toml", "extends = \"gles-3.9\"")]);
    assert!(message.starts_with("a.toml:1: no profile is called gles-3.9"), "{message}");
}
