//! One wave on its ring as series in x = iθ, and its physical eigenvector.

use std::cell::OnceCell;

use nalgebra::{DMatrix, Vector2};
use num_traits::{One, Zero};
use rug::{Float, Rational};

use super::Decided;
use crate::algebra::band_lu::BandLu;
use crate::algebra::cyclic::has_cyclic_vector;
use crate::algebra::legendre::weight;
use crate::evolve::eigenvalues;
use crate::measure::difference::{Difference, Pair};
use crate::measure::quantity::Quantity;
use crate::problem::Initial;
use crate::problem::equation::free_frequency;
use crate::scalar::{Field, Over, Real, Scoped, Series, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::initial_data::Projections;
use crate::scheme::ring::{Modes, Ring, from_series};
use crate::scheme::smooth::{EvenDerivatives, Smooth, Traces};

/// The bits of the stiff eigenvalues.
pub(super) const BITS: u32 = 768;

/// The series end below this power. The highest order met, that of a tuned flux, needs 2k + 5.
pub(super) fn terms(degree: usize) -> i32 {
    2 * degree as i32 + 8
}

/// exp(x·position) on one period, with the scheme on it.
pub(super) struct Bloch<'a> {
    case: &'a Case,
    projections: Projections<Rational, Series>,
    wave: Smooth<Series>,
    nothing: Smooth<Series>,
    /// S at θ = 0, with the modes of each cell together.
    operator_at_rest: DMatrix<Rational>,
    /// The physical eigenvalue and its eigenvector.
    eigenpair: OnceCell<Decided<(Series, Modes<Series>)>>,
    is_simple: OnceCell<bool>,
    stiff: OnceCell<Decided<Vec<Float>>>,
}

/// Initial data, as its part along the physical eigenvector and a rest.
pub(super) struct Split {
    pub physical: Modes<Series>,
    /// The lowest power in the rest r.
    pub rest_order: i32,
    /// r, Sr, S²r, …, as far as they have been needed.
    krylov: Vec<Modes<Series>>,
}

impl<'a> Bloch<'a> {
    pub fn new(case: &'a Case) -> Self {
        let degree = case.degree;
        let cells = case.grid.widths.len();
        let known = terms(case.degree);
        let at_rest = case.ring::<Rational, Rational>(1.into());
        let per_mass = |row: usize| Rational::from(weight(row % (degree + 1))) / &at_rest.widths[row / (degree + 1)];
        let operator_at_rest = at_rest.matrix().map_with_location(|row, _, entry| entry * per_mass(row));
        let projections = Projections::new(case, Series::exp(&cells.into(), known));
        let (eigenpair, is_simple, stiff) = Default::default();
        let wave = wave(case, known);
        let nothing = Smooth::zeros(degree, cells);
        Self { case, projections, wave, nothing, operator_at_rest, eigenpair, is_simple, stiff }
    }

    fn ring(&self) -> &Ring<Rational, Series> {
        &self.projections.ring
    }

    pub fn initial_data(&self, initial: Initial) -> Decided<Modes<Series>> {
        self.projections.project(&self.wave, initial).map_err(|error| error.to_string())
    }

    /// M(u, `solution`), or M(0, `solution`).
    pub fn difference(
        &self,
        quantity: Quantity,
        with_wave: bool,
        solution: &Modes<Series>,
    ) -> Decided<Difference<Series>> {
        let exact = if with_wave { &self.wave } else { &self.nothing };
        let shifted_exact =
            &|halves: i64| &exact.function.modes * Series::exp(&(halves, 2).into(), terms(self.case.degree));
        let pair = Pair { case: self.case, projections: &self.projections, exact, shifted_exact, solution };
        pair.difference(quantity).map_err(|error| error.to_string())
    }

    /// δ/(ω²T) = (λ + θ²)/θ².
    pub fn phase_error(&self) -> Decided<Series> {
        let error = Series::one() - self.eigenpair()?.0.clone() / minus_frequency();
        if error.order().is_some_and(|order| order <= 0) {
            return Err("the scheme is not consistent: its phase error does not vanish with h".into());
        }
        Ok(error)
    }

    pub fn split(&self, initial: Initial) -> Decided<Split> {
        let data = self.initial_data(initial)?;
        let vector = &self.eigenpair()?.1;
        let physical = vector * (self.inner_product(vector, &data) / self.inner_product(vector, vector));
        let rest = data - &physical;
        let rest_order = rest.iter().map(|c| c.order().unwrap_or(c.known())).min().unwrap_or(0);
        Ok(Split { physical, rest_order, krylov: vec![rest] })
    }

    /// ∫ ā b over the period.
    fn inner_product(&self, a: &Modes<Series>, b: &Modes<Series>) -> Series {
        let term =
            |m: usize, j: usize, a: Series| (a.conjugate() * &b[(m, j)]).over(weight(m)).scaled(&self.ring().widths[j]);
        a.map_with_location(term).sum()
    }

    fn eigenpair(&self) -> Decided<&(Series, Modes<Series>)> {
        self.eigenpair.get_or_init(|| self.find_eigenpair()).as_ref().map_err(String::clone)
    }

