//! How finely a program wrote its numbers. One number does not show it: `0.5` may stand for sixteen digits.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;

use rug::ops::Pow;
use rug::{Float, Rational};

use crate::error::Result;
use crate::scalar::{Literal, estimate, log_size};

/// Numbers that are this many digits shorter than the others of their file may be short because they are exact.
const SHORTER_BY: usize = 4;
/// Nine in ten rounded numbers have the full length, even where zeros are trimmed. Fewer than this share are no rounded numbers.
const FULL_SHARE: f64 = 0.7;
/// Nobody rounds a coordinate to this few digits and keeps many more of a value.
const TOO_SHORT_FOR_ROUNDING: usize = 3;
/// Up to this many digits, a number is taken to come from `f32`.
const SINGLE_DIGITS: usize = 9;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rounding {
    /// The most significant digits of any number. 0 while all are exact.
    pub digits: usize,
    /// The lowest power of ten in the last place of any number.
    finest: Option<i64>,
    /// How many numbers have each count of digits and each last place.
    lengths: BTreeMap<(usize, i64), usize>,
    /// Whether some number is no fraction with a power of two below the line.
    has_inexact_binary: bool,
}

impl Rounding {
    /// That of binary floats which were never written: the digits that it takes to write one.
    pub fn of_floats(is_single: bool) -> Self {
        let digits = if is_single { SINGLE_DIGITS } else { 17 };
        Self { digits, finest: Some(f64::MIN_10_EXP.into()), ..Self::default() }
    }

    /// The exact value of a number, which from now on counts in this rounding.
    pub fn include(&mut self, literal: &Literal) -> Result<Rational> {
        let value = literal.exact()?;
        if let Some((digits, place)) = literal.digits.zip(literal.last_place()).filter(|_| !literal.is_zero()) {
            self.digits = self.digits.max(digits);
            self.finest = Some(self.finest.map_or(place, |finest| finest.min(place)));
            *self.lengths.entry((digits, place)).or_default() += 1;
            self.has_inexact_binary |= !value.denom().is_power_of_two();
        }
        Ok(value)
    }

    /// Whether these numbers are short because they are exact, beside `others` of the same file.
    pub fn is_exact_beside(&self, others: &Self) -> bool {
        let is_full =
            |&(&(digits, place), _): &(&(usize, i64), &usize)| digits == self.digits || Some(place) == self.finest;
        let full = self.lengths.iter().filter(is_full).map(|(_, count)| count).sum::<usize>();
        let all = self.lengths.values().sum::<usize>();
        let looks_unrounded = !self.has_inexact_binary
            || self.digits <= TOO_SHORT_FOR_ROUNDING
            || (full as f64) < FULL_SHARE * all as f64;
        self.digits + SHORTER_BY <= others.digits && looks_unrounded
    }

    /// The most that writing can have changed a number of this size: half a unit in its last digit.
    pub fn at(&self, size: &Float) -> Float {
        let Some(finest) = self.finest else { return estimate(0) };
        // A little is added so that 1000 counts in its own decade.
        let last_digit = (log_size(size) / LN_10 + 1e-12).floor() + 1.0 - self.digits as f64;
        estimate(10).pow(last_digit.max(finest as f64) as i32) / 2u32
    }

    /// How far a point of a mesh of this size may be from where it was meant to be: by the digits written,
    /// and by adding up widths in the float type that those suggest.
    pub fn of_point(&self, size: &Float, cells: usize) -> Float {
        let arithmetic = match self.digits {
            0 => 0.0,
            1..=SINGLE_DIGITS => 4.0 * f64::from(f32::EPSILON),
            _ => (4 + cells / 2) as f64 * f64::EPSILON,
        };
        self.at(size) + size.clone() * arithmetic
    }

    /// The same for these increasing nodes. Never more than 2% of h.
    pub fn of_nodes(&self, nodes: &[Rational]) -> Float {
        let first = &nodes[0];
        let last = &nodes[nodes.len() - 1];
        let cells = nodes.len() - 1;
        let size = estimate(first).abs().max(&estimate(last).abs());
        self.of_point(&size, cells).min(&(estimate(last.clone() - first) / cells as u32 / 50u32))
    }
}
