//! Which colour buffers can be copied into which formats.

use glverdict_pixels::{Kind, TexelFormat};
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, InternalFormat, Rule, Tables};

use crate::declared::Checker;
use crate::state::{Definition, components};
use crate::violation::rules::*;

/// The pairs of sizes of the components that both formats have.
fn shared(target: &TexelFormat, source: &TexelFormat) -> impl Iterator<Item = (u8, u8)> + use<> {
    let pairs = components(target).into_iter().zip(components(source));
    pairs.filter(|&(to, from)| to != 0 && from != 0)
}

/// What an unsized format is stored as when copied from `source`: the nearest of its sized
/// formats that loses no precision, if there is one.
pub(crate) fn effective<'a>(
    tables: &'a Tables,
    internal: &InternalFormat,
    source: &TexelFormat,
) -> Option<&'a InternalFormat> {
    let by_type = internal.stored_by_type.iter().map(|&(_, stored)| stored);
    let names = internal.stored_as.into_iter().chain(by_type);
    let rows = names.filter_map(|name| tables.internal_formats.get(name));
    let sizes = |row: &InternalFormat| shared(&row.texel, source);
    rows.filter(|row| row.texel.kind == source.kind && sizes(row).all(|(to, from)| to >= from))
        .min_by_key(|row| sizes(row).map(|(to, from)| u32::from(to - from)).sum::<u32>())
}

/// The rules that hold whatever the source.
pub(super) fn check_target(call: &mut Checker, internal: &InternalFormat) {
    let (param, internal_format) = (Param::internalformat, internal.name);
    call.report_if(internal.aspects != Aspects::COLOR, param, CopyNotColor { internal_format });
    if !internal.sized && call.has(param) {
        call.may_count_as(&[Rule::CopyNotColor], Rule::InternalFormatInvalid);
    }
    call.report_if(internal.texel.shared != 0, param, CopySharedExponent { internal_format });
}

/// The rules between a colour buffer and `target`, which is how `internal` will be stored.
pub(super) fn check_source(
    call: &mut Checker,
    internal: &InternalFormat,
    target: &TexelFormat,
    source: &Definition,
) {
    let (param, from) = (Param::internalformat, &source.texel);
    let (internal_format, buffer_format) = (internal.name, source.stored_format);
    let integers_differ = internal.integer != source.is_integer();
    call.report_if(integers_differ, param, CopyIntegerMismatch { internal_format, buffer_format });
    let into_snorm = (target.kind, from.kind) == (Kind::Snorm, Kind::Unorm);
    let kinds_differ = target.kind != from.kind && !into_snorm;
    let other_kind =
        call.report_if(kinds_differ, param, CopyKindMismatch { internal_format, buffer_format });
    call.report_if(into_snorm, param, CopyIntoSnorm { internal_format, buffer_format });
    let other_encoding = CopyEncodingMismatch { internal_format, buffer_format };
    call.report_if(target.srgb != from.srgb, param, other_encoding);

    let pairs = || components(target).into_iter().zip(components(from));
    let adds = pairs().any(|(to, from)| to != 0 && from == 0);
    let adds = call.report_if(adds, param, CopyAddsComponent { internal_format, buffer_format });
    let drops = internal.sized && !adds && pairs().any(|(to, from)| to == 0 && from != 0);
    call.report_if(drops, param, CopyDropsComponent { internal_format, buffer_format });

    let loses_precision = shared(target, from).any(|(to, from)| to < from);
    // An image that exists has its sizes, whatever format it was asked for with.
    let has_sizes = internal.sized || !call.has(param) && loses_precision;
    let sizes_differ = has_sizes && shared(target, from).any(|(to, from)| to != from);
    call.report_if(sizes_differ, param, CopyComponentSizes { internal_format, buffer_format });
    let has_no_form = !internal.sized && !other_kind && loses_precision;
    call.report_if(has_no_form, param, CopyNoEffectiveFormat { internal_format, buffer_format });
}
