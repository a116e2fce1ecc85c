//! Tells source code from a call script, and gives its calls as statements.

use std::io::{self, Read};
use std::path::Path;

use glverdict_script::Opened;
use glverdict_script::code::{Code, Language, MAX_CODE_BYTES, Settings};

use crate::outcome::Failure;
use crate::{diagnostic, output};

/// The longest input that is tried as source code although its name does not say so.
const LONGEST_PASTE: usize = 256 << 10;

/// Reads the start of an input, and gives its calls if it is all there and is source code.
pub fn read(path: &Path, input: &mut impl Read, start: &mut Vec<u8>) -> io::Result<Option<Code>> {
    let language = Language::of_path(path);
    let most = if language.is_some() { MAX_CODE_BYTES } else { LONGEST_PASTE };
    if input.take(most as u64 + 1).read_to_end(start)? > most {
        return Ok(None);
    }
    let Opened::Text(reader) = glverdict_script::open(io::Cursor::new(start.clone()))? else {
        return Ok(None);
    };
    let (mut calls, mut has_others, mut is_script) = (0, false, true);
    for statement in reader {
        match statement {
            Ok(own) if own.is_recorded() => return Ok(None),
            Ok(own) => {
                calls += usize::from(own.call().is_some());
                let is_plain = own.call().is_some_and(|it| !it.has_unknown());
                has_others |= !is_plain && !own.name().starts_with('@');
            }
            Err(_) => is_script = false,
        }
    }
    if is_script && !has_others {
        return Ok(None);
    }
    let text = glverdict::text::decode(start);
    let read_as = language.unwrap_or_else(|| Language::of_paste(&text));
    // Whatever reads as a script stays one, unless that would skip calls such as `GL_CHECK(glFlush())`.
    Ok(Code::read(&text, read_as, &Settings::default()).ok().filter(|code| match is_script {
        true => {
            code.calls().len() > calls || code.is_more_than_script() && !code.remarks().is_empty()
        }
        false => language.is_some() || !code.calls().is_empty() && code.is_more_than_script(),
    }))
}

/// Gives a warning for each thing that is not understood. A misspelt enum is an error.
pub fn report_remarks(file: &str, code: &Code) -> Result<(), Failure> {
    for remark in code.remarks() {
        if remark.is_misspelt_enum() {
            return Err(diagnostic::bad_input(file, remark.source(), remark.message()));
        }
        output::warning(format_args!("{file}:{}: {}", remark.source().line(), remark.message()));
    }
    Ok(())
}
