//! `uwdg exact`.

use std::path::PathBuf;

use uwdg::{Exact, Outcome, Points, Problem, Times};

use super::flags::EvolutionFlags;
use super::lists::count;
use super::output::{AnyFormat, PlotFlag, Printer};
use super::progress::with_bar;
use super::{Result, files};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg exact --data 'sech(x)' --cubic 2 --domain -30,30 --out u.csv
  uwdg exact --data 'exp(sin(x))' --cubic 1 --frames 101 --format npz --out u.npz --plot u.svg
  uwdg exact --data 'exp(-(x-1)^2)' --potential 'x^2' --ends open --frames 11 --observe")]
pub struct Arguments {
    /// So many evenly spaced points along each axis, from its first end; between walls the second end is added
    #[arg(long, default_value = "256", value_parser = count::<u64>, allow_hyphen_values = true, value_name = "M")]
    points: u64,
    /// The points of a file, with a column for each axis
    #[arg(long, value_name = "FILE", conflicts_with = "points")]
    at: Option<PathBuf>,
    /// So many evenly spaced times from 0 to T, with both ends
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true, value_name = "F")]
    frames: Option<usize>,
    /// These times, such as 0,0.5,pi/2, in place of --time
    #[arg(long, allow_hyphen_values = true, value_name = "LIST", conflicts_with_all = ["frames", "time"])]
    times: Option<Times>,
    /// Write the mass, the momentum, the energy, the centre and the width in place of u
    #[arg(long, conflicts_with_all = ["points", "at"])]
    observe: bool,
    /// The error is below 10^-D times the largest |u|
    #[arg(long, default_value = "12", value_parser = count::<usize>, allow_hyphen_values = true, value_name = "D")]
    digits: usize,
    /// table, csv, json, markdown, latex, html, npy or npz
    #[arg(long, default_value = "csv")]
    format: AnyFormat,
    /// Write to this file, whole or not at all, in place of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotFlag,
    #[command(flatten)]
    problem: EvolutionFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut exact = Exact::new(Problem::default());
        exact.digits = self.digits;
        exact.times = self.frames.map(Times::frames).transpose()?.or(self.times);
        self.problem.apply(&mut exact.problem)?;
        let inputs = Vec::from_iter(self.at.as_deref().into_iter().chain(self.problem.inputs()));
        let destination = self.format.open(self.out.as_deref(), &inputs)?;
        let plot = self.plot.open(&destination, &inputs)?;
        if self.observe {
            let observables = with_bar(|_| exact.observe())?;
            match self.format {
                AnyFormat::Text(format) => Printer::new(destination, format).print(&observables, &observables.notes)?,
                format => format.write(&destination, &observables.arrays(), &observables.notes)?,
            }
            plot.map(|plot| plot.write(&observables.plot()?)).transpose()?;
            return Ok(Outcome::Holds);
        }
        let points = match &self.at {
            Some(path) => Points::read(&files::read(path)?, &exact.problem).map_err(files::about(path))?,
            None => Points::grid(self.points),
        };
        exact.check_size(&points, self.format.is_binary())?;
        let truth = with_bar(|_| exact.run())?;
        match self.format {
            AnyFormat::Text(format) => Printer::new(destination, format).print(&truth.at(&points)?, &truth.notes)?,
            format => format.write(&destination, &truth.arrays(&points)?, &truth.notes)?,
        }
        plot.map(|plot| plot.write(&truth.plot()?)).transpose()?;
        Ok(Outcome::Holds)
    }
}
