//! `uwdg inspect`.

use uwdg::{Inspection, Outcome};

use super::Result;
use super::flags::ProblemFlags;
use super::lists::count;
use super::output::{Output, PlotFlag};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg inspect -k 4 --flux central
  uwdg inspect -k 3 --mesh pattern:1,2 --initial l2 --format json
  uwdg inspect -k 2 -N 40 --plot dispersion.svg")]
pub struct Arguments {
    /// The polynomial degree k
    #[arg(long, short = 'k', value_parser = count::<usize>, allow_hyphen_values = true)]
    degree: usize,
    /// The number of cells N, on which A3 and the stable steps can depend
    #[arg(long, short = 'N', value_parser = count::<u64>, allow_hyphen_values = true)]
    cells: Option<u64>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: PlotFlag,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let (problem, cells) = self.problem.on_one_mesh(self.cells)?;
        let printer = self.output.open(&self.problem.inputs())?;
        let plot = self.plot.open(&printer.destination, &self.problem.inputs())?;
        let inspection = Inspection::of(&problem, self.degree, cells)?;
        printer.print(&inspection, [])?;
        plot.map(|plot| plot.write(&inspection.plot()?)).transpose()?;
        Ok(Outcome::Holds)
    }
}
