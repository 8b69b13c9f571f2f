//! `uwdg rates`.

use std::path::PathBuf;

use uwdg::rates::{Rates, Spacing};
use uwdg::rug::{Float, Rational};
use uwdg::{Outcome, parse_number};

use super::lists::count;
use super::output::{Output, PlotFlag};
use super::{Result, files};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg rates errors.csv --expect 3
  uwdg rates table.tex --dimension 2 --plot rates.svg
  uwdg rates drag.txt --values")]
pub struct Arguments {
    /// A table of errors: CSV, plain text, Markdown, LaTeX or a log; - is standard input
    file: PathBuf,
    /// Exit with 1 unless every column has at least this order, or with 3 if the data cannot tell
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true, value_name = "P")]
    expect: Option<Rational>,
    /// The counts are totals in this many dimensions
    #[arg(long, value_parser = count::<u32>, allow_hyphen_values = true, value_name = "D")]
    dimension: Option<u32>,
    /// Each row, or each level, refines h by this ratio
    #[arg(long, value_parser = parse_number, allow_hyphen_values = true, value_name = "R")]
    ratio: Option<Rational>,
    /// The column of the meshes, by name or by its number from 1
    #[arg(long, allow_hyphen_values = true, value_name = "NAME")]
    mesh_column: Option<String>,
    /// The columns are computed values, and no exact one is known: give observed orders and Richardson limits
    #[arg(long)]
    values: bool,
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
        let nearest = |number: Rational| Float::with_val(f64::MANTISSA_DIGITS, number).to_f64();
        let rates = Rates {
            first_column: self.first_column,
            columns: self.column,
            expect: self.expect.map(nearest),
            ratio: self.ratio.map(nearest),
            dimension: self.dimension,
            mesh_column: self.mesh_column,
            values: self.values,
        };
        let printer = self.output.open(&[&self.file])?;
        let plot = self.plot.open(&printer.destination, &[&self.file])?;
        let orders = rates.read(&files::read(&self.file)?).map_err(files::about(&self.file))?;
        let remarks: Vec<String> = orders
            .columns
            .iter()
            .flat_map(|column| column.remarks.iter().map(|remark| format!("{}: {remark}", column.name)))
            .collect();
        printer.print(&orders, [&orders.reading].into_iter().chain(&orders.notes).chain(&remarks))?;
        plot.map(|plot| plot.write(&orders.plot()?)).transpose()?;
        Ok(orders.outcome())
    }
}
