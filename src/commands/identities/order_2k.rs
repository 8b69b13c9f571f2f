//! The algebra in the proof of order 2k. All widths are symbols.
//!
//! R is the solver's next correction. `e(n)` is L_n on the first cell, whose width is h, and `at(v, m, j)` is mode m of v on
//! cell j. `φ(g)` is the periodic function whose second derivative is g less its mean.

use std::rc::Rc;

use num_traits::{One, Zero};

use super::names::{Arguments, Names, Value, mode, resized, undefined};
use super::{Family, check};
use crate::error::Result;
use crate::problem::Flux;
use crate::scalar::{Field, Symbolic};
use crate::scheme::cell::Cell;
use crate::scheme::correction;
use crate::scheme::flux::{Weights, ldg_penalty};
use crate::scheme::projection::Projector;
use crate::scheme::ring::Ring;

const SOURCE: &str = "beyond the paper";

const CELLS: usize = 3;

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "k = 2..6, N = 3, any widths, the alternating flux, (3/10, 2/5, 2/5) and LDG",
        cases: rings,
        checks: &[
            check("next_correction", SOURCE, "S(R(e(n))) = e(n) and fluxes(R(e(n))) = 0 for n = 2..k")
                .control("= e(n)", "= −e(n)"),
            check("kept_pattern", SOURCE, "at(R(e(n)), m, j) = 0 for n = 2..k, m = 0..n − 3, j = 0..2")
                .control("n − 3", "n − 2"),
            check("gained_orders", SOURCE, "at(R(e(n)), n − 2, 0) = h²/(4(2n − 1)(2n + 1)) for n = 2..k")
                .control("h²", "h"),
            check("star_inverts", SOURCE, "S(P*(φ(e(n)))) = e(n) for n = 1..k").control("1..k", "0..k"),
            check(
                "source_without_means",
                SOURCE,
                "at(fluxes(φ(e(n))), 1, 0) = at(fluxes(φ(e(n))), 1, j) for n = 1..k, j = 1..2",
            )
            .control("1..k", "0..k"),
        ],
    },
    Family {
        scope: "all k, any width and flux of A1",
        cases: cells,
        checks: &[
            check("cell_condition", SOURCE, "det(A + B) = 2(−1)^k (B₁ ρ + k²(k² − 1) B₂/ρ − k²)/ρ")
                .control("B₁ ρ", "B₁"),
            check("ldg_cell_condition", SOURCE, "det(A′ + B′) = 2(−1)^k (2k + 1)/ρ").control("2k + 1", "2k − 1"),
        ],
    },
];

fn rings() -> Result<Vec<Names>> {
    let [first, second] = Symbolic::symbols();
    let widths = vec![first.clone(), second.clone(), Symbolic::int(CELLS as i64) - first - second];
    let fluxes = [Flux::alternating(), Flux::new((3, 10), (2, 5), (2, 5)), Flux::ldg()];
    let schemes = (2..=6).flat_map(|degree| fluxes.iter().map(move |flux| (flux, degree)));
    schemes.map(|(flux, degree)| names(Ring::new(flux, degree, widths.clone(), Symbolic::one()))).collect()
}

type Map = fn(&Ring<Symbolic>, &Projector<Symbolic, Symbolic>, &Value) -> Value;

fn names(ring: Ring<Symbolic>) -> Result<Names> {
    let (k, width, star) =
        (ring.degree, ring.widths[0].clone(), Projector::local(&ring).ok_or_else(|| undefined("P*"))?);
    let scheme = Rc::new((ring, star));
    let on_ring = |map: Map| {
        let scheme = scheme.clone();
        move |x: &Arguments| Ok(map(&scheme.0, &scheme.1, x.matrix(0)?))
    };
    Ok(Names::new()
        .with("k", k)
        .with("h", width)
        .function("e", move |x| {
            x.index(0).map(|n| Value::from_fn(k + 1, CELLS, |m, j| Symbolic::int(((m, j) == (n, 0)).into())))
        })
        .function("at", |x| Ok(x.matrix(0)?[(x.index(1)?, x.index(2)?)].clone()))
        .function("S", on_ring(|ring, _, v| ring.second_derivative(v)))
        .function("R", on_ring(correction::next))
        .function("φ", on_ring(|ring, _, v| ring.antiderivative(ring.antiderivative(v.clone()))))
        .function("P*", on_ring(|ring, star, v| star.fit(ring, resized(v, ring.degree + 1, CELLS), &ring.fluxes(v))))
        .function(
            "fluxes",
            on_ring(|ring, _, v| Value::from_iterator(2, CELLS, ring.fluxes(v).iter().flatten().cloned())),
        ))
}

/// A cell of width ρ with k as a symbol of each parity. α₁ and B₁ are free, and A1 then fixes B₂.
fn cells() -> Result<Vec<Names>> {
    let [n, width, next_width, alpha1, beta1] = Symbolic::symbols();
    let beta2 = (Symbolic::one().over(4) - alpha1.clone() * &alpha1) / &beta1;
    let case = |parity: i64| {
        let degree = mode(n.clone().times(2) + Symbolic::int(parity))?;
        let ldg =
            |width| Weights::new([Symbolic::one().over(2), ldg_penalty(&degree.index, width, false), Symbolic::zero()]);
        let [of_a1, of_ldg] = [
            Weights::new([alpha1.clone(), beta1.clone(), beta2.clone()]),
            Weights { left: ldg(&next_width).left, right: ldg(&width).right },
        ]
        .map(|weights| Cell { weights, degree: degree.clone(), width: width.clone() });
        Ok(Names::new()
            .with("k", degree.index)
            .with("ρ", width.clone())
            .with("B₁", beta1.clone())
            .with("B₂", beta2.clone())
            .with("A", of_a1.right_block())
            .with("B", of_a1.left_block())
            .with("A′", of_ldg.right_block())
            .with("B′", of_ldg.left_block()))
    };
    [0, 1].into_iter().map(case).collect()
}
