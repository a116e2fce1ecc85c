//! Writes a typed caller for each distinct C signature of the registry, for `src/foreign.rs`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{env, fs, io};

use glverdict_data::{CType, Signature, signatures};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    // Functions with the same types give the same text, so the set keeps one caller for them all.
    let rows: BTreeSet<String> = signatures().map(row).collect();
    let table = format!("&[\n{}]\n", String::from_iter(rows));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("callers.rs"), table)
}

/// The types of a signature, and a closure that calls an address as a function of those types.
fn row(signature: Signature) -> String {
    let (mut c_types, mut rust_types, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (index, parameter) in signature.parameters().enumerate() {
        let c_type = parameter.c_type();
        c_types.push(format!("CType::{c_type:?}"));
        rust_types.push(rust_type(c_type));
        arguments.push(match c_type {
            CType::Pointer => format!("std::ptr::with_exposed_provenance_mut(words[{index}] as _)"),
            CType::F32 | CType::F64 => format!("f64::from_bits(words[{index}] as _) as _"),
            _ => format!("words[{index}] as _"),
        });
    }
    let result = signature.result_type();
    let pointer_type =
        format!("unsafe extern \"system\" fn({}) -> {}", rust_types.join(", "), rust_type(result));
    let call = format!(
        "std::mem::transmute::<NonNull<c_void>, {pointer_type}>(address)({})",
        arguments.join(", ")
    );
    let body = match result {
        CType::Void => format!("{call}; 0"),
        CType::Pointer => format!("{call}.expose_provenance() as _"),
        CType::F32 | CType::F64 => format!("({call} as f64).to_bits() as _"),
        _ => format!("{call} as _"),
    };
    let binding = if arguments.is_empty() { "_" } else { "words" };
    format!(
        "// SAFETY: `Function` uses this row only for a function of these types.\n\
         (CType::{result:?}, &[{}], |address, {binding}| unsafe {{ {body} }}),\n",
        c_types.join(", ")
    )
}

/// Rust does not promise to pass an integer as it passes a pointer, so a pointer stays one.
fn rust_type(c_type: CType) -> &'static str {
    if c_type == CType::Pointer { "*mut c_void" } else { c_type.rust_name() }
}
