//! The Fourier series of a formula in x and y: sample, transform, and double the samples along each axis until it has decayed.

use std::collections::BTreeMap;

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::decay::{Decay, log2};
use super::expansion::OFFSET;
use super::expression::Expression;
use super::periodic::{PROBES, exact, modulus_of};
use super::rectangle::OnRectangle;
use crate::algebra::fourier::Transform;
use crate::error::Result;
use crate::problem::domain::Domain;
use crate::scalar::{Real, Scoped, estimate, largest, turn, with_bits};
use crate::{limits, parallel};

/// The amplitude of exp(iωₙx + iν_m y) for each [n, m], with x and y counted from the corner (a, c).
pub(crate) type PlaneWaves = BTreeMap<[i64; 2], Complex<Float>>;

/// With so many samples along an axis, no bump that the limit on waves admits can hide between them.
const FEWEST_SAMPLES: usize = 16;
/// The calls of a function after which the samples stop doubling, so that a refusal comes quickly.
const MOST_CALLS: usize = 8_000_000;

pub(super) struct PlaneExpansion {
    /// Those above the noise.
    amplitudes: PlaneWaves,
    pub decay: Decay,
    /// The most that the periodic images add, if any are added.
    pub change_by_images: Option<Float>,
}

/// Numbers on a grid, with a row for each x.
struct Grid {
    counts: [usize; 2],
    values: Vec<Complex<Scoped>>,
}

impl Grid {
    /// The values of a function. Those that a coarser grid has are taken from it.
    fn sampled(function: &OnRectangle, counts: [usize; 2], coarser: Option<&Self>) -> Result<Self> {
        let value = |place: [usize; 2]| {
            let known = coarser.and_then(|grid| {
                let [i, j] = [0, 1].map(|axis| {
                    Some(place[axis] * grid.counts[axis])
                        .filter(|at| at % counts[axis] == 0)
                        .map(|at| at / counts[axis])
                });
                Some(grid.values[i? * grid.counts[1] + j?].clone())
            });
            known.map_or_else(
                || {
                    function.checked(
                        &[0, 1].map(|axis| Rational::from((place[axis], counts[axis])) + Rational::from(OFFSET)),
                    )
                },
                Ok,
            )
        };
        let row = |&i: &usize| with_bits(function.width, || (0..counts[1]).map(|j| value([i, j])).collect::<Vec<_>>());
        Ok(Self {
            counts,
            values: parallel::each(&Vec::from_iter(0..counts[0]), row).into_iter().flatten().collect::<Result<_>>()?,
        })
    }

    fn transformed(&self) -> Self {
        let (mut values, mut along_y) = (self.values.clone(), Transform::new(self.counts[1]));
        Transform::new(self.counts[0]).analyze(&mut values);
        values.chunks_mut(self.counts[1]).for_each(|row| along_y.analyze(row));
        Self { counts: self.counts, values }
    }

    /// Each coefficient of a transformed grid, with its numbers.
    fn waves(&self) -> impl Iterator<Item = ([i64; 2], &Complex<Scoped>)> {
        let number = |place: usize, count: usize| place as i64 - if 2 * place < count { 0 } else { count as i64 };
        let [rows, columns] = self.counts;
        self.values
            .iter()
            .enumerate()
            .map(move |(at, c)| ([number(at / columns, rows), number(at % columns, columns)], c))
    }

    /// The largest coefficient in the top quarter along an axis.
    fn top_quarter(&self, axis: usize) -> Float {
        largest(
            self.waves()
                .filter(|(numbers, _)| 8 * numbers[axis].unsigned_abs() as usize >= 3 * self.counts[axis])
                .map(|(_, c)| modulus_of(c)),
        )
    }

