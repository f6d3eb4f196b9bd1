//! The `biotope` command.

fn main() -> std::process::ExitCode {
    biotope::launch(biotope::catalog())
}
