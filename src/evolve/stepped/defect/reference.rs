//! u and its corrections, followed in time.

use std::cell::OnceCell;

use num_complex::Complex;
use rug::Rational;

use super::corrections::AxisCorrections;
use super::residual::along;
use super::tables::projections_of;
use crate::algebra::products::{Matrix, along_each_axis};
use crate::error::{Error, Result};
use crate::evolve::stepped::cells::samples::Samples;
use crate::evolve::stepped::course::Course;
use crate::evolve::stepped::resolution::{Resolution, correction_count, corrections_of};
use crate::evolve::stepped::true_solution::collocation::Jet;
use crate::evolve::stepped::true_solution::model::{Counts, Model};
use crate::problem::waves::WaveSum;
use crate::problem::{Initial, Mass};
use crate::scalar::{Real, Scoped};
use crate::scheme::case::Case;
use crate::scheme::smooth::Corrections;
use crate::scheme::solution::{Coefficients, as_modes};
use crate::scheme::true_solution::Snapshot;

/// Below this degree the corrections are as small as the errors, so their rounding cannot show in a flux.
const DEGREE_OF_LARGE_CORRECTIONS: usize = 4;

pub(crate) struct Reference<'a, T> {
    case: &'a Case,
    model: &'a Model,
    resolution: &'a Resolution,
    pub course: Course<T>,
}

/// The corrections along each axis, which are set up when they are first needed.
pub(crate) struct LazyCorrections<T>(OnceCell<Result<Vec<AxisCorrections<T>>>>);

impl<T: Real> LazyCorrections<T> {
    pub fn new() -> Self {
        Self(OnceCell::new())
    }

    pub fn get(&self, model: &Model, samples: &Samples<T>, resolution: &Resolution) -> Result<&[AxisCorrections<T>]> {
        let along = |(axis, sampled)| AxisCorrections::new(model, axis, sampled, resolution);
        self.0.get_or_init(|| samples.axes.iter().enumerate().map(along).collect()).as_deref().map_err(Clone::clone)
    }
}

/// The amplitudes as exact waves. Between walls their rounding errors get the walls' symmetry.
pub(crate) fn as_waves(model: &Model, counts: Counts, amplitudes: &[Complex<Scoped>]) -> Result<WaveSum> {
    let wave = |(numbers, amplitude): ([i64; 2], &Complex<Scoped>)| {
        Some((numbers, Complex::new(amplitude.re.to_float().to_rational()?, amplitude.im.to_float().to_rational()?)))
    };
    let waves: Option<WaveSum> = model.numbers(counts).zip(amplitudes).map(wave).collect();
    let waves = waves.ok_or_else(|| Error::Numerical("the steps of the true solution overflow".into()))?;
    let Some(sign) = model.problem.ends.reflection() else { return Ok(waves) };
    let symmetric = |waves: WaveSum, axis: usize| {
        let mean = |(numbers, own): (&[i64; 2], &Complex<Rational>)| {
            let mirrored = waves.get(&[0, 1].map(|other| if other == axis { -numbers[other] } else { numbers[other] }));
            let part = |own: &Rational, mirrored: &Rational| (mirrored.clone() * sign + own) / 2u32;
            (
                *numbers,
                mirrored.map_or_else(Complex::default, |mirrored| {
                    Complex::new(part(&own.re, &mirrored.re), part(&own.im, &mirrored.im))
                }),
            )
        };
        waves.iter().map(mean).collect()
    };
    Ok((0..model.problem.dimension()).fold(waves, symmetric))
}

impl<'a, T: Real> Reference<'a, T> {
    /// At t = 0, and to the relative accuracy of the errors.
    pub fn new(case: &'a Case, model: &'a Model, resolution: &'a Resolution) -> Result<Self> {
        Self::to_accuracy(case, model, resolution, resolution.accuracy)
    }

    pub fn to_accuracy(case: &'a Case, model: &'a Model, resolution: &'a Resolution, accuracy: u32) -> Result<Self> {
        Ok(Self { case, model, resolution, course: Course::with_fixed_waves(model, resolution, accuracy)? })
    }