    /// How far the series is from the function at points that lie between the samples along these axes.
    fn misfit(&self, function: &OnRectangle, axes: [bool; 2], floor: &Float) -> Result<Float> {
        let kept: Vec<_> = self.waves().filter(|(_, c)| modulus_of(c) > *floor).collect();
        let misfit = |probe: usize| {
            let on_grid = |axis: usize| Rational::from(((3 * probe + 2 + axis) % self.counts[axis], self.counts[axis]));
            let offsets = [0, 1]
                .map(|axis| if axes[axis] { exact(PROBES[(probe + 3 * axis) % PROBES.len()]) } else { on_grid(axis) });
            let mut phases = [BTreeMap::new(), BTreeMap::new()];
            let mut phase = |axis: usize, number: i64| {
                phases[axis].entry(number).or_insert_with(|| turn::<Scoped>(offsets[axis].clone() * number)).clone()
            };
            let sum =
                kept.iter().fold(Complex::<Scoped>::zero(), |sum, ([n, m], c)| sum + phase(0, *n) * phase(1, *m) * *c);
            Ok(modulus_of(&(sum - function.checked(&offsets.map(|offset| offset + Rational::from(OFFSET)))?)))
        };
        Ok(largest((0..PROBES.len() / 2).map(misfit).collect::<Result<Vec<_>>>()?))
    }
}

impl PlaneExpansion {
    pub fn new(expression: &Expression, domain: &Domain, bits: u32) -> Result<Self> {
        let function = OnRectangle::new(expression, domain, bits)?;
        with_bits(function.width, || {
            let mut samples = Grid::sampled(&function, [FEWEST_SAMPLES; 2], None)?;
            loop {
                let series = samples.transformed();
                let round_off = largest(samples.values.iter().map(modulus_of)) >> bits;
                let noise_along = |axis: usize| match series.top_quarter(axis) {
                    top if top > round_off => Ok(top),
                    top => series
                        .misfit(&function, [axis == 0, axis == 1], &(round_off.clone() >> 20))
                        .map(|misfit| misfit.max(&top)),
                };
                let noises = [noise_along(0)?, noise_along(1)?];
                let counts = [0, 1].map(|axis| {
                    samples.counts[axis]
                        << usize::from(noises[axis] > round_off && samples.counts[axis] < 2 * limits::PLANE_WAVES)
                });
                if counts == samples.counts || counts[0] * counts[1] * function.cost() > MOST_CALLS {
                    let noise =
                        largest(noises).max(&series.misfit(&function, [true; 2], &(round_off.clone() >> 20))?);
                    return Ok(Self::from_series(&function, &series, noise <= round_off, &noise.max(&round_off)));
                }
                samples = Grid::sampled(&function, counts, Some(&samples))?;
            }
        })
    }

    fn from_series(function: &OnRectangle, series: &Grid, has_converged: bool, noise: &Float) -> Self {
        let reach = series.counts[0].max(series.counts[1]) / 2;
        let (mut amplitudes, mut sizes) = (PlaneWaves::new(), vec![estimate(0); reach + 1]);
        for ([n, m], c) in series.waves().filter(|(_, c)| modulus_of(c) > *noise) {
            let value = c * turn::<Scoped>(Rational::from(OFFSET) * -(n + m));
            let part = |x: &Scoped| Some(x.to_float()).filter(|x| *x.as_abs() > *noise).unwrap_or_else(|| estimate(0));
            sizes[n.abs().max(m.abs()) as usize] += modulus_of(c);
            amplitudes.insert([n, m], Complex::new(part(&value.re), part(&value.im)));
        }
        let sizes: Vec<f64> = sizes[..reach].iter().map(log2).collect();
        // Each size is a sum over up to 8n waves.
        let (noise, exponent) = (log2(noise) + (8.0 * reach as f64).log2(), sizes[reach / 4] - sizes[reach / 2]);
        Self {
            amplitudes,
            decay: Decay { sizes, noise, has_converged, exponent },
            change_by_images: function.change_by_images(),
        }
    }

    /// The waves whose two numbers are at most `highest` in size.
    pub fn waves(&self, highest: usize) -> PlaneWaves {
        let is_kept = |numbers: &[i64; 2]| numbers.iter().all(|n| n.unsigned_abs() as usize <= highest);
        self.amplitudes
            .iter()
            .filter(|(numbers, _)| is_kept(numbers))
            .map(|(numbers, c)| (*numbers, c.clone()))
            .collect()
    }
}
