//! What the statements of each extension mention, so that the few which could matter to a call are
//! found without reading any of them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;

use glverdict_data::{ENUMS, FEATURES};
use toml::{Table, Value};

type Words<'a> = BTreeSet<&'a str>;

/// A `Mentions` for each extension that has a file, or that a block of `profiles/api/` goes by.
pub fn table(files: &[(&str, Table)]) -> String {
    let mut all = BTreeMap::<&str, Words>::new();
    for (path, file) in files {
        let name = file.get("name").and_then(Value::as_str);
        if let Some(name) = name.filter(|_| path.starts_with("profiles/extensions/")) {
            gather(file, files, all.entry(name).or_default());
        }
        let blocks = file.get("when").filter(|_| path.starts_with("profiles/api/"));
        for block in
            blocks.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_table)
        {
            let named = block.get("has").and_then(Value::as_array).into_iter().flatten();
            let is_extension = |name: &&str| name.starts_with("GL_") && !name.contains("_VERSION_");
            for name in named.filter_map(Value::as_str).filter(is_extension) {
                gather(block, files, all.entry(name).or_default());
            }
        }
    }
    all.remove("refpages");
    for line in FEATURES.lines() {
        let (feature, names) = (line.split('\t').next(), line.rsplit('\t').next());
        let (feature, names) = feature.zip(names).expect("a line has fields");
        // WebGL's extensions name the feature of the registry that they stand for.
        let brings = |name: &str, words: &Words| {
            name == feature || name.starts_with("WEBGL_") && words.contains(feature)
        };
        let owners = all.iter_mut().filter(|(name, words)| brings(name, words));
        owners.for_each(|(_, words)| words.extend(names.split(' ')));
    }

    let value = |line: &'static str| {
        let (name, rest) = line.split_once("\t0x")?;
        Some((name, u32::from_str_radix(rest.split('\t').next()?, 16).ok()?))
    };
    let values: HashMap<&str, u32> = ENUMS.lines().filter_map(value).collect();
    let mut code = String::from("&[");
    for (extension, words) in all {
        let enums = Vec::from_iter(words.iter().filter_map(|word| values.get(word)));
        let names = Vec::from_iter(
            words.iter().filter(|word| word.starts_with("gl") || word.contains('-')),
        );
        let _ = writeln!(
            code,
            "Mentions {{ extension: {extension:?}, enums: &{enums:?}, names: &{names:?} }},"
        );
    }
    code + "]"
}

/// Every key and string of a table, with those of the files that it includes.
fn gather<'a>(table: &'a Table, files: &'a [(&str, Table)], words: &mut Words<'a>) {
    let included =
        table.get("file").and_then(Value::as_str).filter(|_| !table.contains_key("only"));
    if let Some((_, file)) = files.iter().find(|(path, _)| Some(*path) == included) {
        gather(file, files, words);
    }
    let mut values: Vec<&Value> =
        table.iter().filter(|(key, _)| *key != "about").map(|(_, own)| own).collect();
    words.extend(table.keys().map(String::as_str));
    while let Some(value) = values.pop() {
        match value {
            Value::String(word) => _ = words.insert(word),
            Value::Array(items) => values.extend(items),
            Value::Table(inner) => gather(inner, files, words),
            _ => {}
        }
    }
}
