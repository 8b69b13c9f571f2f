//! The numerical fluxes in matrix form.

use nalgebra::{Matrix2, Vector2};

use crate::algebra::small::apply;
use crate::problem::Flux;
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

impl Flux {
    pub(crate) fn weights<T: Field>(&self) -> Weights<T> {
        Weights::new(self.parameters().map(T::from_rational))
    }
}
