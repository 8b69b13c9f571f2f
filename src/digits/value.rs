//! What a computed error can be, and the order between two of them.

use std::fmt;

use crate::scalar::{Number, log_size};

/// One computed quantity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number, all of whose shown digits are confirmed.
    Confirmed(Number),
    /// Zero: round-off alone, even with three times the bits that a true error would need.
    Zero,
    /// What a fixed precision gave where its round-off has spoiled the leading digits.
    Floor(Number),
    /// The set of special points is empty.
    Empty,
    /// No digit could be confirmed within the [`limits`](crate::limits).
    Unconfirmed,
}

impl Value {
    /// The number, if it is confirmed and not zero.
    pub fn number(&self) -> Option<&Number> {
        match self {
            Self::Confirmed(number) => Some(number),
            _ => None,
        }
    }

    /// One word for the kind of value: `confirmed`, `zero`, `floor`, `empty` or `unconfirmed`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Confirmed(_) => "confirmed",
            Self::Zero => "zero",
            Self::Floor(_) => "floor",
            Self::Empty => "empty",
            Self::Unconfirmed => "unconfirmed",
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Confirmed(number) => number.fmt(f),
            Self::Zero => f.pad("0"),
            Self::Floor(number) => f.pad(&format!("{number}*")),
            Self::Empty | Self::Unconfirmed => f.pad(self.status()),
        }
    }
}

/// An observed order of convergence, log(e₁/e₂) / log(h₁/h₂).
///
/// It prints with two decimals, or with those of the format's precision, but never with more than
/// are certain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    value: f64,
    radius: f64,
}

impl Order {
    /// The order between two errors, given log(h₁/h₂). `None` if not even its first digit is certain.
    pub(crate) fn between(first: &Number, second: &Number, refinement: f64) -> Option<Self> {
        let ratio = log_size(&(first.value().clone() / second.value()));
        let value = ratio / refinement;
        let doubt = (first.relative_radius() + second.relative_radius()) / refinement.abs();
        let radius = doubt + 16.0 * f64::EPSILON * value.abs();
        (value.is_finite() && radius < 0.1).then_some(Self { value, radius })
    }

    /// The order as a number.
    pub fn value(self) -> f64 {
        self.value
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |value: f64, decimals: usize| {
            let text = format!("{value:.decimals$}");
            if text.contains(['1', '2', '3', '4', '5', '6', '7', '8', '9']) { text } else { text.replace('-', "") }
        };
        let certain = |&d: &usize| show(self.value - self.radius, d) == show(self.value + self.radius, d);
        let decimals = (0..=f.precision().unwrap_or(2)).rev().find(certain).unwrap_or(0);
        f.write_str(&show(self.value, decimals))
    }
}

/// log(h₁/h₂) for meshes of N₁ and N₂ cells, accurate even where the two are close.
pub(crate) fn refinement(first: u64, second: u64) -> f64 {
    log_size(&(rug::Float::with_val(192, second) / first))
}
