//! `uwdg study`.

use uwdg::{Outcome, Precision, Study};

use super::Result;
use super::flags::{MeasureFlag, ProblemFlags, TableFlags, count};
use super::progress::with_bar;

#[derive(clap::Args)]
pub struct Arguments {
    /// The polynomial degrees k [default: 2,3,4]
    #[arg(long, value_delimiter = ',', value_parser = count::<usize>, allow_hyphen_values = true, value_name = "LIST")]
    degree: Vec<usize>,
    /// The numbers of cells N [default: 10,20,40,80,160]
    #[arg(long, value_delimiter = ',', value_parser = count::<u64>, allow_hyphen_values = true, value_name = "LIST")]
    cells: Vec<u64>,
    #[command(flatten)]
    measure: MeasureFlag,
    /// auto (confirmed digits), f32, f64 or a number of bits
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    precision: Precision,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(mut self) -> Result<Outcome> {
        let mut study = Study::default();
        self.problem.apply(&mut study.problem, &mut self.cells)?;
        if !self.degree.is_empty() {
            study.degrees = self.degree;
        }
        if !self.cells.is_empty() {
            study.cells = self.cells;
        }
        (study.measures, study.precision) = (self.measure.measures()?, self.precision);
        study.digits = self.table.digits();
        let plot = self.table.plot.destination(self.problem.input())?;
        let table = with_bar(|progress| study.run_with_progress(progress))?;
        self.table.output.print_with_notes(&table, &table.notes)?;
        plot.map(|plot| plot.write(&table.plot()?)).transpose()?;
        Ok(table.outcome())
    }
}
