//! The `biotope` command.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main(biotope::catalog())
}
