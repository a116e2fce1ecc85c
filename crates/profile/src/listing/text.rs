//! Reads what `glxinfo`, `es2_info`, `eglinfo` and `visualinfo` print, whatever stands before each line.

use super::{ListedContext, NoListing, without_axis};

/// Far more than the platforms and devices of any one machine.
const MOST_CONTEXTS: usize = 256;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Version,
    Renderer,
    Extensions,
    Limits,
    Other,
}

/// A line such as `OpenGL core profile version string: 4.5`, or `GL_VERSION: 4.5`.
struct Heading<'t> {
    field: Field,
    is_core: Option<bool>,
    value: &'t str,
}

fn heading(line: &str) -> Option<Heading<'_>> {
    let starts_word = |at: &usize| !line[..*at].ends_with(|own: char| own.is_alphanumeric());
    let starts = ["OpenGL ", "GL_", "GL "].into_iter().filter_map(|own| line.find(own));
    let rest = &line[starts.filter(starts_word).min()?..];
    let (key, value) = rest.split_once([':', '='])?;
    let key = key.split('(').next()?.to_ascii_lowercase();
    let mut words = Vec::from_iter(key.split([' ', '_', '\t']).filter(|own| !own.is_empty()));
    let is_core = words.contains(&"core").then_some(true);
    let is_core = is_core.or(words.contains(&"compatibility").then_some(false));
    let qualifiers = ["opengl", "gl", "es", "core", "compatibility", "profile", "string"];
    words.retain(|own| !qualifiers.contains(own));
    let field = match words[..] {
        ["version"] => Field::Version,
        ["renderer"] => Field::Renderer,
        ["extensions"] => Field::Extensions,
        ["limits"] => Field::Limits,
        _ if rest.starts_with("GL_") => return None,
        _ => Field::Other,
    };
    Some(Heading { field, is_core, value: value.trim().trim_matches('"') })
}

/// A line such as `GL_MAX_VIEWPORT_DIMS = 16384, 16384`.
fn limit(line: &str) -> Option<(&str, Vec<f64>)> {
    let start = line.find("GL_").filter(|at| !line[..*at].ends_with(char::is_alphanumeric))?;
    let (name, numbers) = line[start..].split_once(['=', ':'])?;
    // A page of gpuinfo writes 16,384, and the tools put a blank after the commas of a list.
    let is_grouped =
        numbers.trim().split(',').skip(1).all(|own| own.len() == 3 && !own.starts_with(' '));
    let numbers = if is_grouped { numbers.replace(',', "") } else { numbers.into() };
    let numbers = numbers.split(',').map(|own| own.trim().parse().ok());
    Some((name.trim(), numbers.collect::<Option<_>>()?))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|own: char| !own.is_ascii_alphanumeric() && own != '_')
}

fn extensions(text: &str) -> impl Iterator<Item = String> {
    words(text).filter(|own| own.starts_with("GL_")).map(String::from)
}

pub(super) fn read(text: &str) -> Result<Vec<ListedContext>, NoListing> {
    let (mut contexts, mut loose) = (Vec::<ListedContext>::new(), Vec::new());
    let (mut section, mut renderer, mut refusal) = (Field::Other, "", None);
    for line in text.lines() {
        let heading = heading(line);
        let stated = limit(line).filter(|_| heading.is_none());
        match &heading {
            Some(own) => section = own.field,
            // The extensions of GLU, GLX and EGL have headings of their own.
            None if section == Field::Extensions && words(line).any(|own| own == "extensions") => {
                section = Field::Other
            }
            None => {}
        }
        let value = heading.as_ref().map_or(line, |own| own.value);
        match (heading, contexts.last_mut()) {
            (Some(Heading { field: Field::Version, is_core, .. }), _) => {
                match ListedContext::new(value, is_core) {
                    Ok(own) => contexts.push(ListedContext { renderer: renderer.into(), ..own }),
                    Err(error) => (refusal, section) = (Some(error), Field::Other),
                }
            }
            // Only es2_info names the renderer after the version.
            (Some(Heading { field: Field::Renderer, .. }), last) => {
                renderer = value;
                let unnamed = last.filter(|own| own.renderer.is_empty());
                unnamed.into_iter().for_each(|own| own.renderer = value.into());
            }
            (_, last) if stated.is_some() => {
                let Some((name, numbers)) = stated else { continue };
                let (name, axis) = without_axis(name);
                last.into_iter().for_each(|own| own.add_limit(name, axis, numbers.clone()));
                loose.extend((section != Field::Limits).then_some((name, axis, numbers)));
            }
            (_, Some(last)) if section == Field::Extensions => {
                last.extensions.extend(extensions(value))
            }
            _ => {}
        }
        if contexts.len() > MOST_CONTEXTS {
            break;
        }
    }
    // A limit that was picked out of a listing no longer shows which context it stood under.
    for (name, axis, numbers) in loose {
        contexts.iter_mut().for_each(|own| own.add_limit(name, axis, numbers.clone()));
    }
    match refusal {
        _ if !contexts.is_empty() => Ok(contexts),
        Some(error) => Err(error),
        None if text.contains("EGL API version") => Err(NoListing::OnlyEgl),
        None => Err(NoListing::NoVersion),
    }
}
