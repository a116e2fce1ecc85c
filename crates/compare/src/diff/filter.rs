//! Choosing functions by name.

use glverdict::registry::Function;
use glverdict::{registry, text};

use crate::words;

/// A name that matches no modelled function.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownFunction(String);

/// Some of the modelled functions, or by default all.
#[derive(Clone, Debug, Default)]
pub struct FunctionFilter(Vec<Function>);

impl FunctionFilter {
    /// The functions with these names, or all if there are none. `glTexImage` stands for its 1D,
    /// 2D and 3D forms, and `glTex*` for every name that starts so.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, UnknownFunction> {
        let functions = names.into_iter().map(|name| functions_called(name.as_ref()));
        Ok(Self(functions.collect::<Result<Vec<_>, _>>()?.concat()))
    }

    /// Whether it lets through the function of this name, which may be an extension's alias.
    pub fn has(&self, name: &str) -> bool {
        self.0.is_empty() || Function::of(name).is_some_and(|function| self.0.contains(&function))
    }
}

fn functions_called(name: &str) -> Result<Vec<Function>, UnknownFunction> {
    let name = name.trim();
    let lower = name.to_ascii_lowercase();
    let lower = if lower.starts_with("gl") { lower } else { format!("gl{lower}") };
    let matches = |function: &Function| match lower.strip_suffix('*') {
        Some(start) => function.name().to_ascii_lowercase().starts_with(start),
        None => {
            Function::of(name) == Some(*function)
                || [function.name(), &words::family(*function).replace('*', "")]
                    .iter()
                    .any(|own| own.eq_ignore_ascii_case(&lower))
        }
    };
    let found: Vec<Function> = Function::iter().filter(matches).collect();
    match registry::command(name) {
        _ if !found.is_empty() => Ok(found),
        Some(_) => Err(UnknownFunction(format!("{name} is not modelled"))),
        None => {
            let hint = text::suggestion(name, Function::iter().map(Function::name));
            Err(UnknownFunction(format!("no modelled function is called {name}{hint}")))
        }
    }
}
