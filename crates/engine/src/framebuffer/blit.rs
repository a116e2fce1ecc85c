//! `glBlitFramebuffer`, which copies a rectangle of pixels, scaled and flipped as it is asked to.

use glverdict_pixels::{Aspect, Color, Image, Kind, Rules, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Aspects;

use super::clear::{encodes_srgb, is_known_to_run, scissored, to_srgb};
use super::{blit_rules, source};
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Doubt, Id, OutOfMemory, Region, State, Storage, Surface};
use crate::violation::rules::{BlitFiltersDepth, BlitRectangleTooLarge, BlitSourceMissing};

/// For x and for y, where each rectangle starts and ends.
pub(super) struct Rectangles {
    pub source: [[i64; 2]; 2],
    pub target: [[i64; 2]; 2],
}

/// An image that is read, and one that it is written to.
pub(super) struct Pair {
    pub aspects: Aspects,
    pub from: Surface,
    pub to: Surface,
}

pub(super) struct Blit {
    rectangles: Rectangles,
    pairs: Vec<Pair>,
    /// The draw framebuffer, if the state of either is unknown.
    unknown: Option<Id>,
}

impl Plan for Blit {
    fn check(call: &mut Checker) -> Option<Self> {
        use Param as P;
        let (state, local) = (call.state, &call.state.local);
        let mut named = |param, bound| {
            if call.has(param) { local.framebuffer_named(call.valid(param)?) } else { Some(bound) }
        };
        let (read, drawn) = (
            named(P::readFramebuffer, local.read_framebuffer),
            named(P::drawFramebuffer, local.draw_framebuffer),
        );
        let ends = |params: [[Param; 2]; 2]| params.map(|axis| axis.map(|param| call.int(param)));
        let rectangles = Rectangles {
            source: ends([[P::srcX0, P::srcX1], [P::srcY0, P::srcY1]]),
            target: ends([[P::dstX0, P::dstX1], [P::dstY0, P::dstY1]]),
        };
        let is_huge = rectangles
            .source
            .iter()
            .chain(&rectangles.target)
            .any(|[start, end]| (end - start).abs() > i32::MAX.into());
        call.report_if(is_huge, None, BlitRectangleTooLarge);

        let (read, drawn) = (read?, drawn?);
        let is_complete =
            source::check_complete(call, read).and_then(|first| match first && read != drawn {
                true => source::check_complete(call, drawn),
                false => Some(first),
            });
        let (filter, mask) = (call.valid(P::filter), call.valid(P::mask).unwrap_or(0));
        call.report_if(
            filter == Some(LINEAR) && mask & !COLOR_BUFFER_BIT != 0,
            P::filter,
            BlitFiltersDepth,
        );
        if !is_complete.unwrap_or(false) {
            return Some(Self { rectangles, pairs: Vec::new(), unknown: Some(drawn) });
        }
        source::check_views(call, read);
        blit_rules::check_samples(call, [read, drawn], &rectangles);

        let first = |id, point| {
            let (_, mut surface) = *state.surfaces_at(id, [point].into_iter()).first()?;
            // Of a layered image, the first layer is copied.
            surface.region.size[2] = 1;
            Some(surface)
        };
        let (read_buffer, colors) =
            (local.framebuffers[read].read_buffer, &local.framebuffers[drawn].draw_buffers);
        if let Some(surface) = first(read, read_buffer).filter(|_| mask & COLOR_BUFFER_BIT != 0) {
            blit_rules::check_filter(call, &surface.definition);
        }
        let others = [
            (DEPTH_BUFFER_BIT, Aspects::DEPTH, DEPTH_ATTACHMENT),
            (STENCIL_BUFFER_BIT, Aspects::STENCIL, STENCIL_ATTACHMENT),
        ];
        let points =
            (colors.iter().map(|point| (COLOR_BUFFER_BIT, Aspects::COLOR, read_buffer, *point)))
                .chain(others.map(|(bit, aspects, point)| (bit, aspects, point, point)));
        let mut lacks_source = false;
        let pairs: Vec<Pair> = (points.filter(|(bit, ..)| mask & bit != 0))
            .filter_map(|(_, aspects, from, to)| {
                let (from, to) = (first(read, from), first(drawn, to)?);
                lacks_source |= from.is_none();
                Some(Pair { aspects, from: from?, to })
            })
            .collect();
        call.report_if(lacks_source, P::mask, BlitSourceMissing);
        for pair in &pairs {
            blit_rules::check_pair(call, pair);
            if call.is_refused() {
                break;
            }
        }
        Some(Self { rectangles, pairs, unknown: None })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        self.unknown.into_iter().for_each(|id| state.paint(id));
        // Everything is read before anything is written, so that a lack of memory changes nothing.
        let mut patches = Vec::new();
        for pair in &self.pairs {
            patches.extend(self.resample(state, call, pair)?.map(|patch| (pair, patch)));
        }
        for (Pair { aspects, to, .. }, Patch { offset, pixels, has_texels }) in patches {
            let (storage, size) =
                (state.storages.viewed(to.storage, to.definition.texel), pixels.texels.size());
            if has_texels {
                let aspect = match *aspects {
                    Aspects::DEPTH => Aspect::Depth,
                    Aspects::STENCIL => Aspect::Stencil,
                    _ => Aspect::All,
                };
                OutOfMemory::from_storing(storage.texels.copy_from(
                    offset,
                    &pixels.texels,
                    [0; 3],
                    size,
                    aspect,
                    &Rules::default(),
                ))?;
            }
            storage.doubts.copy(&pixels.doubts, Region::whole(size), offset, *aspects);
        }
        Ok(())
    }
}

