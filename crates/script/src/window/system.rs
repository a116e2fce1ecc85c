//! What a recording's window system has said of its configs and surfaces, and what kinds of context
//! it was asked for.

use glverdict::{Api, ContextVersion, Options, Value};
use rustc_hash::FxHashMap;

use super::attributes::*;
use super::{Event, handle};
use crate::{Action, Statement};

/// The bits of red, green, blue, alpha, depth and stencil, and the samples.
const EGL_SIZES: [i64; 7] = [
    EGL_RED_SIZE,
    EGL_GREEN_SIZE,
    EGL_BLUE_SIZE,
    EGL_ALPHA_SIZE,
    EGL_DEPTH_SIZE,
    EGL_STENCIL_SIZE,
    EGL_SAMPLES,
];
const GLX_SIZES: [i64; 7] = [
    GLX_RED_SIZE,
    GLX_GREEN_SIZE,
    GLX_BLUE_SIZE,
    GLX_ALPHA_SIZE,
    GLX_DEPTH_SIZE,
    GLX_STENCIL_SIZE,
    GLX_SAMPLES,
];

/// A program asks for least sizes, and mostly gets more. One that asks for these means them.
const EXACT_WISHES: [[u8; 4]; 4] = [[5, 6, 5, 0], [4, 4, 4, 4], [5, 5, 5, 1], [10, 10, 10, 2]];

/// The most configs, and the most surfaces, that are remembered. A driver has about a thousand.
const MOST_HANDLES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, Default)]
struct Config {
    told: [Option<u8>; 7],
    wish: Option<[u8; 4]>,
}

#[derive(Clone, Copy, Debug)]
struct Surface {
    config: u64,
    is_srgb: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct WindowSystem {
    /// The threads on which EGL makes contexts of desktop GL.
    desktop_threads: Vec<Option<u64>>,
    configs: FxHashMap<u64, Config>,
    /// EGL's surfaces, and GLX's contexts, which can be current only on drawables like their config.
    surfaces: FxHashMap<u64, Surface>,
}

impl WindowSystem {
    /// Takes in any call that is not GL's.
    pub fn follow(&mut self, statement: &Statement) -> Option<()> {
        let (name, arguments) = (statement.name(), statement.other_arguments());
        let argument = |position: usize| handle(arguments.get(position)?);
        let made = statement.returned().and_then(handle);
        match name {
            "eglBindAPI" => {
                self.desktop_threads.retain(|own| *own != statement.thread());
                let api = argument(0)?.cast_signed();
                self.desktop_threads.extend((api == EGL_OPENGL_API).then_some(statement.thread()));
            }
            "eglChooseConfig" => self.wish(arguments.get(1), arguments.get(2)?),
            "eglGetConfigAttrib" | "glXGetFBConfigAttrib" => {
                let sizes = if name.starts_with("egl") { EGL_SIZES } else { GLX_SIZES };
                let index =
                    sizes.iter().position(|own| argument(2) == Some(own.cast_unsigned()))?;
                self.config(argument(1)?)?.told[index] = u8::try_from(argument(3)?).ok();
            }
            "glXCreateContextAttribsARB" | "glXCreateNewContext" => {
                self.add_surface(made?, argument(1)?, None);
            }
            "glXCreateContext" => _ = self.surfaces.remove(&made?),
            "eglDestroySurface" | "glXDestroyContext" => _ = self.surfaces.remove(&argument(1)?),
            _ if name.starts_with("eglCreate")
                && name.contains("Surface")
                && !name.contains("Image") =>
            {
                self.add_surface(made?, argument(1)?, arguments.last());
            }
            _ => {}
        }
        Some(())
    }

    fn config(&mut self, handle: u64) -> Option<&mut Config> {
        let has_room = self.configs.len() < MOST_HANDLES || self.configs.contains_key(&handle);
        has_room.then(|| self.configs.entry(handle).or_default())
    }

    fn wish(&mut self, attributes: Option<&Value>, chosen: &Value) {
        let Value::List(chosen) = chosen else { return };
        let bits =
            std::array::from_fn(|at| attribute(attributes, EGL_SIZES[at]).unwrap_or(0) as u8);
        for handle in chosen.iter().filter_map(handle) {
            let wish = Some(bits).filter(|own| EXACT_WISHES.contains(own));
            self.config(handle).into_iter().for_each(|config| config.wish = wish);
        }
    }

    fn add_surface(&mut self, handle: u64, config: u64, attributes: Option<&Value>) {
        let is_srgb = attribute(attributes, EGL_GL_COLORSPACE) == Some(EGL_GL_COLORSPACE_SRGB);
        if self.surfaces.len() < MOST_HANDLES {
            self.surfaces.insert(handle, Surface { config, is_srgb });
        }
    }

    /// The kind of context that a call which creates one asks for, if that can be told.
    pub fn request(&self, creation: &Statement) -> Option<ContextVersion> {
        let (name, list) = (creation.name(), creation.other_arguments().last());
        let is_egl = name.starts_with("egl");
        let names = match is_egl {
            true => [
                EGL_CONTEXT_MAJOR_VERSION,
                EGL_CONTEXT_MINOR_VERSION,
                EGL_CONTEXT_OPENGL_PROFILE_MASK,
            ],
            false => {
                [GLX_CONTEXT_MAJOR_VERSION, GLX_CONTEXT_MINOR_VERSION, GLX_CONTEXT_PROFILE_MASK]
            }
        };
        let [major, minor, mask] = names.map(|own| attribute(list, own));
        let number = major.map(|major| (major as u8, minor.unwrap_or(0) as u8));
        let has = |bit: i64| mask.is_some_and(|mask| mask & bit != 0);
        let is_embedded = match is_egl {
            true => !self.desktop_threads.contains(&creation.thread()),
            false => has(GLX_CONTEXT_ES_PROFILE_BIT),
        };
        // Profiles came with 3.2, and core is the default. CGL has its choice in the pixel format.
        let is_core = number >= Some((3, 2))
            && (has(GLX_CONTEXT_CORE_PROFILE_BIT) || !has(GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT));
        let is_core = Some(is_core).filter(|_| !name.starts_with("CGL"));
        Some(ContextVersion::new(if is_embedded { Api::Gles } else { Api::Gl }, number, is_core))
    }

    /// `options` with the format of the surface that a call makes current, as far as it is known.
    /// Where two surfaces are given, it is the one that is read, since rules depend on that one.
    pub fn window(&self, making_current: &Statement, options: &Options) -> Options {
        let is_egl = making_current.name() == "eglMakeCurrent";
        let key = match making_current.action() {
            _ if is_egl => making_current.other_arguments().get(2).and_then(handle),
            Action::Event(Event::MadeCurrent(context)) => Some(*context),
            _ => None,
        };
        let Some(surface) = key.and_then(|own| self.surfaces.get(&own)) else {
            return if is_egl && key == Some(0) {
                options.clone().surfaceless(true)
            } else {
                options.clone()
            };
        };
        let Config { told, wish } = self.configs.get(&surface.config).copied().unwrap_or_default();
        let mut options = options.clone();
        if told[..4].iter().any(Option::is_some) || wish.is_some() {
            let usual = wish.unwrap_or([8; 4]);
            options = options.color_bits(std::array::from_fn(|at| told[at].unwrap_or(usual[at])));
        }
        let [.., depth, stencil, samples] = told;
        options = depth.into_iter().fold(options, Options::depth_bits);
        options = stencil.into_iter().fold(options, Options::stencil_bits);
        options = samples.map(u32::from).into_iter().fold(options, Options::samples);
        if surface.is_srgb { options.srgb(true) } else { options }
    }
}
