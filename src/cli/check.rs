//! `uwdg check`.

use std::path::PathBuf;

use clap::builder::Resettable;
use uwdg::check::Check;
use uwdg::rug::Rational;
use uwdg::{Outcome, parse_number};

use super::Result;
use super::flags::{MEASURES, NormFlag, ProblemFlags, measures};
use super::lists::count;
use super::output::{Output, PlotFlag};
use super::progress::with_bar;
use super::solutions::SolutionFlags;

#[derive(clap::Args)]
// The flags of a diagnosis are added to those already given, so the later one wins.
#[command(args_override_self = true, mut_arg("data", |data| data.conflicts_with(Resettable::Reset).overrides_with("waves")))]
#[command(after_help = "A flag overrides what the files state, and that overrides the default.

Examples:
  uwdg check u20.csv u40.csv u80.csv -k 2
  uwdg check coefficients.npy --initial l2 --basis orthonormal
  uwdg check u.txt -k 3 --domain 0,1 --data 'sin(2*pi*x)' -T 0.05")]
pub struct Arguments {
    /// Another solver's solutions, one file for each mesh; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    solutions: SolutionFlags,
    /// The distance that counts as agreement, as a share of the scheme's own smallest error
    #[arg(long, default_value = "0.01", value_parser = parse_number, allow_hyphen_values = true, value_name = "SHARE")]
    tolerance: Rational,
    /// Give the verdict alone, and seek no cause for a file that differs
    #[arg(long)]
    no_diagnosis: bool,
    #[arg(long, default_value = "all", help = MEASURES, value_name = "LIST")]
    measure: Vec<String>,
    /// Significant digits [default: 3, or for the free equation 12 in CSV and JSON]
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true)]
    digits: Option<usize>,
    #[command(flatten)]
    norm: NormFlag,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: PlotFlag,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut check = Check::default();
        let measures = measures(&self.measure)?;
        check.tolerance = self.tolerance.to_f64();
        check.precision = self.solutions.precision;
        check.measures = measures;
        check.diagnoses = !self.no_diagnosis;
        check.norm = self.norm.norm;
        let inputs: Vec<_> = self.files.iter().map(PathBuf::as_path).chain(self.problem.inputs()).collect();
        let printer = self.output.open(&inputs)?;
        let plot = self.plot.open(&printer.destination, &inputs)?;
        let solutions: Vec<_> =
            self.files.iter().map(|path| self.solutions.read(path, &self.problem)).collect::<Result<_>>()?;
        check.digits = self.output.digits(self.digits, &solutions[0].problem.equation);
        let comparison = with_bar(|progress| check.run_with_progress(&solutions, progress))?;
        printer.print(&comparison, &comparison.errors.notes)?;
        plot.map(|plot| plot.write(&comparison.plot()?)).transpose()?;
        Ok(comparison.outcome())
    }
}
