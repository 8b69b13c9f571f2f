//! The algebra of one cell, for a symbolic degree of each parity.

use super::fluxes::any_flux;
use super::names::{Arguments, Names, mode, undefined};
use super::{Family, check};
use crate::algebra::legendre::Mode;
use crate::error::Result;
use crate::scalar::{Field, Symbolic};
use crate::scheme::cell::{Cell, left_trace, right_trace};
use crate::scheme::flux::Weights;

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "all k and m, any flux and width",
        cases: || cases(&[0, 1]),
        checks: &[
            check("blocks", "Table 1", "A = G [L⁻(k − 1), L⁻(k)] and B = H [L⁺(k − 1), L⁺(k)]").control("B = H", "B = G"),
            check("lambda", "Table 1", "Λ = −2k (α₁² + β₁β₂ − 1/4)/h and det(A) = Λ and det(B) = Λ").control("− 1/4", "+ 1/4"),
            check("gamma", "Table 1", "Γ = β₁ + β₂ k²(k² − 1)/h² − 2k²(α₁² + β₁β₂ + 1/4)/h").control("k² − 1", "k² + 1"),
            check("local_determinant", "Lemma 3.4, proof", "det(A + B) = 2((−1)^k Γ + Λ)").control("(−1)^k", ""),
            check("twisted_determinant", "Section 3.2, A2 and A3", "det(A + z B) = Λ (1 + z²) + 2(−1)^k Γ z").control("1 + z²", "2z"),
            check("transfer_determinant", "Section 3.2", "A Q = −B and det(Q) = 1").control("= 1", "= −1"),
            check("transfer_trace", "Section 3.2, A3", "tr(Q) = 2(−1)^(k + 1) Γ/Λ").control("(k + 1)", "k"),
            check("trace_sums", "Lemma 3.1, proof", "M₊ = [1 + (−1)^(k − 1), 1 + (−1)^k; k (k − 1)(1 + (−1)^k), k (k + 1)(1 + (−1)^(k + 1))]").control("M₊", "M₋"),
            check("trace_differences", "Lemma 3.1, proof", "M₋ = [1 − (−1)^(k − 1), 1 − (−1)^k; k (k − 1)(1 − (−1)^k), k (k + 1)(1 − (−1)^(k + 1))]").control("M₋", "M₊"),
            check("local_split", "Lemma 3.1, proof", "A + B = [1, 0; 0, 1/h] M₊/2 + [α₁, −β₂; −β₁, −α₁] [1, 0; 0, 1/h] M₋").control("M₊/2", "M₊"),
            check("local_inverse", "Lemma 3.1, proof", "D₁ (A + B)⁻¹ = M₋⁻¹ [−α₁, β₂ − h/(2k (k + (−1)^k)); β₁ h − k (k − (−1)^k)/2, α₁ h]").control("α₁ h]", "α₁]"),
            check("response", "Lemma 3.1", "𝓜(m) = (A + B)⁻¹ (G [1; m (m + 1)/h] + (−1)^m H [1; −m (m + 1)/h])").control("(−1)^m", ""),
            check("scale_invariance", "Lemma 3.1", "∂((A + B)⁻¹ G [1, 0; 0, 1/h]) = 0 and ∂((A + B)⁻¹ H [1, 0; 0, 1/h]) = 0 and ∂(𝓜(m)) = 0").control("1/h", "1"),
            check("global_scale_invariance", "Lemma 4.1, proof", "∂(A⁻¹ G [1, 0; 0, 1/h]) = 0 and ∂(A⁻¹ H [1, 0; 0, 1/h]) = 0 and ∂(Q) = 0").control("∂(Q)", "∂(A)"),
            check("leading_error", "Section 3.2", "G (L⁻(k + 1) + b L⁻(k) + c L⁻(k − 1)) + H (L⁺(k + 1) + b L⁺(k) + c L⁺(k − 1)) = 0").control("+ b", "− b"),
            check("general_b", "Section 3.2", "b = −2α₁ (2k + 1)/(h (Γ + (−1)^k Λ))").control("2k + 1", "2k − 1"),
            check("general_c", "Section 3.2", "c = −(β₁ − 2(k + 1)²(α₁² + β₁β₂ + 1/4)/h − 2(−1)^(k + 1) (k + 1)(α₁² + β₁β₂ − 1/4)/h + β₂ k (k + 2)(k + 1)²/h²)/(Γ + (−1)^k Λ)").control("k + 2", "k + 1"),
            check("alternating_b", "Section 3.2", "[b_of(1/2, 0, 0), b_of(−1/2, 0, 0)] = [1, −1] (2k + 1)/k²").printed("/k²", "/k"),
            check("alternating_c", "Section 3.2", "[c_of(1/2, 0, 0), c_of(−1/2, 0, 0)] = −[1, 1] (k + 1)²/k²").printed("/k²", "/k"),
            check("symmetric_b", "Section 3.2", "b_of(0, 0, 0) = 0 and b_of(0, β₁, 0) = 0").control("b_of(0, β₁", "b_of(1, β₁"),
        ],
    },
    Family {
        scope: "all even k",
        cases: || cases(&[0]),
        checks: &[
            check("central_c_even", "Section 3.2", "c_of(0, 0, 0) = −(k + 1)(k + 2)/(k (k − 1))").control("k − 1", "k + 1"),
            check("ipdg_c_even", "Section 3.2", "c_of(0, β₁/h, 0) = −((k + 1)(k + 2) − 2β₁)/(k (k − 1) − 2β₁)").control("− 2β₁", "− β₁"),
        ],
    },
    Family {
        scope: "all odd k",
        cases: || cases(&[1]),
        checks: &[check("central_and_ipdg_c_odd", "Section 3.2", "c_of(0, 0, 0) = −1 and c_of(0, β₁/h, 0) = −1").control("β₁/h, 0", "β₁/h, h")],
    },
];

