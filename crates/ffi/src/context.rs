//! Contexts, and which one is current on a thread.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::{fmt, ptr};

use glverdict::registry::Function;
use glverdict::{Options, Profile, Texel, TextureImage};

use crate::log::Log;
use crate::member::Member;
use crate::{Finding, Report, entry_point};

thread_local! {
    /// It has no destructor, since that would run before the program's own, which may still call GL.
    static CURRENT: RefCell<ManuallyDrop<Option<Arc<Member>>>> = const { RefCell::new(ManuallyDrop::new(None)) };
    static RELEASE_AT_END: Release = const { Release };
}

struct Release;

impl Drop for Release {
    fn drop(&mut self) {
        replace_current(None);
    }
}

/// Lends `work` this thread's current context, if it has one.
#[inline(always)]
pub(crate) fn with_current<T>(work: impl FnOnce(&Member) -> T) -> Option<T> {
    CURRENT.with(|current| current.borrow().as_deref().map(work))
}

fn replace_current(member: Option<Arc<Member>>) -> Option<Arc<Member>> {
    ManuallyDrop::into_inner(CURRENT.replace(ManuallyDrop::new(member)))
}

/// The address of a GL function, for a loader. Null if the profile of this thread's current
/// context lacks the function, or if no context is current.
///
/// An address is the same for every context, and a call goes to the one that is current then.
///
/// ```
/// use glverdict_ffi::{Context, Profile, get_proc_address};
///
/// let context = Context::new(&Profile::named("gles-3.0")?);
/// context.make_current();
/// assert!(!get_proc_address("glTexStorage2D").is_null());
/// assert!(get_proc_address("glGetTexImage").is_null());
/// # Ok::<(), glverdict_ffi::ProfileError>(())
/// ```
pub fn get_proc_address(name: &str) -> *const c_void {
    let has = Function::named(name)
        .and_then(|own| with_current(|member| member.identity.has_function(own)));
    if has == Some(true) { entry_point(name) } else { ptr::null() }
}

/// Leaves this thread with no current context, where GL calls do nothing.
pub fn release_current() {
    replace_current(None);
}

/// A GL context that enforces a [`Profile`], and records what its calls do wrong.
///
/// Dropping it releases it from this thread. On another thread it stays current until released.
pub struct Context(Arc<Member>);

impl Context {
    /// A context with the default [`Options`]. It is not current yet.
    pub fn new(profile: &Profile) -> Self {
        Self::with_options(profile, &Options::new())
    }

    /// A context with another default framebuffer, or a memory budget.
    pub fn with_options(profile: &Profile, options: &Options) -> Self {
        Self(Arc::new(Member::new(profile, options, false)))
    }

    /// A new context that shares this one's textures, buffers, renderbuffers and samplers, such
    /// as a loading thread has. It keeps its own findings.
    pub fn share(&self) -> Self {
        Self(Arc::new(self.0.share()))
    }

    /// Sends this thread's GL calls to this context.
    pub fn make_current(&self) {
        _ = RELEASE_AT_END.try_with(|_| self.make_current_until_released());
    }

    /// As in EGL, where it outlasts the end of its thread, and so serves the handlers of `atexit`.
    pub(crate) fn make_current_until_released(&self) {
        replace_current(Some(self.0.clone()));
    }

    /// The profile that it enforces.
    pub fn profile(&self) -> &Profile {
        &self.0.identity.profile
    }

