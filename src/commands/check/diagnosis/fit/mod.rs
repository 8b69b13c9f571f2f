//! The causes that have a number to fit: the end time, the time step, a constant factor and a shift.

mod step;
#[cfg(test)]
mod tests;
mod time;

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex, Complex64};

use super::change::Change;
use super::data::scaled_data;
use super::guess::Guess;
use super::model::{Clock, Mode, Spectrum};
use super::simple::{longest_within, roundings};
use crate::scheme::case::Case;

/// A method that damps, such as backward Euler, looks like a factor of this size on smoother data than was stated.
const LIKE_DAMPING: Range<f64> = 0.75..0.99999;
/// The most periods of the mesh that a shift is sought over, to each side.
const LONGEST_SHIFT: i64 = 1000;

/// The fits for one file, one scheme and one kind of initial data.
pub(super) struct Fits<'a> {
    pub case: &'a Case,
    /// With the largest modes first.
    pub spectrum: &'a Spectrum,
    pub clock: Clock,
    /// A guess that is farther off than this is dropped.
    pub screen: f64,
}

impl Fits<'_> {
    fn distance(&self, growth: impl Fn(&Mode) -> Complex64) -> Option<f64> {
        self.spectrum.distance(self.screen, |mode| (mode.found - growth(mode) * mode.start).norm())
    }

    fn guess(&self, clock: Clock, digits: usize, changes: impl FnOnce() -> Vec<Change>) -> Option<Guess> {
        self.distance(|mode| clock.growth(mode.eigenvalue)).map(|distance| Guess {
            changes: changes(),
            distance,
            digits,
        })
    }

    /// Nothing is fitted.
    pub fn as_it_is(&self) -> Option<Guess> {
        self.guess(self.clock, 0, Vec::new)
    }

    /// Whether no mode has grown, as none can under a stable method; and whether none has shrunk either.
    fn keeps_sizes(&self, may_shrink: bool) -> bool {
        let miss = |mode: &Mode| {
            if may_shrink { (mode.found.norm() - mode.start).max(0.0) } else { mode.found.norm() - mode.start }
        };
        self.spectrum.distance(self.screen, miss).is_some()
    }

    /// The factor c that makes Σ |found − c · expected|² least.
    fn best_factor(&self) -> Complex64 {
        let expected = |mode: &Mode| self.clock.growth(mode.eigenvalue) * mode.start;
        let sum = |term: &dyn Fn(&Mode) -> Complex64| self.spectrum.modes.iter().map(term).sum::<Complex64>();
        sum(&|mode| mode.found * expected(mode).conj()) / sum(&|mode| expected(mode).norm_sqr().into())
    }

    /// The roundings of the best factor. On data that is smoother than was stated, damping is no factor.
    pub fn factors(&self, is_smoother: bool) -> Vec<Guess> {
        let best = self.best_factor();
        let distance = |factor: Complex64| self.distance(|mode| factor * self.clock.growth(mode.eigenvalue));
        if distance(best).is_none() || is_smoother && LIKE_DAMPING.contains(&best.norm()) {
            return Vec::new();
        }
        let parts = [best.re, best.im].map(|part| roundings(part, best.norm()));
        let guess = |digits: usize| {
            let [re, im] = parts.each_ref().map(|part| longest_within(part, digits));
            let digits = digits * (usize::from(!re.is_zero()) + usize::from(!im.is_zero()));
            let distance = distance(Complex64::new(re.to_f64(), im.to_f64())).filter(|_| digits > 0)?;
            Some(Guess { changes: vec![scaled_data(&self.case.problem, &Complex::new(re, im))], distance, digits })
        };
        (1..=15).filter_map(guess).collect()
    }

    /// Shifts by whole periods of a mesh that repeats.
    pub fn shifts(&self) -> Vec<Guess> {
        let (grid, reach) = (&self.case.grid, (self.case.grid.repeats as i64 / 2).min(LONGEST_SHIFT));
        let guess = |periods: i64| {
            let distance = self.distance(|mode| {
                Complex64::cis(-TAU * mode.turns * periods as f64) * self.clock.growth(mode.eigenvalue)
            })?;
            // A long shift of one wave is more likely a factor, such as −1.
            Some(Guess {
                changes: vec![Change::Shift(periods * grid.widths.len() as i64)],
                distance,
                digits: if periods.abs() <= 2 { 0 } else { 2 },
            })
        };
        (1..=reach)
            .flat_map(|periods| [periods, -periods])
            .filter(|_| self.keeps_sizes(self.clock.steps.is_some()))
            .filter_map(guess)
            .collect()
    }
}
