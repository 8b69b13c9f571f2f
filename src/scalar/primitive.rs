//! The traits for `f32`, `f64` and exact fractions.

use rug::{Float, Rational};

use super::traits::{Field, Real};

macro_rules! hardware_float {
    ($type:ty, $convert:ident) => {
        impl Field for $type {
            fn from_rational(value: &Rational) -> Self {
                Float::with_val(Self::MANTISSA_DIGITS, value).$convert()
            }
            fn magnitude(&self) -> f64 {
                if self.is_normal() {
                    // The exponent field of an `f64`, counted as MPFR counts.
                    return ((f64::from(*self).to_bits() >> 52) & 0x7ff) as f64 - 1022.0;
                }
                self.to_float().get_exp().map_or(f64::NEG_INFINITY, f64::from)
            }
            #[inline]
            fn int(n: i64) -> Self {
                n as Self
            }
        }

        impl Real for $type {
            fn bits() -> u32 {
                Self::MANTISSA_DIGITS
            }
            fn to_float(&self) -> Float {
                Float::with_val(Self::MANTISSA_DIGITS, *self)
            }
            fn from_float(value: &Float) -> Self {
                value.$convert()
            }
            #[inline]
            fn sqrt(self) -> Self {
                <$type>::sqrt(self)
            }
            #[inline]
            fn abs(self) -> Self {
                <$type>::abs(self)
            }
            // `sin_cos` stays MPFR's: correctly rounded, so the same on every platform.
        }
    };
}
hardware_float!(f32, to_f32);
hardware_float!(f64, to_f64);

impl Field for Rational {
    fn from_rational(value: &Rational) -> Self {
        value.clone()
    }
    fn magnitude(&self) -> f64 {
        if self.is_zero() { f64::NEG_INFINITY } else { 0.0 }
    }
    fn int(n: i64) -> Self {
        n.into()
    }
    fn times(self, n: i64) -> Self {
        self * n
    }
    fn over(self, n: i64) -> Self {
        self / n
    }
}
