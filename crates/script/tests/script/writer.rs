//! Writes binary recordings for tests, from the facts of apitrace's format.

use glverdict::Value;
use glverdict_script::{Action, Reader};

pub fn number(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

pub fn text(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    [&number(bytes.as_ref().len() as u64), bytes.as_ref()].concat()
}

fn value(value: &Value) -> Vec<u8> {
    let (tag, rest) = match value {
        Value::Int(own) => (if *own < 0 { 3 } else { 4 }, number(own.unsigned_abs())),
        Value::Float(own) => (6, own.to_le_bytes().into()),
        Value::Text(own) => (7, text(own.as_bytes())),
        Value::Bytes(own) => (8, text(own)),
        Value::Unrecorded(length) => (8, text(vec![7; *length as usize])),
        Value::List(items) => (
            11,
            number(items.len() as u64)
                .into_iter()
                .chain(items.iter().flat_map(self::value))
                .collect(),
        ),
        _ => (0, Vec::new()),
    };
    [vec![tag], rest].concat()
}

/// The unpacked recording, of version 6, of a dump's calls other than events. `hex(..)` is a blob.
pub fn unpacked(dump: &str) -> Vec<u8> {
    let (mut bytes, mut names) = (vec![6, 6, 0], Vec::new());
    for (count, statement) in (0..).zip(Reader::new(dump.as_bytes())) {
        let statement = statement.unwrap();
        let arguments = match statement.action() {
            Action::Call(call) => call.arguments(),
            Action::Other(arguments) => arguments,
            other => panic!("{other:?} has lost its arguments"),
        };
        let known = names.iter().position(|own| own == statement.name());
        bytes.extend([0, 0]);
        bytes.extend(number(known.unwrap_or(names.len()) as u64));
        if known.is_none() {
            names.push(statement.name().to_owned());
            bytes.extend([text(statement.name()), number(arguments.len() as u64)].concat());
            bytes.extend(arguments.iter().flat_map(|_| text("p")));
        }
        for (position, argument) in (0..).zip(arguments) {
            bytes.extend([vec![1, position], value(argument)].concat());
        }
        bytes.extend(if statement.is_fake() { &[5, 1, 0, 1][..] } else { &[0, 1] });
        bytes.extend(number(count));
        bytes.extend(
            statement.returned().into_iter().flat_map(|own| [vec![2], value(own)].concat()),
        );
        bytes.push(0);
    }
    bytes
}

/// The tracer's own packing.
pub fn snappy<'a>(chunks: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut file = b"at".to_vec();
    for chunk in chunks {
        let packed = snap::raw::Encoder::new().compress_vec(chunk).unwrap();
        file.extend((packed.len() as u32).to_le_bytes());
        file.extend(packed);
    }
    file
}

/// A file as the tracer would write it.
pub fn recording(dump: &str) -> Vec<u8> {
    snappy(unpacked(dump).chunks(1 << 20))
}
