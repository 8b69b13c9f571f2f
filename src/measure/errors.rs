//! The errors at the end time. Rings are orthogonal, so each mean square is a sum over rings of a
//! mean over one period.

use std::cell::OnceCell;

use nalgebra::Vector2;
use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::names::Measure;
use super::quantity::Quantity;
use crate::algebra::legendre::{self, weight};
use crate::error::{Result, bail};
use crate::problem::Initial;
use crate::scalar::{Over, Real, cis, dot};
use crate::scheme::case::Case;
use crate::scheme::ring::{Modes, from_series, series};
use crate::scheme::siac;
use crate::scheme::wave_ring::{WaveRing, padded_sum};

/// Measures one u_h, given on the rings of its case.
pub(crate) struct Ruler<'a, T> {
    case: &'a Case,
    parts: Vec<Part<'a, T>>,
}

struct Part<'a, T> {
    waves: &'a WaveRing<T>,
    solution: &'a Modes<Complex<T>>,
    zeta: OnceCell<Result<Modes<Complex<T>>>>,
}

impl<'a, T: Real> Ruler<'a, T> {
    pub fn new(case: &'a Case, rings: &'a [WaveRing<T>], solution: &'a [Modes<Complex<T>>]) -> Self {
        let part = |(waves, solution)| Part { waves, solution, zeta: OnceCell::new() };
        Self { case, parts: rings.iter().zip(solution).map(part).collect() }
    }

    /// The size of a quantity that exists for the case; `None` for an empty set of points.
    pub fn size(&self, quantity: Quantity) -> Result<Option<Float>> {
        let order = quantity.derivatives();
        let (mut count, mut points) = (self.case.grid.widths.len(), Vec::new());
        if let Quantity::Error(Measure::PointU | Measure::PointUx | Measure::PointUxx) = quantity {
            let special = self.case.special_points()?;
            let with_basis = |xi: T| (legendre::values(self.case.degree, &xi), xi);
            points = special.sets.iter().map(|set| set[order].values().into_iter().map(with_basis).collect()).collect();
            count = special.count(order);
        }
        if count == 0 {
            return Ok(None);
        }
        let mut sum = T::zero();
        for part in &self.parts {
            sum += part.sum_of_squares(self.case, quantity, &points)?;
        }
        let size = sum.over(count as i64).sqrt().to_float();
        if !size.is_finite() {
            bail!(Numerical, "the errors overflow {}-bit floats; use --precision auto", T::bits());
        }
        Ok(Some(size / self.case.mesh_size(T::bits()).pow(order as u32)))
    }

    /// The root mean square of u_h itself.
    pub fn norm(&self) -> T {
        let sum = self.parts.iter().fold(T::zero(), |sum, part| sum + part.square_integral(part.solution));
        sum.over(self.case.grid.widths.len() as i64).sqrt()
    }
}

/// The points of each set, each with the Legendre basis there.
type Points<T> = [Vec<(Vec<T>, T)>];

fn squares<T: Real>(values: impl IntoIterator<Item = Complex<T>>) -> T {
    values.into_iter().fold(T::zero(), |sum, value| sum + value.norm_sqr())
}

