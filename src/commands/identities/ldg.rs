//! The local DG method, from its mixed form. D⁻ and D⁺ are the DG derivatives that take their values at each
//! interface from the left and from the right. S is the solver's operator for `ldg`, and S′ that for `ldg-mirror`.

use num_traits::{One, Zero};

use super::fluxes::matrix_of;
use super::names::{Names, Value, mode, undefined};
use super::{Family, check};
use crate::algebra::legendre::{self, weight};
use crate::error::Result;
use crate::problem::Flux;
use crate::scalar::{Field, Symbolic};
use crate::scheme::cell::Cell;
use crate::scheme::dispersion;
use crate::scheme::flux::{Weights, ldg_penalty};
use crate::scheme::ring::{Modes, Ring};

const SOURCE: &str = "beyond the paper";

pub(super) const FAMILIES: &[Family] = &[
    Family {
        scope: "k = 1..6, N = 1..3, any widths and twist",
        cases: rings,
        checks: &[
            check("ldg_operator", SOURCE, "S = D⁺ D⁻").control("D⁺ D⁻", "D⁻ D⁻"),
            check("ldg_mirror", SOURCE, "S′ = D⁻ D⁺").control("D⁻ D⁺", "D⁺ D⁻"),
            check("ldg_derivative_flux", SOURCE, "ũ = plus D⁻").control("D⁻", "D⁺"),
            check("ldg_dispersion", SOURCE, "C = 0").control("C", "C₀"),
        ],
    },
    Family {
        scope: "all k, any widths",
        cases: cells,
        checks: &[check("ldg_radau_points", SOURCE, "b = −1 and c = 0").control("−1", "1")],
    },
];

/// From its definition: ∫ (Du) v = −∫ u v′ + u v at the right end − u v at the left end, with u there from one side.
fn derivative(ring: &Ring<Symbolic>, is_from_the_left: bool) -> Value {
    let basis = legendre::polynomials::<Symbolic>(ring.degree);
    matrix_of(ring, |u| {
        let ends = ring.ends(u);
        let at_right_end =
            |j: usize| if is_from_the_left { ends[j].right.clone() } else { ring.next(j, |i| ends[i].left.clone()) };
        Modes::from_fn(ring.degree + 1, ring.cells(), |m, j| {
            let volume = |sum: Symbolic, n: usize| sum + (&basis[n] * &basis[m].derivative(1)).integral() * &u[(n, j)];
            let boundary =
                at_right_end(j).x.clone() - basis[m].at(&-Symbolic::one()) * &ring.previous(j, at_right_end).x;
            (boundary - (0..=ring.degree).fold(Symbolic::zero(), volume)).times(weight(m)) / &ring.widths[j]
        })
    })
}

fn rings() -> Result<Vec<Names>> {
    let [twist, widths @ ..] = Symbolic::symbols::<4>();
    let case = |(degree, cells): (usize, usize)| {
        let [ring, mirror] = [Flux::ldg(), Flux::ldg_mirror()]
            .map(|flux| Ring::new(&flux, degree, widths[..cells].to_vec(), twist.clone()));
        // A value at each interface, in the row of the first mode of the cell to its left.
        let at_interfaces = |values: &dyn Fn(&Modes<Symbolic>, usize) -> Symbolic| {
            matrix_of(&ring, |u| {
                Modes::from_fn(degree + 1, cells, |m, j| if m == 0 { values(u, j) } else { Symbolic::zero() })
            })
        };
        let constant =
            |flux: Flux| dispersion::constant(&Cell::uniform(&flux, degree), degree).ok_or_else(|| undefined("C"));
        Ok(Names::new()
            .with("S", matrix_of(&ring, |u| ring.second_derivative(u)))
            .with("S′", matrix_of(&mirror, |u| mirror.second_derivative(u)))
            .with("D⁻", derivative(&ring, true))
            .with("D⁺", derivative(&ring, false))
            .with("ũ", at_interfaces(&|u, j| ring.fluxes(u)[j].y.clone()))
            .with("plus", at_interfaces(&|u, j| ring.next(j, |i| ring.ends(u)[i].left.clone()).x.clone()))
            .with("C", constant(Flux::ldg())?)
            .with("C₀", constant(Flux::alternating())?))
    };
    (1..=6).flat_map(|k| (1..=3).map(move |n| (k, n))).map(case).collect()
}

/// A cell of width h beside one of another width, with k as a symbol of each parity.
fn cells() -> Result<Vec<Names>> {
    let [n, width, next_width] = Symbolic::symbols();
    let case = |parity: i64| {
        let degree = mode(n.clone().times(2) + Symbolic::int(parity))?;
        let interface =
            |width| Weights::new([Symbolic::one().over(2), ldg_penalty(&degree.index, width, false), Symbolic::zero()]);
        let weights = Weights { left: interface(&next_width).left, right: interface(&width).right };
        let (b, c) = Cell { weights, degree, width: width.clone() }.leading_error().ok_or_else(|| undefined("P†"))?;
        Ok(Names::new().with("b", b).with("c", c))
    };
    [0, 1].into_iter().map(case).collect()
}
