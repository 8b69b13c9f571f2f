//! The rates that the paper proves, as data.
//!
//! On the nonuniform meshes here a fixed share of the cells differ from a neighbour, so the paper's
//! sum of h^(4k−1) over such cells gives the order 2k − 1.

use Assumption::{A1, A2, A3};
use Condition::{Degree2, Even, From2, From3, Nonuniform, Odd, Under, Uniform};
use Initial::{Corrected, Dagger, Star};
use Measure::Negative;
use Measure::{CellAvg, Flux, FluxX, L2, PointU, PointUx, PointUxx, Post, Proj, Zeta, ZetaJump, ZetaXJump, ZetaXx};
use Quantity::StarSupremum;
use Quantity::{Error as E, Projection, StarMinusDagger, StarStep};

use super::names::Measure;
use super::quantity::Quantity;
use crate::problem::{Initial, Problem};
use crate::scheme::assumption::Assumption;
use crate::scheme::case::Case;
use crate::scheme::correction;

/// Where a claim applies.
#[derive(Clone, Copy, PartialEq)]
enum Condition {
    Odd,
    Even,
    Degree2,
    From2,
    From3,
    Uniform,
    Nonuniform,
    Under(&'static [Assumption]),
}

/// The order a·k + b, for each quantity.
type Orders = &'static [(Quantity, usize, i64)];

struct Theorem(&'static str, Option<Initial>, &'static [Condition], Orders);

const FULL: Orders = &[(E(Flux), 2, 0), (E(FluxX), 2, -1), (E(CellAvg), 2, 0)];
const ONE_LESS: Orders = &[(E(Flux), 2, -1), (E(FluxX), 2, -2), (E(CellAvg), 2, -1)];
const A1_A2: Condition = Under(&[A1, A2]);

/// Each with the initial data that it assumes, or none if it is about a projection alone.
/// Theorem 3.3 names no initial data, and is measured from P*u.
#[rustfmt::skip]
const THEOREMS: &[Theorem] = &[
    Theorem("Lemma 3.2", None, &[], &[(Projection(Star), 1, 1), (StarSupremum, 1, 1)]),
    Theorem("Lemma 3.2", None, &[Uniform], &[(StarStep, 1, 2)]),
    Theorem("Theorem 3.3", Some(Star), &[], &[(E(L2), 1, 1), (E(Proj), 1, 1)]),
    Theorem("Lemma 3.4", None, &[], &[(Projection(Dagger), 1, 1)]),
    Theorem("Lemma 3.4", None, &[Under(&[A2, A3])], &[(StarMinusDagger, 1, 2)]),
    Theorem("Lemma 4.3", Some(Corrected), &[From2, Odd, A1_A2], &[(E(ZetaXx), 2, 0), (E(ZetaJump), 2, 2), (E(ZetaXJump), 2, 1)]),
    Theorem("Lemma 4.3", Some(Corrected), &[Even, A1_A2], &[(E(ZetaXx), 2, -1), (E(ZetaJump), 2, 1), (E(ZetaXJump), 2, 0)]),
    Theorem("Theorem 4.4", Some(Corrected), &[From2, Odd], &[(E(Zeta), 2, 0)]),
    Theorem("Theorem 4.4", Some(Corrected), &[Even, A1_A2, Uniform], &[(E(Zeta), 2, 0)]),
    Theorem("Theorem 4.4", Some(Corrected), &[Even, A1_A2, Nonuniform], &[(E(Zeta), 2, -1)]),
    Theorem("Theorem 4.4", Some(Corrected), &[Even, Under(&[A3])], &[(E(Zeta), 2, -1)]),
    Theorem("Theorem 4.5", Some(Corrected), &[From2, Odd], FULL),
    Theorem("Theorem 4.5", Some(Corrected), &[Even, A1_A2, Uniform], FULL),
    Theorem("Theorem 4.5", Some(Corrected), &[Even, A1_A2, Nonuniform], ONE_LESS),
    Theorem("Theorem 4.5", Some(Corrected), &[Even, Under(&[A3])], ONE_LESS),
    Theorem("Theorem 4.6", Some(Star), &[From3], &[(E(Proj), 1, 3), (E(PointU), 1, 2), (E(PointUx), 1, 1), (E(PointUxx), 1, 0)]),
    Theorem("Theorem 4.6", Some(Star), &[Degree2, A1_A2, Uniform], &[(E(Proj), 0, 4), (E(PointU), 0, 4), (E(PointUx), 0, 3), (E(PointUxx), 0, 2)]),
    Theorem("Theorem 4.6", Some(Star), &[Degree2, A1_A2, Nonuniform], &[(E(Proj), 0, 3), (E(PointU), 0, 3), (E(PointUx), 0, 2), (E(PointUxx), 0, 1)]),
    Theorem("Theorem 4.9", Some(Initial::L2), &[From2, Uniform], &[(E(Post), 2, 0), (E(Negative), 2, 0)]),
];

/// One proved order for one scheme.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub source: &'static str,
    pub quantity: Quantity,
    pub initial: Option<Initial>,
    pub order: i64,
}

