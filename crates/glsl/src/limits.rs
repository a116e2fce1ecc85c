//! Keeps from the preprocessor and the parser what would exhaust their memory or their stack.
//! Neither has limits of its own.

use std::collections::HashMap;

/// The most bytes of a shader that is read, and the most tokens that its macros may grow to.
pub const LONGEST_SOURCE: usize = 1 << 22;

/// The most levels of brackets, of macros within macros, or of operators in one expression.
pub const DEEPEST_NESTING: usize = 400;

/// The words and the single other characters of some text.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let length = rest.find(|own| !is_word(own)).unwrap_or(rest.len());
        let (word, after) = rest.split_at(length.max(rest.chars().next()?.len_utf8()));
        rest = after;
        Some(word)
    })
}

/// At most how much some text grows to.
#[derive(Clone, Copy, Default)]
struct Growth {
    tokens: u64,
    /// How often it repeats the arguments of the macro whose body it is.
    repeats: u64,
}

struct Macros<'a> {
    /// The parameters and the body of each definition of each macro.
    definitions: HashMap<&'a str, Vec<(Vec<&'a str>, &'a str)>>,
    known: HashMap<&'a str, Growth>,
}

impl<'a> Macros<'a> {
    /// `None` if the text nests too deeply.
    fn growth(&mut self, text: &'a str, parameters: &[&str], depth: usize) -> Option<Growth> {
        // How often what stands inside each open bracket is repeated.
        let (mut growth, mut repeated, mut next) = (Growth::default(), vec![1u64], 1);
        for word in words(text) {
            let (times, own) = (*repeated.last()?, self.growth_of(word, depth)?);
            growth.tokens = growth.tokens.saturating_add(times.saturating_mul(own.tokens));
            match word {
                "(" => repeated.push(times.saturating_mul(next)),
                ")" if repeated.len() > 1 => _ = repeated.pop(),
                _ if parameters.contains(&word) => {
                    growth.repeats = growth.repeats.saturating_add(times);
                }
                _ => {}
            }
            next = own.repeats.max(1);
            (repeated.len() + depth <= DEEPEST_NESTING).then_some(())?;
        }
        Some(growth)
    }

    fn growth_of(&mut self, word: &'a str, depth: usize) -> Option<Growth> {
        // A macro is not expanded within itself, so it is taken out while it is measured.
        let Some(definitions) = self.definitions.remove(word) else {
            // A very long word takes the memory of many.
            let plain = Growth { tokens: 1 + word.len() as u64 / 32, repeats: 0 };
            return Some(self.known.get(word).copied().unwrap_or(plain));
        };
        let mut most = Growth { tokens: 1, repeats: 0 };
        for (parameters, body) in definitions {
            let own = self.growth(body, &parameters, depth + 1)?;
            (most.tokens, most.repeats) =
                (most.tokens.max(own.tokens), most.repeats.max(own.repeats));
        }
        self.known.insert(word, most);
        Some(most)
    }
}

/// The name, the parameters and the body of a macro, if a line defines one.
fn definition(line: &str) -> Option<(&str, Vec<&str>, &str)> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("define")?;
    let name = words(rest).next()?;
    let rest = &rest.trim_start()[name.len()..];
    let (parameters, body) =
        rest.strip_prefix('(').and_then(|rest| rest.split_once(')')).unwrap_or(("", rest));
    Some((name, parameters.split(',').map(str::trim).collect(), body))
}

/// The source without its comments, with its continued lines joined, and with one kind of line end.
pub(crate) fn without_comments(source: &str) -> String {
    let lines = source.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let joined = lines.replace("\\\n", "");
    let (mut text, mut rest) = (String::new(), joined.as_str());
    while let Some(slash) = rest.find('/') {
        let (before, after) = rest.split_at(slash);
        let end = match after.get(..2) {
            Some("//") => after.find('\n'),
            Some("/*") => after[2..].find("*/").map(|end| end + 4),
            _ => Some(1),
        };
        text += before;
        text += if end == Some(1) { "/" } else { " " };
        rest = &after[end.unwrap_or(after.len())..];
    }
    text + rest
}

/// `text` has no comments.
pub(crate) fn can_preprocess(text: &str) -> bool {
    let mut macros = Macros { definitions: HashMap::new(), known: HashMap::new() };
    for (name, parameters, body) in text.lines().filter_map(definition) {
        macros.definitions.entry(name).or_default().push((parameters, body));
    }
    // The preprocessor recurses on each operator of a condition.
    let is_condition = |line: &&str| matches!(words(line).nth(1), Some("if" | "elif" | "line"));
    let mut conditions = text.lines().filter(|line| line.contains('#')).filter(is_condition);
    let fits =
        |growth: Option<Growth>, most: usize| growth.is_some_and(|own| own.tokens <= most as u64);
    conditions.all(|line| fits(macros.growth(line, &[], 0), 4 * DEEPEST_NESTING))
        && fits(macros.growth(text, &[], 0), LONGEST_SOURCE)
}

/// An open bracket.
#[derive(Default)]
struct Level {
    /// Whether its commas separate items, rather than being operators.
    is_list: bool,
    /// The operators and keywords of the statement or item so far.
    operators: usize,
    /// Each `else` may lie within the one before it.
    branches: usize,
}

/// Whether the syntax tree of some tokens is sure to be shallow enough to walk and to drop.
pub(crate) fn can_parse(tokens: &[String]) -> bool {
    let (mut levels, mut depth, mut previous) = (vec![Level::default()], 0, "");
    let is_word = |token: &str| token.ends_with(|last: char| last.is_alphanumeric() || last == '_');
    let nests = |token: &str| matches!(token, "if" | "for" | "while" | "do" | "switch");
    for token in tokens.iter().map(String::as_str) {
        let Some(level) = levels.last_mut() else { return false };
        match token {
            ";" => depth -= std::mem::take(&mut level.operators),
            "," if level.is_list => depth -= std::mem::take(&mut level.operators),
            "else" => (level.branches, depth) = (level.branches + 1, depth + 1),
            ")" | "]" | "}" => {
                depth -= level.operators + level.branches;
                levels.pop();
                // A block ends its statement, as a semicolon does.
                if let Some(outer) = levels.last_mut().filter(|_| token == "}") {
                    depth -= std::mem::take(&mut outer.operators);
                }
            }
            _ if is_word(token) && !nests(token) => {}
            _ => (level.operators, depth) = (level.operators + 1, depth + 1),
        }
        if matches!(token, "(" | "[" | "{") {
            let starts_statement = matches!(previous, "return" | "else" | "case");
            let is_call = is_word(previous) && !nests(previous) && !starts_statement;
            let in_list = levels.last().is_some_and(|level| level.is_list);
            let is_list = token == "(" && (is_call || previous == "]")
                || token == "{" && (previous == "=" || in_list && matches!(previous, "," | "{"));
            levels.push(Level { is_list, ..Level::default() });
        }
        if depth > DEEPEST_NESTING {
            return false;
        }
        previous = token;
    }
    true
}
