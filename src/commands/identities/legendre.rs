//! The Legendre basis. `L`, `D`, `D⁻¹`, `K` and the traces come from the solver; `d`, `∫` and `at`
//! are plain calculus on powers of ξ. `u` and `v` are any polynomials of degree up to 9.

use super::names::{Arguments, Names};
use super::{Family, check};
use crate::algebra::legendre::{self, Mode};
use crate::algebra::polynomial::Polynomial;
use crate::error::Result;
use crate::scalar::{Field, Symbolic, dot};
use crate::scheme::cell::{left_trace, right_trace};

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "",
        cases,
        checks: &[
            check("orthogonality", "Section 3.1", "∫(L(m) L(n)) = 2δ(m, n)/(2m + 1) for m = 0..16, n = 0..m")
                .control("2m + 1", "2m + 3"),
            check("rodrigues", "Section 3.1", "L(m) = d((ξ² − 1)^m, m)/(2^m m!) for m = 0..16")
                .control("2^m m!", "2^m"),
            check("right_trace", "Table 1", "L⁻(m) = [at(L(m), 1); (2/h) at(d(L(m), 1), 1)] for m = 0..16")
                .printed("(2/h)", "(2/h)²"),
            check("left_trace", "Table 1", "L⁺(m) = [at(L(m), −1); (2/h) at(d(L(m), 1), −1)] for m = 0..16")
                .printed("(2/h)", "(2/h)²"),
            check("derivative", "Section 2", "D(L(m)) = d(L(m), 1) for m = 0..16").control("m), 1)", "m), 2)"),
            check("stiffness", "Section 2", "K(n, m) = ∫(L(n) d(L(m), 2)) for m = 0..16, n = 0..16")
                .control("K(n, m)", "K(m, n)"),
            check(
                "trace_constant",
                "Section 2, trace inequality",
                "at(L(m), 1)² + at(L(m), −1)² = (2m + 1) ∫(L(m)²) for m = 0..16",
            )
            .control("(2m + 1)", ""),
            check("first_antiderivative", "Section 3.1", "D⁻¹(L(k)) = (L(k + 1) − L(k − 1))/(2k + 1) for k = 1..16")
                .control("− L", "+ L"),
            check(
                "second_antiderivative",
                "Section 3.1",
                "D⁻²(L(k)) = ((L(k + 2) − L(k))/(2k + 3) − (L(k) − L(k − 2))/(2k − 1))/(2k + 1) for k = 2..16",
            )
            .control("2k − 1", "2k + 1"),
            check("antiderivative_mean", "Theorem 4.4, proof", "∫(D⁻¹(L(m))) = 0 for m = 2..16").printed("2..", "1.."),
            check(
                "antiderivative_ends",
                "Theorem 4.4, proof",
                "at(D⁻²(L(m)), 1) = 0 and at(D⁻²(L(m)), −1) = 0 for m = 2..16",
            )
            .control("2..", "1.."),
            check("antiderivative_degree", "Lemma 4.2, proof", "∫(L(n) D⁻²(L(m))) = 0 for m = 0..12, n = m + 3..16")
                .control("m + 3", "m + 2"),
            check(
                "mean_of_a_sum",
                "Theorem 4.5, proof",
                "(∫(a + b ξ^n)/2)² ≤ 2(∫(a²) + ∫(b² ξ^(2n)))/2 for a = −2..2, b = −2..2, n = 0..2",
            )
            .printed("≤ 2", "≤ "),
            check(
                "lobatto_points",
                "Section 3.2",
                "L(k + 1) − L(k − 1) = (2k + 1)(ξ² − 1) d(L(k), 1)/(k (k + 1)) for k = 1..16",
            )
            .control("ξ² − 1", "1 − ξ²"),
            check("gauss_points", "Section 3.2", "(2/h) d(L(k + 1) − L(k − 1), 1) = (4k + 2) L(k)/h for k = 1..16")
                .control("4k + 2", "2k + 1"),
        ],
    },
    Family {
        scope: "u, v of degree ≤ 9",
        cases,
        checks: &[
            check(
                "coefficient_by_parts",
                "Section 3.1",
                "∫(u L(m)) = (−1)^l ∫(d(u, l) d((ξ² − 1)^m, m − l))/(2^m m!) for m = 0..9, l = 0..m",
            )
            .control("(−1)^l", ""),
            check("antiderivative", "Section 3.1", "d(D⁻¹(u), 1) = u and at(D⁻¹(u), −1) = 0")
                .control("−1) = 0", "1) = 0"),
            check("high_modes_by_parts", "Theorem 4.4, proof", "∫(L(m) u) = ∫(D⁻²(L(m)) d(u, 2)) for m = 2..9")
                .control("2..", "1.."),
            check(
                "first_mode_by_parts",
                "Theorem 4.4, proof",
                "∫(L(1) u) = (at(u, 1) − at(u, −1))/3 + ∫((ξ³ − ξ) d(u, 2))/6",
            )
            .control("/3", "/2"),
            check("duality", "Section 4.3", "v d(u, 2) − u d(v, 2) = d(v d(u, 1) − u d(v, 1), 1)")
                .printed("d(v d(u, 1) − u d(v, 1), 1)", "0"),
        ],
    },
];

/// A function of ξ, the first symbol, as a polynomial in it.
pub(super) fn in_powers(function: &Symbolic) -> Polynomial<Symbolic> {
    let degree = function.terms().into_iter().flatten().map(|(powers, _)| powers[0]).max().unwrap_or(0);
    Polynomial::new(
        (0..=degree.into()).map(|n| function.map_powers(0, |power| Symbolic::int((power == n).into()))).collect(),
    )
}

pub(super) fn cases() -> Result<Vec<Names>> {
    let [xi, h, s, t] = Symbolic::symbols();
    let basis = legendre::values(20, &xi);
    let polynomial = |x: &Arguments| x.scalar(0).map(|function| in_powers(&function));
    let on_series = |change: fn(&[Symbolic]) -> Vec<Symbolic>| {
        let basis = basis.clone();
        move |x: &Arguments| {
            polynomial(x).map(|p| dot(&change(&legendre::expand(&p, p.coefficients().len().max(1))), &basis))
        }
    };
    let trace = |end: fn(&Mode<Symbolic>, &Symbolic) -> _| {
        let h = h.clone();
        move |x: &Arguments| Ok(end(&x.mode(0)?, &h))
    };
    let names = Names::new()
        .with("ξ", xi.clone())
        .with("h", h.clone())
        // As s runs through all values, these span the polynomials of their degree.
        .with("u", (s + &xi).power(9))
        .with("v", (t + &xi).power(9))
        .function("L⁻", trace(right_trace))
        .function("L⁺", trace(left_trace))
        .function("D", on_series(legendre::derivative))
        .function("D⁻¹", on_series(legendre::antiderivative))
        .function("D⁻²", on_series(|series| legendre::antiderivative(&legendre::antiderivative(series))))
        .function("K", |x| Ok(Symbolic::int(legendre::stiffness(x.index(0)?, x.index(1)?))))
        .function("∫", move |x| Ok(polynomial(x)?.integral()))
        .function("at", move |x| Ok(polynomial(x)?.at(&x.scalar(1)?)))
        .function("d", move |x| Ok(polynomial(x)?.derivative(x.index(1)?).at(&xi)));
    Ok(vec![names.function("L", move |x| Ok(basis[x.index(0)?].clone()))])
}
