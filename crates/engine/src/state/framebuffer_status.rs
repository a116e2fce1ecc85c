//! Whether a framebuffer is complete, and if not, why.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Rule, Set, Tables, Topic};

use super::{Attachment, Definition, Framebuffer, Id, ImageOwner, State};
use crate::violation::Details;
use crate::violation::rules::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Completeness {
    Complete,
    Incomplete(Details),
    /// A call without a verdict changed the framebuffer or one of its images.
    Unknown,
}

/// What `glCheckFramebufferStatus` answers for a cause.
pub(crate) fn status_of(cause: Rule) -> u32 {
    match cause {
        Rule::DefaultFramebufferUndefined => FRAMEBUFFER_UNDEFINED,
        Rule::AttachmentsNone => FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
        Rule::AttachmentSizesDiffer => FRAMEBUFFER_INCOMPLETE_DIMENSIONS,
        Rule::AttachmentSamplesDiffer => FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
        Rule::AttachmentLayeringDiffers => FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
        Rule::AttachmentViewsDiffer | Rule::AttachmentFirstViewsDiffer => {
            FRAMEBUFFER_INCOMPLETE_VIEW_TARGETS_OVR
        }
        Rule::AttachmentDepthStencilSplit
        | Rule::AttachmentPointsClash
        | Rule::AttachmentRepeated => FRAMEBUFFER_UNSUPPORTED,
        Rule::AttachmentFoveated => FRAMEBUFFER_INCOMPLETE_FOVEATION_QCOM,
        Rule::DrawBufferUnattached => FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER,
        Rule::ReadBufferUnattached => FRAMEBUFFER_INCOMPLETE_READ_BUFFER,
        _ => FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
    }
}

pub(crate) fn aspects_at(point: u32) -> Aspects {
    match point {
        DEPTH_ATTACHMENT => Aspects::DEPTH,
        STENCIL_ATTACHMENT => Aspects::STENCIL,
        DEPTH_STENCIL_ATTACHMENT => Aspects::DEPTH_STENCIL,
        _ => Aspects::COLOR,
    }
}

impl State {
    pub fn completeness(&self, tables: &Tables, id: Id) -> Completeness {
        if id == self.local.default_framebuffer {
            return match self.local.window.options.surfaceless {
                true => Completeness::Incomplete(DefaultFramebufferUndefined.into()),
                false => Completeness::Complete,
            };
        }
        let framebuffer = &self.local.framebuffers[id];
        if framebuffer.is_unknown
            || framebuffer.attachments.iter().any(|(_, one)| self.is_unknown(one.owner))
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
        let listed = tables.set(Set::OptionalRenderable);
        self.attached_format(id, |own| listed.contains(&own.stored_format))
    }

    /// What an attached image of an unsized format is stored as, if it is not settled that such an
    /// image can be rendered to.
    pub fn unsettled_format(&self, tables: &Tables, id: Id) -> Option<u32> {
        let listed = tables.set(Set::UnsettledRenderable);
        self.attached_format(id, |own| {
            own.internal_format != own.stored_format && listed.contains(&own.stored_format)
        })
    }

    fn attached_format(&self, id: Id, is_sought: impl Fn(&Definition) -> bool) -> Option<u32> {
        let attachments = &self.local.framebuffers[id].attachments;
        (id != self.local.default_framebuffer).then_some(())?;
        let mut images = attachments.iter().filter_map(|(_, own)| self.image(own.owner));
        Some(images.find(|image| is_sought(&image.definition))?.definition.stored_format)
    }

