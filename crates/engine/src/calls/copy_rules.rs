//! Which colour buffers can be copied into which formats.

use glverdict_pixels::{Channel, Kind, TexelFormat};
use glverdict_profile::tables::{Aspects, InternalFormat, Tables};
use glverdict_profile::vocabulary::{Rule, Topic};

use crate::args::Param;
use crate::judge::Judge;
use crate::state::Definition;

/// The bits that a format takes from red, green, blue and alpha.
pub(crate) fn components(texel: &TexelFormat) -> [u8; 4] {
    let red = [Channel::Red, Channel::Luminance, Channel::Intensity]
        .map(|channel| texel.bits_of(channel));
    [
        red[0] | red[1] | red[2],
        texel.bits_of(Channel::Green),
        texel.bits_of(Channel::Blue),
        texel.bits_of(Channel::Alpha),
    ]
}

/// The pairs of sizes of the components that both formats have.
fn shared(target: &TexelFormat, source: &TexelFormat) -> impl Iterator<Item = (u8, u8)> + use<> {
    components(target)
        .into_iter()
        .zip(components(source))
        .filter(|&(to, from)| to != 0 && from != 0)
}

/// What an unsized format is stored as when copied from `source`: the nearest of its sized
/// formats that loses no precision, if there is one.
pub(super) fn effective<'a>(
    tables: &'a Tables,
    internal: &InternalFormat,
    source: &TexelFormat,
) -> Option<&'a InternalFormat> {
    let names = internal
        .stored_as
        .into_iter()
        .chain(internal.stored_by_type.iter().map(|&(_, stored)| stored));
    let rows = names.filter_map(|name| tables.internal_formats.get(name));
    rows.filter(|row| {
        row.texel.kind == source.kind && shared(&row.texel, source).all(|(to, from)| to >= from)
    })
    .min_by_key(|row| {
        shared(&row.texel, source).map(|(to, from)| u32::from(to - from)).sum::<u32>()
    })
}

/// The rules that hold whatever the source.
pub(super) fn check_target(judge: &mut Judge, internal: &InternalFormat) {
    let name = [internal.name.into()];
    judge.fail_if(
        internal.aspects != Aspects::COLOR,
        Rule::CopyNotColor,
        Param::InternalFormat,
        &name,
    );
    if !internal.sized && judge.signature.has(Param::InternalFormat) {
        judge.may_count_as(&[Rule::CopyNotColor], Rule::InternalFormatInvalid);
    }
    judge.fail_if(
        internal.texel.shared != 0,
        Rule::CopySharedExponent,
        Param::InternalFormat,
        &name,
    );
}

/// The rules between a colour buffer and `target`, which is how `internal` will be stored.
pub(super) fn check_source(
    judge: &mut Judge,
    internal: &InternalFormat,
    target: &TexelFormat,
    source: &Definition,
) {
    let from = &source.texel;
    // An image that exists has its sizes, whatever format it was asked for with.
    let is_edit = judge.topic() == Topic::CopyTexSubImage;
    let mut fail_if = |broken: bool, rule| {
        judge.fail_if(
            broken,
            rule,
            Param::InternalFormat,
            &[internal.name.into(), source.stored_format.into()],
        )
    };
    fail_if(internal.integer != source.is_integer(), Rule::CopyIntegerMismatch);
    let into_snorm = (target.kind, from.kind) == (Kind::Snorm, Kind::Unorm);
    let other_kind = fail_if(target.kind != from.kind && !into_snorm, Rule::CopyKindMismatch);
    fail_if(into_snorm, Rule::CopyIntoSnorm);
    fail_if(target.srgb != from.srgb, Rule::CopyEncodingMismatch);
    let pairs = || components(target).into_iter().zip(components(from));
    let adds = fail_if(pairs().any(|(to, from)| to != 0 && from == 0), Rule::CopyAddsComponent);
    let loses_precision = shared(target, from).any(|(to, from)| to < from);
    fail_if(
        internal.sized && !adds && pairs().any(|(to, from)| to == 0 && from != 0),
        Rule::CopyDropsComponent,
    );
    fail_if(
        (internal.sized || is_edit && loses_precision)
            && shared(target, from).any(|(to, from)| to != from),
        Rule::CopyComponentSizes,
    );

    fail_if(!internal.sized && !other_kind && loses_precision, Rule::CopyNoEffectiveFormat);
}
