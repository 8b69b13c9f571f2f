//! The diagonal Λ of a linear part y′ = iΛy, as a sum of one along each axis. Its entries run along x first.

use num_complex::Complex;
use rug::Float;

use crate::scalar::{Field, Over, Real, cis_of_float, times_i};

/// On an interval the second axis has the one entry 0.
#[derive(Clone)]
pub(super) struct Rates(pub [Vec<Float>; 2]);

impl Rates {
    /// Joins what `of` gives for λt along each axis.
    fn joined<V>(&self, time: &Float, of: impl Fn(&Float) -> V, join: impl Fn(&V, &V) -> V) -> Vec<V> {
        let [along_x, along_y] =
            self.0.each_ref().map(|rates| Vec::from_iter(rates.iter().map(|rate| of(&(time.clone() * rate)))));
        along_y.iter().flat_map(|y| along_x.iter().map(|x| join(x, y))).collect()
    }

    /// Λt.
    pub fn angles<T: Real>(&self, time: &Float) -> Vec<T> {
        self.joined(time, T::from_float, |x, y| x.clone() + y)
    }

    /// exp(iΛt).
    pub fn phases<T: Real>(&self, time: &Float) -> Vec<Complex<T>> {
        self.joined(time, cis_of_float, |x, y| x * y)
    }

    /// exp(iΛt) − 1, which keeps its relative accuracy for slow modes.
    pub fn phase_changes<T: Real>(&self, time: &Float) -> Vec<Complex<T>> {
        let change = |angle: &Float| {
            let half = cis_of_float::<T>(&(angle.clone() / 2u32));
            times_i(half.clone()).scaled(&half.im).times(2)
        };
        self.joined(time, change, |x, y| x * y + x + y)
    }
}
