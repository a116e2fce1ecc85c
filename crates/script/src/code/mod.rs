//! Reads the GL calls of source code: C and C++, JavaScript and TypeScript, Java and Kotlin, Python and Rust.
//!
//! ```
//! use glverdict_script::code::{Code, Language, Settings};
//!
//! let text = "const side = 16;\ngl.texImage2D(gl.TEXTURE_2D, 0, gl.R8, side, h, 0, gl.RED, gl.FLOAT, null);";
//! let code = Code::read(text, Language::JavaScript, &Settings::default())?;
//! assert_eq!(
//!     code.calls()[0].call().to_string(),
//!     "glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 16, height, 0, GL_RED, GL_FLOAT, NULL)"
//! );
//! # Ok::<(), glverdict_script::code::Unreadable>(())
//! ```

mod blocks;
mod calls;
mod conditions;
mod constants;
mod file;
mod language;
mod lexer;
mod mutes;
pub(crate) mod names;
mod objects;
mod sighting;
mod values;

use std::ops::Range;
use std::sync::Arc;

use glverdict::{Call, registry};

use crate::source::count_lines;
use crate::statement::{Notes, Origin};
use crate::{Action, Source, Statement};
use calls::Site;
use file::File;
pub use language::Language;
use lexer::{Kind, Tokens};
use mutes::Mutes;
use objects::Objects;
use sighting::Sighting;

/// The longest file of source code.
pub const MAX_CODE_BYTES: usize = 16 << 20;

/// How deep the brackets of source code may nest.
pub const MAX_CODE_NESTING: usize = 512;

/// Why some source code is not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unreadable {
    /// It is longer than [`MAX_CODE_BYTES`].
    #[error("it is larger than {} MiB", MAX_CODE_BYTES >> 20)]
    TooLarge,
    /// It nests deeper than [`MAX_CODE_NESTING`].
    #[error("its brackets nest more than {MAX_CODE_NESTING} deep")]
    TooDeep,
}

/// What is known of the preprocessor's macros before a file is read.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    defined: Vec<(String, String)>,
    undefined: Vec<String>,
}

impl Settings {
    /// Does what a compiler's `-D` does with `NAME` or `NAME=VALUE`.
    pub fn define(&mut self, definition: &str) {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        self.defined.push((name.trim().into(), value.trim().into()));
    }

    /// Does what a compiler's `-U` does.
    pub fn undefine(&mut self, name: &str) {
        self.undefined.push(name.trim().into());
    }
}

/// A call with one arm of each `a ? b : c` that has a certain condition.
#[derive(Clone, Debug)]
pub struct Arm {
    call: Call<'static>,
    when: Option<String>,
}

impl Arm {
    /// The call.
    pub fn call(&self) -> &Call<'static> {
        &self.call
    }

    /// When the code makes it, such as `` `hdr` is true``. `None` if it always does.
    pub fn when(&self) -> Option<&str> {
        self.when.as_deref()
    }
}

/// A GL call in source code.
#[derive(Clone, Debug)]
pub struct CodeCall {
    /// The first has every `a ? b : c` unknown.
    arms: Vec<Arm>,
    /// The same, with numbers for the objects that earlier calls made.
    followed: Call<'static>,
    source: Source,
    conditions: Arc<[String]>,
    expected: Vec<u32>,
    is_in_any_state: bool,
    /// The token of its name.
    at: usize,
    follows_last: bool,
}

impl CodeCall {
    /// The call, with whatever the file does not settle as [`Value::Unknown`](glverdict::Value::Unknown).
    pub fn call(&self) -> &Call<'static> {
        &self.arms[0].call
    }

    /// That call, and then one for each arm of each `a ? b : c` among its arguments.
    pub fn arms(&self) -> &[Arm] {
        &self.arms
    }

    /// Where it stands. The span of an argument that a binding leaves out is that of the name.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The directives that it stands under and that are not settled, outermost first.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }

    /// Whether it is made whenever the call before it has been.
    pub fn follows_last(&self) -> bool {
        self.follows_last
    }

    /// The call as one of a series. The objects that earlier calls have put into variables have numbers.
    /// One in a function or in a branch makes a [`Replay`](crate::Replay) forget the state.
    pub fn statement(&self) -> Statement {
        let notes = Notes {
            expected: self.expected.clone().into(),
            is_in_any_state: self.is_in_any_state,
            ..Notes::default()
        };
        Statement {
            action: Action::Call(self.followed.clone()),
            origin: Origin::Text(Box::new(self.source.clone())),
            notes,
        }
    }
}

