//! The lengths of the steps, from the error that each has made.

use rug::Float;

/// The next step is this share of the one that would just meet the tolerance. Empirical, as in most codes.
const SAFETY: f64 = 0.8;

/// The most by which a step is longer or shorter than the last. Empirical, as in most codes.
const MOST_CHANGE: f64 = 4.0;

/// Times that agree to all but so many of their bits are the same.
const ROUNDED_BITS: u32 = u32::BITS;

pub(super) struct Control {
    pub proposed: f64,
    /// The power of the length by which the error outgrows what is allowed.
    order: f64,
}

impl Control {
    /// The estimate of a step's error has the order 2·`levels` − 1, and what it is allowed has the order 1/2.
    pub fn new(first: f64, levels: usize) -> Self {
        Self { proposed: first, order: (2.0 * levels as f64 - 1.5).max(1.0) }
    }

    /// Hears that a step of this length has made so many times the error that it may.
    pub fn judge(&mut self, length: f64, excess: f64) {
        let factor = if excess.is_nan() { 0.0 } else { SAFETY * excess.powf(-self.order.recip()) };
        let next = length * factor.clamp(MOST_CHANGE.recip(), MOST_CHANGE);
        // A step that a stop has cut short says little against a longer one.
        self.proposed = if factor >= MOST_CHANGE { next.max(self.proposed) } else { next };
    }

    /// The length of equal steps over the time that is left until a stop, unless the last length still serves. New phases
    /// cost about as much as a step, so it serves while it takes no more than half of the room that [`SAFETY`] leaves, or adds
    /// no more than that again.
    pub fn new_length(&self, left: &Float, last: Option<&Float>) -> Option<Float> {
        let count = (left.clone() / self.proposed).ceil().max(&Float::with_val(2, 1));
        let serves = |last: &Float| {
            let fitted = (left.clone() / last).round();
            let is_whole = (fitted.clone() * last - left).abs() <= left.clone() >> (left.prec() - ROUNDED_BITS);
            let is_near = (SAFETY.sqrt()..=SAFETY.recip()).contains(&(self.proposed / last.to_f64()));
            is_whole && (is_near || fitted == count)
        };
        (!last.is_some_and(serves)).then(|| left.clone() / count)
    }
}
