//! Runs one task on one implementation in a child process, a round at a time.
//!
//! Two versions of Mesa cannot share a process, because their libraries have the same sonames. A
//! new process also lets the first context and the peak of memory be measured.

use std::error::Error;
use std::io::{self, BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::contestants::Contestant;
use crate::gl::Gl;
use crate::os;
use crate::task::Task;

/// The flag that makes this program a worker. Its value is a [`Job`] in JSON.
const FLAG: &str = "--in-child";
/// What starts each reply, which tells it from anything that a driver prints.
const REPLY: &str = "reply: ";

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub contestant: Contestant,
    pub task: Task,
    /// Whether the worker is confined to one core.
    pub one_core: bool,
}

/// A worker's first reply.
#[derive(Serialize, Deserialize)]
pub struct Opened {
    /// Its `GL_VERSION`.
    pub version: String,
    /// Whether desktop GL stands in for GLES.
    pub lacks_gles: bool,
    /// The time to load the library and make a context current.
    pub nanoseconds: f64,
}

/// A worker's reply to each line of its input.
#[derive(Serialize, Deserialize)]
pub struct Round {
    pub nanoseconds: f64,
    /// By how many bytes the rounds so far have raised the peak of resident memory.
    pub memory_growth: Option<f64>,
}

pub struct Worker {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Worker {
    /// Waits until the worker has a context and its data, or says why it has none.
    pub fn start(job: &Job) -> Result<(Self, Opened), String> {
        let mut worker = Self::spawn(job).map_err(|error| format!("no process starts: {error}"))?;
        let opened = worker.reply()?;
        Ok((worker, opened))
    }

    fn spawn(job: &Job) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        if let Contestant { vendor_file: Some(file), library: Some(library), .. } = &job.contestant
        {
            let profile = if job.task.is_large() { "gl-4.6-compat" } else { "gles-3.0" };
            command.env("__EGL_VENDOR_LIBRARY_FILENAMES", file).env("GLVERDICT_PROFILE", profile);
            command.env("LD_LIBRARY_PATH", std::path::absolute(library)?.with_file_name(""));
            // The diagnostics of the refused calls would fill the terminal.
            command.stderr(Stdio::null());
        }
        let mut child = command
            .args([FLAG, &serde_json::to_string(job)?])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let lines = BufReader::new(child.stdout.take().expect("it is piped")).lines();
        Ok(Self { child, lines })
    }

    pub fn round(&mut self) -> Result<Round, String> {
        // Writing fails only if the worker has died, and `reply` then says how.
        let _ = writeln!(self.child.stdin.as_mut().expect("it is piped"));
        self.reply()
    }

    fn reply<T: DeserializeOwned>(&mut self) -> Result<T, String> {
        let mut lines = self.lines.by_ref().map_while(Result::ok);
        let reply = lines.find_map(|line| serde_json::from_str(line.split_once(REPLY)?.1).ok());
        reply.unwrap_or_else(|| match self.child.wait() {
            Ok(status) => Err(format!("its process ended ({status})")),
            Err(error) => Err(format!("its process was lost ({error})")),
        })
    }
}

/// A worker that was still ending would disturb the next case.
impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The job of this process, if it was started as a worker.
pub fn own_job() -> Option<Job> {
    let mut words = std::env::args_os().skip(1);
    words.next().filter(|flag| flag == FLAG)?;
    serde_json::from_str(words.next()?.to_str()?).ok()
}

/// Does a round for each line of input.
pub fn serve(job: &Job) {
    let (gl, opened) = match open(job) {
        Ok(both) => both,
        Err(error) => return send::<Opened>(Err(error.to_string())),
    };
    let data = job.task.data();
    let peak_before = os::peak_memory();
    send(Ok(opened));
    for _ in io::stdin().lines().map_while(Result::ok) {
        send(job.task.round(&gl, &data).map(|nanoseconds| {
            let memory_growth = os::peak_memory().zip(peak_before).map(|(now, then)| now - then);
            Round { nanoseconds, memory_growth }
        }));
    }
}

fn open(job: &Job) -> Result<(Gl, Opened), Box<dyn Error>> {
    if job.one_core {
        os::confine_to_one_core()?;
    }
    let start = Instant::now();
    let gl = Gl::open(&job.contestant, job.task.is_large())?;
    let nanoseconds = start.elapsed().as_nanos() as f64;
    let (version, mark) = (gl.version(), job.contestant.implementation.version_mark());
    if !version.contains(mark) {
        return Err(format!("its GL_VERSION is {version:?}, which lacks {mark:?}").into());
    }
    let opened = Opened { version, lacks_gles: gl.lacks_gles, nanoseconds };
    Ok((gl, opened))
}

fn send<T: Serialize>(reply: Result<T, String>) {
    println!("{REPLY}{}", serde_json::json!(reply));
}