/// The place of h among the symbols, after the three parameters of the flux.
const WIDTH: usize = 3;

/// The names of Table 1 for one cell. Those that the cell does not define are left out.
pub(super) fn cell_names(cell: &Cell<Symbolic>, names: Names) -> Names {
    let trace = |end: fn(&Mode<Symbolic>, &Symbolic) -> _| {
        let width = cell.width.clone();
        move |x: &Arguments| Ok(end(&x.mode(0)?, &width))
    };
    let own = cell.clone();
    let names = names
        .with("k", cell.degree.index.clone())
        .with("G", cell.weights.left.clone())
        .with("H", cell.weights.right.clone())
        .with("A", cell.right_block())
        .with("B", cell.left_block())
        .with("Γ", cell.gamma())
        .with("Λ", cell.lambda())
        .function("L⁻", trace(right_trace))
        .function("L⁺", trace(left_trace))
        .function("𝓜", move |x| own.response(&x.mode(0)?).ok_or_else(|| undefined("𝓜")));
    let names = cell.transfer().into_iter().fold(names, |names, q| names.with("Q", q));
    cell.leading_error().into_iter().fold(names, |names, (b, c)| names.with("b", b).with("c", c))
}

/// k = 2n + each of `parities`, with m of both parities.
pub(super) fn cases(parities: &[i64]) -> Result<Vec<Names>> {
    let [_, _, _, h, z, n, p] = Symbolic::symbols();
    let case = |(k_parity, m_parity): (i64, i64)| {
        let (weights, names) = any_flux();
        let cell = Cell { weights, degree: mode(n.clone().times(2) + Symbolic::int(k_parity))?, width: h.clone() };
        let k = &cell.degree;
        let unit = Cell { width: Symbolic::int(1), ..cell.clone() };
        let (right, left) = (unit.top_traces(right_trace), unit.top_traces(left_trace));
        let d1 = k.signed(k.signed(cell.gamma()) + cell.lambda()) * &h
            / ((k.signed(Symbolic::int(1)) + &k.index) * &k.index).times(2);
        let leading = |part: fn((Symbolic, Symbolic)) -> Symbolic| {
            let cell = cell.clone();
            move |x: &Arguments| {
                let weights = Weights::new([x.scalar(0)?, x.scalar(1)?, x.scalar(2)?]);
                Cell { weights, ..cell.clone() }.leading_error().map(part).ok_or_else(|| undefined("P†"))
            }
        };
        Ok(cell_names(&cell, names)
            .with("h", h.clone())
            .with("z", z.clone())
            .with("m", p.clone().times(2) + Symbolic::int(m_parity))
            .with("M₊", &right + &left)
            .with("M₋", right - left)
            .with("D₁", d1)
            .function("Δ", delta(&cell))
            .function("b_of", leading(|(b, _)| b))
            .function("c_of", leading(|(_, c)| c))
            .function("∂", |x| Ok(x.matrix(0)?.map(|entry| change_of_scale(&entry)))))
    };
    parities.iter().flat_map(|&k| [(k, 0), (k, 1)]).map(case).collect()
}

/// How a value changes when h becomes s·h, with β₁h and β₂/h fixed, for a new symbol s.
fn change_of_scale(value: &Symbolic) -> Symbolic {
    let symbols = Symbolic::symbols::<8>();
    let scale = |value: Symbolic, (place, weight): (usize, i64)| {
        value.map_powers(place, |n| symbols[place].power(n) * symbols[7].power(n * weight))
    };
    [(1, -1), (2, 1), (WIDTH, 1)].into_iter().fold(value.clone(), scale) - value
}

/// Δ(m) = Γ + (−1)^m Λ at degree m.
pub(super) fn delta(cell: &Cell<Symbolic>) -> impl Fn(&Arguments) -> Result<Symbolic> + use<> {
    let cell = cell.clone();
    move |x| {
        let cell = Cell { degree: x.mode(0)?, ..cell.clone() };
        Ok(cell.gamma() + cell.degree.signed(cell.lambda()))
    }
}
