//! What GL leaves to the driver, and the engine therefore cannot know.

use glverdict::consts::*;

use glverdict::tables::Tables;
use glverdict::tables::{Compression, Set};
use glverdict::tables::{Rule, Topic};
use glverdict::{Answer, Call, Value, Verdict};

use super::Kind;
use super::assess::Trial;
use super::plan::{Role, breaks};
use super::precision::{WINDOW, names_window_buffer};
use crate::calls::{int, topic, uint};

/// A step at which the driver's answer is not one that the engine allows.
struct Doubt<'a> {
    trial: &'a Trial,
    at: usize,
    kind: Kind,
    call: &'a Call<'static>,
    verdict: &'a Verdict,
    tables: &'a Tables,
    error: u32,
}

/// A reason not to judge, and when it holds.
type Reason = (&'static str, fn(&Doubt) -> bool);

const REASONS: [Reason; 15] = [
    ("the driver ran out of memory", |it| it.error == OUT_OF_MEMORY),
    ("the state that the call reads is not modelled", |it| {
        breaks(it.verdict, &[Rule::StateUnknown])
    }),
    ("a size is above the advertised limit", |it| it.is_above_limit()),
    ("each format has its own limit on samples", |it| {
        it.error == INVALID_OPERATION && int(it.call, "samples").is_some_and(|samples| samples > 0)
    }),
    ("the driver chooses a second format and type to read", |it| it.reads_own_pair()),
    ("the driver chooses which framebuffers it supports", |it| it.is_optional_framebuffer()),
    ("the driver chooses which proxy images it supports", |it| it.queries_proxy()),
    ("the driver chooses how an unsized format is stored", |it| it.depends_on_storage()),
    ("a compressed image has no component types", |it| it.queries_compressed_type()),
    ("drawing is not modelled", |it| it.kind == Kind::ValidRefused && it.call.name() == "glEnd"),
    ("whether an attached cube map must be cube complete is not settled", |it| it.attaches_face()),
    ("whether an empty box of a missing image can be read is not settled", |it| {
        it.kind == Kind::ValidRefused
            && topic(it.call) == Some(Topic::GetTexImage)
            && int(it.call, "width") == Some(0)
    }),
    (WINDOW, |it| it.depends_on_window()),
    ("a parameter may read back clamped to its useful range", |it| it.is_clamped()),
    ("an unsigned value is beyond the range of a signed parameter", |it| it.overflows()),
];

/// The reason why a departure of this kind at step `at` is within the driver's rights.
pub(super) fn find(trial: &Trial, at: usize, kind: Kind) -> Option<&'static str> {
    let (call, verdict) = (&trial.plan.calls[at], &trial.plan.steps[at].verdict);
    let (tables, error) = (verdict.profile().tables(), trial.outcomes[at].error()?);
    let doubt = Doubt { trial, at, kind, call, verdict, tables, error };
    REASONS.into_iter().find(|(_, holds)| holds(&doubt)).map(|(reason, _)| reason)
}

