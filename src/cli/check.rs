//! `uwdg check`.

use std::path::PathBuf;

use clap::builder::Resettable;
use uwdg::check::{Basis, Check, SolutionFile};
use uwdg::rug::Rational;
use uwdg::{Domain, Outcome, Precision, parse_number};

use super::flags::{MEASURES, ProblemFlags, measures};
use super::lists::{count, items};
use super::output::{Output, PlotFlag};
use super::progress::with_bar;
use super::{Result, files};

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
    /// The polynomial degree k
    #[arg(long, short = 'k', value_parser = count::<usize>, allow_hyphen_values = true)]
    degree: Option<usize>,
    /// The number of cells N, for a file that does not show it
    #[arg(long, short = 'N', value_parser = count::<u64>, allow_hyphen_values = true)]
    cells: Option<u64>,
    /// The names of the columns, such as x,re,im, in place of a header; - for one to pass over
    #[arg(long, allow_hyphen_values = true, value_name = "NAMES")]
    columns: Option<String>,
    /// What the coefficients multiply: legendre, orthonormal, physical, monomial, gauss or lobatto
    #[arg(long, default_value = "legendre")]
    basis: Basis,
    /// The interval of xi and of the basis
    #[arg(long, default_value = "-1,1", allow_hyphen_values = true, value_name = "A,B")]
    reference_cell: Domain,
    /// The distance that counts as agreement, as a share of the scheme's own smallest error
    #[arg(long, default_value = "0.01", value_parser = parse_number, allow_hyphen_values = true, value_name = "SHARE")]
    tolerance: Rational,
    /// The arithmetic of the solver that wrote the files: f32, f64, a number of bits, or auto to go
    /// by the digits written
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    precision: Precision,
    #[arg(long, default_value = "all", help = MEASURES, value_name = "LIST")]
    measure: Vec<String>,
    /// Significant digits [default: 3, or for the free equation 12 in CSV and JSON]
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true)]
    digits: Option<usize>,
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
        check.measures = measures(&self.measure)?;
        (check.tolerance, check.precision) = (self.tolerance.to_f64(), self.precision);
        let inputs: Vec<_> = self.files.iter().map(PathBuf::as_path).chain(self.problem.inputs()).collect();
        let printer = self.output.open(&inputs)?;
        let plot = self.plot.open(&printer.destination, &inputs)?;
        let columns: Vec<&str> = self.columns.iter().flat_map(|names| items(names)).collect();
        let read = |path: &PathBuf| -> Result<SolutionFile> {
            let mut file = SolutionFile::read_with_columns(&path.to_string_lossy(), &files::read(path)?, &columns)?;
            self.problem.apply(&mut file.problem, &mut Vec::from_iter(self.cells))?;
            (file.degree, file.cells) = (self.degree.or(file.degree), self.cells.or(file.cells));
            (file.basis, file.reference_cell) = (self.basis, self.reference_cell.clone());
            Ok(file)
        };
        let solutions: Vec<_> = self.files.iter().map(read).collect::<Result<_>>()?;
        check.digits = self.output.digits(self.digits, &solutions[0].problem.equation);
        let comparison = with_bar(|progress| check.run_with_progress(&solutions, progress))?;
        printer.print(&comparison, &comparison.errors.notes)?;
        plot.map(|plot| plot.write(&comparison.plot()?)).transpose()?;
        Ok(comparison.outcome())
    }
}
