//! What a column of errors does as the mesh is refined. The thresholds here are empirical.

use crate::algebra::fit::Fit;
use crate::algebra::ranges::span;
use crate::report::outcome::Outcome;

/// (ln h, ln error), by decreasing h.
pub(super) type Point = (f64, f64);

/// Errors above this are not taken for round-off.
const ROUND_OFF: f64 = 1e-12;
/// Some tens of roundings of `f64`.
const LAST_BITS: f64 = 1e-14;

/// Errors below this are not the round-off of `f64`, so a steady growth there is real.
const BELOW_DOUBLE: f64 = 1e-18;
/// A plateau above this is too high to be put down to round-off, even in `f32`.
const HIGHEST_FLOOR: f64 = 1e-5;
/// Round-off scatters by up to this factor.
const SCATTER: f64 = 30.0;
/// A slope below this is no convergence.
const SLOWEST: f64 = 0.5;
/// An order this far below the expected one still counts as reaching it.
pub(super) const ALLOWANCE: f64 = 0.1;

fn slope(a: Point, b: Point) -> f64 {
    (a.1 - b.1) / (a.0 - b.0)
}

fn orders(points: &[Point]) -> Vec<f64> {
    points.windows(2).map(|pair| slope(pair[0], pair[1])).collect()
}

/// Whether the errors are all tiny and follow no order.
pub(super) fn is_round_off(points: &[Point]) -> bool {
    let (smallest, largest) = span(points.iter().map(|p| p.1));
    let (lowest, highest) = span(orders(points));
    let steady = highest - lowest < 0.25 * highest.abs().max(1.0);
    // One pair of rows shows no steady order among the last bits of `f64`.
    let is_one_pair_of_roundings = points.len() == 2 && (BELOW_DOUBLE.ln()..LAST_BITS.ln()).contains(&largest);
    let converges = steady && lowest > SLOWEST && !is_one_pair_of_roundings
        || points.first().is_some_and(|first| first.1 - smallest > SCATTER.ln());
    let grows = steady && highest < -SLOWEST && largest < BELOW_DOUBLE.ln();
    points.len() >= 2 && largest <= ROUND_OFF.ln() && !converges && !grows
}

/// The first point that is on a plateau or bent by it, if convergence ends in one.
pub(super) fn plateau(points: &[Point]) -> Option<usize> {
    let last = *points.last()?;
    let mut start = None;
    let mut later = (last.1, last.1);
    for at in (1..points.len() - 1).rev() {
        let before = slope(points[0], points[at]);
        // What follows neither falls much below this point, nor climbs back to where the errors began.
        let is_level =
            later.0 > points[at].1 - 3f64.ln() && later.1 < points[0].1 && slope(points[at], last) < 0.25 * before;
        if before >= SLOWEST && is_level {
            start = Some(at);
        }
        later = (later.0.min(points[at].1), later.1.max(points[at].1));
    }
    let start = start?;
    let is_bent =
        matches!(orders(&points[..=start])[..], [.., before, into] if into < before - ALLOWANCE.max(0.02 * before));
    Some(if is_bent { start } else { start + 1 })
}

/// Whether the numbers tend to a constant that is not small, as computed values do and errors do not.
pub(super) fn settles(points: &[Point]) -> bool {
    let sizes: Vec<f64> = orders(points).iter().map(|order| order.abs()).collect();
    let shrink = sizes.len() >= 2 && sizes.windows(2).all(|pair| pair[1] < 0.8 * pair[0]);
    shrink && sizes[0] < SLOWEST && points[0].1 > HIGHEST_FLOOR.ln()
}

/// Whether errors that converge on `points`, and then stay at `rest`, have at least this order.
/// `rounding` is how far the rounding of the errors can move an order.
pub(super) fn reaches(expected: f64, points: &[Point], rest: &[Point], rounding: f64) -> (Outcome, &'static str) {
    let Some(fit) = Fit::through(points) else { return (Outcome::Inconclusive, "fewer than two usable rows") };
    match orders_reach(expected, &orders(points), fit.slope, rounding) {
        (Outcome::Holds, _) if rest.iter().any(|point| point.1 > HIGHEST_FLOOR.ln()) => {
            (Outcome::Inconclusive, "the errors stop falling, far above round-off")
        }
        found => found,
    }
}

