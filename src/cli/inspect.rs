//! `uwdg inspect`.

use uwdg::{Flux, Inspection, Outcome};

use super::Result;
use super::flags::{Output, count};

#[derive(clap::Args)]
pub struct Arguments {
    /// The polynomial degree k
    #[arg(long, value_parser = count::<usize>, allow_hyphen_values = true)]
    degree: usize,
    /// alternating, central, ipdg:B1, ddg:A1,B1 or A1,B1,B2
    #[arg(long, default_value = "alternating", allow_hyphen_values = true)]
    flux: Flux,
    /// The number of cells N, on which A3 can depend
    #[arg(long, value_parser = count::<u64>, allow_hyphen_values = true)]
    cells: Option<u64>,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        self.output.print(&Inspection::new(&self.flux, self.degree, self.cells)?).and(Ok(Outcome::Holds))
    }
}
