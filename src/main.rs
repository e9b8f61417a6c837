//! The `termcapd` command.

fn main() -> std::process::ExitCode {
    termcapd::main()
}