impl Doubt<'_> {
    fn earlier(&self) -> &[Call<'static>] {
        &self.trial.plan.calls[..self.at]
    }

    /// The engine's answer to the query, and its name.
    fn expected(&self) -> Option<(u32, u32)> {
        let value = match self.verdict.answer()? {
            Answer::Integers(values) => *values.first()? as u32,
            Answer::Floats(values) => *values.first()? as u32,
            _ => return None,
        };
        Some((uint(self.call, "pname")?, value))
    }

    fn is_above_limit(&self) -> bool {
        use Rule::*;
        let sizes = [SizeExceedsLimit, SizeNotGuaranteed, LayersExceedLimit];
        breaks(self.verdict, &sizes)
            || breaks(self.verdict, &[SamplesExceedLimit, SamplesExceedFormatLimit])
    }

    fn reads_own_pair(&self) -> bool {
        let steps = &self.trial.plan.steps;
        let guards = (0..self.at).rev().take_while(|at| steps[*at].role == Role::Guard);
        let matches = |(name, parameter)| {
            let guard = guards.clone().find(|at| uint(&self.earlier()[*at], "pname") == Some(name));
            guard.is_some_and(|at| self.trial.first_integer(at) == uint(self.call, parameter))
        };
        let pair = [
            (IMPLEMENTATION_COLOR_READ_FORMAT, "format"),
            (IMPLEMENTATION_COLOR_READ_TYPE, "type"),
        ];
        self.verdict.is_refused() && pair.into_iter().all(matches)
    }

    fn is_optional_framebuffer(&self) -> bool {
        topic(self.call) == Some(Topic::FramebufferStatus)
            && (self.trial.first_integer(self.at) == Some(FRAMEBUFFER_UNSUPPORTED)
                || breaks(self.verdict, &[Rule::FramebufferSupportOptional]))
    }

    /// The clause that asks for it can be read as holding for every level, or for all but the base.
    fn attaches_face(&self) -> bool {
        let target = |call: &Call| self.tables.targets.get(uint(call, "textarget")?);
        topic(self.call) == Some(Topic::FramebufferStatus)
            && self.verdict.warnings().is_empty()
            && self
                .tables
                .rules
                .get(Topic::FramebufferStatus, Rule::AttachmentLevelUnusable)
                .is_some()
            && self
                .earlier()
                .iter()
                .rev()
                .find_map(target)
                .is_some_and(|target| target.face.is_some())
    }

    fn queries_proxy(&self) -> bool {
        let target = uint(self.call, "target").and_then(|name| self.tables.targets.get(name));
        self.kind == Kind::WrongState && target.is_some_and(|target| target.proxy)
    }

    /// A driver may report an unsized format as the sized one that it chose, and may compress an
    /// image of a generic compressed format.
    fn depends_on_storage(&self) -> bool {
        let row = |name| self.tables.internal_formats.get(name);
        let reports_unsized = self.expected().is_some_and(|(name, format)| {
            name == TEXTURE_INTERNAL_FORMAT && row(format).is_some_and(|row| !row.sized)
        });
        let needs_image = matches!(
            topic(self.call),
            Some(
                Topic::GetTexLevelParameter
                    | Topic::GetCompressedTexImage
                    | Topic::TexSubImage
                    | Topic::CopyTexSubImage
                    | Topic::CompressedTexSubImage
                    | Topic::FramebufferStatus
            )
        );
        reports_unsized || needs_image && self.follows(Compression::Generic)
    }

    fn queries_compressed_type(&self) -> bool {
        let asks_type = self
            .expected()
            .is_some_and(|(name, _)| (TEXTURE_RED_TYPE..=TEXTURE_DEPTH_TYPE).contains(&name));
        asks_type && self.kind == Kind::WrongState && self.follows(Compression::Specific)
    }

    /// Whether an earlier call has asked for a compressed format of this sort.
    fn follows(&self, sort: Compression) -> bool {
        let formats = self.earlier().iter().filter_map(|call| uint(call, "internalformat"));
        formats
            .filter_map(|name| self.tables.internal_formats.get(name))
            .any(|row| row.compressed == Some(sort))
    }

    fn depends_on_window(&self) -> bool {
        let buffers = self.tables.set(Set::WindowBuffers);
        let may_differ =
            self.kind == Kind::ValidRefused || breaks(self.verdict, &[Rule::ColorBufferAbsent]);
        let reports_buffer = self.expected().is_some_and(|(_, value)| buffers.contains(&value));
        may_differ && names_window_buffer(self.tables, self.call)
            || reports_buffer && buffers.len() > 1
    }

    fn is_clamped(&self) -> bool {
        let makes_immutable = |call: &Call| {
            matches!(topic(call), Some(Topic::TexStorage | Topic::TexStorageMultisample))
        };
        match self.expected().filter(|_| self.kind == Kind::WrongState) {
            Some((TEXTURE_BASE_LEVEL | TEXTURE_MAX_LEVEL, _)) => {
                self.earlier().iter().any(makes_immutable)
            }
            Some((TEXTURE_BORDER_COLOR | COLOR_CLEAR_VALUE, _)) => {
                self.tables.set(Set::ClampTargets).contains(&CLAMP_FRAGMENT_COLOR)
            }
            Some((TEXTURE_MAX_ANISOTROPY, value)) => {
                self.tables.limit(MAX_TEXTURE_MAX_ANISOTROPY) < Some(value)
            }
            _ => false,
        }
    }

    fn overflows(&self) -> bool {
        let is_huge = |value: &Value| value.as_int().is_some_and(|number| (number as i32) < 0);
        let overflows = |call: &Call| match call.arguments().last() {
            Some(Value::List(items)) => call.name().contains("Iuiv") && items.iter().any(is_huge),
            _ => false,
        };
        overflows(self.call)
            || self.kind == Kind::WrongState && self.earlier().last().is_some_and(overflows)
    }
}
