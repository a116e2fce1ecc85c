//! The documents that list what the profiles hold.

use std::collections::BTreeSet;
use std::path::Path;

use glverdict_profile::registry::Function;
use glverdict_profile::tables::Descriptions;
use glverdict_profile::tables::OnProxy;
use glverdict_profile::tables::{Rule, Topic};
use glverdict_profile::{Api, Profile};

fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}

/// The text under a heading of docs/coverage.md.
fn coverage(heading: &str) -> String {
    let page = read("docs/coverage.md");
    let section = page.split("\n## ").find(|section| section.starts_with(heading));
    section.unwrap_or_else(|| panic!("no section is called {heading}")).into()
}

/// `glTexImage{1,2}D` stands for `glTexImage1D` and `glTexImage2D`.
fn expand(pattern: &str) -> Vec<String> {
    let Some((before, rest)) = pattern.split_once('{') else { return vec![pattern.into()] };
    let (choices, after) = rest.split_once('}').unwrap();
    choices.split(',').flat_map(|choice| expand(&format!("{before}{choice}{after}"))).collect()
}

fn functions_in(text: &str) -> BTreeSet<String> {
    let quoted = text.split('`').skip(1).step_by(2);
    quoted.filter(|word| word.starts_with("gl") && !word.contains('-')).flat_map(expand).collect()
}

#[test]
fn coverage_names_every_function_of_a_version_that_is_not_judged() {
    let (listed, descriptions) =
        (functions_in(&read("docs/coverage.md")), Descriptions::built_in());
    for profile in Profile::built_in() {
        let own = Function::all().filter(|function| profile.has_function(function.name()));
        let unjudged = own.filter(|function| !descriptions.is_judged(*function));
        let unlisted: Vec<_> = unjudged.filter(|own| !listed.contains(own.name())).collect();
        assert!(unlisted.is_empty(), "{}: {unlisted:?}", profile.name());
        let is_whole =
            |own: Function| !profile.has_function(own.name()) || descriptions.is_judged(own);
        assert!(
            profile.name().ends_with("compat") || Function::all().all(is_whole),
            "{}",
            profile.name()
        );
    }
    for name in functions_in(&coverage("Calls that get no verdict")) {
        assert!(glverdict_profile::registry::command(&name).is_some(), "{name} is no function");
        assert!(!Descriptions::built_in().is_judged(Function::named(&name).unwrap()), "{name}");
    }
}

/// The first version of a family that takes an extension, or all of them if a later one does not.
fn takers(extension: &str, family: &[&str]) -> String {
    let takes =
        |name: &&str| Profile::named(name).unwrap().available_extensions().contains(&extension);
    let versions: Vec<_> =
        family.iter().copied().filter(takes).map(|name| name.split('-').nth(1).unwrap()).collect();
    match versions.first() {
        Some(first) if family.last().is_some_and(takes) && versions.len() > 1 => {
            format!("{first}+")
        }
        _ => versions.join(", "),
    }
}

#[test]
fn coverage_lists_the_extensions() {
    let family = |api: Api, is_core: bool| {
        let own =
            Profile::built_in().iter().filter(|own| (own.api(), own.is_core()) == (api, is_core));
        Vec::from_iter(own.map(Profile::name))
    };
    let families = [(Api::Gl, false), (Api::Gl, true), (Api::Gles, false), (Api::WebGl, false)]
        .map(|(api, is_core)| family(api, is_core));
    let all: BTreeSet<_> =
        Profile::built_in().iter().flat_map(Profile::available_extensions).collect();
    let row = |name| {
        format!(
            "| `{name}` | {} |\n",
            families.each_ref().map(|family| takers(name, family)).join(" | ")
        )
    };
    let table: String = all.into_iter().map(row).collect();
    assert!(
        coverage("Extensions").ends_with(&format!("--- |\n{table}")),
        "the rows should be\n{table}"
    );
}

#[test]
fn every_rule_with_several_answers_has_its_reason() {
    let file: toml::Table = read("specs/unsettled.toml").parse().unwrap();
    let mut explained = BTreeSet::new();
    for case in file["case"].as_array().unwrap() {
        assert!(case["reason"].as_str().unwrap().ends_with(".\n") && case["profiles"].is_str());
        let rules = case["rules"].as_array().unwrap().iter();
        explained.extend(rules.map(|id| Rule::named(id.as_str().unwrap()).unwrap().id()));
    }
    let mut open = BTreeSet::new();
    for bare in Profile::built_in() {
        let extended =
            Profile::named(&[&[bare.name()], &bare.available_extensions()[..]].concat().join("+"));
        for profile in [bare, &extended.unwrap()] {
            let rules = &profile.tables().rules;
            for (topic, rule) in
                Topic::built_in().flat_map(|own| Rule::all().map(move |rule| (own, rule)))
            {
                let Some(spec) = rules.get(topic, rule) else { continue };
                let is_settled = matches!(spec.on_proxy, OnProxy::Error | OnProxy::Unsupported);
                if spec.allowed.iter().count() > 1 || !is_settled {
                    open.insert(rule.id());
                }
            }
        }
    }
    assert_eq!(Vec::from_iter(open.symmetric_difference(&explained)), [&""; 0]);
}
