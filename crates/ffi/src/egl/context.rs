//! Contexts: which requests the profile can serve, and which context is current where.

use std::thread::{self, ThreadId};

use glverdict::{Api, Call, Options, Profile};

use super::config::Config;
use super::names::*;
use super::surface::Surface;
use super::{Driver, Fallible, Handle, answer, attributes, display, serve, serve_on, vendor};
use crate::record;

pub(super) struct Context {
    gl: crate::Context,
    pub display: Handle,
    /// `None` for one that goes with any surface.
    config: Option<Config>,
    /// The thread that it is current on.
    thread: Option<ThreadId>,
    has_surface: bool,
    /// The first surface gives the viewport and the scissor box their size.
    has_had_surface: bool,
    has_been_current: bool,
    /// It lives on while it is current.
    pub is_destroyed: bool,
}

/// The version of GL or GLES, which for WebGL is the one that it builds on.
pub(super) fn version_of(profile: &Profile) -> (i32, i32) {
    let (major, minor) = profile.version();
    (i32::from(major) + i32::from(profile.api() == Api::WebGl), minor.into())
}

/// Fails unless the profile can stand for what is asked, by §3.7.1.1 and §3.7.1.2.
fn check_request(profile: &Profile, list: &[(i32, i32)]) -> Fallible<()> {
    let (mut asked, mut mask) = ((1, 0), CONTEXT_OPENGL_CORE_PROFILE_BIT);
    for &(name, value) in list {
        match name {
            CONTEXT_MAJOR_VERSION => asked.0 = value,
            CONTEXT_MINOR_VERSION => asked.1 = value,
            CONTEXT_OPENGL_PROFILE_MASK => mask = value,
            CONTEXT_FLAGS_KHR
            | CONTEXT_OPENGL_DEBUG
            | CONTEXT_OPENGL_FORWARD_COMPATIBLE
            | CONTEXT_OPENGL_ROBUST_ACCESS
            | CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY => {}
            _ => return Err(BAD_ATTRIBUTE),
        }
    }
    let (own, api) = (version_of(profile), display::api_of(profile));
    let is_of_its_kind = match api {
        OPENGL_API if profile.is_core() => {
            asked == (3, 1) || asked > (3, 1) && mask & CONTEXT_OPENGL_CORE_PROFILE_BIT != 0
        }
        OPENGL_API => true,
        _ => (asked.0 == 1) == (own.0 == 1),
    };
    if api == vendor::current_api() && asked <= own && is_of_its_kind {
        return Ok(());
    }
    // The program may well go on to ask for another, but if it gives up, this says why.
    let kind = if vendor::current_api() == OPENGL_API { "OpenGL" } else { "OpenGL ES" };
    eprintln!(
        "glverdict: {} gives no context for this request of {kind} {}.{}",
        profile.name(),
        asked.0,
        asked.1
    );
    Err(BAD_MATCH)
}

impl Driver {
    fn context(&self, display: Handle, handle: Handle) -> Fallible<&Context> {
        let found = self.contexts.get(&handle);
        found.filter(|own| own.display == display && !own.is_destroyed).ok_or(BAD_CONTEXT)
    }

    /// This thread's.
    pub(super) fn current(&mut self) -> Option<&mut Context> {
        let thread = Some(thread::current().id());
        self.contexts.values_mut().find(|own| own.thread == thread)
    }

    fn release(&mut self) {
        if let Some(own) = self.current() {
            own.thread = None;
            record::event("eglMakeCurrent(1, 0, 0, 0) = 1");
        }
        crate::release_current();
        self.drop_destroyed();
    }

    pub(super) fn drop_destroyed(&mut self) {
        let gone = self.contexts.extract_if(.., |_, own| own.is_destroyed && own.thread.is_none());
        gone.for_each(|(handle, _)| {
            record::event(format_args!("eglDestroyContext(1, {handle}) = 1"))
        });
    }
}

pub(super) unsafe extern "system" fn create(
    display: Handle,
    config: Handle,
    shared: Handle,
    list: *const i32,
) -> Handle {
    serve_on(display, |driver| {
        let config = (config != 0).then(|| Config::of(config)).transpose()?;
        let profile = display::profile().ok_or(BAD_ALLOC)?;
        // SAFETY: the list is as EGL asks.
        check_request(profile, &unsafe { attributes(list) })?;
        let gl = match shared {
            0 if record::is_on() => crate::Context::recorded(profile),
            0 => crate::Context::new(profile),
            _ => driver.context(display, shared)?.gl.share(),
        };
        gl.print_findings();
        let context = Context {
            gl,
            display,
            config,
            thread: None,
            has_surface: false,
            has_had_surface: false,
            has_been_current: false,
            is_destroyed: false,
        };
        let handle = driver.new_handle();
        driver.contexts.insert(handle, context);
        record_creation(profile, handle, shared);
        Ok(handle)
    })
}

