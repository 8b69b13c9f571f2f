//! The nonlinear term of the scheme, in the eigenbasis of S. In two dimensions that is the product of the axes' eigenbases.

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::eigenmodes::Eigenmodes;
use super::potential;
use super::samples::Samples;
use crate::algebra::gauss::Rule;
use crate::algebra::legendre::NodalPoints;
use crate::algebra::lines::{BlockDiagonal, along, mix, mixed, transpose, transposed};
use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::evolve::stepped::float_type::FloatType;
use crate::evolve::stepped::rates::Rates;
use crate::evolve::stepped::resolution::Resolution;
use crate::evolve::stepped::true_solution::model::Model;
use crate::evolve::{Decomposition, EigenArithmetic};
use crate::problem::force::{Force, PointForce};
use crate::scalar::{Real, times_i};
use crate::scheme::case::Case;

pub(crate) struct SchemeForce<T> {
    pub samples: Samples<T>,
    pub rates: Rates,
    eigenmodes: Vec<Eigenmodes<T>>,
    rule: Rule<T>,
    /// F at the points of the sample cells, for each line along the last axis.
    lines: Vec<PointForce<T>>,
    /// A function on the sample cells; the same at the points along x; and one line of it at the points along the last axis.
    buffers: [Vec<Complex<T>>; 3],
}

/// A rule of the scheme for a function with so many terms, and F at its points.
pub(crate) fn rule_with_force<T: Real>(
    case: &Case,
    force: &Force,
    samples: &Samples<T>,
    (points, count): (NodalPoints, usize),
    terms: usize,
) -> Result<(Rule<T>, PointForce<T>)> {
    let rule = Rule::new(points, count, terms, case.degree + 1);
    let is_exact = case.problem.quadrature.at_degree(case.degree).is_none();
    // Exact integrals see V up to its mode 2k, as the others are orthogonal to u_h v.
    let force = potential::force_at_points(force, samples, &rule, is_exact.then_some(2 * case.degree + 1))?;
    Ok((rule, force))
}

impl<T: Real> SchemeForce<T> {
    pub fn new(case: &Case, model: &Model, resolution: &Resolution) -> Result<Self> {
        let samples = Samples::new(case, model, resolution.rings(case, model));
        let arithmetic = match resolution.eigen_type {
            FloatType::F64 => EigenArithmetic::F64,
            FloatType::DoubleDouble => EigenArithmetic::DoubleDouble,
            FloatType::Mpfr => EigenArithmetic::Working,
        };
        let decomposition = Decomposition { arithmetic, rescaled: resolution.is_finer };
        let eigenmodes: Vec<_> = samples
            .axes
            .iter()
            .map(|axis| Eigenmodes::new(axis, decomposition, resolution.bits))
            .collect::<Result<_>>()?;
        let (rule, force) =
            rule_with_force(case, &model.force, &samples, resolution.rule(case, &model.force)?, case.degree + 1)?;
        let force = force.with_secant_points(resolution.secant_points());
        let size = samples.zeros().len();
        let last = &samples.axes[samples.dimension() - 1];
        let lengths = [size, size / (case.degree + 1) * rule.points.len(), last.cells() * rule.points.len()];
        Ok(Self {
            rates: Rates::new(
                [0, 1].map(|axis| eigenmodes.get(axis).map_or(vec![Float::new(2)], |modes| modes.rates.clone())),
            ),
            lines: Vec::from_iter(0..force.points()).chunks(lengths[2]).map(|places| force.part(places)).collect(),
            buffers: lengths.map(|length| vec![Complex::zero(); length]),
            samples,
            eigenmodes,
            rule,
        })
    }

    fn mapped(&self, array: Matrix<T>, map: fn(&Eigenmodes<T>) -> &BlockDiagonal<T>) -> Matrix<T> {
        let along_axis =
            |array, (axis, modes)| along(axis, &array, map(modes).lengths().0, |from, to| map(modes).apply(from, to));
        self.eigenmodes.iter().enumerate().fold(array, along_axis)
    }

    /// The coordinates of a function on the rings.
    pub fn coordinates(&self, function: Matrix<T>) -> Vec<Complex<T>> {
        self.mapped(function, |modes| &modes.expand).data.into()
    }

    /// The function on the rings with these coordinates.
    pub fn function(&self, coordinates: &[Complex<T>]) -> Matrix<T> {
        let [rows, columns] = self.rates.lengths();
        self.mapped(Matrix::from_column_slice(rows, columns, coordinates), |modes| &modes.combine)
    }

    /// The values at the points of a function on the sample cells.
    pub fn at_points(&self, function: &Matrix<T>) -> Vec<Complex<T>> {
        mixed(
            &self.rule.to_points,
            &if function.ncols() > 1 { transposed(function) } else { function.clone() },
            self.samples.dimension(),
        )
        .data
        .into()
    }

    /// Replaces the coordinates of ζ by those of iP[F(a) − F(a − ζ)], for these values of a. Without any it is iPF(ζ).
    pub fn apply(&mut self, time: &T, reference: Option<&[Complex<T>]>, coordinates: &mut [Complex<T>]) {
        let Self { samples, eigenmodes, rule, lines: forces, buffers: [function, wide, values], .. } = self;
        let on_lines = |map: &BlockDiagonal<T>, from: &[Complex<T>], to: &mut [Complex<T>]| {
            let length = map.lengths().0;
            for (line, to) in to.chunks_exact_mut(length).enumerate() {
                map.apply(&from[line * length..][..length], to);
            }
        };
        let lengths = self.rates.lengths();
        let last = eigenmodes.len() - 1;
        for (axis, modes) in eigenmodes.iter().enumerate() {
            on_lines(&modes.combine, coordinates, function);
            samples.axes[axis].transform.synthesize(function);
            if axis < last {
                transpose(function, lengths[0], coordinates);
            }
        }
        let lines = if last > 0 {
            mix(&rule.to_points, function, wide);
            &mut *wide
        } else {
            &mut *function
        };
        for (at, line) in lines.chunks_exact_mut(lengths[last]).enumerate() {
            let places = at * values.len()..(at + 1) * values.len();
            mix(&rule.to_points, line, values);
            match reference {
                None => forces[at].velocity(time, values),
                Some(reference) => {
                    forces[at].difference(time, &reference[places], values);
                    values.iter_mut().for_each(|value| *value = times_i(value.clone()));
                }
            }
            mix(&rule.to_modes, values, line);
        }
        if last > 0 {
            mix(&rule.to_modes, wide, function);
        }
        for (axis, modes) in eigenmodes.iter().enumerate().rev() {
            if axis < last {
                transpose(coordinates, lengths[1], function);
            }
            samples.axes[axis].transform.analyze(function);
            on_lines(&modes.expand, function, coordinates);
        }
    }
}
