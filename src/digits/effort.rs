//! How much precision a run gets: a first guess, and more of whatever falls short.
//!
//! Nothing here decides a digit. A guess that is too low costs a second attempt.

use rug::Float;

use super::scales::{Scales, bits_of};
use crate::error::{Result, bail};
use crate::evolve::margins::{LOST_BITS, MARGIN_BITS, SMALL_MATRIX};
use crate::evolve::{EigenArithmetic, Method, unknowns};
use crate::limits;
use crate::problem::Initial;
use crate::problem::waves::modulus;
use crate::scalar::estimate;
use crate::scheme::case::Case;
use crate::scheme::wave_ring::{FEW_HARMONICS, most_harmonics};

/// How much wider the second run is: one word of MPFR.
pub(super) const WIDER: u32 = u64::BITS;
/// How many more bits of a formula's data the second run has.
pub(super) const FINER: u32 = LOST_BITS;
/// Spare bits for the constants that the estimates leave out. In MPFR they cost next to nothing. Empirical.
pub(super) const SPARE: u32 = 32;

/// The digits that the radius must allow: more than are shown, so that orders are certain too.
pub(super) fn guarded(digits: usize) -> u32 {
    digits.max(3) as u32 + 2
}

/// The bits that hold the guarded digits.
pub(super) fn target_bits(digits: usize) -> u32 {
    (guarded(digits) * 10).div_ceil(3)
}

/// The three precisions of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Effort {
    /// The width of the vectors.
    pub bits: u32,
    /// The arithmetic of the eigendecomposition.
    pub eigen: EigenArithmetic,
    /// The accuracy to which a formula's series is taken.
    pub data_bits: u32,
}

/// Which precisions were too low.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Shortfall {
    pub bits: bool,
    pub eigen: bool,
    pub data: bool,
}

impl Effort {
    /// The first effort, and the size below which harmonics are lumped.
    pub fn first(case: &Case, method: &Method, scales: &Scales, digits: usize) -> Result<(Self, Float)> {
        let evolution_bits = target_bits(digits) + bits_of(&scales.stiffness);
        let bits = whole_words(evolution_bits + scales.cancelled_bits() + SPARE);
        if bits + WIDER > limits::BITS {
            bail!(
                Limit,
                "k = {}, N = {} needs {bits} bits with these settings, past the limit of {}; take fewer digits \
                 or less extreme numbers",
                case.degree,
                case.grid.cells(),
                limits::BITS - WIDER
            );
        }
        let needed = evolution_bits + 2 + depth_below_decomposed(case, method, scales.cancelled_bits());
        let eigen =
            if method.decomposes() { cheapest_arithmetic(case, needed, bits) } else { EigenArithmetic::Working };
        let (eigen, lump_below) = lumping(case, method, scales, eigen, bits, evolution_bits);
        Ok((Self { bits, eigen, data_bits: target_bits(digits) + MARGIN_BITS + 1 }, lump_below))
    }

    /// The effort of the second run.
    pub fn finer(self) -> Self {
        Self { bits: self.bits + WIDER, data_bits: self.data_bits + FINER, ..self }
    }

    /// The next effort. It is this one if nothing falls short, or nothing can grow.
    pub fn raised(self, shortfall: Shortfall) -> Self {
        let needs_bits = shortfall.bits || shortfall.eigen && self.eigen == EigenArithmetic::Working;
        let bits = if needs_bits { (2 * self.bits + 1).min(limits::BITS - WIDER).max(self.bits) } else { self.bits };
        let is_next = |&next: &EigenArithmetic| shortfall.eigen && next > self.eigen && next.bits(bits) <= bits;
        let eigen = EigenArithmetic::ALL.into_iter().find(is_next).unwrap_or(self.eigen);
        let data_bits = match shortfall.data {
            true => (2 * self.data_bits).min(limits::BITS),
            // The estimate of the truncation may be what is wrong, so it never stands still.
            false if (bits, eigen) != (self.bits, self.eigen) => self.data_bits + FINER,
            false => self.data_bits,
        };
        Self { bits, eigen, data_bits }
    }
}

/// MPFR is quickest one bit short of a whole number of words.
pub(crate) fn whole_words(bits: u32) -> u32 {
    (bits + 1).next_multiple_of(64) - 1
}

/// How many bits the smallest measure may lie below the part of u_h that goes through the decomposition.
/// The error of order 2k + 2 has `cancelled` bits, and the defect has the order of the initial error.
fn depth_below_decomposed(case: &Case, method: &Method, cancelled: u32) -> u32 {
    let bits_for_orders = |orders: u32| orders * cancelled / (2 * case.degree as u32 + 2);
    match (method, case.problem.initial) {
        (Method::Amplified(_), _) => cancelled,
        _ if case.grid.widths.len() > 1 => 0,
        (_, Initial::Corrected | Initial::Paper | Initial::Adapted) => bits_for_orders(3),
        (_, Initial::Star) => bits_for_orders(2),
        _ => cancelled / 2,
    }
}

fn cheapest_arithmetic(case: &Case, needed: u32, working: u32) -> EigenArithmetic {
    let is_worthwhile = |eigen: &EigenArithmetic| *eigen > EigenArithmetic::F64 || unknowns(case) > SMALL_MATRIX;
    let mut choices = EigenArithmetic::ALL.into_iter().filter(is_worthwhile);
    choices.find(|eigen| (needed..=working).contains(&eigen.bits(working))).unwrap_or(EigenArithmetic::Working)
}

/// With many harmonics on a large ring: the arithmetic, and the size below which they are lumped.
/// Waves of size a that go through the decomposition whole have the error ε‖S‖τ a, which must stay
/// below the last digit of the smallest error.
fn lumping(
    case: &Case,
    method: &Method,
    scales: &Scales,
    eigen: EigenArithmetic,
    bits: u32,
    evolution_bits: u32,
) -> (EigenArithmetic, Float) {
    let count = most_harmonics(&case.waves, case.grid.repeats);
    if !matches!(method, Method::Exact) {
        return (eigen, estimate(f64::INFINITY));
    }
    if count <= FEW_HARMONICS {
        return (eigen, estimate(0));
    }
    let threshold = |eigen: EigenArithmetic| {
        (scales.smallest_error.clone() << eigen.bits(bits) >> (evolution_bits + 2)) / count as u32
    };
    let separate = case.waves.iter().filter(|(_, amplitude)| modulus(amplitude) >= threshold(eigen)).count();
    let wider = EigenArithmetic::DoubleDouble;
    let pays =
        separate > 2 * FEW_HARMONICS && eigen < wider && wider.bits(bits) <= bits && wider.admits(case, bits).is_ok();
    let eigen = if pays { wider } else { eigen };
    (eigen, threshold(eigen))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_depth_below_the_decomposed_part_depends_on_the_initial_data() {
        let depth = |initial| depth_below_decomposed(&Case::with(&[("initial", initial)], 4, 8), &Method::Exact, 100);
        assert_eq!(["l2", "corrected", "star"].map(depth), [50, 30, 20]);
    }
}
