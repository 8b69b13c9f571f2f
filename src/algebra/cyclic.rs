//! An exact test that a diagonalisable rational matrix has simple eigenvalues.
//!
//! It has if some v, Av, …, Aⁿ⁻¹v are independent. Their determinant is taken modulo a prime: if it
//! is not zero there, it is not zero.

use nalgebra::{DMatrix, DVector};
use rug::Rational;

use super::band_lu::BandLu;
use crate::scalar::{Field, Modular};

/// `true` is a proof. `false` means a multiple eigenvalue, but for a chance of about n in 2⁶¹.
pub(crate) fn has_cyclic_vector(matrix: &DMatrix<Rational>) -> bool {
    let size = matrix.nrows();
    let matrix = matrix.map(|entry| Modular::from_rational(&entry));
    let unstructured =
        std::iter::successors(Some(Modular::int(1)), |x| Some(x.times(0x1e37_79b9_7f4a_7c15) + Modular::int(1)));
    let images =
        std::iter::successors(Some(DVector::from_iterator(size, unstructured.take(size))), |v| Some(&matrix * v));
    BandLu::dense(&DMatrix::from_columns(&images.take(size).collect::<Vec<_>>())).is_some()
}
