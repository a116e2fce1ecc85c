//! Reads a binary recording through the installed `apitrace`, as the text of its dump.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};

/// The dump of a `.trace` file, as `apitrace dump` writes it: give it to a [`Reader`](crate::Reader).
///
/// [`open`](crate::open) reads such a file without apitrace, more quickly, and with its texels.
#[derive(Debug)]
pub struct Recording {
    child: Child,
    dump: ChildStdout,
    complaint: Option<JoinHandle<Option<String>>>,
    is_empty: bool,
    damage: Damage,
}

/// What stopped a [`Recording`] before its end, once it has been read.
#[derive(Clone, Debug, Default)]
pub struct Damage(Arc<OnceLock<String>>);

impl Damage {
    /// apitrace's own words, if the file is cut short or damaged.
    pub fn reason(&self) -> Option<&str> {
        self.0.get().map(String::as_str)
    }
}

impl Recording {
    /// Starts `apitrace dump` on the file.
    pub fn open(path: &Path) -> io::Result<Self> {
        // Without --verbose the calls of glGetError that found nothing are left out.
        let mut child = Command::new("apitrace")
            .args(["dump", "--verbose", "--thread-ids", "--color=never", "--"])
            .arg(path)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(not_started)?;
        let pipes = child.stdout.take().zip(child.stderr.take());
        let (dump, messages) = pipes.expect("both were asked for as pipes");
        let complaint = Some(thread::spawn(|| first_complaint(messages)));
        Ok(Self { child, dump, complaint, is_empty: true, damage: Damage::default() })
    }

    /// A handle that outlives the recording, and tells whether it ended early.
    pub fn damage(&self) -> Damage {
        self.damage.clone()
    }

    fn finish(&mut self) -> io::Result<()> {
        let Some(complaint) = self.complaint.take() else { return Ok(()) };
        let status = self.child.wait()?;
        let ending = (!status.success()).then(|| format!("it ended with {status}"));
        match complaint.join().ok().flatten().or(ending) {
            Some(reason) if self.is_empty => {
                Err(io::Error::other(format!("apitrace cannot read it as a recording: {reason}")))
            }
            Some(reason) => {
                self.damage.0.get_or_init(|| reason);
                Ok(())
            }
            None => Ok(()),
        }
    }
}

fn not_started(error: io::Error) -> io::Error {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "is not installed".into(),
        _ => format!("does not start ({error})"),
    };
    let advice = "install apitrace, or pass the text that `apitrace dump` prints";
    let message = format!("a binary recording is read through apitrace, which {reason}; {advice}");
    io::Error::new(error.kind(), message)
}

/// Reads all of the messages, so that apitrace never waits to write one.
fn first_complaint(messages: ChildStderr) -> Option<String> {
    let lines = BufReader::new(messages).split(b'\n').map_while(Result::ok);
    let lines = lines.map(|line| String::from_utf8_lossy(&line).trim().to_owned());
    let is_complaint = |line: &String| line.contains("error") || line.contains("end of file");
    lines.filter(is_complaint).reduce(|first, _| first)
}

impl Read for Recording {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.dump.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            self.finish()?;
        }
        self.is_empty &= count == 0;
        Ok(count)
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
