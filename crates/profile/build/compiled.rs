//! Compiles the built-in profile files into MessagePack, which is read many times faster than TOML.
//!
//! Each function's row and each block of `profiles/api/` becomes a piece of its own, so that a
//! program reads only those that it needs.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use glverdict_data::{FILES, signatures};
use toml::{Table, Value};

const API: &str = "profiles/api/";

#[derive(Default)]
struct Pieces(Vec<u8>);

impl Pieces {
    /// Adds a table, and tells where it lies, as Rust.
    fn add(&mut self, table: &Table) -> String {
        let start = self.0.len();
        rmp_serde::encode::write(&mut self.0, table).expect("TOML's values can all be written");
        format!("Piece({start}, {})", self.0.len())
    }
}

pub fn write(out: &Path, profiles: &[(&str, Table)]) -> io::Result<()> {
    let parsed = |path: &str| profiles.iter().find(|(own, _)| *own == path).map(|(_, own)| own);
    let mut pieces = Pieces::default();
    let files = FILES.iter().map(|(path, _)| match parsed(path) {
        Some(table) if !path.starts_with(API) => format!("Some({}),", pieces.add(table)),
        _ => "None,".into(),
    });
    let files: String = files.collect();

    let (mut rows, mut blocks) = (Rows::default(), String::new());
    let listed = parsed(&format!("{API}all.toml")).expect("it is built in");
    let listed: Vec<_> = strings(listed.get("files")).map(|name| format!("{API}{name}")).collect();
    let in_api = profiles.iter().filter(|(path, _)| path.starts_with(API));
    assert_eq!(listed.len() + 1, in_api.count(), "{API}all.toml must list every other file there");
    for path in &listed {
        let mut file = parsed(path).unwrap_or_else(|| panic!("{path} is missing")).clone();
        for (name, row) in file.iter().filter(|(key, _)| key.starts_with("gl")) {
            rows.add(name, row.as_table().expect("a row is a table").clone(), &mut pieces);
        }
        file.retain(|key, _| !key.starts_with("gl"));
        let conditional = file.remove("when");
        let conditional = conditional.iter().filter_map(Value::as_array).flatten();
        for mut block in [file].into_iter().chain(conditional.filter_map(Value::as_table).cloned())
        {
            let [has, lacks] = ["has", "lacks"].map(|key| block.remove(key));
            let [has, lacks] = [&has, &lacks].map(|own| Vec::from_iter(strings(own.as_ref())));
            let piece = pieces.add(&block);
            let _ =
                writeln!(blocks, "Block {{ has: &{has:?}, lacks: &{lacks:?}, piece: {piece} }},");
        }
    }

    fs::write(out.join("pieces.bin"), &pieces.0)?;
    let Rows { rows, aliases, .. } = rows;
    fs::write(
        out.join("compiled.rs"),
        format!(
            "static FILES: &[Option<Piece>] = &[{files}];\n\
             pub(crate) static BLOCKS: &[Block] = &[{blocks}];\n\
             pub(crate) static ROWS: &[Row] = &[{rows}];\n\
             pub(crate) static ALIASES: &[(Function, Function)] = &[{aliases}];\n"
        ),
    )
}

fn strings(list: Option<&Value>) -> impl Iterator<Item = &str> {
    list.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
}

struct Rows {
    parameters: HashMap<&'static str, Vec<&'static str>>,
    rows: String,
    aliases: String,
}

impl Default for Rows {
    fn default() -> Self {
        let names = |one: glverdict_data::Signature| one.parameters().map(|own| own.name).collect();
        let parameters = signatures().map(|one| (one.name, names(one))).collect();
        Self { parameters, rows: String::new(), aliases: String::new() }
    }
}

impl Rows {
    /// Gives each form a row of its own, with the keys that it has parameters for.
    fn add(&mut self, first: &str, mut row: Table, pieces: &mut Pieces) {
        let [patterns, aliases] = ["forms", "aliases"].map(|key| row.remove(key));
        let mut forms = vec![first.to_owned()];
        for pattern in strings(patterns.as_ref()) {
            let mut names = expand(pattern);
            names.retain(|name| self.parameters.contains_key(name.as_str()));
            assert!(!names.is_empty(), "no function matches {pattern}");
            forms.extend(names.into_iter().filter(|name| name != first));
        }
        let has = |form: &str, key: &str| self.parameters[form].contains(&key);
        for (key, _) in row.iter().filter(|(_, value)| value.is_table()) {
            assert!(forms.iter().any(|form| has(form, key)), "no form of {first} has `{key}`");
        }
        for form in &forms {
            let mut own = row.clone();
            own.retain(|key, value| !value.is_table() || has(form, key));
            let (name, piece) = (&form[2..], pieces.add(&own));
            let _ = writeln!(self.rows, "Row {{ function: Function::{name}, piece: {piece} }},");
        }
        for alias in strings(aliases.as_ref()) {
            // An alias belongs to the form whose name it starts with.
            let named = forms.iter().filter(|form| alias.starts_with(*form));
            let form = named.max_by_key(|form| form.len()).unwrap_or(&forms[0]);
            let _ = write!(self.aliases, "(Function::{}, Function::{}),", &alias[2..], &form[2..]);
        }
    }
}

/// Every name that a pattern such as `glColor{3,4}f{,v}` stands for.
fn expand(pattern: &str) -> Vec<String> {
    let Some((start, rest)) = pattern.split_once('{') else { return vec![pattern.into()] };
    let (choices, end) = rest.split_once('}').expect("a brace is closed");
    choices.split(',').flat_map(|choice| expand(&format!("{start}{choice}{end}"))).collect()
}
