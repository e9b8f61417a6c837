//! The `termcapd` command.

fn main() {}
