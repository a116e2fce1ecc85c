//! Binary recordings.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use glverdict::Value;
use glverdict_script::{Action, Opened, Statement, TraceError, TraceReader, open};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::writer::{number, recording, snappy, text, unpacked};
use crate::{Trickle, read};

const CALLS: &str = r#"0 glGetString(GL_VERSION) = "OpenGL ES 3.0"
1 glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, hex(ff804020))
2 glUniform2fv(-1, 1, {0.5, 1.5})
3 memcpy(0x7f3cee50f044, hex(0102), 2) // fake
4 glCreateProgram() = 300
5 glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)
"#;

const CHUNK: usize = 1 << 20;

fn reader<'a>(file: impl std::io::Read + Send + 'a) -> TraceReader<'a> {
    match open(file).unwrap() {
        Opened::Trace(reader) => *reader,
        Opened::Text(_) => panic!("it is taken for text"),
    }
}

/// The statements, and the error after them. Both ways of reading must agree.
fn decode(file: &[u8]) -> (Vec<Statement>, Option<TraceError>) {
    let mut statements = Vec::new();
    let ending = reader(file).visit_while(|own| {
        statements.push(own.clone());
        true
    });
    let iterated: Vec<_> = reader(file).collect();
    assert_eq!(outline(iterated.iter().flatten()), outline(&statements));
    assert_eq!(iterated.into_iter().find_map(Result::err), ending.clone().err());
    (statements, ending.err())
}

fn outline<'a>(statements: impl IntoIterator<Item = &'a Statement>) -> Vec<String> {
    let line = |own: &Statement| {
        format!(
            "{:?} {} {:?} {:?} {}",
            own.number(),
            own.name(),
            own.action(),
            own.returned(),
            own.is_fake()
        )
    };
    statements.into_iter().map(line).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// One block that is not compressed, with a window of 16 bits, and then an empty last one (RFC 7932 §9).
fn brotli(bytes: &[u8]) -> Vec<u8> {
    let header = (u32::from(u16::try_from(bytes.len() - 1).unwrap()) << 4 | 1 << 20).to_le_bytes();
    [&header[..3], bytes, &[3]].concat()
}

/// Two frames, and then a skippable one as the seekable kind has.
fn zstandard(bytes: &[u8]) -> Vec<u8> {
    let frames = bytes
        .chunks(bytes.len() / 2 + 1)
        .map(|own| compress_to_vec(own, CompressionLevel::Fastest));
    frames.flatten().chain([0x5e, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9]).collect()
}

fn packings(bytes: &[u8]) -> [Vec<u8>; 5] {
    [snappy([bytes]), snappy(bytes.chunks(37)), gzip(bytes), brotli(bytes), zstandard(bytes)]
}

#[test]
fn every_packing_gives_the_calls_of_the_dump() {
    for file in packings(&unpacked(CALLS)) {
        let (statements, error) = decode(&file);
        assert_eq!((outline(&statements), error), (outline(&read(CALLS)), None));
        assert_eq!(reader(Trickle(&file)).flatten().count(), statements.len());
    }
}

#[test]
fn text_is_never_taken_for_a_recording() {
    let utf16: Vec<u8> = "glFlush()".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [&b""[..], b"a", b"atexit(f)", b"\xef\xbb\xbfglFlush()", b"# \xe9\n", &utf16] {
        assert!(matches!(open(input).unwrap(), Opened::Text(_)), "{input:?}");
    }
}

#[test]
fn a_call_is_written_out_on_the_line_of_its_number() {
    let (statements, _) = decode(&recording(CALLS));
    let source = statements[1].source();
    assert!(
        source.text().ends_with("format = GL_RGBA, type = GL_UNSIGNED_BYTE, pixels = blob(4))")
    );
    assert_eq!((source.line(), &source.text()[source.argument_span(2).unwrap()]), (1, "GL_RGBA8"));
    assert_eq!(statements[3].source().text(), "memcpy(p = 0x7f3cee50f044, p = blob(2), p = 2)");
}

#[test]
fn a_file_cut_anywhere_is_sound_up_to_the_cut() {
    let whole = read(CALLS);
    for file in packings(&unpacked(CALLS)) {
        let mut counts = Vec::new();
        for length in 8..file.len() {
            let (statements, error) = decode(&file[..length]);
            assert!(error.as_ref().is_none_or(TraceError::is_cut_short), "{length}: {error:?}");
            for (own, original) in statements.iter().zip(&whole) {
                assert_eq!(
                    own.call().map(|it| it.arguments()),
                    original.call().map(|it| it.arguments())
                );
                assert!(own.returned() == original.returned() || own.is_incomplete());
            }
            counts.push(statements.len());
        }
        assert!(counts.is_sorted() && counts.contains(&2) || counts.last() == Some(&whole.len()));
    }
    let file = recording(CALLS);
    assert_eq!(decode(&file[..file.len() - 20]).0.len(), 5);
}

/// A call of a function `f(a)`, on thread 3, with these details.
fn call_of_f(details: &[u8]) -> Vec<u8> {
    [&[6, 6, 0, 0, 3, 9][..], &text("f"), &[1], &text("a"), details, &[0, 1, 0, 0]].concat()
}

fn argument_of(value: &[u8]) -> Result<Value<'static>, TraceError> {
    let (statements, error) = decode(&snappy([&call_of_f(&[&[1, 0], value].concat())[..]]));
    error.map_or(Ok(()), Err)?;
    let Action::Other(arguments) = statements[0].action() else { panic!() };
    Ok(arguments[0].clone())
}

