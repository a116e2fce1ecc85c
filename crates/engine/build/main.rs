//! Turns the catalogue of rules in `profiles/rules/` into a struct for each rule, with the fields
//! that its message shows, and a table of their texts. It also writes the plain methods of
//! `Context` from the registry, and compiles what advice is made from.

mod advice;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

use glverdict_data::{CType, Declaration};
use toml::{Table, Value};

const KEYS: [&str; 13] = [
    "logged",
    "stateless",
    "about",
    "difference",
    "met",
    "depends-on",
    "fields",
    "unknown-enum",
    "enum-noun",
    "message",
    "help",
    "with",
    "example",
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rerun-if-env-changed=GLVERDICT_SMALL_BUILD");
    let (mut structs, mut entries) = (String::new(), String::new());
    let files =
        glverdict_data::FILES.iter().filter(|(path, _)| path.starts_with("profiles/rules/"));
    for (path, text) in files {
        let rules: Table = text.parse().unwrap_or_else(|error| panic!("{path}: {error}"));
        for (id, rule) in &rules {
            let mut keys = rule.as_table().into_iter().flat_map(Table::keys);
            if let Some(key) = keys.find(|key| !KEYS.contains(&key.as_str())) {
                panic!("{path}: {id} has the unknown key {key}");
            }
            structs += &declaration(id, rule);
            entries += &entry(id, rule);
        }
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let names = include_str!("../src/context/methods/plain.txt").lines();
    let methods: String = names.filter(|line| !line.starts_with('#')).map(method).collect();
    fs::write(out.join("methods.rs"), format!("impl Context {{ {methods} }}"))?;
    fs::write(out.join("rules.rs"), structs)?;
    advice::write(&out)?;
    fs::write(out.join("catalogue.rs"), format!("[{entries}]"))
}

/// The method called `name`, such as `tex_image_2d`.
fn method(name: &str) -> String {
    let wanted = format!("gl{}", name.replace('_', ""));
    let signature = glverdict_data::signatures().find(|own| own.name.eq_ignore_ascii_case(&wanted));
    let signature = signature.unwrap_or_else(|| panic!("the registry has no function for {name}"));
    let (mut parameters, mut words) = (String::new(), String::new());
    for parameter in signature.parameters() {
        let _ = write!(parameters, "r#{}: {},", parameter.name.to_lowercase(), rust(parameter));
        let _ = write!(words, "r#{}.pass(memory),", parameter.name.to_lowercase());
    }
    format!(
        "/// `{}`.\n#[inline] pub fn {name}(&mut self, {parameters}) -> Result<(), Verdict> {{ \
         let memory = &mut {{ Memory::NULL }}; let words = [{words}]; \
         self.invoke(Function::{}, &words, memory) }}\n",
        signature.name,
        &signature.name[2..],
    )
}

fn rust(parameter: Declaration) -> &'static str {
    match (parameter.spelling, parameter.name) {
        ("const void *", _) => "Pixels",
        ("void *", _) => "PixelsMut",
        ("GLboolean", _) => "bool",
        ("GLintptr" | "GLsizeiptr", _) => "i64",
        // `glTexImage*` declares it as a signed number, but the constants are unsigned.
        (_, "internalformat") => "u32",
        _ => CType::rust_name(parameter.c_type()),
    }
}

fn camel_case(id: &str) -> String {
    id.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

fn fields(rule: &Value) -> impl Iterator<Item = (&String, &str)> {
    let all = rule.get("fields").and_then(Value::as_table).into_iter().flatten();
    all.map(|(name, kind)| (name, kind.as_str().unwrap_or_default()))
}

fn declaration(id: &str, rule: &Value) -> String {
    let (name, mut members, mut values) = (camel_case(id), String::new(), String::new());
    for (field, kind) in fields(rule) {
        let (rust, number) = match kind {
            "number" => ("i64", ""),
            "text" => ("Text", ".0.into()"),
            "enum" | "bits" | "primitive" => ("u32", ".into()"),
            "function" => ("Function", ".index() as i64"),
            _ => panic!("{id} has a field of the unknown kind {kind}"),
        };
        let _ = write!(members, "pub {field}: {rust},");
        let _ = write!(values, "_own.{field}{number},");
    }
    let body = if members.is_empty() { ";".into() } else { format!("{{ {members} }}") };
    format!(
        "pub(crate) struct {name}{body}\n\
         impl From<{name}> for Details {{ #[inline] fn from(_own: {name}) -> Self {{ \
         Self::new(Rule::{name}, [{values}]) }} }}\n"
    )
}

fn entry(id: &str, rule: &Value) -> String {
    let text =
        |key| rule.get(key).and_then(Value::as_str).unwrap_or_else(|| panic!("{id} has no {key}"));
    let list = |key| {
        rule.get(key).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
    };
    // The npm package's small build explains no rule, and must be under a megabyte.
    let is_small = std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|own| own.contains("wasm"))
        && std::env::var_os("GLVERDICT_SMALL_BUILD").is_some();
    let documentation = |key| if is_small { "" } else { text(key) };
    let with: String = list("with").map(|name| format!("Param::r#{name},")).collect();
    let depends_on: String =
        list("depends-on").map(|name| format!("Dependency::{},", camel_case(name))).collect();
    let fields: String = fields(rule)
        .map(|(name, kind)| format!("({name:?}, FieldKind::{}),", camel_case(kind)))
        .collect();
    format!(
        "Entry {{ about: {:?}, message: {:?}, help: {:?}, example: {:?}, with: &[{with}], \
         fields: &[{fields}], depends_on: &[{depends_on}], is_unknown_enum: {}, \
         is_stateless: {}, logged: &{:?}, \
         enum_noun: {:?}, difference: {:?}, met: Met::{} }},\n",
        documentation("about"),
        text("message"),
        text("help"),
        documentation("example"),
        rule.get("unknown-enum").and_then(Value::as_bool).unwrap_or(false),
        rule.get("stateless").and_then(Value::as_bool).unwrap_or(false),
        Vec::from_iter(list("logged")),
        rule.get("enum-noun").and_then(Value::as_str),
        rule.get("difference").and_then(Value::as_str),
        camel_case(rule.get("met").and_then(Value::as_str).unwrap_or("rarely")),
    )
}
