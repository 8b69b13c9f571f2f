//! `uwdg theorems`.

use uwdg::theorems::Theorems;
use uwdg::{Assumption, Flux, Initial, Outcome, Precision, Problem};

use super::Result;
use super::flags::{DataFlags, EquationFlags, IntegralFlags, MEASURES, MeshFlag, WorkFlags, measures};
use super::lists::{List, counting, doubling, joined};
use super::output::Output;
use super::progress::with_bar;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  uwdg theorems
  uwdg theorems -k 4 --flux central --measure flux --initial l2
  uwdg theorems -k 2..3 --data 'exp(sin(x))' --all")]
pub struct Arguments {
    /// The polynomial degrees k [default: 2..8, or 2..4 with a potential or a nonlinear term]
    #[arg(long, short = 'k',  value_parser = counting::<usize>, num_args = 1.., allow_negative_numbers = true, value_name = "LIST")]
    degree: Vec<List<usize>>,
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
    /// [default: uniform, and under A1 also pattern:9,10,12 and, for the default wave, perturbed]
    #[arg(long)]
    mesh: Vec<MeshFlag>,
    /// The numbers of cells to fit over [default: chosen in the asymptotic range]
    #[arg(long, short = 'N', value_parser = doubling::<u64>, num_args = 1.., allow_negative_numbers = true, value_name = "LIST")]
    cells: Vec<List<u64>>,
    #[arg(long, default_value = "all", help = MEASURES, num_args = 1.., value_name = "LIST")]
    measure: Vec<String>,
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    equation: EquationFlags,
    #[command(flatten)]
    integrals: IntegralFlags,
    /// Initial data, as for study, in place of what each theorem assumes
    #[arg(long)]
    initial: Option<Initial>,
    /// Claim this many orders more than are proved
    #[arg(long, default_value = "0", allow_hyphen_values = true, value_name = "ORDERS")]
    raise: i32,
    /// auto (confirmed digits), f32, f64 or a number of bits
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    precision: Precision,
    /// List every rate, and not only a summary and those that do not hold
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    work: WorkFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome> {
        let mut printer = self.output.open(
            &self
                .mesh
                .iter()
                .filter_map(MeshFlag::input)
                .chain(self.data.input())
                .chain(self.equation.input())
                .collect::<Vec<_>>(),
        )?;
        printer.style.all = self.all;
        let mut theorems = Theorems::default();
        self.equation.apply(&mut theorems.equation)?;
        theorems.budget = self.work.budget;
        theorems.explain = self.work.explain;
        for mesh in self.mesh {
            let mut problem = Problem::default();
            mesh.apply(&mut problem)?;
            theorems.meshes.push(problem.mesh);
        }
        let highest = theorems.problem().affordable().highest_degree;
        theorems.degrees.retain(|&degree| degree <= highest);
        theorems.degrees = joined(self.degree).unwrap_or(theorems.degrees);
        theorems.cells = joined(self.cells);
        theorems.measures = measures(&self.measure)?;
        theorems.ends = self.data.ends.clone().unwrap_or_default();
        theorems.images = self.data.images.unwrap_or_default();
        theorems.quadrature = self.integrals.quadrature.unwrap_or(theorems.quadrature);
        theorems.mass = self.integrals.mass.unwrap_or(theorems.mass);
        theorems.waves = self.data.waves()?;
        theorems.data = self.data.formula()?;
        theorems.domain = self.data.domain.unwrap_or_default();
        theorems.fluxes = self.flux;
        theorems.tuned = self.tuned;
        theorems.assumption = self.assumption;
        theorems.initial = self.initial;
        theorems.raise = self.raise;
        theorems.precision = self.precision;
        let table = with_bar(|progress| theorems.run_with_progress(progress))?;
        printer.print(&table, &table.notes).and(Ok(table.outcome()))
    }
}