#[test]
fn every_kind_of_value_is_read() {
    let enumerant = [&[9, 5, 2][..], &text("A"), &[4, 1], &text("B"), &[3, 2], &[3, 2]].concat();
    let bitmask = [&[10, 5, 1][..], &text("A"), &[4], &[6]].concat();
    let structure = [&[12, 5][..], &text("S"), &[2], &text("x"), &text(""), &[2, 1]].concat();
    let cases: [(&[u8], Value); 8] = [
        (&enumerant, Value::Int(-2)),
        (&bitmask, Value::Int(6)),
        (&structure, Value::List(vec![Value::Int(1), Value::Int(0)])),
        (&[5, 0xcd, 0xcc, 0xcc, 0x3d], Value::Float(0.1f32.into())),
        (&[&[13][..], &number(u64::MAX)].concat(), Value::Int(-1)),
        (&[14, 7, 1, b'a', 8, 1, 0], Value::Text("a".into())),
        (&[15, 2, b'a', 0xa9, 0x07], Value::Text("aΩ".into())),
        (&[7, 2, b'a', 0xff], Value::Text("a\u{fffd}".into())),
    ];
    for (bytes, value) in cases {
        assert_eq!(argument_of(bytes), Ok(value));
    }
}

#[test]
fn a_backtrace_reads_as_in_a_dump() {
    let frame =
        [&[1][..], &text("game"), &[2], &text("main"), &[3], &text("a.c"), &[4, 7, 5, 16, 0]];
    let details = [&[4, 3, 8][..], &frame.concat(), &[2, 0, 8]].concat();
    let (statements, _) = decode(&snappy([&call_of_f(&details)[..]]));
    assert_eq!(
        statements[0].backtrace(),
        ["game: main+0x10: a.c:7", "?", "game: main+0x10: a.c:7"]
    );
    assert_eq!(statements[0].thread(), Some(3));
}

#[test]
fn early_versions_have_no_threads_and_an_enum_is_its_signature() {
    let signature = [&text("glEnable")[..], &[1], &text("cap")].concat();
    let first = [
        &[2, 0, 1][..],
        &signature,
        &[1, 0, 9, 4],
        &text("GL_BLEND"),
        &[4, 0xe2, 0x17, 0, 1, 0, 0],
    ];
    let (statements, error) =
        decode(&gzip(&[&first.concat()[..], &[0, 1, 1, 0, 9, 4, 0, 1, 1, 0]].concat()));
    let calls = Vec::from_iter(statements.iter().map(|own| own.call().unwrap().to_string()));
    assert_eq!((calls, error), (vec!["glEnable(GL_BLEND)".to_owned(); 2], None));
}

#[test]
fn calls_come_as_they_return_and_those_that_never_do_come_last() {
    let entries =
        [&[6, 6, 0, 0, 0, 1][..], &text("glFinish"), &[0, 0], &[0, 1, 1, 0], &[0, 2, 1, 0]];
    let (statements, error) =
        decode(&snappy([&[&entries.concat()[..], &[1, 2, 0, 1, 0, 0]].concat()[..]]));
    let found =
        Vec::from_iter(statements.iter().map(|own| (own.thread().unwrap(), own.is_incomplete())));
    assert_eq!((found, error), (vec![(2, false), (0, false), (1, true)], None));
}

#[test]
fn counts_lengths_and_nesting_have_limits() {
    let huge = number(1 << 40);
    for (value, message) in [
        ([11, 1].repeat(100), "nests more than 64 deep"),
        ([&[11][..], &huge].concat(), "values in an array: 1099511627776, where the limit is"),
        ([&[7][..], &huge].concat(), "bytes in a string"),
        ([&[8][..], &huge].concat(), "a blob has 1099511627776 bytes"),
        ([&[9][..], &huge].concat(), "the number of a signature"),
        ([&[9, 0][..], &huge].concat(), "names of an enum"),
        ([&[4][..], &[0xff; 11]].concat(), "more than 64 bits"),
        (vec![16], "no value has the tag 16"),
    ] {
        let error = argument_of(&value).unwrap_err();
        assert!(error.message().contains(message) && !error.is_cut_short(), "{error}");
    }
    assert!(argument_of(&[&[8][..], &number(1 << 29)].concat()).unwrap_err().is_cut_short());
    assert!(decode(&gzip(b"// a dump")).1.unwrap().message().contains("unpacks to no recording"));
}

