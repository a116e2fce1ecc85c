//! Fences. Every call is finished when it returns, so each is signalled from the start.

use super::names::*;
use super::{Driver, Fallible, Handle, answer, serve_on};

impl Driver {
    fn check_sync(&self, display: Handle, sync: Handle) -> Fallible<u32> {
        (self.syncs.get(&sync) == Some(&display)).then_some(1).ok_or(BAD_PARAMETER)
    }
}

pub(super) extern "system" fn create(display: Handle, kind: i32) -> Handle {
    serve_on(display, |driver| {
        (kind == SYNC_FENCE).then_some(()).ok_or(BAD_PARAMETER)?;
        driver.current().filter(|own| own.display == display).ok_or(BAD_MATCH)?;
        let handle = driver.new_handle();
        driver.syncs.insert(handle, display);
        Ok(handle)
    })
}

pub(super) extern "system" fn destroy(display: Handle, sync: Handle) -> u32 {
    serve_on(display, |driver| {
        driver.check_sync(display, sync).inspect(|_| _ = driver.syncs.remove(&sync))
    })
}

pub(super) extern "system" fn client_wait(display: Handle, sync: Handle) -> i32 {
    serve_on(display, |driver| driver.check_sync(display, sync).map(|_| CONDITION_SATISFIED))
}

pub(super) extern "system" fn wait(display: Handle, sync: Handle) -> u32 {
    serve_on(display, |driver| driver.check_sync(display, sync))
}

pub(super) unsafe extern "system" fn attribute(
    display: Handle,
    sync: Handle,
    name: i32,
    value: *mut isize,
) -> u32 {
    serve_on(display, |driver| {
        driver.check_sync(display, sync)?;
        let found = match name {
            SYNC_TYPE => SYNC_FENCE,
            SYNC_STATUS => SIGNALED,
            SYNC_CONDITION => SYNC_PRIOR_COMMANDS_COMPLETE,
            _ => return Err(BAD_ATTRIBUTE),
        };
        // SAFETY: it is null or has room for a number.
        unsafe { answer(value, found as isize) }
    })
}
