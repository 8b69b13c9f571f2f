//! The rates that are proved, as data: the paper's, and those of Theorem A in `proofs-notes/order-2k.md`.
//!
//! On the nonuniform meshes here a fixed share of the cells differ from a neighbour, so the paper's
//! sum of h^(4k−1) over such cells gives the order 2k − 1.

use Assumption::{A1, A2, A3};
use Condition::{Degree2, Even, From2, From3, Nonuniform, Odd, Under, Uniform};
use Initial::{Adapted, Corrected, Dagger, Star};
use Measure::Negative;
use Measure::{CellAvg, Flux, FluxX, L2, PointU, PointUx, PointUxx, Post, Proj, Zeta, ZetaJump, ZetaXJump, ZetaXx};
use Quantity::StarSupremum;
use Quantity::{Error as E, Projection, StarMinusDagger, StarStep};

use super::names::Measure;
use super::quantity::Quantity;
use crate::problem::{Initial, Mesh};
use crate::scheme::assumption::{Assumption, is_local};
use crate::scheme::case::Case;
use crate::scheme::correction;
use crate::scheme::stable_fit::has_stable_fit;

/// The source of the orders that are proved here, and not in the paper.
pub(crate) const OUR_THEOREM: &str = "Theorem A";

/// What a report says of those.
pub(crate) const ABOUT_OUR_THEOREM: &str = "Theorem A is uwdg's own, for smooth u; see proofs-notes/order-2k.md.";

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

/// Every theorem is about the scheme with no time error, for a smooth u, on a family of quasi-uniform meshes. One list of nodes
/// is no such family.
fn is_within_any_theorem(case: &Case) -> bool {
    let problem = &case.problem;
    let has_own_nodes = matches!(&problem.mesh, Mesh::Pattern(widths) if widths.len() as u64 == case.grid.cells());
    !problem.integrator.states_a_step() && (case.grid.is_uniform() || !has_own_nodes) && problem.is_smooth()
}

/// The paper's theorems are about the periodic free equation on an interval, and about one β₁ for all interfaces. Under A1
/// they also need Γ_j to stay away from 0, as the errata show.
fn of_the_paper(case: &Case) -> Vec<Claim> {
    let problem = &case.problem;
    let is_its_problem = problem.equation.is_free()
        && case.dimension() == 1
        && problem.has_exact_integrals()
        && !problem.ends.are_walls()
        && (case.grid.is_uniform() || problem.flux.side_of_q().is_none());
    match case.assumption() {
        Ok(Some(assumption)) if is_its_problem && (assumption != A1 || has_stable_fit(case)) => {
            claims(case.degree, assumption, case.grid.is_uniform())
        }
        _ => Vec::new(),
    }
}

/// What Theorem A and its corollaries prove for the scheme.
fn of_theorem_a(case: &Case) -> Vec<Claim> {
    let k = case.degree as i64;
    if k < 2 || !has_stable_fit(case) {
        return Vec::new();
    }
    let from = |initial| {
        move |(measure, order)| Claim { source: OUR_THEOREM, quantity: E(measure), initial: Some(initial), order }
    };
    let post = Post.exists(case).is_ok().then_some(Post);
    let of_order_2k =
        |measures: &'static [Measure]| measures.iter().copied().chain(post).map(|measure| (measure, 2 * k));
    let mut all = vec![from(Star)((L2, k + 1))];
    if !case.problem.has_exact_integrals() {
        all.extend(of_order_2k(&[Flux, CellAvg]).map(from(Adapted)));
        return all;
    }
    all.push(from(Star)((Proj, (k + 3).min(2 * k))));
    all.extend(of_order_2k(&[Zeta, Flux, FluxX, CellAvg]).map(from(Corrected)));
    // There P†u is P*u, or one order nearer to it than to u.
    let has_points =
        case.dimension() == 1 && !case.problem.ends.are_walls() && (case.grid.is_uniform() || is_local(&case.flux));
    all.extend([(PointU, k + 2), (PointUx, k + 1), (PointUxx, k)].map(from(Star)).into_iter().filter(|_| has_points));
    all
}

/// All that is proved of a scheme, each from the initial data that it names: first Theorem A's claims, and then the paper's.
/// Every command takes its labels from here.
pub(crate) fn all_proved(case: &Case) -> Vec<Claim> {
    if is_within_any_theorem(case) { [of_theorem_a(case), of_the_paper(case)].concat() } else { Vec::new() }
}

impl Claim {
    /// Whether it holds from this initial data too.
    ///
    /// u_I serves wherever P*u does (the remark after Theorem 4.6), the two are one at k = 2, and order k + 1 holds from any start.
    pub fn holds_from(&self, case: &Case, initial: Initial) -> bool {
        let is_a1 = case.assumption() == Ok(Some(A1));
        let initial = match initial {
            Adapted if case.problem.has_exact_integrals() => Corrected,
            Dagger if is_a1 && case.degree <= 2 => Corrected,
            Dagger if is_a1 => Star,
            Star | Initial::Paper if case.degree <= 2 => Corrected,
            Initial::Paper if case.is_stepped() => Star,
            Initial::Paper => Corrected,
            other => other,
        };
        self.source == "Theorem 3.3"
            || self.quantity == E(L2)
            || self.initial.is_none_or(|own| own == initial || (own, initial) == (Star, Corrected))
            // At k = 3 the one correction has the size h²ᵏ.
            || (self.source, self.initial, initial, case.degree) == (OUR_THEOREM, Some(Corrected), Star, 3)
                && self.quantity != E(FluxX)
    }
}

/// The highest order proved for each measure from the case's initial data, by the paper if it has that order.
pub(crate) fn proved(case: &Case) -> impl Fn(Measure) -> Option<Claim> + use<> {
    let mut all = all_proved(case);
    all.retain(|claim| claim.holds_from(case, case.problem.initial));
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
        let cubic = ("cubic", "1");
        let ours = Some((8, OUR_THEOREM));
        for (settings, expected) in [
            (&[][..], Some((8, "Theorem 4.5"))),
            (&[("mesh", "perturbed")], ours),
            (&[("mesh", "perturbed:0.4"), ("flux", "1/2,10,0")], None),
            (&[("integrator", "cn:dt=1/1000")], None),
            (&[("mesh", "pattern:1,2,3,4,5,6,7,8")], None),
            (&[("data", "exp(i*(x+y))")], ours),
            (&[("mesh", "perturbed"), ("flux", "central")], ours),
            (&[("potential", "cos(x-t)-i"), ("nonlinearity", "rho/(1+rho)")], ours),
            (&[cubic, ("quadrature", "gauss:5"), ("initial", "adapted")], ours),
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
