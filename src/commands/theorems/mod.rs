//! Every rate that the paper proves, against a fit over a wide range of meshes.

mod rate;
mod report;
mod schemes;
mod verdict;

use std::collections::BTreeMap;

use super::study::check_list;
use crate::digits::precision::{Arithmetic, Precision};
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::limits;
use crate::measure::claims::{Claim, claims};
use crate::measure::{Measure, Quantity};
use crate::parallel::{Progress, in_parallel};
use crate::problem::{Flux, Initial, Mesh, Problem};
use crate::scheme::assumption::Assumption;
use crate::scheme::case::{Case, check_degree};
pub use rate::{Rate, RateTable};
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
        }
    }
}

/// The claims on one scheme, each with its meshes.
struct Scheme {
    problem: Problem,
    degree: usize,
    assumption: Assumption,
    claims: Vec<(Claim, Vec<u64>)>,
}

impl Theorems {
    /// Measures the rates.
    pub fn run(&self) -> Result<RateTable> {
        self.run_with_progress(&|_, _| {})
    }

    /// [`run`](Self::run), telling `progress` of each finished mesh.
    pub fn run_with_progress(&self, progress: Progress) -> Result<RateTable> {
        let arithmetic = Arithmetic::new(self.precision, 3)?;
        let mut notes = Vec::new();
        let schemes = self.schemes(&mut notes)?;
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
            let case = Case::new(&Problem { initial, ..problem.clone() }, *degree, cells)?;
            quantities.iter().try_for_each(|quantity| quantity.exists(&case))?;
            Ok((arithmetic.plan(case)?, quantities.clone()))
        })?;
        let values = in_parallel(&plans, progress, |(plan, quantities)| arithmetic.sizes(plan, quantities))?;
        let mut found = BTreeMap::new();
        for ((key, quantities), values) in runs.into_iter().zip(values) {
            found.extend(quantities.into_iter().map(|quantity| (key, quantity)).zip(values));
        }
        let mut rates = Vec::new();
        for (place, scheme) in schemes.iter().enumerate() {
            for (claim, cells) in &scheme.claims {
                let errors: Vec<_> =
                    cells.iter().map(|&n| (n, found[&(run(place, claim, n), claim.quantity)].clone())).collect();
                match errors.iter().all(|(_, value)| *value == Value::Empty) {
                    true => notes.push(format!("{}: {} has no special points.", scheme.label(), claim.quantity.name())),
                    false => rates.push(scheme.rate(claim, &errors)),
                }
            }
        }
        if rates.is_empty() {
            bail!(
                Undefined,
                "the paper proves no rate for these settings; try another flux, mesh or measure. {}",
                notes.join(" ")
            );
        }
        Ok(RateTable { settings: self.clone(), rates, notes })
    }

    fn schemes(&self, notes: &mut Vec<String>) -> Result<Vec<Scheme>> {
        check_list(&self.degrees, "degree")?;
        self.degrees.iter().try_for_each(|&degree| check_degree(degree))?;
        self.cells.iter().try_for_each(|cells| check_list(cells, "number of cells"))?;
        if self.degrees.len() * self.cells.as_ref().map_or(0, Vec::len) > limits::ROWS {
            bail!(Limit, "the degrees and meshes give more than the limit of {} rows", limits::ROWS);
        }
        let mut schemes = Vec::new();
        for &degree in &self.degrees {
            for problem in schemes::problems(self, degree)? {
                let meshes = |start, stiff| {
                    let mut cells = self.cells.clone().unwrap_or_else(|| schemes::cells(&problem.mesh, start, stiff));
                    cells.sort_unstable();
                    cells
                };
                let case = Case::new(&problem, degree, meshes(0.0, false)[0])?;
                let assumption = match case.assumption() {
                    Ok(Some(assumption)) if self.assumption.is_none_or(|wanted| wanted == assumption) => assumption,
                    Ok(None) if !self.fluxes.is_empty() => {
                        notes.push(format!(
                            "Flux {} at k = {degree} is not of A1, and A2 and A3 need a uniform mesh.",
                            problem.flux
                        ));
                        continue;
                    }
                    Err(error) if !self.fluxes.is_empty() || case.grid.is_uniform() => {
                        notes.push(format!("{error}."));
                        continue;
                    }
                    _ => continue,
                };
                let mut scheme = Scheme { problem: problem.clone(), degree, assumption, claims: Vec::new() };
                for claim in claims(degree, assumption, case.grid.is_uniform()) {
                    if self
                        .measures
                        .as_ref()
                        .is_none_or(|asked| asked.iter().any(|&m| claim.quantity == Quantity::Error(m)))
                    {
                        let initial = claim.initial.map(|assumed| self.initial.unwrap_or(assumed));
                        let is_jump = matches!(claim.quantity, Quantity::Error(Measure::ZetaJump | Measure::ZetaXJump));
                        let cells = meshes(
                            schemes::asymptotic_from(&problem, degree, claim.quantity),
                            is_jump || self.initial.is_some(),
                        );
                        scheme
                            .claims
                            .push((Claim { initial, order: claim.order + i64::from(self.raise), ..claim }, cells));
                    }
                }
                schemes.push(scheme);
            }
        }
        Ok(schemes)
    }
}

impl Scheme {
    fn label(&self) -> String {
        format!("k = {}, flux {}, mesh {}", self.degree, self.problem.flux, self.problem.mesh)
    }

    fn rate(&self, claim: &Claim, errors: &[(u64, Value)]) -> Rate {
        let cells = (errors[0].0, errors[errors.len() - 1].0);
        let fit = match cells.0 as f64 >= schemes::asymptotic_from(&self.problem, self.degree, claim.quantity) {
            true => verdict::measure(errors),
            false => Err("not yet asymptotic: below the crossover"),
        };
        Rate {
            flux: self.problem.flux.clone(),
            degree: self.degree,
            mesh: self.problem.mesh.clone(),
            assumption: self.assumption,
            source: claim.source,
            quantity: claim.quantity.name(),
            initial: claim.initial,
            proved: claim.order,
            measured: fit.ok().map(|(order, _)| order),
            uncertainty: fit.ok().map(|(_, uncertainty)| uncertainty),
            cells,
            verdict: fit.map_or(Verdict::Inconclusive, |(order, doubt)| verdict::judge(claim.order, order, doubt)),
            reason: fit.err(),
        }
    }
}