/// What the paper proves at this degree, under this assumption, on this kind of mesh.
pub(crate) fn claims(degree: usize, assumption: Assumption, uniform: bool) -> Vec<Claim> {
    let met = |condition: &Condition| match condition {
        Odd | Even => (degree % 2 == 1) == (*condition == Odd),
        Degree2 => degree == 2,
        From2 => degree >= 2,
        From3 => degree >= 3,
        Uniform | Nonuniform => uniform == (*condition == Uniform),
        Under(assumptions) => assumptions.contains(&assumption),
    };
    let mut all = Vec::new();
    for &Theorem(source, initial, _, orders) in THEOREMS.iter().filter(|theorem| theorem.2.iter().all(met)) {
        all.extend(orders.iter().map(|&(quantity, a, b)| Claim {
            source,
            quantity,
            initial,
            order: (a * degree) as i64 + b,
        }));
    }
    // Lemma 4.2: ‖w_q‖ has the order k + 1 + 2q.
    let correction = |q| Claim {
        source: "Lemma 4.2",
        quantity: Quantity::Correction(q),
        initial: None,
        order: (degree + 1 + 2 * q) as i64,
    };
    all.extend((1..=correction::count(degree)).map(correction));
    all.sort_by_key(|claim| claim.source.split(' ').nth(1));
    all
}

/// The theorems are about the free equation, and about one β₁ for all interfaces.
pub(crate) fn is_within_the_theory(problem: &Problem, is_uniform: bool) -> bool {
    problem.equation.is_free()
        && problem.has_exact_integrals()
        && !problem.ends.are_walls()
        && (is_uniform || problem.flux.side_of_q().is_none())
}

/// The highest order proved for a measure from this initial data. u_I serves wherever P*u does
/// (the remark after Theorem 4.6), the two are one at k = 2, and Theorem 3.3 holds from any of them.
pub(crate) fn proved_order(case: &Case, measure: Measure) -> Option<i64> {
    let assumption = case.assumption().ok()?.filter(|_| is_within_the_theory(&case.problem, case.grid.is_uniform()))?;
    let initial = match case.problem.initial {
        Dagger if assumption == A1 && case.degree <= 2 => Corrected,
        Dagger if assumption == A1 => Star,
        Star if case.degree <= 2 => Corrected,
        Initial::Paper => Corrected,
        other => other,
    };
    let applies = |claim: &Claim| {
        claim.source == "Theorem 3.3"
            || claim.initial == Some(initial)
            || (claim.initial, initial) == (Some(Star), Corrected)
    };
    let all = claims(case.degree, assumption, case.grid.is_uniform());
    all.into_iter().filter(|claim| claim.quantity == E(measure) && applies(claim)).map(|claim| claim.order).max()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_orders_are_those_of_the_paper() {
        let quantities = [E(Flux), E(FluxX), E(ZetaJump), E(PointU), Quantity::Correction(1)];
        for (degree, assumption, uniform, expected) in [
            (1, A1, true, [0, 0, 0, 0, 0]),
            (2, A1, true, [4, 3, 5, 4, 0]),
            (2, A1, false, [3, 2, 5, 3, 0]),
            (2, A3, true, [3, 2, 0, 0, 0]),
            (3, A3, true, [6, 5, 0, 5, 6]),
            (4, A2, true, [8, 7, 9, 6, 7]),
            (5, A1, false, [10, 9, 12, 7, 8]),
        ] {
            let all = claims(degree, assumption, uniform);
            let order = |quantity| all.iter().find(|claim| claim.quantity == quantity).map_or(0, |claim| claim.order);
            assert_eq!(quantities.map(order), expected, "k = {degree}, {assumption}");
        }
    }

    #[test]
    fn a_proved_order_needs_the_initial_data_of_its_theorem_or_data_as_good() {
        for (flux, initial, degree, expected) in [
            ("alternating", "corrected", 3, [6, 5, 4, 0]),
            ("alternating", "star", 3, [0, 5, 4, 0]),
            ("alternating", "star", 2, [4, 4, 3, 0]),
            ("alternating", "dagger", 3, [0, 5, 4, 0]),
            ("alternating", "dagger", 2, [4, 4, 3, 0]),
            ("central", "dagger", 2, [0, 0, 3, 0]),
            ("central", "l2", 3, [0, 0, 4, 6]),
        ] {
            let case = Case::with(&[("flux", flux), ("initial", initial)], degree, 8);
            let orders = [Flux, PointU, L2, Post].map(|measure| proved_order(&case, measure).unwrap_or(0));
            assert_eq!(orders, expected, "{flux} from {initial} at k = {degree}");
        }
    }

    #[test]
    fn each_correction_gains_two_orders() {
        let corrections = claims(7, A1, true).into_iter().filter(|claim| claim.source == "Lemma 4.2");
        assert_eq!(corrections.map(|claim| claim.order).collect::<Vec<_>>(), [10, 12, 14]);
    }
}
