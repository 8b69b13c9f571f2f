//! What the residual needs of each wave and of each ring. It is computed once, and then rounded.

use nalgebra::DMatrix;
use num_complex::Complex;
use num_traits::{One, Zero};
use rug::Rational;

use super::lattice::{indices, place};
use super::model::{Model, Resolution};
use super::samples::Function;
use crate::error::Result;
use crate::problem::Initial;
use crate::scalar::{Field, Over, Real, Scoped, converted, estimate, turn};
use crate::scheme::assumption::is_local;
use crate::scheme::case::Case;
use crate::scheme::correction;
use crate::scheme::harmonic::Harmonic;
use crate::scheme::initial_data::Projections;
use crate::scheme::ring::{Modes, padded_sum};
use crate::scheme::smooth::Smooth;
use crate::scheme::wave_ring::centres;

/// A ring with more cells than this takes its corrections cell by cell if it can, and not by a matrix.
const SHORT_PERIOD: usize = 8;

/// The discrete function that u_h is compared with: u_I, or P⁰u where P* does not exist.
pub(crate) fn anchor(case: &Case) -> Initial {
    if case.assumption().is_ok() { Initial::Corrected } else { Initial::L2 }
}

/// How many corrections the anchor has.
pub(super) fn correction_count(case: &Case) -> usize {
    if anchor(case) == Initial::Corrected { correction::count(case.degree) } else { 0 }
}

/// The map from h² s_q, whose modes 0 and 1 it ignores, to w_(q+1) on one ring.
pub(super) enum Corrector<T> {
    Matrix(DMatrix<Complex<T>>),
    ByCells(Box<Projections<T, Complex<T>>>),
}

impl<T: Real> Corrector<T> {
    pub fn apply(&self, source: &[Complex<T>], correction: &mut [Complex<T>]) -> Result<()> {
        match self {
            Self::Matrix(matrix) => {
                correction.fill(Complex::zero());
                for (column, factor) in matrix.as_slice().chunks_exact(source.len()).zip(source) {
                    correction.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * factor);
                }
            }
            Self::ByCells(projections) => correction.clone_from_slice(next_correction(projections, source)?.as_slice()),
        }
        Ok(())
    }
}

fn next_correction<T: Real>(projections: &Projections<T, Complex<T>>, source: &[Complex<T>]) -> Result<Function<T>> {
    let ring = &projections.ring;
    let mut source = Modes::from_column_slice(ring.degree + 1, ring.cells(), source);
    if source.rows(2, ring.degree - 1).iter().all(Complex::is_zero) {
        return Ok(Modes::zeros(ring.degree + 1, ring.cells()));
    }
    source.rows_mut(0, 2).fill(Complex::zero());
    Ok(correction::next(ring, projections.star()?, &source))
}

/// For each wave e of the series, functions on one period.
pub(super) struct Tables<T> {
    /// The Legendre series of e.
    pub waves: Vec<Function<T>>,
    /// w₀ = e − P*e, or e − P⁰e.
    pub projection_errors: Vec<Function<T>>,
    /// P⁰eₓₓ − SP⁰e, where P* does not exist. For P* the same is zero.
    pub inconsistencies: Vec<Function<T>>,
    /// The series of the waves of A and of B. None for a linear equation.
    pub linearization: [Vec<Function<T>>; 2],
    /// One for each ring, if there are corrections.
    pub correctors: Vec<Corrector<T>>,
}

/// The wave n of amplitude 1 on one period.
fn plane_wave<T: Real>(case: &Case, number: i64, widths: &[T], centres: &[Rational]) -> (Smooth<Complex<T>>, T) {
    let one = Complex::new(Rational::one(), Rational::zero());
    let amplitudes = if number < 0 { [None, Some(&one)] } else { [Some(&one), None] };
    let wave = Harmonic::new(case, number.unsigned_abs(), amplitudes, &estimate(1));
    (wave.on_cells(case.degree, widths, centres), wave.frequency())
}

/// The first `terms` modes, in the type `T`.
fn rounded<U: Real, T: Real>(function: &Function<U>, terms: usize) -> Function<T> {
    let entry = |m: usize, j: usize| function.get((m, j)).map_or_else(Complex::zero, |c| converted(c, 0));
    Function::from_fn(terms, function.ncols(), entry)
}

impl<T: Real> Tables<T> {
    /// The scoped width must be that of the run.
    pub fn new(model: &Model, resolution: &Resolution, classes: &[u64]) -> Result<Self> {
        let (case, Resolution { terms, waves: count, .. }) = (&model.case.at_time_zero(), *resolution);
        let (twist, centres) = (|class: u64| Rational::from((class, case.grid.repeats)), centres(&case.grid));
        let rings: Vec<Projections<Scoped, _>> =
            classes.iter().map(|&class| Projections::new(case, turn::<Scoped>(twist(class)))).collect();
        let (mut waves, mut projection_errors, mut inconsistencies) = (Vec::new(), Vec::new(), Vec::new());
        let per_area = Scoped::from_float(&case.mesh_size(resolution.bits).square().recip());
        for index in indices(count) {
            let projections = &rings[place(index, rings.len())];
            let (wave, frequency) = plane_wave(case, model.lattice.number(index), &projections.ring.widths, &centres);
            let projected =
                projections.project(&wave, if anchor(case) == Initial::L2 { Initial::L2 } else { Initial::Star })?;
            if anchor(case) == Initial::L2 {
                let image = projections.ring.second_derivative(&projected) + projected.map(|c| c.scaled(&frequency));
                inconsistencies.push(rounded(&image.map(|c| -c.scaled(&per_area)), case.degree + 1));
            }
            waves.push(rounded(&wave.function.modes, terms));
            projection_errors.push(rounded(&padded_sum(wave.function.modes, -projected), terms));
        }

        let widths: Vec<T> = case.grid.widths.iter().map(T::from_rational).collect();
        let with_carriers = |carriers: i64| {
            let number = |index: i64| model.lattice.number(index) + (carriers - 1) * model.lattice.carrier;
            let series = |index| rounded(&plane_wave(case, number(index), &widths, &centres).0.function.modes, terms);
            indices(if case.problem.equation.is_linear() { 0 } else { count }).map(series).collect()
        };
        let corrector = |(projections, &class): (&Projections<Scoped, _>, &u64)| {
            if widths.len() > SHORT_PERIOD && is_local(&case.flux) {
                return Ok(Corrector::ByCells(Box::new(Projections::new(case, turn::<T>(twist(class))))));
            }
            let size = (case.degree + 1) * widths.len();
            let unit = |at: usize| (0..size).map(|i| Complex::int(i64::from(i == at))).collect::<Vec<_>>();
            let columns =
                (0..size).map(|at| Ok(rounded::<_, T>(&next_correction(projections, &unit(at))?, case.degree + 1)));
            let columns: Vec<Function<T>> = columns.collect::<Result<_>>()?;
            Ok(Corrector::Matrix(DMatrix::from_iterator(size, size, columns.iter().flatten().cloned())))
        };
        let correctors = rings.iter().zip(classes).filter(|_| correction_count(case) > 0).map(corrector);
        let (linearization, correctors) = ([0, 2].map(with_carriers), correctors.collect::<Result<_>>()?);
        Ok(Self { waves, projection_errors, inconsistencies, linearization, correctors })
    }
}
