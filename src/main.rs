//! The `valueof` command.

fn main() -> std::process::ExitCode {
    valueof::main()
}
