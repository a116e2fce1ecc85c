//! The calls of GLX, EGL, WGL and CGL that matter to a context, in one form.

mod attributes;
mod system;

use glverdict::Value;

pub(crate) use attributes::constant;
pub(crate) use system::WindowSystem;

/// Something that the window system did. Contexts are named by their recorded handles, which a
/// program may be given again after it destroys one. A call that failed is no event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A context was created.
    #[non_exhaustive]
    Created {
        /// The new context.
        context: u64,
        /// The context whose objects it shares.
        share: Option<u64>,
    },
    /// An existing context began to share another's objects (`wglShareLists`).
    #[non_exhaustive]
    Shared {
        /// The context that joins.
        context: u64,
        /// The context whose objects it now shares.
        share: u64,
    },
    /// This context became current on the statement's thread.
    MadeCurrent(u64),
    /// The statement's thread no longer has a current context.
    Released,
    /// This context was destroyed. It stays usable for as long as it is current.
    Destroyed(u64),
    /// A frame ended.
    Swapped,
}

/// A handle, where 0 is none. CGL gives its result through a pointer.
fn handle(value: &Value) -> Option<u64> {
    match value {
        Value::List(items) => handle(items.first()?),
        _ => value.as_int().map(i64::cast_unsigned),
    }
}

pub(crate) fn event(name: &str, arguments: &[Value], returned: Option<&Value>) -> Option<Event> {
    // CGL returns an error code; the others return a handle or a truth value.
    let is_zero = |value: &Value| value.as_int() == Some(0);
    if returned.is_some_and(|value| is_zero(value) != name.starts_with("CGL")) {
        return None;
    }
    let argument = |index: usize| handle(arguments.get(index)?);
    let created = |context: Option<u64>, share: Option<u64>| {
        Some(Event::Created { context: context?, share: share.filter(|&share| share != 0) })
    };
    let current =
        |context| if context == 0 { Event::Released } else { Event::MadeCurrent(context) };
    let result = returned.and_then(handle);
    match name {
        "wglCreateContext" | "wglCreateLayerContext" => created(result, None),
        "wglCreateContextAttribsARB" => created(result, argument(1)),
        "glXCreateContext" | "glXCreateContextAttribsARB" | "eglCreateContext" => {
            created(result, argument(2))
        }
        "glXCreateNewContext" | "glXCreateContextWithConfigSGIX" => created(result, argument(3)),
        "CGLCreateContext" => created(argument(2), argument(1)),
        "wglShareLists" => Some(Event::Shared { context: argument(1)?, share: argument(0)? }),
        "CGLSetCurrentContext" => argument(0).map(current),
        "wglMakeCurrent" => argument(1).map(current),
        "glXMakeCurrent" | "wglMakeContextCurrentARB" | "wglMakeContextCurrentEXT" => {
            argument(2).map(current)
        }
        "glXMakeContextCurrent" | "glXMakeCurrentReadSGI" | "eglMakeCurrent" => {
            argument(3).map(current)
        }
        "eglReleaseThread" => Some(Event::Released),
        "wglDeleteContext" | "CGLDestroyContext" | "CGLReleaseContext" => {
            argument(0).map(Event::Destroyed)
        }
        "glXDestroyContext" | "eglDestroyContext" => argument(1).map(Event::Destroyed),
        "CGLFlushDrawable" | "wglSwapLayerBuffers" | "SwapBuffers" => Some(Event::Swapped),
        _ => {
            let swaps = ["glXSwapBuffers", "eglSwapBuffers", "wglSwapBuffers"];
            swaps.iter().any(|swap| name.starts_with(swap)).then_some(Event::Swapped)
        }
    }
}
