//! The short numbers near a fitted one. A number that a person typed has few digits.

use rug::Rational;
use rug::ops::Pow;

/// No fit in `f64` has more digits.
const MOST_DIGITS: usize = 15;

/// A number, and how many digits it takes to say it.
pub(super) type Short = (Rational, usize);

/// `value` to 1, 2, … digits of `scale`, each only once.
pub(super) fn roundings(value: f64, scale: f64) -> Vec<Short> {
    let (Some(exact), true) = (Rational::from_f64(value), scale.is_normal()) else { return Vec::new() };
    let top = scale.abs().log10().floor() as i32;
    let to_digits = |digits: usize| {
        let unit = Rational::from(10).pow(top + 1 - digits as i32);
        ((exact.clone() / &unit).round() * unit, digits)
    };
    let mut all: Vec<Short> = (1..=MOST_DIGITS).map(to_digits).collect();
    all.dedup_by(|later, earlier| later.0 == earlier.0);
    all
}

/// The nearest fraction for each small denominator.
pub(super) fn fractions(value: f64) -> impl Iterator<Item = Short> {
    [3, 4, 6, 7, 8, 9, 12].into_iter().filter_map(move |below: u32| {
        let fraction = Rational::from_f64((value * f64::from(below)).round())? / below;
        let digits = fraction.numer().as_abs().to_string().len() + 1;
        Some((fraction, digits))
    })
}

/// The last of some [`roundings`] that has at most so many digits, or else 0.
pub(super) fn longest_within(roundings: &[Short], digits: usize) -> Rational {
    roundings.iter().rfind(|short| short.1 <= digits).map(|short| short.0.clone()).unwrap_or_default()
}

/// `value` to so many digits, of which the first is that of the units.
pub(super) fn to_decimals(value: f64, digits: usize) -> Rational {
    longest_within(&roundings(value, 1.0), digits)
}

/// The nearest of the small fractions and of the hundredths.
pub(super) fn nearest_fraction(value: f64) -> Rational {
    let miss = |fraction: &Rational| (fraction.to_f64() - value).abs();
    let choices = fractions(value).map(|short| short.0).chain([to_decimals(value, 3)]);
    choices.min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or_default()
}

/// `total`/n for whole n near `total`/`step`.
pub(super) fn equal_parts(total: &Rational, step: f64) -> impl Iterator<Item = Short> {
    /// A count that is fitted to few digits can be off by this many.
    const REACH: u64 = 12;
    let nearest = (total.to_f64() / step).round().min(1e12) as u64;
    (nearest.saturating_sub(REACH).max(1)..=nearest + REACH)
        .map(|count| (total.clone() / count, count.to_string().trim_end_matches('0').len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(all: impl IntoIterator<Item = Short>) -> Vec<String> {
        all.into_iter().map(|(number, digits)| format!("{number} in {digits}")).collect()
    }

    #[test]
    fn short_numbers_come_with_their_digits() {
        assert_eq!(texts(roundings(0.0304, 0.5)), ["0 in 1", "3/100 in 2", "19/625 in 4"]);
        assert_eq!(texts(fractions(10.62))[..2], ["32/3 in 3", "21/2 in 3"]);
        assert_eq!([0.143, 0.571, 0.521].map(|value| nearest_fraction(value).to_string()), ["1/7", "4/7", "13/25"]);
        let parts = texts(equal_parts(&2.into(), 0.0201));
        assert_eq!([&parts[0], &parts[12], &parts[24]], ["1/44 in 2", "1/50 in 1", "1/56 in 3"]);
    }
}