    /// Takes λ from the mean of Sφ = λφ, and corrects φ by the inverse of S(0) on functions of mean zero.
    /// Each round makes the residual vanish to one more order, and the last leaves none that is known.
    fn find_eigenpair(&self) -> Decided<(Series, Modes<Series>)> {
        let ring = self.ring();
        let rows = self.case.degree + 1;
        // Adding the mean to S(0) moves the eigenvalue of the constants from 0, and no other.
        let with_mean = |row: usize, column: usize, entry: Rational| match row.is_multiple_of(rows)
            && column.is_multiple_of(rows)
        {
            true => Series::from_rational(&(entry + &ring.widths[column / rows])),
            false => Series::from_rational(&entry),
        };
        let inverse = BandLu::dense(&self.operator_at_rest.map_with_location(with_mean));
        let inverse = inverse.ok_or("0 is a multiple eigenvalue of S at θ = 0, so no one mode is the physical one")?;
        let mut vector = self.initial_data(Initial::Corrected).or_else(|_| self.initial_data(Initial::L2))?;
        loop {
            let image = ring.second_derivative(&vector);
            let value = ring.mean(&image) / ring.mean(&vector);
            let residual = image - &vector * value.clone();
            if residual.iter().all(|c| c.order().is_none()) {
                // The pair is as good as its residual is known.
                let known = residual.iter().map(Series::known).min().unwrap_or(0);
                return Ok((value.truncated(known), vector.map(|c| c.truncated(known))));
            }
            vector -= Modes::from_vec(rows, ring.cells(), inverse.solve(residual.as_slice().to_vec()));
        }
    }

    fn has_simple_spectrum(&self) -> bool {
        *self.is_simple.get_or_init(|| has_cyclic_vector(&self.operator_at_rest))
    }

    /// The eigenvalues of S(0) other than 0.
    pub fn stiff_eigenvalues(&self) -> Decided<&[Float]> {
        let find = || {
            let values = with_bits(BITS, || eigenvalues::<Scoped>(self.case, 0)).map_err(|error| error.to_string())?;
            let mut values: Vec<Float> = values.iter().map(Real::to_float).collect();
            values.sort_by(|a, b| a.as_abs().total_cmp(&b.as_abs()));
            Ok(values.split_off(1))
        };
        self.stiff.get_or_init(find).as_deref().map_err(String::clone)
    }
}

impl Split {
    /// M(0, Sᵖr) up to the power `highest`, for one p more than there are stiff modes. Nothing if r is
    /// too small to reach that power.
    pub fn ripple(&mut self, bloch: &Bloch, quantity: Quantity, highest: i32) -> Decided<Vec<Difference<Series>>> {
        // Each antiderivative of the negative norm can lower the power by one.
        let highest = highest.min(terms(bloch.case.degree)) + quantity.power_of_h(bloch.case.degree).max(0);
        if self.rest_order > highest {
            return Ok(Vec::new());
        }
        if !bloch.has_simple_spectrum() {
            return Err("the stiff modes may lead, and two of them have the same eigenvalue at θ = 0".into());
        }
        while self.krylov.len() < bloch.operator_at_rest.nrows() {
            self.krylov.push(bloch.ring().second_derivative(&self.krylov[self.krylov.len() - 1]));
        }
        self.krylov
            .iter()
            .map(|vector| bloch.difference(quantity, false, &vector.map(|c| c.truncated(highest + 1))))
            .collect()
    }
}

/// −θ², which is x² as x = iθ.
fn minus_frequency() -> Series {
    free_frequency(&Series::term(1.into(), 1))
}

/// exp(x·position) + O(x^`known`), with the position in units of h.
fn wave(case: &Case, known: i32) -> Smooth<Series> {
    // exp(zξ) = Σ_m L_m(ξ) (2m + 1) Σ_s z^(m+2s)/(2ˢ s! (2m + 2s + 1)!!), here with z = x h_j/2.
    let coefficient = |m: i32, width: &Rational| {
        let half = width.clone() / 2u32;
        let mut term = (1..=m).fold(Rational::from(1), |term, n| term * &half / (2 * n - 1));
        let mut sum = Series::zero();
        for s in 0..(known - m + 1) / 2 {
            sum += Series::term(term.clone(), m + 2 * s);
            term = term * &half * &half / (2 * (s + 1) * (2 * m + 2 * s + 3));
        }
        sum.truncated(known)
    };
    let widths = &case.grid.widths;
    let nodes = case.grid.nodes();
    let modes = from_series(widths.len(), |j| {
        let at_centre = Series::exp(&(widths[j].clone() / 2u32 + &nodes[j]), known);
        (0..known).map(|m| coefficient(m, &widths[j]) * &at_centre).collect()
    });
    let with_slope = |value: Series| Vector2::new(value.clone(), value * Series::term(1.into(), 1));
    let nodes = nodes[1..].iter().map(|node| with_slope(Series::exp(node, known))).collect();
    Smooth::new(Traces { modes, nodes }, EvenDerivatives::Multiples(minus_frequency()), estimate(0))
}