    fn is_unknown(&self, owner: ImageOwner) -> bool {
        match owner {
            ImageOwner::Texture { id, .. } => self.is_texture_unknown(id),
            ImageOwner::Renderbuffer(id) => self.renderbuffers[id].is_unknown,
            ImageOwner::Window(_) => false,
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
    fn first<const N: usize>(&self, causes: [(bool, Details); N]) -> Option<Details> {
        let is_on = |rule| self.tables.rules.get(Topic::FramebufferStatus, rule).is_some();
        let found = causes.into_iter().find(|(holds, cause)| *holds && is_on(cause.rule));
        found.map(|(_, cause)| cause)
    }

    fn definition(&self, attachment: Attachment) -> Definition {
        self.state.image(attachment.owner).map(|image| image.definition).unwrap_or_default()
    }

    fn attachment(&self, point: u32, attachment: Attachment) -> Option<Details> {
        let definition = self.definition(attachment);
        let internal_format = definition.stored_format;
        let renderable =
            self.tables.internal_formats.get(internal_format).is_some_and(|row| row.renderable);
        let suits_point = definition.aspects().has(aspects_at(point));
        let (layer_missing, image_layer) = (
            self.state.surface(attachment).is_none(),
            (attachment.layer + attachment.views.saturating_sub(1)).into(),
        );
        let own = self.first([
            (definition.is_empty(), AttachmentEmpty { point }.into()),
            (!suits_point, AttachmentWrongPoint { point, internal_format }.into()),
            (!renderable, AttachmentNotRenderable { point, internal_format }.into()),
            (layer_missing, AttachmentLayerMissing { point, image_layer }.into()),
            (self.is_half_attached(&definition), AttachmentDepthStencilSplit.into()),
            (definition.aspects() != aspects_at(point), AttachmentPointsClash.into()),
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

    fn texture_level(&self, point: u32, attachment: Attachment) -> Option<Details> {
        let ImageOwner::Texture { id, level, .. } = attachment.owner else { return None };
        let texture = &self.state.textures[id];
        let levels = texture.mipmap_levels(self.tables);
        let in_mipmap =
            || levels.contains(&level) && texture.mipmap_flaw(self.tables, [0; 2]).is_none();
        let usable = texture.immutable_levels.is_some() || level == *levels.start() || in_mipmap();
        let (odd_face, max_level) =
            (texture.odd_face(level).is_some(), texture.level_limits(self.tables).1.into());
        let (image_level, base_level) = (level.into(), (*levels.start()).into());
        self.first([
            (self.is_foveated_in_vain(point, attachment), AttachmentFoveated { point }.into()),
            (!usable, AttachmentLevelUnusable { point, image_level, base_level, max_level }.into()),
            (odd_face && attachment.layered, AttachmentEmpty { point }.into()),
            (odd_face, AttachmentCubeIncomplete { point }.into()),
        ])
    }

    /// Only one attachment can be foveated, and that for colour.
    fn is_foveated_in_vain(&self, point: u32, attachment: Attachment) -> bool {
        let is_foveated = |own: &Attachment| matches!(own.owner, ImageOwner::Texture { id, .. } if self.state.textures[id].is_foveated(FOVEATION_ENABLE_BIT_QCOM));
        let mut others = self.framebuffer.attachments.iter().filter(|(own, _)| *own != point);
        is_foveated(&attachment)
            && (aspects_at(point) != Aspects::COLOR || others.any(|(_, own)| is_foveated(own)))
    }

    fn pairs(&self) -> Option<Details> {
        let all = &self.framebuffer.attachments;
        let earlier = |index: usize| all[..index].iter().map(move |one| (*one, all[index]));
        let mut pairs = (0..all.len()).flat_map(earlier);
        pairs.find_map(|((point, one), (other_point, other))| {
            let (first, second) = (self.definition(one), self.definition(other));
            let sampling = |of: Definition| (of.samples, of.varying_samples);
            let aspects = aspects_at(point).union(aspects_at(other_point));
            let implicit = [one, other].map(|own| self.state.implicit_samples(own));
            let own_samples = first.samples.max(implicit[0]).into();
            let other_samples = second.samples.max(implicit[1]).into();
            let starts_differ = one.views > 0 && one.layer != other.layer;
            let samples =
                AttachmentSamplesDiffer { point, other_point, own_samples, other_samples };
            let layering_differs = self.layering_differs(one, other, aspects);
            let sizes_differ = first.size[..2] != second.size[..2];
            let is_split = aspects == Aspects::DEPTH_STENCIL && one != other;
            let is_repeated = aspects == Aspects::COLOR && one == other;
            self.first([
                (sizes_differ, AttachmentSizesDiffer { point, other_point }.into()),
                (sampling(first) != sampling(second) || implicit[0] != implicit[1], samples.into()),
                (one.views != other.views, AttachmentViewsDiffer { point, other_point }.into()),
                (starts_differ, AttachmentFirstViewsDiffer { point, other_point }.into()),
                (layering_differs, AttachmentLayeringDiffers { point, other_point }.into()),
                (is_split, AttachmentDepthStencilSplit.into()),
                (aspects == Aspects::DEPTH_STENCIL, AttachmentPointsClash.into()),
                (is_repeated, AttachmentRepeated { point, other_point }.into()),
            ])
        })
    }

    fn layering_differs(&self, one: Attachment, other: Attachment, aspects: Aspects) -> bool {
        let layered_shape = |attachment: Attachment| match attachment.owner {
            ImageOwner::Texture { id, .. } if attachment.layered => {
                Some(self.state.textures[id].shape)
            }
            _ => None,
        };
        one.layered != other.layered
            || aspects == Aspects::COLOR && layered_shape(one) != layered_shape(other)
    }

    fn selections(&self) -> Option<Details> {
        let framebuffer = self.framebuffer;
        let unattached =
            |buffer: &u32| *buffer != NONE && framebuffer.attachment(*buffer).is_none();
        let drawn = framebuffer.draw_buffers.iter().copied().find(unattached);
        let color_buffer = framebuffer.read_buffer;
        let sizes = [FRAMEBUFFER_DEFAULT_WIDTH, FRAMEBUFFER_DEFAULT_HEIGHT];
        let has_size = sizes.iter().all(|name| framebuffer.parameter(*name) > 0);
        self.first([
            (framebuffer.attachments.is_empty() && !has_size, AttachmentsNone.into()),
            (drawn.is_some(), DrawBufferUnattached { color_buffer: drawn.unwrap_or(NONE) }.into()),
            (unattached(&color_buffer), ReadBufferUnattached { color_buffer }.into()),
        ])
    }
}
