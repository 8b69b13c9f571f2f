//! What the maps of the defect make of one wave e, on one period of the mesh.

use num_complex::Complex;
use num_traits::{One, Zero};
use rug::Rational;

use crate::error::Result;
use crate::evolve::stepped::resolution::reference_kind;
use crate::problem::{Initial, Mass, Problem};
use crate::scalar::{Field, Over, Real, Scoped, converted, estimate};
use crate::scheme::case::Case;
use crate::scheme::centres::Centres;
use crate::scheme::harmonic::Harmonic;
use crate::scheme::initial_data::Projections;
use crate::scheme::ring::{Modes, series};
use crate::scheme::smooth::Smooth;

/// One column of each of the [tables](super::tables::Tables). The last two are empty where they vanish.
pub(super) struct Images<T> {
    pub series: Modes<Complex<T>>,
    pub projected: Modes<Complex<T>>,
    pub error: Modes<Complex<T>>,
    pub inconsistency: Modes<Complex<T>>,
    pub alias: Modes<Complex<T>>,
}

pub(super) fn rounded<T: Real>(function: &Modes<Complex<Scoped>>) -> Modes<Complex<T>> {
    Modes::from_iterator(function.nrows(), function.ncols(), function.iter().map(|c| converted(c, 0)))
}

/// The wave n of amplitude 1 on one period. With a reflection, it is the mean of that and its mirror image.
pub(super) fn plane_wave<T: Real>(
    case: &Case,
    number: i64,
    reflection: Option<i32>,
    widths: &[T],
    centres: &Centres<T>,
    most_modes: usize,
) -> (Smooth<Complex<T>>, T) {
    let real = |part: Rational| Complex::new(part, Rational::zero());
    let mut amplitudes = match reflection {
        None => [Some(real(Rational::one())), None],
        Some(sign) => [1, sign].map(|sign| Some(real((sign, 2).into()))),
    };
    amplitudes.rotate_left(usize::from(number < 0));
    let wave = Harmonic::new(case, number.unsigned_abs(), amplitudes.each_ref().map(Option::as_ref), &estimate(1));
    let wave = wave.up_to(most_modes);
    (wave.on_cells(case.degree, widths, centres), wave.frequency())
}

impl<T: Real> Images<T> {
    /// Those of the wave with this number, with so many terms of its series. Whatever cancels does so in the scoped width.
    pub fn of(
        problem: &Problem,
        case: &Case,
        number: i64,
        projections: &Projections<Scoped, Complex<Scoped>>,
        centres: &Centres<Scoped>,
        terms: usize,
    ) -> Result<Self> {
        let modes = case.degree + 1;
        let ring = &projections.ring;
        let rule = problem.quadrature.at_degree(case.degree);
        // A rule takes every mode for a lower one.
        let most_modes = if rule.is_some() { usize::MAX } else { terms };
        let (wave, frequency) = plane_wave(case, number, problem.ends.reflection(), &ring.widths, centres, most_modes);
        let kind = if reference_kind(case) == Initial::L2 { Initial::L2 } else { Initial::Star };
        let projection = projections.project(&wave, kind)?;
        let wave = wave.function.modes;
        let series = rounded::<T>(&wave);
        let mut error = series.clone();
        error.rows_mut(0, modes).copy_from(&rounded(&(wave.rows(0, modes) - &projection)));
        let inconsistency = (kind != Initial::Star || problem.mass != Mass::Exact).then(|| {
            let unit = Scoped::from_float(&case.rate_unit(Scoped::bits()));
            let image = ring.second_derivative(&projection) + wave.rows(0, modes).map(|c| c.scaled(&frequency));
            image.map(|c| -c.scaled(&unit))
        });
        let alias = rule.map(|(points, count)| {
            lost_by_interpolation(&wave, modes, &points.interpolants(count - 1, wave.nrows().max(count)))
        });
        let or_empty = |part: Option<_>| part.as_ref().map_or_else(|| Modes::zeros(0, 0), rounded);
        Ok(Self {
            series,
            projected: rounded(&projection),
            error,
            inconsistency: or_empty(inconsistency),
            alias: or_empty(alias),
        })
    }

    /// Those of the wave times a sign. Between walls, that is the wave of the opposite number.
    pub fn times(&self, sign: i32) -> Self {
        let times = |part: &Modes<Complex<T>>| part.map(|c| c.times(sign.into()));
        Self {
            series: times(&self.series),
            projected: times(&self.projected),
            error: times(&self.error),
            inconsistency: times(&self.inconsistency),
            alias: times(&self.alias),
        }
    }
}

/// The first modes of a function less its interpolant, given the interpolant of each L_m. Nothing cancels in it.
fn lost_by_interpolation(
    function: &Modes<Complex<Scoped>>,
    modes: usize,
    interpolants: &[Vec<Scoped>],
) -> Modes<Complex<Scoped>> {
    Modes::from_fn(modes, function.ncols(), |m, j| {
        let high = series(function, j).iter().zip(interpolants).skip(interpolants[0].len());
        high.fold(Complex::int(0), |sum, (c, interpolant)| sum - c.clone().scaled(&interpolant[m]))
    })
}
