//! Whether a framebuffer is complete, and if not, why.

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::tables::{Aspects, Tables};
use glverdict_profile::vocabulary::{Rule, Topic};

use super::{Attachment, Cause, Definition, Framebuffer, Holder, Id, State};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Completeness {
    Complete,
    Incomplete(Cause),
    /// An unmodelled call changed the framebuffer or one of its images.
    Unknown,
}

/// What `glCheckFramebufferStatus` answers for a cause.
pub(crate) fn status_of(cause: Rule) -> u32 {
    match cause {
        Rule::AttachmentsNone => FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
        Rule::AttachmentSizesDiffer => FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
        Rule::AttachmentSamplesDiffer => FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
        Rule::AttachmentLayeringDiffers => FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
        Rule::AttachmentDepthStencilSplit | Rule::AttachmentRepeated => FRAMEBUFFER_UNSUPPORTED,
        Rule::DrawBufferUnattached => FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER,
        Rule::ReadBufferUnattached => FRAMEBUFFER_INCOMPLETE_READ_BUFFER,
        _ => FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
    }
}

pub(crate) fn aspects_at(point: u32) -> Aspects {
    match point {
        DEPTH_ATTACHMENT => Aspects::DEPTH,
        STENCIL_ATTACHMENT => Aspects::STENCIL,
        _ => Aspects::COLOR,
    }
}

impl State {
    pub fn completeness(&self, tables: &Tables, id: Id) -> Completeness {
        if id == self.local.default_framebuffer {
            return Completeness::Complete;
        }
        let framebuffer = &self.local.framebuffers[id];
        if framebuffer.opaque
            || framebuffer.attachments.iter().any(|(_, one)| self.is_opaque(one.holder))
        {
            return Completeness::Unknown;
        }
        let review = Review { state: self, tables, framebuffer };
        let each =
            framebuffer.attachments.iter().find_map(|&(point, one)| review.attachment(point, one));
        let cause = each.or_else(|| review.pairs()).or_else(|| review.selections());
        cause.map_or(Completeness::Complete, Completeness::Incomplete)
    }

    /// An attached format that an implementation may call unsupported.
    pub fn optional_format(&self, tables: &Tables, id: Id) -> Option<u32> {
        let attachments = &self.local.framebuffers[id].attachments;
        let pictures =
            attachments.iter().filter_map(|(_, attachment)| self.picture(attachment.holder));
        let mut formats = pictures.map(|picture| picture.definition.stored_format);
        let found = formats.find(|format| tables.list(List::OptionalRenderable).contains(format));
        found.filter(|_| id != self.local.default_framebuffer)
    }

    fn is_opaque(&self, holder: Holder) -> bool {
        match holder {
            Holder::Texture { id, .. } => self.is_texture_opaque(id),
            Holder::Renderbuffer(id) => self.renderbuffers[id].opaque,
            Holder::Window(_) => false,
        }
    }
}

struct Review<'a> {
    state: &'a State,
    tables: &'a Tables,
    framebuffer: &'a Framebuffer,
}

