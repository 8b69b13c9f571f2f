//! `uwdg theorems`.

use uwdg::theorems::Theorems;
use uwdg::{Assumption, Flux, Initial, Outcome, Precision, Problem};

use super::Result;
use super::flags::{MeasureFlag, MeshFlag, Output, count};
use super::progress::with_bar;

#[derive(clap::Args)]
pub struct Arguments {
    /// The polynomial degrees k
    #[arg(long, value_delimiter = ',', value_parser = count::<usize>, allow_hyphen_values = true, value_name = "LIST")]
    #[arg(default_value = "2,3,4,5,6,7,8")]
    degree: Vec<usize>,
    /// A flux, as for study; repeat the flag for more [default: one each of A1, A2, A3 with |Γ/Λ| < 1, A3 with |Γ/Λ| = 1]
    #[arg(long, allow_hyphen_values = true)]
    flux: Vec<Flux>,
    /// Replace β₁ by the value that makes the dispersion constant vanish at each degree
    #[arg(long)]
    tuned: bool,
    /// Keep only the schemes under A1, A2 or A3
    #[arg(long)]
    assumption: Option<Assumption>,
    /// A mesh, as for study; repeat the flag for more. A file of nodes serves as a pattern
    /// [default: uniform, and under A1 also pattern:9,10,12 and perturbed]
    #[arg(long)]
    mesh: Vec<MeshFlag>,
    /// The numbers of cells to fit over [default: chosen in the asymptotic range]
    #[arg(long, value_delimiter = ',', value_parser = count::<u64>, allow_hyphen_values = true, value_name = "LIST")]
    cells: Option<Vec<u64>>,
    #[command(flatten)]
    measure: MeasureFlag,
    /// corrected, star, dagger or l2, in place of what each theorem assumes
    #[arg(long)]
    initial: Option<Initial>,
    /// Claim this many orders more than are proved
    #[arg(long, default_value = "0", allow_hyphen_values = true, value_name = "ORDERS")]
    raise: i32,
    /// auto (confirmed digits), f32, f64 or a number of bits
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    precision: Precision,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut theorems = Theorems::default();
        for mesh in self.mesh {
            let mut problem = Problem::default();
            mesh.apply(&mut problem)?;
            theorems.meshes.push(problem.mesh);
        }
        (theorems.degrees, theorems.cells, theorems.measures) = (self.degree, self.cells, self.measure.measures()?);
        (theorems.fluxes, theorems.tuned, theorems.assumption) = (self.flux, self.tuned, self.assumption);
        (theorems.initial, theorems.raise, theorems.precision) = (self.initial, self.raise, self.precision);
        let table = with_bar(|progress| theorems.run_with_progress(progress))?;
        self.output.print_with_notes(&table, &table.notes).and(Ok(table.outcome()))
    }
}
