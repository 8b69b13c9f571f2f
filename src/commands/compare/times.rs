//! The times of a file, as its author meant them.

use rug::{Float, Rational};

use crate::problem::pi_multiple::PiMultiple;
use crate::read::solution::SolutionFile;
use crate::scalar::estimate;

/// Times are snapped only if their rounding is below this share of the gap between two.
const PLAIN_ROUNDING: f64 = 0.01;

/// Times in `f64` are often sums of steps, so they may be off by so many roundings.
const ROUNDINGS_OF_A_SUM: f64 = 4.0;

pub(super) struct FileTimes {
    pub times: Vec<PiMultiple>,
    /// The most that each may be off.
    pub rounding: Float,
    pub note: Option<String>,
}

impl FileTimes {
    /// With one time in the file, a stated one wins.
    pub fn of(file: &SolutionFile) -> Self {
        let stated = file.problem.end_time();
        let exactly = |times| Self { times, rounding: estimate(0), note: None };
        let plain = |time: &Rational| PiMultiple { factor: time.clone(), times_pi: false };
        let written = &file.frames.times;
        let Some(last) = written.last().filter(|last| written.len() > 1 || stated == plain(last)) else {
            return exactly(vec![stated]);
        };
        let as_written = Vec::from_iter(written.iter().map(plain));
        let slack = file.frames.rounding.at(&estimate(last)).max(&(estimate(last) * ROUNDINGS_OF_A_SUM * f64::EPSILON));
        if file.frames.rounding.is_exact_beside(&file.numbers.values) {
            return exactly(as_written);
        }
        let is_near = |meant: &PiMultiple, time: &Rational| (meant.value(128) - time).abs() <= slack;
        let end = if stated != plain(last) && is_near(&stated, last) { stated } else { PiMultiple::near(last, &slack) };
        // The last time must be far simpler than its digits are, or it is itself rounded.
        let is_simple = end.times_pi || slack.clone() * end.factor.denom() <= PLAIN_ROUNDING;
        let steps = (written.len() - usize::from(written[0].is_zero())).max(1);
        let even = Vec::from_iter((steps + 1 - written.len()..=steps).map(|step| end.scaled((step, steps).into())));
        let is_even = even.iter().zip(written).all(|(meant, time)| is_near(meant, time));
        if !(is_simple && is_even && slack.clone() * steps as u32 <= estimate(last) * PLAIN_ROUNDING) {
            return Self { times: as_written, rounding: slack, note: None };
        }
        let is_changed = even != as_written && slack > estimate(last) * f64::from(f32::EPSILON).powi(2);
        let note =
            format!("The times are evenly spaced until {} up to their rounding, and are taken so.", end.readable());
        Self { note: is_changed.then_some(note), ..exactly(even) }
    }
}
