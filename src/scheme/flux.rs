//! The numerical fluxes in matrix form.

use nalgebra::{Matrix2, Vector2};

use crate::algebra::small::apply;
use crate::problem::Flux;
use crate::problem::flux::Side;
use crate::scalar::{Field, Over};

/// The flux in matrix form: (û, ũₓ) = G (u, uₓ)⁻ + H (u, uₓ)⁺.
#[derive(Clone, Debug)]
pub(crate) struct Weights<T> {
    /// G.
    pub left: Matrix2<T>,
    /// H.
    pub right: Matrix2<T>,
}

impl<T: Field> Weights<T> {
    pub fn new([alpha1, beta1, beta2]: [T; 3]) -> Self {
        let average = Matrix2::identity() / T::int(2);
        let jump = Matrix2::new(-alpha1.clone(), beta2, beta1, alpha1);
        Self { left: &average - &jump, right: average + jump }
    }

    /// (û, ũₓ) from the traces on the two sides of an interface.
    pub fn combine<V: Over<T>>(&self, minus: &Vector2<V>, plus: &Vector2<V>) -> Vector2<V> {
        apply(&self.left, minus) + apply(&self.right, plus)
    }
}

/// β₁ = (k + 1)²/h_j for LDG, where q comes from a cell of width h_j. With a lumped mass it is k(k + 1)/h_j.
pub(crate) fn ldg_penalty<T: Field>(degree: &T, width: &T, is_lumped: bool) -> T {
    let modes = degree.clone() + T::one();
    modes.clone() * if is_lumped { degree } else { &modes } / width
}

impl Flux {
    /// For each cell of a ring, the G of its right end and the H of its left end: all that the cell's own traces
    /// are multiplied by. There is just one pair if it is the same for all cells.
    pub(crate) fn weights<T: Field>(&self, degree: usize, widths: &[T]) -> Vec<Weights<T>> {
        let [alpha1, beta1, beta2] = self.parameters().map(T::from_rational);
        let Some(side) = self.side_of_q() else { return vec![Weights::new([alpha1, beta1, beta2])] };
        let at_right_end = |j: usize| {
            let width = &widths[(j + usize::from(side == Side::Right)) % widths.len()];
            Weights::new([alpha1.clone(), ldg_penalty(&T::int(degree as i64), width, self.is_lumped), beta2.clone()])
        };
        let of_cell =
            |j: usize| Weights { left: at_right_end(j).left, right: at_right_end(j + widths.len() - 1).right };
        (0..widths.len()).map(of_cell).collect()
    }
}
