//! The matrix M of the global projection: when it is singular, and what its inverse looks like.

use nalgebra::{Matrix2, Vector2};
use num_traits::One;
use rug::Rational;

use super::cell::cell_names;
use super::names::{Arguments, Names, Value, inverse, undefined};
use super::{Family, check};
use crate::algebra::small;
use crate::error::Result;
use crate::problem::flux::parameters_with_ratio;
use crate::problem::{Flux, Mesh};
use crate::scalar::{Field, Symbolic};
use crate::scheme::assumption::{Assumption, classify};
use crate::scheme::cell::{Cell, left_trace, right_trace};
use crate::scheme::flux::Weights;
use crate::scheme::projection::{Projector, global_entries};
use crate::scheme::ring::{Modes, Ring};

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "k = 1..2, N = 1..8 and 12, Γ/Λ = 0, ±1/2, ±1, ±3/2, −2/3",
        cases: || classes(&["uniform"], false),
        checks: &[
            check("global_determinant", "Section 3.2", "det(M) = 2Λ^N (1 − T(N, (−1)^(k + 1) Γ/Λ))").control("(k + 1)", "k"),
            check("class_a2", "Section 3.2, A2", "A2 ⇔ Γ² > Λ²").control(">", "≥"),
            check("class_a3", "Section 3.2, A3", "A3 ⇔ Γ² ≤ Λ² and T(N, (−1)^(k + 1) Γ/Λ) ≠ 1").control("(k + 1)", "k"),
            check("classes_are_complete", "Section 3.2", "det(M) ≠ 0 ⇔ A2 + A3 = 1").control(" + A3", ""),
        ],
    },
    Family {
        scope: "k = 1..2, N = 1..8 and 12, 12 fluxes, uniform and pattern:1,2",
        cases: || classes(&["uniform", "pattern:1,2"], true),
        checks: &[
            check("class_a1", "Section 3.2, A1", "A1 ⇔ Λ = 0 and det(M) ≠ 0").control(" and det(M) ≠ 0", ""),
            check("existence", "Definition 3.1", "det(M) ≠ 0 ⇔ exists").control("exists", "A1 + A2 + A3"),
        ],
    },
    Family {
        scope: "k = 1..4, N = 2..5, three fluxes",
        cases: inverses,
        checks: &[
            check("circulant", "Section 3.2", "block(M, j, j + l) = δ(l, 0) A + δ(l, 1) B for j = 0..N − 1, l = 0..N − 1").control("j + l", "j − l"),
            check("circulant_inverse", "Section 3.2", "block(M⁻¹, j, j + l) = Q^l (I − Q^N)⁻¹ A⁻¹ for j = 0..N − 1, l = 0..N − 1").control("Q^l (I − Q^N)⁻¹ A⁻¹", "A⁻¹ Q^l (I − Q^N)⁻¹"),
            check("wrap_around", "Lemma 3.2, proof", "Q^N (I − Q^N)⁻¹ = r(0) − I").control("− I", "+ I"),
            check("star_coefficients", "Lemma 3.2", "top(m, l) = δ(l, 0) V₁(m) + r(l) V₂(m) for m = k + 1..k + 3, l = 0..N − 1").control("V₁", "V₂"),
            check("star_far_cells", "Lemma 3.2, proof", "top(m, l) = r(l) V₂(m) for m = k + 1..k + 3, l = 1..N − 1").printed("r(l) ", ""),
            check("star_own_cell", "Lemma 3.2, proof", "top(m, 0) = r(0) [L⁻(k − 1), L⁻(k)]⁻¹ L⁻(m) − (r(0) − I) [L⁺(k − 1), L⁺(k)]⁻¹ L⁺(m) for m = k + 1..k + 3").printed("[L⁺(k − 1), L⁺(k)]⁻¹ L⁺(m)", "[L⁻(k − 1), L⁻(k)]⁻¹ L⁻(m)"),
            check("star_step", "Lemma 3.2, proof", "top(m, l) − top(m, l − 1) = (δ(l, 0) − δ(l, 1)) V₁(m) + (r(l) − r(l − 1)) V₂(m) for m = k + 1..k + 2, l = 0..N − 1").printed("δ(l, 1)", "δ(l, 0)"),
            check("star_minus_dagger", "Lemma 3.4, proof", "top(m, l) − δ(l, 0) 𝓜(m) = (r(l) − r(l − 1)) A⁻¹ G (L⁻(m) − [L⁻(k − 1), L⁻(k)] 𝓜(m)) for m = k + 1..k + 2, l = 0..N − 1").control("A⁻¹ G", "A⁻¹ H"),
            check("inverse_symbol", "Lemma 4.1, proof", "Σ(l = 0..N − 1: (−1)^((N + 1) l) r(l)) = (I + (−1)^(N + 1) A⁻¹ B)⁻¹").printed("B)⁻¹", "B)"),
        ],
    },
    Family {
        scope: "k = 1..4, any eigenvalue λ ≠ ±1 of Q",
        cases: || with_eigenvalue(Symbolic::symbols::<1>()[0].clone()),
        checks: &[check("distinct_eigenvalues", "Lemma 3.2, proof", "Q^l (I − Q^N)⁻¹ = λ^l Q₁/(1 − λ^N) + (1/λ)^l (I − Q₁)/(1 − (1/λ)^N) for N = 1..5, l = 0..N − 1").control("(I − Q₁)", "Q₁")],
    },
    Family {
        scope: "k = 1..4, λ = −1 twice, N = 2n + 1",
        cases: || with_eigenvalue(Symbolic::int(-1)),
        checks: &[check("repeated_eigenvalues", "Lemma 3.2, proof", "Q^l (I − Q^(2n + 1))⁻¹ = (−1)^l (I/2 − (2l − 2n − 1)(Q + I)/4) for n = 0..5, l = 0..2n").control("/4", "/2")],
    },
    Family {
        scope: "every N-th root of unity z",
        cases: roots_of_unity,
        checks: &[
            check("geometric_symbol", "Appendix A.1", "wrap((1 − λ z) Σ(l = 0..N − 1: λ^l z^l), N) = 1 − λ^N for N = 1..16").control("1 − λ z", "1 + λ z"),
            check("alternating_symbol", "Appendix A.1", "wrap((1 + z)² Σ(l = 0..2n: (−1)^l (2l − 2n − 1) z^l/2) + 2z, 2n + 1) = 0 for n = 0..8").control("+ 2z", "− 2z"),
        ],
    },
];

