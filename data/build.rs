//! Lists the built-in profile files.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for folder in ["profiles", "specs/formats"] {
        println!("cargo::rerun-if-changed={folder}");
        collect_toml(Path::new(folder), &mut files)?;
    }
    files.sort();

    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("paths.rs"), format!("&{files:?}"))?;
    let mut code = String::from("&[\n");
    for file in files {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?})");
        let _ = writeln!(code, "({file:?}, include_str!({path})),");
    }
    fs::write(out.join("files.rs"), code + "]")
}

fn collect_toml(folder: &Path, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect_toml(&path, files)?;
        } else if path.extension().is_some_and(|ending| ending == "toml") {
            files.push(path.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(())
}