/// The recording has the context that the program got, whatever it asked for.
fn record_creation(profile: &Profile, context: Handle, shared: Handle) {
    let ((major, minor), mask) = (version_of(profile), if profile.is_core() { 1 } else { 2 });
    if shared == 0 {
        record::forget_parent();
    }
    record::event(format_args!("eglBindAPI({}) = 1", display::api_of(profile)));
    record::event(format_args!(
        "eglCreateContext(1, 0, {shared}, {{{CONTEXT_MAJOR_VERSION}, {major}, {CONTEXT_MINOR_VERSION}, {minor}, \
         {CONTEXT_OPENGL_PROFILE_MASK}, {mask}, {NONE}}}) = {context}"
    ));
}

pub(super) extern "system" fn destroy(display: Handle, context: Handle) -> u32 {
    serve_on(display, |driver| {
        driver.context(display, context)?;
        driver.contexts.entry(context).and_modify(|own| own.is_destroyed = true);
        driver.drop_destroyed();
        Ok(1)
    })
}

pub(super) extern "system" fn make_current(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> u32 {
    if (draw, read, context) == (0, 0, 0) {
        return release_thread();
    }
    serve_on(display, |driver| {
        (context != 0 && (draw == 0) == (read == 0)).then_some(()).ok_or(BAD_MATCH)?;
        let (own, thread) = (driver.context(display, context)?, thread::current().id());
        own.thread.is_none_or(|it| it == thread).then_some(()).ok_or(BAD_ACCESS)?;
        let surface = |handle| (handle != 0).then(|| driver.surface(display, handle)).transpose();
        let suits = |it: &Surface| own.config.is_none_or(|config| config == it.config);
        [surface(draw)?, surface(read)?]
            .into_iter()
            .flatten()
            .all(suits)
            .then_some(())
            .ok_or(BAD_MATCH)?;
        let window = surface(draw)?.map(|it| (it.options(), it.size));

        driver.release();
        driver.surfaces.get(&draw).inspect(|own| own.record(draw));
        record::event(format_args!("eglMakeCurrent(1, {draw}, {draw}, {context}) = 1"));
        let own = driver.contexts.get_mut(&context).ok_or(BAD_CONTEXT)?;
        (own.thread, own.has_surface) = (Some(thread), window.is_some());
        let (options, [width, height]) =
            window.unwrap_or((Options::new().surfaceless(true), [0, 0]));
        if own.has_surface {
            record::event(format_args!("glViewport(0, 0, {width}, {height}) // fake"));
        }
        // Without a surface the viewport starts empty, and is then the program's to set.
        let is_first = !own.has_had_surface && (own.has_surface || !own.has_been_current);
        own.has_been_current = true;
        own.has_had_surface |= own.has_surface;
        own.gl.with_engine(|engine| {
            engine.set_window(&options);
            for name in ["glViewport", "glScissor"].into_iter().filter(|_| is_first) {
                let call = Call::new(name, [0, 0, width, height].map(Into::into).to_vec());
                call.iter().for_each(|call| _ = engine.call(call));
            }
        });
        own.gl.make_current_until_released();
        Ok(1)
    })
}

pub(super) extern "system" fn release_thread() -> u32 {
    serve(|driver| {
        driver.release();
        Ok(1)
    })
}

pub(super) unsafe extern "system" fn query(
    display: Handle,
    context: Handle,
    name: i32,
    value: *mut i32,
) -> u32 {
    serve_on(display, |driver| {
        let own = driver.context(display, context)?;
        let found = match name {
            CONFIG_ID => own.config.map_or(0, Config::id),
            CONTEXT_CLIENT_TYPE => display::api_of(own.gl.profile()),
            CONTEXT_MAJOR_VERSION => version_of(own.gl.profile()).0,
            RENDER_BUFFER if own.has_surface && own.thread.is_some() => BACK_BUFFER,
            RENDER_BUFFER => NONE,
            _ => return Err(BAD_ATTRIBUTE),
        };
        // SAFETY: it is null or has room for a number.
        unsafe { answer(value, found) }
    })
}

/// For the calls that wait, of which nothing is pending, and those that libglvnd has checked.
pub(super) extern "system" fn succeed() -> u32 {
    serve(|_| Ok(1))
}