impl Review<'_> {
    /// The first of these causes that holds and that the profile has.
    fn first<const N: usize>(&self, causes: [(bool, Rule, [u32; 4]); N]) -> Option<Cause> {
        let is_on = |rule| self.tables.rules.get(Topic::FramebufferStatus, rule).is_some();
        let (_, rule, detail) =
            causes.into_iter().find(|&(holds, rule, _)| holds && is_on(rule))?;
        Some((rule, detail.map(i64::from)))
    }

    fn definition(&self, attachment: Attachment) -> Definition {
        self.state.picture(attachment.holder).map(|picture| picture.definition).unwrap_or_default()
    }

    fn attachment(&self, point: u32, attachment: Attachment) -> Option<Cause> {
        let definition = self.definition(attachment);
        let format = definition.stored_format;
        let renderable = self.tables.internal_formats.get(format).is_some_and(|row| row.renderable);
        let layer_missing = self.state.surface(attachment).is_none();
        let own = self.first([
            (definition.is_empty(), Rule::AttachmentEmpty, [point, 0, 0, 0]),
            (
                !definition.aspects().has(aspects_at(point)),
                Rule::AttachmentWrongPoint,
                [point, format, 0, 0],
            ),
            (!renderable, Rule::AttachmentNotRenderable, [point, format, 0, 0]),
            (layer_missing, Rule::AttachmentLayerMissing, [point, attachment.layer, 0, 0]),
            (self.is_half_attached(&definition), Rule::AttachmentDepthStencilSplit, [0; 4]),
        ]);
        own.or_else(|| self.texture_level(point, attachment))
    }

    /// Where no renderbuffer takes its sized format, a depth-stencil image serves only as a whole.
    fn is_half_attached(&self, definition: &Definition) -> bool {
        let stored = self.tables.internal_formats.get(definition.stored_format);
        let lacks = |point| self.framebuffer.attachment(point).is_none();
        definition.aspects() == Aspects::DEPTH_STENCIL
            && stored.is_some_and(|row| !row.renderbuffer)
            && (lacks(DEPTH_ATTACHMENT) || lacks(STENCIL_ATTACHMENT))
    }

    fn texture_level(&self, point: u32, attachment: Attachment) -> Option<Cause> {
        let Holder::Texture { id, level, .. } = attachment.holder else { return None };
        let texture = &self.state.textures[id];
        let levels = texture.mipmap_levels(self.tables);
        let in_mipmap = || levels.contains(&level) && texture.mipmap_flaw(self.tables).is_none();
        let usable = texture.immutable_levels.is_some() || level == *levels.start() || in_mipmap();
        let odd_face = texture.odd_face(level).is_some();
        self.first([
            (!usable, Rule::AttachmentLevelUnusable, [point, level, *levels.start(), 0]),
            (odd_face && attachment.layered, Rule::AttachmentEmpty, [point, 0, 0, 0]),
            (odd_face, Rule::AttachmentCubeIncomplete, [point, 0, 0, 0]),
        ])
    }

    fn pairs(&self) -> Option<Cause> {
        let all = &self.framebuffer.attachments;
        let mut pairs = all
            .iter()
            .enumerate()
            .flat_map(|(index, one)| all[..index].iter().map(move |other| (*other, *one)));
        pairs.find_map(|((point, one), (other_point, other))| {
            let (first, second) = (self.definition(one), self.definition(other));
            let sampling = |of: Definition| (of.samples, of.varying_samples);
            let aspects = aspects_at(point).union(aspects_at(other_point));
            let points = [point, other_point, first.samples, second.samples];
            self.first([
                (first.size[..2] != second.size[..2], Rule::AttachmentSizesDiffer, points),
                (sampling(first) != sampling(second), Rule::AttachmentSamplesDiffer, points),
                (
                    self.layering_differs(one, other, aspects),
                    Rule::AttachmentLayeringDiffers,
                    points,
                ),
                (
                    aspects == Aspects::DEPTH_STENCIL && one != other,
                    Rule::AttachmentDepthStencilSplit,
                    points,
                ),
                (aspects == Aspects::COLOR && one == other, Rule::AttachmentRepeated, points),
            ])
        })
    }

    fn layering_differs(&self, one: Attachment, other: Attachment, aspects: Aspects) -> bool {
        let layered_shape = |attachment: Attachment| match attachment.holder {
            Holder::Texture { id, .. } if attachment.layered => Some(self.state.textures[id].shape),
            _ => None,
        };
        one.layered != other.layered
            || aspects == Aspects::COLOR && layered_shape(one) != layered_shape(other)
    }

    fn selections(&self) -> Option<Cause> {
        let framebuffer = self.framebuffer;
        let unattached =
            |buffer: &u32| *buffer != NONE && framebuffer.attachment(*buffer).is_none();
        let drawn = framebuffer.draw_buffers.iter().copied().find(unattached);
        self.first([
            (framebuffer.attachments.is_empty(), Rule::AttachmentsNone, [0; 4]),
            (drawn.is_some(), Rule::DrawBufferUnattached, [drawn.unwrap_or(0), 0, 0, 0]),
            (
                unattached(&framebuffer.read_buffer),
                Rule::ReadBufferUnattached,
                [framebuffer.read_buffer, 0, 0, 0],
            ),
        ])
    }
}
