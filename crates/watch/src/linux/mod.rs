//! Starts the program under a tracer, and waits for it and for what it starts.

mod detect;
mod disguise;
mod family;
pub(crate) mod hosting;
#[allow(unsafe_code, reason = "calls the C library")]
mod os;
mod relay;
mod tracer;
mod tracer_messages;
mod traces;

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileTypeExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use crate::{Error, Run, Setup};
use os::Signals;
use relay::Relay;
use traces::Traces;

const TICK: Duration = Duration::from_millis(20);

/// A signal to the whole process group reaches the program too. A second one could end it while it
/// is still saving its recording, so ours waits this long.
const SIGNAL_DELAY: Duration = Duration::from_millis(300);

/// How long a process that outlives the program has to make its first GL call.
const GRACE: Duration = Duration::from_secs(2);

/// How often to look for an X server that has started.
const LOOK_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) fn record(program: &OsStr, arguments: &[OsString], setup: &Setup) -> Result<Run, Error> {
    let api = setup.api.unwrap_or_else(|| detect::window_api(program, arguments));
    let mut command = Command::new(program);
    command.args(arguments).env("LD_PRELOAD", tracer::preload(api)?);
    command.env("APITRACE_BACKTRACE", tracer::backtrace_patterns(setup.profiles));

    let failed = |error| Error::of(format!("cannot watch {}", program.display()), error);
    let disguise = setup.disguise.map(|profile| disguise::put_on(&mut command, profile, api));
    let _settings = disguise.transpose().map_err(failed)?;
    let signals = Signals::catch();
    let mut traces = Traces::new().map_err(|error| {
        Error::of(format!("cannot record into {}", std::env::temp_dir().display()), error)
    })?;
    let relay = Relay::start(command.env("TRACE_FILE", traces.inbox())).map_err(failed)?;
    let child = command.spawn().map_err(|error| not_started(program, error));
    // It holds the relay's other end.
    drop(command);
    let status = child.and_then(|child| wait(child, &signals, &mut traces).map_err(failed));
    let (mut heard, status) = (relay.finish(), status?);

    let collected = traces.count();
    heard.forget_strays(&traces.inbox(), |path| traces.adopt(path));
    let mut gaps = heard.gaps(&traces.inbox(), collected);
    let (traces, lost) = traces.finish();
    if lost > 0 {
        gaps.push("a process made GL calls, but ended before apitrace could save any".into());
    } else if status.signal() == Some(libc::SIGKILL) {
        gaps.push("the program was killed before apitrace could save its last calls".into());
    }
    Ok(Run { api, status, traces, gaps, crash: heard.crash, untraced: heard.untraced })
}

fn not_started(program: &OsStr, error: io::Error) -> Error {
    let name = program.display();
    let is_here = std::path::Path::new(program).is_file();
    let cause = match error.kind() {
        ErrorKind::NotFound if !is_here => "there is no such program".into(),
        ErrorKind::NotFound if !name.to_string().contains('/') => {
            format!("it is not on the PATH; write ./{name}")
        }
        ErrorKind::NotFound => "the interpreter that it names is missing".into(),
        _ => error.to_string(),
    };
    Error(format!("cannot run {name}: {cause}"))
}

/// What takes in the recordings of a program's processes.
trait Collector {
    /// Whether it keeps Xvfb from telling that it is ready.
    const SILENCES_X_SERVERS: bool;

    /// Takes in any new recordings, after waiting this long for one.
    fn take_in(&mut self, patience: Duration) -> io::Result<()>;

    fn is_recording(&self, process: u32) -> bool;
}

impl Collector for Traces {
    const SILENCES_X_SERVERS: bool = true;

    fn take_in(&mut self, patience: Duration) -> io::Result<()> {
        self.collect(patience)
    }

    fn is_recording(&self, process: u32) -> bool {
        self.is_written_by(process)
    }
}

/// Waits for the program, and then for any process that it left recording, as a launcher does.
fn wait<C: Collector>(
    mut child: Child,
    signals: &Signals,
    traces: &mut C,
) -> io::Result<ExitStatus> {
    let (mut to_pass_on, mut last_needed, mut last_look) = (None, Instant::now(), Instant::now());
    let mut announced = Vec::new();
    loop {
        traces.take_in(TICK)?;
        to_pass_on = to_pass_on.or_else(|| Some((signals.take_own()?, Instant::now())));
        if let Some((signal, _)) = to_pass_on.take_if(|(_, since)| since.elapsed() > SIGNAL_DELAY) {
            family::descendants().into_iter().for_each(|process| os::send(process, signal));
        }
        let Some(status) = child.try_wait()? else {
            last_needed = Instant::now();
            if C::SILENCES_X_SERVERS && last_look.elapsed() > LOOK_INTERVAL {
                announce_x_servers(&mut announced);
                last_look = Instant::now();
            }
            continue;
        };
        let left = family::descendants();
        if !signals.any_came() && left.iter().any(|process| traces.is_recording(*process)) {
            last_needed = Instant::now();
        }
        if left.is_empty() || last_needed.elapsed() > GRACE && to_pass_on.is_none() {
            traces.take_in(Duration::ZERO)?;
            return Ok(status);
        }
    }
}

/// Xvfb tells `xvfb-run` that it is ready only if it finds `SIGUSR1` ignored. The tracer handles
/// that signal in every process, so the script would wait for ever unless we told it.
fn announce_x_servers(announced: &mut Vec<u32>) {
    let servers = family::descendants().into_iter().filter(|own| family::is_called(*own, "Xvfb"));
    for server in servers {
        let script =
            family::living_parent(server).filter(|own| family::is_called(*own, "xvfb-run"));
        let listens = family::open_files(server).any(|file| file.file_type().is_socket());
        if let Some(script) = script.filter(|_| listens && !announced.contains(&server)) {
            os::send(script, libc::SIGUSR1);
            announced.push(server);
        }
    }
}
