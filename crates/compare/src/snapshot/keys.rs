//! The keys of the rows that list enums, and what format 1 called them.

/// Each key's words, with `{}` for what it is about.
pub(super) const KNOWN: &str = "enums accepted as {}";
pub(super) const RANGE: &str = "range of {}";
pub(super) const VALUES: &str = "values accepted for {}";
pub(super) const REFUSED: &str = "internal formats refused on {}";
pub(super) const TYPES: &str = "types accepted for {} with format {}";
pub(super) const SAME_PIXELS: &str = "same formats and types as {}";
pub(super) const COPIES: &str = "{} can be copied into";
pub(super) const SAME_COPIES: &str = "can be copied into the same formats as {}";
pub(super) const IMAGES: &str = "internal formats that pass";

const IN_FORMAT_1: [(&str, &str); 9] = [
    ("knows as {}", KNOWN),
    ("takes as {}", RANGE),
    ("takes for {}", VALUES),
    ("refuses on {}", REFUSED),
    ("pixels of {} as {}", TYPES),
    ("pixels as for {}", SAME_PIXELS),
    ("copies of {} into", COPIES),
    ("copies as for {}", SAME_COPIES),
    ("takes images of", IMAGES),
];

pub(super) fn key(words: &str, subjects: &[&str]) -> String {
    let subjects = subjects.iter().copied().chain([""]);
    words.split("{}").zip(subjects).flat_map(<[&str; 2]>::from).collect()
}

/// What a key has in place of each `{}`, if it has these words.
fn subjects<'a>(words: &str, key: &'a str) -> Option<Vec<&'a str>> {
    let mut pieces = words.split("{}");
    let (mut rest, mut found) = (key.strip_prefix(pieces.next()?)?, Vec::new());
    for piece in pieces {
        let (subject, after) = if piece.is_empty() { (rest, "") } else { rest.split_once(piece)? };
        found.push(subject);
        rest = after;
    }
    rest.is_empty().then_some(found)
}

/// A key of format 1, in today's words.
pub(super) fn migrated(old: &str) -> String {
    let mut each = IN_FORMAT_1.iter();
    each.find_map(|(then, now)| Some(key(now, &subjects(then, old)?))).unwrap_or_else(|| old.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_keys_keep_their_subjects_and_rules_their_ids() {
        assert_eq!(
            migrated("pixels of GL_RGB as GL_RED, GL_RG"),
            "types accepted for GL_RGB with format GL_RED, GL_RG"
        );
        assert_eq!(migrated("takes as level in glOwn"), "range of level in glOwn");
        assert_eq!(migrated("pixels-null"), "pixels-null");
    }
}
