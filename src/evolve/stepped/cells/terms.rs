//! The terms of F one by one, for any function on the whole mesh.

use nalgebra::DMatrix;
use num_complex::Complex;

use super::force::rule_with_potential;
use super::samples::Samples;
use crate::algebra::gauss::Rule;
use crate::algebra::lines::mixed;
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::problem::formula::Potential;
use crate::scalar::{Over, Real};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;

/// The scheme's rule on a mesh that is one period, with V at its points.
pub(crate) struct ForceTerms<T> {
    samples: Samples<T>,
    rule: Rule<T>,
    potential: DMatrix<T>,
}

impl<T: Real> ForceTerms<T> {
    pub fn new(case: &Case, potential: Option<&Potential>) -> Result<Self> {
        let mut with_every_term = case.clone();
        with_every_term.problem.equation.quintic = 1.into();
        let samples = Samples::of_one_period(case);
        let potential = potential.map(|potential| potential.with_ends_of(&case.problem));
        let (rule, potential) = rule_with_potential(&with_every_term, potential.as_ref(), &samples, case.degree + 1)?;
        Ok(Self { samples, rule, potential })
    }

    /// What the rule makes of |u|²u, of |u|⁴u and of −Vu.
    pub fn of(&self, u: &Matrix<T>) -> [Matrix<T>; 3] {
        let (Self { samples, rule, potential }, dimension) = (self, self.samples.dimension());
        let values =
            mixed(&rule.to_points, &samples.joined(Coefficients::new(dimension, [([0, 0], u.clone())])), dimension);
        let projected = |factor: &dyn Fn(&Complex<T>, &T) -> T| {
            let term = values.zip_map(potential, |u, v| u.clone().scaled(&factor(&u, &v)));
            let blocks = samples.coefficients(&mixed(&rule.to_modes, &term, dimension)).blocks;
            blocks.into_values().next().expect("one period is one block")
        };
        [projected(&|u, _| u.norm_sqr()), projected(&|u, _| u.norm_sqr() * u.norm_sqr()), projected(&|_, v| -v.clone())]
    }
}
