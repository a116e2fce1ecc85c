//! Counts the statements on standard input, to time the reader beside `apitrace dump`.

use glverdict_script::{Error, Reader};

fn main() -> Result<(), Error> {
    let (mut statements, mut calls) = (0_u64, 0_u64);
    for statement in Reader::new(std::io::stdin().lock()) {
        statements += 1;
        calls += u64::from(statement?.call().is_some());
    }
    println!("{statements} statements, of which {calls} are GL calls");
    Ok(())
}
