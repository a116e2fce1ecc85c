//! Says how the texels of one format differ from those of another.

use glverdict_pixels::{Channel, Kind, TexelFormat};

use super::swizzle::Swizzle;

/// The differences that a note may leave out or add to.
pub(super) const UNCOMPRESSED: &str = "is not compressed";
pub(super) const WIDER: &str = "has more channels";

/// How a format differs from the one that was wanted.
#[derive(Default)]
pub(super) struct Differences {
    /// Each in words that follow the format's name.
    pub phrases: Vec<String>,
    /// How much of the picture goes missing. Zero if it holds every value. One bit of one channel counts
    /// four, and each other loss is weighed against that: a lost range, say, as 50 bits.
    pub loss: u32,
}

/// How many significant bits a shader gets in each component.
fn precision(texel: &TexelFormat) -> [u32; 4] {
    use Channel::*;
    let first = [Red, Luminance, Intensity, Depth]
        .map(|own| texel.bits_of(own))
        .into_iter()
        .find(|bits| *bits != 0);
    let stored =
        [first.unwrap_or(0), texel.bits_of(Green), texel.bits_of(Blue), texel.bits_of(Alpha)];
    Swizzle::of(texel).apply(stored, 0, 0).map(|bits| match (texel.kind, u32::from(bits)) {
        (_, 0) => 0,
        (Kind::Int | Kind::Uint, bits) => bits,
        (Kind::Float, bits) if texel.shared != 0 => bits,
        (Kind::Float, 16) => 11,
        (Kind::Float, bits @ ..16) => bits - 4,
        (Kind::Snorm, bits) => bits - 1,
        (Kind::Float, _) => 24,
        (Kind::Unorm, bits) => bits,
    })
}

fn is_signed(texel: &TexelFormat) -> bool {
    let has_sign_bit = texel.shared == 0 && texel.bits.iter().any(|bits| *bits >= 16);
    matches!(texel.kind, Kind::Snorm | Kind::Int) || texel.kind == Kind::Float && has_sign_bit
}

/// How `offered` under a swizzle differs from `wanted`.
pub(super) fn differences(
    wanted: &TexelFormat,
    offered: &TexelFormat,
    swizzle: Swizzle,
) -> Differences {
    let mut found = Differences::default();
    let mut add = |holds: bool, loss: u32, phrase: &str| {
        if holds {
            found.phrases.push(phrase.into());
            found.loss += loss;
        }
    };
    let both = precision(wanted).into_iter().zip(swizzle.apply(precision(offered), 0, 0));
    let both = both.filter(|(want, have)| *want != 0 && *have != 0);
    let lost = both.clone().map(|(want, have)| want.saturating_sub(have)).sum::<u32>();
    if let Some((want, have)) =
        both.clone().filter(|_| lost > 0).max_by_key(|(want, have)| want.saturating_sub(*have))
    {
        let lost_alpha =
            precision(wanted)[3].saturating_sub(swizzle.apply(precision(offered), 0, 0)[3]);
        let of = if lost_alpha == lost { "alpha" } else { "precision" };
        add(true, 4 * lost, &format!("keeps only {have} of the {want} bits of {of}"));
    }
    let is_finer = lost == 0 && both.clone().any(|(want, have)| have > want);
    add(is_finer && offered.codec.is_none(), 0, "is more precise");

    let is_color = !wanted.has(Channel::Depth) && !wanted.has(Channel::Stencil);
    let (was_float, is_float) = (wanted.kind == Kind::Float, offered.kind == Kind::Float);
    let range = if is_signed(offered) { "-1 to 1" } else { "0 to 1" };
    add(is_color && was_float && !is_float, 200, &format!("holds only the range {range}"));
    add(
        !is_color && was_float != is_float,
        0,
        if is_float { "holds depth as floats" } else { "holds depth in fixed point" },
    );
    add(is_color && !was_float && is_float, 0, "does not clamp");
    add(
        is_color && is_signed(wanted) && !is_signed(offered) && (is_float || !was_float),
        150,
        "has no negative values",
    );
    add(
        is_color && !is_signed(wanted) && is_signed(offered) && was_float == is_float,
        0,
        "keeps negative values",
    );
    add(wanted.srgb && !offered.srgb, 60, "is not decoded from sRGB when it is sampled");
    add(wanted.codec.is_some() && offered.codec.is_none(), 0, UNCOMPRESSED);
    add(
        offered.codec.is_some() && offered.codec != wanted.codec,
        40,
        "loses quality in compression",
    );
    add(wanted.has(Channel::Stencil) && !offered.has(Channel::Stencil), 400, "has no stencil");
    let [want, have] = [wanted, offered].map(|own| u32::from(own.bits_of(Channel::Stencil)));
    add(
        (1..want).contains(&have),
        4 * want.saturating_sub(have),
        &format!("keeps only {have} of the {want} bits of stencil"),
    );
    add(!wanted.has(Channel::Stencil) && offered.has(Channel::Stencil), 40, "has stencil too");
    add(
        !wanted.has(Channel::Depth) && offered.has(Channel::Depth),
        100,
        "gives a shader its depth, not its stencil",
    );
    let (want, have) = (Swizzle::of(wanted), Swizzle::of(offered).then(swizzle));
    add(!have.can_show(want), 1, "has fewer channels");
    add(!want.can_show(have), 0, WIDER);
    found
}
