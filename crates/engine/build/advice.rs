//! Compiles the built-in profiles and the files of `profiles/advice/`.

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use glverdict_data::FILES;
use glverdict_profile::{Profile, registry};
use toml::{Table, Value};

use super::camel_case;

const WITNESSES: &str = "profiles/advice/witnesses.toml";

const CODE_KEYS: [&str; 4] = ["name", "answer-of", "meaning", "causes"];

const FIX_KEYS: [&str; 13] = [
    "converse",
    "difference",
    "functions",
    "rules",
    "when",
    "requires",
    "lacks",
    "effect",
    "rename",
    "with",
    "repeat",
    "calls",
    "note",
];

pub fn write(out: &Path) -> io::Result<()> {
    let compiled = |file: &str, profile: &Profile| -> io::Result<String> {
        fs::write(out.join(file), profile.tables().compiled())?;
        let bytes = format!("if IS_IN_BROWSER {{ &[] }} else {{ include_bytes!({file:?}) }}");
        Ok(format!("Compiled::new({:?}, {bytes})", profile.name()))
    };
    let mut versions = Vec::new();
    for name in Profile::built_in_names() {
        let profile = Profile::named(name).unwrap_or_else(|error| panic!("{error}"));
        versions.push(compiled(&format!("{name}.bin"), &profile)?);
    }
    let reference = Profile::reference().unwrap_or_else(|error| panic!("{error}"));
    let code = format!(
        "pub(crate) static VERSIONS: [Compiled; {}] = [{}];\nstatic REFERENCE: Compiled = {};\n",
        versions.len(),
        versions.join(", "),
        compiled("reference.bin", &reference)?,
    );
    fs::write(out.join("built_in.rs"), code)?;

    fs::write(out.join("replacements.rs"), rows("fix", &FIX_KEYS, replacement))?;
    let (_, text) = FILES.iter().find(|(path, _)| *path == WITNESSES).expect("it is built in");
    let file: Table = text.parse().unwrap_or_else(|error| panic!("{WITNESSES}: {error}"));
    let witnesses = file["witnesses"].as_table().into_iter().flatten();
    let witnesses =
        Vec::from_iter(witnesses.filter_map(|(difference, own)| Some((difference, own.as_str()?))));
    fs::write(out.join("witnesses.rs"), format!("&{witnesses:?}"))?;
    fs::write(out.join("codes.rs"), rows("code", &CODE_KEYS, code_doc))
}

/// The rows of one kind in all files, as a slice.
fn rows(kind: &str, keys: &[&str], written: fn(&Table) -> String) -> String {
    let mut rows = String::from("&[");
    for (path, text) in FILES.iter().filter(|(path, _)| path.starts_with("profiles/advice/")) {
        let file: Table = text.parse().unwrap_or_else(|error| panic!("{path}: {error}"));
        let own = file.get(kind).and_then(Value::as_array).into_iter().flatten();
        for row in own.filter_map(Value::as_table) {
            if let Some(key) = row.keys().find(|key| !keys.contains(&key.as_str())) {
                panic!("{path}: a {kind} has the unknown key {key}");
            }
            let _ = writeln!(rows, "{},", written(row));
        }
    }
    rows + "]"
}

fn rules(list: Option<&Value>) -> String {
    strings(list).into_iter().map(|id| format!("Rule::{},", camel_case(id))).collect()
}

fn code_doc(row: &Table) -> String {
    let text = |key| row.get(key).and_then(Value::as_str).expect("a code has every key");
    format!(
        "CodeDoc {{ name: {:?}, value: {}, answer_of: Function::{}, meaning: {:?}, causes: &[{}] }}",
        text("name"),
        values(text("name"))[0],
        &text("answer-of")[2..],
        text("meaning"),
        rules(row.get("causes")),
    )
}

fn strings(list: Option<&Value>) -> Vec<&str> {
    list.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str).collect()
}

/// The values of the enums that a name stands for. One that ends in `*` stands for all that start so.
fn values(pattern: &str) -> Vec<u32> {
    let value = |name: &str| {
        registry::enum_value(name).or(name.parse().ok()).and_then(|own| u32::try_from(own).ok())
    };
    let found: Vec<u32> = match pattern.strip_suffix('*') {
        Some(start) => registry::enum_names()
            .filter(|name| name.starts_with(start))
            .filter_map(value)
            .collect(),
        None => value(pattern).into_iter().collect(),
    };
    assert!(!found.is_empty(), "no enum matches {pattern}");
    found
}

fn replacement(row: &Table) -> String {
    let (text, list) = (|key| row.get(key).and_then(Value::as_str), |key| strings(row.get(key)));
    let table = |key| row.get(key).and_then(Value::as_table).into_iter().flatten();
    let when = table("when").map(|(name, listed)| {
        format!(
            "({name:?}, &{:?}),",
            Vec::from_iter(strings(Some(listed)).into_iter().flat_map(values))
        )
    });
    let pairs = |key| {
        Vec::from_iter(table(key).map(|(name, own)| (name, own.as_str().expect("it is a string"))))
    };
    format!(
        "Replacement {{ converse: {:?}, difference: {:?}, functions: &{:?}, rules: &[{}], when: &[{}], requires: &{:?}, lacks: &{:?}, \
         effect: Effect::{}, rename: &{:?}, with: &{:?}, repeat: {:?}, calls: &{:?}, note: {:?} }}",
        text("converse"),
        text("difference"),
        list("functions"),
        rules(row.get("rules")),
        when.collect::<String>(),
        list("requires"),
        list("lacks"),
        camel_case(text("effect").unwrap_or("changes")),
        pairs("rename"),
        pairs("with"),
        text("repeat"),
        list("calls"),
        text("note"),
    )
}
