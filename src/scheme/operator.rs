//! The UWDG second derivative. The scheme is c′ = i S c, where S = (mass matrix)⁻¹ A and
//!
//! ```text
//! A_j(u, v) = ∫ u vₓₓ + (ũₓ v − û vₓ) at the right end − (ũₓ v − û vₓ) at the left end.
//! ```

use nalgebra::{DMatrix, Vector2};

use super::cell::{left_trace, right_trace};
use super::ring::{Modes, Ring, from_series, series, volume_term};
use crate::algebra::legendre::{Mode, stiffness};
use crate::algebra::small::apply;
use crate::scalar::{Field, Over};

/// The rows of A for one cell: entry (m, n) is A_j(L_n, L_m), with L_n on the named cell.
pub(crate) struct Blocks<T> {
    pub previous: DMatrix<T>,
    pub own: DMatrix<T>,
    pub next: DMatrix<T>,
}

/// A_j(u, L_m) as a function of m and of ∫ u L_m″ dξ, on a cell of this width with these fluxes at its ends.
fn weak_form<T: Field, V: Over<T>>(
    width: &T,
    left: &Vector2<V>,
    right: &Vector2<V>,
) -> impl Fn(usize, V) -> V + use<T, V> {
    let per_width = T::one() / width;
    // For even and for odd m: L_m is 1 and ±1 at the ends, its slope m(m + 1)/h_j and ∓ that.
    let values = [right.x.clone() + &left.x, right.x.clone() - &left.x];
    let slopes = [right.y.clone() - &left.y, right.y.clone() + &left.y];
    move |m, volume| {
        let inner = volume.times(2) - values[m % 2].clone().times((m * (m + 1)) as i64);
        inner.scaled(&per_width) + &slopes[m % 2]
    }
}

impl<T: Field, V: Over<T>> Ring<T, V> {
    /// S u, without a matrix.
    pub fn second_derivative(&self, u: &Modes<V>) -> Modes<V> {
        let fluxes = self.fluxes(u);
        from_series(self.cells(), |j| {
            let [left, right] = self.around(j, &fluxes);
            let form = weak_form(&self.widths[j], &left, &right);
            let per_width = T::one() / &self.widths[j];
            (0..=self.degree)
                .map(|m| form(m, volume_term(series(u, j), m)).scaled(&per_width).times(self.inverse_mass(m)))
                .collect()
        })
    }

    /// The blocks of A for cell `j`, before any twist.
    pub fn blocks(&self, j: usize) -> Blocks<T> {
        let n = self.degree + 1;
        let before = j + self.cells() - 1;
        let after = j + 1;
        let width = |cell: usize| &self.widths[cell % self.cells()];
        // What L_n on a cell adds to the fluxes at that cell's right end, and at its left end.
        let at_right = |cell, n| apply(&self.weights_of(cell).left, &right_trace(&Mode::new(n), width(cell)));
        let at_left = |cell, n| apply(&self.weights_of(cell).right, &left_trace(&Mode::new(n), width(cell)));
        let block = |fluxes: &dyn Fn(usize) -> [Vector2<T>; 2], is_own: bool| {
            let forms: Vec<_> = (0..n).map(fluxes).map(|[left, right]| weak_form(width(j), &left, &right)).collect();
            DMatrix::from_fn(n, n, |m, trial| forms[trial](m, T::int(if is_own { stiffness(trial, m) } else { 0 })))
        };
        Blocks {
            previous: block(&|trial| [at_right(before, trial), Vector2::zeros()], false),
            own: block(&|trial| [at_left(j, trial), at_right(j, trial)], true),
            next: block(&|trial| [Vector2::zeros(), at_left(after, trial)], false),
        }
    }

    /// Each block of A with its row cell, its column cell and the power of the twist that it carries.
    pub fn block_entries(&self) -> Vec<(usize, usize, i32, DMatrix<T>)> {
        if self.walls.is_some() {
            return self.blocks_between_walls();
        }
        let last = self.cells() - 1;
        let of_cell = |j| {
            let Blocks { previous, own, next } = self.blocks(j);
            let before = if j == 0 { (j, last, -1, previous) } else { (j, j - 1, 0, previous) };
            let after = if j == last { (j, 0, 1, next) } else { (j, j + 1, 0, next) };
            [before, (j, j, 0, own), after]
        };
        (0..=last).flat_map(of_cell).collect()
    }

    /// The same, read off S.
    fn blocks_between_walls(&self) -> Vec<(usize, usize, i32, DMatrix<T>)> {
        let Self { degree, weights, widths, walls, is_lumped, .. } = self.clone();
        let ring = Ring::<T> { degree, weights, widths, walls, is_lumped, twist: T::one() };
        let mut blocks = std::collections::BTreeMap::new();
        for (j, m, cell, trial, value) in
            ring.probed(0..degree + 1, |j, _| j.saturating_sub(1), |u| ring.second_derivative(u))
        {
            let block = blocks.entry((j, cell)).or_insert_with(|| DMatrix::zeros(degree + 1, degree + 1));
            block[(m, trial)] = value.over(ring.inverse_mass(m)) * &ring.widths[j];
        }
        blocks.into_iter().map(|((row, column), block)| (row, column, 0, block)).collect()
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
