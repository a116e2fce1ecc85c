//! Keeps the pages under docs/ that list errata and entries true.

use std::collections::BTreeSet;
use std::fs;

use crate::reference::{reference, workspace};

fn text(path: &str) -> String {
    fs::read_to_string(workspace().join(path)).unwrap().replace('\r', "")
}

#[test]
fn the_errata_page_lists_the_errata_file_and_each_erratum_can_go_stale() {
    let file: toml::Table = text("specs/errata.toml").parse().unwrap();
    let (mut tables, mut page) = (String::new(), "");
    for erratum in file["erratum"].as_array().unwrap() {
        let field = |key| erratum[key].as_str().unwrap();
        assert!(
            ["rows", "audit", "copy"].iter().any(|key| erratum.get(key).is_some()),
            "{erratum}"
        );
        if std::mem::replace(&mut page, field("page")) != page {
            tables += &format!(
                "\n## {page}\n\n| the page | the specification | section |\n| --- | --- | --- |\n"
            );
        }
        let copy = erratum.get("copy").map(|copy| format!(" (In {}.)", copy.as_str().unwrap()));
        let [page_says, spec_says, section] = ["page-says", "spec-says", "section"].map(field);
        tables +=
            &format!("| {page_says}{} | {spec_says} | {section} |\n", copy.unwrap_or_default());
    }
    let stored = text("docs/generated/errata.md");
    let expected = format!("{}{tables}", &stored[..stored.find("\n## ").unwrap_or(stored.len())]);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(workspace().join("docs/generated/errata.md"), expected).unwrap();
    }
    assert!(
        stored == expected,
        "docs/generated/errata.md is out of date: run this test with UPDATE_DOCS=1"
    );
}

/// An id such as `E1`, and its rules.
type Entry = (String, BTreeSet<String>);

/// Each table of docs/reference-pages.md: its script, and its entries.
fn entry_tables() -> Vec<(String, Vec<Entry>)> {
    let entry = |line: &str| {
        let cells: Vec<_> = line.strip_prefix("| ")?.split('|').map(str::trim).collect();
        let rules = cells[2].split(['`', ',', ' ']).filter(|rule| !rule.is_empty());
        cells[0].starts_with(['E', 'N']).then(|| (cells[0].into(), rules.map(Into::into).collect()))
    };
    let table = |section: &str| {
        let script = section.split("](../").nth(1).unwrap().split(')').next().unwrap();
        (script.to_owned(), section.lines().filter_map(entry).collect())
    };
    text("docs/reference-pages.md").split("\n### ").skip(1).map(table).collect()
}

#[test]
fn each_entry_of_the_pages_has_the_rules_that_its_test_finds() {
    let mut untested = Vec::new();
    for (script, entries) in entry_tables() {
        let lines = text(&script);
        for (entry, rules) in entries {
            let tagged: Vec<_> =
                lines.lines().filter(|line| line.contains(&format!("[entry {entry}]"))).collect();
            let finds =
                tagged.iter().filter_map(|line| line.split_once("[finds ")?.1.split(']').next());
            let found: BTreeSet<_> =
                finds.flat_map(str::split_whitespace).map(String::from).collect();
            assert_eq!(found, rules, "{entry} of {script}");
            untested.extend(
                tagged
                    .is_empty()
                    .then(|| format!("{entry} of {}", script.rsplit('/').next().unwrap())),
            );
        }
    }
    assert_eq!(untested, ["N1 of gl11-tex-image.gl"]);
}

#[test]
#[ignore = "needs ../shared/reference"]
fn the_tables_have_the_error_codes_of_the_pages_in_order() {
    let seeds = [
        "000_e09e5955d49e6490",
        "004_aac022772a953339",
        "001_5549a1d30c715887",
        "003_72cc287256a82d54",
    ];
    let codes = |text: &str| -> Vec<String> {
        text.split_whitespace()
            .filter(|word| word.starts_with("GL_INVALID_"))
            .map(Into::into)
            .collect()
    };
    let page = text("docs/reference-pages.md");
    let sections: Vec<_> = page.split("\n### ").skip(1).collect();
    assert_eq!(sections.len(), seeds.len());
    for (seed, section) in seeds.iter().zip(sections) {
        let said = section.lines().filter_map(|line| line.strip_prefix("| E")?.split('|').nth(1));
        let seed = fs::read_to_string(reference(&format!("seeds/{seed}.txt"))).unwrap();
        assert_eq!(codes(&said.collect::<String>()), codes(&seed));
    }
}