#[test]
fn damage_is_named_with_its_offset_after_the_calls_before_it() {
    let bytes = unpacked(CALLS);
    let sound = snappy([&bytes[..]]);
    let (statements, error) = decode(&snappy([&bytes[..], &[9, 9]]));
    let error = error.unwrap();
    assert_eq!((statements.len(), error.offset()), (6, sound.len() as u64));
    assert!(
        error.to_string().ends_with("after the start of call 5): no event has the tag 9"),
        "{error}"
    );
}

fn uploads(lengths: &[usize]) -> String {
    let upload = |(call, length)| {
        format!("{call} glBufferData(GL_ARRAY_BUFFER, {length}, blob({length}), GL_STATIC_DRAW)\n")
    };
    lengths.iter().enumerate().map(upload).collect()
}

#[test]
fn long_blobs_can_be_passed_over() {
    let dump = uploads(&[5 * CHUNK, 3, 3 * CHUNK, 9 * CHUNK + 1, 2]);
    let (file, mut found) = (recording(&dump), Vec::new());
    let mut passing = reader(&file[..]);
    passing.keep_blobs_up_to(2);
    let ending = passing.visit_while(|own| {
        found.push(own.call().unwrap().arguments()[2].clone());
        true
    });
    let lengths = [5 * CHUNK, 3, 3 * CHUNK, 9 * CHUNK + 1].map(|own| Value::Unrecorded(own as u64));
    assert_eq!(
        (found, ending),
        ([&lengths[..], &[Value::Bytes(vec![7; 2].into())]].concat(), Ok(()))
    );
}

#[test]
fn what_a_forked_child_writes_again_is_dropped() {
    let bytes = unpacked(CALLS);
    for chunks in [
        &[&bytes[..60], &bytes][..],
        &[&bytes[..60], &bytes[..90], &bytes],
        &[&bytes, &bytes[..60]],
        &[&bytes[..100], &bytes[100..120], &bytes[..60], &bytes[120..]],
    ] {
        let (statements, error) = decode(&snappy(chunks.iter().copied()));
        assert_eq!((outline(&statements), error), (outline(&read(CALLS)), None));
    }
}

#[test]
fn a_file_that_ends_with_a_full_chunk_has_lost_calls() {
    let overhead = unpacked(&uploads(&[CHUNK / 2])).len() - CHUNK / 2;
    let (statements, error) = decode(&recording(&uploads(&[CHUNK - overhead])));
    assert!(statements.len() == 1 && error.unwrap().is_cut_short());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() })]

    #[test]
    fn spoilt_bytes_end_in_calls_or_in_an_error(changes in prop::collection::vec(any::<(u16, u8)>(), 1..4)) {
        let spoil = |mut bytes: Vec<u8>| {
            let room = bytes.len() - 8;
            changes.iter().for_each(|(at, byte)| bytes[8 + usize::from(*at) % room] = *byte);
            bytes
        };
        let files = packings(&unpacked(CALLS)).map(spoil).into_iter().chain([snappy([&spoil(unpacked(CALLS))[..]])]);
        for file in files {
            let (statements, error) = decode(&file);
            prop_assert!(error.is_none_or(|own| own.offset() <= file.len() as u64));
            prop_assert!(statements.iter().all(|own| own.source().text().contains('(')));
        }
    }
}

/// A dump rounds floats, garbles some characters, and drops the bytes of blobs.
fn is_dumped_as(value: &Value, dumped: &Value) -> bool {
    let plain = |text: &str| String::from_iter(text.chars().filter(char::is_ascii_alphanumeric));
    match (value, dumped) {
        (Value::Bytes(bytes), Value::Unrecorded(length)) => bytes.len() as u64 == *length,
        (Value::List(own), Value::List(other)) => {
            own.len() == other.len() && own.iter().zip(other).all(|(a, b)| is_dumped_as(a, b))
        }
        (Value::Text(own), Value::Text(other)) => plain(own) == plain(other),
        (Value::Float(own), _) => {
            dumped.as_float().is_some_and(|it| (own - it).abs() <= own.abs() / 1e5)
        }
        _ => value == dumped,
    }
}

#[test]
#[ignore = "needs apitrace and ../shared"]
fn real_recordings_of_every_version_give_the_calls_that_apitrace_dumps() {
    let folder = Path::new(env!("GLVERDICT_SHARED")).join("traces");
    let mut paths = Vec::from_iter(folder.read_dir().unwrap().map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|own| own == "trace"));
    assert!(paths.len() >= 9);
    for path in paths {
        let dump =
            Command::new("apitrace").args(["dump", "-v"]).arg(&path).output().unwrap().stdout;
        let ((ours, error), theirs) = (decode(&std::fs::read(&path).unwrap()), read(dump));
        assert!(
            error.is_none_or(|own| own.is_cut_short()) && ours.len() == theirs.len(),
            "{path:?}"
        );
        for (own, other) in ours.iter().zip(&theirs) {
            assert_eq!((own.number(), own.name()), (other.number(), other.name()));
            let arguments =
                [own, other].map(|it| it.call().map_or(&[][..], |call| call.arguments()));
            for (own, other) in arguments[0].iter().zip(arguments[1]) {
                assert!(is_dumped_as(own, other), "{path:?}: {own:?} {other:?}");
            }
        }
    }
}
