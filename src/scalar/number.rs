//! A value with a radius of uncertainty, which prints only the digits that the radius allows.

use std::fmt;

use rug::ops::Pow;
use rug::{Assign, Float};

/// A float for bounds and estimates: few bits, but no overflow or underflow.
pub(crate) fn estimate<S>(source: S) -> Float
where
    Float: Assign<S>,
{
    Float::with_val(64, source)
}

/// ln |x| to a few units in the last place, for any exponent and also near 1. MPFR's own logarithm
/// would be most of the cost of reading a table.
pub(crate) fn log_size(x: &Float) -> f64 {
    match x.to_f64_exp() {
        (mantissa, 0 | 1) if mantissa != 0.0 => (x.clone().abs() - 1u32).to_f64().ln_1p(),
        (mantissa, exponent) => mantissa.abs().ln() + f64::from(exponent) * std::f64::consts::LN_2,
    }
}

/// `value` rounded to `digits` significant digits, as in `4.20e-03`.
pub(crate) fn scientific(value: &Float, digits: usize) -> String {
    let (negative, figures, exponent) = value.to_sign_string_exp(10, Some(digits));
    let Some(exponent) = exponent else { return figures };
    let sign = if negative { "-" } else { "" };
    let point = if digits > 1 { "." } else { "" };
    format!("{sign}{}{point}{}e{:+03}", &figures[..1], &figures[1..], exponent - 1)
}

/// A computed number and the significant digits of it that are shown.
///
/// It prints in scientific notation, and may lie far outside the range of `f64`.
#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    value: Float,
    radius: Float,
    digits: usize,
}

/// A value this many digits closer to a rounding boundary than its last digit is taken to lie on it.
const TIE_DIGITS: usize = 20;

impl Number {
    /// `value ± radius` with as many of `digits` as every point of that interval rounds to.
    /// `None` when not even one digit is certain.
    pub(crate) fn confirmed(value: Float, radius: Float, digits: usize) -> Option<Self> {
        let wide = Float::with_val(value.prec() + 64, &value);
        let (low, high) = (wide.clone() - &radius, wide + &radius);
        let tie = radius <= estimate(&*value.as_abs()) / estimate(10).pow((digits + TIE_DIGITS) as u32);
        let certain = |&d: &usize| tie || scientific(&low, d) == scientific(&high, d);
        let digits = (1..=digits).rev().find(certain)?;
        Some(Self { value, radius, digits })
    }

    /// A value that is known to all its bits.
    pub(crate) fn exact(value: Float, digits: usize) -> Self {
        Self::with_radius(value, estimate(0), digits)
    }

    /// A value whose digits the caller has confirmed.
    pub(crate) fn with_radius(value: Float, radius: Float, digits: usize) -> Self {
        Self { value, radius, digits }
    }

    /// The value, with all the bits that were computed. Only [`digits`](Self::digits) are vouched for.
    pub fn value(&self) -> &Float {
        &self.value
    }

    /// The nearest `f64`, which is 0 below that type's range.
    pub fn to_f64(&self) -> f64 {
        self.value.to_f64()
    }

    /// How many significant digits are shown.
    pub fn digits(&self) -> usize {
        self.digits
    }

    pub(crate) fn radius(&self) -> &Float {
        &self.radius
    }

    /// The natural logarithm of the size, which is an ordinary `f64` for any value but zero.
    pub(crate) fn ln(&self) -> f64 {
        log_size(&self.value)
    }

    /// The radius as a share of the value.
    pub(crate) fn relative_radius(&self) -> f64 {
        estimate(&self.radius / &self.value).to_f64().abs()
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&scientific(&self.value, self.digits))
    }
}
