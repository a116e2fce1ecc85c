//! What a page says about versions: in its prose, and in its version-support table.

use super::{Passage, Support, VersionNote, table};
use crate::problem::Fault;
use crate::xml::Element;

pub(super) fn notes(entry: &Element) -> Vec<VersionNote> {
    let mut notes = Vec::new();
    for paragraph in entry.outermost("para") {
        let paragraph = Passage::of([paragraph]);
        for sentence in paragraph.sentences() {
            if let Some((api, version)) = least_version(&paragraph.text[sentence.clone()]) {
                let (api, version) = (api.to_owned(), version.to_owned());
                notes.push(VersionNote { api, version, passage: paragraph.slice(sentence) });
            }
        }
    }
    notes
}

/// Finds "GL version is 4.4 or higher", "OpenGL ES 3.1 and later" and the like.
fn least_version(sentence: &str) -> Option<(&'static str, &str)> {
    let words: Vec<_> =
        sentence.split(' ').map(|word| word.trim_matches(['.', ',', ';', ':', '(', ')'])).collect();
    words.windows(3).enumerate().find_map(|(index, window)| {
        let [version, "or" | "and", "greater" | "higher" | "later" | "newer" | "above"] = *window
        else {
            return None;
        };
        version.split_once('.').filter(|_| version.parse::<f32>().is_ok())?;
        let api = words[..index].iter().rev().take(5).find_map(|word| match *word {
            "ES" | "GLES" => Some("GLES"),
            "GLU" => Some("GLU"),
            "GLX" => Some("GLX"),
            "GL" | "OpenGL" => Some("GL"),
            _ => None,
        });
        Some((api?, version))
    })
}

pub(super) fn support(sections: &[&Element]) -> Result<Vec<Support>, Fault> {
    let mut support = Vec::new();
    for section in sections {
        for table in table::read(section, &[])? {
            // A heading is "OpenGL Version" above "4.5".
            let versions = table.columns.iter().filter_map(|heading| heading.rsplit(' ').next());
            support.extend(table.rows.iter().filter_map(|row| {
                let cells = versions.clone().zip(row).skip(1);
                let ticked = cells.filter(|(_, cell)| cell.starts_with(['✔', '✓', 'Y']));
                let versions = ticked.map(|(version, _)| version.to_owned()).collect();
                Some(Support { name: row.first()?.clone(), versions })
            }));
        }
    }
    Ok(support)
}
