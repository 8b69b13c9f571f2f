//! V on the sample cells.

use nalgebra::DMatrix;
use num_complex::Complex;
use rug::{Float, Rational};

use super::samples::{SampledAxis, Samples};
use crate::algebra::gauss::Rule;
use crate::algebra::legendre::NodalPoints;
use crate::algebra::lines::{mixed, mixed_along};
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::problem::force::{Force, PointForce};
use crate::problem::formula::{Potential, PowerSeries, Values};
use crate::scalar::{DoubleDouble, Real, cast, largest_exponent};

/// Gauss's rule for V may double its points up to this many in a cell, and in MPFR up to half as many.
const MOST_POINTS: usize = 2560;

/// What V is wanted as along one axis.
pub(crate) enum Along<'a, T> {
    Series(&'a SampledAxis<T>),
    Points(Vec<Rational>),
}

fn exact_points<U: Real>(rule: &Rule<U>) -> Vec<Rational> {
    rule.points.iter().map(|xi| xi.to_float().to_rational().unwrap_or_default()).collect()
}

fn values<U: Real>(potential: &Potential, places: &[Vec<Rational>; 2]) -> Matrix<U> {
    let values = potential.on_grid::<U>(places).into_iter().map(Complex::from);
    Matrix::from_row_iterator(places[0].len(), places[1].len(), values)
}

/// V in the arithmetic `U`, with so many modes along each axis that asks for a series. The points of the rule double until
/// V's bound admits them, and the series has fallen by `bits` within them.
pub(crate) fn series<U: Real, T: Real>(
    potential: &Potential,
    axes: [Along<T>; 2],
    modes: usize,
    bits: u32,
) -> Result<Matrix<U>> {
    let of_series = Vec::from_iter((0..2).filter(|&axis| matches!(axes[axis], Along::Series(_))));
    let most = if U::bits() > DoubleDouble::bits() { MOST_POINTS / 2 } else { MOST_POINTS };
    let most = if of_series.len() == 1 { most } else { 2 * most.isqrt() }.max(modes + 2);
    for count in std::iter::successors(Some(modes + 2), |count| Some(2 * count)).take_while(|&count| count <= most) {
        // The rule takes mode 2·count − m for mode m.
        let is_resolved = |(axis, along): (usize, &Along<T>)| match along {
            Along::Series(sampled) => {
                let widest = sampled.case.grid.widest().to_f64() / sampled.case.grid.cells() as f64;
                potential.has_no_modes_from(axis, widest, 2 * count - modes, 2 * bits)
            }
            Along::Points(_) => true,
        };
        if !axes.iter().enumerate().all(is_resolved) {
            continue;
        }
        let rule = Rule::<U>::new(NodalPoints::Gauss, count, count, count);
        let places = axes.each_ref().map(|along| match along {
            Along::Series(axis) => axis.places(&exact_points(&rule)),
            Along::Points(points) => points.clone(),
        });
        let values = values::<U>(potential, &places);
        let rows = |first: usize, count: usize| -> DMatrix<U> { rule.to_modes.rows(first, count).into_owned() };
        // What aliases into the modes that are kept is about the square of what is left at the end.
        let has_fallen = |&axis: &usize| {
            let last = mixed_along(axis, &rows(count - 2, 2), &values);
            last.iter().all(|c| c.re.is_zero())
                || f64::from(largest_exponent(&last) + bits as i32) <= potential.size.log2() + 1.0
        };
        if of_series.iter().all(has_fallen) {
            return Ok(of_series.iter().fold(values, |values, &axis| mixed_along(axis, &rows(0, modes), &values)));
        }
    }
    Err(potential.too_narrow())
}

/// The map from a time to so many Taylor coefficients of the Legendre series of V.
pub(crate) type MovingSeries<T> = Box<dyn Fn(&Float, usize) -> Vec<Matrix<T>> + Send + Sync>;

/// That of a V which is not still, with so many modes along one axis and at these points along the other. It is computed in
/// the arithmetic `U`, to `bits`.
pub(crate) fn moving_series<U: Real, T: Real>(
    potential: &Potential,
    (axis, sampled): (usize, &SampledAxis<T>),
    across: Vec<Rational>,
    modes: usize,
    bits: u32,
) -> Result<MovingSeries<T>> {
    let widest = sampled.case.grid.widest().to_f64() / sampled.case.grid.cells() as f64;
    let count = (potential.modes_that_matter(axis, widest, bits)? + modes).div_ceil(2).max(modes);
    let rule = Rule::<U>::new(NodalPoints::Gauss, count, 1, modes);
    let mut places = [sampled.places(&exact_points(&rule)), across];
    places.rotate_left(axis);
    let program = potential.program::<U>(&places);
    let [rows, columns] = places.map(|places| places.len());
    Ok(Box::new(move |time, orders| {
        let series = program.series(&U::from_float(time), &PowerSeries::constant(Values::zero()), orders);
        let of_order = |values: Values<U>| {
            let values = Matrix::from_fn(rows, columns, |i, j| values.at(i * columns + j));
            mixed_along(axis, &rule.to_modes, &values).map(|c| Complex::new(cast(&c.re), cast(&c.im)))
        };
        series.0.into_iter().map(of_order).collect()
    }))
}

/// The places of a rule's points on the sample cells. An interval has one along y.
fn places_of<T: Real>(samples: &Samples<T>, rule: &Rule<T>) -> [Vec<Rational>; 2] {
    [0, 1].map(|axis| samples.axes.get(axis).map_or_else(one_point, |axis| axis.places(&exact_points(rule))))
}

fn one_point() -> Vec<Rational> {
    vec![Rational::new()]
}

/// F at the points of a rule on the sample cells. With `modes`, a still V is taken as its series up to there.
pub(crate) fn force_at_points<T: Real>(
    force: &Force,
    samples: &Samples<T>,
    rule: &Rule<T>,
    modes: Option<usize>,
) -> Result<PointForce<T>> {
    let places = places_of(samples, rule);
    let Some((potential, modes)) = force.still.as_ref().zip(modes) else { return Ok(force.on_grid(&places)) };
    let axes = [0, 1].map(|axis| samples.axes.get(axis).map_or_else(|| Along::Points(one_point()), Along::Series));
    let series = series(potential, axes, modes, T::bits() / 2)?;
    let values = mixed(&rule.with_modes(modes, 1).to_points, &series, samples.dimension());
    Ok(force.with_still_values(&places, values.transpose().iter().map(|value| value.re.clone()).collect()))
}
