//! Scripts and dumps, read through the public interface.

mod code;
mod dumps;
mod properties;
mod scripts;
mod traces;
mod writer;

use glverdict_script::{Error, Reader, Statement};

fn read(input: impl AsRef<[u8]>) -> Vec<Statement> {
    Reader::new(input.as_ref()).collect::<Result<_, _>>().unwrap()
}

fn error(input: impl AsRef<[u8]>) -> Error {
    Reader::new(input.as_ref()).find_map(Result::err).expect("the input is refused")
}

/// Gives one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut out[..1])
    }
}

/// Everything that a reader says, in a form that can be compared.
fn transcript(input: impl std::io::Read) -> Vec<String> {
    let describe = |outcome: Result<Statement, Error>| match outcome {
        Ok(statement) => {
            let source = statement.source();
            let arguments = (0..).map_while(|index| source.argument_span(index));
            let texts: Vec<_> = arguments.map(|span| &source.text()[span]).collect();
            format!("{statement:?} {texts:?}")
        }
        Err(error) => format!("{error} {}", &error.place().text()[error.place().span()]),
    };
    Reader::new(input).map(describe).collect()
}
