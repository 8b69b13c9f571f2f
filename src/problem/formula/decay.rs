//! How fast a formula's Fourier series falls.

use rug::Float;

use super::extension::Extension;
use crate::error::Error;
use crate::limits;
use crate::scalar::{estimate, log_size, readable};

pub(super) fn log2(size: &Float) -> f64 {
    log_size(size) / std::f64::consts::LN_2
}

/// log₂(2^a + 2^b).
pub(super) fn log_sum(a: f64, b: f64) -> f64 {
    if a.min(b) == f64::NEG_INFINITY { a.max(b) } else { a.max(b) + (1.0 + (-(a - b).abs()).exp2()).log2() }
}

pub(super) struct Decay {
    /// For each |n| from 0, log₂ of the sum of the moduli of its waves. In two dimensions, n is the larger of the two numbers.
    pub sizes: Vec<f64>,
    /// log₂ of the error in each of those, and of the size of those beyond the last.
    pub noise: f64,
    /// Whether the noise is that of the bits asked for, and not what the samples left.
    pub has_converged: bool,
    /// Whether the formula's bound asks for more samples than the limit allows.
    pub is_past_the_limit: bool,
    /// The p in |aₙ| ~ n^(−p), over the last octave that aliasing leaves alone.
    pub exponent: f64,
}

impl Decay {
    /// Hears of a bound on the waves past the samples, where the limit keeps that above round-off.
    pub fn include_missed(&mut self, missed: &Float) {
        self.is_past_the_limit = !missed.is_zero();
        self.has_converged &= missed.is_zero();
        self.noise = self.noise.max(log2(missed));
    }

    pub fn is_constant(&self) -> bool {
        self.has_converged && self.sizes[1..].iter().all(|size| size.is_infinite())
    }

    /// Whether the series was seen to fall faster than n^(−`power`).
    pub fn falls_faster_than(&self, power: f64) -> bool {
        self.exponent.is_finite() && self.exponent > power
    }

    /// For each n, log₂ of the sum of the moduli of all waves past it. Those beyond the samples fall at least like n⁻².
    pub fn tails(&self) -> Vec<f64> {
        let beyond = self.noise + 2.0 + (self.sizes.len() as f64).log2();
        let add = |sum: &mut f64, size: &f64| Some(std::mem::replace(sum, log_sum(*sum, *size)));
        let mut tails: Vec<f64> = self.sizes.iter().rev().scan(beyond, add).collect();
        tails.reverse();
        tails
    }

    /// log₂ of a bound on the function.
    pub fn total(&self) -> f64 {
        self.sizes.iter().copied().fold(f64::NEG_INFINITY, log_sum)
    }

    /// Why the series cannot be cut.
    pub fn too_slow(&self, degree: usize, variables: usize, extension: &Extension) -> Error {
        let reach = self.sizes.len();
        let digits = if degree == 0 { "for these digits".into() } else { format!("for these digits at k = {degree}") };
        if self.is_past_the_limit || self.has_converged || variables == 2 && extension.reflection.is_none() {
            return Error::Limit(format!(
                "{digits}, the formula needs more than the limit of {} waves each way along an axis; take smoother \
                 data, a smaller domain or fewer digits",
                reach.min(limits::WAVES / 2)
            ));
        }
        if extension.reflection.is_some() && self.falls_faster_than(0.25) && !self.falls_faster_than(12.0) {
            return Error::Limit(format!(
                "the formula does not reflect smoothly at the walls: its Fourier series falls only like n^-{}; it must be odd \
                 about a Dirichlet wall, and even about a Neumann wall or as a potential",
                readable(&estimate(self.exponent), 2)
            ));
        }
        Error::Limit(match self.falls_faster_than(0.25) {
            true => format!(
                "the formula is not smooth enough {digits}: its Fourier series falls only like \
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
