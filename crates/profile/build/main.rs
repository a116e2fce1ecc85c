//! Gives Rust names to what the data holds: the registry's enums, functions and parameters, and
//! the rules, topics and sets of the built-in profiles.

mod compiled;
#[path = "../src/registry/indices.rs"]
mod indices;
mod mentions;
#[path = "../src/registry/name_hash.rs"]
mod name_hash;

use std::collections::BTreeSet;
use std::fmt::{Debug, Write};
use std::path::PathBuf;
use std::{env, fs, io};

use glverdict_data::{ENUMS, FILES, signatures};
use toml::{Table, Value};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let parse = |(path, text): &(&'static str, &str)| match text.parse::<Table>() {
        Ok(table) => (*path, table),
        Err(error) => panic!("{path}: {error}"),
    };
    let files = FILES.iter().filter(|(path, _)| {
        !path.starts_with("profiles/advice/") || path.ends_with("reference.toml")
    });
    let (rules, profiles): (Vec<_>, Vec<_>) =
        files.map(parse).partition(|(path, _)| path.starts_with("profiles/rules/"));
    fs::write(out.join("consts.rs"), enums())?;
    let tables = [
        index("entries", "(u32, u8, i64)", indices::entries),
        index("slots", "u16", indices::slots),
        index("places", "(u32, u8)", indices::places),
        index("required", "u16", indices::required),
        index("feature_lines", "(u32, u32)", indices::feature_lines),
    ];
    fs::write(out.join("indices.rs"), tables.concat())?;
    fs::write(out.join("functions.rs"), functions() + &parameters())?;
    compiled::write(&out, &profiles)?;
    fs::write(out.join("mentions.rs"), mentions::table(&profiles))?;
    fs::write(out.join("rules.rs"), rule_ids(rules.iter().map(|(_, table)| table)))?;
    fs::write(out.join("names.rs"), topics_and_sets(profiles.iter().map(|(_, table)| table)))
}

fn enums() -> String {
    let mut code = String::new();
    for line in ENUMS.lines() {
        let mut fields = line.split('\t');
        let (Some(name), Some(value)) = (fields.next(), fields.next()) else {
            continue;
        };
        let short = name.trim_start_matches("GL_");
        let fits = value.starts_with("0x") && value.len() <= 10;
        if fits && !short.starts_with(|c: char| c.is_ascii_digit()) {
            let _ = writeln!(code, "pub const {short}: u32 = {value};");
        }
    }
    code
}

/// The static for one of the [`indices`], under the name of its function.
fn index<T: Debug>(function: &str, item: &str, make: fn() -> Vec<T>) -> String {
    let name = function.to_uppercase();
    match env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|own| own.contains("wasm")) {
        true => {
            format!("static {name}: LazyLock<Vec<{item}>> = LazyLock::new(indices::{function});\n")
        }
        false => format!("static {name}: &[{item}] = &{:?};\n", make()),
    }
}

/// A constant of `owner` for each name. `rust_name` says what the constant is called.
fn constants(owner: &str, names: &[&str], rust_name: fn(&str) -> String) -> String {
    let mut code = format!("#[allow(non_upper_case_globals)]\nimpl {owner} {{\n");
    for (index, name) in names.iter().enumerate() {
        let _ =
            writeln!(code, "/// `{name}`.\npub const {}: Self = Self({index});", rust_name(name));
    }
    code + "}\n"
}

fn functions() -> String {
    let names: Vec<_> = signatures().map(|signature| signature.name).collect();

    let most = signatures().map(|signature| signature.parameters().count()).max().unwrap_or(0);
    let index = |name| names.binary_search(&name).ok();
    let aliases: Vec<_> = signatures().map(|signature| signature.alias.and_then(index)).collect();
    format!(
        "static ALIASES: [Option<u16>; Function::COUNT] = {aliases:?};\n\
         const COUNT: usize = {};\n\
         /// The most parameters that a function of the registry has.\n\
         pub const MOST_PARAMETERS: usize = {most};\n{}",
        names.len(),
        constants("Function", &names, |name| name[2..].into())
    )
}

fn parameters() -> String {
    let all = signatures().flat_map(|signature| signature.parameters());
    let names = Vec::from_iter(all.map(|parameter| parameter.name).collect::<BTreeSet<_>>());
    let constants = constants("Param", &names, |name| format!("r#{name}"));
    format!("static PARAMETER_NAMES: [&str; {}] = {names:?};\n{constants}", names.len())
}

fn camel_case(id: &str) -> String {
    id.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

fn rule_ids<'a>(files: impl Iterator<Item = &'a Table>) -> String {
    let ids: Vec<&str> = files.flat_map(Table::keys).map(String::as_str).collect();
    let mut code = String::from(
        "/// A rule that a call can break. Its id is its name in kebab case.\n\
         #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]\n\
         #[non_exhaustive]\npub enum Rule {\n",
    );
    let mut rows = String::new();
    for id in &ids {
        let _ = writeln!(code, "/// `{id}`.\n{},", camel_case(id));
        let _ = writeln!(rows, "(Rule::{}, {id:?}),", camel_case(id));
    }
    format!("{code}}}\nstatic RULES: [(Rule, &str); {}] = [{rows}];\n", ids.len())
}

/// A topic is built in if a row names it or a version has a section for it, and a set if a row
/// names it or a version fills it.
fn topics_and_sets<'a>(files: impl Iterator<Item = &'a Table>) -> String {
    let (mut topics, mut sets) = (BTreeSet::new(), BTreeSet::new());
    let blocks = |file: &'a Table| {
        let listed = file.get("when").and_then(Value::as_array).into_iter().flatten();
        listed.filter_map(Value::as_table).chain([file])
    };
    for file in files.flat_map(blocks) {
        let keys = |table: &str| file.get(table).and_then(Value::as_table).into_iter().flatten();
        topics.extend(keys("sections").map(|(topic, _)| topic.as_str()));
        sets.extend(keys("accepts").map(|(set, _)| set.as_str()));
        for (_, row) in file.iter().filter(|(key, _)| key.starts_with("gl")) {
            topics.extend(row.get("section").and_then(Value::as_str));
            let arguments = row.as_table().into_iter().flat_map(Table::values);
            let named = arguments.flat_map(|one| [one.get("one-of"), one.get("bits-of")]);
            sets.extend(named.flatten().filter_map(Value::as_str));
        }
    }
    let mut code = String::new();
    for (owner, list, names) in [("Topic", "TOPICS", topics), ("Set", "SETS", sets)] {
        let names = Vec::from_iter(names);
        let _ = writeln!(code, "const BUILT_IN_{list}: &[&str] = &{names:?};");
        code += &constants(owner, &names, camel_case);
    }
    code
}
