//! `uwdg reproduce`.

use std::path::PathBuf;

use uwdg::Outcome;
use uwdg::reproduce::Reproduction;

use super::lists::{List, counting, joined};
use super::output::Output;
use super::progress::with_bar;
use super::{Result, files};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg reproduce
  uwdg reproduce --table 9
  uwdg reproduce --table 6..8 --format latex --out tables.tex")]
pub struct Arguments {
    /// Show the printed and computed values of these tables, from 2 to 9, side by side
    #[arg(long, value_parser = counting::<u32>, num_args = 1.., allow_negative_numbers = true, value_name = "LIST")]
    table: Vec<List<u32>>,
    /// Take the recorded verdicts from the CSV of an earlier run
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let printer = self.output.open(self.record.as_deref().as_slice())?;
        let tables = joined(self.table).unwrap_or_default();
        let record = self.record.map(|path| files::read(&path).map(|bytes| (path, bytes))).transpose()?;
        let mut reproduction = with_bar(|progress| Reproduction::run_with_progress(&tables, progress))?;
        if let Some((path, bytes)) = record {
            reproduction.compare_with(&bytes).map_err(files::about(&path))?;
        }
        printer.print(&reproduction, []).and(Ok(reproduction.outcome()))
    }
}
