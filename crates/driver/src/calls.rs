//! Writing calls in code, and reading their arguments by name.

use glverdict::registry::Function;
use glverdict::tables::{Availability, Descriptions, Topic};
use glverdict::{Answer, Call, Context, Profile, Value};

/// A [`Call`] as C would write it: `gl!(glBindTexture(TEXTURE_2D, 1))`.
macro_rules! gl {
    ($name:ident($($argument:expr),* $(,)?)) => {
        glverdict::Call::new(stringify!($name), vec![$(glverdict::Value::from($argument)),*])
            .expect("the call follows the registry")
    };
}
pub(crate) use gl;

/// A pointer to one object name.
pub(crate) fn one_name(name: u32) -> Value<'static> {
    Value::List(vec![name.into()])
}

pub(crate) fn int(call: &Call, parameter: &str) -> Option<i64> {
    call.argument(parameter)?.as_int()
}

pub(crate) fn uint(call: &Call, parameter: &str) -> Option<u32> {
    int(call, parameter).map(|number| number as u32)
}

/// Changes an argument, if the function has that parameter.
pub(crate) fn set<'a>(call: &mut Call<'a>, parameter: &str, value: impl Into<Value<'a>>) {
    if let Some(position) = call.command().position(parameter) {
        call.arguments_mut()[position] = value.into();
    }
}

pub(crate) fn topic(call: &Call) -> Option<Topic> {
    Descriptions::built_in().get(call.function()).topic
}

/// Whether the function does what a more usual one does: in other dimensions, by an object's
/// name, or with a bound on its output.
pub(crate) fn is_other_form(call: &Call) -> bool {
    let by_name = [
        "glTexture",
        "TextureSub",
        "TextureImage",
        "TextureLevel",
        "TexturePar",
        "TextureMip",
        "Named",
    ];
    ["1D", "3D", "Getn", "Readn"].iter().chain(&by_name).any(|part| call.name().contains(part))
}

/// The position of the pointer to plain bytes.
pub(crate) fn bytes_position(call: &Call) -> Option<usize> {
    let mut parameters = call.command().parameters.iter();
    parameters.position(|parameter| parameter.is_pointer() && parameter.c_type.contains("void"))
}

/// Whether the call writes through its pointer to plain bytes.
pub(crate) fn is_output(call: &Call) -> bool {
    bytes_position(call).is_some_and(|position| call.command().parameters[position].is_output())
}

/// The positions and values of the arguments that are enums.
pub(crate) fn enums<'a>(call: &'a Call) -> impl Iterator<Item = (usize, u32)> + 'a {
    const FIRST_PARAMETER_ENUM: i64 = 0x200;
    let arguments = call.command().parameters.iter().zip(call.arguments()).enumerate();
    arguments.filter_map(|(position, (parameter, value))| {
        let number = match value {
            Value::List(items) => items.first()?.as_int()?,
            _ => value.as_int()?,
        };
        let is_enum = match parameter.name {
            "internalformat" => true,
            "param" | "params" => number >= FIRST_PARAMETER_ENUM,
            _ => parameter.c_type.contains("GLenum"),
        };
        is_enum.then_some((position, number as u32))
    })
}

/// The call under the name that its function has on `profile`, which may be an extension's.
pub(crate) fn spelled_for<'a>(profile: &Profile, call: &Call<'a>) -> Option<Call<'a>> {
    let functions = &profile.tables().functions;
    let is_named = |function| functions.availability(function) == Availability::Named;
    if is_named(call.function()) {
        return Some(call.clone());
    }
    let judged_as = |function| functions.descriptions().judged_as(function);
    let is_same = |other: &Function| judged_as(*other) == judged_as(call.function());
    functions.has(call.function()).then_some(())?;
    let alias = Function::all().find(|other| is_named(*other) && is_same(other))?;
    Call::of(alias.command(), call.arguments().to_vec()).ok()
}

/// The engine's answer to a query, if the profile has it.
pub(crate) fn ask(gl: &mut Context, query: &Call) -> Option<u32> {
    match gl.call(query).answer()? {
        Answer::Integers(numbers) => numbers.first().map(|number| *number as u32),
        _ => None,
    }
}

/// What `glGetIntegerv` tells of the engine's state, if the profile has that name.
pub(crate) fn state(gl: &mut Context, name: u32) -> Option<u32> {
    ask(gl, &gl!(glGetIntegerv(name, Value::Output)))
}

/// How many bytes of client memory a call would read or write through its first pointer.
pub(crate) fn client_bytes(gl: &glverdict::Context, call: &Call) -> u64 {
    let pointer = call.command().parameters.iter().position(|own| own.is_pointer());
    pointer.map_or(0, |position| gl.client_bytes(call, position))
}
