//! A potential that is given by samples, at other points.

use num_complex::Complex;
use num_traits::Zero;
use rug::Rational;

use super::expansion::Wave;
use crate::algebra::fourier::{place, series_at};
use crate::scalar::{Real, turn};

/// The values on a grid of shares of the period, with a row for each x.
pub(super) fn on_grid<T: Real>(waves: &[Wave], shares: &[Vec<Rational>; 2]) -> Vec<Complex<T>> {
    let counts = [0, 1]
        .map(|axis| 1 + 2 * waves.iter().map(|(numbers, _)| numbers[axis].unsigned_abs() as usize).max().unwrap_or(0));
    let mut rows = vec![vec![Complex::<T>::zero(); counts[0]]; counts[1]];
    for ([n, m], amplitude) in waves {
        rows[place(*m, counts[1])][place(*n, counts[0])] =
            Complex::new(T::from_float(&amplitude.re), T::from_float(&amplitude.im));
    }
    let [along_x, along_y] = shares.each_ref().map(|shares| Vec::from_iter(shares.iter().cloned().map(turn::<T>)));
    let at_each_x = Vec::from_iter(rows.iter().map(|row| series_at(row, &along_x)));
    let line = |x: usize| {
        crate::parallel::checkpoint();
        series_at(&Vec::from_iter(at_each_x.iter().map(|row| row[x].clone())), &along_y)
    };
    (0..along_x.len()).flat_map(line).collect()
}

/// A bound on the Legendre modes from `mode` on, along an axis, on a cell that takes this share of the period.
pub(super) fn modes_from(waves: &[Wave], axis: usize, cell: f64, mode: usize) -> f64 {
    // Mode m of a wave that turns by 2z on the cell is at most (ez/2m)ᵐ, times a small factor.
    let share = |number: i64| {
        let half_angle = std::f64::consts::PI * number.unsigned_abs() as f64 * cell;
        (std::f64::consts::E * half_angle / (2 * mode) as f64).powi(mode as i32).min(1.0)
    };
    waves
        .iter()
        .map(|(numbers, amplitude)| amplitude.re.to_f64().hypot(amplitude.im.to_f64()) * share(numbers[axis]))
        .sum()
}
