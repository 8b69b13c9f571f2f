//! What a computed error can be, and the order between two of them.

use std::fmt;

use rug::Float;
use rug::float::Round;

use crate::scalar::{Number, estimate, log_size, pad, rounded_up, scientific, scientific_towards};

/// One computed quantity. It prints as a [`Number`] does, or as a word.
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
    /// A value that is proved to lie between two bounds.
    Certified(Enclosure),
    /// A value of a stepped solution, or a distance in a check, that is smaller than this and has no confirmed digit.
    Below(Number),
}

/// Rigorous bounds on an error.
#[derive(Clone, Debug, PartialEq)]
pub struct Enclosure {
    lower: Float,
    upper: Float,
    /// The digits that both bounds round to, if there are any.
    number: Option<Number>,
    digits: usize,
}

impl Enclosure {
    /// `None` unless both bounds are finite. No error is negative.
    pub(crate) fn new(lower: Float, upper: Float, digits: usize) -> Option<Self> {
        if !(lower.is_finite() && upper.is_finite()) {
            return None;
        }
        let lower = if lower > 0 { lower } else { estimate(0) };
        let middle = Float::with_val(upper.prec(), &lower + &upper) / 2u32;
        let radius = rounded_up(&upper - &middle).max(&rounded_up(&middle - &lower));
        let shared = (1..=digits).rev().find(|&d| lower > 0 && scientific(&lower, d) == scientific(&upper, d));
        Some(Self { number: shared.map(|shared| Number::with_radius(middle, radius, shared)), lower, upper, digits })
    }

    /// The error is at least this.
    pub fn lower(&self) -> &Float {
        &self.lower
    }

    /// The error is at most this.
    pub fn upper(&self) -> &Float {
        &self.upper
    }

    /// The two bounds, rounded outward to the digits asked for.
    pub(crate) fn texts(&self) -> [String; 2] {
        [
            scientific_towards(&self.lower, self.digits, Round::Down),
            scientific_towards(&self.upper, self.digits, Round::Up),
        ]
    }
}

impl Value {
    /// `value ± radius` with as many of `digits` as that confirms, or else as a bound.
    pub(crate) fn within(value: Float, radius: Float, digits: usize) -> Self {
        /// A value has its first digit once it is this many times its radius.
        const SIGNAL_TO_RADIUS: u32 = 10;
        let size = estimate(&*value.as_abs());
        match Number::confirmed(value, radius.clone(), digits).filter(|_| radius.clone() * SIGNAL_TO_RADIUS < size) {
            Some(number) => Self::Confirmed(number),
            None => Self::below(size + radius),
        }
    }

    /// The same with at most so many digits.
    pub(crate) fn rounded(&self, digits: usize) -> Self {
        let fewer = |number: &Number| digits.min(number.digits());
        let rounded = match self {
            Self::Confirmed(n) => {
                Number::confirmed(n.value().clone(), n.radius().clone(), fewer(n)).map(Self::Confirmed)
            }
            Self::Floor(n) => Some(Self::Floor(Number::exact(n.value().clone(), fewer(n)))),
            Self::Certified(bounds) => {
                Enclosure::new(bounds.lower.clone(), bounds.upper.clone(), digits).map(Self::Certified)
            }
            _ => None,
        };
        rounded.unwrap_or_else(|| self.clone())
    }

    /// The same times a positive factor, if there is one, with at most so many digits.
    pub(crate) fn scaled(self, factor: Option<Float>, digits: usize) -> Self {
        let Some(factor) = factor else {
            return if self.number().is_some_and(|number| number.digits() > digits) {
                self.rounded(digits)
            } else {
                self
            };
        };
        let times = |number: &Float| Float::with_val(number.prec() + u64::BITS, number * &factor);
        let outwards = |bound: &Float, direction: i32| times(bound) + (times(bound) >> bound.prec()) * direction;
        match &self {
            Self::Confirmed(number) => Self::within(times(number.value()), estimate(times(number.radius())), digits),
            Self::Floor(number) => Self::Floor(Number::exact(times(number.value()), digits.min(number.digits()))),
            Self::Below(bound) => Self::below(times(bound.value())),
            Self::Certified(bounds) => Enclosure::new(outwards(&bounds.lower, -1), outwards(&bounds.upper, 1), digits)
                .map_or(Self::Unconfirmed, Self::Certified),
            Self::Zero | Self::Empty | Self::Unconfirmed => self,
        }
    }

    /// Whether it lacks some of so many digits.
    pub(crate) fn is_short_of(&self, digits: usize) -> bool {
        matches!(self, Self::Below(_) | Self::Unconfirmed)
            || self.number().is_some_and(|number| number.digits() < digits)
    }

    /// A value of which only this bound is known. The margin keeps it a bound when it is rounded to two digits.
    pub(crate) fn below(bound: Float) -> Self {
        if bound.is_finite() { Self::Below(Number::exact(bound * 1.05, 2)) } else { Self::Unconfirmed }
    }

    /// The number as the nearest `f64`, if it has confirmed or certified digits or is zero. One below the range of `f64`
    /// gives `None`, and not 0.
    ///
    /// ```
    /// use uwdg::{Measure, Study};
    ///
    /// let mut study = Study::default();
    /// (study.degrees, study.cells) = (vec![4], vec![160]);
    /// let error = study.run()?.get(4, 160, Measure::Flux).unwrap().error.to_f64().unwrap();
    /// assert!((error - 2.05e-14).abs() < 1e-16);
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn to_f64(&self) -> Option<f64> {
        if *self == Self::Zero { Some(0.0) } else { self.number().map(Number::to_f64).filter(|x| x.is_normal()) }
    }

