//! The rules on levels, sizes and borders.

use glverdict_profile::tables::{Shape, Target};
use glverdict_profile::vocabulary::{Rule, Topic};

use crate::args::Param;
use crate::judge::Judge;

/// The level, unless it is negative or past the last one that the target is sure to have.
#[inline(always)]
pub(super) fn level(judge: &mut Judge, target: Option<&Target>) -> Option<u32> {
    let level = judge.int(Param::Level);
    let level = judge.found(u32::try_from(level).ok(), Rule::LevelNegative, Param::Level)?;
    let Some(target) = target.filter(|target| level != 0 && level > target.max_level()) else {
        return Some(level);
    };
    let limit = target.size_limit;
    let detail = [target.max_level(), limit.name, limit.value, target.name].map(i64::from);
    let rule =
        if target.shape.has_mipmaps() { Rule::LevelExceedsLimit } else { Rule::RectangleLevel };
    (!judge.fail(rule, Param::Level, &detail)).then_some(level)
}

/// The width, height and depth, unless one is negative.
#[inline(always)]
pub(super) fn naturals(judge: &mut Judge) -> Option<[u32; 3]> {
    let sizes = judge.sizes();
    if sizes.iter().all(|size| *size >= 0) {
        return Some(sizes.map(|size| size as u32));
    }
    for (size, param) in sizes.into_iter().zip(Param::SIZES) {
        judge.fail_if(size < 0, Rule::SizeNegative, param, &[]);
    }
    None
}

#[inline(always)]
pub(super) fn border(judge: &mut Judge, target: Option<&Target>) -> Option<u32> {
    let (border, widest) = (judge.int(Param::Border), i64::from(judge.tables.max_border));
    if border == 0 {
        return Some(0);
    }
    let on_rectangle = target.is_some_and(|target| target.shape == Shape::Rectangle);
    let refused = judge.fail_if(
        !(0..=widest).contains(&border),
        Rule::BorderInvalid,
        Param::Border,
        &[widest],
    ) || judge.fail_if(on_rectangle, Rule::RectangleBorder, Param::Border, &[]);
    u32::try_from(border).ok().filter(|_| !refused)
}

/// The arguments that place and size a new image, each `None` if it is invalid by itself.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub level: Option<u32>,
    pub border: Option<u32>,
    pub size: Option<[u32; 3]>,
}

impl Extent {
    #[inline(always)]
    pub fn read(judge: &mut Judge, target: Option<&Target>) -> Self {
        Self { level: level(judge, target), border: border(judge, target), size: naturals(judge) }
    }

    /// The rules that hold the arguments against each other and the target's limits.
    #[inline(always)]
    pub fn check(&self, judge: &mut Judge, target: &Target) {
        let sizes = judge.sizes();
        let axes = target.shape.filtered_axes();
        for axis in (0..axes).filter(|&axis| sizes[axis] >= 0) {
            self.check_axis(judge, target, Param::SIZES[axis], sizes[axis]);
        }
        if target.shape.is_array() {
            let limit = target.layer_limit;
            let detail = [limit.name.into(), limit.value.into()];
            judge.fail_if(
                sizes[axes] > detail[1],
                Rule::LayersExceedLimit,
                Param::SIZES[axes],
                &detail,
            );
        }
        if let (Shape::Cube | Shape::CubeArray, Some([width, height, depth])) =
            (target.shape, self.size)
        {
            let is_array = target.shape == Shape::CubeArray;
            let rule = if is_array { Rule::CubeArrayNotSquare } else { Rule::CubeFaceNotSquare };
            judge.fail_if(width != height, rule, Param::Height, &[width.max(height).into()]);
            let whole = i64::from(depth.div_ceil(6)) * 6;
            judge.fail_if(is_array && depth % 6 != 0, Rule::CubeArrayDepth, Param::Depth, &[whole]);
        }
    }

    #[inline]
    fn check_axis(&self, judge: &mut Judge, target: &Target, param: Param, size: i64) {
        let borders = 2 * i64::from(self.border.unwrap_or(judge.tables.max_border.into()));
        let interior = size - borders;
        let limit = i64::from(target.size_limit.value);
        let guaranteed = limit.checked_shr(self.level.unwrap_or(0)).unwrap_or(0);
        if interior > guaranteed {
            self.report_excess(judge, target, param, size, guaranteed + borders);
        }
        if self.border.is_none() || (interior as u64).is_power_of_two() {
            return;
        }
        if borders > 0 && (size == 0 || interior == 0 && judge.is_on(Rule::SizeNotPowerOfTwo)) {
            judge.fail(Rule::EmptyImageWithBorder, param, &[]);
        } else if interior < 0 {
            judge.fail(Rule::SizeBelowBorder, param, &[borders]);
        } else {
            judge.fail_if(
                size == 0 && judge.topic() == Topic::TexImage,
                Rule::SizeZero,
                param,
                &[],
            );
            let below = 1 << interior.max(1).ilog2();
            let nearest = [below + borders, 2 * below + borders];
            judge.fail_if(interior > 0, Rule::SizeNotPowerOfTwo, param, &nearest);
            let in_mipmap = self.level.is_some_and(|level| level > 0)
                || judge.topic() == Topic::TexStorage && judge.int(Param::Levels) > 1 && size > 0;
            judge.fail_if(in_mipmap, Rule::MipmapNotPowerOfTwo, param, &nearest);
        }
    }

    /// The limit is the real maximum. Below it, each level is only sure of half the one before.
    fn report_excess(
        &self,
        judge: &mut Judge,
        target: &Target,
        param: Param,
        size: i64,
        most: i64,
    ) {
        let limit = target.size_limit;
        let widest_border = if target.shape.has_mipmaps() { judge.tables.max_border } else { 0 };
        let has_border = judge.signature.has(Param::Border);
        let ceiling =
            i64::from(limit.value) + if has_border { 2 * i64::from(widest_border) } else { 0 };
        let rule = if size > ceiling { Rule::SizeExceedsLimit } else { Rule::SizeNotGuaranteed };
        judge.fail(rule, param, &[limit.name.into(), limit.value.into(), most]);
    }
}
