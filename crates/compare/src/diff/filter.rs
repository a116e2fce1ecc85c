//! Choosing functions by name.

use glverdict::registry::Function;
use glverdict::tables::Descriptions;
use glverdict::text;

/// A name that matches no function.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no GL function is called {0}{hint}", hint = text::suggestion(.0, Function::all().map(Function::name)))]
pub struct UnknownFunction(String);

/// Some of the functions, or by default all.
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
        self.0.is_empty()
            || Function::named(name).is_some_and(|one| self.0.contains(&judged_as(one)))
    }
}

fn judged_as(function: Function) -> Function {
    Descriptions::built_in().judged_as(function)
}

fn functions_called(name: &str) -> Result<Vec<Function>, UnknownFunction> {
    let name = name.trim();
    let lower = name.to_ascii_lowercase();
    let lower = if lower.starts_with("gl") { lower } else { format!("gl{lower}") };
    let matches = |function: &Function| match lower.strip_suffix('*') {
        Some(start) => function.name().to_ascii_lowercase().starts_with(start),
        None => {
            let names = [function.name(), &function.family().replace('*', "")];
            names.iter().any(|own| own.eq_ignore_ascii_case(&lower))
        }
    };
    let found: Vec<Function> = Function::all().filter(matches).map(judged_as).collect();
    if found.is_empty() { Err(UnknownFunction(name.into())) } else { Ok(found) }
}
