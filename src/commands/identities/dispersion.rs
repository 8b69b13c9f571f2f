//! The dispersion constant, from the characteristic polynomial F(λ, z) of the solver's own Bloch
//! matrix. With x = iωh the exact eigenvalue is x² and the twist is eˣ. `f(n)` is the coefficient of
//! xⁿ in F(x², eˣ), `F′` is ∂F/∂λ at x = 0, and the index 0 marks the alternating flux.

use num_traits::{One, Zero};

use super::cell::{self, delta};
use super::fluxes::{any_flux, matrix_of};
use super::names::{Arguments, Names, Operand, Value, undefined};
use super::{Family, check};
use crate::error::Result;
use crate::scalar::{Field, Symbolic};
use crate::scheme::dispersion;
use crate::scheme::ring::Ring;

const SOURCE: &str = "beyond the paper";

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "k = 1..8, any flux",
        cases,
        checks: &[
            check("dispersion_lower_terms", SOURCE, "f(n) = 0 for n = 0..2k + 1").control("2k + 1", "2k + 2"),
            check("dispersion_simple_root", SOURCE, "F′ ≠ 0 and F′ Δ₀ = F′₀ Δ(k)").control("Δ(k)", "Δ(k + 1)"),
            check("dispersion_series", SOURCE, "f(2k + 2) + (−1)^k C F′ = 0 and f(2k + 3) = 0").control("(−1)^k", ""),
            check("dispersion_constant", SOURCE, "C = (k!/(2k)!)² Δ(k + 1)/((2k + 1) Δ(k))")
                .control("2k + 1", "2k + 3"),
        ],
    },
    Family {
        scope: "all k, any flux and width",
        cases: || cell::cases(&[0, 1]),
        checks: &[check("dispersion_ratio", SOURCE, "c = −Δ(k + 1)/Δ(k)").control("k + 1", "k − 1")],
    },
];

/// The coefficients of det(λI − `matrix`), from λ⁰ up (Faddeev–LeVerrier).
fn characteristic(matrix: &Value) -> Vec<Symbolic> {
    let size = matrix.nrows();
    let mut coefficients = vec![Symbolic::one()];
    let mut product = Value::zeros(size, size);
    for step in 1..=size {
        product = matrix * (product + Value::identity(size, size) * coefficients[step - 1].clone());
        coefficients.push(product.trace().over(-(step as i64)));
    }
    coefficients.reverse();
    coefficients
}

fn cases() -> Result<Vec<Names>> {
    const TWIST: usize = 3;
    // The value for the flux (1/2, 0, 0), whose Δ is never zero.
    let alternating = |value: &Symbolic| {
        let parameters = [Symbolic::one().over(2), Symbolic::zero(), Symbolic::zero()];
        parameters.iter().enumerate().fold(value.clone(), |value, (place, p)| value.map_powers(place, |n| p.power(n)))
    };
    let case = |degree| {
        let twist = Symbolic::symbols::<4>()[TWIST].clone();
        let ring = Ring::with_weights(degree, vec![any_flux().0], vec![Symbolic::one()], twist);
        let coefficients = characteristic(&matrix_of(&ring, |u| ring.second_derivative(u)));
        // z^p = Σ pⁿ xⁿ / n!.
        let in_x = |coefficient: &Symbolic, n: i64| {
            coefficient.map_powers(TWIST, |p| (1..=n).fold(Symbolic::one(), |term, i| term.times(p).over(i)))
        };
        Ok(Names::new()
            .with("k", degree)
            .with("C", dispersion::constant(&ring.cell(0), degree).ok_or_else(|| undefined("C"))?)
            .with("F′", in_x(&coefficients[1], 0))
            .with("F′₀", alternating(&in_x(&coefficients[1], 0)))
            .with("Δ₀", alternating(&delta(&ring.cell(0))(&Arguments(vec![degree.value()]))?))
            .function("Δ", delta(&ring.cell(0)))
            .function("f", move |x| {
                let terms = coefficients.iter().zip((0..=x.integer(0)?).rev().step_by(2));
                Ok(terms.fold(Symbolic::zero(), |sum, (coefficient, n)| sum + in_x(coefficient, n)))
            }))
    };
    (1..=8).map(case).collect()
}
