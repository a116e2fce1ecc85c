//! A driver in a child process.

mod child;
mod os;
mod process;
#[cfg(all(test, unix))]
mod tests;
mod wire;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

pub use child::serve;
use glverdict::Call;
use process::Process;
use wire::{Opening, Order};

use crate::{Error, ErrorKind, Info, NotRun, Outcome, Request};

const BATCH_BYTES: usize = 64 << 10;
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(20);

/// A [`Driver`](crate::Driver) in a child process, which may crash or hang without harm.
///
/// Every method gives one [`Outcome`] for each call. After a crash or a hang a new child takes
/// over. No child outlives this value, or the process that holds it.
pub struct Isolated {
    command: Command,
    opening: Opening,
    info: Info,
    /// The driver's own version, if it is held down to an earlier one.
    pub(crate) held_from: Option<(u8, u8)>,
    timeout: Duration,
    process: Option<Process>,
    /// Whether the child's context has had calls.
    used: bool,
}

impl Isolated {
    /// Opens `library`, or else the system's EGL, in a child that `command` starts and that calls
    /// [`serve`]. The child's standard output is discarded; its standard error is as `command` says.
    ///
    /// Mesa is held down to the requested version, but never raised above what it supports.
    pub fn open(
        mut command: Command,
        library: Option<&Path>,
        request: &Request,
    ) -> Result<Self, Error> {
        let opening = Opening { library: library.map(Into::into), request: request.clone() };
        let (mut process, mut info) = Process::start(&mut command, &opening)?;
        let is_mesa = !info.is_angle && info.version.contains("Mesa");
        let held_from = info.version_number().filter(|own| is_mesa && *own > request.version());
        if held_from.is_some() {
            drop(process);
            let (variable, version) = request.mesa_override();
            (process, info) = Process::start(command.env(variable, version), &opening)?;
        }
        let (timeout, process) = (DEFAULT_TIMEOUT, Some(process));
        Ok(Self { command, opening, info, held_from, timeout, process, used: false })
    }

    /// The same driver in another child, which starts with its first call. That child's standard
    /// error is discarded.
    pub(crate) fn twin(&self) -> Self {
        let mut command = Command::new(self.command.get_program());
        command.args(self.command.get_args()).stderr(Stdio::null());
        for (name, value) in self.command.get_envs() {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        if let Some(folder) = self.command.get_current_dir() {
            command.current_dir(folder);
        }
        let (opening, info) = (self.opening.clone(), self.info.clone());
        Self { command, opening, info, process: None, used: false, ..*self }
    }

    /// What the driver says of itself.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// Sets how long one call may take before it counts as hung. It starts at 20 seconds.
    pub fn set_timeout(&mut self, timeout: Duration) {
        self.timeout = timeout.max(Duration::from_millis(1));
    }

    /// Replaces the context with a new one.
    pub fn reset(&mut self) -> Result<(), Error> {
        if self.used && self.exchange(&[Order::Reset]).is_err() {
            // The driver broke while it tore the old context down. A new child has a new one.
            self.exchange(&[])?;
        }
        Ok(())
    }

    /// Makes `calls` in the present context. Those after a crash or a hang are
    /// [`NotRun::ContextLost`], and the next batch finds a new context.
    pub fn run(&mut self, calls: &[Call]) -> Result<Vec<Outcome>, Error> {
        let orders: Vec<_> = calls.iter().map(Order::from).collect();
        let mut outcomes = self.exchange(&orders)?;
        outcomes.resize(calls.len(), Outcome::NotRun(NotRun::ContextLost));
        Ok(outcomes)
    }

    /// Makes `calls` in a new context.
    pub fn run_fresh(&mut self, calls: &[Call]) -> Result<Vec<Outcome>, Error> {
        // Replies come far faster together, but then a crash does not show which call it was in.
        const FEW_CALLS: usize = 12;
        if calls.len() > FEW_CALLS {
            let mut orders = Vec::from_iter(self.used.then_some(Order::Reset));
            orders.push(Order::Hold(calls.len() as u64));
            orders.extend(calls.iter().map(Order::from));
            if let Ok(outcomes) = self.exchange(&orders)
                && !outcomes.last().is_some_and(Outcome::is_fatal)
            {
                return Ok(outcomes);
            }
        }
        self.reset()?;
        self.run(calls)
    }

    /// Makes `setup` in a new context, and then `calls`, which must not depend on each other.
    /// After a crash or a hang, it makes `setup` again and goes on with the next call.
    ///
    /// # Errors
    /// Also if `setup` itself crashes or hangs.
    pub fn sweep(&mut self, setup: &[Call], calls: &[Call]) -> Result<Vec<Outcome>, Error> {
        // The child queues what it is sent, so this bounds its memory and what a crash wastes.
        const CALLS_AT_ONCE: usize = 4096;
        let orders: Vec<_> = calls.iter().map(Order::from).collect();
        let mut outcomes = Vec::with_capacity(calls.len());
        while outcomes.len() < calls.len() {
            if outcomes.last().is_none_or(Outcome::is_fatal)
                && let Some(fatal) = self.run_fresh(setup)?.iter().position(Outcome::is_fatal)
            {
                let message =
                    format!("the driver did not survive the set-up call {}", setup[fatal]);
                return Err(Error::new(ErrorKind::Child, message));
            }
            let rest = &orders[outcomes.len()..];
            outcomes.append(&mut self.exchange(&rest[..rest.len().min(CALLS_AT_ONCE)])?);
        }
        Ok(outcomes)
    }

    fn exchange(&mut self, orders: &[Order]) -> Result<Vec<Outcome>, Error> {
        let was_used = std::mem::take(&mut self.used);
        let mut process = match self.process.take() {
            Some(process) => process,
            None => Process::start(&mut self.command, &self.opening)?.0,
        };
        let outcomes = process.exchange(orders, self.timeout)?;
        if !outcomes.last().is_some_and(Outcome::is_fatal) {
            self.process = Some(process);
            self.used = orders.last().map_or(was_used, |order| matches!(order, Order::Call(..)));
        }
        Ok(outcomes)
    }
}
