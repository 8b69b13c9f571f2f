//! `uwdg solve`.

use std::path::PathBuf;

use uwdg::{Outcome, Problem, Solve};

use super::Result;
use super::flags::{ProblemFlags, count, destination};
use super::progress::with_bar;

#[derive(clap::Args)]
pub struct Arguments {
    /// The polynomial degree k
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true)]
    degree: usize,
    /// The number of cells N, unless a file of nodes gives it
    #[arg(long, value_parser = count::<u64>, allow_hyphen_values = true)]
    cells: Option<u64>,
    /// Write this many values in each cell, in place of the Legendre coefficients
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true, value_name = "COUNT")]
    samples: Option<usize>,
    /// Significant digits
    #[arg(long, default_value = "17", value_parser = count::<usize>, allow_hyphen_values = true)]
    digits: usize,
    /// The file to write, whole or not at all; - is standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let (mut problem, mut cells) = (Problem::default(), Vec::from_iter(self.cells));
        self.problem.apply(&mut problem, &mut cells)?;
        let mut solve =
            Solve::new(problem, self.degree, *cells.first().ok_or("give the number of cells with --cells")?);
        (solve.samples, solve.digits) = (self.samples, self.digits);
        let out = destination(&self.out, self.problem.input())?;
        let solved = with_bar(|progress| {
            progress(0, 1);
            solve.run()
        })?;
        out.write(&solved.to_string()).and(Ok(Outcome::Holds))
    }
}
