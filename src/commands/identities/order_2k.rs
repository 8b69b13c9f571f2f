//! The algebra in the proof of order 2k. All widths are symbols.
//!
//! R is the solver's next correction. `e(n)` is L_n on the first cell, whose width is h, and `at(v, m, j)` is mode m of v on
//! cell j. `φ(g)` is the periodic function whose second derivative is g less its mean. With a lumped mass, S is the
//! scheme's whole operator WS, and `mass(m)` is the inverse of the mass of mode m.

use std::rc::Rc;

use nalgebra::Vector2;
use num_traits::{One, Zero};

use super::names::{Arguments, Names, Value, mode, resized, undefined};
use super::{Family, check};
use crate::algebra::legendre::{NodalPoints, weight};
use crate::error::Result;
use crate::problem::{Ends, Flux, Mass};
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
        scope: "k = 2..6, N = 3, any widths, the alternating flux, (3/10, 2/5, 2/5) and LDG, with a lumped mass",
        cases: lumped_rings,
        checks: &[
            check("lumped_correction", SOURCE, "S(R(e(n))) = e(n) for n = 2..k − 1").control("k − 1", "k"),
            check("lumped_top_mode", SOURCE, "(2k + 1) S(R(e(k))) = k e(k)").control("= k e", "= (k + 1) e"),
            check(
                "lumped_symmetry",
                SOURCE,
                "at(S(e(m)), n, 0)/mass(n) = at(S(e(n)), m, 0)/mass(m) for m = 0..k, n = 0..k",
            )
            .control("/mass(n) = at(S(e(n)), m, 0)/mass(m)", "/(2n + 1) = at(S(e(n)), m, 0)/(2m + 1)"),
        ],
    },
    Family {
        scope: "k = 2..8",
        cases: rules,
        checks: &[
            check("gauss_aliases", SOURCE, "gauss(n, m) = 0 for n = k + 1..2k + 1, m = 0..2k + 1 − n")
                .control("2k + 1, m = 0..2k + 1 − n", "2k + 2, m = 0..2k + 2 − n"),
            check("lobatto_aliases", SOURCE, "lobatto(n, m) = 0 for n = k + 1..2k − 1, m = 0..2k − 1 − n")
                .control("m = 0..2k − 1 − n", "m = 0..2k − n"),
        ],
    },
    Family {
        scope: "k = 2..6, N = 3, any widths and flux",
        cases: energies,
        checks: &[
            check("top_energy", SOURCE, "energy − β₁ jump(0, 0) − β₂ jump(1, 1) = −(flux(0, 1) + flux(1, 0))")
                .control("− β₁", "+ β₁"),
            check("trace_constant", SOURCE, "traces(k − 1) = k(k + 1)").control("k(k + 1)", "k²"),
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
    rings_with(Mass::Exact)
}

fn lumped_rings() -> Result<Vec<Names>> {
    rings_with(Mass::Lobatto)
}

fn rings_with(mass: Mass) -> Result<Vec<Names>> {
    let [first, second] = Symbolic::symbols();
    let widths = vec![first.clone(), second.clone(), Symbolic::int(CELLS as i64) - first - second];
    let fluxes = [Flux::alternating(), Flux::new((3, 10), (2, 5), (2, 5)), Flux::ldg()];
    let schemes = (2..=6)
        .flat_map(|degree| fluxes.iter().map(move |flux| (flux.in_scheme(&Ends::Periodic, mass, degree), degree)));
    schemes.map(|(flux, degree)| names(Ring::new(&flux, degree, widths.clone(), Symbolic::one()))).collect()
}

/// `gauss(n, m)` is mode m of the interpolant of L_n at the k + 1 Gauss points, and `lobatto(n, m)` the like.
fn rules() -> Result<Vec<Names>> {
    let of_degree = |k: usize| {
        let mode = |points: NodalPoints| {
            let interpolants = points.interpolants::<Symbolic>(k, 2 * k + 3);
            move |x: &Arguments| Ok(interpolants[x.index(0)?].get(x.index(1)?).cloned().unwrap_or_else(Symbolic::zero))
        };
        Names::new()
            .with("k", k)
            .function("gauss", mode(NodalPoints::Gauss))
            .function("lobatto", mode(NodalPoints::Lobatto))
    };
    Ok((2..=8).map(of_degree).collect())
}

/// For a function z in the top two modes: `energy` is ∫zₓ², and `jump(p, q)` and `flux(p, q)` sum the jump or the flux of
/// its pth derivative times the jump of its qth over the nodes. Both sides are quadratic in z, so their symmetric forms on
/// pairs of basis functions show the identity. `traces(p)` is the largest (v(1)² + v(−1)²)/mean(v²) at the degree p.
fn energies() -> Result<Vec<Names>> {
    let [first, second, alpha1, beta1, beta2] = Symbolic::symbols();
    let widths = [first.clone(), second.clone(), Symbolic::int(CELLS as i64) - first - second];
    let weights = Weights::new([alpha1, beta1.clone(), beta2.clone()]);
    let of_pair = |k: usize, [z, w]: [(usize, usize); 2]| {
        // (v, vₓ) at the left and the right end of a cell, for v = L_m on cell j.
        let ends = |(m, j): (usize, usize), cell: usize, sign: i64| {
            let value = Symbolic::int(i64::from(cell == j) * sign.pow(m as u32));
            Vector2::new(value.clone(), value.times(sign * (m * (m + 1)) as i64) / &widths[j])
        };
        let sides = |v, node: usize| [ends(v, node, 1), ends(v, (node + 1) % CELLS, -1)];
        let jump =
            |v, node| sides(v, node).into_iter().reduce(|left, right| right - left).unwrap_or_else(Vector2::zeros);
        let flux = |v, node| weights.combine(&sides(v, node)[0], &sides(v, node)[1]);
        let sums = |of: &dyn Fn((usize, usize), usize) -> Vector2<Symbolic>| {
            Value::from_fn(2, 2, |p, q| {
                let term = |[first, second]: [_; 2], node| of(first, node)[p].clone() * &jump(second, node)[q];
                (0..CELLS).fold(Symbolic::zero(), |sum, node| sum + term([z, w], node) + term([w, z], node))
            })
        };
        let jumps = sums(&jump);
        let fluxes = sums(&flux);
        let entry = |table: Value| move |x: &Arguments| Ok(table[(x.index(0)?, x.index(1)?)].clone());
        let energy = Symbolic::int(i64::from(z == w) * (4 * z.0 * (z.0 + 1)) as i64) / &widths[z.1];
        // The even and the odd modes are orthogonal at the two ends, and Cauchy and Schwarz give each sum its largest value.
        let traces =
            |x: &Arguments| x.index(0).map(|p| Symbolic::int((0..=p).rev().step_by(2).map(|m| 2 * weight(m)).sum()));
        Names::new()
            .with("k", k)
            .with("β₁", beta1.clone())
            .with("β₂", beta2.clone())
            .with("energy", energy)
            .function("jump", entry(jumps))
            .function("flux", entry(fluxes))
            .function("traces", traces)
    };
    let of_degree = |k: usize| {
        let others = (0..CELLS).flat_map(move |j| [(k - 1, j), (k, j)]);
        others.flat_map(move |w| [(k - 1, 0), (k, 0)].map(|z| (k, [z, w])))
    };
    Ok((2..=6).flat_map(of_degree).map(|(k, pair)| of_pair(k, pair)).collect())
}

type Map = fn(&Ring<Symbolic>, &Projector<Symbolic, Symbolic>, &Value) -> Value;

fn names(ring: Ring<Symbolic>) -> Result<Names> {
    let k = ring.degree;
    let width = ring.widths[0].clone();
    let star = Projector::local(&ring).ok_or_else(|| undefined("P*"))?;
    let masses = Vec::from_iter((0..=k).map(|m| ring.inverse_mass(m)));
    let scheme = Rc::new((ring, star));
    let on_ring = |map: Map| {
        let scheme = scheme.clone();
        move |x: &Arguments| Ok(map(&scheme.0, &scheme.1, x.matrix(0)?))
    };
    Ok(Names::new()
        .with("k", k)
        .with("h", width)
        .function("mass", move |x| x.index(0).map(|m| Symbolic::int(masses[m])))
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
