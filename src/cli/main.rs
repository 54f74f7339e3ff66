//! The `pyre` command.

fn main() {}
