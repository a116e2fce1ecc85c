//! What a context tells loaders about itself: its version, extensions and functions.

use std::collections::HashSet;
use std::ffi::CString;

use glverdict::Profile;
use glverdict::consts::*;
use glverdict::registry::{self, Function, Named};
use glverdict::tables::{Availability, Set};

use crate::finding::Refusal;
use crate::raw::{RawCall, address_of};

/// The one extension that is offered beyond the profile's, since it carries our diagnostics.
const DEBUG_EXTENSION: &str = "GL_KHR_debug";

pub(crate) struct Identity {
    pub profile: Profile,
    #[cfg(target_os = "linux")]
    pub is_recorded: bool,
    strings: Vec<(u32, CString)>,
    extensions: Vec<CString>,
    /// By each function's index.
    routes: Vec<Route>,
}

/// Who serves a function.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Route {
    Engine,
    /// The context answers some calls of it, about itself or its debug output, and the engine the rest.
    Shared,

    /// Only the debug extension brings it, of which the engine does not know.
    Debug,
    /// The context lacks it.
    Missing,
}

/// The functions besides the debug extension's for which the context keeps some state itself.
const SHARED: [Function; 10] = [
    Function::GetString,
    Function::GetStringi,
    Function::GetBooleanv,
    Function::GetIntegerv,
    Function::GetInteger64v,
    Function::GetFloatv,
    Function::GetDoublev,
    Function::IsEnabled,
    Function::Enable,
    Function::Disable,
];

fn routes(profile: &Profile) -> Vec<Route> {
    let debug = registry::requirements(DEBUG_EXTENSION)
        .filter(|required| required.functions && required.holds_for(profile.registry_api()));
    let debug: Vec<_> =
        debug.flat_map(|required| required.names()).filter_map(Function::named).collect();
    let others = profile.other_extensions().flat_map(registry::requirements);
    let others = others.filter(|own| own.functions && own.holds_for(profile.registry_api()));
    let foreign = HashSet::<Function>::from_iter(
        others.flat_map(|own| own.names()).filter_map(Function::named),
    );
    let core = |function: Function| function.alias().unwrap_or(function);
    let shared: Vec<_> = debug.iter().copied().map(core).chain(SHARED).collect();
    let route = |function| match profile.tables().functions.availability(function) {
        Availability::Named if shared.contains(&core(function)) => Route::Shared,

        Availability::Named => Route::Engine,
        _ if debug.contains(&function) => Route::Debug,
        // An extension that is not modelled has it, so it gets a stand-in for its answer.
        _ if foreign.contains(&function) => Route::Engine,
        _ => Route::Missing,
    };
    Function::all().map(route).collect()
}

/// A profile's name is the user's text, and may hold a zero byte.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "")).unwrap_or_default()
}

impl Identity {
    pub fn new(profile: &Profile, is_recorded: bool) -> Self {
        // The file that `exec` writes has the rows of a profile's extensions, but not their names.
        let of_exec = is_recorded.then(|| std::env::var("GLVERDICT_RECORDED_EXTENSIONS").ok());
        let of_exec = of_exec.flatten().unwrap_or_default();
        let mut extensions: Vec<_> = profile
            .extensions()
            .chain(of_exec.split_whitespace())
            .chain(profile.other_extensions())
            .chain([DEBUG_EXTENSION])
            .collect();
        extensions.sort_unstable();
        extensions.dedup();
        let (version, language) = profile.version_strings();
        let strings = [
            (VENDOR, "glverdict".into()),
            (RENDERER, format!("glverdict {}", profile.name())),
            (VERSION, format!("{version} glverdict {}", env!("CARGO_PKG_VERSION"))),
            (SHADING_LANGUAGE_VERSION, language),
            (EXTENSIONS, extensions.join(" ")),
        ];
        Self {
            profile: profile.clone(),
            #[cfg(target_os = "linux")]
            is_recorded,
            strings: strings.map(|(name, text)| (name, c_string(&text))).into(),
            extensions: extensions.into_iter().map(c_string).collect(),
            routes: routes(profile),
        }
    }

    #[inline]
    pub fn route(&self, function: Function) -> Route {
        self.routes[function.index()]
    }

    pub fn has_function(&self, function: Function) -> bool {
        self.route(function) != Route::Missing
    }

    fn has_enum(&self, name: u32) -> bool {
        self.profile.tables().functions.has_enum(name)
    }

    /// The answer to `glGetIntegerv`, for the names that describe the context itself.
    pub fn integer(&self, name: u32) -> Option<i64> {
        let value = match name {
            NUM_EXTENSIONS => self.extensions.len() as u32,
            CONTEXT_FLAGS => CONTEXT_FLAG_DEBUG_BIT,
            CONTEXT_PROFILE_MASK if self.profile.is_core() => CONTEXT_CORE_PROFILE_BIT,
            CONTEXT_PROFILE_MASK => CONTEXT_COMPATIBILITY_PROFILE_BIT,
            // These are only advice, for which no version promises more than zero. Programs batch by them.
            MAX_ELEMENTS_VERTICES | MAX_ELEMENTS_INDICES
                if self.profile.tables().limit(name) == Some(0) =>
            {
                1 << 16
            }
            _ => return None,
        };
        self.has_enum(name).then_some(value.into())
    }

    /// Serves the call, if it asks for a string that the context has. The engine refuses the rest.
    pub fn serve(&self, raw: &RawCall) -> Option<Result<i64, Refusal>> {
        let text = match raw.function {
            Function::GetString => Ok(self.string(raw.uint("name"))?),
            Function::GetStringi => self.indexed_string(raw.uint("name"), raw.uint("index"))?,
            _ => return None,
        };
        Some(text.map(|text| address_of(text.as_ptr())))
    }

    fn string(&self, name: u32) -> Option<&CString> {
        let found = self.strings.iter().find(|(own, _)| *own == name);
        found.filter(|_| self.profile.tables().set(Set::Strings).contains(&name)).map(|own| &own.1)
    }

    fn indexed_string(&self, name: u32, index: u32) -> Option<Result<&CString, Refusal>> {
        let list = match name {
            EXTENSIONS => &self.extensions[..],
            // No shader is compiled here.
            SHADING_LANGUAGE_VERSION if self.has_enum(NUM_SHADING_LANGUAGE_VERSIONS) => &[],
            SPIR_V_EXTENSIONS if self.has_enum(name) => &[],
            _ => return None,
        };
        Some(list.get(index as usize).ok_or_else(|| {
            let message = format!("{} has {} entries, so none at {index}", Named(name), list.len());
            Refusal::new("value-out-of-range", INVALID_VALUE, message)
        }))
    }
}
