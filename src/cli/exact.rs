//! `uwdg exact`.

use std::path::PathBuf;

use uwdg::{Exact, Outcome, Points, Problem};

use super::flags::EvolutionFlags;
use super::lists::count;
use super::output::Output;
use super::progress::with_bar;
use super::{Result, files};

#[derive(clap::Args)]
#[command(mut_arg("format", |format| format.default_value("csv")))]
#[command(after_help = "Examples:
  uwdg exact --data 'sech(x)' --cubic 2 --domain -30,30 --out u.csv
  uwdg exact --data '2*sech(x)' --images none --domain -5,5 --kinetic 1/2 --cubic 1 --digits 4
  uwdg exact --data 'sin(x)*sin(y)' --domain 0,pi --ends dirichlet --cubic 1 --at points.npy")]
pub struct Arguments {
    /// So many evenly spaced points along each axis, from its first end; between walls the second end is added
    #[arg(long, default_value = "256", value_parser = count::<u64>, allow_hyphen_values = true, value_name = "M")]
    points: u64,
    /// The points of a file, with a column for each axis
    #[arg(long, value_name = "FILE", conflicts_with = "points")]
    at: Option<PathBuf>,
    /// The error is below 10^-D times the largest |u|
    #[arg(long, default_value = "12", value_parser = count::<usize>, allow_hyphen_values = true, value_name = "D")]
    digits: usize,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    problem: EvolutionFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut exact = Exact::new(Problem::default());
        exact.digits = self.digits;
        self.problem.apply(&mut exact.problem)?;
        let printer =
            self.output.open(&self.at.as_deref().into_iter().chain(self.problem.input()).collect::<Vec<_>>())?;
        let points = match &self.at {
            Some(path) => Points::read(&files::read(path)?, &exact.problem).map_err(files::about(path))?,
            None => Points::grid(self.points),
        };
        points.check(&exact.problem)?;
        let values = with_bar(|_| exact.run()?.at(&points))?;
        printer.print(&values, &values.notes).and(Ok(Outcome::Holds))
    }
}
