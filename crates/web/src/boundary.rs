//! The functions that `js/engine.ts` calls, and those that it provides.

#![allow(unsafe_code, reason = "this is the boundary to JavaScript")]

use std::cell::{Cell, RefCell};

use crate::page::{Argument, Page};
use crate::requests;
use crate::session::Session;

/// The result, and more arguments than any method has.
const SLOTS: usize = 17;

thread_local! {
    static SESSION: RefCell<Session> = RefCell::default();
    /// Kept between calls, since a call uses few of them and filling them all is slow.
    static DECODED: RefCell<[Argument; SLOTS]> = const { RefCell::new([Argument::Undefined; SLOTS]) };
    static ARGUMENTS: [Cell<[f64; 3]>; SLOTS] = const { [const { Cell::new([0.0; 3]) }; SLOTS] };
    /// A text on its way in or out.
    static TEXT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

// SAFETY: `js/engine.ts` has these with the same signatures. They write only into the room that
// `text_room` has given them.
#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn number(position: usize, index: f64) -> f64;
    /// The index is negative for the argument itself. Tells whether it has put a text into the room.
    safe fn text(position: usize, index: f64) -> bool;
    /// Puts the answer into the room, as JSON.
    safe fn parameter(name: u32);
    safe fn program_parameter(position: usize, name: u32) -> f64;
    safe fn is_lost() -> bool;
    safe fn report(finding: usize, json: *const u8, length: usize);
}

struct Browser;

fn take_text() -> String {
    String::from_utf8(TEXT.take()).unwrap_or_default()
}

impl Page for Browser {
    fn number(&self, position: usize, index: u64) -> f64 {
        number(position, index as f64)
    }

    fn text(&self, position: usize, index: Option<u64>) -> Option<String> {
        text(position, index.map_or(-1.0, |own| own as f64)).then(take_text)
    }

    fn parameter(&self, name: u32) -> Vec<f64> {
        parameter(name);
        serde_json::from_str(&take_text()).unwrap_or_default()
    }

    fn program_parameter(&self, position: usize, name: u32) -> f64 {
        program_parameter(position, name)
    }

    fn is_lost(&self) -> bool {
        is_lost()
    }

    fn report(&self, finding: usize, json: Option<&str>) {
        let json = json.unwrap_or_default();
        report(finding, json.as_ptr(), json.len());
    }
}

/// Where JavaScript describes a call: three numbers for the result, and three for each argument.
#[unsafe(no_mangle)]
extern "C" fn arguments() -> *mut [f64; 3] {
    ARGUMENTS.with(|all| all.as_ptr().cast_mut().cast())
}

#[unsafe(no_mangle)]
extern "C" fn text_room(length: usize) -> *mut u8 {
    TEXT.set(vec![0; length]);
    TEXT.with_borrow_mut(Vec::as_mut_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn text_length() -> usize {
    TEXT.with_borrow(Vec::len)
}

/// Answers the request in the room, and tells where the answer is.
#[unsafe(no_mangle)]
extern "C" fn request() -> *const u8 {
    let answer = SESSION.with_borrow_mut(|own| requests::answer(own, &take_text(), &Browser));
    TEXT.set(answer.into_bytes());
    TEXT.with_borrow(|own| own.as_ptr())
}

/// Judges a call that has been made, and gives the handle of the object that it made, or zero.
#[unsafe(no_mangle)]
extern "C" fn judge(context: u32, method: usize, count: usize) -> f64 {
    let made = DECODED.with_borrow_mut(|all| {
        let used = &mut all[..SLOTS.min(count + 1)];
        ARGUMENTS.with(|slots| {
            for (at, own) in used.iter_mut().enumerate() {
                *own = Argument::decode(slots[at].get());
            }
        });
        SESSION.with_borrow_mut(|own| own.judge(context, method, &used[1..], used[0], &Browser))
    });
    // A negative number says that an argument has the wrong type.
    made.map_or(-1.0, |own| own.map_or(0.0, |handle| handle.to_number()))
}
