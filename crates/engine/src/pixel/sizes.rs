//! The rules on levels, sizes, borders and samples.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Aspects, InternalFormat, Rule, Shape, Target};

use crate::call::SIZES;
use crate::declared::Checker;
use crate::violation::Details;
use crate::violation::rules::*;

/// The level, unless it is negative or past the last one that the target is sure to have.
#[inline(always)]
pub(crate) fn level(call: &mut Checker, target: Option<&Target>) -> Option<u32> {
    let level = call.natural(Param::level)? as u32;
    let Some(target) = target.filter(|target| level != 0 && level > target.max_level()) else {
        return Some(level);
    };
    let (limit_name, limit) = (target.size_limit.name, target.size_limit.value.into());
    let last = target.max_level().into();
    let refused = match target.shape.has_mipmaps() {
        true => call.report(Param::level, LevelExceedsLimit { last, limit_name, limit }),
        false => call.report(Param::level, RectangleLevel { own_target: target.name }),
    };
    (!refused).then_some(level)
}

/// The width, height and depth, unless one is invalid by itself.
#[inline(always)]
pub(crate) fn size(call: &mut Checker) -> Option<[u32; 3]> {
    let passes = call.passes(Param::width) & call.passes(Param::height) & call.passes(Param::depth);
    let [width, height, depth] = call.sizes();
    (passes && width | height | depth >= 0).then_some([width as u32, height as u32, depth as u32])
}

#[inline(always)]
fn border(call: &mut Checker, target: Option<&Target>) -> Option<u32> {
    let (border, widest) = (call.int(Param::border), i64::from(call.tables.max_border));
    if border == 0 {
        return Some(0);
    }
    let on_rectangle = target.is_some_and(|target| target.shape == Shape::Rectangle);
    let refused =
        call.report_if(!(0..=widest).contains(&border), Param::border, BorderInvalid { widest })
            || call.report_if(on_rectangle, Param::border, RectangleBorder);
    u32::try_from(border).ok().filter(|_| !refused)
}

/// The limit that holds for the samples of a format, besides `GL_MAX_SAMPLES`.
pub(crate) fn sample_limit(internal: &InternalFormat, for_texture: bool) -> Option<u32> {
    match internal.aspects {
        _ if internal.integer => Some(MAX_INTEGER_SAMPLES),
        Aspects::COLOR => for_texture.then_some(MAX_COLOR_TEXTURE_SAMPLES),
        _ => for_texture.then_some(MAX_DEPTH_TEXTURE_SAMPLES),
    }
}

impl Checker<'_> {
    /// Whether the call asks for samples that are resolved without a blit, as those of
    /// `GL_EXT_multisampled_render_to_texture` are. Desktop GL gives one of its names to an alias.
    pub(crate) fn is_resolved_by_itself(&self) -> bool {
        self.is_on(Rule::ImplicitSamplesExceedLimit)
            && (self.has(Param::attachment)
                || self.is_called_as(Function::RenderbufferStorageMultisampleEXT))
    }
}

/// The number of samples, held against the general limit and then that of the format.
pub(crate) fn samples(
    call: &mut Checker,
    internal: Option<&InternalFormat>,
    for_texture: bool,
) -> Option<u32> {
    let samples = call.natural(Param::samples)? as i64;
    let value_of = |name| i64::from(call.tables.limit(name).unwrap_or(0));
    let own_limit = internal
        .and_then(|internal| sample_limit(internal, for_texture))
        .map(|limit_name| SamplesExceedFormatLimit { limit_name, limit: value_of(limit_name) });
    let limit = value_of(MAX_SAMPLES);
    let exceeds = match call.is_resolved_by_itself() {
        true => Details::from(ImplicitSamplesExceedLimit { limit_name: MAX_SAMPLES, limit }),
        false => SamplesExceedLimit { limit_name: MAX_SAMPLES, limit }.into(),
    };
    if !call.report_if(samples > limit, Param::samples, exceeds) {
        own_limit.map(|own| call.report_if(samples > own.limit, Param::samples, own));
    }
    Some(samples as u32)
}

