//! `uwdg study`.

use uwdg::{Outcome, Precision, Study, Times};

use super::Result;
use super::flags::{MEASURES, NormFlag, ProblemFlags, measures};
use super::lists::{List, count, counting, doubling, joined};
use super::output::{Output, PlotFlag};
use super::progress::with_bar;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg study -k 2..4 -N 10..160 --measure l2 E_f
  uwdg study --data 'exp(sin(x))' --mesh perturbed --plot errors.svg
  uwdg study -k 8 -N 1e9 --flux central --certify --format csv")]
pub struct Arguments {
    /// The polynomial degrees k, such as 2,4 or 2..8 [default: 2,3,4]
    #[arg(long, short = 'k', value_parser = counting::<usize>, num_args = 1.., allow_negative_numbers = true, value_name = "LIST")]
    degree: Vec<List<usize>>,
    /// The numbers of cells N; a range such as 10..160 doubles [default: 10..160]
    #[arg(long, short = 'N', value_parser = doubling::<u64>, num_args = 1.., allow_negative_numbers = true, value_name = "LIST")]
    cells: Vec<List<u64>>,
    #[arg(long, default_value = "all", help = MEASURES, num_args = 1.., value_name = "LIST")]
    measure: Vec<String>,
    /// Measure the errors at so many evenly spaced times from 0 to T, with both ends
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true, value_name = "F")]
    frames: Option<usize>,
    /// auto (confirmed digits), f32, f64 or a number of bits
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    precision: Precision,
    /// Prove bounds on each error, by ball arithmetic
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", default_value = "false", hide_default_value = true, hide_possible_values = true, value_name = "true")]
    certify: std::primitive::bool,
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
        let mut study = Study::default();
        let asked = joined(self.cells);
        let mut cells = asked.clone().unwrap_or_default();
        self.problem.apply(&mut study.problem, &mut cells)?;
        if asked.is_some() || !cells.is_empty() {
            study.cells = cells;
        }
        study.norm = self.norm.norm;
        study.times = self.frames.map(Times::frames).transpose()?;
        study.degrees = joined(self.degree).unwrap_or(study.degrees);
        study.measures = measures(&self.measure)?;
        study.precision = self.precision;
        study.digits = self.output.digits(self.digits, &study.problem.equation);
        study.certify = self.certify;
        let printer = self.output.open(&self.problem.inputs())?;
        let plot = self.plot.open(&printer.destination, &self.problem.inputs())?;
        let table = with_bar(|progress| study.run_with_progress(progress))?;
        printer.print(&table, &table.notes)?;
        plot.map(|plot| plot.write(&table.plot()?)).transpose()?;
        Ok(table.outcome())
    }
}
