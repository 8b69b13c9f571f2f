//! The search over what is no number: the basis, the order of x and y, the mass, the ends, LDG and the quadrature.
//!
//! Each choice is screened in `f64`, where the parameters are fitted for it. S is far larger than F, so its choices are made first.

use num_complex::Complex;
use rug::Float;

use super::fit::LeastSquares;
use super::flaws::described;
use super::terms::{Terms, of_force, of_operator};
use super::{Choice, Pair};
use crate::algebra::legendre::NodalPoints;
use crate::algebra::products::Matrix;
use crate::problem::{Domain, Ends, Flux, Mass, Problem, Quadrature};
use crate::read::solution::Basis;
use crate::scalar::{Real, converted, turn};
use crate::scheme::case::Case;
use crate::verdict::diagnosis::Diagnosis;
use crate::verdict::user_solution::{bases_of, change_of_basis};

/// A fit in `f64` can leave this share of the slope.
const ROUND_OFF_OF_A_FIT: f64 = 1e-12;

/// The choices for S that come within this factor of the best go on to the quadratures, and no more than so many.
const NEAR_THE_BEST: f64 = 3.0;
const MOST_FINALISTS: usize = 6;

/// F under one rule resembles F under any other, so a fit by it leaves less than this share. If it leaves more, no rule is tried.
const LEFT_BY_ANOTHER_RULE: f64 = 0.98;

/// Numbers with no more digits than this were typed by a person, and are not the doing of another basis.
const DIGITS_OF_A_PERSON: usize = 4;

/// A cause must gain as much as so many fitted digits.
const DIGITS_OF_A_CAUSE: usize = 2;

impl Choice {
    fn with(&self, change: impl FnOnce(&mut Problem)) -> Option<Self> {
        let mut problem = self.case.problem.clone();
        change(&mut problem);
        Some(Self { case: Case::on_grid(&problem, self.case.degree, self.case.grid.clone()).ok()?, ..self.clone() })
    }

    fn is_stated(&self, pair: &Pair) -> bool {
        let (basis, cell) = &self.basis;
        (*basis, cell) == (pair.files[0].basis, &pair.files[0].reference_cell)
            && !self.is_swapped
            && self.case.problem == pair.case.problem
    }

    /// The state and the slope, as this choice reads them.
    fn functions<T: Real>(&self, pair: &Pair) -> Option<[Matrix<T>; 2]> {
        let stated = (pair.files[0].basis, &pair.files[0].reference_cell);
        let change = change_of_basis::<T>(&pair.case, stated, (self.basis.0, &self.basis.1)).ok()?;
        Some(pair.read.each_ref().map(|function| {
            let function = change(&function.coefficients.map(|c| converted(&c, 0)));
            if self.is_swapped { function.transpose() } else { function }
        }))
    }
}

/// The phases that a slope may lack: 1, i, −1 and −i, by their quarter turns.
fn phases<T: Real>() -> impl Iterator<Item = (u32, Complex<T>)> {
    (0..4).map(|quarters| (quarters, turn((-(quarters as i32), 4).into())))
}

/// The share of the slope that the best parameters leave.
fn residual(case: &Case, terms: &Terms<f64>, slope: &Matrix<f64>) -> Option<f64> {
    let fit = LeastSquares::new(case, terms, slope)?;
    phases().take(2).map(|(_, phase)| fit.residual(&phase)).filter(|share| share.is_finite()).reduce(f64::min)
}

/// The stated scheme, and those with another mass, other ends or another form of LDG.
fn schemes(stated: &Choice) -> Vec<Choice> {
    let problem = &stated.case.problem;
    let is_like = |ends: &Ends| ends.reflection() == problem.ends.reflection();
    let all_ends = [Ends::Periodic, Ends::Dirichlet(None), Ends::Neumann]
        .map(|ends| if is_like(&ends) { problem.ends.clone() } else { ends });
    let mut all = Vec::new();
    for (ends, mass) in all_ends.iter().flat_map(|ends| [Mass::Exact, Mass::Lobatto].map(|mass| (ends, mass))) {
        let is_plain = stated.case.grid.is_uniform() && !ends.are_walls();
        let others = [problem.flux.on_uniform_mesh(stated.case.degree), Flux::ldg(), Flux::ldg_mirror()];
        for flux in std::iter::once(problem.flux.clone())
            .chain(others.into_iter().filter(|flux| !is_plain && *flux != problem.flux))
        {
            all.extend(stated.with(|problem| (problem.ends, problem.mass, problem.flux) = (ends.clone(), mass, flux)));
        }
    }
    all
}

/// Exact integrals, and the rules with few enough points to differ from them.
fn quadratures(degree: usize, has_potential: bool) -> impl Iterator<Item = Quadrature> {
    let counts = degree + 1..=3 * degree + if has_potential { 5 } else { 1 };
    let rules = counts
        .flat_map(|count| [NodalPoints::Lobatto, NodalPoints::Gauss].map(|points| Quadrature::new(points, count)));
    std::iter::once(Quadrature::EXACT).chain(rules)
}

