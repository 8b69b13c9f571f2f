//! Whether a series has enough waves. Its outer waves must be negligible, unless more waves would not make them so.

use super::envelope::{Envelope, Response, Tail, times, weighted_length};
use super::model::{Counts, Model};

/// A tail has stopped falling if its outer half holds this share of what its inner half does. That of a smooth function
/// falls faster once it is negligible. Empirical.
const FLAT: f64 = 0.25;

/// With a V that does not fit the ends, |u| there must stay below this share of its size.
pub(super) const NEGLIGIBLE_AT_ENDS: f64 = 1e-4;

/// What lies this far below an error that a kink makes anyway is not worth any work. A bare margin would cost digits, since
/// the distance of two runs counts several times. Empirical.
pub(super) const BELOW_A_KINK: f64 = 1.0 / 16.0;

/// A tail that is this share of the tolerance is taken for that of a kink, whatever its weight. Empirical.
const FAINT_KINK: f64 = 1e-8;

/// What is found of the tail along one axis.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finding {
    /// It is negligible, or it comes from a kink or from the errors of the steps.
    Settled,
    RoundOff,
    Full,
}

/// The sizes below which a tail has a known cause, each as a root mean square.
#[derive(Clone, Copy)]
pub(super) struct Noise {
    pub of_rounding: f64,
    pub of_steps: f64,
}

/// The outer waves of a series.
pub(super) struct Tails {
    pub axes: [Tail; 2],
    /// How the errors of a scheme respond to each wave. For u itself there is none.
    pub weights: Option<Vec<f64>>,
}

impl Tails {
    pub fn new(model: &Model, counts: Counts, response: Response) -> Self {
        Self {
            axes: [0, 1].map(|axis| Tail::along(axis, model, counts)),
            weights: (response.power() > 0).then(|| response.weights(model, counts)),
        }
    }

    /// The share of the tail along an axis in the whole, in the weight of the errors.
    pub fn weighted_share(&self, axis: usize, sizes: &[f64], weights: &[f64]) -> f64 {
        let of_tail = weighted_length(sizes, &times(weights, &self.axes[axis].whole));
        if of_tail == 0.0 { 0.0 } else { of_tail / weighted_length(sizes, weights) }
    }

    fn length_and_flatness(&self, axis: usize, sizes: &[f64]) -> (f64, bool) {
        let tail = &self.axes[axis];
        let [length, of_outer_half] = [&tail.whole, &tail.outer_half].map(|mask| weighted_length(sizes, mask));
        (length, of_outer_half >= FLAT * length)
    }

    /// Whether the tail is negligible beside what the data's cut leaves out, or is what a kink of V makes of u at the ends.
    pub fn is_of_a_kink(&self, axis: usize, model: &Model, envelope: &Envelope, tolerance: f64) -> bool {
        let (length, is_flat) = self.length_and_flatness(axis, &envelope.sizes);
        let at_ends = envelope.at_ends.min(NEGLIGIBLE_AT_ENDS * envelope.peak);
        let is_faint = length <= FAINT_KINK * tolerance * envelope.peak;
        length <= BELOW_A_KINK * model.floor
            || model.force.mismatch() > 0.0 && (is_faint || is_flat && length <= BELOW_A_KINK * at_ends)
    }

    pub fn judge(&self, axis: usize, model: &Model, envelope: &Envelope, tolerance: f64, noise: Noise) -> Finding {
        if envelope.counts[axis] == 1 {
            return Finding::Settled;
        }
        let sizes = &envelope.sizes;
        let is_negligible = match &self.weights {
            None => self.axes[axis].past_the_cut(sizes) <= tolerance * envelope.peak,
            Some(weights) => self.weighted_share(axis, sizes, weights) <= tolerance,
        };
        if is_negligible {
            return Finding::Settled;
        }
        let (length, is_flat) = self.length_and_flatness(axis, sizes);
        let is_noise = self.weights.is_none() && length <= noise.of_steps.max(noise.of_rounding);
        if is_noise || self.is_of_a_kink(axis, model, envelope, tolerance) {
            Finding::Settled
        } else if is_flat && length <= noise.of_rounding {
            Finding::RoundOff
        } else {
            Finding::Full
        }
    }
}
