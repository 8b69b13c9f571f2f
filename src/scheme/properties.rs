//! Seeded properties over random fluxes, meshes and degrees, in exact arithmetic.

use nalgebra::{DMatrix, Vector2};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};
use rug::Rational;

use super::assumption::{classify, is_local};
use super::projection::Projector;
use super::ring::{Modes, Ring, from_series, series};
use super::siac;
use crate::algebra::legendre;
use crate::algebra::polynomial::Polynomial;
use crate::problem::Flux;
use crate::problem::mesh::Grid;
use crate::scalar::Field;

type Q = Rational;

/// A scheme on a whole mesh, and coefficients to make functions from.
#[derive(Clone, Debug)]
pub(crate) struct RandomScheme {
    pub flux: Flux,
    pub degree: usize,
    pub widths: Vec<Q>,
    pub numbers: Vec<i8>,
}

impl Arbitrary for RandomScheme {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut below = |bound: u32| (u32::arbitrary(g).wrapping_mul(0x9e37_79b1) >> 8) % bound;
        let [alpha1, beta1, beta2] = [0; 3].map(|_| Q::from((below(17) as i32 - 8, below(4) + 1)));
        // Every other flux is of A1, which chance alone would miss.
        let local =
            (Q::from((1, 4)) - alpha1.clone().square()) / if beta1.is_zero() { 1.into() } else { beta1.clone() };
        let flux = Flux::new(alpha1, beta1, if below(2) == 0 { local } else { beta2 });
        let cells = 1 + below(5);
        let spread = 1 + 6 * below(2);
        let widths: Vec<Q> = (0..cells).map(|_| (3 + below(spread)).into()).collect();
        let mean = widths.iter().sum::<Q>() / cells;
        let degree = 1 + below(6) as usize;
        let numbers = (0..64).map(|_| below(19) as i8 - 9).collect();
        Self { flux, degree, widths: widths.into_iter().map(|width| width / &mean).collect(), numbers }
    }
}

impl RandomScheme {
    fn ring(&self) -> Ring<Q> {
        Ring::new(&self.flux, self.degree, self.widths.clone(), 1.into())
    }

    fn function(&self, rows: usize) -> Modes<Q> {
        Modes::from_fn(rows, self.widths.len(), |m, j| self.numbers[j * rows + m].into())
    }

    /// Values of (u, uₓ) at the right end of each cell.
    fn target(&self) -> Vec<Vector2<Q>> {
        self.numbers
            .rchunks(2)
            .take(self.widths.len())
            .map(|pair| Vector2::new(pair[0].into(), pair[1].into()))
            .collect()
    }
}

pub(crate) fn holds(tests: u64, property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1905_08161))
        .tests(tests)
        .max_tests(10 * tests + 1000)
        .min_tests_passed(tests)
        .quickcheck(property);
}

#[test]
fn the_operator_is_symmetric() {
    holds(100, (|sample| sample.ring().matrix() == sample.ring().matrix().transpose()) as fn(RandomScheme) -> bool);
}

#[test]
fn mass_is_conserved() {
    // For u = a + ib, d/dt ‖u‖² = 2((a, −Sb) + (b, Sa)).
    fn property(sample: RandomScheme) -> bool {
        let ring = sample.ring();
        let a = sample.function(sample.degree + 1);
        let b = a.map(|c| c.square() - 7u32);
        let mass = DMatrix::from_fn(a.nrows(), a.ncols(), |m, j| sample.widths[j].clone().over(legendre::weight(m)));
        a.component_mul(&ring.second_derivative(&b)).dot(&mass)
            == b.component_mul(&ring.second_derivative(&a)).dot(&mass)
    }
    holds(100, property as fn(RandomScheme) -> bool);
}

#[test]
fn star_exists_as_classified_and_meets_its_conditions() {
    fn property(sample: RandomScheme) -> bool {
        let ring = sample.ring();
        let start = sample.function(sample.degree + 1);
        let exists = classify(&sample.flux, sample.degree, &Grid { widths: sample.widths.clone(), repeats: 1 }).is_ok();
        let Some(star) = Projector::global(&ring) else { return !exists };
        let projected = star.fit(&ring, start.clone(), &sample.target());
        exists
            && ring.fluxes(&projected) == sample.target()
            && projected.rows(0, sample.degree - 1) == start.rows(0, sample.degree - 1)
    }
    holds(200, property as fn(RandomScheme) -> bool);
}