/// The choices for S in the first so many readings of the files, with the share of the slope that each leaves under the stated quadrature.
fn screened(pair: &Pair, screen: f64, most_readings: usize) -> Vec<(f64, Choice)> {
    let stated = Choice {
        basis: (pair.files[0].basis, pair.files[0].reference_cell.clone()),
        is_swapped: false,
        case: pair.case.clone(),
    };
    let schemes = schemes(&stated);
    let swaps = &[false, true][..pair.case.dimension()];
    let readings = std::iter::once(stated.basis.clone())
        .chain(bases_of(pair.files[0]))
        .flat_map(|basis| swaps.iter().map(move |&is_swapped| (basis.clone(), is_swapped)));
    let Ok(force) = of_force(&pair.case, &pair.force) else { return Vec::new() };
    let of_reading = |(basis, is_swapped): &((Basis, Domain), bool)| {
        let reading = Choice { basis: basis.clone(), is_swapped: *is_swapped, case: pair.case.clone() };
        let [state, slope] = reading.functions::<f64>(pair)?;
        let forces = force(&state).ok()?;
        let of_scheme = |scheme: &Choice| {
            let terms = Terms::of([of_operator(&scheme.case, &state), forces.clone()].concat());
            Some((
                residual(&scheme.case, &terms, &slope)?.max(screen),
                Choice { case: scheme.case.clone(), ..reading.clone() },
            ))
        };
        Some(Vec::from_iter(crate::parallel::each(&schemes, of_scheme).into_iter().flatten()))
    };
    crate::parallel::each(&Vec::from_iter(readings.take(most_readings)), of_reading)
        .into_iter()
        .flatten()
        .flatten()
        .collect()
}

/// The choice with the first quadrature under which it passes the screen. Under the stated one it leaves the share `left`.
fn with_quadrature(pair: &Pair, choice: &Choice, left: f64, screen: f64) -> Option<Choice> {
    let [state, slope] = choice.functions::<f64>(pair)?;
    let operator = of_operator(&choice.case, &state);
    let without_force = residual(&choice.case, &Terms::of(operator.clone()), &slope)?;
    (left <= LEFT_BY_ANOTHER_RULE * without_force).then_some(())?;
    quadratures(pair.case.degree, pair.force.has_potential() || pair.force.has_nonlinearity()).find_map(|quadrature| {
        let choice = choice.with(|problem| problem.quadrature = quadrature)?;
        let terms = Terms::of([operator.clone(), of_force(&choice.case, &pair.force).ok()?(&state).ok()?].concat());
        (residual(&choice.case, &terms, &slope)? <= screen).then_some(choice)
    })
}

/// A scheme that has the user's slope.
struct Candidate {
    /// The less this is, the simpler the scheme.
    cost: usize,
    /// The mean digits of its fitted numbers.
    mean_digits: usize,
    diagnosis: Diagnosis,
}

/// The simplest scheme that has the user's slope to this `share` of it, in the arithmetic `T`. Other readings of the files are tried
/// unless the stated one is known to be right.
pub(super) fn explanation<T: Real>(pair: &Pair, share: &Float, is_read_right: bool) -> Option<Diagnosis> {
    let found = match simplest::<T>(pair, share, 1) {
        as_stated if is_read_right => as_stated,
        Some(as_stated) if as_stated.mean_digits <= DIGITS_OF_A_PERSON => Some(as_stated),
        _ => simplest::<T>(pair, share, usize::MAX),
    };
    found.map(|found| found.diagnosis)
}

/// The same in the first so many readings.
fn simplest<T: Real>(pair: &Pair, share: &Float, most_readings: usize) -> Option<Candidate> {
    let screen = share.to_f64().max(ROUND_OFF_OF_A_FIT);
    let mut finalists = screened(pair, screen, most_readings);
    let best = finalists.iter().map(|finalist| finalist.0).reduce(f64::min)?;
    finalists.retain(|finalist| finalist.0 <= if best <= screen { screen } else { NEAR_THE_BEST * best });
    // Where F is as large as S, a wrong rule can hide that the stated S is right. So that one always has its turn.
    finalists.sort_by(|a, b| b.1.is_stated(pair).cmp(&a.1.is_stated(pair)).then(a.0.total_cmp(&b.0)));
    let passing = finalists.into_iter().take(if best <= screen { usize::MAX } else { MOST_FINALISTS });
    let mut found: Vec<Candidate> = Vec::new();
    for choice in
        passing.filter_map(
            |(left, choice)| if left <= screen { Some(choice) } else { with_quadrature(pair, &choice, left, screen) },
        )
    {
        // A choice that names more causes than the best so far cannot be simpler.
        if found.iter().any(|other| other.cost <= DIGITS_OF_A_CAUSE * described(pair, &choice, 0, &[]).causes.len()) {
            continue;
        }
        let [state, slope] = choice.functions::<T>(pair)?;
        let terms = Terms::new(&choice.case, &pair.force, &state).ok()?;
        let fit = LeastSquares::new(&choice.case, &terms, &slope)?;
        found.extend(phases().filter_map(|(quarters, phase)| {
            let fitted = fit.fitted(&phase, &T::from_float(share))?;
            let diagnosis = described(pair, &choice, quarters, &fitted.values);
            let cost = fitted.digits + fitted.values.len() + DIGITS_OF_A_CAUSE * diagnosis.causes.len();
            Some(Candidate { cost, mean_digits: fitted.digits / fitted.values.len().max(1), diagnosis })
        }));
    }
    found.into_iter().filter(|found| !found.diagnosis.causes.is_empty()).min_by_key(|found| found.cost)
}
