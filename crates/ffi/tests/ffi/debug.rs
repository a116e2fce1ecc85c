//! `KHR_debug`.

use std::ptr::{null, null_mut};
use std::sync::mpsc;

use gl::{DEBUG_SOURCE_APPLICATION as OWN, DONT_CARE};
use glow::HasContext;
use glverdict_ffi::get_proc_address;

use crate::{integer, open};

fn insert(id: u32, severity: u32) {
    unsafe {
        gl::DebugMessageInsert(OWN, gl::DEBUG_TYPE_MARKER, id, severity, -1, c"mark".as_ptr())
    };
}

fn logged_ids() -> Vec<u32> {
    let (mut ids, none) = ([0; 16], null_mut());
    let count = unsafe {
        gl::GetDebugMessageLog(16, 0, none, none, ids.as_mut_ptr(), none, null_mut(), null_mut())
    };
    ids[..count as usize].into()
}

#[test]
fn the_callback_gets_the_diagnostic_on_any_profile_and_may_call_gl() {
    for profile in ["gl-1.1", "gl-4.6", "gles-2.0", "gles-3.0", "gles-3.2"] {
        let context = open(profile);
        let (sender, messages) = mpsc::channel();
        unsafe {
            let mut gl = glow::Context::from_loader_function(get_proc_address);
            assert!(gl.supports_debug());
            gl.enable(glow::DEBUG_OUTPUT_SYNCHRONOUS);
            gl.debug_message_callback(move |source, kind, id, severity, text| {
                sender
                    .send(([source, kind, id, severity, gl::GetError()], text.to_owned()))
                    .unwrap()
            });
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 3);
            gl.disable(glow::DEBUG_OUTPUT);
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 5);
        }
        let (error, high) = (gl::INVALID_VALUE, gl::DEBUG_SEVERITY_HIGH);
        let traits = [gl::DEBUG_SOURCE_API, gl::DEBUG_TYPE_ERROR, error, high, error];
        let expected = [(traits, context.errors()[0].to_string())];
        assert_eq!(messages.try_iter().collect::<Vec<_>>(), expected, "{profile}");
        assert_eq!(context.errors().len(), 2);
    }
}

#[test]
fn a_group_keeps_its_filters_to_itself() {
    let context = open("gl-4.6");
    insert(1, gl::DEBUG_SEVERITY_LOW);
    unsafe {
        gl::PushDebugGroup(OWN, 10, 2, c"group".as_ptr());
        gl::DebugMessageControl(DONT_CARE, DONT_CARE, gl::DEBUG_SEVERITY_LOW, 0, null(), gl::TRUE);
        gl::DebugMessageControl(OWN, gl::DEBUG_TYPE_MARKER, DONT_CARE, 1, &3, gl::FALSE);
    }
    insert(2, gl::DEBUG_SEVERITY_LOW);
    insert(3, gl::DEBUG_SEVERITY_HIGH);
    assert_eq!(integer(gl::DEBUG_GROUP_STACK_DEPTH), 2);
    unsafe { gl::PopDebugGroup() };
    insert(3, gl::DEBUG_SEVERITY_HIGH);
    assert_eq!(logged_ids(), [10, 2, 10, 3]);
    context.check().unwrap();
}

#[test]
fn the_log_gives_only_the_messages_that_fit() {
    let _context = open("gl-4.6");
    [1, 2].into_iter().for_each(|id| insert(id, gl::DEBUG_SEVERITY_HIGH));
    assert_eq!(integer(gl::DEBUG_NEXT_LOGGED_MESSAGE_LENGTH), 5);
    let (mut text, mut lengths, none) = ([b'x'; 9], [0; 2], null_mut());
    let (lengths_at, text_at) = (lengths.as_mut_ptr(), text.as_mut_ptr().cast());
    let count =
        unsafe { gl::GetDebugMessageLog(2, 9, none, none, none, none, lengths_at, text_at) };
    assert_eq!((count, lengths, &text), (1, [5, 0], b"mark\0xxxx"));
    assert_eq!(logged_ids(), [2]);
}

#[test]
fn wrong_arguments_get_the_extensions_errors() {
    let context = open("gl-4.6");
    unsafe {
        gl::PopDebugGroup();
        gl::PushDebugGroup(gl::DEBUG_SOURCE_API, 0, 0, null());
        gl::PushDebugGroup(OWN, 0, integer(gl::MAX_DEBUG_MESSAGE_LENGTH), c"".as_ptr());
        gl::DebugMessageControl(DONT_CARE, DONT_CARE, DONT_CARE, 1, &1, gl::TRUE);
        let depth = integer(gl::MAX_DEBUG_GROUP_STACK_DEPTH);
        (0..depth).for_each(|_| gl::PushDebugGroup(OWN, 0, 0, null()));
    }
    let errors: Vec<_> = context.errors().iter().map(|finding| finding.error()).collect();
    let (first, last) = (gl::STACK_UNDERFLOW, gl::STACK_OVERFLOW);
    assert_eq!(errors, [first, gl::INVALID_ENUM, gl::INVALID_VALUE, gl::INVALID_OPERATION, last]);
    assert_eq!(unsafe { gl::GetError() }, first);
}