#[test]
fn dagger_meets_its_conditions() {
    fn property(sample: RandomScheme) -> TestResult {
        let ring = sample.ring();
        let start = sample.function(sample.degree + 1);
        let target = sample.target();
        let Some(dagger) = Projector::local(&ring) else { return TestResult::discard() };
        let projected = dagger.fit(&ring, start.clone(), &target);
        let matches = ring.ends(&projected).iter().enumerate().all(|(j, ends)| {
            ring.weights_of(j).combine(&ends.right, &ends.left)
                == ring.weights_of(j).combine(&target[j], &ring.previous(j, |i| target[i].clone()))
        });
        TestResult::from_bool(matches && projected.rows(0, sample.degree - 1) == start.rows(0, sample.degree - 1))
    }
    holds(100, property as fn(RandomScheme) -> TestResult);
}

#[test]
fn star_is_dagger_under_a1() {
    fn property(sample: RandomScheme) -> TestResult {
        let ring = sample.ring();
        let Some((star, dagger)) =
            Projector::global(&ring).zip(Projector::local(&ring)).filter(|_| is_local(&sample.flux))
        else {
            return TestResult::discard();
        };
        let project =
            |projector: Projector<Q, Q>| projector.fit(&ring, sample.function(sample.degree + 1), &sample.target());
        TestResult::from_bool(project(star) == project(dagger))
    }
    holds(100, property as fn(RandomScheme) -> TestResult);
}

/// The series of p on the cell of this width that starts at `left`.
fn on_cell(p: &Polynomial<Q>, left: Q, width: &Q, length: usize) -> Vec<Q> {
    let half = width.clone() / 2u32;
    let x = Polynomial::new(vec![left + &half, half]);
    let horner = |sum: Polynomial<Q>, c: &Q| &(&sum * &x) + &Polynomial::new(vec![c.clone()]);
    legendre::expand(&p.coefficients().iter().rev().fold(Polynomial::new(Vec::new()), horner), length)
}

#[test]
fn projections_keep_polynomials() {
    fn property(sample: RandomScheme) -> TestResult {
        let ring = sample.ring();
        let rows = sample.degree + 1;
        let Some((star, dagger)) = Projector::global(&ring).zip(Projector::local(&ring)) else {
            return TestResult::discard();
        };
        let without_top = |u: &Modes<Q>| u.map_with_location(|m, _, c| if m + 2 < rows { c } else { Q::new() });
        // P* keeps every piecewise polynomial.
        let u = sample.function(rows);
        let star_keeps = star.fit(&ring, without_top(&u), &ring.fluxes(&u)) == u;
        // P† keeps one polynomial on every cell but the first, where the period's end breaks it.
        let p = Polynomial::new(series(&u, 0).to_vec());
        let nodes = Grid { widths: sample.widths.clone(), repeats: 1 }.nodes();
        let u = from_series(ring.cells(), |j| on_cell(&p, nodes[j].clone(), &ring.widths[j], rows));
        let target: Vec<_> = nodes[1..].iter().map(|x| Vector2::new(p.at(x), p.derivative(1).at(x))).collect();
        let kept = dagger.fit(&ring, without_top(&u), &target);
        TestResult::from_bool(star_keeps && (1..ring.cells()).all(|j| series(&kept, j) == series(&u, j)))
    }
    holds(100, property as fn(RandomScheme) -> TestResult);
}

/// Whether filtering a polynomial of this degree gives it back, on a cell far from the period's end.
fn siac_keeps(sample: &RandomScheme, degree: usize) -> bool {
    let k = sample.degree;
    let one = Q::from(1);
    let p = Polynomial::new(sample.numbers[..degree].iter().map(|&c| c.into()).chain([one.clone()]).collect());
    let u = from_series(3 * k + 2, |j| on_cell(&p, j.into(), &one, degree + 1));
    let filtered = siac::post_process(&u, &one, &siac::weights(k));
    series(&filtered, k) == on_cell(&p, Q::from((3 * k + 1, 2)), &one, degree + k + 2)
}

#[test]
fn siac_keeps_polynomials_up_to_degree_2k_plus_1_and_no_higher() {
    fn property(sample: RandomScheme) -> bool {
        siac_keeps(&sample, 2 * sample.degree + 1) && !siac_keeps(&sample, 2 * sample.degree + 2)
    }
    holds(20, property as fn(RandomScheme) -> bool);
}
