//! The parent's hold on one child process.

use std::io::{self, BufReader, BufWriter, Write};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use super::BATCH_BYTES;
use super::os::{self, Socket};
use super::wire::{Opening, Order, encode, receive};
use crate::{Error, ErrorKind, Info, Outcome};

/// Loading a driver on a busy machine takes far longer than a call.
const OPENING_TIMEOUT: Duration = Duration::from_secs(60);

fn failed(what: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Child, format!("the process for the driver {what}"))
}

/// A child with an open driver. Dropping it ends the child.
pub(super) struct Process {
    child: Child,
    replies: BufReader<Socket>,
}

impl Process {
    pub fn start(command: &mut Command, opening: &Opening) -> Result<(Self, Info), Error> {
        let mut process = Self::spawn(command).map_err(|cause| {
            failed(format!("({}) cannot be started: {cause}", command.get_program().display()))
        })?;
        let sent = process.replies.get_mut().write_all(&encode(opening));
        match sent.and_then(|()| receive::<Result<_, Error>>(&mut process.replies)) {
            Ok(info) => Ok((process, info?)),
            Err(cause) => Err(process.failed_while("opening it", &cause)),
        }
    }

    fn spawn(command: &mut Command) -> io::Result<Self> {
        let (socket, childs_end) = os::connect()?;
        socket.set_read_timeout(Some(OPENING_TIMEOUT))?;
        let child = command.stdin(childs_end).stdout(Stdio::null()).spawn();
        // The command's copy of the child's end would hide the child's death.
        command.stdin(Stdio::null());
        Ok(Self { child: child?, replies: BufReader::with_capacity(BATCH_BYTES, socket) })
    }

    /// Gives the outcome of each call among `orders`, up to and with the first that is fatal.
    pub fn exchange(&mut self, orders: &[Order], timeout: Duration) -> Result<Vec<Outcome>, Error> {
        let socket = self.replies.get_ref();
        let socket = socket.set_read_timeout(Some(timeout)).and_then(|()| socket.try_clone());
        let socket = socket.map_err(|cause| failed(format!("cannot be reached: {cause}")))?;
        thread::scope(|scope| {
            // If sending fails the child is gone, which reading finds out at the right call.
            scope.spawn(move || send(orders, socket));
            self.receive(orders).inspect_err(|_| _ = self.end())
        })
    }

    fn receive(&mut self, orders: &[Order]) -> Result<Vec<Outcome>, Error> {
        let mut outcomes = Vec::new();
        for order in orders {
            match order {
                Order::Reset => match receive::<Result<(), Error>>(&mut self.replies) {
                    Ok(reset) => reset?,
                    Err(cause) => return Err(self.failed_while("making a new context", &cause)),
                },
                Order::Hold(_) => {}
                Order::Call(..) => match receive::<Result<_, _>>(&mut self.replies) {
                    Ok(reply) => {
                        outcomes.push(reply.map_or_else(Outcome::NotRun, Outcome::Answered))
                    }
                    Err(cause) => {
                        outcomes.push(self.fate(&cause));
                        break;
                    }
                },
            }
        }
        Ok(outcomes)
    }

    /// Ends the child, and says how it ended. One that is dying already keeps its own status.
    fn end(&mut self) -> String {
        _ = self.child.kill();
        // This stops a sender even if the child's own children hold the other end.
        _ = self.replies.get_ref().shutdown(std::net::Shutdown::Both);
        self.child.wait().map_or_else(|cause| cause.to_string(), |status| status.to_string())
    }

    fn fate(&mut self, cause: &io::Error) -> Outcome {
        let status = self.end();
        match cause.kind() {
            io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => Outcome::Hung,
            io::ErrorKind::InvalidData => Outcome::Crashed("a garbled answer".into()),
            _ => Outcome::Crashed(status),
        }
    }

    fn failed_while(&mut self, doing: &str, cause: &io::Error) -> Error {
        match self.fate(cause) {
            Outcome::Crashed(status) => failed(format!("ended while {doing} ({status})")),
            _ => failed(format!("hung while {doing}")),
        }
    }
}

fn send(orders: &[Order], socket: Socket) -> io::Result<()> {
    let mut socket = BufWriter::with_capacity(BATCH_BYTES, socket);
    orders.iter().try_for_each(|order| socket.write_all(&encode(order)))?;
    socket.flush()
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}
