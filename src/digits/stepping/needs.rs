//! What the values of one attempt lack, by its cause.

use crate::evolve::stepped::RippleSpectrum;

/// The first effort aims at no more digits than this. Up to here, steps for the smooth modes get all the work that they need.
pub(super) const ASSURED_DIGITS: usize = 6;

pub(super) fn bits_of_digits(digits: usize) -> u32 {
    (digits as u32 * 10).div_ceil(3) + 4
}

/// The bits by which the radius of some value is too wide.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    /// For the cuts and the steps of the smooth modes, and the part of that which the assured digits need.
    pub accuracy: f64,
    pub assured_accuracy: f64,
    /// For the steps of the stiff modes, and the part of that which gives every error a first digit.
    pub ripple: f64,
    pub ripple_for_a_first_digit: f64,
    pub ripple_spectrum: RippleSpectrum,
    /// Whether rounding is a cause; and whether it could be, had the equation magnified it.
    pub rounding: bool,
    pub grown_rounding: bool,
    /// Whether a kink is a cause; and whether a better bound on |u| at the ends would help.
    pub kink: bool,
    pub size_at_ends: bool,
    /// Whether some error has no digit at all; whether one of `l2`, `proj`, `flux` and `cell_avg` has none; and whether one of
    /// those falls short.
    pub lacks_all_digits: bool,
    pub lacks_a_main_error: bool,
    pub is_of_a_main_error: bool,
}

impl Needs {
    /// After a run that overflowed.
    pub fn after_overflow() -> Self {
        const BITS: f64 = 8.0;
        Self {
            accuracy: BITS,
            assured_accuracy: BITS,
            lacks_all_digits: true,
            lacks_a_main_error: true,
            is_of_a_main_error: true,
            ..Self::default()
        }
    }

    pub fn is_anything_short(&self) -> bool {
        self.accuracy > 0.0 || self.ripple > 0.0 || self.rounding
    }

    /// The needs after so many attempts. A value that still falls short lies near a tie, or its rounding errors have grown.
    pub fn after(self, attempts: usize) -> Self {
        let raised = |need: f64| if need > 0.0 { need + attempts as f64 - 1.0 } else { need };
        let [accuracy, assured_accuracy, ripple] = [self.accuracy, self.assured_accuracy, self.ripple].map(raised);
        let rounding = self.rounding || self.grown_rounding && attempts > 1;
        Self { accuracy, assured_accuracy, ripple, rounding, ..self }
    }

    /// Hears that the smooth modes of a value lack so many bits for so many digits.
    pub fn add_accuracy(&mut self, bits: f64, digits: usize) {
        let beyond = f64::from(bits_of_digits(digits) - bits_of_digits(digits.min(ASSURED_DIGITS)));
        (self.accuracy, self.assured_accuracy) = (self.accuracy.max(bits), self.assured_accuracy.max(bits - beyond));
    }
}
