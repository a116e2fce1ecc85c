//! Turns the registry's enum table into Rust constants.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("consts.rs"), constants())
}

fn constants() -> String {
    let mut code = String::new();
    for line in glverdict_data::ENUMS.lines() {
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
