//! The largest value of a formula on the domain or on one of its images. The search goes where the bound is largest, so it
//! finds a bump however narrow that is.

use rug::Float;

use super::region::{Ranges, Region};
use crate::scalar::estimate;

/// The search halves at most so many regions.
const MOST_REGIONS: usize = 400;

/// No region is narrower than this share of the domain, which `f64` can still halve on a far image.
const NARROWEST: f64 = 1e-13;

/// Closer than this share to a point where the formula is 0/0, its values may be round-off.
const NARROWEST_WITHOUT_BOUND: f64 = 1e-7;

/// Each region is sampled at this share of it, and not at its middle, where symmetric formulas are often 0/0.
pub(super) const OFF_CENTRE: f64 = 0.414_213_562_373_095;

pub(super) struct Peak {
    /// The largest modulus that was seen, and its place as shares of the sides.
    pub size: Float,
    pub place: [f64; 2],
    /// Whether every value is shown to be negligible, or at most twice that size.
    pub is_sure: bool,
}

impl Peak {
    pub fn of(ranges: &Ranges, whole: Region, negligible: &Float) -> Self {
        let bounded = |region: Region| (ranges.size_on(&region).unwrap_or_else(|| estimate(f64::INFINITY)), region);
        let mut peak = Self { size: estimate(0), place: whole.point(OFF_CENTRE).place(), is_sure: true };
        let mut open = vec![bounded(whole)];
        for _ in 0..MOST_REGIONS {
            open.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.longest_side().total_cmp(&a.1.longest_side())));
            let ceiling = (peak.size.clone() * 2u32).max(negligible);
            let Some((bound, region)) = open.pop().filter(|(bound, _)| *bound > ceiling) else { return peak };
            peak.include(ranges, region.point(OFF_CENTRE));
            let (halves, length) = ranges.halves(&region);
            if length > if bound.is_finite() { NARROWEST } else { NARROWEST_WITHOUT_BOUND } {
                open.extend(halves.map(bounded));
            } else {
                peak.is_sure = false;
            }
        }
        Self { is_sure: false, ..peak }
    }

    fn include(&mut self, ranges: &Ranges, point: Region) {
        let Some(value) = ranges.on(&point) else { return };
        let least = estimate(value.re.absolute().low.hypot(&value.im.absolute().low));
        if least > self.size {
            self.size = least;
            self.place = point.place();
        }
    }
}
