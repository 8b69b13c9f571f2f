//! The rates that are proved, as data: the paper's, and those of Theorem A in `proofs-notes/order-2k.md`.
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
use crate::problem::Initial;
use crate::scheme::assumption::Assumption;
use crate::scheme::case::Case;
use crate::scheme::correction;
use crate::scheme::stable_fit::has_stable_fit;

/// The source of the orders that are proved here, and not in the paper.
pub(crate) const OUR_THEOREM: &str = "Theorem A";

/// What a report says of those.
pub(crate) const ABOUT_OUR_THEOREM: &str = "Theorem A is uwdg's own, and not the paper's. It holds while u stays smooth. Its proof, in \
    proofs-notes/order-2k.md, is written and not machine-checked.";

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

/// The paper's theorems are about smooth solutions of the periodic free equation, and about one β₁ for all interfaces.
pub(crate) fn is_within_the_paper(case: &Case) -> bool {
    let problem = &case.problem;
    problem.equation.is_free()
        && problem.has_exact_integrals()
        && !problem.ends.are_walls()
        && (case.grid.is_uniform() || problem.flux.side_of_q().is_none())
        && problem.is_smooth()
}

/// What Theorem A proves for the scheme. Nothing, unless its hypotheses hold.
pub(crate) fn our_claims(case: &Case) -> Vec<Claim> {
    let (problem, k) = (&case.problem, case.degree as i64);
    let is_semi_discrete = problem.has_exact_integrals() && !problem.integrator.states_a_step();
    if k < 2 || !is_semi_discrete || !has_stable_fit(case) || !problem.is_smooth() {
        return Vec::new();
    }
    let claim =
        |measure, initial, order| Claim { source: OUR_THEOREM, quantity: E(measure), initial: Some(initial), order };
    let has_post = case.dimension() == 1 && Post.exists(case).is_ok();
    let of_order_2k = [Zeta, Flux, FluxX, CellAvg].into_iter().chain(has_post.then_some(Post));
    let of_star = [claim(L2, Star, k + 1), claim(Proj, Star, (k + 3).min(2 * k))];
    of_star.into_iter().chain(of_order_2k.map(|measure| claim(measure, Corrected, 2 * k))).collect()
}

/// The highest order proved for each measure from the case's initial data, by the paper if it has that order.
///
/// u_I serves wherever P*u does (the remark after Theorem 4.6), the two are one at k = 2, and order k + 1 holds from any start.
pub(crate) fn proved(case: &Case) -> impl Fn(Measure) -> Option<Claim> + use<> {
    let (assumption, degree) = (case.assumption().ok().flatten(), case.degree);
    let initial = match case.problem.initial {
        Dagger if assumption == Some(A1) && degree <= 2 => Corrected,
        Dagger if assumption == Some(A1) => Star,
        Star | Initial::Paper if degree <= 2 => Corrected,
        Initial::Paper if case.is_stepped() => Star,
        Initial::Paper => Corrected,
        other => other,
    };
    let of_paper = assumption.filter(|_| is_within_the_paper(case));
    let of_paper = of_paper.map_or(Vec::new(), |assumption| claims(degree, assumption, case.grid.is_uniform()));
    let applies = |claim: &Claim| {
        claim.source == "Theorem 3.3"
            || claim.quantity == E(L2)
            || claim.initial == Some(initial)
            || (claim.initial, initial) == (Some(Star), Corrected)
            // At k = 3 the one correction has the size h²ᵏ.
            || (claim.source, initial, degree) == (OUR_THEOREM, Star, 3) && claim.quantity != E(FluxX)
    };
    let all: Vec<Claim> = our_claims(case).into_iter().chain(of_paper).filter(applies).collect();
    move |measure| all.iter().filter(|claim| claim.quantity == E(measure)).max_by_key(|claim| claim.order).copied()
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
            ("alternating", "corrected", 3, [6, 5, 4, 6]),
            ("alternating", "star", 3, [6, 5, 4, 6]),
            ("alternating", "star", 4, [0, 6, 5, 0]),
            ("alternating", "star", 2, [4, 4, 3, 4]),
            ("alternating", "dagger", 4, [0, 6, 5, 0]),
            ("alternating", "dagger", 2, [4, 4, 3, 4]),
            ("central", "dagger", 2, [0, 0, 3, 0]),
            ("central", "l2", 3, [0, 0, 4, 6]),
        ] {
            let case = Case::with(&[("flux", flux), ("initial", initial)], degree, 8);
            let orders = [Flux, PointU, L2, Post].map(|measure| proved(&case)(measure).map_or(0, |claim| claim.order));
            assert_eq!(orders, expected, "{flux} from {initial} at k = {degree}");
        }
    }

    #[test]
    fn theorem_a_is_named_where_its_hypotheses_hold_and_the_paper_has_less() {
        let (cubic, ours) = (("cubic", "1"), Some((8, OUR_THEOREM)));
        for (settings, expected) in [
            (&[][..], Some((8, "Theorem 4.5"))),
            (&[("mesh", "perturbed")], ours),
            (&[("mesh", "perturbed:0.4"), ("flux", "1/2,10,0")], Some((7, "Theorem 4.5"))),
            (&[cubic, ("potential", "cos(x)*sin(y)")], ours),
            (&[cubic, ("ends", "dirichlet"), ("flux", "ldg")], ours),
            (&[cubic, ("flux", "1/4,9,0")], None),
            (&[cubic, ("initial", "paper")], None),
            (&[cubic, ("quadrature", "gauss:5")], None),
            (&[("potential", "x^2")], None),
            (&[("data", "sech(x)"), ("domain", "-9,9"), ("images", "none")], None),
        ] {
            let found = proved(&Case::with(settings, 4, 8))(Flux);
            assert_eq!(found.map(|claim| (claim.order, claim.source)), expected, "{settings:?}");
        }
    }

    #[test]
    fn each_correction_gains_two_orders() {
        let corrections = claims(7, A1, true).into_iter().filter(|claim| claim.source == "Lemma 4.2");
        assert_eq!(corrections.map(|claim| claim.order).collect::<Vec<_>>(), [10, 12, 14]);
    }
}
