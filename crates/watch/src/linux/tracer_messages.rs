//! Takes the tracer's messages out of a program's standard error. It has no way to be quiet.

use std::path::Path;

use memchr::{memchr, memmem};

/// How each message starts. It may come in the middle of one of the program's lines.
const MARK: &[u8] = b"apitrace: ";

/// Longer than any message or frame.
const LONGEST_LINE: usize = 8192;

/// What the tracer said that matters.
#[derive(Default)]
pub(super) struct Heard {
    /// The file that each process said it would write.
    files: Vec<String>,
    /// The name of the program of each process that has exited in good order.
    exited: Vec<String>,
    failures: Vec<String>,
    /// Whether it saved a recording because of a signal.
    has_flushed: bool,
    pub crash: Vec<String>,
    /// The GL functions that it does not know.
    pub untraced: Vec<String>,
}

impl Heard {
    /// Offers each recording outside the `inbox` to `take`, and forgets those that it takes.
    pub fn forget_strays(&mut self, inbox: &Path, mut take: impl FnMut(&Path) -> bool) {
        // A forked child starts a recording that is named for its program. What it writes into its
        // parent's looks like a good end, so only the count of exits shows whether the parent had one.
        let is_of = |file: &&String, program: &str| {
            let name = file.rsplit('/').next().unwrap_or_default();
            inbox != *file && name.strip_prefix(program).is_some_and(|rest| rest.starts_with('.'))
        };
        let has_unsaved_parent = self.exited.iter().any(|program| {
            let exits = self.exited.iter().filter(|own| *own == program).count();
            exits <= self.files.iter().filter(|file| is_of(file, program)).count()
        });
        if has_unsaved_parent && !self.has_flushed {
            self.failures.push(
                "a process that had forked ended before apitrace could save its last calls".into(),
            );
        }
        self.files.retain(|file| inbox == file || !take(file.as_ref()));
    }

    /// Why calls may be missing, given how many recordings were taken from the `inbox`.
    pub fn gaps(&self, inbox: &Path, collected: usize) -> Vec<String> {
        let (ours, strays): (Vec<_>, Vec<_>) = self.files.iter().partition(|file| inbox == *file);
        let mut gaps = self.failures.clone();
        gaps.extend(
            strays.iter().map(|file| format!("a process was recorded into {file}, and not judged")),
        );
        if ours.len() > collected {
            gaps.push(
                "two processes started GL at the same moment, and spoilt each other's recording"
                    .into(),
            );
        }
        gaps
    }
}

#[derive(Default)]
pub(super) struct Filter {
    /// What cannot be told apart yet.
    pending: Vec<u8>,
    /// After a signal come the frames of a backtrace, which have no mark.
    in_backtrace: bool,
    is_crash: bool,
    pub heard: Heard,
}

impl Filter {
    /// Takes more of the stream, and gives what is surely the program's.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<u8> {
        let text = [&std::mem::take(&mut self.pending), bytes].concat();
        let (mut rest, mut own) = (&text[..], Vec::new());
        while let Some(end) = memchr(b'\n', rest) {
            let line;
            (line, rest) = rest.split_at(end + 1);
            own.extend(self.own_part(line));
        }
        let held = if self.in_backtrace { 0 } else { start_of_doubt(rest) };
        let held = if rest.len() - held > LONGEST_LINE { rest.len() } else { held };
        own.extend(&rest[..held]);
        self.pending = rest[held..].into();
        own
    }

    /// Gives up what was held back, since no more has come: it was the program's after all.
    pub fn flush(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.pending)
    }

    fn own_part<'a>(&mut self, line: &'a [u8]) -> &'a [u8] {
        if let Some(start) = memmem::find(line, MARK) {
            self.hear(String::from_utf8_lossy(&line[start + MARK.len()..]).trim_end());
            return &line[..start];
        }
        if !self.in_backtrace || line != b"?\n" && memmem::find(line, b"+0x").is_none() {
            return line;
        }
        let frame = String::from_utf8_lossy(line).trim_end().to_owned();
        if self.is_crash
            && frame != "?"
            && !frame.contains("trace.so+")
            && !frame.contains("/libc.so")
        {
            self.heard.crash.push(frame);
        }
        &[]
    }

    fn hear(&mut self, message: &str) {
        let heard = &mut self.heard;
        let failure = if let Some(file) = message.strip_prefix("tracing to ") {
            return heard.files.push(file.into());
        } else if let Some(signal) = message.strip_prefix("warning: caught signal ") {
            let faults = [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT];
            self.is_crash =
                heard.crash.is_empty() && signal.parse().is_ok_and(|own| faults.contains(&own));
            self.in_backtrace = true;
            return;
        } else if let Some(path) = message.strip_prefix("unloaded from ") {
            return heard.exited.extend(path.rsplit('/').next().map(String::from));
        } else if message.starts_with("flushing trace") {
            return heard.has_flushed = true;
        } else if let Some(name) = message.strip_prefix("warning: unknown function ") {
            let name =
                glverdict::registry::command(name.trim_matches('"')).map(|own| own.name.into());
            return heard.untraced.extend(name.filter(|own| !heard.untraced.contains(own)));
        } else if message == "ignoring recurrent flush" {
            "a signal came while apitrace was reading a call's arguments, so the last calls are lost. \
             If it is a crash, either a pointer leads to too little memory, or apitrace has \
             misjudged an image's length, as it does for a negative size or for \
             GL_UNPACK_SKIP_IMAGES on a 2D image"
                .into()
        } else if let Some(reason) = message.strip_prefix("error: ") {
            format!("apitrace failed: {reason}")
        } else {
            self.in_backtrace &= !message.starts_with("info: taking default action");
            return;
        };
        if !heard.failures.contains(&failure) {
            heard.failures.push(failure);
        }
    }
}

/// Where a message starts in an unfinished line, or may be about to.
fn start_of_doubt(line: &[u8]) -> usize {
    let partial = || (1..MARK.len()).rev().find(|length| line.ends_with(&MARK[..*length]));
    memmem::find(line, MARK).unwrap_or_else(|| line.len() - partial().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    const STREAM: &[u8] = b"\
apitrace: loaded into /game
loading...apitrace: tracing to /t/calls.trace
 done at main+0x10 \xff
apitrace: warning: caught signal 11
apitrace: flushing trace
/usr/lib/apitrace/wrappers/egltrace.so+0x226320
another thread's line
./game: main+0x1302: /src/game.c:12
?
apitrace: info: taking default action for signal 11
?
api";

    #[test]
    fn only_the_programs_bytes_pass_however_the_stream_is_cut() {
        for size in 1..STREAM.len() {
            let mut filter = Filter::default();
            let mut own: Vec<u8> =
                STREAM.chunks(size).flat_map(|chunk| filter.push(chunk)).collect();
            own.extend(filter.flush());
            assert_eq!(own, b"loading... done at main+0x10 \xff\nanother thread's line\n?\napi");
            assert_eq!(filter.heard.crash, ["./game: main+0x1302: /src/game.c:12"]);
        }
    }

    #[test]
    fn a_recording_that_was_not_collected_is_a_gap() {
        let mut filter = Filter::default();
        filter.push(STREAM);
        let gaps = |inbox, collected| filter.heard.gaps(Path::new(inbox), collected).join("");
        assert_eq!(gaps("/t/calls.trace", 1), "");
        assert!(gaps("/t/calls.trace", 0).contains("same moment"));
        assert!(gaps("/u/calls.trace", 0).contains("into /t/calls.trace"));
    }
}
