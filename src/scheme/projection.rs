//! P* (Definition 3.1) and P† (Definition 3.2).
//!
//! Both keep the modes up to k − 2 of the L² projection P⁰, and choose the top two so that fluxes
//! match: P* at each interface, P† around each cell.

use nalgebra::{Matrix2, Vector2};

use super::cell::EndValues;
use super::ring::{Modes, Ring};
use crate::algebra::band_lu::{BandLu, interleaved};
use crate::algebra::small::{apply, inverse};
use crate::scalar::{Field, Over};

/// The factored equations for the two top modes of every cell.
pub(crate) enum Projector<T, V> {
    /// (A_j + B_j)⁻¹ for each cell. This is P†, and also P* under A1 (Lemma 3.4).
    Local(Vec<Matrix2<T>>),
    /// A_j x_j + B_(j+1) x_(j+1) around the ring: the matrix M.
    Global(BandLu<V>),
}

impl<T: Field, V: Over<T>> Projector<T, V> {
    /// `None` if some A_j + B_j is singular in this arithmetic.
    pub fn local(ring: &Ring<T, V>) -> Option<Self> {
        (0..ring.cells()).map(|j| inverse(&ring.cell(j).local_block())).collect::<Option<_>>().map(Self::Local)
    }

    /// `None` if M is singular in this arithmetic.
    pub fn global(ring: &Ring<T, V>) -> Option<Self> {
        // In the natural order, elimination around a ring can grow like the powers of Q.
        const BAND: usize = 5;
        BandLu::new(2 * ring.cells(), BAND, global_entries(ring, |j| interleaved(j, ring.cells()))).map(Self::Global)
    }

    /// Changes the top two modes of `modes` to match `target`, which holds (u, uₓ) at the right end
    /// of every cell.
    pub fn fit(&self, ring: &Ring<T, V>, mut modes: Modes<V>, target: &[Vector2<V>]) -> Modes<V> {
        let count = ring.cells();
        let changes: Vec<Vector2<V>> = match self {
            Self::Local(inverses) => {
                let change = |(j, ends): (usize, &EndValues<V>)| {
                    let [left, right] = ring.around(j, target);
                    apply(&inverses[j], &ring.weights_of(j).combine(&(right - &ends.right), &(left - &ends.left)))
                };
                ring.ends(&modes).iter().enumerate().map(change).collect()
            }
            Self::Global(factors) => {
                let mut right = vec![V::zero(); 2 * count];
                for (j, fluxes) in ring.fluxes(&modes).iter().enumerate() {
                    right[2 * interleaved(j, count)..][..2].clone_from_slice((&target[j] - fluxes).as_slice());
                }
                let solution = factors.solve(right);
                (0..count).map(|j| Vector2::from_column_slice(&solution[2 * interleaved(j, count)..][..2])).collect()
            }
        };
        for (j, change) in changes.iter().enumerate() {
            let mut top = modes.fixed_view_mut::<2, 1>(ring.degree - 1, j);
            top += change;
        }
        modes
    }
}

/// The entries (row, column, value) of M, with cell j at the place `place(j)`.
pub(crate) fn global_entries<T: Field, V: Over<T>>(
    ring: &Ring<T, V>,
    place: impl Fn(usize) -> usize,
) -> Vec<(usize, usize, V)> {
    if ring.walls.is_some() {
        let last = ring.cells() - 1;
        let lowest = ring.degree - 1;
        let fluxes = |u: &Modes<V>| Modes::from_iterator(2, last + 1, ring.fluxes(u).iter().flatten().cloned());
        let first = |node: usize, wall: usize| if node < last { node } else { wall * (last - 1) };
        let placed = |(node, flux, cell, mode, value)| (2 * place(node) + flux, 2 * place(cell) + mode - lowest, value);
        return ring.probed(lowest..lowest + 2, first, fluxes).into_iter().map(placed).collect();
    }
    let mut entries = Vec::with_capacity(8 * ring.cells());
    for j in 0..ring.cells() {
        let cell = ring.cell(j);
        let before = j.checked_sub(1).unwrap_or(ring.cells() - 1);
        let twist = if j == 0 { ring.twist.clone() } else { V::one() };
        for (row, factor, block) in [(j, V::one(), cell.right_block()), (before, twist, cell.left_block())] {
            let entry = |(at, value)| (2 * place(row) + at % 2, 2 * place(j) + at / 2, factor.clone().scaled(value));
            entries.extend(block.iter().enumerate().map(entry));
        }
    }
    entries
}
