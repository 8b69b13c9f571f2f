//! What kind of operator a slope has, where no scheme of ours fits it.

use num_complex::Complex64;
use rug::Float;

use super::fit::LeastSquares;
use super::terms::{Parameter, Term, Terms, along, of_force, of_operator};
use super::{Pair, norm};
use crate::algebra::products::Matrix;
use crate::problem::Ends;
use crate::scalar::{converted, estimate, readable};
use crate::scheme::case::Case;
use crate::scheme::solution::masses;

/// A fit in `f64` can leave this share of the slope.
const ROUND_OFF: f64 = 1e-11;

/// What a wall makes of a function: a function that vanishes there has the flux 0, and any other its own value.
fn flux_at_a_wall(vanishes: bool, inside: Complex64) -> Complex64 {
    if vanishes { 0.0.into() } else { inside }
}

/// The DG derivative with the central flux, in units of 1/h. `vanishes` tells what the walls do.
fn central_derivative(case: &Case, modes: &Matrix<f64>, vanishes: bool) -> Matrix<f64> {
    let ring = case.ring::<f64, f64>(1.0);
    let cells = ring.cells();
    let sign = |m: usize| if m.is_multiple_of(2) { 1.0 } else { -1.0 };
    let left = |j: usize| (0..modes.nrows()).map(|m| modes[(m, j)] * sign(m)).sum::<Complex64>();
    let right = |j: usize| modes.column(j).sum();
    let flux = |node: usize| match node {
        0 if case.problem.ends.are_walls() => flux_at_a_wall(vanishes, left(0)),
        _ if node == cells && case.problem.ends.are_walls() => flux_at_a_wall(vanishes, right(cells - 1)),
        _ => (right((node + cells - 1) % cells) + left(node % cells)) / 2.0,
    };
    let fluxes = Vec::from_iter((0..=cells).map(flux));
    Matrix::from_fn(modes.nrows(), cells, |m, j| {
        let inside: Complex64 = (0..m).rev().step_by(2).map(|n| modes[(n, j)] * 2.0).sum();
        (fluxes[j + 1] - fluxes[j] * sign(m) - inside) * (ring.inverse_mass(m) as f64 / ring.widths[j])
    })
}

/// Whether the slope is that of LDG with central fluxes for u and for q = uₓ, with any penalty on the jump of u.
fn is_central_ldg(pair: &Pair, state: &Matrix<f64>, slope: &Matrix<f64>, share: f64) -> Option<bool> {
    let case = &pair.case;
    let is_dirichlet = matches!(case.problem.ends, Ends::Dirichlet(_));
    let mut terms = of_operator(case, state);
    terms.retain(|term| matches!(term.parameter, Parameter::Flux(_, 1) | Parameter::Wall(..)));
    for (axis, along_axis) in case.axes().iter().enumerate() {
        let unit = Complex64::i() / along_axis.mesh_size(64).to_f64().powi(2);
        let twice = |line: &Matrix<f64>| {
            (central_derivative(case, &central_derivative(case, line, is_dirichlet), !is_dirichlet) * unit).data.into()
        };
        let stated = case.problem.equation.kinetic.clone();
        terms.push(Term { parameter: Parameter::Kinetic(axis), stated, function: along(case, axis, state, twice) });
    }
    terms.extend(of_force(case, &pair.force).ok()?(state).ok()?);
    Some(LeastSquares::new(case, &Terms::of(terms), slope)?.residual(&1.0.into()) <= share.max(ROUND_OFF))
}

/// A sentence on the operator, if it is of a known kind. Rounding can have moved the slope by `allowed`.
pub(super) fn of(pair: &Pair, allowed: &Float) -> Option<String> {
    let case = &pair.case;
    let [state, slope] = pair.read.each_ref().map(|function| function.coefficients.map(|c| converted::<_, f64>(&c, 0)));
    let [of_state, of_slope] = [&state, &slope].map(|function| norm(case, function).to_f64());
    let share = allowed.to_f64() / of_slope;
    if is_central_ldg(pair, &state, &slope, share) == Some(true) {
        return Some(
            "It is LDG with central fluxes for both u and uₓ, whose stencil is wider than that of any scheme here"
                .into(),
        );
    }
    let [mut along_x, mut along_y] = masses::<f64>(case, state.shape());
    let ring = case.ring::<f64, f64>(1.0);
    let lumping = ring.inverse_mass(case.degree) as f64 / crate::algebra::legendre::weight(case.degree) as f64;
    for masses in [&mut along_x, &mut along_y] {
        masses.iter_mut().skip(case.degree).step_by(case.degree + 1).for_each(|mass| *mass /= lumping);
    }
    let change = state.map_with_location(|i, j, c| (c.conj() * slope[(i, j)]).re * along_x[i] * along_y[j]).sum();
    // A rule and a mass matrix that do not belong together conserve no norm.
    let has_one_norm = case.problem.has_exact_integrals() || case.problem.equation.is_free();
    (case.problem.equation.conserves_mass() && has_one_norm && change.abs() > of_state * of_slope * share.max(ROUND_OFF)).then(|| {
        format!(
            "It does not conserve mass, as a nonsymmetric penalty or an upwind flux does not: on this state the mass changes at \
             {} times itself in unit time",
            readable(&estimate(2.0 * change / (of_state * of_state)), 2)
        )
    })
}
