//! The child's side: open a driver, and answer orders until the parent goes.

use std::io::{self, BufReader, Write};
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use glverdict::{Call, Value};

use super::os;
use super::wire::{Opening, Order, encode, receive};
use crate::{Answer, Driver, Error, ErrorKind, Info, NotRun};

/// This is far less than any time-out, so that holding replies is not taken for a hang.
const LONGEST_HOLD: Duration = Duration::from_millis(50);

/// What a child serves. Tests put a driver that misbehaves here.
pub(super) trait Served: Sized {
    fn open(opening: &Opening) -> Result<(Self, Info), Error>;
    fn reset(&mut self) -> Result<(), Error>;
    fn answer(&mut self, call: &Call) -> Result<Answer, NotRun>;
}

impl Served for Driver {
    fn open(opening: &Opening) -> Result<(Self, Info), Error> {
        let driver = Driver::open(opening.library.as_deref().map(Path::new), &opening.request)?;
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
    let message = |cause| format!("there is no parent process to serve a driver to: {cause}");
    converse::<S>().map_err(|cause| Error::new(ErrorKind::Child, message(cause)))
}

fn converse<S: Served>() -> io::Result<()> {
    let mut socket = os::become_child()?;
    let mut input = BufReader::with_capacity(super::BATCH_BYTES, socket.try_clone()?);
    let opening = receive(&mut input)?;
    // This thread never waits for the driver, so it sees the parent go even while a call hangs.
    let (sender, orders) = mpsc::channel();
    thread::spawn(move || {
        while receive(&mut input).is_ok_and(|order| sender.send(order).is_ok()) {}
        os::exit_at_once()
    });
    let (mut served, info) = match S::open(&opening) {
        Ok(opened) => opened,
        Err(error) => return socket.write_all(&encode(&Err::<Info, _>(error))),
    };
    socket.write_all(&encode(&Ok::<_, Error>(info)))?;
    let (mut replies, mut to_hold, mut sent_at) = (Vec::new(), 0_u64, Instant::now());
    for order in orders {
        match order {
            Order::Call(name, arguments, result) => {
                let call = Call::new(&name, arguments.into_iter().map(Value::from).collect());
                let call =
                    result.into_iter().fold(call.map_err(io::Error::other)?, Call::returning);
                replies.extend(encode(&served.answer(&call)));
            }
            Order::Reset => replies.extend(encode(&served.reset())),
            Order::Hold(count) => {
                to_hold = count;
                continue;
            }
        }
        // Unless it is held, a reply leaves before the next call starts, so the first one missing
        // is the culprit.
        to_hold = to_hold.saturating_sub(1);
        if to_hold == 0 || sent_at.elapsed() > LONGEST_HOLD {
            if socket.write_all(&std::mem::take(&mut replies)).is_err() {
                os::exit_at_once();
            }
            sent_at = Instant::now();
        }
    }
    Ok(())
}
