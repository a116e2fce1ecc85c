//! The protocol, against a driver that misbehaves on demand.

use std::io::Write;
use std::process::Command;
use std::time::Duration;

use glverdict::{Call, Value};

use super::child::{Served, serve_as};
use super::wire::Opening;
use crate::testing::child_that_runs;
use crate::{Answer, Api, Error, ErrorKind, Info, Isolated, NotRun, Outcome, Output, Request};

/// Prints in every call, dies in glFlush and hangs in glFinish. Otherwise its error is the number
/// of calls that the context has had, and its result is the call as it arrived.
struct Unruly(u32);

impl Served for Unruly {
    fn open(_: &Opening) -> Result<(Self, Info), Error> {
        Ok((Self(0), Info { vendor: std::process::id().to_string(), ..Info::default() }))
    }

    fn reset(&mut self) -> Result<(), Error> {
        self.0 = 0;
        Ok(())
    }

    fn answer(&mut self, call: &Call) -> Result<Answer, NotRun> {
        std::io::stdout().write_all(b"noise\n").unwrap();
        self.0 += 1;
        match call.name() {
            "glFlush" => std::process::abort(),
            "glFinish" => loop {
                std::thread::park();
            },
            _ => Ok(Answer { error: Some(self.0), result: Some(Output::Text(call.to_string())) }),
        }
    }
}

fn open(command: Command) -> Result<Isolated, Error> {
    Isolated::open(command, None, &Request::new(Api::Gles, 3, 0))
}

fn unruly() -> Isolated {
    open(child_that_runs(serve_as::<Unruly>)).unwrap()
}

fn call(name: &str) -> Call<'static> {
    Call::new(name, Vec::new()).unwrap()
}

#[test]
fn every_value_arrives_and_contexts_last_until_reset() {
    let mut driver = unruly();
    let list = Value::List(vec![(-1).into(), 0.5.into(), Value::Text("é\n".into())]);
    let values =
        [Value::Null, Value::Zeroed(9), Value::Bytes(vec![7; 300_000].into()), list, Value::Output];
    let calls = values.map(|value| Call::new("glGenTextures", vec![1.into(), value]).unwrap());
    for (outcome, call) in driver.run(&calls).unwrap().iter().zip(&calls) {
        assert_eq!(outcome.answer().unwrap().result, Some(Output::Text(call.to_string())));
    }
    assert_eq!(driver.run(&[call("glEnd")]).unwrap()[0].error(), Some(6));
    assert_eq!(driver.run_fresh(&[call("glEnd")]).unwrap()[0].error(), Some(1));
}

#[test]
fn a_crash_is_the_outcome_of_its_own_call() {
    let mut driver = unruly();
    let mut calls = vec![call("glEnd"); 10_000];
    calls[5000] = call("glFlush");
    let outcomes = driver.run(&calls).unwrap();
    assert_eq!(outcomes[4999].error(), Some(5000));
    assert!(matches!(&outcomes[5000], Outcome::Crashed(how) if how.contains("SIGABRT")));
    assert_eq!(outcomes[9999], Outcome::NotRun(NotRun::ContextLost));

    let outcomes = driver.sweep(&[call("glEnd")], &calls).unwrap();
    assert_eq!(outcomes.iter().position(Outcome::is_fatal), Some(5000));
    assert_eq!([4999, 5001, 9999].map(|at| outcomes[at].error().unwrap()), [5001, 2, 5000]);
    assert!(driver.sweep(&[call("glFlush")], &calls).unwrap_err().to_string().contains("glFlush"));
}

#[test]
fn a_hang_is_the_outcome_of_its_own_call() {
    let mut driver = unruly();
    driver.set_timeout(Duration::from_secs(1));
    let outcomes = driver.sweep(&[], &["glEnd", "glFinish", "glEnd"].map(call)).unwrap();
    assert_eq!(
        (outcomes[0].error(), &outcomes[1], outcomes[2].error()),
        (Some(1), &Outcome::Hung, Some(1))
    );
}

#[test]
#[cfg(target_os = "linux")]
fn no_child_is_left_behind() {
    let driver = unruly();
    let child = std::path::Path::new("/proc").join(&driver.info().vendor);
    assert!(child.exists());
    drop(driver);
    assert!(!child.exists());
}

#[test]
fn a_command_that_does_not_serve_is_an_error() {
    for (program, cause) in [("true", "ended while opening"), ("./absent", "cannot be started")] {
        let error = open(Command::new(program)).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Child);
        assert!(error.to_string().contains(cause), "{error}");
    }
}
