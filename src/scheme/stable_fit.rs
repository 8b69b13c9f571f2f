//! The hypothesis (H) of `proofs-notes/order-2k.md`: the function in the top two modes that has given fluxes is no larger than
//! they are, with one constant for every mesh of the family. It is decided exactly.

use rug::Rational;

use super::assumption::{cells_of, is_local, period_transfer};
use super::case::Case;
use crate::problem::{FluxWidth, Mesh};

/// Whether (H) is known to hold for the family of meshes that the case has one of.
pub(crate) fn has_stable_fit(case: &Case) -> bool {
    let has_walls = case.problem.ends.are_walls();
    let by_cells = || match &case.problem.mesh {
        Mesh::Perturbed { amount, .. } if !amount.is_zero() => {
            is_local(&case.flux) && !has_walls && !fails_on_some_width(case, amount)
        }
        // A mesh that repeats has just a few different cells, and P* exists on each.
        _ if is_local(&case.flux) => true,
        _ => !has_walls && period_transfer(&cells_of(&case.flux, case.degree, &case.grid)).trace().abs() > 2,
    };
    case.assumption().is_ok() && (is_coercive(case) || by_cells())
}

/// Whether the energy of a function in the top two modes bounds it: β₂ ≤ 0, and each penalty is either at most 0, or larger
/// than the trace inequality asks on the narrowest cell.
fn is_coercive(case: &Case) -> bool {
    let problem = &case.problem;
    let [narrowest, widest] = match &problem.mesh {
        Mesh::Perturbed { amount, .. } => [-2, 2].map(|moves| amount.clone() * moves + 1u32),
        _ => [case.grid.narrowest().clone(), case.grid.widest().clone()],
    };
    let narrowest = if problem.flux_width == FluxWidth::Max { narrowest / widest } else { narrowest };
    let of_traces = Rational::from(case.degree * (case.degree + 1)) / narrowest;
    let flux = problem.flux.in_scheme(&problem.ends, problem.mass, case.degree);
    // (1/2 − α₁)² + (1/2 + α₁)².
    let of_both_sides = flux.alpha1.clone().square() * 2u32 + Rational::from((1, 2));
    let is_tame = |penalty: &Rational, least: Rational| *penalty <= 0 || *penalty > least;
    flux.side_of_q().is_none()
        && flux.beta2 <= 0
        && is_tame(&flux.beta1, of_both_sides * &of_traces)
        && flux.ends.penalties().into_iter().flatten().all(|penalty| is_tame(penalty, of_traces.clone()))
}

/// Whether hΓ_j ρ² = B₁ρ² − k²ρ + k²(k² − 1)B₂ vanishes for some ρ = h_j/h that moving the nodes by `amount` can give.
fn fails_on_some_width(case: &Case, amount: &Rational) -> bool {
    let flux = &case.problem.flux;
    let square = Rational::from(case.degree.pow(2));
    let [narrowest, widest] = [-2, 2].map(|moves| amount.clone() * moves + 1u32);
    let range = match case.problem.flux_width {
        FluxWidth::Max => narrowest / widest..=1.into(),
        FluxWidth::Mean => narrowest..=widest,
    };
    let at = |width: &Rational| {
        (flux.beta1.clone() * width - &square) * width + (square.clone() - 1u32) * &square * &flux.beta2
    };
    let vertex = (!flux.beta1.is_zero()).then(|| square.clone() / &flux.beta1 / 2u32).filter(|at| range.contains(at));
    let values: Vec<Rational> = [range.start(), range.end()].into_iter().chain(&vertex).map(at).collect();
    // LDG has the fields of the alternating flux, and like it fails on no width.
    values.iter().any(|value| *value >= 0) && values.iter().any(|value| *value <= 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_where_the_note_says_so() {
        for (flux, mesh, ends, expected) in [
            ("alternating", "perturbed:0.49", "periodic", true),
            ("ldg", "perturbed:0.49", "periodic", true),
            // This flux fails at the width 1.394 h.
            ("0.3,0.4,0.4", "perturbed:0.197", "periodic", true),
            ("0.3,0.4,0.4", "perturbed:0.198", "periodic", false),
            ("0.3,0.4,0.4", "pattern:1,3", "periodic", true),
            ("1/2,4,0", "uniform", "periodic", false),
            ("central", "uniform", "periodic", true),
            ("central", "perturbed:0.49", "periodic", true),
            // The narrowest cell is 0.8 h, so the penalty must exceed 3.75 inside and 7.5 at a wall.
            ("ipdg:3.76", "perturbed", "neumann", true),
            ("ipdg:3.75", "perturbed", "periodic", false),
            ("ipdg:7.6", "perturbed", "dirichlet", true),
            ("ipdg:7.5", "perturbed", "dirichlet", false),
            ("0,0,1/9", "perturbed", "periodic", false),
            ("1/4,2,0", "uniform", "periodic", false),
            ("alternating", "uniform", "neumann", true),
            ("alternating", "uniform", "dirichlet:4", false),
            ("central", "uniform", "neumann", true),
        ] {
            let case = Case::with(&[("flux", flux), ("mesh", mesh), ("ends", ends)], 2, 10);
            assert_eq!(has_stable_fit(&case), expected, "{flux} on {mesh}, {ends}");
        }
    }
}
