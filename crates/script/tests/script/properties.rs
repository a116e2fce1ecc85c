use glverdict::registry::{self, Parameter};
use glverdict::{Call, Value};
use glverdict_script::parse_call;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::dumps::DUMP;
use crate::{Trickle, transcript};

/// A value that suits `parameter`, chosen by `bits`.
fn argument(parameter: &Parameter, bits: u64) -> Value<'static> {
    let is = |names: &[&str]| names.iter().any(|name| parameter.c_type.contains(name));
    let number = match f64::from_bits(bits) {
        float if parameter.is_float() && !float.is_nan() => Value::Float(float),
        _ if is(&["GLenum"]) => Value::Int((bits % 0x9400) as i64),
        _ if is(&["GLint", "GLsizei"]) => Value::Int((bits as i32).into()),
        _ if is(&["GLuint", "GLbitfield"]) => Value::Int((bits as u32).into()),
        _ => Value::Int((bits % 128) as i64),
    };
    match (bits >> 32) % 6 {
        _ if !parameter.is_pointer() => number,
        0 => Value::Null,
        1 => Value::Zeroed(bits),
        2 => Value::Bytes(bits.to_le_bytes()[..bits as usize % 8].to_vec().into()),
        3 => Value::List(vec![number; bits as usize % 4]),
        4 if parameter.is_output() => Value::Output,
        _ => Value::Int((bits % 4096) as i64),
    }
}

const TOKENS: &[&str] = &[
    "glEnable(",
    "glDeleteTextures(1,",
    "f(",
    "1 ",
    "@",
    "@limit ",
    "@profile ",
    "(",
    ")",
    "{",
    "}",
    ",",
    "&",
    "-",
    "~",
    "<<",
    "*",
    "/",
    "%",
    "\"",
    "\\",
    "/*",
    "*/",
    "//",
    "\n",
    "\r",
    "=",
    "=>",
    "hex(",
    "blob(",
    "(int)",
    "sizeof(",
    "GL_NO_ERROR",
    "0",
    "1e",
    "0xFFFFFFFFFFFFFFFF",
    "1e99",
    "é",
    "\u{a0}",
    "\x1b[",
    "Backtrace:",
    ";",
    "|",
    "?",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_displayed_call_reads_back(index: prop::sample::Index, bits: [u64; 32]) {
        let command = index.get(registry::commands());
        let arguments = command.parameters.iter().zip(bits).map(|(p, bits)| argument(p, bits));
        let call = Call::of(command, arguments.collect()).unwrap();
        prop_assert_eq!(parse_call(&call.to_string()).unwrap().0, call);
    }

    #[test]
    fn any_bytes_read_the_same_however_they_arrive(bytes: Vec<u8>) {
        prop_assert_eq!(transcript(Trickle(&bytes)), transcript(&bytes[..]));
    }

    #[test]
    fn any_tokens_read_the_same_however_they_arrive(
        start in prop::sample::select(&TOKENS[..7]),
        tokens in prop::collection::vec(prop::sample::select(TOKENS), 0..12),
        at in 0..2 * DUMP.len(),
    ) {
        let text = match DUMP.split_at_checked(at) {
            Some((before, after)) => format!("{before}{}{after}", tokens.concat()),
            None => format!("{start}{}", tokens.concat()),
        };
        prop_assert_eq!(transcript(Trickle(text.as_bytes())), transcript(text.as_bytes()));
    }
}
