//! Writes an entry point for each signature of the registry.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

const SIGNATURES: &str = "commands.tsv";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={SIGNATURES}");
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        // The addresses that we hand out must be ours, even in a process that has a real libGL.
        println!("cargo::rustc-link-arg-cdylib=-Wl,-Bsymbolic");
    }
    let (mut functions, mut table) = (String::new(), String::new());
    for line in fs::read_to_string(SIGNATURES)?.lines() {
        let fields: Vec<_> = line.split('\t').collect();
        let [name, returns, _alias, parameters @ ..] = &fields[..] else { continue };
        let types = parameters.iter().filter_map(|parameter| parameter.split('|').next());
        let types: Vec<_> = types.filter(|c_type| !c_type.is_empty()).map(rust_type).collect();
        functions += &entry_point(name, rust_type(returns), &types);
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
         (unsafe {{ enter({name:?}, &[{words}]) }}){result} }}\n"
    )
}

/// The Rust type that is passed as this C type is.
fn rust_type(c_type: &str) -> &'static str {
    let vendor_free = ["ARB", "EXT", "NV", "OES", "AMD", "KHR"].iter();
    match vendor_free.fold(c_type, |name, vendor| name.trim_end_matches(vendor)) {
        pointer if pointer.contains('*') => "usize",
        "GLsync" | "GLDEBUGPROC" | "GLVULKANPROC" | "GLeglImage" | "GLeglClientBuffer" => "usize",
        "GLintptr" | "GLsizeiptr" | "GLvdpauSurface" => "isize",
        "void" => "()",
        "GLenum" | "GLuint" | "GLbitfield" | "GLhandle" => "u32",
        "GLint" | "GLsizei" | "GLfixed" | "GLclampx" => "i32",
        "GLfloat" | "GLclampf" => "f32",
        "GLdouble" | "GLclampd" => "f64",
        "GLboolean" | "GLubyte" => "u8",
        "GLbyte" => "i8",
        "GLushort" | "GLhalf" => "u16",
        "GLshort" => "i16",
        "GLint64" => "i64",
        "GLuint64" => "u64",
        _ => panic!("{SIGNATURES} has the unknown type {c_type}"),
    }
}
