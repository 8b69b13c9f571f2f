//! Steps of any even order for y′ = iΛy + N(y) with a diagonal Λ: Gragg's midpoint rule on exp(−iΛt) y,
//! with 2, 4, 6, … parts, extrapolated to parts of no length.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use crate::scalar::{Over, Real, cis_of_float};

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
pub(super) struct ExtrapolatedStep<T>(Vec<Level<T>>);

/// The values of N that a step takes.
pub(super) fn evaluations(levels: usize) -> usize {
    levels * levels + 1
}

impl<T: Real> ExtrapolatedStep<T> {
    /// The step of order 2·`levels`, for these entries of Λ.
    pub fn new(rates: &[Float], step: &Float, levels: usize) -> Self {
        let level = |own: i64| {
            let others = (1..=levels as i64).filter(|&other| other != own);
            let weight: Rational = others.map(|other| Rational::from((own * own, own * own - other * other))).product();
            let length = step.clone() / (2 * own);
            let phases = rates.iter().map(|rate| cis_of_float(&(length.clone() * rate))).collect();
            Level { parts: 2 * own as usize, length: T::from_float(&length), phases, weight: T::from_rational(&weight) }
        };
        Self((1..=levels as i64).map(level).collect())
    }

    /// `force` replaces y by N(y).
    pub fn take(&self, y: &mut [Complex<T>], mut force: impl FnMut(&mut [Complex<T>])) {
        let (start, mut first_force) = (y.to_vec(), y.to_vec());
        force(&mut first_force);
        y.fill(Complex::zero());
        let (mut earlier, mut later, mut slope) = (start.clone(), start.clone(), start.clone());
        for Level { parts, length, phases, weight } in &self.0 {
            let double_length = length.clone().times(2);
            earlier.clone_from_slice(&start);
            for (at, phase) in phases.iter().enumerate() {
                later[at] = (first_force[at].clone().scaled(length) + &start[at]) * phase;
            }
            for _ in 1..*parts {
                slope.clone_from_slice(&later);
                force(&mut slope);
                for ((value, slope), phase) in earlier.iter_mut().zip(&slope).zip(phases) {
                    *value = (&*value * phase + slope.clone().scaled(&double_length)) * phase;
                }
                std::mem::swap(&mut earlier, &mut later);
            }
            y.iter_mut().zip(&later).for_each(|(sum, value)| *sum += value.clone().scaled(weight));
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::scalar::estimate;

    #[test]
    fn each_level_adds_two_orders() {
        // y′ = i(5 + |y|²)y from 1 is exp(6it).
        let error = |levels: usize, steps: u32| {
            let (step, mut y) =
                (ExtrapolatedStep::<f64>::new(&[estimate(5)], &estimate(steps).recip(), levels), [1.0.into()]);
            (0..steps).for_each(|_| step.take(&mut y, |y| y[0] *= Complex64::i() * y[0].norm_sqr()));
            (y[0] - Complex64::cis(6.0)).norm()
        };
        for levels in 1..=3 {
            let order = (error(levels, 16) / error(levels, 32)).log2();
            assert!((order - 2.0 * levels as f64).abs() < 0.3, "{levels}: {order}");
        }
    }
}
