//! A fraction, or a fraction times π: an end of the domain, or an end time.

use std::fmt;

use rug::float::Constant;
use rug::{Float, Rational};

use crate::error::{Result, bail, quoted};
use crate::scalar::{estimate, parse_number, readable, scientific};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PiMultiple {
    pub factor: Rational,
    pub times_pi: bool,
}

impl PiMultiple {
    pub fn value(&self, bits: u32) -> Float {
        match self.times_pi {
            true => Float::with_val(bits, Constant::Pi) * &self.factor,
            false => Float::with_val(bits, &self.factor),
        }
    }

    pub fn scaled(&self, by: Rational) -> Self {
        Self { factor: by * &self.factor, times_pi: self.times_pi }
    }

    /// The sum, if it is again of this form.
    pub fn exact_sum(&self, other: &Self) -> Option<Self> {
        let times_pi = if self.factor.is_zero() { other.times_pi } else { self.times_pi };
        let is_alike = times_pi == other.times_pi || other.factor.is_zero();
        is_alike.then(|| Self { factor: self.factor.clone() + &other.factor, times_pi })
    }

    /// The sum, to this many bits, even if the two nearly cancel. π is irrational, so the guard bits
    /// come to outnumber those that cancel.
    pub fn plus(&self, other: &Self, bits: u32) -> Float {
        if let Some(sum) = self.exact_sum(other) {
            return sum.value(bits);
        }
        let mut guard = 64;
        loop {
            let first = self.value(bits + guard);
            let sum = other.value(bits + guard) + &first;
            if *sum.as_abs() > first.abs() >> (guard - 8) {
                return Float::with_val(bits, sum);
            }
            guard *= 2;
        }
    }

    /// The simplest number within `slack` of `value`: a decimal, a small fraction or such a multiple of π.
    pub fn near(value: &Rational, slack: &Float) -> Self {
        const LARGEST_DENOMINATOR: u32 = 12;
        let plain = |factor| Self { factor, times_pi: false };
        let is_near = |guess: &Self| (guess.value(256) - value).abs() <= *slack;
        let fractions = (1..=LARGEST_DENOMINATOR).flat_map(|below| {
            [false, true].map(|times_pi| {
                let unit = Self { factor: (1, below).into(), times_pi };
                unit.scaled((value / unit.value(256)).to_integer().unwrap_or_default().into())
            })
        });
        // Only a long decimal is taken for a rounded one.
        let decimals = (1..=12)
            .filter(|_| *slack < estimate(value).abs() * 1e-12)
            .filter_map(|digits| parse_number(&scientific(&Float::with_val(256, value), digits)).ok());
        fractions.chain(decimals.map(plain)).find(is_near).unwrap_or_else(|| plain(value.clone()))
    }

    /// As people write it: `-pi`, `3pi/2`, `0.25`.
    pub fn readable(&self) -> String {
        if !self.times_pi || self.factor.is_zero() {
            return readable_fraction(&self.factor);
        }
        let above = match self.factor.numer().to_i8() {
            Some(1) => String::new(),
            Some(-1) => "-".into(),
            _ => self.factor.numer().to_string(),
        };
        if self.factor.is_integer() { format!("{above}pi") } else { format!("{above}pi/{}", self.factor.denom()) }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let plain = text.trim().to_lowercase().replace('π', "pi");
        let Some((before, after)) = plain.split_once("pi") else {
            return Ok(Self { factor: parse_number(text)?, times_pi: false });
        };
        let factor = match before.trim_end_matches(['*', ' ']) {
            sign @ ("" | "+" | "-") => parse_number(&format!("{sign}1"))?,
            number => parse_number(number)?,
        };
        let share = match after.trim_start() {
            divisor if divisor.is_empty() || divisor.starts_with('/') => parse_number(&format!("1{divisor}"))?,
            _ => bail!(Invalid, "{} is not a number; write it like 1.5, 2pi or pi/2", quoted(text)),
        };
        Ok(Self { factor: factor * share, times_pi: true })
    }
}

impl fmt::Display for PiMultiple {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.factor, if self.times_pi { "pi" } else { "" })
    }
}

/// A fraction as such, or as a decimal if that is exact and shorter.
pub(crate) fn readable_fraction(value: &Rational) -> String {
    let fraction = value.to_string();
    let decimal = readable(&Float::with_val(256, value), 15);
    let long_decimal = readable(&Float::with_val(256, value), 40);
    let exact = [decimal, long_decimal].into_iter().find(|text| parse_number(text).as_ref() == Ok(value));
    exact.filter(|decimal| decimal.len() < fraction.len()).unwrap_or(fraction)
}

/// The bits that it takes to write a fraction.
pub(crate) fn height(value: &Rational) -> u32 {
    value.numer().significant_bits() + value.denom().significant_bits()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_keeps_its_bits_however_many_cancel() {
        let pi = |bits| Float::with_val(bits, Constant::Pi);
        for cancelled in [60, 68, 200] {
            let near = PiMultiple { factor: -pi(cancelled).to_rational().unwrap(), times_pi: false };
            let sum = PiMultiple::parse("pi").unwrap().plus(&near, 53);
            assert!((sum / (pi(1000) - pi(cancelled)) - 1u32).abs() < 1e-15, "{cancelled}");
        }
    }

    #[test]
    fn only_a_long_decimal_is_taken_for_a_shorter_one() {
        let near =
            |(value, slack): (&str, f64)| PiMultiple::near(&parse_number(value).unwrap(), &estimate(slack)).readable();
        assert_eq!([("0.1234500000000001", 1e-15), ("0.123451", 1e-5)].map(near), ["0.12345", "0.123451"]);
    }
}
