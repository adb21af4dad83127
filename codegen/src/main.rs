//! The `expressgen` program.

fn main() -> std::process::ExitCode {
    expressgen::cli::run(std::env::args_os())
}
