//! The samples along an axis that the [bound](super::bound) of a formula asks for.

use rug::Float;

use super::bound::Bound;
use crate::error::{Error, Result};
use crate::scalar::estimate;

/// A formula is refused unless its samples leave out less than 2 to minus this power of it.
const FEWEST_BITS: u32 = 13;

/// The choices for the number of samples on one period.
pub(super) struct Choices {
    pub axis: usize,
    /// The period, in lengths of the domain.
    pub lengths: u32,
    /// In increasing order.
    pub counts: Vec<usize>,
}

pub(super) struct Spacing {
    pub count: usize,
    /// A bound on the waves that so many samples miss, if the limit keeps that above what was asked for. Otherwise 0.
    pub missed: Float,
}

impl Choices {
    fn most(&self) -> usize {
        self.counts[self.counts.len() - 1]
    }

    /// The shortest wave that so many samples hold, as a share of the side.
    fn wavelength(&self, count: usize) -> f64 {
        2.0 * f64::from(self.lengths) / count as f64
    }

    /// The fewest samples that miss no more than 2^(−`bits`) of the formula; or else, no more than the most samples do.
    pub fn spacing(&self, bound: &Bound, bits: u32) -> Result<Spacing> {
        let mut spacing = self.of_whole(bound, bits);
        if !spacing.missed.is_zero() {
            // A term that is too narrow to be resolved may be too small to matter.
            let by_terms = bound.terms().iter().map(|term| self.of_term(term, bound, bits)).reduce(Spacing::joined);
            spacing = by_terms.filter(|by_terms| by_terms.missed < spacing.missed).unwrap_or(spacing);
        }
        if spacing.missed > bound.size.clone() >> FEWEST_BITS {
            return Err(self.refusal());
        }
        Ok(spacing)
    }

    fn of_whole(&self, bound: &Bound, bits: u32) -> Spacing {
        let reached = bound.bits_below(self.axis, self.wavelength(self.most()), bits);
        let is_short = |&count: &usize| !bound.has_no_waves_below(self.axis, self.wavelength(count), reached);
        let fewest = if reached == 0 { 0 } else { self.counts[..self.counts.len() - 1].partition_point(is_short) };
        let missed = if reached < bits { (bound.size.clone() * 2u32) >> reached } else { estimate(0) };
        Spacing { count: self.counts[fewest], missed }
    }

    fn of_term(&self, term: &Bound, sum: &Bound, bits: u32) -> Spacing {
        let above_the_sum = (term.size.clone() / &sum.size).log2().to_f64().ceil();
        self.of_whole(term, (f64::from(bits) + above_the_sum).max(0.0) as u32)
    }

    pub fn refusal(&self) -> Error {
        Error::Limit(format!(
            "the formula changes too quickly along {}: to resolve it would pass the limit of {} waves; take a smaller \
             --domain, or a formula without so narrow a feature",
            ["x", "y"][self.axis],
            self.most()
        ))
    }
}

impl Spacing {
    fn joined(self, other: Self) -> Self {
        Self { count: self.count.max(other.count), missed: self.missed + other.missed }
    }
}
