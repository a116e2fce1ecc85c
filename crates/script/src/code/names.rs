//! Tells which GL function a call means, and which parameter each of its arguments stands for.

use std::collections::HashMap;
use std::sync::LazyLock;

use glverdict::registry::{self, Command, Parameter};
use serde::Deserialize;

pub(super) type CommandRef = &'static Command;

/// How a binding spells the name of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// `glTexImage2D`.
    Plain,
    /// `qglTexImage2D`, `glad_glTexImage2D`, or `TexImage2D` as the member of something.
    Renamed,
    /// WebGL's `texImage2D`, which may take further arguments after its data.
    Web,
    /// glow's `tex_image_2d`.
    Snake,
}

#[derive(Deserialize)]
struct Bindings {
    forms: HashMap<String, Vec<String>>,
}

static BINDINGS: LazyLock<Bindings> = LazyLock::new(|| {
    toml::from_str(include_str!("bindings.toml")).expect("a test reads the table")
});

/// Each function by its name in lower case, without `gl` and underscores.
static BY_KEY: LazyLock<HashMap<String, &'static Command>> =
    LazyLock::new(|| registry::commands().iter().map(|own| (key(&own.name[2..]), own)).collect());

fn key(name: &str) -> String {
    name.chars().filter(|own| *own != '_').map(|own| own.to_ascii_lowercase()).collect()
}

/// The function of a name that has `gl` in it, with any prefix that loaders and engines give it.
pub(crate) fn with_prefix(name: &str) -> Option<(&'static Command, Style)> {
    if let Some(rest) = name.strip_prefix("GL").or_else(|| name.strip_prefix("__glew")) {
        return Some((registry::command(&format!("gl{rest}"))?, Style::Renamed));
    }
    if let Some(command) = name.strip_suffix('_').and_then(registry::command) {
        return Some((command, Style::Renamed));
    }
    let mut starts = name.match_indices("gl").map(|(at, _)| name.split_at(at));
    starts.find_map(|(prefix, rest)| {
        // The window systems have functions such as eglGetError.
        let is_short = prefix.len() <= 3
            && !["e", "w", "a", "c"].contains(&prefix)
            && !prefix.contains(char::is_uppercase);
        let command = (is_short || prefix.ends_with('_')).then(|| registry::command(rest))??;
        Some((command, if prefix.is_empty() { Style::Plain } else { Style::Renamed }))
    })
}

/// Whether a name is meant as a GL function, and not as one of GLX or of a helper library.
pub(super) fn has_gl_start(name: &str) -> bool {
    without_loader(name)
        .strip_prefix("gl")
        .is_some_and(|rest| rest.starts_with(char::is_uppercase) && !rest.starts_with('X'))
}

/// A name without a prefix that only ever stands before GL's functions.
pub(crate) fn without_loader(name: &str) -> &str {
    let mut rests = ["q", "glad_", "epoxy_"].into_iter().filter_map(|own| name.strip_prefix(own));
    rests.find(|rest| rest.starts_with("gl")).unwrap_or(name)
}

/// Whether one slip of the fingers turns a function's or a method's name into this one.
pub(super) fn is_misspelt(name: &str) -> bool {
    let given = key(without_loader(name).trim_start_matches("gl"));
    given.len() > 3 && BY_KEY.keys().chain(BINDINGS.forms.keys()).any(|own| is_near(own, &given))
}

/// Whether two words differ by at most one letter, or by the order of two.
pub(super) fn is_near(one: &str, other: &str) -> bool {
    let start = one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one.as_bytes()[start..], &other.as_bytes()[start..]);
    let agree_from =
        |a: usize, b: usize| one.get(a..).is_some_and(|rest| Some(rest) == other.get(b..));
    let is_swapped = agree_from(2, 2) && (one[0], one[1]) == (other[1], other[0]);
    agree_from(0, 0) || agree_from(0, 1) || agree_from(1, 0) || agree_from(1, 1) || is_swapped
}

/// The places of the first `count` arguments, as far as every binding agrees on them.
pub(super) fn leading(command: &Command, count: usize) -> Vec<Option<usize>> {
    const AGREED: usize = 3;
    let plain =
        command.parameters.iter().take_while(|own| !own.is_pointer() && !is_length(command, own));
    (0..plain.count().min(count).min(AGREED)).map(Some).collect()
}

/// The function that a log means by a name of C or of WebGL. Logs leave out the endings that tell
/// the forms of a function apart.
pub(crate) fn logged(name: &str) -> Option<&'static Command> {
    let of_web = || match method(name, usize::from(u8::MAX)) {
        Method::Gl(reading) if name.starts_with(char::is_lowercase) => Some(reading.command),
        _ => None,
    };
    let endings = ["", "i", "2D", "1i", "4fv", "iv", "f", "1f", "v"];
    let ending =
        |stem: &str| endings.iter().find_map(|own| registry::command(&format!("{stem}{own}")));
    let capital = name.split_at_checked(1).filter(|_| name.starts_with(char::is_lowercase));
    let of_web_stem =
        || ending(&capital.map(|(first, rest)| format!("gl{}{rest}", first.to_uppercase()))?);
    ending(name).or_else(of_web).or_else(of_web_stem)
}

