//! The errors of other solvers' DG solutions, with no verdict.

use rug::Float;

use super::user_solution::UserSolution;
use crate::digits::confirm::Confirmed;
use crate::digits::goal::Goal;
use crate::digits::plan::Plan;
use crate::digits::radius::{Computed, Gains, Sensitivity};
use crate::digits::run::{Run, Values};
use crate::digits::value::Value;
use crate::error::Result;
use crate::evolve::Method;
use crate::measure::{Measure, Quantity, sizes};
use crate::problem::{Initial, Integrator};
use crate::scalar::{DoubleDouble, Number, Real, Scoped, converted, estimate, largest_exponent};
use crate::scheme::case::Case;
use crate::scheme::solution::{Coefficients, squares};
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// A measure must be this many times what rounding can make, or it is at the floor.
const FLOOR_MARGIN: u32 = 2;

/// The bits that a measure in double-double can have.
pub(super) const DOUBLE_DOUBLE_ACCURACY: u32 = 80;

/// Within so many powers of two from 1, the squares of errors stay in the range of double-double.
const LARGEST_EXPONENT: i32 = 100;

fn quantities(measures: &[Measure]) -> Vec<Quantity> {
    measures.iter().copied().map(Quantity::Error).collect()
}

fn computed(sizes: Vec<Option<Float>>, measures: &[Measure], sensitivity: fn(Measure) -> Sensitivity) -> Values {
    let one =
        |(size, &measure): (Option<Float>, _)| size.map(|value| Computed { value, sensitivity: sensitivity(measure) });
    sizes.into_iter().zip(measures).map(one).collect()
}

impl UserSolution {
    /// Its errors against u, in the arithmetic `T`.
    pub(super) fn errors_in<T: Real>(
        &self,
        case: &Case,
        u: &Snapshot,
        measures: &[Measure],
        accuracy: u32,
    ) -> Result<Values> {
        if measures.is_empty() {
            return Ok(Vec::new());
        }
        let (u, file) = u.beside::<T>(case, &self.coefficients.map(|c| converted(&c, 0)))?;
        Ok(computed(sizes(&u, &file, &quantities(measures), accuracy)?, measures, Sensitivity::OtherSolver))
    }

    /// The same against the u of a run. A stepped u has few digits, so double-double has so many of any error above the
    /// file's own noise.
    pub(super) fn errors_against(&self, case: &Case, run: &Run, measures: &[Measure], digits: usize) -> Result<Values> {
        let round_off = estimate(squares(case, &self.coefficients).sqrt()) >> DOUBLE_DOUBLE_ACCURACY;
        let has_the_digits = round_off * estimate(digits as u32).exp10() <= self.noise;
        match case.is_stepped() && has_the_digits && largest_exponent(&self.coefficients).abs() < LARGEST_EXPONENT {
            true => self.errors_in::<DoubleDouble>(case, &run.snapshot, measures, DOUBLE_DOUBLE_ACCURACY),
            false => self.errors_in::<Scoped>(case, &run.snapshot, measures, run.accuracy),
        }
    }

    /// A measure that the noise of the file could have made is at the floor.
    pub(super) fn marked(&self, measure: Measure, value: Value) -> Value {
        let floor = Gains::of(&self.case).in_the_mean(Quantity::Error(measure)) * &self.noise * FLOOR_MARGIN;
        match value {
            Value::Confirmed(number) if *number.value() < floor => {
                Value::Floor(Number::exact(number.value().clone(), number.digits().min(3)))
            }
            other => other,
        }
    }
}

/// The confirmed values that `of` finds for each solution in turn.
fn confirmed(
    plan: &Plan,
    solutions: &[&UserSolution],
    measures: &[Measure],
    of: impl Fn(&UserSolution, &Run) -> Result<Values> + Sync,
) -> Result<Confirmed<()>> {
    let take =
        |run: &Run| Ok((solutions.iter().map(|solution| of(solution, run)).collect::<Result<Vec<_>>>()?.concat(), ()));
    let mut found = plan.confirm(&take)?;
    let labels = solutions.iter().flat_map(|solution| measures.iter().map(move |&measure| (solution, measure)));
    found.values = found
        .values
        .into_iter()
        .zip(labels)
        .map(|(value, (solution, measure))| solution.marked(measure, value))
        .collect();
    Ok(found)
}

/// The case of a solution, with no time error.
fn semi_discrete(solution: &UserSolution) -> Case {
    let mut case = solution.case.clone();
    case.problem.integrator = Integrator::Exact;
    case
}

/// The errors of solutions that share one case. No u_h is stepped for them.
pub(crate) fn from_the_true_solution(
    solutions: &[&UserSolution],
    measures: &[Measure],
    digits: usize,
) -> Result<Confirmed<()>> {
    let mut case = semi_discrete(solutions[0]);
    case.problem.initial = Initial::L2;
    let plan = Plan::by(Method::Still, case, Goal::of_a_file(digits))?;
    confirmed(&plan, solutions, measures, |solution, run| solution.errors_against(&plan.case, run, measures, digits))
}

/// The same measures of their distances from the semi-discrete solution.
pub(crate) fn from_the_scheme(
    solutions: &[&UserSolution],
    measures: &[Measure],
    digits: usize,
) -> Result<Confirmed<()>> {
    let plan = Plan::new(semi_discrete(solutions[0]), Goal::of_a_file(digits))?;
    let case = &plan.case;
    confirmed(&plan, solutions, measures, |solution, run| {
        let difference = -run.solution.on_cells(&case.grid) + &solution.coefficients;
        let found = match measures {
            [Measure::L2] => vec![Some(squares(case, &difference).sqrt())],
            _ => {
                let difference = Coefficients::from_cells(&difference, &case.grid, case.dimension());
                let nothing = TrueSolution::new(case, &Snapshot::zero_beside(&difference), &estimate(0));
                sizes(&nothing, &difference, &quantities(measures), run.accuracy)?
            }
        };
        Ok(computed(found, measures, Sensitivity::Solution))
    })
}