/// Something that looks like a GL call or an enum, and is not understood.
#[derive(Clone, Debug)]
pub struct Remark {
    source: Source,
    message: String,
    is_misspelt_enum: bool,
}

impl Remark {
    /// Where it stands.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// What is not understood.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether it is a `GL_` name that neither GL nor the file defines.
    pub fn is_misspelt_enum(&self) -> bool {
        self.is_misspelt_enum
    }
}

/// The GL calls of a file or a paste.
#[derive(Clone, Debug, Default)]
pub struct Code {
    calls: Vec<CodeCall>,
    remarks: Vec<Remark>,
    mutes: Mutes,
    /// Whether a function has been called that may have made GL calls of its own.
    has_opaque_call: bool,
    is_foreign: bool,
}

impl Code {
    /// Reads text whose lines end in `\n`.
    pub fn read(text: &str, language: Language, settings: &Settings) -> Result<Self, Unreadable> {
        (text.len() <= MAX_CODE_BYTES).then_some(()).ok_or(Unreadable::TooLarge)?;
        let tokens = Tokens::new(text, language).ok_or(Unreadable::TooDeep)?;
        let file = File::new(&tokens, language, settings);
        let mut places = Places { text, block: None, at: 0, line: 1 };
        let (mut code, mut objects) = (Self::default(), Objects::default());
        for at in (0..tokens.len()).filter(|at| tokens.kind(*at) == Some(Kind::Word)) {
            let sighting = file.sight(at);
            code.has_opaque_call =
                code.has_opaque_call || sighting.is_none() && file.is_opaque_call(at);
            let Some((sighting, conditions)) =
                sighting.and_then(|own| Some((own, file.preprocessed.standing(at)?)))
            else {
                continue;
            };
            match sighting {
                Sighting::Stranger(message) => {
                    code.remark(places.source(tokens.span(at), tokens.span(at)), message, false)
                }
                Sighting::Call(site) => {
                    code.add(&file, (at, *site), conditions, (&mut places, &mut objects))
                }
            }
        }
        let mutes = Mutes::new(&tokens, |span, reason| {
            code.remark(places.source(span.clone(), span), reason, false)
        });
        code.remarks.retain(|own| !mutes.covers(own.source.line()..=own.source.line(), None));
        code.mutes = mutes;
        code.is_foreign |= !code.calls.is_empty() && has_other_statements(&tokens);
        Ok(code)
    }

    fn remark(&mut self, source: Source, message: String, is_misspelt_enum: bool) {
        self.remarks.push(Remark { source, message, is_misspelt_enum });
    }

    fn add(
        &mut self,
        file: &File,
        (at, site): (usize, Site),
        conditions: Arc<[String]>,
        (places, objects): (&mut Places, &mut Objects),
    ) {
        let (tokens, name) = (file.tokens, file.tokens.span(at));
        let mut source = places.source(name.start..tokens.span(site.close).end, name.clone());
        source.arguments.extend(
            site.arguments
                .iter()
                .map(|own| own.as_ref().map_or(name.clone(), |it| tokens.span_of(it))),
        );
        if let Some((token, message)) = site.trouble {
            self.remark(
                places.source(tokens.span(token), tokens.span(token)),
                message,
                site.is_misspelt,
            );
        }
        self.is_foreign |= site.is_foreign;
        let follows_last = self.calls.last().is_some_and(|last| {
            last.conditions == conditions
                && file.follows(last.at, at)
                && !has_gap(&last.source, &source)
        });
        self.calls.push(CodeCall {
            followed: objects.follow(file, at, site.call.clone(), &site.arguments),
            arms: [Arm { call: site.call, when: None }].into_iter().chain(site.arms).collect(),
            is_in_any_state: !conditions.is_empty() || self.has_opaque_call || file.is_in_block(at),
            follows_last,
            at,
            expected: expected(tokens, site.close + 1),
            conditions,
            source,
        });
    }

