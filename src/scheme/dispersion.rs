//! The dispersion constant C: on a uniform mesh the physical eigenvalue of S is
//! −ω²(1 + C (ωh)^2k + …). `proofs-notes/dispersion.md` has the proof.

use rug::ops::Pow;
use rug::{Float, Rational};

use super::case::Case;
use super::cell::Cell;
use super::siac;
use crate::algebra::small::determinant;
use crate::problem::waves::modulus;
use crate::problem::{Flux, Mesh, Problem};
use crate::scalar::Field;

/// C = −c (k!/(2k)!)² / (2k + 1), for a cell of width h and degree k. `None` where c is undefined.
pub(crate) fn constant<T: Field>(cell: &Cell<T>, degree: usize) -> Option<T> {
    let k = degree as i64;
    let (_, c) = cell.leading_error()?;
    Some((k + 1..=2 * k).fold(-c.over(2 * k + 1), |product, n| product.over(n * n)))
}

/// The N at which the two leading terms of the post-processed error from u_I are equally large, on a uniform mesh.
///
/// For one wave with θ = ωh, they are the kernel's |κ| θ^(2k+2), and |C| θ^2k √(m² + T²ω⁴). Of the second, Tω² is the
/// phase error, and m = ⌈k/2⌉ counts the w_q in u − u_I, each of which takes C θ^2k of the wave. Waves add in squares.
pub(crate) fn crossover(problem: &Problem, degree: usize) -> Option<Float> {
    const BITS: u32 = 128;
    let constant = constant(&Cell::uniform(&problem.flux, degree), degree).filter(|constant| !constant.is_zero())?;
    let case = Case::new(&Problem { mesh: Mesh::Uniform, ..problem.clone() }, degree, 1_000_003).ok()?;
    let length = problem.domain.length(BITS);
    let time = problem.end_time().value(BITS) * &problem.equation.kinetic;
    let mut kernel = Float::new(BITS);
    let mut lasting = Float::new(BITS);
    for (number, amplitude) in case.waves.iter() {
        let omega_squared = case.wave_number(number, BITS).square();
        let weight = omega_squared.clone().pow(2 * degree as u32) * modulus(amplitude).square();
        lasting += ((omega_squared.clone() * &time).square() + degree.div_ceil(2).pow(2)) * &weight;
        kernel += omega_squared.square() * weight;
    }
    let ratio = (kernel / lasting).sqrt() * (siac::error_constant(degree) / constant).abs();
    Some(ratio.sqrt() * length).filter(Float::is_normal)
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
