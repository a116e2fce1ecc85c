//! Standard output and standard error: formats and colour.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};

use anstream::AutoStream;
use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;

pub const STRONG: Style = Style::new().bold();
pub const ERROR: Style = AnsiColor::Red.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();

/// The value of `--format`. A command takes it with `#[arg(long, value_enum, default_value_t)]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Text to read, in colour on a terminal
    #[default]
    Human,
    /// One JSON object a line
    Json,
}

/// Buffered standard output, which drops colour unless a terminal shows it. Flush it at the end,
/// or a failed write goes unnoticed.
pub fn stdout() -> BufWriter<AutoStream<StdoutLock<'static>>> {
    BufWriter::new(anstream::stdout().lock())
}

/// Writes `value` as one line of JSON.
pub fn json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

/// Writes `error: MESSAGE` to standard error.
pub fn error(message: impl Display) {
    report(ERROR, "error", message);
}

/// Writes `warning: MESSAGE` to standard error.
pub fn warning(message: impl Display) {
    report(WARNING, "warning", message);
}

/// Writes `note: MESSAGE` to standard error.
pub fn note(message: impl Display) {
    report(STRONG, "note", message);
}

/// `1 call`, or `2 calls`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The end of a summary, which counts the calls to missing functions after the first of each.
pub fn repeats_not_shown(count: u64) -> String {
    match count {
        0 => String::new(),
        _ => format!("; {} to missing functions not shown", counted(count, "further call")),
    }
}

fn report(style: Style, label: &str, message: impl Display) {
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(anstream::stderr(), "{style}{label}{style:#}: {message}");
}

pub fn json_lines(
    out: &mut impl Write,
    lines: impl IntoIterator<Item = impl serde::Serialize>,
) -> io::Result<()> {
    lines.into_iter().try_for_each(|line| json_line(out, &line))
}