    /// Real and imaginary parts as plain numbers. A part with no confirmed digit is 0.
    pub(crate) fn to_complex(parts: &[[Self; 2]]) -> Vec<num_complex::Complex64> {
        let plain = |part: &Self| part.number().map_or(0.0, Number::to_f64);
        parts.iter().map(|[re, im]| num_complex::Complex64::new(plain(re), plain(im))).collect()
    }

    /// The number, if it has confirmed or certified digits and is not zero.
    pub fn number(&self) -> Option<&Number> {
        match self {
            Self::Confirmed(number) => Some(number),
            Self::Certified(enclosure) => enclosure.number.as_ref(),
            _ => None,
        }
    }

    /// One word for the kind of value: `confirmed`, `zero`, `floor`, `empty`, `unconfirmed`, `certified` or `below`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Confirmed(_) => "confirmed",
            Self::Zero => "zero",
            Self::Floor(_) => "floor",
            Self::Empty => "empty",
            Self::Unconfirmed => "unconfirmed",
            Self::Certified(_) => "certified",
            Self::Below(_) => "below",
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Self::Confirmed(number) | Self::Certified(Enclosure { number: Some(number), .. }) => {
                number.text(f.precision())
            }
            Self::Certified(enclosure) if enclosure.upper.is_zero() => "0".into(),
            Self::Certified(enclosure) => format!("<{}", scientific_towards(&enclosure.upper, 2, Round::Up)),
            Self::Below(bound) => format!("<{}", scientific_towards(bound.value(), 2, Round::Up)),
            Self::Zero => "0".into(),
            Self::Floor(number) => number.text(f.precision()) + "*",
            Self::Empty | Self::Unconfirmed => self.status().into(),
        };
        pad(f, &text)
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

/// An order that is less certain than this is not shown.
const WIDEST_ORDER_RADIUS: f64 = 0.1;

impl Order {
    /// `value ± radius`. `None` if not even its first digit is certain.
    pub(crate) fn new(value: f64, radius: f64) -> Option<Self> {
        let order = Self { value, radius: radius + 16.0 * f64::EPSILON * value.abs() };
        (value.is_finite() && order.radius < WIDEST_ORDER_RADIUS && order.certain_text(2).is_some()).then_some(order)
    }

    /// The order between two errors, given log(h₁/h₂).
    pub(crate) fn between(first: &Number, second: &Number, refinement: f64) -> Option<Self> {
        let ratio = log_size(&(first.value().clone() / second.value()));
        Self::new(ratio / refinement, (first.relative_radius() + second.relative_radius()) / refinement.abs())
    }

    /// The order as a number.
    pub fn value(self) -> f64 {
        self.value
    }

    /// The text with the most decimals, up to `most`, that the whole interval rounds to.
    fn certain_text(self, most: usize) -> Option<String> {
        let text = |value: f64, decimals: usize| {
            let text = format!("{value:.decimals$}");
            if text.contains(['1', '2', '3', '4', '5', '6', '7', '8', '9']) { text } else { text.replace('-', "") }
        };
        let is_certain = |&d: &usize| text(self.value - self.radius, d) == text(self.value + self.radius, d);
        (0..=most.min(f64::DIGITS as usize)).rev().find(is_certain).map(|decimals| text(self.value, decimals))
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // 2.5 has no certain rounding to a whole number, and keeps a decimal.
        let text = self.certain_text(f.precision().unwrap_or(2)).or_else(|| self.certain_text(2));
        pad(f, &text.unwrap_or_default())
    }
}

/// log(h₁/h₂) for meshes of N₁ and N₂ cells, accurate even where the two are close.
pub(crate) fn refinement(first: u64, second: u64) -> f64 {
    log_size(&(rug::Float::with_val(192, second) / first))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_order_shows_only_certain_decimals() {
        let shown = |value, radius| Order::new(value, radius).map_or("none".into(), |order| order.to_string());
        assert_eq!(
            [
                shown(3.36, 0.004),
                shown(3.36, 0.006),
                shown(3.36, 0.09),
                shown(3.0, 0.11),
                shown(3.5, 0.06),
                shown(-1e-9, 0.0)
            ],
            ["3.36", "3.4", "3", "none", "none", "0.00"]
        );
        let between = |radius: f64| {
            let [coarse, fine] =
                [8.0, 1.0].map(|error: f64| Number::with_radius(estimate(error), estimate(error * radius), 3));
            Order::between(&coarse, &fine, 2f64.ln()).unwrap().to_string()
        };
        assert_eq!([between(0.0017), between(0.0018)], ["3.00", "3.0"]);
    }

    #[test]
    fn an_enclosure_shows_the_digits_that_its_bounds_share() {
        let shown = |lower: f64, upper: f64| {
            Enclosure::new(estimate(lower), estimate(upper), 4).map(|bounds| Value::Certified(bounds).to_string())
        };
        assert_eq!(
            [shown(1.2341, 1.2344), shown(1.2341, 1.2346), shown(-1.0, 1.01)].map(Option::unwrap),
            ["1.234e+00", "1.23e+00", "<1.1e+00"]
        );
        assert_eq!(shown(0.0, f64::INFINITY), None);
    }

    #[test]
    fn the_round_off_of_an_order_adds_to_its_radius() {
        // 16ε times 8 is 2.8e-14.
        let decimals = |radius| format!("{:.15}", Order::new(8.0, radius).unwrap()).len() - "8.".len();
        assert_eq!([0.0, 2.8e-14].map(decimals), [13, 12]);
    }

    #[test]
    fn the_number_of_an_enclosure_reaches_both_bounds() {
        let number = Enclosure::new(estimate(1000), estimate(1001), 2).unwrap().number.unwrap();
        assert!(*number.value() == 1000.5 && *number.radius() == 0.5);
    }
}
