//! The real Khronos sources.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use glverdict_docbook::{Certainty, import, regenerate};

pub fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn reference(path: &str) -> PathBuf {
    Path::new(env!("GLVERDICT_SHARED")).join("reference").join(path)
}

#[test]
#[ignore = "needs ../shared/reference"]
fn specs_is_what_the_sources_give() {
    let specs = workspace().join("specs");
    let fresh = regenerate(&reference("refpages"), &reference("registry/gl.xml"), &specs).unwrap();
    assert_eq!(fresh.stale_errata(), []);
    assert_eq!(fresh.differences().unwrap(), []);
}

#[test]
#[ignore = "needs ../shared/reference"]
fn every_page_imports_whole() {
    let mut pages = 0;
    for page in import(reference("refpages")).unwrap().map(Result::unwrap) {
        assert_eq!(page.problems, []);
        let docbook_5 = !page.file.starts_with("gl2.1") && !page.file.starts_with("es2.0");
        if docbook_5 && page.name == "glTexImage2D" {
            assert!(page.versions[0].versions.contains(&"3.0".to_owned()), "{}", page.file);
        }
        pages += 1;
    }
    // The number of files that `grep -rl '<refentry[ >]'` lists.
    assert_eq!(pages, 1935);
}

#[test]
#[ignore = "needs ../shared/reference"]
fn the_blame_view_gives_the_errors_of_its_page_and_names_its_missing_tables() {
    let first = |path| import(reference(path)).unwrap().next().unwrap().unwrap();
    let (seed, page) =
        (first("seeds/002_3a574c5a9354f707.txt"), first("refpages/gl4/glTexImage2D.xml"));
    let missing = ["base", "internal", "compressed"]
        .map(|name| format!("include {name}formattable.xml: no such file"));
    assert_eq!(seed.problems.iter().map(|p| p.message.clone()).collect::<Vec<_>>(), missing);
    assert_eq!((seed.errors.len(), page.errors.len()), (20, 20));
    for (index, (seed, page)) in seed.errors.iter().zip(&page.errors).enumerate() {
        assert_eq!((&seed.code, &seed.passage.constants), (&page.code, &page.passage.constants));
        assert_eq!(seed.certainty == Certainty::May, index == 7);
    }
    assert_eq!(seed.version_notes[0].version, "4.4");
}

/// Reads the specifications' own tables of sized formats, which the generator never sees.
#[test]
#[ignore = "needs ../shared/reference"]
fn the_sized_formats_are_those_of_the_specifications() {
    for (fragment, specification) in [
        ("gl4", "gl-4.6-core"),
        ("es3.0", "gles-3.0"),
        ("es3.1", "gles-3.1"),
        ("es3.2", "gles-3.2"),
    ] {
        let text = fs::read_to_string(reference(&format!("specs/{specification}.txt"))).unwrap();
        let start = text.find("is allowed to store the components").unwrap();
        let end = start + text[start..].find("Correspondence of sized internal depth").unwrap();
        let mut expected: BTreeMap<_, _> =
            text[start..end].lines().filter_map(specified_row).collect();
        if fragment == "es3.1" {
            // Only a renderbuffer format there: table 8.2 gives glTexImage2D no data for it.
            expected.remove("GL_STENCIL_INDEX8").unwrap();
        }
        let text =
            fs::read_to_string(workspace().join(format!("specs/formats/{fragment}.toml"))).unwrap();
        let fragment: toml::Table = toml::from_str(&text).unwrap();
        let rows = fragment["internal-formats"].as_table().unwrap().iter();
        let generated: BTreeMap<_, _> =
            rows.filter_map(|(name, row)| Some((name.clone(), generated_row(row)?))).collect();
        assert_eq!(generated, expected, "{specification}");
    }
}

/// A line such as `RG8I RG i8 i8`, as its name and the words after it.
fn specified_row(line: &str) -> Option<(String, String)> {
    let words: Vec<_> = line.split_whitespace().collect();
    let [name, base, rest @ ..] = &words[..] else { return None };
    let is_size = |word: &&str| word.trim_start_matches(['s', 'f', 'u', 'i']).parse::<u8>().is_ok();
    let sizes: Vec<_> = rest.iter().copied().take_while(is_size).collect();
    let is_base = base.starts_with(['R', 'D', 'S']) && base.to_uppercase() == *base;
    (is_base && !sizes.is_empty())
        .then(|| (format!("GL_{name}"), format!("GL_{base} {}", sizes.join(" "))))
}

fn generated_row(row: &toml::Value) -> Option<String> {
    let prefix = match row.get("kind")?.as_str()? {
        "snorm" => "s",
        "float" if row.get("shared").is_none() => "f",
        "uint" => "ui",
        "int" => "i",
        _ => "",
    };
    let sizes = ["red", "green", "blue", "alpha", "shared", "depth", "stencil"]
        .into_iter()
        .filter_map(|part| {
            Some(format!(" {}{}", if part == "stencil" { "ui" } else { prefix }, row.get(part)?))
        });
    Some(row["base"].as_str()?.to_owned() + &sizes.collect::<String>())
}
