//! How fast a formula's Fourier series falls.

use rug::Float;

use crate::error::Error;
use crate::scalar::{estimate, log_size, readable};

pub(super) fn log2(size: &Float) -> f64 {
    log_size(size) / std::f64::consts::LN_2
}

pub(super) struct Decay {
    /// For each |n| from 0, log₂ of the sum of the moduli of its waves. In two dimensions, n is the larger of the two numbers.
    pub sizes: Vec<f64>,
    /// log₂ of the error in each of those, and of the size of those beyond the last.
    pub noise: f64,
    /// Whether the noise is that of the bits asked for, and not what the samples left.
    pub has_converged: bool,
    /// The p in |aₙ| ~ n^(−p), over the last octave that aliasing leaves alone.
    pub exponent: f64,
}

impl Decay {
    pub fn is_constant(&self) -> bool {
        self.has_converged && self.sizes[1..].iter().all(|size| size.is_infinite())
    }

    /// Whether the series was seen to fall faster than n^(−`power`).
    pub fn falls_faster_than(&self, power: f64) -> bool {
        self.exponent.is_finite() && self.exponent > power
    }

    /// Why the series cannot be cut.
    pub fn too_slow(&self, degree: usize, variables: usize) -> Error {
        let reach = self.sizes.len();
        Error::Limit(match self.falls_faster_than(0.25) {
            _ if variables == 2 => format!(
                "for these digits at k = {degree}, the formula needs more than the limit of {reach} waves each way along an \
                 axis; take smoother data, a smaller domain or fewer digits"
            ),
            true => format!(
                "the formula is not smooth enough for these digits at k = {degree}: its Fourier series falls only like \
                 n^-{} near n = {}; for rough data, give the waves that you mean with --waves @FILE",
                readable(&estimate(self.exponent), 2),
                reach / 16
            ),
            false => format!(
                "the formula is not smooth, or oscillates too fast: its Fourier series has not begun to fall by n = {reach}; \
                 give the waves that you mean with --waves @FILE"
            ),
        })
    }
}
