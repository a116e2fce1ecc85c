//! Takes a `refentry` apart into its sections, and gathers the facts of each.

use std::path::Path;

use super::prose::plain;
use super::{Argument, Page, Passage, Prototype, errors, parameters, table, versions};
use crate::problem::{Fault, Problem};
use crate::tree::portable;
use crate::xml::Element;

pub(crate) fn page(entry: &Element, file: &Path, problems: Vec<Problem>) -> Result<Page, Fault> {
    let prototypes: Vec<_> =
        entry.outermost("funcprototype").into_iter().filter_map(prototype).collect();
    let (errors, remarks) = errors::read(sections(entry, "errors").flat_map(entries));
    let notes = sections(entry, "notes").flat_map(entries).map(|(_, note)| note);
    let support: Vec<_> = sections(entry, "version").collect();
    Ok(Page {
        name: name(entry, file),
        file: portable(file),
        parameters: parameters::read(sections(entry, "parameters"), &prototypes)?,
        prototypes,
        errors,
        tables: table::read(entry, &support)?,
        notes: notes.chain(remarks).collect(),
        version_notes: versions::notes(entry),
        versions: versions::support(&support)?,
        problems,
    })
}

fn name(entry: &Element, file: &Path) -> String {
    let title = [("refmeta", "refentrytitle"), ("refnamediv", "refname")]
        .into_iter()
        .filter_map(|(part, title)| entry.child(part)?.child(title).map(plain))
        .chain(entry.attribute("id").map(str::to_owned))
        .find(|title| !title.is_empty());
    title.unwrap_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into_owned())
}

/// The sections whose title, or else id, has `topic` in it.
fn sections<'a>(entry: &'a Element, topic: &'a str) -> impl Iterator<Item = &'a Element> {
    let is_section = |element: &&Element| matches!(&*element.name, "refsect1" | "refsection");
    entry.elements().filter(is_section).filter(move |section| {
        let label =
            section.child("title").map(plain).or(section.attribute("id").map(str::to_owned));
        label.is_some_and(|label| label.to_lowercase().contains(topic))
    })
}

/// The paragraphs of a section with their lines. A list belongs to the paragraph that leads into
/// it; without one, each of its items is an entry.
fn entries(section: &Element) -> Vec<(usize, Passage)> {
    let mut groups: Vec<Vec<&Element>> = Vec::new();
    for block in section.elements().filter(|block| block.name != "title") {
        let lead =
            groups.last_mut().filter(|group| group.len() == 1 && !plain(group[0]).ends_with('.'));
        match (block.name.ends_with("list"), lead) {
            (true, Some(group)) => group.push(block),
            (true, None) => groups.extend(block.elements().map(|item| vec![item])),
            (false, _) => groups.push(vec![block]),
        }
    }
    let entries = groups.into_iter().map(|group| (group[0].line, Passage::of(group)));
    entries.filter(|(_, passage)| !passage.text.is_empty()).collect()
}

fn prototype(element: &Element) -> Option<Prototype> {
    let definition = element.child("funcdef")?;
    let arguments = element.children("paramdef").filter_map(|argument| {
        let name = plain(argument.child("parameter")?);
        // Pages put the star of a pointer on either side of the tag.
        let bare = name.trim_start_matches(['*', ' ']);
        let stars = &name[..name.len() - bare.len()];
        let type_name = format!("{} {stars}", argument.type_before("parameter")).trim().to_owned();
        (bare != "void").then(|| Argument { name: bare.to_owned(), type_name })
    });
    Some(Prototype {
        name: plain(definition.child("function")?),
        returns: definition.type_before("function"),
        parameters: arguments.collect(),
    })
}
