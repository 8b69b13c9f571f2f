//! Steps of any even order for y′ = iΛy + N(y) with a diagonal Λ: Gragg's midpoint rule on exp(−iΛt) y,
//! with 2, 4, 6, … parts, extrapolated to parts of no length.
//!
//! Only what N adds to the linear flow is extrapolated, so the large weights do not magnify the rounding of y. Leaving
//! out the first level gives a step of two orders less, and their difference estimates the error.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::rates::Rates;
use crate::algebra::aligned::Aligned;
use crate::algebra::packs::{AddMultiple, Packs, Rule};
use crate::parallel::checkpoint;
use crate::scalar::{Real, add_to};

/// The rule with one number of parts.
struct Level<T> {
    parts: usize,
    /// The length δ of a part, and exp(iΛδ).
    length: T,
    phases: Aligned<Complex<T>>,
    /// δ, for the values that the force gives.
    length_for_force: T,
    /// Its share of the extrapolated result, and of the estimate of the error.
    weight: T,
    weight_in_error: T,
}

/// A step of one length.
pub(super) struct ExtrapolatedStep<T> {
    levels: Vec<Level<T>>,
    phase_changes: Vec<Complex<T>>,
    buffers: [Aligned<Complex<T>>; 7],
}

/// The values of N that a step takes.
pub(super) fn evaluations(levels: usize) -> f64 {
    (levels * levels + 1) as f64
}

impl<T: Real> ExtrapolatedStep<T> {
    /// The step of order 2·`levels`. With no levels it is the linear flow alone.
    pub fn new(rates: &Rates, step: &Float, levels: usize) -> Self {
        Self::for_a_multiple(rates, step, levels, 1)
    }

    /// The same for a force that gives this multiple of N, as a transform does that leaves out its division.
    pub fn for_a_multiple(rates: &Rates, step: &Float, levels: usize, multiple: usize) -> Self {
        let level = |own: i64| {
            let others = (1..=levels as i64).filter(|&other| other != own);
            let weight: Rational = others.map(|other| Rational::from((own * own, own * own - other * other))).product();
            let length = step.clone() / (2 * own);
            Level {
                parts: 2 * own as usize,
                length: T::from_float(&length),
                phases: Aligned::of(&rates.phases(&length)),
                length_for_force: T::from_float(&(length / multiple)),
                weight: T::from_rational(&weight),
                weight_in_error: T::from_rational(&(weight / (own * own))),
            }
        };
        let phase_changes = rates.phase_changes(step);
        Self {
            levels: (1..=levels as i64).map(level).collect(),
            // Buffers that lie a multiple of 4 kB apart would stall the processor, so each has a length of its own.
            buffers: std::array::from_fn(|at| Aligned::zeros(phase_changes.len() + 24 + 8 * at)),
            phase_changes,
        }
    }

    /// Steps from the time `start`, and returns the estimate of the error. `force` replaces y at a time by N(y).
    pub fn take(
        &mut self,
        start: &T,
        y: &mut [Complex<T>],
        force: &mut dyn FnMut(&T, &mut [Complex<T>]),
    ) -> &[Complex<T>] {
        let count = y.len();
        let [first_force, change, linear, mut earlier, mut later, slope, error] =
            self.buffers.each_mut().map(|buffer| &mut buffer[..count]);
        if !self.levels.is_empty() {
            first_force.clone_from_slice(y);
            force(start, first_force);
        }
        error.fill(Complex::zero());
        change.iter_mut().zip(y.iter().zip(&self.phase_changes)).for_each(|(change, (y, factor))| *change = y * factor);
        for Level { parts, length, phases, length_for_force, weight, weight_in_error } in &self.levels {
            checkpoint();
            // The linear flow, and what the rule has added to it at the last two times.
            let phases = &phases[..count];
            let double_length = length_for_force.clone().times(2);
            earlier.fill(Complex::zero());
            FirstPart::at_each_place(length_for_force, [phases, y, first_force], [linear, later, slope]);
            for part in 1..*parts as i64 {
                force(&(length.clone().times(part) + start), slope);
                Leap::at_each_place(&double_length, [phases], [earlier, linear, slope]);
                std::mem::swap(&mut earlier, &mut later);
            }
            AddMultiple::at_each_place(weight, [later], [change]);
            AddMultiple::at_each_place(weight_in_error, [later], [error]);
        }
        y.iter_mut().zip(&*change).for_each(|(y, change)| add_to(y, change.clone()));
        error
    }
}

/// The first part of a level, by Euler's rule. `slope` gets the y after it.
struct FirstPart;

impl Rule<3, 3> for FirstPart {
    #[inline(always)]
    fn apply<P: Packs>(packs: P, length: &P::Real, given: [&[P::Pack]; 3], changed: [&mut [P::Pack]; 3]) {
        let [phases, y, force] = given;
        let [linear, added, slope] = changed;
        for at in 0..phases.len() {
            let flowed = packs.product(&y[at], &phases[at]);
            let of_force = packs.product(&packs.multiple(&force[at], length), &phases[at]);
            slope[at] = packs.sum(&flowed, of_force.clone());
            linear[at] = flowed;
            added[at] = of_force;
        }
    }
}

/// One leap of the midpoint rule. `slope` holds N, and then the next y.
struct Leap;

impl Rule<1, 3> for Leap {
    #[inline(always)]
    fn apply<P: Packs>(packs: P, length: &P::Real, [phases]: [&[P::Pack]; 1], changed: [&mut [P::Pack]; 3]) {
        let [added, linear, slope] = changed;
        for at in 0..phases.len() {
            let flowed = packs.product(&linear[at], &phases[at]);
            let halfway = packs.sum(&packs.product(&added[at], &phases[at]), packs.multiple(&slope[at], length));
            let of_force = packs.product(&halfway, &phases[at]);
            slope[at] = packs.sum(&flowed, of_force.clone());
            linear[at] = flowed;
            added[at] = of_force;
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::scalar::estimate;

    #[test]
    fn the_estimate_lies_above_the_error_and_has_two_orders_less() {
        let rates = Rates::new([vec![estimate(0)], vec![estimate(0)]]);
        let sizes = |length: f64| {
            let mut y = [Complex64::from(1.0)];
            let mut step = ExtrapolatedStep::<f64>::new(&rates, &estimate(length), 3);
            let estimate = step.take(&0.0, &mut y, &mut |_, y| y[0] *= Complex64::i())[0].norm();
            [(y[0] - Complex64::cis(length)).norm(), estimate]
        };
        let [long, short] = [0.2, 0.1].map(sizes);
        assert!(long[0] < long[1]);
        assert_eq!([0, 1].map(|which| (long[which] / short[which]).log2().round()), [7.0, 5.0]);
    }

    #[test]
    fn each_level_adds_two_orders() {
        // y′ = i(2 + 3 + |y|²)y from 1 is exp(6it).
        let rates = Rates::new([vec![estimate(2)], vec![estimate(3)]]);
        let error = |levels: usize, steps: u32| {
            let mut step = ExtrapolatedStep::<f64>::new(&rates, &estimate(steps).recip(), levels);
            let mut y = [1.0.into()];
            for _ in 0..steps {
                step.take(&0.0, &mut y, &mut |_, y| y[0] *= Complex64::i() * y[0].norm_sqr());
            }
            (y[0] - Complex64::cis(6.0)).norm()
        };
        for levels in 1..=3 {
            let order = (error(levels, 16) / error(levels, 32)).log2();
            assert!((order - 2.0 * levels as f64).abs() < 0.3, "{levels}: {order}");
        }
    }
}