    /// The Taylor coefficients of u that the residual needs.
    pub fn jet(&mut self) -> Jet<T> {
        self.course.series.jet(correction_count(self.case) + 1)
    }

    /// Those at the middle and the end of one of the defect's parabolas, which are counted from 1.
    pub fn jets_of(&mut self, parabola: u64) -> Result<Vec<Jet<T>>> {
        let jet = |half| self.course.advance(half, 2 * self.resolution.all_parabolas()).map(|()| self.jet());
        [2 * parabola - 1, 2 * parabola].into_iter().map(jet).collect()
    }

    /// u now, with its own corrections. Of the paper's and the adapted ones it has only those that are `wanted`.
    pub fn snapshot(
        &mut self,
        samples: &Samples<T>,
        axes: &LazyCorrections<T>,
        wanted: &[Initial],
    ) -> Result<Snapshot> {
        let is_adapted = wanted.contains(&Initial::Adapted) && !self.case.problem.has_exact_integrals();
        let jet = self
            .course
            .series
            .jet(corrections_of(self.case, if is_adapted { Initial::Adapted } else { Initial::Corrected }) + 1);
        let of_kind = |kind: Initial| match corrections_of(self.case, kind) {
            0 => Ok(Vec::new()),
            _ => listed(axes.get(self.model, samples, self.resolution)?, samples, &jet, kind),
        };
        let zero = samples.coefficients(&samples.zeros());
        let sum = |all: Vec<Coefficients<Scoped>>| all.iter().fold(zero.clone(), |sum, w| sum.plus(w));
        let corrections = Corrections {
            own: of_kind(Initial::Corrected)?,
            papers: sum(if wanted.contains(&Initial::Paper) { of_kind(Initial::Paper)? } else { Vec::new() }),
            adapted: is_adapted.then(|| of_kind(Initial::Adapted).map(sum)).transpose()?,
        };
        let waves = as_waves(self.model, self.resolution.series.counts, &self.course.series.amplitudes())?;
        Ok(Snapshot { waves, corrections: Some(corrections) })
    }
}

/// On an interval a₁, …, a_Q. In two dimensions the one sum Π_y a + Πₓb.
fn listed<T: Real>(
    axes: &[AxisCorrections<T>],
    samples: &Samples<T>,
    jet: &Jet<T>,
    kind: Initial,
) -> Result<Vec<Coefficients<Scoped>>> {
    let corrected = |axis: usize| axes[axis].corrected(&samples.axes[axis], jet, kind);
    if axes.len() == 1 {
        return Ok(corrected(0)?.corrections.iter().map(|w| samples.coefficients(w)).collect());
    }
    let of_axis = |axis: usize| {
        let projected: Matrix<T> = along(axes, 1 - axis, |tables| &tables.projected, &corrected(axis)?.sum[0]);
        without_fluxes(samples, axis, samples.coefficients(&projected))
    };
    Ok(vec![of_axis(0)?.plus(&of_axis(1)?)])
}

/// A correction comes from a narrower arithmetic, and its fluxes along its own axis must vanish in this one.
fn without_fluxes<T: Real>(
    samples: &Samples<T>,
    axis: usize,
    mut correction: Coefficients<Scoped>,
) -> Result<Coefficients<Scoped>> {
    let sampled = &samples.axes[axis];
    let rings = if sampled.case.degree >= DEGREE_OF_LARGE_CORRECTIONS || sampled.case.problem.mass != Mass::Exact {
        projections_of::<Scoped, T>(sampled)
    } else {
        Vec::new()
    };
    for (class, projections) in sampled.classes.iter().zip(&rings) {
        let star = projections.star()?;
        let no_fluxes = vec![nalgebra::Vector2::zeros(); projections.ring.cells()];
        let fitted = |along: usize, line: &[Complex<Scoped>]| match along == axis {
            true => star.fit(&projections.ring, as_modes(line, &sampled.case.grid), &no_fluxes).data.into(),
            false => line.to_vec(),
        };
        correction
            .blocks
            .iter_mut()
            .filter(|(classes, _)| classes[axis] == *class)
            .for_each(|(_, block)| *block = along_each_axis(block, 2, fitted));
    }
    Ok(correction)
}
