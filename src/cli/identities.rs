//! `uwdg identities`.

use uwdg::Outcome;
use uwdg::identities::Identities;

use super::Result;
use super::output::Output;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg identities
  uwdg identities --all
  uwdg identities --format csv --out checks.csv")]
pub struct Arguments {
    /// List every check, and not only those that fail or are misprinted
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut printer = self.output.open(&[])?;
        printer.style.all = self.all;
        let identities = Identities::run();
        printer.print(&identities, []).and(Ok(identities.outcome()))
    }
}
