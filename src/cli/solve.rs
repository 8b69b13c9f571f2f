//! `uwdg solve`.

use std::path::PathBuf;

use uwdg::{Format, Outcome, Solve};

use super::flags::ProblemFlags;
use super::lists::count;
use super::output::{AnyFormat, PlotFlag};
use super::progress::with_bar;
use super::{Result, tell};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg solve -k 2 -N 20 -T 0 --out start.csv
  uwdg solve -k 3 -N 40 --post --samples 10 --out post.csv
  uwdg solve -k 3 -N 16 --waves 1:1 --plot error.svg")]
pub struct Arguments {
    /// The polynomial degree k
    #[arg(long, short = 'k', value_parser = count::<usize>, allow_hyphen_values = true)]
    degree: usize,
    /// The number of cells N, unless a file of nodes gives it
    #[arg(long, short = 'N', value_parser = count::<u64>, allow_hyphen_values = true)]
    cells: Option<u64>,
    /// Write this many values in each cell, in place of the Legendre coefficients
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true, value_name = "COUNT")]
    samples: Option<usize>,
    /// Write the post-processed u* in place of u_h
    #[arg(long)]
    post: bool,
    /// Significant digits
    #[arg(long, default_value = "17", value_parser = count::<usize>, allow_hyphen_values = true)]
    digits: usize,
    /// csv, npy or npz
    #[arg(long, default_value = "csv")]
    format: AnyFormat,
    /// The file to write, whole or not at all; - is standard output [default: -, or nothing beside a plot]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotFlag,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let (problem, cells) = self.problem.on_one_mesh(self.cells)?;
        let mut solve = Solve::new(problem, self.degree, cells.ok_or("give the number of cells with --cells")?);
        solve.samples = self.samples;
        solve.digits = self.digits;
        solve.post = self.post;
        if !self.format.is_binary() && self.format != AnyFormat::Text(Format::Csv) {
            return Err("a solution is written as csv, npy or npz".into());
        }
        let out = self.format.open(self.out.as_deref(), &self.problem.inputs())?;
        let plot = self.plot.open(&out, &self.problem.inputs())?;
        if self.out.is_some() || plot.is_none() {
            let solved = with_bar(|progress| {
                progress(0, 1);
                solve.run()
            })?;
            if self.format.is_binary() {
                self.format.write(&out, &solved.arrays(), &solved.notes)?;
            } else {
                out.write(&solved.to_string())?;
                solved.notes.iter().for_each(|note| tell(format_args!("note: {note}")));
            }
        }
        plot.map(|plot| plot.write(&solve.plot()?)).transpose()?;
        Ok(Outcome::Holds)
    }
}
