//! The special points D⁰, D¹, D² of Section 3.2: the roots, in the closed cell, of
//! R = L_(k+1) + b L_k + c L_(k−1) and of its first two derivatives.

use std::collections::BTreeMap;

use rug::Rational;

use super::ring::Ring;
use crate::algebra::legendre;
use crate::algebra::roots::Roots;
use crate::problem::Flux;

/// The points of every cell of one period. Cells with the same b and c share them.
#[derive(Clone)]
pub(crate) struct SpecialPoints {
    /// The distinct triples (D⁰, D¹, D²), in ξ.
    pub sets: Vec<[Roots; 3]>,
    /// For each cell, its place in `sets`.
    pub set_of_cell: Vec<usize>,
}

impl SpecialPoints {
    /// `None` if P† does not exist on some cell.
    pub fn new(flux: &Flux, degree: usize, widths: &[Rational]) -> Option<Self> {
        let ring = Ring::<Rational>::new(flux, degree, widths.to_vec(), 1.into());
        let basis = legendre::polynomials::<Rational>(degree + 1);
        let mut sets = Vec::new();
        let mut known = BTreeMap::new();
        let mut place = |j: usize| {
            let coefficients = ring.cell(j).leading_error()?;
            Some(*known.entry(coefficients).or_insert_with_key(|(b, c)| {
                let leading = &(&basis[degree + 1] + &basis[degree].scaled(b)) + &basis[degree - 1].scaled(c);
                sets.push([0, 1, 2].map(|order| Roots::of(leading.derivative(order))));
                sets.len() - 1
            }))
        };
        let set_of_cell = (0..widths.len()).map(&mut place).collect::<Option<_>>()?;
        Some(Self { sets, set_of_cell })
    }

    /// Each triple, with the cells that have it.
    pub fn cells_by_set(&self) -> impl Iterator<Item = (&[Roots; 3], Vec<usize>)> {
        let mut cells = vec![Vec::new(); self.sets.len()];
        self.set_of_cell.iter().enumerate().for_each(|(j, &set)| cells[set].push(j));
        self.sets.iter().zip(cells)
    }

    /// The size of D^`order` over one period.
    pub fn count(&self, order: usize) -> usize {
        self.set_of_cell.iter().map(|&set| self.sets[set][order].count()).sum()
    }
}
