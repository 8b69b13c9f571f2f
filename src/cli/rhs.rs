//! `uwdg rhs`.

use std::path::PathBuf;

use clap::builder::Resettable;
use uwdg::Outcome;
use uwdg::rhs::Rhs;

use super::Result;
use super::flags::ProblemFlags;
use super::output::Output;
use super::solutions::SolutionFlags;

#[derive(clap::Args)]
// The flags of a diagnosis are added to those already given, so the later one wins.
#[command(args_override_self = true, mut_arg("data", |data| data.conflicts_with(Resettable::Reset).overrides_with("waves")))]
#[command(
    after_help = "Use random complex coefficients on a few cells, and save all their digits. Where a formula holds t,
--time is the time of the state.

Examples:
  uwdg rhs c.npy dcdt.npy -k 3 --flux ipdg:40
  uwdg rhs c.npy dcdt.npy --cubic 1 --basis lobatto --quadrature lobatto:k+1 --mass lobatto"
)]
pub struct Arguments {
    /// Any u_h, in a layout that check reads
    state: PathBuf,
    /// The du_h/dt that your code gives for it
    slope: PathBuf,
    #[command(flatten)]
    solutions: SolutionFlags,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let inputs: Vec<_> = [self.state.as_path(), &self.slope].into_iter().chain(self.problem.inputs()).collect();
        let printer = self.output.open(&inputs)?;
        let rhs = Rhs { precision: self.solutions.precision, ..Rhs::default() };
        let read = |path| self.solutions.read(path, &self.problem);
        let verdict = rhs.run(&read(&self.state)?, &read(&self.slope)?)?;
        printer.print(&verdict, &verdict.notes).and(Ok(verdict.outcome))
    }
}
