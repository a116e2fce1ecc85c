//! Reads PyOpenGL's `GLError`, which takes several lines.

use glverdict::registry;

use super::arguments;
use super::message::{LoggedError, Logger};

/// More than any error takes, with its three lists of arguments.
const MOST_LINES: usize = 100;

/// The errors among some lines. Their lines and their tracebacks are left empty.
pub(super) fn take_errors(lines: &mut [&str]) -> Vec<LoggedError> {
    let (mut errors, mut traceback, mut at) = (Vec::new(), None, 0);
    while at < lines.len() {
        if lines[at].contains("Traceback (most recent call last)") {
            traceback = Some(at);
        }
        if lines[at].contains("GLError(") {
            let end = at + length(&lines[at..]);
            if let Some(error) = error(at + 1, &lines[at..end].join("\n")) {
                errors.push(error);
                lines[traceback.take().unwrap_or(at)..end].fill("");
            }
        }
        at += 1;
    }
    errors
}

/// Brackets do not tell where it ends, since long arguments are cut short within theirs.
fn length(lines: &[&str]) -> usize {
    let is_one_line = lines[0].contains("baseOperation");
    let ends = |at: &usize| {
        let is_list = lines.get(at + 1).is_some_and(|next| next.trim() == ")");
        lines[*at].trim() == ")" && !is_list
    };
    let most = lines.len().min(MOST_LINES);
    if is_one_line { 1 } else { (0..most).find(ends).map_or(most, |last| last + 1) }
}

fn error(line: usize, text: &str) -> Option<LoggedError> {
    let after = |key: &str| {
        let mut rests = text.split(key).skip(1);
        rests.find_map(|rest| Some(rest.trim_start().strip_prefix('=')?.trim_start()))
    };
    let word =
        |key| after(key)?.split(|own: char| !own.is_ascii_alphanumeric() && own != '_').next();
    let code = word("err")?;
    let error = code.parse().ok().or_else(|| Some(registry::enum_value(code)? as u32))?;
    let command = word("baseOperation").and_then(registry::command);
    let lists = ["cArguments", "cArgs", "pyArgs"].into_iter().filter_map(after);
    let call = command.and_then(|command| {
        let mut calls =
            lists.filter_map(|own| arguments::in_order(command, own.strip_prefix('(')?));
        calls.next().or_else(|| arguments::by_name(command, ""))
    });
    Some(LoggedError::new(line, Some(Logger::PyOpenGl), Some(error), call, ""))
}
