//! The program `ifc-tools`.

fn main() -> std::process::ExitCode {
    ifc_tools::run(std::env::args_os())
}
