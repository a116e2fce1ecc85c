//! Rewrites the few valid constructs that the parser does not take.

/// The parser must be told that a name is a type, and a structure is the one way to do that.
fn type_called(name: &str) -> String {
    format!("struct {name} {{ int unused; }};")
}

/// Whether a token is an `int` constant that uses the sign bit, as `0xFFFFFFFF` does.
fn sets_sign_bit(token: &str) -> bool {
    let number = match token.strip_prefix("0x").or(token.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => token.parse(),
    };
    number.is_ok_and(|number| i32::try_from(number).is_err())
}

pub(crate) fn for_parser(tokens: &[String]) -> String {
    const EXTERNAL: &str = "samplerExternalOES";
    let mut text = String::new();
    if tokens.iter().any(|token| token == EXTERNAL) {
        text += &type_called(EXTERNAL);
    }
    let mut rest = tokens;
    while let [token, after @ ..] = rest {
        rest = after;
        let declares_subroutine_type = token == "subroutine"
            && after.first().is_some_and(|next| next != "(" && next != "uniform");
        let position = |wanted: &str| after.iter().position(|own| own == wanted);
        match declares_subroutine_type.then(|| position("(").zip(position(";"))).flatten() {
            Some((bracket @ 1.., end)) => {
                text += &type_called(&after[bracket - 1]);
                rest = &after[end + 1..];
            }
            _ => text.extend([token.as_str(), if sets_sign_bit(token) { "u " } else { " " }]),
        }
    }
    text
}
