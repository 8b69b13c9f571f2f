//! Fourier transforms of the runs of a line, and of a whole grid. In `f64` they are RustFFT's.

use std::any::Any;
use std::sync::{Mutex, PoisonError};

use num_complex::{Complex, Complex64};
use num_traits::Zero;
use rustfft::FftPlanner;

use super::fourier::Transform;
use super::lines::transpose;
use crate::scalar::Real;

/// Transforms each run of some numbers: to values, or if the flag is set, to coefficients.
type Pass<T> = Box<dyn FnMut(&mut [Complex<T>], bool) + Send>;

/// The transform of every run of one length.
pub(crate) struct RunTransform<T>(Mutex<Pass<T>>);

fn in_f64(length: usize) -> Pass<f64> {
    let mut planner = FftPlanner::new();
    let plans = [planner.plan_fft_inverse(length), planner.plan_fft_forward(length)];
    let mut spare = vec![Complex64::zero(); plans.iter().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0)];
    Box::new(move |numbers, is_analysis| {
        plans[usize::from(is_analysis)].process_with_scratch(numbers, &mut spare);
        if is_analysis {
            let share = (length as f64).recip();
            numbers.iter_mut().for_each(|c| *c *= share);
        }
    })
}

/// All runs go through one transform together, as the places of its blocks.
fn in_any_type<T: Real>(length: usize) -> Pass<T> {
    let mut transform = Transform::new(length);
    let mut blocks = Vec::new();
    Box::new(move |numbers, is_analysis| {
        blocks.resize(numbers.len(), Complex::zero());
        transpose(numbers, length, &mut blocks);
        if is_analysis {
            transform.analyze(&mut blocks)
        } else {
            transform.synthesize(&mut blocks)
        }
        transpose(&blocks, numbers.len() / length, numbers);
    })
}

impl<T: Real> RunTransform<T> {
    pub fn new(length: usize) -> Self {
        let plain = || (Box::new(in_f64(length)) as Box<dyn Any>).downcast::<Pass<T>>().ok();
        Self(Mutex::new(match (&T::zero() as &dyn Any).is::<f64>().then(plain).flatten() {
            _ if length == 1 => Box::new(|_, _| ()),
            Some(pass) => *pass,
            None => in_any_type(length),
        }))
    }

    /// From coefficients cₙ to the values Σ cₙ exp(2πi nj/M).
    pub fn synthesize(&self, numbers: &mut [Complex<T>]) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)(numbers, false);
    }

    /// From values to coefficients.
    pub fn analyze(&self, numbers: &mut [Complex<T>]) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)(numbers, true);
    }
}

/// The transform of a grid. Its coefficients run along x first, and its values along y first.
pub(crate) struct GridTransform<T> {
    counts: [usize; 2],
    axes: [RunTransform<T>; 2],
    spare: Vec<Complex<T>>,
}

impl<T: Real> GridTransform<T> {
    pub fn new(counts: [usize; 2]) -> Self {
        Self { counts, axes: counts.map(RunTransform::new), spare: vec![Complex::zero(); counts[0] * counts[1]] }
    }

    pub fn synthesize(&mut self, numbers: &mut [Complex<T>]) {
        self.axes[0].synthesize(numbers);
        self.turn(numbers, 0);
        self.axes[1].synthesize(numbers);
    }

    pub fn analyze(&mut self, numbers: &mut [Complex<T>]) {
        self.axes[1].analyze(numbers);
        self.turn(numbers, 1);
        self.axes[0].analyze(numbers);
    }

    /// Makes numbers that run along this axis run along the other.
    fn turn(&mut self, numbers: &mut [Complex<T>], axis: usize) {
        if !self.counts.contains(&1) {
            transpose(numbers, self.counts[axis], &mut self.spare);
            numbers.swap_with_slice(&mut self.spare);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{DoubleDouble, converted, turn};

    fn one_wave_is_its_values<T: Real>() {
        let mut transform = GridTransform::<T>::new([6, 5]);
        let mut numbers = vec![Complex::zero(); 30];
        numbers[2 + 6 * 4] = T::one().into();
        transform.synthesize(&mut numbers);
        let expected = |at: usize| turn::<f64>((2 * (at / 5), 6).into()) * turn::<f64>((4 * (at % 5), 5).into());
        assert!(
            numbers.iter().enumerate().all(|(at, value)| (converted::<T, f64>(value, 0) - expected(at)).norm() < 1e-14)
        );
        transform.analyze(&mut numbers);
        assert!((converted::<T, f64>(&numbers[26], 0) - 1.0).norm() < 1e-14);
    }

    #[test]
    fn both_transforms_take_a_wave_to_its_values_and_back() {
        one_wave_is_its_values::<f64>();
        one_wave_is_its_values::<DoubleDouble>();
    }
}
