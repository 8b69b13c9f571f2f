//! `uwdg compare`.

use std::path::PathBuf;

use uwdg::check::SolutionFile;
use uwdg::compare::{Against, Compare};
use uwdg::rug::{Float, Rational};
use uwdg::{Outcome, parse_number};

use super::Result;
use super::flags::{MEASURES, NormFlag, ProblemFlags, measures};
use super::lists::{count, numbers};
use super::output::{Output, PlotFlag};
use super::progress::with_bar;
use super::solutions::LayoutFlags;

#[derive(clap::Args)]
#[command(after_help = "A flag overrides what the files state, and that overrides the default.

Examples:
  uwdg compare a.csv b.csv c.csv --data 'sech(x)' --cubic 2 --domain -30,30 --expect 2
  uwdg compare a.npy b.npy --steps 0.02,0.01 --data 'exp(sin(x))' --cubic 1 --plot orders.svg
  uwdg compare a.npy b.npy -k 3 --steps 0.02,0.01 --against scheme --initial l2 --format latex")]
pub struct Arguments {
    /// Any solver's values, as text with the columns x,re,im and maybe t and y, or as .npy, .npz or .mat; - is
    /// standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// One time step for each file, to take the orders against [default: the spacing of the points]
    #[arg(long, allow_hyphen_values = true, value_name = "LIST")]
    steps: Option<String>,
    /// Exit with 1 unless all errors have at least this order, or with 3 if the files cannot tell
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true, value_name = "P")]
    expect: Option<Rational>,
    #[command(flatten)]
    layout: LayoutFlags,
    /// exact for the true solution, or scheme for the semi-discrete one on the file's mesh
    #[arg(long, default_value = "exact", value_name = "exact|scheme")]
    against: Against,
    #[arg(long, help = format!("With --degree: {MEASURES} [default: all, or against the scheme l2]"), value_name = "LIST")]
    measure: Vec<String>,
    #[command(flatten)]
    norm: NormFlag,
    /// Significant digits
    #[arg(long, default_value = "3", value_parser = count::<usize>, allow_hyphen_values = true)]
    digits: usize,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: PlotFlag,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut compare = Compare::default();
        let steps = self.steps.as_deref().map(numbers);
        compare.steps = steps.transpose().map_err(|error| format!("--steps: {error}"))?;
        compare.expect = self.expect.map(|order| Float::with_val(f64::MANTISSA_DIGITS, order).to_f64());
        compare.digits = self.digits;
        compare.degree = self.layout.degree;
        compare.against = self.against;
        compare.norm = self.norm.norm;
        if !self.measure.is_empty() {
            compare.measures = measures(&self.measure)?;
        }
        let inputs: Vec<_> = self.files.iter().map(PathBuf::as_path).chain(self.problem.inputs()).collect();
        let printer = self.output.open(&inputs)?;
        let plot = self.plot.open(&printer.destination, &inputs)?;
        let read = |path: &PathBuf| self.layout.read(path, SolutionFile::read_points, &self.problem);
        let solutions: Vec<_> = self.files.iter().map(read).collect::<Result<_>>()?;
        let compared = with_bar(|_| compare.run(&solutions))?;
        printer.print(&compared, &compared.notes)?;
        plot.map(|plot| plot.write(&compared.plot()?)).transpose()?;
        Ok(compared.outcome())
    }
}
