//! Every rate that the paper or Theorem A proves, against a fit over a wide range of meshes and the exact order.

mod meshes;
mod rate;
mod report;
mod schemes;
mod verdict;

use std::collections::BTreeMap;

use crate::digits::precision::{Arithmetic, Precision};
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::measure::claims::{ABOUT_OUR_THEOREM, Claim, OUR_THEOREM};
use crate::measure::{Measure, Quantity};
use crate::parallel::{self, Progress, in_parallel};
use crate::problem::{
    Budget, Domain, Ends, Equation, Flux, Formula, Images, Initial, Mass, Mesh, Problem, Quadrature, Waves,
};
use crate::scheme::assumption::Assumption;
use crate::scheme::case::Case;
pub use rate::{Rate, RateTable};
use schemes::Scheme;
pub use verdict::Verdict;

/// Which rates to measure. The default is all of them, for k = 2 to 8.
///
/// ```
/// use uwdg::theorems::{Theorems, Verdict};
/// use uwdg::{Flux, Measure};
///
/// let mut theorems = Theorems::default();
/// (theorems.degrees, theorems.fluxes) = (vec![3], vec![Flux::central()]);
/// theorems.measures = Some(vec![Measure::FluxX]);
/// let rate = &theorems.run()?.rates[0];
/// assert_eq!((rate.proved, rate.verdict), (5, Verdict::Better));
/// assert!((rate.measured.unwrap() - 6.0).abs() < 0.01);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theorems {
    /// The degrees k.
    pub degrees: Vec<usize>,
    /// The fluxes. Empty takes one each of A1, A2, A3 with |Γ/Λ| < 1 and A3 with |Γ/Λ| = 1.
    pub fluxes: Vec<Flux>,
    /// Replaces β₁ by the value that makes the dispersion constant vanish at each degree.
    pub tuned: bool,
    /// Keeps only the schemes under this assumption.
    pub assumption: Option<Assumption>,
    /// The meshes. Empty takes a uniform one, and under A1 a patterned and a perturbed one too.
    pub meshes: Vec<Mesh>,
    /// The numbers of cells. `None` chooses them in the asymptotic range.
    pub cells: Option<Vec<u64>>,
    /// Keeps only these measures. `None` keeps all, and the lemmas on the projections.
    pub measures: Option<Vec<Measure>>,
    /// Initial data in place of what each theorem assumes.
    pub initial: Option<Initial>,
    /// Added to every proved order, to test a stronger claim.
    pub raise: i32,
    /// The arithmetic.
    pub precision: Precision,
    /// The waves of u(x, 0). `None` takes a single one.
    pub waves: Option<Waves>,
    /// u(x, 0) as a formula, in place of the waves.
    pub data: Option<Formula>,
    /// The interval.
    pub domain: Domain,
    /// The equation. Where no theorem covers a case, the orders of the paper are measured as conjectures.
    pub equation: Equation,
    /// Periodic ends, or walls.
    pub ends: Ends,
    /// Whether data that decays gets its images.
    pub images: Images,
    /// The rule for the integrals of F(u_h).
    pub quadrature: Quadrature,
    /// The mass matrix.
    pub mass: Mass,
    /// As [`Problem::budget`], for each mesh.
    pub budget: Option<Budget>,
    /// As [`Problem::explain`].
    pub explain: bool,
}

impl Default for Theorems {
    fn default() -> Self {
        Self {
            degrees: (2..=8).collect(),
            fluxes: Vec::new(),
            tuned: false,
            assumption: None,
            meshes: Vec::new(),
            cells: None,
            measures: None,
            initial: None,
            raise: 0,
            precision: Precision::Auto,
            waves: None,
            data: None,
            domain: Domain::default(),
            equation: Equation::default(),
            ends: Ends::Periodic,
            images: Images::Auto,
            quadrature: Quadrature::EXACT,
            mass: Mass::Exact,
            budget: None,
            explain: false,
        }
    }
}

impl Theorems {
    /// What all of its schemes share.
    pub(crate) fn problem(&self) -> Problem {
        let Self { equation, data, domain, ends, images, quadrature, mass, waves, budget, explain, .. } = self.clone();
        let waves = waves.unwrap_or_default();
        Problem { equation, data, domain, ends, images, quadrature, mass, waves, budget, explain, ..Problem::default() }
    }

    /// Measures the rates.
    pub fn run(&self) -> Result<RateTable> {
        self.run_with_progress(&|_, _| {})
    }

    /// [`run`](Self::run), telling `progress` of each finished mesh.
    pub fn run_with_progress(&self, progress: Progress) -> Result<RateTable> {
        let arithmetic = Arithmetic::new(self.precision, self.problem().affordable().digits)?;
        let mut notes = Vec::new();
        let schemes = schemes::all(self, &mut notes)?;
        // One run serves every claim with the same scheme, initial data and mesh. A projection of the
        // exact solution is the same in any run.
        let run = |place, claim: &Claim, cells| (place, claim.initial.unwrap_or(Initial::Star), cells);
        let mut runs = BTreeMap::<_, Vec<Quantity>>::new();
        for (place, scheme) in schemes.iter().enumerate() {
            for (claim, cells) in &scheme.claims {
                cells.iter().for_each(|&n| runs.entry(run(place, claim, n)).or_default().push(claim.quantity));
            }
        }
        let runs: Vec<_> = runs.into_iter().collect();
        let plans = in_parallel(&runs, &|_, _| {}, |&((place, initial, cells), ref quantities)| {
            let Scheme { problem, degree, .. } = &schemes[place];
            let case = Case::new(&Problem { initial, ..problem.clone() }, *degree, cells)?.for_errors();
            quantities.iter().try_for_each(|quantity| quantity.exists(&case))?;
            Ok((arithmetic.plan(case, None)?, quantities.clone()))
        })?;
        let values = in_parallel(&plans, progress, |(plan, quantities)| arithmetic.sizes(plan, quantities))?;
        let mut found = BTreeMap::new();
        for ((key, quantities), values) in runs.into_iter().zip(values) {
            found.extend(quantities.into_iter().map(|quantity| (key, quantity)).zip(values.values));
        }
        let exact = parallel::each(&schemes, Scheme::exact_orders);
        let mut rates = Vec::new();
        for (place, scheme) in schemes.iter().enumerate() {
            for ((claim, cells), &exact) in scheme.claims.iter().zip(&exact[place]) {
                let errors: Vec<_> =
                    cells.iter().map(|&n| (n, found[&(run(place, claim, n), claim.quantity)].clone())).collect();
                match errors.iter().all(|(_, value)| *value == Value::Empty) {
                    true => notes.push(format!("{}: {} has no special points.", scheme.label(), claim.quantity.name())),
                    false => rates.push(scheme.rate(claim, &errors, exact, self.cells.is_some())),
                }
            }
        }
        if rates.is_empty() {
            bail!(
                Undefined,
                "no rate is proved for these settings; try another flux, mesh or measure. {}",
                notes.join(" ")
            );
        }
        if rates.iter().any(|rate| rate.source == OUR_THEOREM) {
            notes.push(ABOUT_OUR_THEOREM.into());
        }
        if rates.iter().any(|rate| rate.is_conjecture) {
            notes.push("An order with a question mark is a conjecture: its theorem does not cover this case.".into());
        }
        Ok(RateTable { settings: self.clone(), rates, notes })
    }
}
