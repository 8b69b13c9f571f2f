//! An exact test that a diagonalisable rational matrix has simple eigenvalues.
//!
//! It has if some v, Av, …, Aⁿ⁻¹v are independent. Their determinant is taken modulo a prime: if it
//! is not zero there, it is not zero.

use nalgebra::DMatrix;
use rug::{Integer, Rational};

/// 2⁶¹ − 1.
const PRIME: u128 = (1 << 61) - 1;

fn residue(value: &Rational) -> Option<u128> {
    let prime = Integer::from(PRIME);
    (value.denom().clone().invert(&prime).ok()? * value.numer()).modulo(&prime).to_u128()
}

/// `true` is a proof. `false` means a multiple eigenvalue, but for a chance of about n in 2⁶¹.
pub(crate) fn has_cyclic_vector(matrix: &DMatrix<Rational>) -> bool {
    let size = matrix.nrows();
    let Some(entries) = matrix.iter().map(residue).collect::<Option<Vec<_>>>() else { return false };
    let image = |v: &Vec<u128>| {
        let row = |i: usize| (0..size).fold(0, |sum, j| (sum + entries[j * size + i] * v[j]) % PRIME);
        Some((0..size).map(row).collect())
    };
    let unstructured =
        std::iter::successors(Some(1u128), |x| Some((x * 0x9e37_79b9_7f4a_7c15 + 1) % PRIME)).take(size).collect();
    let mut rows: Vec<Vec<u128>> = std::iter::successors(Some(unstructured), image).take(size).collect();
    for column in 0..size {
        let Some(at) = rows.iter().position(|row| row[column] != 0) else { return false };
        let pivot = rows.swap_remove(at);
        for row in &mut rows {
            let multiple = PRIME - row[column];
            row.iter_mut().zip(&pivot).for_each(|(x, p)| *x = (*x * pivot[column] + multiple * p) % PRIME);
        }
    }
    true
}
