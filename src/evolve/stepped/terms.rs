//! The terms of F one by one, for any function on the whole mesh.

use num_complex::Complex;

use super::force::rule_with_potential;
use super::samples::Samples;
use crate::algebra::lines::mixed;
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::problem::formula::Potential;
use crate::scalar::{Over, Real};
use crate::scheme::case::Case;
use crate::scheme::solution::Coefficients;

/// What the scheme's rule makes of |u|²u, of |u|⁴u and of −Vu. The case must have one period.
pub(crate) fn terms_of_force<T: Real>(
    case: &Case,
    potential: Option<&Potential>,
    u: &Matrix<T>,
) -> Result<[Matrix<T>; 3]> {
    let (mut with_every_term, dimension) = (case.clone(), case.dimension());
    with_every_term.problem.equation.quintic = 1.into();
    let samples = Samples::<T>::of_one_period(case);
    let potential = potential.map(|potential| potential.with_ends_of(&case.problem));
    let (rule, potential) = rule_with_potential(&with_every_term, potential.as_ref(), &samples, case.degree + 1)?;
    let values =
        mixed(&rule.to_points, &samples.joined(Coefficients::new(dimension, [([0, 0], u.clone())])), dimension);
    let projected = |factor: &dyn Fn(&Complex<T>, &T) -> T| {
        let term = values.zip_map(&potential, |u, v| u.clone().scaled(&factor(&u, &v)));
        samples
            .coefficients(&mixed(&rule.to_modes, &term, dimension))
            .blocks
            .into_values()
            .next()
            .expect("one period is one block")
    };
    Ok([projected(&|u, _| u.norm_sqr()), projected(&|u, _| u.norm_sqr() * u.norm_sqr()), projected(&|_, v| -v.clone())])
}
