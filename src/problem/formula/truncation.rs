//! Where a formula's series is cut, and what that can change.
//!
//! The errors are linear in the data. The error that wave n causes grows no faster than |aₙ| nᵖ,
//! with p = 2k + 4: the order 2k, two for the ω²T in the phase error, and two for a tuned flux. So
//! the series is cut in that weight, however small the errors themselves are.

use rug::Float;

use super::expansion::Expansion;
use crate::error::Result;
use crate::limits;
use crate::problem::waves::Waves;
use crate::scalar::estimate;

/// A finite sum of waves, with estimates of what is missing from it.
#[derive(Clone)]
pub(crate) struct Truncation {
    pub waves: Waves,
    /// Σ |aₙ| nᵖ over what is missing, as a share of the largest term kept.
    pub relative_error: Float,
    /// Σ |aₙ| n² over what is missing, which bounds it and its first two derivatives in 2πx/(b − a).
    pub absolute_error: Float,
}

/// log₂(2^a + 2^b).
fn log_sum(a: f64, b: f64) -> f64 {
    if a.min(b) == f64::NEG_INFINITY { a.max(b) } else { a.max(b) + (1.0 + (-(a - b).abs()).exp2()).log2() }
}

/// log₂ of 2δ M^(p+1), given log₂ δ. It bounds Σ δ |n|ᵖ over |n| < M, for amplitudes that are each off by δ.
fn weighted_noise(noise: f64, count: usize, power: f64) -> f64 {
    noise + 1.0 + (power + 1.0) * (count as f64).log2()
}

impl Truncation {
    /// Waves from which nothing is missing.
    pub fn exact(waves: Waves) -> Self {
        Self { waves, relative_error: estimate(0), absolute_error: estimate(0) }
    }

    /// The fewest waves whose relative error is at most 2^(−`accuracy`). `None` if the noise is above that.
    pub(super) fn of(expansion: &Expansion, degree: usize, accuracy: u32) -> Result<Option<Self>> {
        let (count, power) = (expansion.sizes.len(), 2.0 * degree as f64 + 4.0);
        let term = |n: usize, power: f64| expansion.sizes[n] + power * (n as f64).log2();
        let noise = |power: f64| weighted_noise(expansion.noise, count, power);
        let leading = (1..count).map(|n| term(n, power)).fold(f64::NEG_INFINITY, f64::max);
        let allowed = leading - f64::from(accuracy);
        let (mut highest, mut missing) = (count - 1, noise(power));
        if missing >= allowed {
            return Ok(None);
        }
        while log_sum(missing, term(highest, power)) <= allowed {
            (missing, highest) = (log_sum(missing, term(highest, power)), highest - 1);
        }
        if expansion.sizes[1..=highest].iter().filter(|size| size.is_finite()).count() >= limits::WAVES / 2 {
            return Err(expansion.too_slow(degree));
        }
        let absolute = (highest + 1..count).map(|n| term(n, 2.0)).fold(noise(2.0), log_sum);
        let (relative_error, absolute_error) = (estimate(missing - leading).exp2(), estimate(absolute).exp2());
        Ok(Some(Self { waves: expansion.waves(highest)?, relative_error, absolute_error }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_noise_of_every_amplitude_counts_with_the_largest_weight() {
        assert_eq!(weighted_noise(-100.0, 8, 4.0), -84.0);
    }
}
