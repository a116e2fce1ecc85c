//! The `glverdict` command.

fn main() {}
