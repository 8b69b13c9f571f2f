//! The nonlinear term of the scheme, in the eigenbasis of S. Its integrals are exact.

use num_complex::Complex;
use num_traits::Zero;

use super::eigenmodes::Eigenmodes;
use super::model::{Model, Resolution, Width};
use super::samples::{Function, Samples};
use crate::algebra::gauss::GaussRule;
use crate::error::Result;
use crate::evolve::{Decomposition, EigenArithmetic};
use crate::problem::equation::Nonlinearity;
use crate::scalar::{Real, times_i};
use crate::scheme::case::Case;
use crate::scheme::ring::series;

/// The points of the Gauss rule that is exact for F(u_h) v, which has the degree 4k, or 6k with G₅. V counts up
/// to its mode 2k, as the others are orthogonal to u_h v.
pub(super) fn gauss_points(case: &Case) -> usize {
    case.degree * if case.problem.equation.quintic.is_zero() { 2 } else { 3 } + 1
}

/// The arithmetic in which the phases λT of all modes are right to so many bits.
pub(super) fn eigen_width(case: &Case, accuracy: u32) -> Width {
    Width::with_bits((case.operator_size() * case.duration(64) + 1u32).log2().to_f64() + f64::from(accuracy))
}

pub(super) struct Force<T> {
    pub samples: Samples<T>,
    pub eigenmodes: Eigenmodes<T>,
    rule: GaussRule<T>,
    nonlinearity: Nonlinearity<T>,
    /// V at the Gauss points of the sample cells.
    potential: Vec<T>,
    function: Function<T>,
    values: Vec<Complex<T>>,
}

impl<T: Real> Force<T> {
    pub fn new(model: &Model, resolution: &Resolution) -> Result<Self> {
        let (case, samples) = (&model.case, Samples::new(model, resolution)?);
        let arithmetic = match resolution.eigen_width {
            Width::F64 => EigenArithmetic::F64,
            Width::DoubleDouble => EigenArithmetic::DoubleDouble,
            Width::Mpfr => EigenArithmetic::Working,
        };
        let decomposition = Decomposition { arithmetic, rescaled: resolution.is_finer };
        let (rule, columns) = (GaussRule::new(gauss_points(case), 2 * case.degree + 1), samples.columns());
        let potential = match &samples.potential {
            Some(potential) => (0..columns).flat_map(|j| rule.values(series(potential, j))).map(|v| v.re).collect(),
            None => vec![T::zero(); columns * rule.points.len()],
        };
        Ok(Self {
            eigenmodes: Eigenmodes::new(case, &samples.classes, decomposition, resolution.bits)?,
            nonlinearity: case.problem.equation.nonlinearity(),
            function: Function::zeros(case.degree + 1, columns),
            values: vec![Complex::zero(); rule.points.len()],
            samples,
            rule,
            potential,
        })
    }

    /// The values at the Gauss points of a function on the sample cells.
    pub fn at_points(&self, function: &Function<T>) -> Vec<Complex<T>> {
        (0..function.ncols()).flat_map(|j| self.rule.values(series(function, j))).collect()
    }

    /// The values of the function 0.
    pub fn zero_at_points(&self) -> Vec<Complex<T>> {
        vec![Complex::zero(); self.potential.len()]
    }

    /// Replaces the coordinates of ζ by those of iP[F(a) − F(a − ζ)], for these values of a. With a = 0 it is iPF(ζ).
    pub fn apply(&mut self, anchor: &[Complex<T>], coordinates: &mut [Complex<T>]) {
        let Self { samples, eigenmodes, rule, nonlinearity, potential, function, values } = self;
        let (modes, function) = (function.nrows(), function.as_mut_slice());
        eigenmodes.combine(coordinates, function);
        samples.transform.synthesize(function);
        let at_points = anchor.chunks_exact(values.len()).zip(potential.chunks_exact(values.len()));
        for (cell, (anchor, potential)) in function.chunks_exact_mut(modes).zip(at_points) {
            for ((value, zeta), (a, v)) in values.iter_mut().zip(rule.values(cell)).zip(anchor.iter().zip(potential)) {
                *value = times_i(nonlinearity.difference(a, &zeta, v));
            }
            cell.iter_mut().zip(rule.series(values)).for_each(|(c, mode)| *c = mode);
        }
        samples.transform.analyze(function);
        eigenmodes.expand(function, coordinates);
    }
}
