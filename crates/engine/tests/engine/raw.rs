//! Calls with real addresses, on memory that notes what the engine touches.

use std::cell::RefCell;

use glverdict::consts::*;
use glverdict::registry::Function;
use glverdict::{ClientMemory, Context, Profile, Status, Texel};

const START: usize = 1 << 20;

struct Recorded {
    bytes: Vec<u8>,
    touched: RefCell<Vec<(usize, usize)>>,
}

impl ClientMemory for Recorded {
    fn read(&self, address: usize, length: usize) -> Option<&[u8]> {
        self.touched.borrow_mut().push((address - START, length));
        self.bytes.get(address - START..)?.get(..length)
    }

    fn write(&mut self, address: usize, length: usize) -> Option<&mut [u8]> {
        self.touched.borrow_mut().push((address - START, length));
        self.bytes.get_mut(address - START..)?.get_mut(..length)
    }
}

#[test]
fn a_call_touches_just_the_memory_that_gl_would() {
    let mut gl = Context::new(&Profile::named("gles-3.0").unwrap());
    let mut memory = Recorded { bytes: vec![255; 64], touched: RefCell::default() };
    let upload = |pixel_type: u32| {
        [TEXTURE_2D, 0, RGB8, 1, 2, 0, RGB, pixel_type, START as u32].map(i64::from)
    };

    assert!(gl.call_raw(Function::TexImage2D, &upload(FLOAT), &mut memory).is_refused);
    assert_eq!(memory.touched.take(), []);
    // The first row is padded to four bytes, and the last is not.
    assert!(gl.call_raw(Function::TexImage2D, &upload(UNSIGNED_BYTE), &mut memory).is_clean);
    assert_eq!(memory.touched.take(), [(0, 7)]);
    assert_eq!(gl.image(TEXTURE_2D, 0).unwrap().texel(0, 1, 0), Some(Texel::Float([1.0; 4])));

    let outcome =
        gl.call_raw(Function::GetIntegerv, &[SCISSOR_BOX.into(), START as i64 + 8], &mut memory);
    assert_eq!((outcome.result, memory.touched.take()), (Some(0), vec![(8, 16)]));
    assert_eq!(memory.bytes[8..24], *[0, 0, 64, 64].map(i32::to_ne_bytes).as_flattened());
    assert_eq!(
        gl.call_raw(Function::GetError, &[], &mut memory).result,
        Some(INVALID_OPERATION.into())
    );

    assert!(gl.call_raw(Function::GetIntegerv, &[SCISSOR_BOX.into(), 0], &mut memory).is_refused);
    assert_eq!(gl.last_verdict().status(), Status::Undefined);
    assert_eq!(gl.call_raw(Function::CreateProgram, &[], &mut memory).result, Some(1));
    // Only a driver has strings.
    let outcome = gl.call_raw(Function::GetString, &[VENDOR.into()], &mut memory);
    assert_eq!((outcome.result, outcome.is_judged), (None, true));
    assert_eq!(memory.touched.take(), []);
}
