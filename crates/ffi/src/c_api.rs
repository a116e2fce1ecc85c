//! The functions of `include/glverdict.h`, which documents them.
//!
//! A context comes as an `Option` of a reference, which is a pointer that may be null.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr;
use std::sync::Mutex;

use glverdict::{Options, Profile, Texel};

use crate::entry::contained;
use crate::identity::c_string;
use crate::member::lock;
use crate::{Context, Finding};

/// `glverdict_context`.
struct Handle {
    context: Context,
    /// The last string that was handed out.
    text: Mutex<CString>,
}

impl Handle {
    fn new(context: Context) -> Box<Self> {
        Box::new(Self { context, text: Mutex::default() })
    }

    fn hand_out(&self, text: &str) -> *const c_char {
        let mut kept = lock(&self.text);
        *kept = c_string(text);
        kept.as_ptr()
    }

    fn error(&self, index: usize) -> Option<Finding> {
        self.context.read_log(|log| log.errors.kept.get(index).cloned())
    }
}

thread_local!(static LAST_FAILURE: RefCell<CString> = RefCell::default());

/// Asks a context for something. `None` if it is null.
fn ask<T>(handle: Option<&Handle>, work: impl FnOnce(&Handle) -> Option<T>) -> Option<T> {
    contained(|| work(handle?)).flatten()
}

/// # Safety
/// `text` is null or a C string.
unsafe fn text<'a>(text: *const c_char) -> Option<&'a str> {
    // SAFETY: as the caller promises.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_str().ok()).flatten()
}

fn create(profile: Option<&str>, options: &Options) -> Option<Box<Handle>> {
    let create = || {
        let name = profile.ok_or("the profile's name is null, or not UTF-8")?;
        let profile = Profile::named(name).map_err(|error| error.to_string())?;
        Ok(Handle::new(Context::with_options(&profile, options)))
    };
    let created: Result<_, String> =
        contained(create).unwrap_or_else(|| Err("glverdict itself failed".into()));
    created.map_err(|failure| LAST_FAILURE.try_with(|last| last.replace(c_string(&failure)))).ok()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn glverdict_create(profile: *const c_char) -> Option<Box<Handle>> {
    // SAFETY: the header asks for a C string.
    create(unsafe { text(profile) }, &Options::new())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn glverdict_create_sized(
    profile: *const c_char,
    width: u32,
    height: u32,
) -> Option<Box<Handle>> {
    // SAFETY: the header asks for a C string.
    create(unsafe { text(profile) }, &Options::new().size(width, height))
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_create_failure() -> *const c_char {
    LAST_FAILURE.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_share(handle: Option<&Handle>) -> Option<Box<Handle>> {
    ask(handle, |handle| Some(Handle::new(handle.context.share())))
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_destroy(handle: Option<Box<Handle>>) {
    contained(|| drop(handle));
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_make_current(handle: Option<&Handle>) {
    contained(|| handle.map_or_else(crate::release_current, |own| own.context.make_current()));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn glverdict_get_proc_address(name: *const c_char) -> *const c_void {
    // SAFETY: the header asks for a C string.
    let name = unsafe { text(name) };
    contained(|| name.map(crate::get_proc_address)).flatten().unwrap_or(ptr::null())
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_error_count(handle: Option<&Handle>) -> usize {
    ask(handle, |own| Some(own.context.read_log(|log| log.errors.kept.len()))).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_warning_count(handle: Option<&Handle>) -> usize {
    ask(handle, |own| Some(own.context.read_log(|log| log.warnings.kept.len()))).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_unmodelled_count(handle: Option<&Handle>) -> usize {
    let count = ask(handle, |own| Some(own.context.unmodelled().values().sum::<u64>()));
    count.unwrap_or(0).try_into().unwrap_or(usize::MAX)
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_error_code(handle: Option<&Handle>, index: usize) -> u32 {
    ask(handle, |own| Some(own.error(index)?.error())).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_error_rule(handle: Option<&Handle>, index: usize) -> *const c_char {
    ask(handle, |own| Some(own.hand_out(own.error(index)?.rule()))).unwrap_or(ptr::null())
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_report(handle: Option<&Handle>) -> *const c_char {
    ask(handle, |own| Some(own.hand_out(&own.context.report().to_string()))).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_clear_findings(handle: Option<&Handle>) {
    contained(|| handle.map(|own| own.context.clear_findings()));
}

#[unsafe(no_mangle)]
extern "C" fn glverdict_texel(
    handle: Option<&Handle>,
    texture: u32,
    target: u32,
    level: u32,
    x: u32,
    y: u32,
    z: u32,
    rgba: Option<&mut std::mem::MaybeUninit<[f64; 4]>>,
) -> c_int {
    let written = ask(handle, |own| {
        let texel = own.context.read_image(texture, target, level, |image| image.texel(x, y, z))?;
        rgba?.write(match texel {
            Texel::Float(values) => values.map(f64::from),
            Texel::Int(values) => values.map(f64::from),
            Texel::Uint(values) => values.map(f64::from),
            _ => return None,
        });
        Some(())
    });
    written.is_some().into()
}
