//! The diagonal Λ of a linear part y′ = iΛy, as a sum of one along each axis. Its entries run along x first.

use num_complex::Complex;
use rug::Float;
use rug::float::Constant;

use crate::scalar::{DoubleDouble, Field, Over, Real, cast, cis_of_float, times_i};

/// Up to so many turns, double-double holds an angle to more bits than `f64` has. That is far quicker than MPFR.
const TURNS_IN_DOUBLE_DOUBLE: f64 = 1e12;

#[derive(Clone)]
pub(super) struct Rates {
    /// On an interval the second axis has the one entry 0.
    axes: [Vec<Float>; 2],
    rounded: [Vec<DoubleDouble>; 2],
    fastest: f64,
}

fn joined<V>([along_x, along_y]: [Vec<V>; 2], join: impl Fn(&V, &V) -> V) -> Vec<V> {
    along_y.iter().flat_map(|y| along_x.iter().map(|x| join(x, y))).collect()
}

impl Rates {
    pub fn new(axes: [Vec<Float>; 2]) -> Self {
        let rounded = axes.each_ref().map(|rates| rates.iter().map(DoubleDouble::from_float).collect());
        let fastest = axes.iter().flatten().fold(0.0, |top, rate| rate.to_f64().abs().max(top));
        Self { axes, rounded, fastest }
    }

    pub fn along(&self, axis: usize) -> &[Float] {
        &self.axes[axis]
    }

    pub fn lengths(&self) -> [usize; 2] {
        self.axes.each_ref().map(Vec::len)
    }

    /// What `of` gives for λt along each axis.
    fn of_angles<V>(&self, time: &Float, of: impl Fn(&Float) -> V) -> [Vec<V>; 2] {
        self.axes.each_ref().map(|rates| rates.iter().map(|rate| of(&(time.clone() * rate))).collect())
    }

    /// exp(iλt) along each axis.
    fn phases_along_axes<T: Real>(&self, time: &Float) -> [Vec<Complex<T>>; 2] {
        let turns = time.clone() / Float::with_val(time.prec().max(DoubleDouble::bits()), Constant::Pi) / 2u32;
        let turns = DoubleDouble::from_float(&turns);
        let is_short = turns.leading().is_normal() && self.fastest * turns.leading().abs() < TURNS_IN_DOUBLE_DOUBLE;
        if T::bits() > f64::bits() || !is_short {
            return self.of_angles(time, cis_of_float);
        }
        let phase = |&rate: &DoubleDouble| {
            let (sin, cos) = (rate * turns).sin_cos_of_turns();
            Complex::new(cast(&cos), cast(&sin))
        };
        self.rounded.each_ref().map(|rates| rates.iter().map(phase).collect())
    }

    /// Λt.
    pub fn angles<T: Real>(&self, time: &Float) -> Vec<T> {
        joined(self.of_angles(time, T::from_float), |x, y| x.clone() + y)
    }

    /// exp(iΛt).
    pub fn phases<T: Real>(&self, time: &Float) -> Vec<Complex<T>> {
        joined(self.phases_along_axes(time), |x, y| x * y)
    }

    /// exp(iΛt) − 1, which keeps its relative accuracy for slow modes.
    pub fn phase_changes<T: Real>(&self, time: &Float) -> Vec<Complex<T>> {
        let change = |half: Complex<T>| times_i(half.clone()).scaled(&half.im).times(2);
        let changes =
            self.phases_along_axes(&(time.clone() / 2u32)).map(|halves| halves.into_iter().map(change).collect());
        joined(changes, |x, y| x * y + x + y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::converted;

    #[test]
    fn the_quick_phases_are_those_of_a_wider_type() {
        let rates = Rates::new([
            Vec::from([0.0, 1e-9, -3.7, 1e11, 1e14].map(|rate| Float::with_val(200, rate))),
            vec![Float::new(2)],
        ]);
        for time in [1e-3, 0.7].map(|time| Float::with_val(200, time)) {
            for (quick, wide) in
                rates.phase_changes::<f64>(&time).iter().zip(rates.phase_changes::<DoubleDouble>(&time))
            {
                assert!((quick - converted::<_, f64>(&wide, 0)).norm() <= 4.0 * f64::EPSILON * quick.norm());
            }
        }
    }
}
