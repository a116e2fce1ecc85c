//! The child's side: open a driver, and answer orders until the parent goes.

use std::io::{self, BufReader, Write};
use std::sync::mpsc;
use std::thread;

use glverdict::Call;

use super::os;
use super::wire::{Get, Opening, Order, Put};
use crate::{Answer, Driver, Error, ErrorKind, Info, NotRun};

/// What a child serves. Tests put a driver that misbehaves here.
pub(super) trait Served: Sized {
    fn open(opening: &Opening) -> Result<(Self, Info), Error>;
    fn reset(&mut self) -> Result<(), Error>;
    fn answer(&mut self, call: &Call) -> Result<Answer, NotRun>;
}

impl Served for Driver {
    fn open(opening: &Opening) -> Result<(Self, Info), Error> {
        let driver = Driver::open(opening.library.as_deref(), &opening.request)?;
        let info = driver.info().clone();
        Ok((driver, info))
    }

    fn reset(&mut self) -> Result<(), Error> {
        Driver::reset(self)
    }

    #[allow(unsafe_code, reason = "calls C")]
    fn answer(&mut self, call: &Call) -> Result<Answer, NotRun> {
        // SAFETY: this process exists to take the damage, and the parent checks all that it says.
        unsafe { self.execute(call) }
    }
}

/// Serves a driver to the [`Isolated`](crate::Isolated) that started this process. The process
/// exits when the parent is done or gone.
///
/// # Errors
/// If the process was started in another way.
pub fn serve() -> Result<(), Error> {
    serve_as::<Driver>()
}

pub(super) fn serve_as<S: Served>() -> Result<(), Error> {
    converse::<S>().map_err(|cause| {
        Error::new(
            ErrorKind::Child,
            format!("there is no parent process to serve a driver to: {cause}"),
        )
    })
}

fn converse<S: Served>() -> io::Result<()> {
    let mut socket = os::become_child()?;
    let mut input = BufReader::with_capacity(super::BATCH_BYTES, socket.try_clone()?);
    let opening = Opening::get(&mut input)?;
    // This thread never waits for the driver, so it sees the parent go even while a call hangs.
    let (sender, orders) = mpsc::channel();
    thread::spawn(move || {
        while Order::get(&mut input).is_ok_and(|order| sender.send(order).is_ok()) {}
        os::exit_at_once()
    });
    let (mut served, info) = match S::open(&opening) {
        Ok(opened) => opened,
        Err(error) => return socket.write_all(&Err::<Info, _>(error).encoded()),
    };
    socket.write_all(&Ok::<_, Error>(info).encoded())?;
    for order in orders {
        // Each reply leaves before the next call starts, so the first one missing is the culprit.
        let reply = match order {
            Order::Call(call) => served.answer(&call).encoded(),
            Order::Reset => served.reset().encoded(),
        };
        if socket.write_all(&reply).is_err() {
            os::exit_at_once();
        }
    }
    Ok(())
}
