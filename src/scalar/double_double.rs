//! An unevaluated sum of two `f64`, after Dekker (1971): about 104 bits, without allocation.
//!
//! It serves the eigendecomposition, where the error of a sum need only be small beside its
//! operands, and where everything is scaled to order one.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use num_traits::{One, Zero};
use rug::{Float, Rational};

use super::traits::{Field, Real};
use super::{complex_ready, forward_operators};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct DoubleDouble {
    high: f64,
    low: f64,
}

/// Enough bits to hold both halves.
const CONVERSION_BITS: u32 = 128;

impl DoubleDouble {
    /// The nearest `f64`.
    pub fn leading(&self) -> f64 {
        self.high
    }

    /// The sine and the cosine of so many turns, to the last bit of an `f64`.
    pub fn sin_cos_of_turns(self) -> (f64, f64) {
        const FULL_TURN: DoubleDouble = DoubleDouble { high: std::f64::consts::TAU, low: 2.449_293_598_294_706_4e-16 };
        let angle = Self::ordered_sum(self.high - self.high.round(), self.low) * FULL_TURN;
        let (sin, cos) = angle.high.sin_cos();
        (sin + cos * angle.low, cos - sin * angle.low)
    }

    /// `large + small` exactly, given |large| ≥ |small|.
    #[inline(always)]
    fn ordered_sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// `a · b` exactly. Splitting needs no fused multiply-add, which a portable build lacks.
    #[inline(always)]
    fn product(a: f64, b: f64) -> Self {
        let split = |x: f64| {
            let spread = x * f64::from((1 << 27) + 1);
            let head = spread - (spread - x);
            (head, x - head)
        };
        let (a1, a2) = split(a);
        let (b1, b2) = split(b);
        let high = a * b;
        Self { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
    }
}

impl AddAssign<&Self> for DoubleDouble {
    #[inline(always)]
    fn add_assign(&mut self, other: &Self) {
        let sum = self.high + other.high;
        let taken = sum - self.high;
        let lost = (self.high - (sum - taken)) + (other.high - taken);
        *self = Self::ordered_sum(sum, lost + (self.low + other.low));
    }
}

impl SubAssign<&Self> for DoubleDouble {
    #[inline(always)]
    fn sub_assign(&mut self, other: &Self) {
        self.add_assign(&-*other);
    }
}

impl MulAssign<&Self> for DoubleDouble {
    #[inline(always)]
    fn mul_assign(&mut self, other: &Self) {
        let main = Self::product(self.high, other.high);
        let cross = self.high * other.low + self.low * other.high;
        *self = Self::ordered_sum(main.high, main.low + cross);
    }
}

impl DivAssign<&Self> for DoubleDouble {
    #[inline(always)]
    fn div_assign(&mut self, other: &Self) {
        let first = self.high / other.high;
        let back = Self::product(first, other.high);
        let rest = ((self.high - back.high) - back.low + self.low) - first * other.low;
        *self = Self::ordered_sum(first, rest / other.high);
    }
}

forward_operators!([] DoubleDouble);
complex_ready!([] DoubleDouble);

impl Neg for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Zero for DoubleDouble {
    #[inline(always)]
    fn zero() -> Self {
        Self::int(0)
    }
    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.high == 0.0
    }
}

impl One for DoubleDouble {
    #[inline(always)]
    fn one() -> Self {
        Self::int(1)
    }
}

impl Field for DoubleDouble {
    fn from_rational(value: &Rational) -> Self {
        Self::from_float(&Float::with_val(CONVERSION_BITS, value))
    }
    fn magnitude(&self) -> f64 {
        self.high.magnitude()
    }
    #[inline(always)]
    fn int(n: i64) -> Self {
        let high = n as f64;
        Self { high, low: (i128::from(n) - high as i128) as f64 }
    }
}

impl Real for DoubleDouble {
    fn bits() -> u32 {
        104
    }
    fn to_float(&self) -> Float {
        Float::with_val(CONVERSION_BITS, self.high) + self.low
    }
    fn from_float(value: &Float) -> Self {
        let high = value.to_f64();
        Self { high, low: Float::with_val(f64::MANTISSA_DIGITS, value - high).to_f64() }
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        if self.is_zero() {
            return self;
        }
        let root = self.high.sqrt();
        let square = Self::product(root, root);
        let rest = (self.high - square.high) - square.low + self.low;
        Self::ordered_sum(root, rest / (root + root))
    }
}
