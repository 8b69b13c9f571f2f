//! The lowest term of a difference of series.

use num_traits::{One, Zero};
use rug::Rational;

use crate::algebra::legendre::{self, weight};
use crate::algebra::polynomial::Polynomial;
use crate::measure::difference::Difference;
use crate::scalar::{Field, Real, Scoped, Series, dot};
use crate::scheme::case::Case;
use crate::scheme::ring::series;

/// The coefficient of one power of x in a difference.
#[derive(Clone)]
pub(super) struct Leading(Difference<Rational>);

/// The lowest power that the quantity sees; or else, as the error, the power to which it sees none.
pub(super) fn order(case: &Case, difference: &Difference<Series>) -> std::result::Result<i32, i32> {
    let entries = difference.entries();
    let known = entries.iter().map(Series::known).min().unwrap_or(0);
    let lowest = entries.iter().filter_map(Series::order).min().unwrap_or(known);
    (lowest..known).find(|&power| !Leading::of(difference, power).vanishes(case)).ok_or(known)
}

impl Leading {
    pub fn of(difference: &Difference<Series>, power: i32) -> Self {
        let entries = difference.entries().map(|c| c.coefficient(power));
        Self(match difference {
            Difference::Function(_) => Difference::Function(entries),
            Difference::AtPoints(_, order) => Difference::AtPoints(entries, *order),
            Difference::Values(_) => Difference::Values(entries),
        })
    }

    /// The zero of the same kind.
    pub fn zeros(&self) -> Self {
        let mut zeros = self.clone();
        zeros.0.entries_mut().fill(Rational::new());
        zeros
    }

    /// Whether its size is zero, exactly.
    fn vanishes(&self, case: &Case) -> bool {
        let (Difference::AtPoints(modes, order), Ok(points)) = (&self.0, case.special_points()) else {
            return self.0.entries().iter().all(|c| c.is_zero());
        };
        let degree = (0..modes.nrows()).rfind(|&m| modes.row(m).iter().any(|c| !c.is_zero())).unwrap_or(0);
        let basis = legendre::polynomials::<Rational>(degree);
        let polynomial = |j: usize| {
            series(modes, j).iter().zip(&basis).fold(Polynomial::new(Vec::new()), |sum, (c, l)| &sum + &l.scaled(c))
        };
        points.set_of_cell.iter().enumerate().all(|(j, &set)| points.sets[set][*order].are_roots_of(&polynomial(j)))
    }

    /// The inner product whose norm is the size. `None` at special points, where it need not be rational.
    pub fn inner_product(&self, other: &Self, case: &Case) -> Option<Rational> {
        let own = self.0.entries();
        let other = other.0.entries();
        let widths = &case.grid.widths;
        let product = |j: usize, m: usize| Rational::from(&own[(m, j)] * &other[(m, j)]);
        let places = (0..widths.len()).flat_map(|j| (0..own.nrows().min(other.nrows())).map(move |m| (j, m)));
        let sum: Rational = match self.0 {
            Difference::Function(_) => places.map(|(j, m)| product(j, m).over(weight(m)) * &widths[j]).sum(),
            Difference::Values(_) => places.map(|(j, m)| product(j, m)).sum(),
            Difference::AtPoints(..) => return None,
        };
        Some(sum / widths.len() as u32)
    }

    /// Each of several terms of one kind as a vector whose length is its size, at the scoped width.
    pub fn vectors(terms: &[&Self], case: &Case) -> Vec<Vec<Scoped>> {
        let widths = &case.grid.widths;
        let rows = terms.iter().map(|term| term.0.entries().nrows()).max().unwrap_or(1);
        let unit = |m: usize, weight: Rational| {
            (0..rows).map(|n| if n == m { Scoped::from_rational(&weight).sqrt() } else { Scoped::zero() }).collect()
        };
        let share = Rational::from((1, widths.len()));
        let places = (0..widths.len()).flat_map(|j| (0..rows).map(move |m| (j, m)));
        // Each entry of a vector is a sum of the coefficients of one cell, with these weights.
        let functionals: Vec<(usize, Vec<Scoped>)> = match (&terms[0].0, case.special_points()) {
            (Difference::AtPoints(_, order), Ok(points)) => {
                let scale = Scoped::one().over(points.count(*order) as i64).sqrt();
                let at = |xi: Scoped| legendre::values(rows - 1, &xi).into_iter().map(|value| value * &scale).collect();
                let of_cell =
                    |(j, &set): (usize, &usize)| points.sets[set][*order].values().into_iter().map(move |xi| (j, xi));
                points.set_of_cell.iter().enumerate().flat_map(of_cell).map(|(j, xi)| (j, at(xi))).collect()
            }
            (Difference::Function(_), _) => {
                places.map(|(j, m)| (j, unit(m, share.clone().over(weight(m)) * &widths[j]))).collect()
            }
            _ => places.map(|(j, m)| (j, unit(m, share.clone()))).collect(),
        };
        let vector = |term: &&Self| {
            let entries = term.0.entries().map(|c| Scoped::from_rational(&c));
            functionals.iter().map(|(j, weights)| dot(series(&entries, *j), weights)).collect()
        };
        terms.iter().map(vector).collect()
    }
}
