//! The engine's folders import each other in one direction only.

use std::fs;
use std::path::{Path, PathBuf};

fn files_of(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_of(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|own| own != "rs") => Vec::new(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

/// The first name of each path that starts with `crate::`, outside comments and tests.
fn imports(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]").next().unwrap_or_default().lines();
    let code: String = code.filter(|line| !line.trim_start().starts_with("//")).collect();
    let first_name = |path: &str| {
        path.trim().chars().take_while(|own| own.is_alphanumeric() || *own == '_').collect()
    };
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap_or_default().split(',').collect(),
        None => vec![rest],
    });
    paths.map(first_name).filter(|name: &String| !name.is_empty()).collect()
}

#[test]
fn a_folder_imports_only_those_above_it_in_the_list_of_modules() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(source.join("lib.rs")).unwrap();
    let declared = |line: &str| {
        Some(
            line.trim_start_matches("pub ")
                .strip_prefix("mod ")?
                .trim_end()
                .strip_suffix(';')?
                .to_owned(),
        )
    };
    let modules: Vec<String> = root.lines().filter_map(declared).collect();
    assert!(modules.len() > 10, "{modules:?}");

    let (mut upward, mut count) = (Vec::new(), 0);
    for (index, module) in modules.iter().enumerate() {
        for file in files_of(&source.join(module)) {
            let imported = imports(&fs::read_to_string(&file).unwrap());
            count += imported.len();
            let wrong = imported.into_iter().filter(|name| !modules[..=index].contains(name));
            upward.extend(wrong.map(|name| format!("{} imports crate::{name}", file.display())));
        }
    }
    assert!(count > 100, "only {count} imports were found");
    assert!(upward.is_empty(), "{upward:#?}");
}
