//! Nonlinear least squares by the method of Levenberg and Marquardt.
//!
//! Each step solves (JᵀJ + μ diag JᵀJ) δ = Jᵀr, with J from forward differences.

use nalgebra::{DMatrix, DVector};

const MOST_ITERATIONS: usize = 25;
/// μ at the start, and its factors after a step that helps and after one that does not.
const FIRST_DAMPING: f64 = 1e-3;
const RELAXING: f64 = 0.03;
const TIGHTENING: f64 = 30.0;
const ATTEMPTS_PER_STEP: usize = 4;
/// A step that leaves more than this share of the residual is the last.
const CRAWLING: f64 = 0.98;

/// The point near `start` at which the residual is least, and its norm there. Only the `free` coordinates move.
/// `None` if the residual does not exist at the start, or beside a point on the way.
pub(super) fn minimum<const N: usize>(
    start: [f64; N],
    free: &[usize],
    residual_at: impl Fn(&[f64; N]) -> Option<DVector<f64>>,
) -> Option<([f64; N], f64)> {
    let mut point = start;
    let mut residual = residual_at(&start)?;
    let mut damping = FIRST_DAMPING;
    for _ in 0..MOST_ITERATIONS {
        let slope = |&which: &usize| {
            let mut moved = point;
            let step = 1e-6 * point[which].abs().max(0.1);
            moved[which] += step;
            Some((residual_at(&moved).filter(|next| next.len() == residual.len())? - &residual) / step)
        };
        let jacobian = DMatrix::from_columns(&free.iter().map(slope).collect::<Option<Vec<_>>>()?);
        let normal = jacobian.tr_mul(&jacobian);
        let gradient = jacobian.tr_mul(&residual);
        let attempt = |_| {
            let step = (&normal + DMatrix::from_diagonal(&normal.diagonal()) * damping).lu().solve(&gradient)?;
            let mut moved = point;
            free.iter().zip(&step).for_each(|(&which, step)| moved[which] -= step);
            let better = residual_at(&moved).filter(|next| next.norm() < residual.norm());
            damping *= if better.is_some() { RELAXING } else { TIGHTENING };
            better.map(|next| (moved, next))
        };
        let Some((moved, next)) = (0..ATTEMPTS_PER_STEP).find_map(attempt) else { break };
        let crawls = next.norm() > CRAWLING * residual.norm();
        point = moved;
        residual = next;
        if crawls {
            break;
        }
    }
    Some((point, residual.norm()))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn the_free_coordinates_reach_the_minimum_at_any_scale() {
        for scale in [1.0, 1e7] {
            let residual =
                |&[x, y, z]: &[f64; 3]| Some(DVector::from_row_slice(&[(x / scale).powi(2) - y, x * z / scale - 3.0]));
            let ([x, y, z], misfit) = minimum([scale, 4.0, 1.0], &[0, 2], residual).unwrap();
            assert!((x / scale - 2.0).abs() < 1e-12 && y == 4.0 && (z - 1.5).abs() < 1e-12 && misfit < 1e-12);
        }
    }

    #[test]
    fn a_step_that_overshoots_is_damped() {
        // Newton's method on atan diverges from beyond 1.39.
        let ([x], _) = minimum([2.0], &[0], |[x]| Some(DVector::from_row_slice(&[x.atan()]))).unwrap();
        assert!(x.abs() < 1e-12);
    }

    #[test]
    fn a_step_that_gains_less_than_two_percent_is_the_last() {
        let evaluations = |start: f64| {
            let count = Cell::new(0);
            minimum([start], &[0], |&[x]| {
                Some(DVector::from_row_slice(&[x, 1.0])).inspect(|_| count.set(count.get() + 1))
            });
            count.get()
        };
        assert_eq!([0.2, 0.21].map(evaluations), [3, 5]);
    }
}
