//! `uwdg reproduce`.

use std::path::PathBuf;

use uwdg::Outcome;
use uwdg::reproduce::Reproduction;

use super::flags::{Output, count};
use super::progress::with_bar;
use super::{Result, files};

#[derive(clap::Args)]
pub struct Arguments {
    /// Show the printed and computed values of these tables, from 2 to 9, side by side
    #[arg(long, value_delimiter = ',', value_parser = count::<u32>, allow_hyphen_values = true, value_name = "N")]
    table: Vec<u32>,
    /// Take the recorded verdicts from the CSV of an earlier run
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let record = self.record.map(|path| files::read(&path).map(|bytes| (path, bytes))).transpose()?;
        let mut reproduction = with_bar(|progress| Reproduction::run_with_progress(&self.table, progress))?;
        if let Some((path, bytes)) = record {
            reproduction.compare_with(&bytes).map_err(files::about(&path))?;
        }
        self.output.print(&reproduction).and(Ok(reproduction.outcome()))
    }
}
