//! One file's tokens, and what is known of the names in them.

use glverdict::registry;
use rustc_hash::FxHashSet;

use super::conditions::Preprocessed;
use super::constants::Constants;
use super::lexer::Tokens;
use super::names::{self, Method};
use super::{Language, Settings};

pub(super) struct File<'a, 't> {
    pub tokens: &'a Tokens<'t>,
    pub language: Language,
    pub settings: &'a Settings,
    pub preprocessed: Preprocessed<'t>,
    pub constants: Constants<'a, 't>,
    /// The names such as `ctx` that the file takes enums from.
    contexts: FxHashSet<&'t str>,
}

/// The words of a name in lower case, without digits: `web`, `gl` and `context` of `WebGL2Context`.
fn words(name: &str) -> Vec<String> {
    let (mut all, mut last) = (Vec::<String>::new(), '_');
    for own in name.chars() {
        match all.last_mut() {
            _ if !own.is_ascii_alphabetic() => {}
            Some(word)
                if last.is_ascii_alphabetic()
                    && !(own.is_ascii_uppercase() && last.is_ascii_lowercase()) =>
            {
                word.push(own.to_ascii_lowercase());
            }
            _ => all.push(own.to_ascii_lowercase().into()),
        }
        last = own;
    }
    all
}

const GL_WORDS: [&str; 8] = ["gl", "gles", "webgl", "opengl", "ogl", "glow", "glcontext", "glctx"];
const CONTEXT_WORDS: [&str; 2] = ["context", "ctx"];
const TABLE_WORDS: [&str; 4] = ["funcs", "functions", "api", "c"];

impl<'a, 't> File<'a, 't> {
    pub fn new(tokens: &'a Tokens<'t>, language: Language, settings: &'t Settings) -> Self {
        let (preprocessed, constants) =
            (Preprocessed::new(tokens, settings), Constants::new(tokens, language));
        let mut file = Self {
            tokens,
            language,
            settings,
            preprocessed,
            constants,
            contexts: FxHashSet::default(),
        };
        // The 2D context of a canvas, and many a thing besides, has such a name and no such members.
        let is_enum = |at: &usize| {
            let name =
                tokens.word(*at).filter(|own| own.len() > 3 && !own.contains(char::is_lowercase));
            let value = name
                .filter(|_| tokens.is(at.wrapping_sub(1), b'.'))
                .and_then(|own| registry::enum_value(&format!("GL_{own}")));
            value.is_some_and(|own| own >= registry::FIRST_DISTINCT_ENUM.into())
        };
        // Any name is that of a context in `g.enable(g.BLEND)`.
        let is_passed_to_itself = |at: usize, name: &str| {
            let method = tokens.parent(at).and_then(|open| open.checked_sub(1));
            method.is_some_and(|own| {
                file.receiver(own) == Some(name)
                    && matches!(names::method(tokens.at(own), 1), Method::Gl(_))
            })
        };
        let owners = (0..tokens.len()).filter(is_enum).filter_map(|at| {
            let is_context = |name: &&str| {
                words(name).last().is_some_and(|last| CONTEXT_WORDS.contains(&&**last))
                    || is_passed_to_itself(at, name)
            };
            file.receiver(at).filter(|own| !own.is_empty()).filter(is_context)
        });
        let requests = (0..tokens.len())
            .filter(|at| tokens.at(*at) == "getContext" && tokens.at(at + 2).contains("webgl"));
        let assigned = requests.filter_map(|at| {
            let sign = file.path_start(at).checked_sub(1).filter(|own| tokens.is(*own, b'='))?;
            tokens.word(sign.checked_sub(1)?)
        });
        let contexts = owners.chain(assigned).collect();
        file.contexts = contexts;
        file
    }

    /// Whether a name is that of a GL context, or of a class or a module with GL's functions.
    pub fn is_gl(&self, name: &str) -> bool {
        if name.len() <= 3 && name.trim_start_matches('_') == "gl" || self.contexts.contains(name) {
            return true;
        }
        let words = if name.contains(['l', 'L']) { words(name) } else { Vec::new() };
        let is_gl = |own: &String| GL_WORDS.contains(&&**own);
        let is_whole = |last: &String| {
            is_gl(last) || CONTEXT_WORDS.contains(&&**last) || TABLE_WORDS.contains(&&**last)
        };
        words.iter().any(is_gl) && words.last().is_some_and(is_whole)
    }

    /// Whether the file gives a name a meaning of its own.
    pub fn defines(&self, name: &str) -> bool {
        self.preprocessed.defines.contains_key(name) || self.constants.is_bound(name)
    }

    /// The last token of what the word at a token is a member of.
    fn owner(&self, at: usize) -> Option<usize> {
        let tokens = self.tokens;
        let at = at - usize::from(tokens.is(at.wrapping_sub(1), b'#'));
        let marks = ["?.", "!.", "->", "::", "."]
            .into_iter()
            .find(|own| tokens.are(at.wrapping_sub(own.len()), own))?;
        let owner = at.checked_sub(marks.len() + 1)?;
        (tokens.word(owner).is_some() || tokens.is(owner, b')') || tokens.is(owner, b']'))
            .then_some(owner)
    }

    /// The name of what the word at a token is a member of: `gl` for `gl.x`, `gl().x` and `(a as gl).x`.
    pub fn receiver(&self, at: usize) -> Option<&'t str> {
        let (tokens, owner) = (self.tokens, self.owner(at)?);
        let name = match tokens.partner(owner) {
            Some(open) if open + 1 == owner => tokens.word(open.wrapping_sub(1)),
            Some(open) => tokens
                .word(owner - 1)
                .filter(|_| tokens.is(open, b'(') && tokens.word(open.wrapping_sub(1)).is_none()),
            None => tokens.word(owner),
        };
        Some(name.unwrap_or_default())
    }

    /// The first token of the chain of members that ends with the word at a token.
    pub fn path_start(&self, mut at: usize) -> usize {
        while let Some(owner) = self.owner(at) {
            let open = self.tokens.partner(owner).unwrap_or(owner);
            at = if open != owner && self.tokens.word(open.wrapping_sub(1)).is_some() {
                open - 1
            } else {
                open
            };
        }
        at
    }
}
