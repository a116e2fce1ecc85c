//! Tells the sentences of a paste from its code, whose reader would take their marks for its own.

/// The words that a line of code may start with, although several more words follow.
const KEYWORDS: [&str; 24] = [
    "const",
    "static",
    "unsigned",
    "let",
    "var",
    "val",
    "final",
    "private",
    "public",
    "protected",
    "return",
    "case",
    "else",
    "if",
    "elif",
    "for",
    "while",
    "def",
    "import",
    "export",
    "async",
    "pub",
    "extern",
    "typedef",
];

/// How long the sentence is that a line starts with. It ends before the name of a call.
pub(super) fn length(line: &str) -> usize {
    let marks = [" //", " /*", " # ", "*/", "(", "=", ";", "{", "\""];
    let end = marks.iter().filter_map(|own| line.find(own)).min().unwrap_or(line.len());
    let words = Vec::from_iter(line[..end].split_whitespace());
    let is_code = words.first().is_none_or(|first| {
        KEYWORDS.contains(first) || first.starts_with(['/', '#', '*']) || first.starts_with("GL")
    });
    let is_plain = |word: &&&str| {
        word.trim_end_matches([',', '.', ':']).chars().all(|own| own.is_lowercase() || own == '\'')
    };
    let is_sentence =
        words.len() > 3 && words.iter().filter(is_plain).count() > 1 || line[..end].contains("://");
    match line[end..].chars().next() {
        _ if is_code || !is_sentence => 0,
        Some('(') => line[..end].rfind([' ', '\t']).unwrap_or(0),
        // A list of arguments or of declarations may have as many words.
        Some('=' | ';' | '{') => 0,
        None if line.trim_end().ends_with([',', ')']) => 0,
        _ => end,
    }
}

/// Whether a line can only be code, whatever error codes it names.
pub(super) fn is_statement(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    line.trim_end().ends_with([';', '{', ','])
        || line.contains("==")
        || line.contains("=>")
        || KEYWORDS.contains(&first)
        || first.starts_with("#def")
}