/// The arguments that place and size a new image, each `None` if it is invalid by itself.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub level: Option<u32>,
    pub border: Option<u32>,
    pub size: Option<[u32; 3]>,
}

impl Extent {
    #[inline(always)]
    pub fn check(call: &mut Checker, target: Option<&Target>) -> Self {
        let level = level(call, target);
        Self::check_at(call, target, level)
    }

    /// The same, with a level that does not come from the call's own.
    #[inline(always)]
    pub fn check_at(call: &mut Checker, target: Option<&Target>, level: Option<u32>) -> Self {
        Self { level, border: border(call, target), size: size(call) }
    }

    /// The rules that hold the arguments against each other and the target's limits.
    #[inline(always)]
    pub fn check_limits(&self, call: &mut Checker, target: &Target) {
        let sizes = call.sizes();
        let axes = target.shape.filtered_axes();
        for axis in (0..axes).filter(|&axis| sizes[axis] >= 0) {
            self.check_axis(call, target, SIZES[axis], sizes[axis]);
        }
        if target.shape.is_array() {
            let (limit_name, limit) = (target.layer_limit.name, target.layer_limit.value.into());
            let exceeds = LayersExceedLimit { limit_name, limit };
            call.report_if(sizes[axes] > limit, SIZES[axes], exceeds);
        }
        let Some([width, height, depth]) = self.size else { return };
        let side = width.max(height).into();
        if target.shape == Shape::Cube {
            call.report_if(width != height, Param::height, CubeFaceNotSquare { side });
        } else if target.shape == Shape::CubeArray {
            call.report_if(width != height, Param::height, CubeArrayNotSquare { side });
            let whole = i64::from(depth.div_ceil(6)) * 6;
            call.report_if(depth % 6 != 0, Param::depth, CubeArrayDepth { whole });
        }
    }

    #[inline(always)]
    fn check_axis(&self, call: &mut Checker, target: &Target, param: Param, size: i64) {
        let borders = 2 * i64::from(self.border.unwrap_or(call.tables.max_border.into()));
        let interior = size - borders;
        let guaranteed =
            i64::from(target.size_limit.value).checked_shr(self.level.unwrap_or(0)).unwrap_or(0);
        if interior > guaranteed {
            report_excess(call, target, param, size, guaranteed + borders);
        }
        if self.border.is_some() && !(interior as u64).is_power_of_two() {
            self.check_odd_size(call, param, size, borders);
        }
    }

    /// The rules on a size that is no power of two, without its border.
    fn check_odd_size(&self, call: &mut Checker, param: Param, size: i64, borders: i64) {
        let interior = size - borders;
        if borders > 0 && (size == 0 || interior == 0 && call.is_on(Rule::SizeNotPowerOfTwo)) {
            call.report(param, EmptyImageWithBorder);
        } else if interior < 0 {
            call.report(param, SizeBelowBorder { borders });
        } else {
            call.report_if(size == 0 && call.has(Param::r#type), param, SizeZero);
            let below = 1 << interior.max(1).ilog2();
            let (lower, higher) = (below + borders, 2 * below + borders);
            call.report_if(interior > 0, param, SizeNotPowerOfTwo { lower, higher });
            let in_mipmap = self.level.is_some_and(|level| level > 0)
                || call.int(Param::levels) > 1 && size > 0;
            call.report_if(in_mipmap, param, MipmapNotPowerOfTwo { lower, higher });
        }
    }
}

/// The limit is the real maximum. Below it, each level is only sure of half the one before.
fn report_excess(call: &mut Checker, target: &Target, param: Param, size: i64, max: i64) {
    let (limit_name, limit) = (target.size_limit.name, i64::from(target.size_limit.value));
    let can_have_border = call.has(Param::border) && target.shape.has_mipmaps();
    let borders = if can_have_border { 2 * i64::from(call.tables.max_border) } else { 0 };
    match size > limit + borders {
        true => call.report(param, SizeExceedsLimit { limit_name, limit, max }),
        false => call.report(param, SizeNotGuaranteed { limit_name, limit, max }),
    };
}