/// The same for one or more successive orders, and the `overall` one.
pub(super) fn orders_reach(expected: f64, orders: &[f64], overall: f64, rounding: f64) -> (Outcome, &'static str) {
    let last = orders[orders.len() - 1];
    let before = orders[orders.len().saturating_sub(2)];
    let needed = expected - ALLOWANCE;
    // The finest meshes count most, but one pair alone can be luck.
    let reached = last.min(overall.max(before));
    let best = last.max(overall.min(before));
    let still_rising = last + 2.0 * (last - before).max(0.0) >= needed;
    match () {
        () if reached >= needed => (Outcome::Holds, ""),
        () if best + rounding < needed && !still_rising => (Outcome::Fails, ""),
        () if best < needed && still_rising => (Outcome::Inconclusive, "the order is still rising"),
        () if best < needed => (Outcome::Inconclusive, "the errors have too few digits"),
        () => (Outcome::Inconclusive, "the orders have not settled"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Outcome::{Fails, Holds, Inconclusive};

    /// Errors on meshes that halve.
    fn points(errors: &[f64]) -> Vec<Point> {
        errors.iter().zip(0..).map(|(error, level)| (-f64::from(level) * 2f64.ln(), error.ln())).collect()
    }

    #[test]
    fn round_off_is_tiny_and_follows_no_order() {
        for (errors, expected) in [
            (&[9e-13, 4e-13, 8e-13][..], true),
            (&[11e-13, 4e-13, 8e-13], false),
            (&[9e-13], false),
            (&[2.9e-13, 1e-14, 8e-14], true),
            (&[3.1e-13, 1e-14, 8e-14], false),
            (&[1.96e-14, 1.4e-14, 1e-14], true),
            (&[2.25e-14, 1.5e-14, 1e-14], false),
            (&[16e-14, 4e-14, 1.3e-14], false),
            (&[16e-14, 4e-14, 1.5e-14], true),
            (&[1e-17, 4e-17, 16e-17], true),
            (&[1e-20, 4e-20, 16e-20], false),
            (&[1e-20, 1.4e-20, 1.96e-20], true),
        ] {
            assert_eq!(is_round_off(&points(errors)), expected, "{errors:?}");
        }
    }

    #[test]
    fn a_plateau_starts_where_the_errors_bend() {
        for (errors, expected) in [
            (&[64.0, 16.0, 4.0, 3.0][..], Some(3)),
            (&[64.0, 16.0, 4.0, 2.7], None),
            (&[64.0, 16.0, 4.2, 4.2], Some(3)),
            (&[64.0, 16.0, 4.4, 4.4], Some(2)),
            (&[64.0, 16.0, 63.0], Some(2)),
            (&[64.0, 16.0, 65.0], None),
            (&[1.5, 1.0, 1.0], Some(2)),
            (&[1.4, 1.0, 1.0], None),
            (&[1e9, 2.9, 1.0], Some(2)),
            (&[1e9, 3.1, 1.0], None),
            (&[1048576.0, 1024.0, 1.1, 1.1], Some(3)),
            (&[1048576.0, 1024.0, 1.2, 1.2], Some(2)),
        ] {
            assert_eq!(plateau(&points(errors)), expected, "{errors:?}");
        }
    }

    #[test]
    fn values_settle_and_errors_do_not() {
        let all = [[8.0, 7.25, 7.06], [8.0, 7.25, 6.6], [8.0, 5.0, 4.5], [8e-6, 7.25e-6, 7.06e-6]];
        assert_eq!(all.map(|numbers| settles(&points(&numbers))), [true, false, false, false]);
    }

    #[test]
    fn an_order_is_reached_missed_or_left_open() {
        for (orders, overall, rounding, reason, outcome) in [
            (&[2.91][..], 2.91, 0.0, "", Holds),
            (&[2.89], 2.89, 0.0, "", Fails),
            (&[2.8], 2.8, 0.09, "", Fails),
            (&[2.8], 2.8, 0.11, "digits", Inconclusive),
            (&[2.4, 2.56], 2.5, 0.0, "", Fails),
            (&[2.4, 2.57], 2.5, 0.0, "rising", Inconclusive),
            (&[2.0, 3.0], 2.95, 0.0, "", Holds),
            (&[2.0, 3.0], 2.5, 0.0, "settled", Inconclusive),
            (&[3.0, 2.5], 2.95, 0.0, "settled", Inconclusive),
            (&[3.0, 2.5], 2.85, 0.0, "", Fails),
        ] {
            let found = orders_reach(3.0, orders, overall, rounding);
            assert!(found.0 == outcome && found.1.contains(reason), "{orders:?}: {found:?}");
        }
        let on_a_plateau = |level: f64| reaches(2.0, &points(&[16.0, 4.0, 1.0]), &points(&[level]), 0.0).0;
        assert_eq!([0.9e-5, 1.1e-5].map(on_a_plateau), [Holds, Inconclusive]);
    }
}
