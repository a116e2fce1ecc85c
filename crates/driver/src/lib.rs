//! Runs GL calls on a real driver, which is loaded through EGL at run time and needs no display.
//!
//! [`Isolated`] keeps the driver in a child process, where a crash or a hang is only an outcome.
//! [`Driver`] is the same driver in this process, for benchmarks. A [`Device`] is a driver with the
//! profile that describes it, which [`conform`] tests it against.
//!
//! ```no_run
//! use glverdict::{Call, consts};
//! use glverdict_driver::{Api, Isolated, Request};
//! use std::process::Command;
//!
//! if std::env::args().nth(1).as_deref() == Some("serve") {
//!     return Ok(glverdict_driver::serve()?);
//! }
//! let mut child = Command::new(std::env::current_exe()?);
//! child.arg("serve");
//! let mut driver = Isolated::open(child, None, &Request::new(Api::Gles, 3, 0))?;
//! let outcomes = driver.run(&[Call::new("glActiveTexture", vec![0.into()])?])?;
//! assert_eq!(outcomes[0].error(), Some(consts::INVALID_ENUM));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
pub mod conform;
mod device;
#[allow(unsafe_code, reason = "calls C")]
mod display;
#[allow(unsafe_code, reason = "calls C")]
mod driver;
#[allow(unsafe_code, reason = "calls C")]
mod egl;
mod error;
#[allow(unsafe_code, reason = "calls C")]
mod execute;
#[allow(unsafe_code, reason = "calls C")]
mod foreign;
mod handles;
mod isolated;
mod memory;
mod names;
mod request;
pub mod testing;

pub use answer::{Answer, NotRun, Outcome, Output};
pub use device::Device;
pub use display::Adapter;
pub use driver::{Driver, Info};
pub use error::{Error, ErrorKind};
pub use isolated::{Isolated, serve};
pub use request::{Api, Request};
