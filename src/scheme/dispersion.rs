//! The dispersion constant C: on a uniform mesh the physical eigenvalue of S is
//! −ω²(1 + C (ωh)^2k + …). `proofs-notes/dispersion.md` has the proof.

use rug::float::Constant;
use rug::{Float, Rational};

use super::cell::Cell;
use super::siac;
use crate::algebra::small::determinant;
use crate::problem::Flux;
use crate::scalar::Field;

/// C = −c (k!/(2k)!)² / (2k + 1), for a cell of width h and degree k. `None` where c is undefined.
pub(crate) fn constant<T: Field>(cell: &Cell<T>, degree: usize) -> Option<T> {
    let k = degree as i64;
    let (_, c) = cell.leading_error()?;
    Some((k + 1..=2 * k).fold(-c.over(2 * k + 1), |product, n| product.over(n * n)))
}

/// The N from which the term of order 2k leads in the post-processed error of one wave:
/// T ω² |C| θ^2k = |κ| θ^(2k+2), with θ = 2πn/N. For the default domain and T = 1, ω = n and n drops out.
pub(crate) fn crossover(flux: &Flux, degree: usize) -> Option<Float> {
    let constant = constant(&Cell::uniform(flux, degree), degree)?;
    let ratio = (!constant.is_zero()).then(|| (siac::error_constant(degree) / constant).abs())?;
    Some(Float::with_val(128, ratio).sqrt() * Float::with_val(128, Constant::Pi) * 2u32)
}

/// The flux with this one's α₁ and β₂ whose β₁ makes c, and so C, vanish. `None` if no single β₁ does.
pub(crate) fn tuned(flux: &Flux, degree: usize) -> Option<Flux> {
    let with = |beta1: Rational| Flux::new(&flux.alpha1, beta1, &flux.beta2);
    // The numerator of c is det(A + B) at degree k + 1, which is affine in β₁.
    let [at_zero, at_one] =
        [0, 1].map(|beta1| determinant(&Cell::uniform(&with(beta1.into()), degree + 1).local_block()));
    let tuned = (at_zero != at_one).then(|| with(at_zero.clone() / (at_zero - at_one)))?;
    Cell::uniform(&tuned, degree).leading_error().map(|_| tuned)
}
