//! The `uwdg` command.

fn main() -> std::process::ExitCode {
    uwdg::cli::run(std::env::args_os()).into()
}
