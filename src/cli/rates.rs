//! `uwdg rates`.

use std::path::PathBuf;

use uwdg::rates::{Rates, Spacing};
use uwdg::rug::{Float, Rational};
use uwdg::{Outcome, parse_number};

use super::flags::{Output, PlotFlag};
use super::{Result, files};

#[derive(clap::Args)]
pub struct Arguments {
    /// A table with one column of N or h and any number of errors; - is standard input
    file: PathBuf,
    /// Exit with 1 unless every column has at least this order, or with 3 if the data cannot tell
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true, value_name = "P")]
    expect: Option<Rational>,
    /// Whether the meshes are given by their number of cells or by their size
    #[arg(long, value_name = "n|h")]
    first_column: Option<Spacing>,
    /// Keep only this column; repeat the flag for more
    #[arg(long, value_name = "NAME")]
    column: Vec<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: PlotFlag,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut rates = Rates::default();
        (rates.first_column, rates.columns) = (self.first_column, self.column);
        rates.expect = self.expect.map(|order| Float::with_val(f64::MANTISSA_DIGITS, order).to_f64());
        let plot = self.plot.destination([&*self.file])?;
        let orders = rates.read(&files::read(&self.file)?).map_err(files::about(&self.file))?;
        self.output.print_with_notes(&orders, &orders.notes)?;
        plot.map(|plot| plot.write(&orders.plot()?)).transpose()?;
        Ok(orders.outcome())
    }
}
