//! `uwdg check`.

use std::path::PathBuf;

use uwdg::check::{Check, SolutionFile};
use uwdg::rug::Rational;
use uwdg::{Outcome, Precision, parse_number};

use super::flags::{MeasureFlag, ProblemFlags, TableFlags, count};
use super::progress::with_bar;
use super::{Result, files};

#[derive(clap::Args)]
#[command(after_help = "A flag overrides what the files state, and that overrides the default.")]
pub struct Arguments {
    /// Another solver's solutions, one file for each mesh; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The polynomial degree k
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true)]
    degree: Option<usize>,
    /// The distance that counts as agreement, as a share of the scheme's own smallest error
    #[arg(long, default_value = "0.01", value_parser = parse_number, allow_hyphen_values = true, value_name = "SHARE")]
    tolerance: Rational,
    /// The arithmetic of the solver that wrote the files: f32, f64, a number of bits, or auto to go
    /// by the digits written
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    precision: Precision,
    #[command(flatten)]
    measure: MeasureFlag,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut check = Check::default();
        (check.measures, check.digits) = (self.measure.measures()?, self.table.digits());
        (check.tolerance, check.precision) = (self.tolerance.to_f64(), self.precision);
        let plot = self.table.plot.destination(self.files.iter().map(PathBuf::as_path).chain(self.problem.input()))?;
        let read = |path: &PathBuf| -> Result<SolutionFile> {
            let mut file = SolutionFile::read(&path.to_string_lossy(), &files::read(path)?)?;
            file.degree = self.degree.or(file.degree);
            self.problem.apply(&mut file.problem, &mut Vec::new())?;
            Ok(file)
        };
        let solutions: Vec<_> = self.files.iter().map(read).collect::<Result<_>>()?;
        let comparison = with_bar(|progress| check.run_with_progress(&solutions, progress))?;
        self.table.output.print_with_notes(&comparison, &comparison.errors.notes)?;
        plot.map(|plot| plot.write(&comparison.errors.plot()?)).transpose()?;
        Ok(comparison.outcome())
    }
}
