//! A driver in this process.

use std::ffi::{CString, c_char, c_void};
use std::path::Path;

use glverdict::{Call, Value, consts};

use crate::egl::Egl;
use crate::execute::Executor;
use crate::{Answer, Error, ErrorKind, NotRun, Output, Request};

/// `GL_REQUESTABLE_EXTENSIONS_ANGLE`, which the registry lacks.
const REQUESTABLE_EXTENSIONS: u32 = 0x93A8;

/// What a driver says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Info {
    /// `GL_VENDOR`.
    pub vendor: String,
    /// `GL_RENDERER`.
    pub renderer: String,
    /// `GL_VERSION`.
    pub version: String,
    /// The extensions that are on, sorted.
    pub extensions: Vec<String>,
    /// The further extensions that ANGLE turns on by request, sorted.
    pub requestable_extensions: Vec<String>,
    /// Whether the EGL library is ANGLE's.
    pub is_angle: bool,
    /// Whether the default framebuffer is RGBA8 with D24S8. Otherwise it is the nearest that the driver has.
    pub has_usual_surface: bool,
}

impl Info {
    /// The major and minor version of GL or GLES, which may be above the one requested.
    pub fn version_number(&self) -> Option<(u8, u8)> {
        let mut numbers =
            self.version.split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty());
        numbers.next()?.parse().ok().zip(numbers.next()?.parse().ok())
    }
}

/// A context of a real driver in this process, with a 64x64 default framebuffer that is cleared to
/// zero, and that is RGBA8 with D24S8 if the driver has that.
///
/// A driver may give a later version than the one requested; Mesa always gives its latest.
/// [`Isolated`](crate::Isolated) holds it to the request.
pub struct Driver {
    egl: Egl,
    request: Request,
    info: Info,
    executor: Executor,
}

impl Driver {
    /// Opens the EGL library at `library`, or else the system's, and makes a context current.
    pub fn open(library: Option<&Path>, request: &Request) -> Result<Self, Error> {
        let mut driver = Self {
            egl: Egl::load(library, request)?,
            request: request.clone(),
            info: Info::default(),
            executor: Executor::new(request),
        };
        driver.reset()?;
        driver.info = driver.describe();
        let refuse = |message: String| Err(Error::new(ErrorKind::NoContext, message));
        match driver.info.version_number() {
            None => {
                return refuse(format!(
                    "the driver made a context for {request}, but answers no GL_VERSION; its library of GL \
                     functions, such as libGLESv2, must lie beside its EGL library"
                ));
            }
            Some((major, minor)) if (major, minor) < request.version() => {
                return refuse(format!(
                    "the driver gives no {request} context, only {major}.{minor}"
                ));
            }
            Some(_) => {}
        }
        match request.extensions.iter().find(|name| !driver.info.extensions.contains(name)) {
            None => Ok(driver),
            Some(name) => {
                let message = format!("{} has no {name} on {request}", driver.info.renderer);
                Err(Error::new(ErrorKind::NoExtension, message))
            }
        }
    }

    /// What the driver says of itself.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// The address of a GL function, or null. Many libraries give an address for any name.
    pub fn proc_address(&self, name: &str) -> *const c_void {
        self.egl.proc_address(name)
    }

    /// Makes this the thread's current context again, for calls made through
    /// [`proc_address`](Self::proc_address) after another driver was used. False if that fails.
    pub fn make_current(&self) -> bool {
        self.egl.make_current()
    }

    /// Replaces the context with a new one.
    pub fn reset(&mut self) -> Result<(), Error> {
        self.egl.new_context(&self.request)?;
        self.executor.forget_context();
        if self.egl.is_angle {
            self.request_extensions();
        }
        let clear_depth = if self.request.is_desktop() { "glClearDepth" } else { "glClearDepthf" };
        let all = consts::COLOR_BUFFER_BIT | consts::DEPTH_BUFFER_BIT | consts::STENCIL_BUFFER_BIT;
        self.own_call(clear_depth, vec![0.into()]);
        self.own_call("glClear", vec![all.into()]);
        self.own_call(clear_depth, vec![1.into()]);
        self.executor.forget_context();
        Ok(())
    }

    /// Makes a call, and asks for its error.
    ///
    /// The names that `glGen*` and `glCreate*` are given stand for the driver's own from then on,
    /// in arguments and in queried bindings. Client memory gets 1 MiB of slack behind it. A
    /// recorded `glGetError` gives the first error since the last one, as if no other had asked.
    ///
    /// # Safety
    /// The call must not make the driver use a null pointer or run past the slack, and the driver
    /// must have no fault that the call reaches. [`Isolated`](crate::Isolated) needs neither.
    pub unsafe fn execute(&mut self, call: &Call) -> Result<Answer, NotRun> {
        if !self.egl.make_current() {
            return Err(NotRun::ContextLost);
        }
        // SAFETY: the context is current, and the caller vouches for the call.
        unsafe { self.executor.execute(&self.egl, call) }
    }

    fn own_call(&mut self, name: &str, arguments: Vec<Value>) -> Option<Output> {
        let call = Call::new(name, arguments).ok()?;
        // SAFETY: this module's calls only clear, or query a string or one number.
        unsafe { self.execute(&call) }.ok()?.result
    }

    fn request_extensions(&self) {
        type RequestExtension = unsafe extern "system" fn(*const c_char);
        let address = self.proc_address("glRequestExtensionANGLE");
        // SAFETY: the signature is that of GL_ANGLE_request_extension.
        let request =
            unsafe { std::mem::transmute::<*const c_void, Option<RequestExtension>>(address) };
        let Some(request) = request else { return };
        for name in self.request.extensions.iter().filter_map(|name| CString::new(&**name).ok()) {
            // SAFETY: the context is current, and the name is a C string.
            unsafe { request(name.as_ptr()) };
        }
    }

    fn text(&mut self, function: &str, arguments: Vec<Value>) -> String {
        match self.own_call(function, arguments) {
            Some(Output::Text(text)) => text,
            _ => String::new(),
        }
    }

    fn describe(&mut self) -> Info {
        let names = [consts::VENDOR, consts::RENDERER, consts::VERSION, consts::EXTENSIONS];
        let [vendor, renderer, version, mut extensions] =
            names.map(|name| self.text("glGetString", vec![name.into()]));
        // A core context lists its extensions only one by one.
        if extensions.is_empty()
            && let Some(Output::Ints(count)) =
                self.own_call("glGetIntegerv", vec![consts::NUM_EXTENSIONS.into(), Value::Output])
        {
            let nth = |index: i64| {
                self.text("glGetStringi", vec![consts::EXTENSIONS.into(), index.into()])
            };
            extensions = (0..count[0]).map(nth).collect::<Vec<_>>().join(" ");
        }
        let requestable = self.text("glGetString", vec![REQUESTABLE_EXTENSIONS.into()]);
        self.executor.forget_context();
        Info {
            vendor,
            renderer,
            version,
            extensions: sorted_words(&extensions),
            requestable_extensions: sorted_words(&requestable),
            is_angle: self.egl.is_angle,
            has_usual_surface: self.egl.has_usual_surface,
        }
    }
}

fn sorted_words(text: &str) -> Vec<String> {
    let mut words: Vec<_> = text.split_whitespace().map(String::from).collect();
    words.sort();
    words
}
