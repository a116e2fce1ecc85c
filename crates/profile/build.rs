//! Turns the registry's enum table into Rust constants, and lists the built-in profile files.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("consts.rs"), constants()?)?;
    fs::write(out.join("built_in.rs"), built_in_files()?)
}

fn constants() -> io::Result<String> {
    const TABLE: &str = "specs/registry/enums.tsv";
    println!("cargo::rerun-if-changed={TABLE}");
    let mut code = String::new();
    for line in fs::read_to_string(TABLE)?.lines() {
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
    Ok(code)
}

fn built_in_files() -> io::Result<String> {
    let mut files = Vec::new();
    for folder in ["profiles", "specs/formats"] {
        println!("cargo::rerun-if-changed={folder}");
        collect_toml(Path::new(folder), &mut files)?;
    }
    files.sort();
    let mut code = String::from("&[\n");
    for file in files {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?})");
        let _ = writeln!(code, "({file:?}, include_str!({path})),");
    }
    Ok(code + "]")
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