/// What a blit writes to one image.
struct Patch {
    /// In the image's storage.
    offset: [u32; 3],
    pixels: Storage,
    /// Whether it has more than doubts.
    has_texels: bool,
}

/// Along one axis: the first pixel that is written, and for it and each after it, where its centre
/// falls in the source. Pixels whose centres fall outside the source are left as they are.
fn places(
    [from, to]: [[i64; 2]; 2],
    source_length: u32,
    window: std::ops::Range<i64>,
) -> Option<(i64, Vec<f64>)> {
    let scale = (from[1] - from[0]) as f64 / (to[1] - to[0]) as f64;
    let pixels = to[0].min(to[1]).max(window.start)..to[0].max(to[1]).min(window.end);
    let centres =
        pixels.map(|pixel| (pixel, from[0] as f64 + ((pixel - to[0]) as f64 + 0.5) * scale));
    let (pixels, centres): (Vec<_>, Vec<_>) =
        centres.filter(|(_, centre)| (0.0..source_length.into()).contains(centre)).unzip();
    Some((*pixels.first().filter(|_| scale != 0.0)?, centres))
}

/// The longest side of a rectangle that is worked out pixel by pixel. No image that can hold texels
/// has a longer one.
const LONGEST_SIDE: u32 = 1 << 22;

