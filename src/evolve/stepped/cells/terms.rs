//! The terms of F one by one, for any function on the whole mesh.

use super::force::rule_with_force;
use super::samples::Samples;
use crate::algebra::gauss::Rule;
use crate::algebra::lines::mixed;
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::problem::force::{Force, PointForce};
use crate::scalar::Real;
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;

/// The scheme's rule on a mesh that is one period, with F at its points.
pub(crate) struct ForceTerms<T> {
    samples: Samples<T>,
    rule: Rule<T>,
    force: PointForce<T>,
    time: T,
}

impl<T: Real> ForceTerms<T> {
    pub fn new(case: &Case, force: &Force) -> Result<Self> {
        let mut with_every_term = case.clone();
        with_every_term.problem.equation.quintic = 1.into();
        let samples = Samples::of_one_period(case);
        let force = force.with_ends_of(&case.problem);
        let (rule, force) = rule_with_force(case, &force, &samples, with_every_term.rule(), case.degree + 1)?;
        Ok(Self { samples, rule, force, time: T::from_float(&case.problem.end_time().value(T::bits() + u32::BITS)) })
    }

    /// What the rule makes of each of the [terms](PointForce::terms).
    pub fn of(&self, u: &Matrix<T>) -> Vec<Matrix<T>> {
        let Self { samples, rule, force, time } = self;
        let dimension = samples.dimension();
        let on_cells = samples.joined(Coefficients::new(dimension, [([0, 0], u.clone())]));
        let values = mixed(&rule.to_points, &on_cells, dimension);
        let projected = |term: Vec<_>| {
            let term = Matrix::from_row_slice(values.nrows(), values.ncols(), &term);
            let blocks = samples.coefficients(&mixed(&rule.to_modes, &term, dimension)).blocks;
            blocks.into_values().next().expect("one period is one block")
        };
        force.terms(time, values.transpose().as_slice()).into_iter().map(projected).collect()
    }
}
