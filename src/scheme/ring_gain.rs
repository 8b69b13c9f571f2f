//! How much P* magnifies the waves of a ring on which it nearly fails.
//!
//! On the ring with the twist exp(iφ), the determinant of P*'s equations is a multiple of t − 2 cos φ, where t is the
//! trace of the product of the matrices Q over one period. P* divides by it once, and each correction once more.

use std::f64::consts::TAU;

use rug::Float;
use rug::float::Constant;

use super::assumption::{cells_of, is_local, period_transfer};
use super::correction;
use crate::problem::Flux;
use crate::problem::mesh::Grid;
use crate::problem::pi_multiple::height;

#[derive(Clone)]
pub(crate) struct RingGains {
    repeats: u64,
    trace: f64,
    /// log₂ of the least |t − 2 cos φ| on any ring. `f64` could not tell it from zero.
    least_gap: f64,
    divisions: f64,
}

impl RingGains {
    /// For a P* that exists. `None` if it is local, and so the same on every ring, or if walls leave one ring.
    pub fn new(flux: &Flux, degree: usize, grid: &Grid) -> Option<Self> {
        let trace = (!is_local(flux) && !flux.ends.are_walls())
            .then(|| period_transfer(&cells_of(flux, degree, grid)).trace())?;
        let bits = 256 + 2 * height(&trace).min(2048);
        let turn = Float::with_val(bits, Constant::Pi) * 2u32 / grid.repeats;
        let nearest_class = ((Float::with_val(bits, &trace) / 2u32).clamp(&-1, &1).acos() / &turn).round();
        let least_gap = ((turn * nearest_class).cos() * 2u32 - &trace).abs().log2().to_f64();
        Some(Self {
            repeats: grid.repeats,
            trace: trace.to_f64(),
            least_gap,
            divisions: 1.0 + correction::count(degree) as f64,
        })
    }

    /// log₂ of the gain for the wave n, and 0 at least.
    pub fn of(&self, number: u64) -> f64 {
        const ROUND_OFF: f64 = 1e-13;
        let gap = (self.trace - 2.0 * (TAU * (number % self.repeats) as f64 / self.repeats as f64).cos()).abs();
        self.divisions * -if gap < ROUND_OFF { self.least_gap } else { gap.log2() }.min(0.0)
    }
}