impl Blit {
    fn resample(
        &self,
        state: &mut State,
        call: &Applier,
        Pair { aspects, from, to }: &Pair,
    ) -> Result<Option<Patch>, OutOfMemory> {
        let Some(window) = scissored(call.tables, state, to) else { return Ok(None) };
        OutOfMemory::unless(window.size.iter().all(|side| *side <= LONGEST_SIDE))?;
        let along = |axis: usize| {
            let start = i64::from(window.offset[axis] - to.region.offset[axis]);
            let ends = [self.rectangles.source[axis], self.rectangles.target[axis]];
            places(ends, from.region.size[axis], start..start + i64::from(window.size[axis]))
        };
        let Some(((left, columns), (bottom, rows))) = along(0).zip(along(1)) else {
            return Ok(None);
        };
        let offset = [
            to.region.offset[0] + left as u32,
            to.region.offset[1] + bottom as u32,
            to.region.offset[2],
        ];
        let size = [columns.len() as u32, rows.len() as u32, 1];

        let nearest = |centres: &[f64], axis: usize| {
            Vec::from_iter(centres.iter().map(|own| from.region.offset[axis] + *own as u32))
        };
        let (xs, ys) = (nearest(&columns, 0), nearest(&rows, 1));
        let span =
            |all: &[u32]| (all[0].min(all[all.len() - 1]), all[0].abs_diff(all[all.len() - 1]) + 1);
        let ((x, width), (y, height)) = (span(&xs), span(&ys));
        let read = Region { offset: [x, y, from.region.offset[2]], size: [width, height, 1] };
        let step = |axis: usize| {
            [self.rectangles.source[axis], self.rectangles.target[axis]]
                .map(|[start, end]| end - start)
        };
        let [is_scaled, is_flipped] = [
            |[one, other]: [i64; 2]| one.abs() != other.abs(),
            |[one, other]: [i64; 2]| one.signum() != other.signum(),
        ]
        .map(|differ: fn([i64; 2]) -> bool| differ(step(0)) || differ(step(1)));

        let overlaps =
            from.storage == to.storage && read.intersection(&Region { offset, size }).is_some();
        let is_known =
            is_known_to_run(state) && state.options.stores_texels && !state.is_exposed(from.owner);
        let doubt = match () {
            _ if overlaps => Some(call.undefined(state)),
            _ if !is_known => Some(Doubt::Unknown),
            // Where the pixels keep their places, so can their doubts.
            _ if !is_scaled && !is_flipped => None,
            _ => state.doubt(from.owner, Some(read), *aspects),
        };
        let mut pixels = Storage::new(&crate::state::Definition { size, ..from.definition }, doubt);
        if doubt.is_some() {
            return Ok(Some(Patch { offset, pixels, has_texels: false }));
        }
        state.storages[to.storage].check_fits()?;
        let [decodes, encodes] = [from, to].map(|own| encodes_srgb(call.tables, state, own));
        let filters = is_scaled && call.uint(Param::filter) == LINEAR;
        let source = state
            .storages
            .viewed(from.storage, TexelFormat { srgb: decodes, ..from.definition.texel });
        pixels.doubts.copy(
            &source.doubts,
            read,
            [0; 3],
            if is_scaled || is_flipped { Aspects::NONE } else { *aspects },
        );
        pixels.texels = match filters || decodes != encodes {
            true => converted(&source.texels, from.region, [&columns, &rows], filters, encodes)?,
            false => source.texels.gathered(&xs, &ys, read.offset[2]).map_err(|_| OutOfMemory)?,
        };
        Ok(Some(Patch { offset, pixels, has_texels: true }))
    }
}

/// The colours at some places of a region, as floats: from the four nearest texels if it `filters`.
fn converted(
    texels: &Image,
    region: Region,
    [columns, rows]: [&[f64]; 2],
    filters: bool,
    encodes: bool,
) -> Result<Image, OutOfMemory> {
    let taps = |centre: f64, axis: usize| {
        let place = if filters { centre - 0.5 } else { centre.floor() };
        let clamped =
            |at: f64| region.offset[axis] + (at.max(0.0) as u32).min(region.size[axis] - 1);
        let weight = (place - place.floor()) as f32;
        [(clamped(place.floor()), 1.0 - weight), (clamped(place.floor() + 1.0), weight)]
    };
    let format = TexelFormat {
        bits: [32, 32, 32, 32, 0, 0, 0, 0],
        kind: Kind::Float,
        ..TexelFormat::default()
    };
    let (size, mut bytes) = ([columns.len() as u32, rows.len() as u32, 1], Vec::new());
    OutOfMemory::unless_fits(format, size)?;
    bytes.try_reserve_exact(columns.len() * rows.len() * 16).map_err(|_| OutOfMemory)?;
    for (row, column) in
        rows.iter().flat_map(|row| columns.iter().map(move |column| (*row, *column)))
    {
        let mut sum = [0.0; 4];
        for ((y, down), (x, across)) in
            taps(row, 1).into_iter().flat_map(|one| taps(column, 0).map(|other| (one, other)))
        {
            if let Some(Color::Float(color)) =
                (down * across > 0.0).then(|| texels.texel(x, y, region.offset[2])).flatten()
            {
                sum.iter_mut().zip(color).for_each(|(sum, own)| *sum += own * down * across);
            }
        }
        bytes.extend(
            if encodes { to_srgb(sum) } else { sum }.into_iter().flat_map(f32::to_le_bytes),
        );
    }
    Image::from_bits(format, size, &bytes).map_err(|_| OutOfMemory)
}
