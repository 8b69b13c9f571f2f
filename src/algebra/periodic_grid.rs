//! Fourier transforms of the runs of a line, and of a whole grid. In `f64` they are RustFFT's.

use std::any::Any;
use std::sync::{Mutex, PoisonError};

use num_complex::{Complex, Complex64};
use num_traits::Zero;
use rustfft::FftPlanner;

use super::aligned::Aligned;
use super::fourier::{Transform, divide};
use super::lines::transpose;
use crate::scalar::Real;

/// Transforms each run of some numbers: to values, or if the flag is set, to its length times the coefficients.
type Pass<T> = Box<dyn FnMut(&mut [Complex<T>], bool) + Send>;

/// The transform of every run of one length.
pub(crate) struct RunTransform<T> {
    length: usize,
    pass: Mutex<Pass<T>>,
}

fn in_f64(length: usize) -> Pass<f64> {
    let mut planner = FftPlanner::new();
    let plans = [planner.plan_fft_inverse(length), planner.plan_fft_forward(length)];
    let mut spare =
        Aligned::<Complex64>::zeros(plans.iter().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0));
    Box::new(move |numbers, is_analysis| plans[usize::from(is_analysis)].process_with_scratch(numbers, &mut spare))
}

/// All runs go through one transform together, as the places of its blocks.
fn in_any_type<T: Real>(length: usize) -> Pass<T> {
    let mut transform = Transform::new(length);
    let mut blocks = Vec::new();
    Box::new(move |numbers, is_analysis| {
        blocks.resize(numbers.len(), Complex::zero());
        transpose(numbers, length, &mut blocks);
        if is_analysis {
            transform.sum_against_waves(&mut blocks)
        } else {
            transform.synthesize(&mut blocks)
        }
        transpose(&blocks, numbers.len() / length, numbers);
    })
}

impl<T: Real> RunTransform<T> {
    pub fn new(length: usize) -> Self {
        let plain = || (Box::new(in_f64(length)) as Box<dyn Any>).downcast::<Pass<T>>().ok();
        let pass: Pass<T> = match length {
            1 => Box::new(|_, _| ()),
            _ if let Some(pass) = (&T::zero() as &dyn Any).is::<f64>().then(plain).flatten() => *pass,
            _ => in_any_type(length),
        };
        Self { length, pass: Mutex::new(pass) }
    }

    fn apply(&self, numbers: &mut [Complex<T>], is_analysis: bool) {
        self.pass.lock().unwrap_or_else(PoisonError::into_inner)(numbers, is_analysis);
    }

    /// From coefficients cₙ to the values Σ cₙ exp(2πi nj/M).
    pub fn synthesize(&self, numbers: &mut [Complex<T>]) {
        self.apply(numbers, false);
    }

    /// From values to coefficients.
    pub fn analyze(&self, numbers: &mut [Complex<T>]) {
        if self.length > 1 {
            self.apply(numbers, true);
            divide(numbers, self.length);
        }
    }
}

/// The transform of a grid. Its coefficients run along x first, and its values along y first.
pub(crate) struct GridTransform<T> {
    axes: [RunTransform<T>; 2],
    /// Room for the values, if they have another order than the coefficients.
    turned: Option<Aligned<Complex<T>>>,
}

impl<T: Real> GridTransform<T> {
    pub fn new(counts: [usize; 2]) -> Self {
        let turned = (!counts.contains(&1)).then(|| Aligned::zeros(counts[0] * counts[1]));
        Self { axes: counts.map(RunTransform::new), turned }
    }

    pub fn synthesize(&mut self, numbers: &mut [Complex<T>]) {
        self.find_values(numbers);
        self.turned.iter().for_each(|values| numbers.clone_from_slice(values));
    }

    pub fn analyze(&mut self, numbers: &mut [Complex<T>]) {
        self.turned.iter_mut().for_each(|values| values.clone_from_slice(numbers));
        self.find_sums(numbers);
        divide(numbers, numbers.len());
    }

    /// Replaces coefficients by those of the values that `change` makes of theirs, times the number of points. The caller
    /// can divide by that in a loop of its own.
    pub fn change_values(&mut self, numbers: &mut [Complex<T>], change: impl FnOnce(&mut [Complex<T>])) {
        self.find_values(numbers);
        change(self.turned.as_deref_mut().unwrap_or(&mut *numbers));
        self.find_sums(numbers);
    }

    /// Leaves the values in their own room, if they have one.
    fn find_values(&mut self, numbers: &mut [Complex<T>]) {
        let [along_x, along_y] = &self.axes;
        along_x.synthesize(numbers);
        self.turned.iter_mut().for_each(|values| transpose(numbers, along_x.length, values));
        along_y.synthesize(self.turned.as_deref_mut().unwrap_or(numbers));
    }

    /// Takes them from there to the coefficients, times the number of points.
    fn find_sums(&mut self, numbers: &mut [Complex<T>]) {
        let [along_x, along_y] = &self.axes;
        along_y.apply(self.turned.as_deref_mut().unwrap_or(&mut *numbers), true);
        self.turned.iter().for_each(|values| transpose(values, along_y.length, numbers));
        along_x.apply(numbers, true);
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
