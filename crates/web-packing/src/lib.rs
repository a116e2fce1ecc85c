//! Unpacks the engine's module in the page. Its tables repeat over distances that gzip cannot reach, so
//! it travels as LZMA, which takes half the bytes.

// The standard library would be most of this module.
#![cfg(target_family = "wasm")]
#![no_std]
#![allow(unsafe_code, reason = "this is the boundary to JavaScript")]

extern crate alloc;

use alloc::vec;

use lzma_rust2::{LzmaReader, Read};

#[global_allocator]
static ALLOCATOR: dlmalloc::GlobalDlmalloc = dlmalloc::GlobalDlmalloc;

#[panic_handler]
fn trap(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}

/// Where the caller is to put so many packed bytes.
#[unsafe(no_mangle)]
pub extern "C" fn room(length: usize) -> *mut u8 {
    vec![0; length].leak().as_mut_ptr()
}

/// Where the `length` bytes are that they unpack to, or null if they are damaged.
///
/// # Safety
///
/// `packed` is what [`room`] gave for `packed_length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn unpack(
    packed: *const u8,
    packed_length: usize,
    length: usize,
) -> *const u8 {
    // SAFETY: the room is initialized and is never freed.
    let packed = unsafe { core::slice::from_raw_parts(packed, packed_length) };
    let unpacked = vec![0; length].leak();
    match LzmaReader::new_mem_limit(packed, u32::MAX, None)
        .and_then(|mut own| own.read_exact(unpacked))
    {
        Ok(()) => unpacked.as_ptr(),
        Err(_) => core::ptr::null(),
    }
}
