//! The range of some `f64` values, and a search within one.

/// The least and the greatest of some values; (∞, −∞) if there is none.
pub(crate) fn span(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
}

/// The last point found at which `is_below` holds, after so many halvings of the interval.
pub(crate) fn bisect(interval: (f64, f64), halvings: usize, is_below: impl Fn(f64) -> bool) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if is_below(middle) { (middle, high) } else { (low, middle) }
    };
    (0..halvings).fold(interval, halve).0
}
