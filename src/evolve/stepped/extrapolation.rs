//! Steps of any even order for y′ = iΛy + N(y) with a diagonal Λ: Gragg's midpoint rule on exp(−iΛt) y,
//! with 2, 4, 6, … parts, extrapolated to parts of no length.
//!
//! Only what N adds to the linear flow is extrapolated, so the large weights do not magnify the rounding of y.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::rates::Rates;
use crate::algebra::lines::vectorized;
use crate::parallel::checkpoint;
use crate::scalar::{Over, Real};

/// The rule with one number of parts.
struct Level<T> {
    parts: usize,
    /// The length δ of a part, and exp(iΛδ).
    length: T,
    phases: Vec<Complex<T>>,
    /// Its share of the extrapolated result.
    weight: T,
}

/// A step of one length.
pub(super) struct ExtrapolatedStep<T> {
    levels: Vec<Level<T>>,
    phase_changes: Vec<Complex<T>>,
    buffers: [Vec<Complex<T>>; 6],
}

/// The values of N that a step takes.
pub(super) fn evaluations(levels: usize) -> f64 {
    (levels * levels + 1) as f64
}

impl<T: Real> ExtrapolatedStep<T> {
    /// The step of order 2·`levels`.
    pub fn new(rates: &Rates, step: &Float, levels: usize) -> Self {
        let level = |own: i64| {
            let others = (1..=levels as i64).filter(|&other| other != own);
            let weight: Rational = others.map(|other| Rational::from((own * own, own * own - other * other))).product();
            let length = step.clone() / (2 * own);
            Level {
                parts: 2 * own as usize,
                length: T::from_float(&length),
                phases: rates.phases(&length),
                weight: T::from_rational(&weight),
            }
        };
        let phase_changes = rates.phase_changes(step);
        Self {
            levels: (1..=levels as i64).map(level).collect(),
            // Buffers that lie a multiple of 4 kB apart would stall the processor, so each has a length of its own.
            buffers: std::array::from_fn(|at| vec![Complex::zero(); phase_changes.len() + 24 + 8 * at]),
            phase_changes,
        }
    }

    /// `force` replaces y by N(y).
    pub fn take(&mut self, y: &mut [Complex<T>], mut force: impl FnMut(&mut [Complex<T>])) {
        let count = y.len();
        let [first_force, change, linear, mut earlier, mut later, slope] =
            self.buffers.each_mut().map(|buffer| &mut buffer[..count]);
        first_force.clone_from_slice(y);
        force(first_force);
        change.iter_mut().zip(y.iter().zip(&self.phase_changes)).for_each(|(change, (y, factor))| *change = y * factor);
        for Level { parts, length, phases, weight } in &self.levels {
            checkpoint();
            // The linear flow, and what the rule has added to it at the last two times.
            let (phases, double_length) = (&phases[..count], length.clone().times(2));
            earlier.fill(Complex::zero());
            vectorized(
                #[inline(always)]
                || {
                    for at in 0..count {
                        linear[at] = &y[at] * &phases[at];
                        later[at] = first_force[at].clone().scaled(length) * &phases[at];
                        slope[at] = &linear[at] + &later[at];
                    }
                },
            );
            for _ in 1..*parts {
                force(slope);
                vectorized(
                    #[inline(always)]
                    || advance(phases, &double_length, earlier, linear, slope),
                );
                std::mem::swap(&mut earlier, &mut later);
            }
            change.iter_mut().zip(&*later).for_each(|(sum, added)| *sum += added.clone().scaled(weight));
        }
        y.iter_mut().zip(&*change).for_each(|(y, change)| *y += change);
    }
}

/// One leap of the midpoint rule. `slope` holds N, and then the next y.
#[inline(always)]
fn advance<T: Real>(
    phases: &[Complex<T>],
    leap: &T,
    added: &mut [Complex<T>],
    linear: &mut [Complex<T>],
    slope: &mut [Complex<T>],
) {
    for (((added, linear), slope), phase) in added.iter_mut().zip(linear).zip(slope).zip(phases) {
        *added = (&*added * phase + slope.clone().scaled(leap)) * phase;
        *linear = &*linear * phase;
        *slope = &*linear + &*added;
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::scalar::estimate;

    #[test]
    fn each_level_adds_two_orders() {
        // y′ = i(2 + 3 + |y|²)y from 1 is exp(6it).
        let rates = Rates::new([vec![estimate(2)], vec![estimate(3)]]);
        let error = |levels: usize, steps: u32| {
            let (mut step, mut y) =
                (ExtrapolatedStep::<f64>::new(&rates, &estimate(steps).recip(), levels), [1.0.into()]);
            (0..steps).for_each(|_| step.take(&mut y, |y| y[0] *= Complex64::i() * y[0].norm_sqr()));
            (y[0] - Complex64::cis(6.0)).norm()
        };
        for levels in 1..=3 {
            let order = (error(levels, 16) / error(levels, 32)).log2();
            assert!((order - 2.0 * levels as f64).abs() < 0.3, "{levels}: {order}");
        }
    }
}
