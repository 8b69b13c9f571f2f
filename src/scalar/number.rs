//! A value with a radius of uncertainty, which prints only the digits that the radius allows.

use std::fmt;

use rug::float::Round;
use rug::ops::Pow;
use rug::{Assign, Float};

/// A float for bounds and estimates: few bits, but no overflow or underflow.
pub(crate) fn estimate<S>(source: S) -> Float
where
    Float: Assign<S>,
{
    Float::with_val(64, source)
}

/// The largest of some sizes; 0 if there is none.
pub(crate) fn largest(sizes: impl IntoIterator<Item = Float>) -> Float {
    sizes.into_iter().fold(estimate(0), |top, size| top.max(&size))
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
    scientific_towards(value, digits, Round::Nearest)
}

/// The same, rounded in the given direction.
pub(crate) fn scientific_towards(value: &Float, digits: usize, round: Round) -> String {
    let (negative, figures, exponent) = value.to_sign_string_exp_round(10, Some(digits), round);
    let Some(exponent) = exponent else { return figures };
    let sign = if negative { "-" } else { "" };
    let point = if digits > 1 { "." } else { "" };
    format!("{sign}{}{point}{}e{:+03}", &figures[..1], &figures[1..], exponent - 1)
}

/// `value` to at most `digits` significant digits, as people write it: `4`, `0.25`, `470` or `5.6e7`.
pub(crate) fn readable(value: &Float, digits: usize) -> String {
    let text = scientific(value, digits);
    match text.split_once('e').map(|(mantissa, exponent)| (mantissa, exponent.parse().unwrap_or(0))) {
        // Up to 15 digits pass through `f64` unchanged.
        Some((_, -4..=5)) if digits <= 15 => text.parse::<f64>().map_or(text, |plain| plain.to_string()),
        Some((mantissa, exponent)) if mantissa.contains('.') => {
            format!("{}e{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.'))
        }
        Some((mantissa, exponent)) => format!("{mantissa}e{exponent}"),
        None => text,
    }
}

/// Writes a number's text in the format's width, by default to the right. `Formatter::pad` would
/// take the format's precision for a count of characters, and cut the exponent off.
pub(crate) fn pad(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    let room = f.width().unwrap_or(0).saturating_sub(text.chars().count());
    let before = match f.align() {
        Some(fmt::Alignment::Left) => 0,
        Some(fmt::Alignment::Center) => room / 2,
        Some(fmt::Alignment::Right) | None => room,
    };
    let fill = |count: usize| f.fill().to_string().repeat(count);
    let padded = fill(before) + text + &fill(room - before);
    f.write_str(&padded)
}

/// A computed number and the significant digits of it that are shown.
///
/// It prints in scientific notation, and may lie far outside the range of `f64`. A format's precision
/// asks for that many significant digits, of which it prints no more than it has.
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

    /// The text with at most this many digits.
    pub(crate) fn text(&self, most: Option<usize>) -> String {
        scientific(&self.value, most.map_or(self.digits, |most| most.clamp(1, self.digits)))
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
        pad(f, &self.text(f.precision()))
    }
}