    /// The calls, in the order of their names in the text.
    pub fn calls(&self) -> &[CodeCall] {
        &self.calls
    }

    /// What was not understood.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// Whether a comment mutes a rule for a call: one on the call's lines, one that stands alone on the
    /// line before, or one for the whole file.
    pub fn mutes(&self, call: &CodeCall, rule: &str) -> bool {
        let Source { block, line, extent, .. } = &call.source;
        self.mutes.covers(*line..=line + count_lines(&block[extent.clone()]), Some(rule))
    }

    /// Whether it shows itself to be more than a call script: by a prefix, a context or a wrapper
    /// around a call, or by a declaration.
    pub fn is_more_than_script(&self) -> bool {
        self.is_foreign
    }
}

/// Makes sources. It counts lines from the last one, since they come nearly in order.
struct Places<'t> {
    text: &'t str,
    block: Option<Arc<str>>,
    at: usize,
    line: usize,
}

impl Places<'_> {
    fn source(&mut self, extent: Range<usize>, focus: Range<usize>) -> Source {
        let between = count_lines(&self.text[self.at.min(extent.start)..self.at.max(extent.start)]);
        self.line = if extent.start < self.at { self.line - between } else { self.line + between };
        self.at = extent.start;
        let block = Arc::clone(self.block.get_or_insert_with(|| self.text.into()));
        Source { block, line: self.line, extent, focus, arguments: Vec::new() }
    }
}

/// The number that a dump gives a call.
pub(crate) fn call_number(source: &Source) -> Option<u64> {
    // It may be followed by a thread's, and a line of minified code is too long to search.
    const LONGEST_START: usize = 48;
    let (block, name) = (&source.block, source.focus.start);
    let before = &block[block.floor_char_boundary(name.saturating_sub(LONGEST_START))..name];
    let line =
        before.rsplit_once('\n').map(|own| own.1).or((name <= LONGEST_START).then_some(before))?;
    line.split_whitespace().next()?.parse().ok()
}

/// Whether two calls of a dump had others between them.
fn has_gap(before: &Source, after: &Source) -> bool {
    let numbers = call_number(before).zip(call_number(after));
    numbers.is_some_and(|(before, after)| after.checked_sub(before) != Some(1))
}

/// The errors of a script's `=> A | B` from a token on.
fn expected(tokens: &Tokens, at: usize) -> Vec<u32> {
    let at = at + usize::from(tokens.is(at, b';'));
    let places = std::iter::successors(tokens.are(at, "=>").then_some(at + 2), |own| {
        tokens.is(own + 1, b'|').then_some(own + 2)
    });
    places.map_while(|own| registry::enum_value(tokens.word(own)?)).map(|own| own as u32).collect()
}

/// Whether there is a directive, or a line that declares or assigns something.
fn has_other_statements(tokens: &Tokens) -> bool {
    let is_assignment = |at: usize| {
        let is_limit = tokens.at(at.wrapping_sub(2)) == "limit";
        tokens.is(at, b'=')
            && !tokens.are(at, "=>")
            && tokens.word(at.wrapping_sub(1)).is_some()
            && !is_limit
    };
    let is_keyword = |at: usize| {
        matches!(
            tokens.at(at),
            "#include" | "#define" | "#if" | "#ifdef" | "import" | "def" | "if" | "for" | "while"
        )
    };
    let is_declaration = |at: usize| {
        tokens.word(at).zip(tokens.word(at + 1)).is_some()
            && tokens.is(at + 2, b';')
            && tokens.starts_line(at)
    };
    tokens.outermost(0..tokens.len()).any(|at| {
        is_assignment(at) || is_declaration(at) || tokens.starts_line(at) && is_keyword(at)
    })
}
