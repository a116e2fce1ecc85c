//! Which framebuffers `glBlitFramebuffer` can copy between.

use glverdict_pixels::{Channel, Kind};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Aspects;

use super::blit::{Pair, Rectangles};
use crate::declared::Checker;
use crate::state::{Definition, Id};
use crate::violation::rules::*;

/// The rules on the samples of two complete framebuffers.
pub(super) fn check_samples(call: &mut Checker, [read, drawn]: [Id; 2], rectangles: &Rectangles) {
    let [own_samples, other_samples] =
        [call.state.stored_samples(read), call.state.samples(drawn)].map(i64::from);
    let _ = call.report_if(other_samples > 0, None, BlitIntoMultisampled)
        || call.report_if(
            own_samples > 0 && other_samples > 0 && own_samples != other_samples,
            None,
            BlitSamplesDiffer { own_samples, other_samples },
        );
    let (Rectangles { source, target }, length) =
        (rectangles, |[start, end]: [i64; 2]| (end - start).abs());
    let _ = call.report_if(own_samples > 0 && source != target, Param::dstX0, BlitResolveMoves)
        || call.report_if(
            own_samples + other_samples > 0 && source.map(length) != target.map(length),
            Param::dstX1,
            BlitResolveScales,
        );
}

/// The rules between one image that is read and one that it is written to.
pub(super) fn check_pair(call: &mut Checker, Pair { aspects, from, to }: &Pair) {
    let (read, drawn) = (&from.definition, &to.definition);
    let (read_format, buffer_format) = (read.stored_format, drawn.stored_format);
    call.report_if(from == to, None, BlitOntoItself);
    if *aspects != Aspects::COLOR {
        return check_depth_stencil(call, *aspects, [read, drawn]);
    }
    let class =
        |own: &Definition| Some(own.texel.kind).filter(|own| matches!(own, Kind::Int | Kind::Uint));
    call.report_if(
        class(read) != class(drawn),
        None,
        BlitKindsDiffer { read_format, buffer_format },
    );
    let is_resolve = read.samples + drawn.samples > 0;
    call.report_if(
        is_resolve && read.texel != drawn.texel,
        None,
        BlitResolveConverts { read_format, buffer_format },
    );
}

pub(super) fn check_filter(call: &mut Checker, read: &Definition) {
    let is_linear = call.uint(Param::filter) == LINEAR;
    call.report_if(
        is_linear && read.is_integer(),
        Param::filter,
        BlitFiltersIntegers { read_format: read.stored_format },
    );
}

/// The text asks for the same format. Some drivers look only at what both formats have, and each
/// chooses for itself what an unsized format is.
fn check_depth_stencil(call: &mut Checker, aspects: Aspects, [read, drawn]: [&Definition; 2]) {
    let (read_format, buffer_format) = (read.stored_format, drawn.stored_format);
    let depth = |own: &Definition| {
        own.texel.has(Channel::Depth).then(|| (own.texel.bits_of(Channel::Depth), own.texel.kind))
    };
    let stencil =
        |own: &Definition| Some(own.texel.bits_of(Channel::Stencil)).filter(|bits| *bits > 0);
    let shared_differs = depth(read).zip(depth(drawn)).is_some_and(|(one, other)| one != other)
        || stencil(read).zip(stencil(drawn)).is_some_and(|(one, other)| one != other);
    let is_chosen = [read, drawn].iter().any(|own| own.internal_format != own.stored_format);
    let is_told =
        |call: &Checker| call.has_reported(glverdict_profile::tables::Rule::BlitDepthFormatsDiffer);
    match (shared_differs, is_chosen) {
        _ if aspects == Aspects::STENCIL && is_told(call) => false,
        (true, false) => {
            call.report(Param::mask, BlitDepthFormatsDiffer { read_format, buffer_format })
        }
        _ => call.report_if(
            read.texel != drawn.texel,
            Param::mask,
            BlitDepthFormatsMayDiffer { read_format, buffer_format },
        ),
    };
}
