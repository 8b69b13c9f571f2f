//! The fluxes at one interface, and the operator that they give on a ring.

use nalgebra::Vector2;
use num_traits::Zero;

use super::names::{Names, Value};
use super::{Family, check};
use crate::algebra::legendre;
use crate::error::Result;
use crate::scalar::{Field, Symbolic};
use crate::scheme::flux::Weights;
use crate::scheme::ring::{Modes, Ring};

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "all k, any flux",
        cases: interface,
        checks: &[
            check(
                "flux_matrices",
                "Section 2",
                "G = [1/2 + α₁, −β₂; −β₁, 1/2 − α₁] and H = [1/2 − α₁, β₂; β₁, 1/2 + α₁]",
            )
            .control("−β₂; −β₁", "−β₁; −β₂"),
            check("consistency", "Section 2", "G + H = I").control("+", "−"),
            check("flux_definition", "Section 2", "û = {u} − α₁ [u] + β₂ [u′] and ũ = {u′} + α₁ [u′] + β₁ [u]")
                .control("− α₁", "+ α₁"),
            check("interface_identity", "Lemma 2.1, proof", "û [v′] − [uv′] − ũ [v] = v̂ [u′] − [vu′] − ṽ [u]")
                .control("− ũ", "+ ũ"),
            check("decoupling", "Lemma 3.2, A1", "G H = (1/4 − α₁² − β₁β₂) I").control("− β₁β₂", "+ β₁β₂"),
        ],
    },
    Family {
        scope: "k = 1..5, N = 1..3, any flux, widths and twist",
        cases: rings,
        checks: &[
            check("weak_form", "Lemma 2.1, proof", "A = J − K").control("J − K", "J + K"),
            check("symmetry", "Lemma 2.1", "Aᵀ = A*").control("Aᵀ", "Sᵀ"),
            check("mass_conservation", "Section 2", "W S = A and Sᵀ W = A*").control("W S", "S W"),
        ],
    },
];

/// A flux whose parameters are the first three symbols, and their names.
pub(super) fn any_flux() -> (Weights<Symbolic>, Names) {
    let [alpha1, beta1, beta2] = Symbolic::symbols();
    let names = Names::new().with("α₁", alpha1).with("β₁", beta1).with("β₂", beta2);
    (Weights::new(Symbolic::symbols()), names)
}

fn interface() -> Result<Vec<Names>> {
    let (weights, mut names) = any_flux();
    let symbols = Symbolic::symbols::<11>();
    let [u, v] = [3, 7].map(|at| [at, at + 2].map(|side| Vector2::from_column_slice(&symbols[side..side + 2])));
    for ([minus, plus], [value, other, hat, tilde], [other_minus, other_plus]) in
        [(&u, ["u", "v", "û", "ũ"], &v), (&v, ["v", "u", "v̂", "ṽ"], &u)]
    {
        for (row, prime) in ["", "′"].into_iter().enumerate() {
            names = names
                .with(&format!("[{value}{prime}]"), plus[row].clone() - &minus[row])
                .with(&format!("{{{value}{prime}}}"), (plus[row].clone() + &minus[row]).over(2))
                .with([hat, tilde][row], weights.combine(minus, plus)[row].clone());
        }
        names = names
            .with(&format!("[{value}{other}′]"), plus.x.clone() * &other_plus.y - minus.x.clone() * &other_minus.y);
    }
    Ok(vec![names.with("G", weights.left).with("H", weights.right)])
}

fn rings() -> Result<Vec<Names>> {
    let [_, _, _, twist, widths @ ..] = Symbolic::symbols::<7>();
    let ring =
        |(degree, cells)| Ring::with_weights(degree, vec![any_flux().0], widths[..cells].to_vec(), twist.clone());
    Ok((1..=5).flat_map(|k| (1..=3).map(move |n| (k, n))).map(ring).map(operator_names).collect())
}

/// The matrix of a linear map on the functions of a ring.
pub(super) fn matrix_of(ring: &Ring<Symbolic>, map: impl Fn(&Modes<Symbolic>) -> Modes<Symbolic>) -> Value {
    let n = ring.degree + 1;
    let size = (ring.degree + 1) * ring.cells();
    let image = |unit| map(&Modes::from_fn(n, ring.cells(), |m, j| Symbolic::int((j * n + m == unit).into())));
    Value::from_vec(size, size, (0..size).flat_map(|unit| image(unit).as_slice().to_vec()).collect())
}

/// A and S from the solver, and from their definitions the mass W, K = ∫ u′v′ and the interface
/// terms J = Σ û[v′] − [uv′] − ũ[v]. Test functions have the inverse twist, as A* has.
fn operator_names(ring: Ring<Symbolic>) -> Names {
    let n = ring.degree + 1;
    let cells = ring.cells();
    let basis = legendre::polynomials::<Symbolic>(ring.degree);
    let mirror = Ring { twist: ring.twist.power(-1), ..ring.clone() };
    let derivative = |unit: usize, order: usize| {
        basis[unit % n].derivative(order).scaled(&(Symbolic::int(2) / &ring.widths[unit / n]).power(order as i64))
    };
    let integral = |order| {
        Value::from_fn(n * cells, n * cells, |v, u| match u / n == v / n {
            true => (&derivative(u, order) * &derivative(v, order)).integral().over(2) * &ring.widths[u / n],
            false => Symbolic::zero(),
        })
    };
    let trace = |unit: usize, cell: usize, end: i64| {
        Vector2::from_fn(|order, _| derivative(unit, order).at(&Symbolic::int(end)).times((unit / n == cell).into()))
    };
    let interface = |v: usize, u: usize, j: usize| {
        let sides = |ring: &Ring<Symbolic>, unit| (trace(unit, j, 1), ring.next(j, |i| trace(unit, i, -1)));
        let (u_minus, u_plus) = sides(&ring, u);
        let (v_minus, v_plus) = sides(&mirror, v);
        let fluxes = ring.weights[0].combine(&u_minus, &u_plus);
        let jumps = &v_plus - &v_minus;
        fluxes.x.clone() * &jumps.y - fluxes.y.clone() * &jumps.x - u_plus.x.clone() * &v_plus.y
            + u_minus.x.clone() * &v_minus.y
    };
    let interfaces = Value::from_fn(n * cells, n * cells, |v, u| {
        (0..cells).fold(Symbolic::zero(), |sum, j| sum + interface(v, u, j))
    });
    Names::new()
        .with("A", ring.matrix())
        .with("A*", mirror.matrix())
        .with("S", matrix_of(&ring, |u| ring.second_derivative(u)))
        .with("W", integral(0))
        .with("K", integral(1))
        .with("J", interfaces)
}
