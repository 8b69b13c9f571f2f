//! The range and the ticks of an axis.

use std::ops::Range;

use crate::algebra::ranges::span;
use crate::scalar::{estimate, readable};

/// A logarithmic axis holds log₁₀ of its values, so that no error is too small to draw.
#[derive(Clone, Copy)]
pub(crate) enum Axis {
    Linear(&'static str),
    Logarithmic(&'static str),
}

/// An axis has at most this many steps between ticks.
const MOST_STEPS: f64 = 6.0;
/// A logarithmic axis is at least this many decades long, so that it has a tick.
const FEWEST_DECADES: f64 = 0.8;
/// One that is shorter than this also has ticks at 2 and 5 times the powers of ten.
const SHORT_AXIS: f64 = 1.8;

impl Axis {
    pub(super) fn label(self) -> &'static str {
        let (Self::Linear(label) | Self::Logarithmic(label)) = self;
        label
    }

    /// A range that holds the values, with a margin.
    pub(super) fn range(self, values: impl Iterator<Item = f64>) -> Range<f64> {
        let (low, high) = span(values);
        let margin = match self {
            Self::Logarithmic(_) => ((high - low) * 0.06).max((FEWEST_DECADES - (high - low)) / 2.0),
            Self::Linear(_) if high > low => (high - low) * 0.02,
            Self::Linear(_) => low.abs().max(1.0),
        };
        low - margin..high + margin
    }

    /// The ticks in a range, with their labels.
    pub(super) fn ticks(self, range: &Range<f64>) -> Vec<(f64, String)> {
        let span = range.end - range.start;
        let decade = 10f64.powf((span / MOST_STEPS).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * decade)
            .into_iter()
            .find(|step| span / step <= MOST_STEPS)
            .unwrap_or(10.0 * decade);
        let multiples = |step: f64| {
            ((range.start / step).floor() as i64..=(range.end / step).ceil() as i64).map(move |n| n as f64 * step)
        };
        let ticks: Vec<(f64, String)> = match self {
            Self::Linear(_) => multiples(step).map(|at| (at, readable(&estimate(at), 10))).collect(),
            Self::Logarithmic(_) => {
                let factors = if span < SHORT_AXIS { &[1, 2, 5][..] } else { &[1] };
                let in_decade = |power: f64| {
                    factors.iter().map(move |&factor| (power + f64::from(factor).log10(), format!("{factor}e{power}")))
                };
                multiples(step.max(1.0)).flat_map(in_decade).collect()
            }
        };
        ticks.into_iter().filter(|(at, _)| range.contains(at)).collect()
    }
}
