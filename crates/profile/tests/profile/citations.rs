//! Holds the sections that profiles cite against the specifications' own text.

use std::fs;

use glverdict_profile::Profile;
use glverdict_profile::tables::Topic;

/// Whether a section's text has one of the words that `marks` lists for the topic.
fn is_about(text: &str, topic: Topic, marks: &toml::Table) -> bool {
    let words = marks.get(topic.name()).and_then(toml::Value::as_array);
    words.into_iter().flatten().any(|word| text.contains(word.as_str().unwrap()))
}

/// The number that a line starts with, if it is a heading rather than an entry of the contents.
fn heading(line: &str) -> Option<Vec<u32>> {
    if let Some(chapter) = line.strip_prefix("Chapter ") {
        return chapter.parse().ok().map(|number| vec![number]);
    }
    let (number, title) = line.split_once(' ').filter(|_| line.as_bytes()[0].is_ascii_digit())?;
    let mut letters = title.trim_start().chars();
    let is_title = letters.next()?.is_uppercase() && !line.contains(". .") && number.contains('.');
    let is_listed = title.ends_with(|last: char| last.is_ascii_digit()) && title.contains("   ");
    number
        .split('.')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()
        .filter(|_| is_title && !is_listed)
}

/// The text under each heading, without blanks, hyphens and underscores.
fn sections(text: &str) -> Vec<(Vec<u32>, String)> {
    let mut sections = vec![(Vec::new(), String::new())];
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        sections.extend(heading(line).map(|number| (number, String::new())));
        sections.last_mut().unwrap().1.extend(line.split([' ', '-', '_']));
    }
    sections
}

#[test]
#[ignore = "needs the specifications in ../shared"]
fn every_cited_section_is_about_its_topic() {
    // These have no text at hand, or cite that of the version that they build on.
    let textless = ["gl-4.1-compat", "gl-4.2-compat", "gl-4.4-compat", "webgl-1", "webgl-2"];
    let marks: toml::Table = include_str!("citation_marks.toml").parse().unwrap();
    let mut wrong = Vec::new();
    for name in Profile::built_in_names().into_iter().filter(|name| !textless.contains(name)) {
        let path = format!("{}/reference/specs/{name}.txt", env!("GLVERDICT_SHARED"));
        let sections = sections(&String::from_utf8_lossy(&fs::read(path).unwrap()));
        let profile = Profile::named(name).unwrap();
        for (topic, cited) in profile.tables().rules.sections() {
            let numbers = cited.split(", ").filter(|part| !part.starts_with("table"));
            let numbers: Vec<Vec<u32>> = numbers
                .map(|number| number.split('.').map(|part| part.parse().unwrap()).collect())
                .collect();
            let is_cited = |own: &[u32]| numbers.iter().any(|number| own.starts_with(number));
            let found: String =
                sections.iter().filter(|(own, _)| is_cited(own)).map(|(_, text)| &**text).collect();
            let is_removed = profile.is_core()
                && matches!(topic, Topic::BeginEnd | Topic::InsideBeginEnd | Topic::PixelTransfer);
            if !is_removed && !is_about(&found, topic, &marks) {
                wrong.push(format!("{name}: {topic:?} is not in {cited}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
