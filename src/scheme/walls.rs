//! The fluxes at walls.
//!
//! A wall fixes one of û and ũₓ at 0, and the other is *free*. A ring with walls keeps the free fluxes of its first and
//! its second wall as the pair that belongs to its last node. So every ring has two conditions for each cell.

use nalgebra::{Matrix2, Vector2};

use super::cell::EndValues;
use super::flux::{Weights, ldg_penalty};
use crate::problem::Flux;
use crate::problem::flux::Side;
use crate::scalar::{Field, Over, dot};

#[derive(Clone)]
pub(crate) struct Walls<T> {
    /// Which of (û, ũₓ) is free.
    pub free: usize,
    /// For each wall, the factors of u and uₓ from inside in its free flux.
    rows: [[T; 2]; 2],
    /// For LDG, the side that q is taken from. The cell at the Dirichlet wall on that side has jumps at both of its nodes,
    /// and each reaches the other's q with this factor.
    far_lift: Option<(Side, T)>,
}

/// Which of (u, uₓ) a wall with this mirror image leaves free.
pub(crate) fn free_flux(reflection: i32) -> usize {
    usize::from(reflection < 0)
}

impl<T: Field> Walls<T> {
    pub fn new(flux: &Flux, degree: usize, widths: &[T]) -> Option<Self> {
        let free = free_flux(flux.ends.reflection()?);
        let Some(penalties) = flux.ends.penalties() else {
            return Some(Self { free, rows: [(); 2].map(|()| [T::one(), T::zero()]), far_lift: None });
        };
        let k = T::int(degree as i64);
        let end_widths = [&widths[0], &widths[widths.len() - 1]];
        let penalty = |wall: usize| {
            let lift = flux.side_of_q().map_or(T::zero(), |_| ldg_penalty(&k, end_widths[wall], flux.is_lumped));
            lift + T::from_rational(&penalties[wall])
        };
        let factor = T::int(if degree.is_multiple_of(2) { 1 } else { -1 }).times(degree as i64 + 1);
        let far_lift = flux.side_of_q().filter(|_| !flux.is_lumped);
        let far_lift = far_lift.map(|side| (side, factor / end_widths[usize::from(side == Side::Right)]));
        Some(Self { free, rows: [[penalty(0), T::one()], [-penalty(1), T::one()]], far_lift })
    }

    /// Puts the walls into the fluxes of a periodic ring with these traces.
    pub fn close<V: Over<T>>(&self, ends: &[EndValues<V>], fluxes: &mut [Vector2<V>]) {
        let last = ends.len() - 1;
        let inside = [&ends[0].left, &ends[last].right];
        fluxes[last] = Vector2::from_fn(|wall, _| dot(inside[wall].as_slice(), &self.rows[wall]));
        let Some((side, factor)) = &self.far_lift else { return };
        let (wall, node, jump_at_wall) = match side {
            Side::Left => (0, 0, inside[0].x.clone()),
            Side::Right => (1, last - 1, -inside[1].x.clone()),
        };
        fluxes[last][wall] += (ends[node + 1].left.x.clone() - &ends[node].right.x).scaled(factor);
        fluxes[node].y += jump_at_wall.scaled(factor);
    }

    /// (û, ũₓ) at the first wall or the second, from the pair of the last node.
    pub fn unpacked<V: Field>(&self, pair: &Vector2<V>, wall: usize) -> Vector2<V> {
        Vector2::from_fn(|flux, _| if flux == self.free { pair[wall].clone() } else { V::zero() })
    }

    /// Under A1 each node sets one condition for each of its cells. For P†, the wall's takes the place of that node's.
    pub fn replace_conditions(&self, weights: &mut [Weights<T>]) {
        let replace = |matrix: &mut Matrix2<T>, row: &[T; 2]| {
            let column = usize::from(matrix.column(0).iter().all(T::is_zero));
            *matrix = Matrix2::from_fn(|i, j| matrix[(i, column)].clone() * &row[j]);
        };
        replace(&mut weights[0].right, &self.rows[0]);
        replace(&mut weights[weights.len() - 1].left, &self.rows[1]);
    }
}
