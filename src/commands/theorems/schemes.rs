//! The schemes that are measured, and the meshes that each is measured on.

use super::Theorems;
use crate::error::{Error, Result};
use crate::limits;
use crate::measure::{Measure, Quantity};
use crate::problem::{Flux, Mesh, Problem, Waves};
use crate::scheme::assumption::is_local;
use crate::scheme::dispersion;

/// The problems to measure at one degree.
pub(super) fn problems(settings: &Theorems, degree: usize) -> Result<Vec<Problem>> {
    let fluxes = match &settings.fluxes[..] {
        [_, ..] => settings.fluxes.clone(),
        // A1; A2; A3 with |Γ/Λ| < 1; A3 with Q's eigenvalue −1 twice.
        [] => vec![
            Flux::alternating(),
            Flux::central(),
            Flux::with_ratio((-2, 3).into(), degree),
            Flux::with_ratio(if degree % 2 == 1 { -1 } else { 1 }.into(), degree),
        ],
    };
    let mut problems = Vec::new();
    for flux in fluxes {
        let untunable =
            || Error::Undefined(format!("no β₁ makes c vanish for flux {flux} at k = {degree}; change α₁ or β₂"));
        let flux = if settings.tuned { dispersion::tuned(&flux, degree).ok_or_else(untunable)? } else { flux };
        let meshes = match &settings.meshes[..] {
            [_, ..] => settings.meshes.clone(),
            [] if is_local(&flux) => {
                vec![Mesh::Uniform, Mesh::Pattern([9, 10, 12].map(Into::into).into()), Mesh::perturbed(1)]
            }
            [] => vec![Mesh::Uniform],
        };
        for mesh in meshes {
            // A perturbed mesh cannot be fine, so it gets the longest wave.
            let waves = Waves::single(if is_random(&mesh) { 1 } else { 3 });
            let problem = Problem { flux: flux.clone(), mesh, waves, ..Problem::default() };
            if !problems.contains(&problem) {
                problems.push(problem);
            }
        }
    }
    Ok(problems)
}

fn is_random(mesh: &Mesh) -> bool {
    matches!(mesh, Mesh::Perturbed { amount, .. } if !amount.is_zero())
}

/// Below this N, a quantity may follow a higher order that does not last.
pub(super) fn asymptotic_from(problem: &Problem, degree: usize, quantity: Quantity) -> f64 {
    match quantity {
        Quantity::Error(Measure::Post) => dispersion::crossover(&problem.flux, degree).map_or(0.0, |n| n.to_f64()),
        _ => 0.0,
    }
}

/// Numbers of cells, evenly spread in log N, for a quantity that is asymptotic from `start`.
pub(super) fn cells(mesh: &Mesh, start: f64, shows_stiff_modes: bool) -> Vec<u64> {
    let spread = |first: f64, range: f64, count: u32| {
        (0..count).map(move |i| (first * range.powf(f64::from(i) / f64::from(count - 1))).round() as u64)
    };
    if is_random(mesh) {
        return spread(12.0, 9.0, 20).collect();
    }
    const RANGE: f64 = 1e5;
    let period = if let Mesh::Pattern(widths) = mesh { widths.len().max(1) as u64 } else { 1 };
    // With the central flux at k = 8, what the stiff modes carry settles to its order only near N = 10⁷.
    let (least, count) = if shows_stiff_modes && period == 1 { (1e8, 24) } else { (1e3, 16) };
    let first = (10.0 * start).max(least).min(limits::CELLS as f64 / RANGE / 2.0 / period as f64);
    // Two leading digits keep N the same on every platform. With 6n + 1 periods, no eigenvalue of Q
    // but 1 can be an N-th root of unity.
    let rounded = |n: u64| n - n % 10u64.pow(n.ilog10() - 1);
    spread(first, RANGE, count).map(|n| (rounded(n).next_multiple_of(6) + 1) * period).collect()
}