    /// Fails if any call was refused, whether or not the program asked `glGetError`.
    ///
    /// ```
    /// use glverdict_ffi::{Context, Profile, entry_point};
    ///
    /// gl::load_with(entry_point);
    /// let context = Context::new(&Profile::named("gles-3.0")?);
    /// context.make_current();
    /// unsafe { gl::BindTexture(gl::TEXTURE_2D, 0) };
    /// context.check()?;
    /// unsafe { gl::BindTexture(gl::TEXTURE_1D, 0) };
    /// assert!(context.check().unwrap_err().to_string().contains("GL_TEXTURE_1D"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check(&self) -> Result<(), Report> {
        if self.read_log(|log| log.errors.count) == 0 { Ok(()) } else { Err(self.report()) }
    }

    /// All that has been recorded, as text to read.
    pub fn report(&self) -> Report {
        self.read_log(|log| Report(Box::new(log.clone())))
    }

    /// The calls that were refused, in order: the first 10,000.
    pub fn errors(&self) -> Vec<Finding> {
        self.read_log(|log| log.errors.kept.clone())
    }

    /// The calls that passed but are probably mistakes, in order: the first 10,000.
    pub fn warnings(&self) -> Vec<Finding> {
        self.read_log(|log| log.warnings.kept.clone())
    }

    /// How many calls of each function got no verdict, or a stand-in for their answer.
    pub fn unmodelled(&self) -> BTreeMap<&'static str, u64> {
        self.read_log(|log| log.unmodelled.clone())
    }

    /// Forgets the errors, warnings and unmodelled calls so far. GL state stays as it is.
    pub fn clear_findings(&self) {
        self.0.with_log(|log| *log = Log::default());
    }

    /// One that is recorded for `glverdict exec`.
    #[cfg(target_os = "linux")]
    pub(crate) fn recorded(profile: &Profile) -> Self {
        Self(Arc::new(Member::new(profile, &Options::new(), true)))
    }

    /// From now on, writes each finding to standard error when it is first made.
    #[cfg(target_os = "linux")]
    pub(crate) fn print_findings(&self) {
        self.0.with_log(|log| log.printed = Some(Default::default()));
    }

    pub(crate) fn read_log<T>(&self, read: impl FnOnce(&Log) -> T) -> T {
        self.0.with_log(|log| read(log))
    }

    /// One level of a texture as a shader sees it, row by row from the bottom, with any border.
    /// `target` is the texture's own, or a face of a cube map. `None` if there is no such image,
    /// or no memory for its texels.
    ///
    /// ```
    /// use glverdict_ffi::{Context, Profile, Texel, entry_point};
    ///
    /// gl::load_with(entry_point);
    /// let context = Context::new(&Profile::named("gles-3.0")?);
    /// context.make_current();
    /// unsafe {
    ///     let (format, red) = (gl::R8 as i32, [255_u8].as_ptr().cast());
    ///     gl::BindTexture(gl::TEXTURE_2D, 7);
    ///     gl::TexImage2D(gl::TEXTURE_2D, 0, format, 1, 1, 0, gl::RED, gl::UNSIGNED_BYTE, red);
    /// }
    /// let texels = context.texels(7, gl::TEXTURE_2D, 0).unwrap();
    /// assert_eq!(texels, [Texel::Float([1.0, 0.0, 0.0, 1.0])]);
    /// # Ok::<(), glverdict_ffi::ProfileError>(())
    /// ```
    pub fn texels(&self, texture: u32, target: u32, level: u32) -> Option<Vec<Texel>> {
        self.read_image(texture, target, level, |image| {
            let [width, height, depth] = image.size();
            let count =
                (width as usize).checked_mul(height as usize)?.checked_mul(depth as usize)?;
            let mut texels = Vec::new();
            texels.try_reserve_exact(count).ok()?;
            for (z, y) in (0..depth).flat_map(|z| (0..height).map(move |y| (z, y))) {
                texels.extend((0..width).filter_map(|x| image.texel(x, y, z)));
            }
            Some(texels)
        })
    }

    pub(crate) fn read_image<T>(
        &self,
        texture: u32,
        target: u32,
        level: u32,
        read: impl FnOnce(&TextureImage) -> Option<T>,
    ) -> Option<T> {
        let group = self.0.group();
        let is_wanted = |image: &TextureImage| {
            (image.texture(), image.target(), image.level()) == (texture, target, level)
        };
        read(&group.engine.images().into_iter().find(is_wanted)?)
    }

    /// Lends out the engine, to look at its images or to paint its framebuffer.
    ///
    /// Meanwhile this thread has no current context, and calls on other threads wait. `work` must
    /// not use the [`Context`]s of this share group, or it waits for itself.
    ///
    /// ```
    /// use glverdict_ffi::{Context, Profile};
    ///
    /// let context = Context::new(&Profile::named("gl-1.1")?);
    /// context.with_engine(|engine| engine.fill_color(|x, _| [x as f32 / 63.0, 0.0, 0.0, 1.0]));
    /// assert_eq!(context.with_engine(|engine| engine.images().len()), 0);
    /// # Ok::<(), glverdict_ffi::ProfileError>(())
    /// ```
    pub fn with_engine<T>(&self, work: impl FnOnce(&mut glverdict::Context) -> T) -> T {
        struct Restore(Option<Arc<Member>>);
        impl Drop for Restore {
            fn drop(&mut self) {
                replace_current(self.0.take());
            }
        }
        let _restore = Restore(replace_current(None));
        work(&mut self.0.group().engine)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        if with_current(|member| ptr::eq(member, &*self.0)) == Some(true) {
            release_current();
        }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Context").field("profile", &self.profile().name()).finish_non_exhaustive()
    }
}
