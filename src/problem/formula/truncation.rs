//! Where a formula's series is cut, and what that can change.
//!
//! The errors are linear in the data. The error that wave n causes grows no faster than |aₙ| nᵖ times the gain of
//! its ring, with p = 2k + 4: the order 2k, two for the ω²T in the phase error, and two for a tuned flux. So
//! the series is cut in that weight, however small the errors themselves are.

use rug::Float;

use super::decay::{Decay, log_sum};
use super::extension::Images;

use crate::problem::waves::WaveSum;
use crate::scalar::estimate;

/// A finite sum of waves, with estimates of what is missing from it.
#[derive(Clone)]
pub(crate) struct Truncation<W = WaveSum> {
    pub waves: W,
    /// Σ |aₙ| nᵖ over what is missing, as a share of the largest term kept.
    pub relative_error: Float,
    /// Σ |aₙ| n² over what is missing, which bounds it and its first two derivatives in 2πx/(b − a).
    pub absolute_error: Float,
    /// Σ |aₙ| over what is missing and not counted in those two. It is 0 unless the series is cut at a kink.
    pub floor: Float,
}

/// How the errors of one scheme respond to the waves.
pub(crate) struct Response<'a> {
    pub degree: usize,
    /// log₂ of the further factor by which the scheme magnifies the wave n, where P* nearly fails on its ring.
    pub ring_gain: &'a dyn Fn(u64) -> f64,
    /// The wave from which the mesh resolves nothing, so that errors stop growing with n.
    pub finest_wave: f64,
}

impl Response<'_> {
    /// That of a scheme of this degree on no mesh in particular.
    pub fn of_degree(degree: usize) -> Self {
        Self { degree, ring_gain: &|_| 0.0, finest_wave: 0.0 }
    }
}

/// log₂ of the share of the data that a cut may leave out, where a kink keeps its series from converging. Whoever turns
/// the images off has asked for a kink.
fn largest_floor(images: Images) -> f64 {
    if images == Images::Auto { -13.0 } else { -4.0 }
}

/// Past a kink's first waves, each further bit costs more waves than it is worth. So many are kept in any case.
const WAVES_OF_A_KINK: f64 = 512.0;

/// log₂ of 2δ M^(p+1), given log₂ δ. It bounds Σ δ |n|ᵖ over |n| < M, for amplitudes that are each off by δ.
fn weighted_noise(noise: f64, count: usize, power: f64) -> f64 {
    noise + 1.0 + (power + 1.0) * (count as f64).log2()
}

impl<W> Truncation<W> {
    /// Waves from which nothing is missing.
    pub fn exact(waves: W) -> Self {
        Self { waves, relative_error: estimate(0), absolute_error: estimate(0), floor: estimate(0) }
    }

    /// The same errors for other waves.
    pub fn map<V>(self, change: impl FnOnce(W) -> V) -> Truncation<V> {
        Truncation {
            waves: change(self.waves),
            relative_error: self.relative_error,
            absolute_error: self.absolute_error,
            floor: self.floor,
        }
    }
}

impl Truncation<usize> {
    /// The lowest |n| past which the relative error is at most 2^(−`accuracy`). `None` if the noise is above that.
    pub(super) fn of(decay: &Decay, response: &Response, variables: usize, accuracy: u32) -> Option<Self> {
        let count = decay.sizes.len();
        let power = 2.0 * response.degree as f64 + 4.0;
        let term = |n: usize, power: f64| decay.sizes[n] + power * (n as f64).log2();
        let noise = |power: f64| weighted_noise(decay.noise, count, power);
        let leading = (1..count).map(|n| term(n, power)).fold(f64::NEG_INFINITY, f64::max);
        let allowed = leading - f64::from(accuracy);
        // The waves some way past the last are below the noise too, and may lie on a ring of high gain.
        let mut gains: Vec<f64> = (0..4 * count as u64).map(response.ring_gain).collect();
        if variables > 1 {
            // A wave whose larger number is n may lie on any ring up to that, along both axes.
            gains.iter_mut().fold(0.0, |top: f64, gain| {
                *gain = top.max(2.0 * *gain);
                *gain
            });
        }
        let mut missing = noise(power) + gains.iter().copied().fold(0.0, f64::max);
        if !decay.has_converged && !decay.falls_faster_than(power + 1.0) {
            // What the samples could not resolve may be any short wave.
            missing = missing.max(decay.noise + power * response.finest_wave.log2());
        }
        let mut highest = count - 1;
        let weighted = |n: usize| term(n, power) + gains[n];
        if missing >= allowed {
            return None;
        }
        while log_sum(missing, weighted(highest)) <= allowed {
            missing = log_sum(missing, weighted(highest));
            highest -= 1;
        }
        let absolute = (highest + 1..count).map(|n| term(n, 2.0)).fold(noise(2.0), log_sum);
        let relative_error = estimate(missing - leading).exp2();
        let absolute_error = estimate(absolute).exp2();
        Some(Self { waves: highest, relative_error, absolute_error, floor: estimate(0) })
    }

    /// The lowest |n| past which at most 2^(−`accuracy`) of the function is missing. But once the series has stopped falling
    /// faster than n⁻⁴, it ends at `highest`. No series has more than `limit` waves. `None` if that leaves out too much
    /// for a faint kink.
    pub(super) fn within(decay: &Decay, images: Images, accuracy: u32, highest: usize, limit: usize) -> Option<Self> {
        let tails = decay.tails();
        let total = decay.total();
        let price = |n: &usize| tails[*n] + 4.0 * (*n as f64).log2();
        let knee = (tails.len().min(8) - 1..tails.len()).min_by(|a, b| price(a).total_cmp(&price(b)))?;
        let allowed = (total - f64::from(accuracy)).max(tails[tails.len() - 1] + 1.0);
        let cut = tails.iter().position(|tail| *tail <= allowed).unwrap_or(0).min(highest.max(knee)).min(limit / 2 - 1);
        let is_faint = tails[cut] <= total + largest_floor(images).max(-f64::from(accuracy)) || total.is_infinite();
        is_faint.then(|| Self { floor: estimate(tails[cut]).exp2(), ..Self::exact(cut) })
    }

    /// The cut for a series that does not converge in the weight of the errors.
    pub(super) fn at_kink(decay: &Decay, response: &Response, images: Images, accuracy: u32) -> Option<Self> {
        // About so many bits cancel in the L² error.
        let cancelled = (response.degree + 1) as f64 * (response.finest_wave / 16.0).max(2.0).log2();
        let highest = (2.0 * response.finest_wave).clamp(WAVES_OF_A_KINK / 4.0, WAVES_OF_A_KINK);
        Self::within(decay, images, accuracy + cancelled as u32, highest as usize, crate::limits::WAVES)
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