/// The style of a method's name.
pub(super) fn style_of(name: &str) -> Style {
    match name {
        _ if name.starts_with(char::is_uppercase) => Style::Renamed,
        // web-sys has WebGL's overloads under names such as `tex_image_2d_with_i32_and_…`.
        _ if name.contains('_') && !name.contains("_with_") => Style::Snake,
        _ => Style::Web,
    }
}

/// A function, and for each argument the position of its parameter.
pub(super) struct Reading {
    pub command: &'static Command,
    /// `None` if the arguments fit no form of it.
    pub places: Option<Vec<Option<usize>>>,
}

pub(super) enum Method {
    Gl(Reading),
    /// One of a binding's own, such as `getExtension`.
    Own,
    Unknown,
}

/// What a method of a GL context means, if it is called with so many arguments.
pub(super) fn method(name: &str, count: usize) -> Method {
    let (style, name) = (style_of(name), name.split("_with_").next().unwrap_or(name));
    if style == Style::Renamed {
        let command = registry::command(&format!("gl{name}"));
        return command.map_or(Method::Unknown, |own| Method::Gl(by_count(own, count, style)));
    }
    if let Some(forms) = BINDINGS.forms.get(&key(name)) {
        let readings = Vec::from_iter(forms.iter().map(|form| by_form(form, count)));
        let best = readings.into_iter().min_by_key(|own| own.places.is_none());
        return best.map_or(Method::Own, Method::Gl);
    }
    let typed = [("_i32", "i"), ("_u32", "ui"), ("_f32", "f"), ("_f64", "d"), ("_slice", "v")];
    let name =
        typed.into_iter().fold(name.to_owned(), |name, (own, letters)| name.replace(own, letters));
    BY_KEY.get(&key(&name)).map_or(Method::Unknown, |own| Method::Gl(by_count(own, count, style)))
}

/// LWJGL and PyOpenGL return what a query such as `glGetIntegerv` writes, and drop its last letter.
pub(super) fn returning_query(name: &str) -> Option<&'static Command> {
    name.starts_with("glGet").then(|| registry::command(&format!("{name}v")))?
}

fn by_form(form: &str, count: usize) -> Reading {
    let mut words = Vec::from_iter(form.split(' '));
    let command = registry::command(words.remove(0)).expect("a test looks each one up");
    let is_open = words.pop_if(|own| *own == "...").is_some();
    let fits = count == words.len() || is_open && count > words.len();
    let places = (0..count).map(|at| command.position(words.get(at)?));
    Reading { command, places: fits.then(|| places.collect()) }
}

/// Whether a parameter only tells how much one of the pointers leads to.
fn is_length(command: &Command, parameter: &Parameter) -> bool {
    let is_it = |length: &str| length.split('*').any(|own| own == parameter.name);
    !parameter.is_pointer() && command.parameters.iter().any(|own| own.length.is_some_and(is_it))
}

/// Bindings leave out lengths and outputs, and Android's put an offset after each array.
pub(super) fn by_count(command: &'static Command, count: usize, style: Style) -> Reading {
    let all = || command.parameters.iter().enumerate();
    let keeping = |lengths: bool, outputs: bool| {
        let kept = all().filter(|(_, own)| {
            (lengths || !is_length(command, own)) && (outputs || !own.is_output())
        });
        Vec::from_iter(kept.map(|(at, _)| Some(at)))
    };
    let has_offset =
        |own: &Parameter| own.is_pointer() && !own.is_string() && !own.c_type.contains("void");
    let with_offsets =
        all().flat_map(|(at, own)| [Some(Some(at)), has_offset(own).then_some(None)]).flatten();
    let (whole, mut short) = (keeping(true, true), keeping(false, true));
    let forms = match style {
        Style::Web => {
            let ends_in_data = short.len() < whole.len()
                || command.parameters.last().is_some_and(Parameter::is_pointer);
            short.resize(short.len().max(if ends_in_data { count } else { 0 }), None);
            vec![short, keeping(false, false)]
        }
        Style::Snake => vec![short, whole, keeping(false, false)],
        _ => {
            vec![whole, short, keeping(false, false), keeping(true, false), with_offsets.collect()]
        }
    };
    // PyOpenGL's glGenTextures takes the count, and LWJGL's takes the array.
    let fitting =
        Vec::from_iter(forms.into_iter().enumerate().filter(|(_, own)| own.len() == count));
    let places = fitting.first().map(|(rank, first)| {
        let is_agreed =
            |at: usize| *rank == 0 || fitting.iter().all(|(_, own)| own[at] == first[at]);
        Vec::from_iter((0..count).map(|at| first[at].filter(|_| is_agreed(at))))
    });
    Reading { command, places }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_names_a_function_and_its_parameters() {
        for form in BINDINGS.forms.values().flatten() {
            let command = by_form(form, 0).command;
            for name in form.split(' ').skip(1).filter(|own| !["_", "..."].contains(own)) {
                assert!(command.position(name).is_some(), "{form}: {name}");
            }
        }
    }
}
