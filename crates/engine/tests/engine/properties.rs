//! What holds for any sequence of calls, however wrong their arguments are.

use glverdict::consts::*;
use glverdict::registry::{self, Command, Parameter};
use glverdict::{Call, Context, Options, Profile, RuleDoc, Status, Value};
use glverdict_script::Reader;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

#[rustfmt::skip]
const NUMBERS: [i64; 24] = [
    0, 0, 1, 1, 1, 2, 3, 4, 4, 5, 6, 8, 16, 31, 32, 64, -1, -2, 16384, 1 << 30,
    i32::MAX as i64, i32::MIN as i64, i64::MAX, i64::MIN,
];
const FLOATS: [f64; 7] = [0.0, 0.5, 1.0, -1.0, 1e30, f64::NAN, f64::INFINITY];

/// The calls of the rules' examples: between them they reach every kind of state.
fn examples() -> &'static [Vec<Call<'static>>] {
    static ALL: std::sync::OnceLock<Vec<Vec<Call>>> = std::sync::OnceLock::new();
    let calls = |rule: RuleDoc| {
        let statements = Reader::new(rule.example().as_bytes());
        statements.filter_map(|statement| statement.unwrap().call().cloned()).collect()
    };
    ALL.get_or_init(|| RuleDoc::all().map(calls).collect())
}

/// Each modelled function, and each other one that names an object.
fn commands() -> Vec<&'static Command> {
    let matters = |command: &&'static Command| {
        let call = Call::of(command, vec![Value::Null; command.parameters.len()]).unwrap();
        let is_core =
            !command.name.ends_with(|last: char| last.is_ascii_uppercase() && last != 'D');
        is_core
            && (call.is_modelled()
                || command.name.contains("Attrib") && command.parameters.len() < 2
                || command.parameters.iter().any(|parameter| parameter.object == Some("texture")))
    };
    registry::commands().iter().filter(matters).collect()
}

/// A value that some example passes for a parameter of this name.
fn usual(parameter: &Parameter, pick: Index) -> Option<Value<'static>> {
    let all = examples().iter().flatten().filter_map(|call| call.argument(parameter.name));
    let all: Vec<_> = all.collect();
    (!all.is_empty()).then(|| (*pick.get(&all)).clone())
}

fn value(parameter: &Parameter, (kind, pick): (u8, Index)) -> Value<'static> {
    let number = || Value::Int(*pick.get(&NUMBERS));
    match (parameter.is_pointer(), kind % 8) {
        (true, 0) => Value::Null,
        (true, 1) => number(),
        (true, 2) => Value::Zeroed(pick.get(&NUMBERS).unsigned_abs() % (1 << 20)),
        (true, 3) => Value::Unrecorded(pick.get(&NUMBERS).unsigned_abs()),
        (true, 4) => Value::List(vec![number(); pick.index(5)]),
        (true, _) => Value::Bytes((0..4096).map(|index| (index * 37) as u8 ^ kind).collect()),
        _ if parameter.is_float() => Value::Float(*pick.get(&FLOATS)),
        (_, 0) => number(),
        (_, 1..4) if parameter.c_type != "GLenum" => number(),
        _ => usual(parameter, pick).unwrap_or_else(number),
    }
}

fn any_call() -> impl Strategy<Value = Vec<Call<'static>>> {
    (select(commands()), any::<[(u8, Index); 16]>()).prop_map(|(command, picks)| {
        let arguments = command.parameters.iter().zip(picks).map(|(own, pick)| value(own, pick));
        vec![Call::of(command, arguments.collect()).unwrap()]
    })
}

/// An example with one argument changed, which gets deeper into a function than chance does.
fn changed_example() -> impl Strategy<Value = Vec<Call<'static>>> {
    (select(examples()), any::<[Index; 2]>(), any::<(u8, Index)>()).prop_map(
        |(mut calls, [which, place], pick)| {
            let call = which.get_mut(&mut calls);
            let parameters = &call.command().parameters;
            if !parameters.is_empty() {
                let place = place.index(parameters.len());
                call.arguments_mut()[place] = value(&parameters[place], pick);
            }
            calls
        },
    )
}

fn sequences() -> impl Strategy<Value = Vec<Call<'static>>> {
    prop::collection::vec(prop_oneof![any_call(), changed_example()], 1..40)
        .prop_map(|parts| parts.concat())
}

/// A budget keeps a valid call for gigabytes from getting them.
fn context(profile: &Profile) -> Context {
    Context::with_options(profile, &Options::new().size(8, 8).memory_budget(1 << 22))
}

/// Help loads a profile once with each extension, which is too slow to do for all of them.
fn one_of_each_family() -> Vec<Profile> {
    ["gl-1.1", "gl-4.6-compat", "gles-3.1", "webgl-1"]
        .map(|name| Profile::named(name).unwrap())
        .into()
}

/// `PROPTEST_CASES` asks for a longer run.
fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x61_7E),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn a_refused_call_changes_nothing_but_the_error_flag(profile in select(Profile::built_in()), calls in sequences()) {
        let mut gl = context(&profile);
        for call in &calls {
            let mut before = gl.clone();
            let verdict = gl.call(call);
            if verdict.status() == Status::Checked {
                prop_assert!(verdict.allowed().contains(&verdict.error()), "{call}");
            }
            prop_assert_eq!(verdict.is_refused(), !verdict.violations().is_empty(), "{}", call);
            // Each of these binds the names that are right, even if one is wrong.
            let is_partial = ["glBindTextures", "glBindSamplers"].contains(&call.name());
            if verdict.is_refused() && !is_partial {
                let mut after = gl.clone();
                for context in [&mut before, &mut after] {
                    context.call(&Call::new("glEnd", Vec::new()).unwrap());
                    context.get_error();
                }
                prop_assert!(before == after, "{call} changed the state");
            }
        }
    }

    #[test]
    fn the_error_flag_keeps_the_first_error(calls in sequences()) {
        let mut gl = context(&Profile::named("gles-3.2").unwrap());
        let others = calls.iter().filter(|call| call.name() != "glGetError");
        let errors: Vec<u32> = others.map(|call| gl.call(call).error()).collect();
        let first = errors.into_iter().find(|error| *error != NO_ERROR);
        prop_assert_eq!([gl.get_error(), gl.get_error()], [first.unwrap_or(NO_ERROR), NO_ERROR]);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn every_verdict_can_be_put_into_words(profile in select(one_of_each_family()), calls in sequences()) {
        let mut gl = context(&profile);
        for call in &calls {
            let text = gl.call(call).to_string();
            prop_assert!(text.contains(gl.last_verdict().function()) && !text.contains('{'), "{text}");
        }
    }
}
