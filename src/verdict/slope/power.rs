//! What a state could not have shown. A test passes only if a flaw of 1% in any parameter, at any node or in any mode would
//! have stood out from the round-off.

use num_complex::{Complex, Complex64};
use rug::Float;

use super::flaws::name;
use super::norm;
use super::terms::{Parameter, Term, Terms, along, kinetic_term};
use crate::algebra::products::Matrix;
use crate::scalar::{Real, converted, estimate, largest_exponent};
use crate::scheme::case::Case;

const SMALLEST_FLAW: f64 = 0.01;

/// A flaw must exceed what is allowed by this factor, since the user's rounding may work against it.
const MARGIN: f64 = 2.0;

/// Coefficients of size 1 with no pattern, the same on every platform. They come from a linear congruential generator.
pub(crate) fn random_coefficients(count: usize, seed: u64) -> Vec<Complex64> {
    let mut state = seed;
    let mut draw = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    };
    (0..count).map(|_| Complex64::new(draw(), draw())).collect()
}

/// The factor by which DS magnifies a rough function.
pub(super) fn gain(case: &Case) -> Float {
    let length = case.grid.widths.len() * (case.degree + 1);
    let axes = case.axes();
    let line = Matrix::from_vec(length, 1, random_coefficients(length, 0));
    let of_axis = |axis: &Case| norm(axis, &kinetic_term(axis, 0, &axis.flux, &line)) / norm(axis, &line);
    axes.iter().map(of_axis).fold(estimate(0), |sum, gain| sum + gain) * &case.problem.equation.kinetic
}

/// The flaw in a parameter that must show: 1% of it, or of its usual size. A term that is left out need not.
fn smallest_change<T>(case: &Case, term: &Term<T>) -> Option<Float> {
    let usual = match term.parameter {
        Parameter::Flux(_, 0) => 0.5,
        Parameter::Flux(_, 2) => (case.degree as f64).powi(-2),
        Parameter::Flux(..) | Parameter::Wall(..) => (case.degree as f64).powi(2),
        _ => 0.0,
    };
    let change = estimate(&term.stated).abs().max(&estimate(usual)) * SMALLEST_FLAW;
    let kinetic = term.parameter.under_kinetic().map_or(estimate(1), |_| estimate(&case.problem.equation.kinetic));
    (!change.is_zero()).then_some(change * kinetic)
}

/// The node along an axis at which u, or uₓ, jumps least, and that jump as a share of all together.
fn least_jump(case: &Case, axis: usize, derivative: usize, state: &Matrix<f64>) -> (usize, f64) {
    let ring = case.ring::<f64, Complex64>(1.0.into());
    let jumps = along(case, axis, state, |line| ring.jumps(line).iter().map(|jump| jump[derivative]).collect());
    let jumps = if axis == 0 { jumps } else { jumps.transpose() };
    let inner = jumps
        .row_iter()
        .take(ring.cells() - usize::from(ring.walls.is_some()))
        .map(|at_node| at_node.norm() / jumps.norm());
    inner.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 1.0))
}

/// A flaw that would have stayed within `allowed`, as words that follow "cannot show".
pub(super) fn blind_spot<T: Real>(
    case: &Case,
    state: &Matrix<T>,
    terms: &Terms<T>,
    gain: &Float,
    allowed: &Float,
) -> Option<String> {
    let shows = |effect: Float| effect > allowed.clone() * MARGIN;
    let shift = largest_exponent(state);
    let rough: Matrix<f64> = state.map(|c| converted(&c, -shift));
    for (term, change) in terms.all.iter().filter_map(|term| Some((term, smallest_change(case, term)?))) {
        let effect = norm(case, &term.function) * change;
        let name = name(term.parameter).0;
        if !shows(effect.clone()) {
            return Some(format!("a change of 1% in {name}"));
        }
        if let Parameter::Flux(axis, which @ 1..) = term.parameter
            && let (node, share) = least_jump(case, axis, which - 1, &rough)
            && !shows(effect * share)
        {
            return Some(format!("a flaw at the node after cell {node}, where the state hardly jumps"));
        }
    }
    let modes = case.degree + 1;
    let of_mode = |mode: usize| {
        rough.map_with_location(|i, j, c| {
            if i % modes == mode || case.dimension() > 1 && j % modes == mode { c } else { 0.0.into() }
        })
    };
    if let Some(mode) = (0..modes)
        .find(|&mode| !shows((norm(case, &of_mode(mode)) << shift) * gain * SMALLEST_FLAW / modes.pow(2) as u32))
    {
        return Some(format!("a flaw in mode {mode}, which the state hardly has"));
    }
    // A real state, times any one phase, cannot tell u from its conjugate.
    let alignment = rough.iter().map(|c| c * c).sum::<Complex<f64>>().norm() / rough.norm_squared();
    (alignment > 1.0 - SMALLEST_FLAW).then(|| "a missing conjugate, since all its coefficients have one phase".into())
}
