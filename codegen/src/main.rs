//! The `expressgen` program.

/// Emitting makes and drops millions of small tokens, which takes the system's allocator a quarter
/// of the whole run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    expressgen::cli::run(std::env::args_os())
}