pub(super) fn ring(flux: &Flux, degree: usize, widths: &[Rational]) -> Ring<Symbolic> {
    let weights = vec![Weights::new(flux.parameters().map(Symbolic::from_rational))];
    Ring::with_weights(degree, weights, widths.iter().map(Symbolic::from_rational).collect(), Symbolic::one())
}

/// M, from the solver's own entries.
pub(super) fn global_matrix(ring: &Ring<Symbolic>) -> Value {
    let mut matrix = Value::zeros(2 * ring.cells(), 2 * ring.cells());
    global_entries(ring, |j| j).into_iter().for_each(|(row, column, value)| matrix[(row, column)] += value);
    matrix
}

fn classes(meshes: &[&str], with_local: bool) -> Result<Vec<Names>> {
    let mut cases = Vec::new();
    for k in 1..=2 {
        let ratios = [(0, 1), (1, 2), (-1, 2), (1, 1), (-1, 1), (3, 2), (-3, 2), (-2, 3)];
        let mut fluxes = ratios.map(|ratio| Flux::with_ratio(ratio.into(), k)).to_vec();
        if with_local {
            // The last two have Γ_j = 0 on cells of width h and 4h/3.
            fluxes.extend([Flux::alternating(), Flux::new((3, 10), (2, 5), (2, 5))]);
            fluxes.extend([Flux::new((1, 2), k * k, 0), Flux::new((1, 2), (3 * k * k, 4), 0)]);
        }
        for mesh in meshes {
            let mesh: Mesh = mesh.parse()?;
            for grid in (1..=8).chain([12]).filter_map(|cells| mesh.grid(cells, 12).ok()) {
                for flux in &fluxes {
                    let ring = ring(flux, k, &grid.unrolled().widths);
                    let class = classify(flux, k, &grid);
                    let names =
                        cell_names(&ring.cell(0), Names::new()).with("N", ring.cells()).with("M", global_matrix(&ring));
                    let names = names.with("exists", class.is_ok()).function("T", chebyshev);
                    let all = [Assumption::A1, Assumption::A2, Assumption::A3];
                    cases
                        .push(all.into_iter().fold(names, |names, a| names.with(&a.to_string(), class == Ok(Some(a)))));
                }
            }
        }
    }
    Ok(cases)
}

