//! Character entities that pages use without a declaration within reach: DocBook 4 keeps them in
//! a DTD on the web, and a page on its own has no `math.ent` beside it.

const NAMED: &[(&[&str], char)] = &[
    (&["nbsp", "NonBreakingSpace"], '\u{a0}'),
    (&["af", "ApplyFunction"], '\u{2061}'),
    (&["it", "InvisibleTimes"], '\u{2062}'),
    (&["ic", "InvisibleComma"], '\u{2063}'),
    (&["plus"], '+'),
    (&["minus"], '−'),
    (&["plusmn", "PlusMinus"], '±'),
    (&["times"], '×'),
    (&["divide"], '÷'),
    (&["middot", "CenterDot"], '·'),
    (&["sdot"], '⋅'),
    (&["le", "leq"], '≤'),
    (&["ge", "geq", "GreaterEqual"], '≥'),
    (&["ne", "NotEqual"], '≠'),
    (&["infin"], '∞'),
    (&["part", "PartialD"], '∂'),
    (&["sum", "Sum"], '∑'),
    (&["prime"], '′'),
    (&["Prime"], '″'),
    (&["Hat"], '^'),
    (&["deg"], '°'),
    (&["lceil", "LeftCeiling"], '⌈'),
    (&["rceil", "RightCeiling"], '⌉'),
    (&["lfloor", "LeftFloor"], '⌊'),
    (&["rfloor", "RightFloor"], '⌋'),
    (&["verbar", "VerticalLine"], '|'),
    (&["mid", "VerticalBar"], '∣'),
    (&["par", "DoubleVerticalBar"], '∥'),
    (&["alpha"], 'α'),
    (&["beta"], 'β'),
    (&["gamma"], 'γ'),
    (&["delta"], 'δ'),
    (&["Delta"], 'Δ'),
    (&["epsi", "epsilon"], 'ε'),
    (&["theta"], 'θ'),
    (&["lambda"], 'λ'),
    (&["pi"], 'π'),
    (&["rho"], 'ρ'),
    (&["sigma"], 'σ'),
    (&["Sigma"], 'Σ'),
    (&["copy"], '©'),
    (&["reg"], '®'),
    (&["trade"], '™'),
    (&["ndash"], '–'),
    (&["mdash"], '—'),
    (&["hellip"], '…'),
    (&["lsquo"], '‘'),
    (&["rsquo"], '’'),
    (&["ldquo"], '“'),
    (&["rdquo"], '”'),
];

pub(super) fn named(name: &str) -> Option<char> {
    NAMED.iter().find(|(names, _)| names.contains(&name)).map(|&(_, character)| character)
}

/// The character of `#160` or `#xA0`.
pub(super) fn numbered(reference: &str) -> Option<char> {
    let digits = reference.strip_prefix('#')?;
    let number = match digits.strip_prefix('x') {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => digits.parse(),
    };
    char::from_u32(number.ok()?).filter(|c| *c >= ' ' || matches!(c, '\t' | '\n' | '\r'))
}