impl<T: Real> Part<'_, T> {
    fn sum_of_squares(&self, case: &Case, quantity: Quantity, points: &Points<T>) -> Result<T> {
        let (waves, ring) = (self.waves, &self.waves.ring);
        let component =
            |pairs: Vec<Vector2<Complex<T>>>| squares(pairs.iter().map(|pair| pair[quantity.derivatives()].clone()));
        let projected = |kind| waves.at_end(|wave| waves.project(wave, kind));
        let exact = || waves.at_end(|wave| Ok(wave.modes.clone()));
        let zeta = || {
            self.zeta.get_or_init(|| Ok(projected(Initial::Corrected)? - self.solution)).as_ref().map_err(Clone::clone)
        };
        let measure = match quantity {
            Quantity::Error(measure) => measure,
            Quantity::Correction(q) => {
                return Ok(
                    self.square_integral(&waves.at_end(|wave| Ok(waves.star_and_corrections(wave)?[q].clone()))?)
                );
            }
            Quantity::Projection(kind) => {
                return Ok(self.square_integral(&padded_sum(exact()?, -projected(kind)?)));
            }
            Quantity::StarMinusDagger => {
                return Ok(self.square_integral(&(projected(Initial::Star)? - projected(Initial::Dagger)?)));
            }
            Quantity::StarStep => {
                let change = projected(Initial::Star)? - projected(Initial::L2)?;
                let top = |j: usize| change.fixed_view::<2, 1>(ring.degree - 1, j).into_owned();
                return Ok(squares((0..ring.cells()).flat_map(|j| (ring.next(j, top) - top(j)).as_slice().to_vec())));
            }
        };
        Ok(match measure {
            Measure::L2 => self.square_integral(&padded_sum(exact()?, -self.solution)),
            Measure::Proj => self.square_integral(&(projected(Initial::Star)? - self.solution)),
            Measure::PointU | Measure::PointUx | Measure::PointUxx => {
                let set_of_cell = &case.special_points()?.set_of_cell;
                let errors = |(j, &set): (usize, &usize)| self.point_errors(j, measure.derivatives(), &points[set]);
                squares(set_of_cell.iter().enumerate().flat_map(errors))
            }
            Measure::Flux | Measure::FluxX => {
                let mut errors = ring.fluxes(self.solution);
                for wave in &waves.waves {
                    errors
                        .iter_mut()
                        .zip(&wave.nodes)
                        .for_each(|(error, exact)| *error -= exact * wave.advance.clone());
                }
                component(errors)
            }
            Measure::CellAvg => squares((projected(Initial::L2)?.row(0) - self.solution.row(0)).iter().cloned()),
            Measure::Post => {
                let kernel: Vec<T> = case.kernel().iter().map(T::from_rational).collect();
                // The pieces of u* lie (k + 1)/2 cells to the right.
                let shift = |step: &T| cis(step.clone().times(ring.degree as i64 + 1).over(2));
                let exact = waves.at_end(|wave| Ok(&wave.modes * shift(&wave.step)))?;
                self.square_integral(&padded_sum(exact, -siac::post_process(self.solution, &ring.twist, &kernel)))
            }
            Measure::Zeta => self.square_integral(zeta()?),
            Measure::ZetaXx => {
                let zeta = zeta()?;
                self.square_integral(&from_series(ring.cells(), |j| self.derivative(zeta, j, 2)))
            }
            Measure::ZetaJump | Measure::ZetaXJump => component(ring.jumps(zeta()?)),
        })
    }

    /// ∫ |v|² over one period.
    fn square_integral(&self, v: &Modes<Complex<T>>) -> T {
        let mean =
            |j| series(v, j).iter().enumerate().fold(T::zero(), |sum, (m, c)| sum + c.norm_sqr().over(weight(m)));
        self.waves.ring.widths.iter().enumerate().fold(T::zero(), |sum, (j, width)| sum + mean(j) * width)
    }

    /// The series of an x-derivative of `v` on cell `j`.
    fn derivative(&self, v: &Modes<Complex<T>>, j: usize, order: usize) -> Vec<Complex<T>> {
        let stretch = T::int(2) / &self.waves.ring.widths[j];
        let once =
            |v: Vec<_>, _| legendre::derivative(&v).into_iter().map(|c: Complex<T>| c.scaled(&stretch)).collect();
        (0..order).fold(series(v, j).to_vec(), once)
    }

    /// A derivative of u_h − u at the points of cell `j`.
    fn point_errors(&self, j: usize, order: usize, points: &[(Vec<T>, T)]) -> Vec<Complex<T>> {
        let computed = self.derivative(self.solution, j, order);
        let mut errors: Vec<_> = points.iter().map(|(basis, _)| dot(&computed, basis)).collect();
        for wave in &self.waves.waves {
            let centre =
                Complex::new(T::zero(), wave.step.clone()).powu(order as u32) * &wave.centres[j] * &wave.advance;
            let half_step = (wave.step.clone() * &self.waves.ring.widths[j]).over(2);
            errors.iter_mut().zip(points).for_each(|(error, (_, xi))| *error -= cis(half_step.clone() * xi) * &centre);
        }
        errors
    }
}