/// T_n(x). With x = (λ + 1/λ)/2 it is 1 exactly when λⁿ = 1.
fn chebyshev(arguments: &Arguments) -> Result<Symbolic> {
    let x = arguments.scalar(1)?;
    let step = |(below, at): (Symbolic, Symbolic), _| (at.clone(), (at * &x).times(2) - below);
    Ok((0..arguments.index(0)?).fold((x.clone(), Symbolic::one()), step).1)
}

fn inverses() -> Result<Vec<Names>> {
    let fluxes = [Flux::new(0, (1, 5), (1, 3)), Flux::new((1, 4), 3, 0), Flux::new((1, 5), (7, 3), (1, 7))];
    let rings = fluxes
        .iter()
        .flat_map(|flux| (1..=4).flat_map(move |k| (2..=5).map(move |n| ring(flux, k, &vec![1.into(); n]))));
    rings.map(inverse_names).collect()
}

/// `r` comes from the direct inverse of M. `top(m, l)` is what the solver's P* puts in the top two
/// modes of cell 0, for the function that is L_m on cell l and zero elsewhere.
fn inverse_names(ring: Ring<Symbolic>) -> Result<Names> {
    let cells = ring.cells();
    let cell = ring.cell(0);
    let matrix = global_matrix(&ring);
    let direct = inverse(&matrix)?;
    let right_block = cell.right_block();
    let place = move |x: &Arguments, at| Ok::<_, crate::error::Error>(x.integer(at)?.rem_euclid(cells as i64) as usize);
    let in_top_modes = |end: fn(&_, &_) -> Vector2<Symbolic>| {
        let top = small::inverse(&cell.top_traces(end));
        let width = cell.width.clone();
        move |x: &Arguments| Ok(top.as_ref().ok_or_else(|| undefined("V"))? * end(&x.mode(0)?, &width))
    };
    let from_right = in_top_modes(right_trace);
    let from_left = in_top_modes(left_trace);
    let projector = Projector::global(&ring).ok_or_else(|| undefined("P*"))?;
    Ok(cell_names(&cell, Names::new())
        .with("N", cells)
        .with("M", matrix)
        .with("M⁻¹", direct.clone())
        .function("block", move |x| {
            Ok(x.matrix(0)?.fixed_view::<2, 2>(2 * place(x, 1)?, 2 * place(x, 2)?).into_owned())
        })
        .function("r", move |x| Ok(direct.fixed_view::<2, 2>(0, 2 * place(x, 0)?) * &right_block))
        .function("V₁", from_left.clone())
        .function("V₂", move |x| Ok(from_right(x)? - from_left(x)?))
        .function("top", move |x| {
            let mut u = Modes::zeros(x.index(0)? + 1, cells);
            u[(x.index(0)?, place(x, 1)?)] = Symbolic::one();
            let projected = projector.fit(&ring, Modes::zeros(ring.degree + 1, cells), &ring.fluxes(&u));
            Ok(projected.fixed_view::<2, 1>(ring.degree - 1, 0).into_owned())
        }))
}

/// Cells whose Q has the eigenvalues λ and 1/λ. Q₁ projects onto the eigenvector of λ.
fn with_eigenvalue(eigenvalue: Symbolic) -> Result<Vec<Names>> {
    let other = eigenvalue.power(-1);
    let one = Symbolic::one();
    let case = |k: usize| {
        let ratio = (eigenvalue.clone() + &other).over(if k % 2 == 1 { 2 } else { -2 });
        let cell = Cell::new(&Weights::new(parameters_with_ratio(ratio, k)), k, &one);
        let transfer = cell.transfer().ok_or_else(|| undefined("Q"))?;
        let names = Names::new().with("Q", transfer.clone()).with("λ", eigenvalue.clone());
        Ok(match eigenvalue == other {
            true => names,
            false => names.with("Q₁", (transfer - Matrix2::identity() * other.clone()) / (eigenvalue.clone() - &other)),
        })
    };
    (1..=4).map(case).collect()
}

/// `wrap(p, N)` is p modulo z^N − 1.
fn roots_of_unity() -> Result<Vec<Names>> {
    let [z, lambda] = Symbolic::symbols();
    let names = Names::new().with("z", z.clone()).with("λ", lambda);
    Ok(vec![names.function("wrap", move |x| {
        let period = x.integer(1)?;
        Ok(x.scalar(0)?.map_powers(0, |n| z.power(n % period)))
    })])
}
