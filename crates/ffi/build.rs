//! Writes an entry point for each signature of the registry.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        // The addresses that we hand out must be ours, even in a process that has a real libGL.
        println!("cargo::rustc-link-arg-cdylib=-Wl,-Bsymbolic");
    }
    let (mut functions, mut table) = (String::new(), String::new());
    for signature in glverdict_data::signatures() {
        let name = signature.name;
        let types: Vec<_> = signature.parameters().map(|one| one.c_type().rust_name()).collect();
        functions += &entry_point(name, signature.result_type().rust_name(), &types);
        let _ = writeln!(table, "({name:?}, Address({name} as *const c_void)),");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let table = format!("static ENTRY_POINTS: &[(&str, Address)] = &[\n{table}];\n");
    fs::write(out.join("entry_points.rs"), functions + &table)
}

/// A function that passes its arguments on as 64-bit words.
fn entry_point(name: &str, returns: &str, types: &[&str]) -> String {
    let (mut parameters, mut words) = (String::new(), String::new());
    for (index, &rust) in types.iter().enumerate() {
        let _ = write!(parameters, "a{index}: {rust}, ");
        let _ = match rust {
            "f32" | "f64" => write!(words, "(a{index} as f64).to_bits() as i64, "),
            _ => write!(words, "a{index} as i64, "),
        };
    }
    let result = if returns == "()" { ";".into() } else { format!(" as {returns}") };
    format!(
        "#[unsafe(no_mangle)] unsafe extern \"system\" fn {name}({parameters}) -> {returns} {{ \
         (unsafe {{ enter(Function::{}, &[{words}]) }}){result} }}\n",
        &name[2..]
    )
}
