//! The algebra of one cell (Table 1): traces, A, B, Γ, Λ, 𝓜 and the coefficients b and c.
//!
//! Everything comes from its definition. The paper's closed forms are on the other side of the
//! checks in `commands::identities`, which run these functions on symbols.

use nalgebra::{Matrix2, Vector2};
use rug::Rational;

use super::flux::Weights;
use crate::algebra::legendre::Mode;
use crate::algebra::small::{adjugate, determinant};
use crate::problem::Flux;
use crate::scalar::Field;

/// L⁻ₘ: the value and the x-derivative of L_m at the right end of a cell.
pub(crate) fn right_trace<T: Field>(mode: &Mode<T>, width: &T) -> Vector2<T> {
    Vector2::new(T::one(), mode.twice_end_slope() / width)
}

/// L⁺ₘ: the same at the left end.
pub(crate) fn left_trace<T: Field>(mode: &Mode<T>, width: &T) -> Vector2<T> {
    Vector2::new(mode.signed(T::one()), -mode.signed(mode.twice_end_slope() / width))
}

/// A cell of width h_j, with polynomials of degree k.
#[derive(Clone)]
pub(crate) struct Cell<T> {
    pub weights: Weights<T>,
    pub degree: Mode<T>,
    pub width: T,
}

/// The value and the x-derivative of a function at the two ends of one cell.
pub(crate) struct EndValues<V> {
    pub left: Vector2<V>,
    pub right: Vector2<V>,
}

impl Cell<Rational> {
    /// A cell of a uniform mesh, in exact arithmetic.
    pub fn uniform(flux: &Flux, degree: usize) -> Self {
        Self::new(&flux.weights(degree, &[1.into()])[0], degree, &1.into())
    }
}

impl<T: Field> Cell<T> {
    pub fn new(weights: &Weights<T>, degree: usize, width: &T) -> Self {
        Self { weights: weights.clone(), degree: Mode::new(degree), width: width.clone() }
    }

    /// The traces of the two top modes, [L_(k−1), L_k], side by side.
    pub fn top_traces(&self, trace: fn(&Mode<T>, &T) -> Vector2<T>) -> Matrix2<T> {
        Matrix2::from_columns(&[trace(&self.degree.shifted(-1), &self.width), trace(&self.degree, &self.width)])
    }

    /// A_j: what the two top modes give to the fluxes at the cell's right end.
    pub fn right_block(&self) -> Matrix2<T> {
        &self.weights.left * self.top_traces(right_trace)
    }

    /// B_j: what they give to the fluxes at its left end.
    pub fn left_block(&self) -> Matrix2<T> {
        &self.weights.right * self.top_traces(left_trace)
    }

    /// A_j + B_j, the matrix of the local projection P†.
    pub fn local_block(&self) -> Matrix2<T> {
        self.right_block() + self.left_block()
    }

    /// Λ_j = det A_j.
    pub fn lambda(&self) -> T {
        determinant(&self.right_block())
    }

    /// Γ_j, from det(A_j + B_j) = 2((−1)^k Γ_j + Λ_j).
    pub fn gamma(&self) -> T {
        self.degree.signed(determinant(&self.local_block()).over(2) - self.lambda())
    }

    /// 𝓜_(j,m) = (A_j + B_j)⁻¹ (G L⁻ₘ + H L⁺ₘ): the top two coefficients of P† L_m.
    /// `None` where P† does not exist.
    pub fn response(&self, mode: &Mode<T>) -> Option<Vector2<T>> {
        let fluxes = self.weights.combine(&right_trace(mode, &self.width), &left_trace(mode, &self.width));
        let block = self.local_block();
        let determinant = determinant(&block);
        (!determinant.is_zero()).then(|| adjugate(&block) * fluxes / determinant)
    }

    /// b and c in the leading error of P†, R_(k+1) = L_(k+1) + b L_k + c L_(k−1).
    pub fn leading_error(&self) -> Option<(T, T)> {
        let response = self.response(&self.degree.shifted(1))?;
        Some((-response.y.clone(), -response.x.clone()))
    }

    /// Q = −A⁻¹B, which carries the top modes from a cell to its left neighbour. `None` if Λ = 0.
    pub fn transfer(&self) -> Option<Matrix2<T>> {
        let lambda = self.lambda();
        (!lambda.is_zero()).then(|| adjugate(&self.right_block()) * self.left_block() / -lambda)
    }
}
