//! Carries the program's standard error to ours, through the filter.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::os;
use super::tracer_messages::{Filter, Heard};
use super::traces::is_same_file;

/// How long a silence shows that no more of a message is coming.
const SILENCE: Duration = Duration::from_millis(50);

/// How long a process that outlives the program may keep the relay busy.
const OVERTIME: Duration = Duration::from_secs(2);

pub(super) struct Relay {
    ended: Arc<OnceLock<Instant>>,
    thread: JoinHandle<Heard>,
}

impl Relay {
    /// Gives the command a standard error that is a terminal if ours is.
    pub fn start(command: &mut Command) -> io::Result<Self> {
        let (source, sink) = if io::stderr().is_terminal() {
            os::terminal_like(io::stderr().as_fd())?
        } else {
            let (source, sink) = io::pipe()?;
            // After `2>&1`, the two keep their order only if they take the same way.
            if are_joined(io::stdout().as_fd(), io::stderr().as_fd()).unwrap_or(false) {
                command.stdout(sink.try_clone()?);
            }
            (OwnedFd::from(source), sink.into())
        };
        command.stderr(sink);
        let ended = Arc::new(OnceLock::new());
        let told = ended.clone();
        Ok(Self { ended, thread: thread::spawn(move || carry(source.into(), &told)) })
    }

    /// Passes on what is left, once the program has ended.
    pub fn finish(self) -> Heard {
        self.ended.get_or_init(Instant::now);
        self.thread.join().unwrap_or_default()
    }
}

fn are_joined(one: BorrowedFd, other: BorrowedFd) -> io::Result<bool> {
    let about = |stream: BorrowedFd| File::from(stream.try_clone_to_owned()?).metadata();
    Ok(is_same_file(&about(one)?, &about(other)?))
}

fn carry(mut source: File, ended: &OnceLock<Instant>) -> Heard {
    // More than a pipe holds, so that one read takes all that an ended program has left.
    let (mut filter, mut buffer) = (Filter::default(), vec![0; 1 << 17]);
    loop {
        let end = ended.get();
        let own = match os::is_readable(source.as_fd(), SILENCE).then(|| source.read(&mut buffer)) {
            Some(Ok(count @ 1..)) => filter.push(&buffer[..count]),
            None if end.is_none() => filter.flush(),
            // A terminal's end is an error, not an empty read.
            _ => break,
        };
        // If our reader has gone, closing the source tells the program, as its own write would have.
        if io::stderr().write_all(&own).is_err() || end.is_some_and(|end| end.elapsed() > OVERTIME)
        {
            break;
        }
    }
    let _ = io::stderr().write_all(&filter.flush());
    filter.heard
}
