//! Arguments, files, progress and exit codes. It uses the library's public API and nothing else.
//!
//! It is public only for the `uwdg` program and the Python package, and may change in any release.

mod check;
mod compare;
mod exact;
mod files;
mod flags;
mod identities;
mod inspect;
mod lists;
mod output;
mod progress;
mod rates;
mod reproduce;
mod rhs;
mod solutions;
mod solve;
mod study;
mod theorems;

use std::ffi::OsString;
use std::io::Write;

use clap::{CommandFactory, Parser};
use uwdg::Outcome;

pub use flags::{measures, read_samples};
pub use lists::{count, counting, doubling, numbers};

/// Why a command was refused, in words for the user.
type Refusal = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Refusal>;

/// Solves Schrödinger's equation, i u_t + D u_xx + (G3 |u|² + G5 |u|⁴ + f − V) u = 0, with confirmed digits, and
/// tests your own solver against that. It also verifies ultra-weak discontinuous Galerkin (DG) methods.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit codes: 0 every check holds, 1 a check failed, 2 bad or refused input, 3 inconclusive.

Examples:
  uwdg exact --data 'sech(x)' --cubic 2 --ends open --domain -10,10 --frames 11 --plot u.svg
  uwdg compare mine.npz --data 'sech(x)' --cubic 2 --ends open
  uwdg study --data 'exp(sin(x))' --measure l2,flux"
)]
enum Command {
    /// Print a convergence table whose digits are confirmed
    Study(study::Arguments),
    /// Recompute the paper's Tables 2 to 9 and judge every entry
    Reproduce(reproduce::Arguments),
    /// Check the paper's algebra in exact arithmetic
    Identities(identities::Arguments),
    /// Measure each proved rate
    Theorems(theorems::Arguments),
    /// Give the exact orders, constants and stable steps of one scheme
    Inspect(inspect::Arguments),
    /// Find the orders in anyone's table of errors
    Rates(rates::Arguments),
    /// Write the solution u_h(T), or with --time 0 the initial data
    Solve(solve::Arguments),
    /// Judge another DG code's right-hand side to round-off, and name its flaw
    Rhs(rhs::Arguments),
    /// Judge another DG code's solutions, and name its flaw
    Check(check::Arguments),
    /// Write the true solution u(T), for a solver of any kind
    Exact(exact::Arguments),
    /// Measure any solver's point values against the true solution
    Compare(compare::Arguments),
    /// Print the completions for a shell
    #[command(after_help = "Examples:
  uwdg completions bash > ~/.local/share/bash-completion/completions/uwdg
  uwdg completions zsh > ~/.zfunc/_uwdg")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<Outcome> {
        match self {
            Self::Study(arguments) => arguments.run(),
            Self::Identities(arguments) => arguments.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "uwdg", &mut script);
                files::print(&String::from_utf8_lossy(&script)).and(Ok(Outcome::Holds))
            }
            Self::Reproduce(arguments) => arguments.run(),
            Self::Theorems(arguments) => arguments.run(),
            Self::Rates(arguments) => arguments.run(),
            Self::Solve(arguments) => arguments.run(),
            Self::Check(arguments) => arguments.run(),
            Self::Rhs(arguments) => arguments.run(),
            Self::Exact(arguments) => arguments.run(),
            Self::Compare(arguments) => arguments.run(),
            Self::Inspect(arguments) => arguments.run(),
        }
    }
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// Runs a command line, whose first word is the program's name, and returns the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match Command::parse_from(arguments).run() {
        Ok(Outcome::Holds) => 0,
        Ok(Outcome::Fails) => 1,
        Ok(Outcome::Inconclusive) => 3,
        Err(refusal) => {
            tell(format_args!("error: {refusal}"));
            2
        }
    }
}
