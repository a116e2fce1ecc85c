//! Broken rules as plain numbers. Nothing here allocates for a call, or makes text.

mod record;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{ErrorCode, ErrorSet, ObjectKind, Rule, Severity};

pub(crate) use record::Record;
pub use record::Status;

/// A struct for each rule of `profiles/rules/`, named after its id, with the fields listed there.
#[allow(dead_code, reason = "the rules that only rows report are built by their fields' names")]
pub(crate) mod rules {
    use glverdict_profile::registry::Function;

    use super::{Details, Rule, Text};

    include!(concat!(env!("OUT_DIR"), "/rules.rs"));
}

/// What the catalogue says about a rule.
pub(crate) struct Entry {
    pub about: &'static str,
    pub message: &'static str,
    pub help: &'static str,
    pub example: &'static str,
    /// The parameters that clash with the one at fault, besides those that the message shows.
    pub with: &'static [Param],
    pub fields: &'static [(&'static str, FieldKind)],
    /// The state that an earlier refusal could have left wrong, and so made a call break the rule.
    pub depends_on: &'static [Dependency],
    /// Whether the rule says that the profile does not know an enum.
    pub is_unknown_enum: bool,
    /// Whether a call that breaks it does so in any state, by its arguments alone.
    pub is_stateless: bool,
    /// What the refused enum is called, if the rule says no more than that it is not in a table.
    pub enum_noun: Option<&'static str>,
    /// What sets a profile that enforces the rule apart, in words that follow its name.
    pub difference: Option<&'static str>,
    pub met: Met,
    /// Sets of words, each of which marks a driver's message as one about this rule.
    pub logged: &'static [&'static str],
}

/// How often a working program breaks a rule once it is ported, if it makes the call at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Met {
    /// Most such programs do.
    Usually,
    /// Many do.
    Often,
    /// A few do.
    Sometimes,
    /// Hardly any does, or only by mistake.
    Rarely,
}

pub(crate) fn entry(rule: Rule) -> &'static Entry {
    static CATALOGUE: [Entry; Rule::COUNT] = include!(concat!(env!("OUT_DIR"), "/catalogue.rs"));
    &CATALOGUE[rule as usize]
}

/// How a field is shown in a message.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FieldKind {
    Number,
    Enum,
    /// A mode such as `GL_TRIANGLES`, whose small value many other enums share.
    Primitive,
    Bits,
    Function,
    Text,
}

/// A name from a shader or an extension's name, by its place among the [`Record`]'s texts.
#[derive(Clone, Copy)]
pub(crate) struct Text(u16);

/// A piece of state that a rule reads or a function changes, as seen from a call: `Texture` is the
/// texture that the call is about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dependency {
    /// That the texture exists, and its images.
    Texture,
    /// The parameters that decide whether the texture is complete.
    Sampling,
    Buffer,
    Renderbuffer,
    Framebuffer,
    /// The framebuffer, its binding and every image that is attached to it.
    Attachments,
    /// What is bound to the call's target.
    Binding,
    /// The pack and unpack buffers, and their bindings.
    PixelBuffers,
    PixelStore,
    /// Whether a `glBegin` is open.
    Primitive,
    /// Vertex array objects, and which is bound.
    VertexArray,
    /// Query objects, and which are active.
    Query,
    TransformFeedback,
    Sync,
    /// Shaders, programs and pipelines, and which are in use.
    Program,
    /// The depths of the stacks of matrices, names, attributes and debug groups.
    Stacks,
}

/// Some [`Dependency`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Dependencies(u16);

impl Dependencies {
    pub const fn of(mut listed: &[Dependency]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = listed {
            (bits, listed) = (bits | 1 << *first as u16, rest);
        }
        Self(bits)
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn has(self, one: Dependency) -> bool {
        self.overlaps(Self::of(&[one]))
    }

    /// Adds those of `listed` that become unknown as a whole. Each texture, buffer, framebuffer
    /// and renderbuffer becomes unknown by itself.
    pub fn lose(&mut self, listed: &[Dependency]) {
        use Dependency::*;
        let whole = Self::of(&[VertexArray, Query, TransformFeedback, Sync, Program, Stacks]);
        self.0 |= Self::of(listed).0 & whole.0;
    }
}

impl Dependency {
    /// The state that holds the objects of a kind.
    pub fn of(kind: ObjectKind) -> Self {
        match kind {
            ObjectKind::Buffer => Self::Buffer,
            ObjectKind::Framebuffer => Self::Framebuffer,
            ObjectKind::Renderbuffer => Self::Renderbuffer,
            ObjectKind::VertexArray => Self::VertexArray,
            ObjectKind::Query => Self::Query,
            ObjectKind::TransformFeedback => Self::TransformFeedback,
            ObjectKind::Sync => Self::Sync,
            ObjectKind::Shader | ObjectKind::Program | ObjectKind::ProgramPipeline => Self::Program,
            _ => Self::Texture,
        }
    }
}

const MOST_FIELDS: usize = 5;

/// Any of the structs in [`rules`], in a form that one list can hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Details {
    pub rule: Rule,
    values: [i64; MOST_FIELDS],
}

impl Details {
    #[inline]
    fn new<const N: usize>(rule: Rule, given: [i64; N]) -> Self {
        const { assert!(N <= MOST_FIELDS, "a rule has too many fields") };
        let mut values = [0; MOST_FIELDS];
        values[..N].copy_from_slice(&given);
        Self { rule, values }
    }

    /// The details of a rule that is chosen at run time, with the value of each field by its name.
    #[inline]
    pub fn of(rule: Rule, value_of: impl Fn(&str) -> i64) -> Self {
        let mut values = [0; MOST_FIELDS];
        for (value, (name, _)) in values.iter_mut().zip(entry(rule).fields) {
            *value = value_of(name);
        }
        Self { rule, values }
    }

    pub fn fields(&self) -> impl Iterator<Item = (&'static str, FieldKind, i64)> + use<> {
        let named = entry(self.rule).fields.iter().zip(self.values);
        named.map(|(&(name, kind), value)| (name, kind, value))
    }

    /// The value of a field, if the rule has one of that name.
    pub fn field(&self, name: &str) -> Option<i64> {
        self.fields().find(|(own, ..)| *own == name).map(|(.., value)| value)
    }
}

/// A rule that a call broke, before it is put into words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RawViolation {
    pub rule: Rule,
    /// The values at fault. For a rule with several possible causes, they are those of the cause.
    pub details: Details,
    /// The parameter at fault, or `None` if the fault lies in the state.
    pub param: Option<Param>,
    pub severity: Severity,
    pub error: ErrorCode,
    pub allowed: ErrorSet,
}

impl RawViolation {
    /// Whether the call does not do its job: it is refused, or its shader or program is not built.
    #[inline]
    pub fn fails(&self) -> bool {
        self.severity.refuses() || self.severity == Severity::Fails
    }

    /// Whether it tells of a limit of the engine, rather than of a fault in the call.
    pub fn is_about_model(&self) -> bool {
        use Rule::*;
        matches!(
            self.rule,
            StateUnknown | TexelsUnknown | CompilerDecides | ExtensionDecides | ValueUnknown
        )
    }
}
