//! The UWDG second derivative. The scheme is c′ = i S c, where S = (mass matrix)⁻¹ A and
//!
//! ```text
//! A_j(u, v) = ∫ u vₓₓ + (ũₓ v − û vₓ) at the right end − (ũₓ v − û vₓ) at the left end.
//! ```

use nalgebra::{DMatrix, Vector2};

use super::cell::{left_trace, right_trace};
use super::ring::{Modes, Ring, from_series, series, volume_term};
use crate::algebra::legendre::{Mode, stiffness, weight};
use crate::algebra::small::apply;
use crate::scalar::{Field, Over};

/// The rows of A for one cell: entry (m, n) is A_j(L_n, L_m), with L_n on the named cell.
pub(crate) struct Blocks<T> {
    pub previous: DMatrix<T>,
    pub own: DMatrix<T>,
    pub next: DMatrix<T>,
}

/// ũₓ v − û vₓ.
pub(crate) fn boundary_term<T: Field>(test: &Vector2<T>, fluxes: &Vector2<T>) -> T {
    fluxes.y.clone() * &test.x - fluxes.x.clone() * &test.y
}

impl<T: Field, V: Over<T>> Ring<T, V> {
    /// S u, without a matrix.
    pub fn second_derivative(&self, u: &Modes<V>) -> Modes<V> {
        let fluxes = self.fluxes(u);
        from_series(self.cells(), |j| {
            let (right, left) = (&fluxes[j], self.previous(j, |i| fluxes[i].clone()));
            let per_width = T::one() / &self.widths[j];
            // For even and for odd m: L_m is 1 and ±1 at the ends, its slope m(m + 1)/h_j and ∓ that.
            let (values, slopes) = (
                [right.x.clone() + &left.x, right.x.clone() - &left.x],
                [right.y.clone() - &left.y, right.y.clone() + &left.y],
            );
            let row = |m: usize| {
                let inner = volume_term(series(u, j), m).times(2) - values[m % 2].clone().times((m * (m + 1)) as i64);
                (inner.scaled(&per_width) + &slopes[m % 2]).scaled(&per_width).times(weight(m))
            };
            (0..=self.degree).map(row).collect()
        })
    }

    /// The blocks of A for cell `j`, before any twist.
    pub fn blocks(&self, j: usize) -> Blocks<T> {
        let (n, count) = (self.degree + 1, self.cells());
        let traces = |trace: fn(&Mode<T>, &T) -> Vector2<T>, cell: usize| -> Vec<_> {
            (0..n).map(|m| trace(&Mode::new(m), &self.widths[cell % count])).collect()
        };
        let (right, left) = (traces(right_trace, j), traces(left_trace, j));
        let coupling = |tests: &[Vector2<T>], weight, trials: &[Vector2<T>]| {
            let fluxes: Vec<Vector2<T>> = trials.iter().map(|trace| apply(weight, trace)).collect();
            DMatrix::from_fn(n, n, |m, trial| boundary_term(&tests[m], &fluxes[trial]))
        };
        let (g, h) = (&self.weights_of(j).left, &self.weights_of(j).right);
        let volume = DMatrix::from_fn(n, n, |m, trial| T::int(2 * stiffness(trial, m)) / &self.widths[j]);
        Blocks {
            previous: -coupling(&left, &self.weights_of(j + count - 1).left, &traces(right_trace, j + count - 1)),
            own: volume + coupling(&right, g, &right) - coupling(&left, h, &left),
            next: coupling(&right, &self.weights_of(j + 1).right, &traces(left_trace, j + 1)),
        }
    }

    /// Each block of A with its row cell, its column cell and the power of the twist that it carries.
    pub fn block_entries(&self) -> impl Iterator<Item = (usize, usize, i32, DMatrix<T>)> {
        let last = self.cells() - 1;
        (0..=last).flat_map(move |j| {
            let Blocks { previous, own, next } = self.blocks(j);
            let before = if j == 0 { (j, last, -1, previous) } else { (j, j - 1, 0, previous) };
            let after = if j == last { (j, 0, 1, next) } else { (j, j + 1, 0, next) };
            [before, (j, j, 0, own), after]
        })
    }

    /// A as a full matrix, with the modes of each cell together.
    pub fn matrix(&self) -> DMatrix<V> {
        let n = self.degree + 1;
        let mut matrix = DMatrix::zeros(n * self.cells(), n * self.cells());
        for (row, column, power, block) in self.block_entries() {
            let factor = [V::one() / &self.twist, V::one(), self.twist.clone()][(power + 1) as usize].clone();
            let mut view = matrix.view_mut((n * row, n * column), (n, n));
            view += block.map(|entry| factor.clone().scaled(&entry));
        }
        matrix
    }
}
