//! The SIAC weights `w(k, γ)` and the kernel's error constant `κ(k)`.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::names::Names;
use super::{Family, check};
use crate::error::Result;
use crate::scheme::siac;

const SOURCE: &str = "Section 4.3, published weights";

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "one k",
        cases,
        checks: &[
            check("siac_linear", SOURCE, "[w(1, 1), w(1, 0)] = [−1/12, 7/6]").control("−1/12", "1/12"),
            check("siac_quadratic", SOURCE, "[w(2, 2), w(2, 1), w(2, 0)] = [37/1920, −97/480, 437/320]")
                .control("437", "438"),
            check(
                "siac_cubic",
                SOURCE,
                "[w(3, 3), w(3, 2), w(3, 1), w(3, 0)] = [−41/7560, 311/5040, −919/2520, 12223/7560]",
            )
            .control("12223", "12233"),
        ],
    },
    Family {
        scope: "",
        cases,
        checks: &[
            check(
                "siac_moments",
                "Section 4.3",
                "Σ(γ = −k..k: w(k, γ) μ(k, n, γ)) = δ(n, 0) for k = 1..8, n = 0..2k + 1",
            )
            .control("2k + 1", "2k + 2"),
            check(
                "siac_error_constant",
                "Theorem 4.8",
                "κ(k) = (−1)^(k + 1) Σ(γ = −k..k: w(k, γ) μ(k, 2k + 2, γ))/(2k + 2)! for k = 1..8",
            )
            .control("(k + 1)", "k"),
        ],
    },
];

/// ∫ xⁿ ψ(x − γ) dx. The B-spline of order k + 1 is the kernel of the (k + 1)-th central difference,
/// so this is that difference of a (k + 1)-fold antiderivative of xⁿ. The solver uses another route.
fn moment(k: u32, n: u32, shift: i64) -> Rational {
    let term = |j: u32| {
        let x = Rational::from((k + 1, 2)) + shift - j;
        x.pow(n + k + 1) * Integer::from(k + 1).binomial(j) * (-1i32).pow(j)
    };
    (n + 1..=n + k + 1).fold((0..=k + 1).map(term).sum(), |sum: Rational, factor| sum / factor)
}

fn cases() -> Result<Vec<Names>> {
    let weights: Vec<_> = (1..=8).map(siac::weights).collect();
    let names = Names::new()
        .function("w", move |x| Ok(weights[x.index(0)? - 1][(x.integer(0)? + x.integer(1)?) as usize].clone()))
        .function("μ", |x| Ok(moment(x.index(0)? as u32, x.index(1)? as u32, x.integer(2)?)))
        .function("κ", |x| Ok(siac::error_constant(x.index(0)?)));
    Ok(vec![names])
}
