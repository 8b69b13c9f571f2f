//! The meshes that a rate is fitted over.

use crate::limits;
use crate::measure::{Measure, Quantity};
use crate::problem::Problem;
use crate::scheme::case::Case;
use crate::scheme::dispersion;
use crate::scheme::wave_ring::FEW_HARMONICS;

/// The finest mesh of a fit has this many times the cells of the coarsest.
const RANGE: f64 = 1e5;
/// Where each mesh takes time steps or has two dimensions, the fit has this range and so many meshes.
const STEPPED_RANGE: f64 = 1e4;
const STEPPED_MESHES: u32 = 8;
/// The fewest periods of a mesh that repeats, for waves up to this number.
const FEWEST_PERIODS: f64 = 1e3;
const LONG_WAVES: f64 = 10.0;
/// With the central flux at k = 8, what the stiff modes carry settles to its order only near N = 10⁷.
const FEWEST_FOR_STIFF_MODES: f64 = 1e8;
/// A perturbed mesh cannot be fine, nor can one between walls. The fewest cells, the range and the number of meshes of each.
const PERTURBED: (f64, f64, u32) = (12.0, 9.0, 20);
const BETWEEN_WALLS: (f64, f64, u32) = (24.0, 8.5, 8);

/// Below this N, a quantity may follow a higher order that does not last.
pub(super) fn asymptotic_from(problem: &Problem, degree: usize, quantity: Quantity) -> f64 {
    match quantity {
        Quantity::Error(Measure::Post) => dispersion::crossover(problem, degree).map_or(0.0, |n| n.to_f64()),
        _ => 0.0,
    }
}

/// About the coarsest mesh of any fit.
pub(super) fn coarsest(problem: &Problem) -> u64 {
    let of_period = without_resonance(FEWEST_PERIODS as u64) * problem.mesh.period().unwrap_or(1);
    coarse_meshes(problem).map_or(of_period, |meshes| meshes[0])
}

/// The meshes, where each cell of them must be computed.
fn coarse_meshes(problem: &Problem) -> Option<Vec<u64>> {
    let period = problem.mesh.period();
    let (first, range, count) =
        if problem.ends.are_walls() { BETWEEN_WALLS } else { period.is_none().then_some(PERTURBED)? };
    let mut meshes: Vec<u64> =
        spread(first, range, count).map(|cells| cells.next_multiple_of(period.unwrap_or(1))).collect();
    meshes.dedup();
    Some(meshes)
}

/// Numbers of cells, evenly spread in log N, in the asymptotic range of a quantity.
pub(super) fn cells(case: &Case, quantity: Quantity, has_other_initial_data: bool) -> Vec<u64> {
    if let Some(meshes) = coarse_meshes(&case.problem) {
        return meshes;
    }
    let period = case.problem.mesh.period().unwrap_or(1);
    let waves = case.waves.iter().count();
    let (first, range, count) =
        if quantity.is_supremum() && (waves > 1 || case.problem.equation.nonzero_potential().is_some()) {
            // It needs every cell.
            let finest = (limits::LINF_CELLS / 10 / period) as f64;
            (finest / 16.0, 16.0, 6)
        } else {
            let is_jump = matches!(quantity, Quantity::Error(Measure::ZetaJump | Measure::ZetaXJump));
            let (least, count) = if (is_jump || has_other_initial_data) && period == 1 {
                (FEWEST_FOR_STIFF_MODES, 24)
            } else {
                (FEWEST_PERIODS, 16)
            };
            let shortest_wave = case.waves.iter().map(|(n, _)| n.unsigned_abs()).max().unwrap_or(0) as f64;
            let first = (10.0 * asymptotic_from(&case.problem, case.degree, quantity))
                .max(least * (shortest_wave / LONG_WAVES).max(1.0));
            if !case.problem.affordable().has_many_meshes {
                return spread(first.min(FEWEST_FOR_STIFF_MODES), STEPPED_RANGE, STEPPED_MESHES)
                    .map(|periods| without_resonance(periods) * period)
                    .collect();
            }
            // The phases of many waves average out, so half the meshes show as much.
            (
                first.min(limits::CELLS as f64 / RANGE / 2.0 / period as f64),
                RANGE,
                if waves > FEW_HARMONICS { count / 2 } else { count },
            )
        };
    spread(first, range, count).map(|periods| without_resonance(periods) * period).collect()
}

fn spread(first: f64, range: f64, count: u32) -> impl Iterator<Item = u64> {
    (0..count).map(move |i| (first * range.powf(f64::from(i) / f64::from(count - 1))).round() as u64)
}

/// A number of periods near this one. Two leading digits keep it the same on every platform. With
/// 6n + 1 periods, no eigenvalue of Q but 1 can be an N-th root of unity.
fn without_resonance(periods: u64) -> u64 {
    let rounded = periods - periods % 10u64.pow(periods.max(10).ilog10() - 1);
    rounded.next_multiple_of(6) + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The coarsest and the finest mesh of a fit at k = 2, and how many there are.
    fn extent(settings: &[(&str, &str)], measure: Measure, has_other_initial_data: bool) -> [u64; 3] {
        let all = cells(&Case::with(settings, 2, 10u64.pow(13)), Quantity::Error(measure), has_other_initial_data);
        [all[0], all[all.len() - 1], all.len() as u64]
    }

    const PATTERN: (&str, &str) = ("mesh", "pattern:1,2");

    #[test]
    fn a_number_of_periods_has_two_leading_digits_and_leaves_1_by_6() {
        assert_eq!([7, 1_000, 12_345].map(without_resonance), [13, 1_003, 12_001]);
    }

    #[test]
    fn stiff_modes_need_finer_uniform_meshes() {
        let for_stiff_modes = [100_000_003, 10_000_000_000_003, 24];
        assert_eq!(extent(&[], Measure::L2, false), [1_003, 100_000_003, 16]);
        assert_eq!([extent(&[], Measure::L2, true), extent(&[], Measure::ZetaJump, false)], [for_stiff_modes; 2]);
        assert_eq!(extent(&[PATTERN], Measure::ZetaJump, true), [2_006, 200_000_006, 16]);
    }

    #[test]
    fn short_waves_and_a_late_crossover_need_finer_meshes_within_the_limit() {
        assert_eq!(extent(&[("waves", "50:1")], Measure::L2, false), [5_005, 500_000_005, 16]);
        assert_eq!(extent(&[PATTERN, ("waves", "1e12:1")], Measure::L2, false)[0], 5_000_000_000_006);
        let crossover = dispersion::crossover(&Problem::default(), 6).unwrap().to_f64();
        let first = cells(&Case::with(&[], 6, 7), Quantity::Error(Measure::Post), false)[0] as f64;
        assert!((9.0..10.01).contains(&(first / crossover)));
    }

    #[test]
    fn several_waves_keep_a_supremum_coarse_and_many_need_half_the_meshes() {
        assert_eq!(extent(&[PATTERN, ("waves", "1:1,2:1")], Measure::Linf, false), [626, 10_010, 6]);
        assert_eq!(extent(&[], Measure::Linf, false), extent(&[], Measure::L2, false));
        let count = |waves| extent(&[("waves", waves)], Measure::L2, false)[2];
        assert_eq!(["1:1,2:1,3:1,4:1,5:1,6:1", "1:1,2:1,3:1,4:1,5:1,6:1,7:1"].map(count), [16, 8]);
    }
}
