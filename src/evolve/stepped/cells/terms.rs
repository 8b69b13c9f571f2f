//! The terms of F one by one, for any function on the whole mesh.

use num_traits::Zero;

use super::force::rule_with_force;
use super::samples::Samples;
use crate::algebra::gauss::Rule;
use crate::algebra::legendre::NodalPoints;
use crate::algebra::lines::mixed;
use crate::algebra::products::Matrix;
use crate::error::{Result, bail};
use crate::problem::Quadrature;
use crate::problem::force::{Force, PointForce};
use crate::scalar::{Real, cast, largest_exponent};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;

/// Gauss's rule for a formula may double its points up to this many, on an interval and along each of two axes.
const MOST_POINTS: [usize; 2] = [1024, 128];

/// F on a mesh that is one period, with the scheme's rule at its points.
pub(crate) struct ForceTerms<T> {
    case: Case,
    force: Force,
    samples: Samples<T>,
    first: (Rule<T>, PointForce<T>),
}

impl<T: Real> ForceTerms<T> {
    pub fn new(case: &Case, force: &Force) -> Result<Self> {
        let mut case = case.clone();
        // The rule must be exact for every term that may be fitted.
        case.problem.equation.quintic = 1.into();
        let samples = Samples::of_one_period(&case);
        let force = force.with_ends_of(&case.problem);
        let (points, mut count) = case.rule();
        if case.problem.quadrature == Quadrature::EXACT {
            let widest = case.grid.widest().to_f64() / case.grid.cells() as f64;
            for axis in 0..case.dimension() {
                count = count.max(case.degree + force.modes_that_matter(axis, widest, T::bits())?.div_ceil(2));
            }
        }
        let first = rule_with_force(&case, &force, &samples, (points, count), case.degree + 1)?;
        Ok(Self { case, force, samples, first })
    }

    /// What the scheme makes of each of the [terms](PointForce::terms) at the problem's time. For exact integrals of f, the
    /// points double until two rules agree to half the bits. The finer then has them all.
    pub fn of(&self, u: &Matrix<T>) -> Result<[Matrix<T>; 4]> {
        let Self { case, force, samples, first } = self;
        let mut terms = self.by_rule(first, u)?;
        if case.problem.quadrature != Quadrature::EXACT || !force.has_nonlinearity() {
            return Ok(terms);
        }
        let counts = std::iter::successors(Some(2 * first.0.points.len()), |count| Some(2 * count));
        for count in counts.take_while(|&count| count <= MOST_POINTS[case.dimension() - 1]) {
            let rule = rule_with_force(case, force, samples, (NodalPoints::Gauss, count), case.degree + 1)?;
            let [.., coarser] = std::mem::replace(&mut terms, self.by_rule(&rule, u)?);
            let change = coarser - &terms[3];
            if change.iter().all(Zero::is_zero)
                || largest_exponent(&change) + (T::bits() / 2) as i32 <= largest_exponent(&terms[3])
            {
                return Ok(terms);
            }
        }
        bail!(
            Limit,
            "the nonlinearity is not smooth enough on this state, so its exact integrals are out of reach; state the rule \
             of your code with --quadrature"
        )
    }

    fn by_rule(&self, (rule, force): &(Rule<T>, PointForce<T>), u: &Matrix<T>) -> Result<[Matrix<T>; 4]> {
        let dimension = self.samples.dimension();
        let time = T::from_float(&self.case.problem.end_time().value(T::bits() + u32::BITS));
        let on_cells = self.samples.joined(Coefficients::new(dimension, [([0, 0], u.clone())]));
        let values = mixed(&rule.to_points, &on_cells, dimension);
        let terms = force.terms(&time, values.transpose().as_slice());
        if terms[2..].iter().flatten().any(|term| !cast::<T, f64>(&term.norm_sqr()).is_finite())
            && self.force.has_formula()
        {
            bail!(Invalid, "the potential or the nonlinearity has a pole, or overflows, on this state");
        }
        Ok(terms.map(|term| {
            let term = Matrix::from_row_slice(values.nrows(), values.ncols(), &term);
            let blocks = self.samples.coefficients(&mixed(&rule.to_modes, &term, dimension)).blocks;
            blocks.into_values().next().expect("one period is one block")
        }))
    }
}
