//! Times `lint` beside `grep`, which does no more than find the calls.
//!
//! `cargo bench --bench lint` writes a million lines of C with a GL call on every tenth. Paths after
//! `--` are taken in place of those.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

const FILES: usize = 1000;
const FUNCTIONS_IN_A_FILE: usize = 100;
const ROUNDS: usize = 5;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Each function has ten lines. One call in twenty is refused on OpenGL ES 3.0.
fn write_tree(folder: &Path) -> Outcome<()> {
    for file in 0..FILES {
        let mut text = String::new();
        for function in 0..FUNCTIONS_IN_A_FILE {
            let call = match function % 20 {
                0 => "glTexImage2D(GL_TEXTURE_2D, 0, GL_RED, w, h, 0, GL_RED, GL_FLOAT, p)".into(),
                1..5 => format!("glViewport(0, 0, {file}, h)"),
                5..10 => format!("glUniform1f(w, {function}.5f)"),
                _ => "glBindTexture(GL_TEXTURE_2D, names[w])".into(),
            };
            writeln!(
                text,
                "/* Step {function}. */\nint step{function}(int w, int h, void *p)\n{{"
            )?;
            writeln!(text, "    if (w > h)\n        log_line(\"wide: %d\", w);\n    {call};")?;
            writeln!(text, "    return w * h;\n}}\n\n")?;
        }
        fs::write(folder.join(format!("{file}.c")), text)?;
    }
    Ok(())
}

fn median(program: &str, arguments: &[&str], tree: &Path) -> Outcome<Duration> {
    let mut times = Vec::new();
    for _ in 0..ROUNDS {
        let start = Instant::now();
        // grep stops at the first match if its output goes nowhere.
        let output =
            Command::new(program).args(arguments).arg(tree).stderr(Stdio::null()).output()?;
        if output.status.code().is_none_or(|own| own > 1) {
            return Err(format!("{program} failed on {}", tree.display()).into());
        }
        times.push(start.elapsed());
    }
    times.sort();
    Ok(times[ROUNDS / 2])
}

fn main() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let mut trees =
        Vec::from_iter(env::args().skip(1).filter(|own| own != "--bench").map(PathBuf::from));
    if trees.is_empty() {
        write_tree(scratch.path())?;
        trees.push(scratch.path().into());
    }
    for tree in trees {
        println!("{}", tree.display());
        println!("  grep: {:.2?}", median("grep", &["-rnE", r"gl\.?[A-Za-z0-9]+\("], &tree)?);
        for format in ["human", "json", "sarif"] {
            let arguments = ["lint", "--profile", "gles-3.0", "--format", format];
            println!(
                "  lint, {format}: {:.2?}",
                median(env!("CARGO_BIN_EXE_glverdict"), &arguments, &tree)?
            );
        }
    }
    Ok(())
}
