//! The centres of the cells of one ring, and the phases of waves there.

use std::sync::OnceLock;

use num_complex::Complex;
use rug::Rational;

use super::case::Case;
use crate::scalar::{Real, turn};

/// The centres of the cells of one ring, as shares of the period of u.
pub(crate) fn centres(case: &Case) -> Vec<Rational> {
    case.grid.nodes().windows(2).map(|ends| (ends[0].clone() + &ends[1]) / 2u32 / case.cells_per_period()).collect()
}

pub(crate) struct Centres<T> {
    shares: Vec<Rational>,
    /// On a uniform mesh between walls, every phase is one of these roots of unity. Each is found once, for all waves.
    roots: Vec<OnceLock<Complex<T>>>,
}

impl<T: Real> Centres<T> {
    pub fn new(shares: Vec<Rational>) -> Self {
        /// The period of u has two lengths of the domain, and the centres lie on half cells.
        const ROOTS_FOR_EACH_CELL: usize = 4;
        Self { roots: vec![OnceLock::new(); ROOTS_FOR_EACH_CELL * shares.len()], shares }
    }

    /// The phase of the wave with this number at the centre of a cell.
    pub fn phase(&self, cell: usize, number: u64) -> Complex<T> {
        let turns = self.shares[cell].clone() * number;
        let place = turns.clone().rem_floor() * self.roots.len();
        match place.numer().to_usize().filter(|_| place.is_integer()) {
            Some(place) => self.roots[place].get_or_init(|| turn(turns)).clone(),
            None => turn(turns),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phase_is_the_same_whether_it_was_known_or_not() {
        for mesh in ["uniform", "perturbed"] {
            let shares = centres(&Case::with(&[("ends", "neumann"), ("mesh", mesh)], 2, 5));
            let centres = Centres::<f64>::new(shares.clone());
            for (cell, share) in shares.iter().enumerate() {
                assert!((0..50).all(|number| centres.phase(cell, number) == turn(share.clone() * number)));
            }
            assert_eq!(centres.roots.iter().all(|root| root.get().is_some()), mesh == "uniform");
        }
    }
}
