//! Fitting the end time, from the phase of the largest mode.

use std::f64::consts::{PI, TAU};

use super::super::change::Change;
use super::super::guess::Guess;
use super::super::model::{Clock, Mode};
use super::super::simple::{Short, fractions, roundings};
use super::Fits;
use crate::problem::pi_multiple::PiMultiple;

/// The end times tried on each side of the stated one, a period of the largest mode apart.
const PERIODS: i32 = 60;
/// The same beside a fitted step.
const PERIODS_WITH_STEP: i32 = 4;
/// The digits that a time may have beside a fitted step: near the stated time, and whole periods from it.
const DIGITS_WITH_STEP: usize = 7;
const DIGITS_IN_OTHER_PERIODS: usize = 2;
/// A step's own error moves the time that a phase shows by less than this share.
const DRIFT_OF_STEPS: f64 = 1e-2;
/// A mode turns if its eigenvalue is above this share of that of the longest wave.
const SLOWEST_SHARE: f64 = 1e-3;
/// A time that a person typed is a multiple of this.
const SHORT_TIME_UNIT: f64 = 1e-5;
/// A time of zero may come out negative by this share of the stated one.
const ROUND_OFF: f64 = 1e-9;

/// An end time, and how many digits it takes to say it.
type ShortTime = (PiMultiple, usize);

impl Fits<'_> {
    /// The largest mode that turns at all.
    pub(super) fn leading_mode(&self) -> Option<&Mode> {
        let longest_wave = (TAU / self.case.problem.domain.length(64).to_f64()).powi(2);
        self.spectrum.modes.iter().find(|mode| mode.eigenvalue.abs() > SLOWEST_SHARE * longest_wave && mode.start > 0.0)
    }

    /// The end times T + (lag + 2πn)/λ that give the leading mode its phase, the nearest first.
    pub(super) fn times_by_phase(&self, periods: i32) -> Vec<f64> {
        let Some(mode) = self.leading_mode() else { return Vec::new() };
        let lag = (mode.found / self.clock.growth(mode.eigenvalue)).arg();
        let time =
            |turns: i32| self.clock.time + (lag + TAU * f64::from(turns)) / (self.clock.direction * mode.eigenvalue);
        let turns = std::iter::once(0).chain((1..=periods).flat_map(|turns| [-turns, turns]));
        turns.map(time).filter(|time| *time > -ROUND_OFF * self.clock.time).collect()
    }

    /// The short times near one: by themselves, as the stated time and a little more, and as multiples of π.
    pub(super) fn short_times(&self, time: f64) -> Vec<ShortTime> {
        let stated = self.case.problem.end_time();
        let in_units = |times_pi: bool| {
            move |(factor, digits): Short| (PiMultiple { factor, times_pi }, digits + usize::from(times_pi))
        };
        let (of_pi, delay) = (time / PI, time - self.clock.time);
        let plain = roundings(time, time.max(self.clock.time)).into_iter().chain(fractions(time));
        let delayed = roundings(delay, delay)
            .into_iter()
            .filter(|_| !stated.times_pi)
            .map(|(delay, digits)| (delay + &stated.factor, digits));
        let with_pi = roundings(of_pi, of_pi).into_iter().take(2).chain(fractions(of_pi));
        let all = plain.chain(delayed).map(in_units(false)).chain(with_pi.map(in_units(true)));
        all.filter(|(time, _)| time.factor >= 0 && *time != stated).collect()
    }

    /// Whether a short time is within what the screen allows the leading mode: |δt| |λ| · start ≤ screen.
    fn has_short_neighbour(&self, time: f64) -> bool {
        let reach = self.leading_mode().map_or(0.0, |mode| self.screen / mode.start / mode.eigenvalue.abs());
        let neighbour = (time / SHORT_TIME_UNIT).round() * SHORT_TIME_UNIT;
        (time - neighbour).abs() <= reach
    }

    /// Whether the short times near this one are worth trying. The stiff modes may need the very time that was
    /// typed, and so miss at one that the leading mode cannot tell from it.
    pub(super) fn is_promising(&self, time: f64) -> bool {
        let fits = || self.guess(Clock { time, ..self.clock }, 0, Vec::new).is_some();
        self.clock.steps.is_some() || fits() || self.has_short_neighbour(time)
    }

    pub fn times(&self) -> Vec<Guess> {
        if !self.keeps_sizes(self.clock.steps.is_some()) {
            return Vec::new();
        }
        let guess = |(time, digits): ShortTime| {
            self.guess(Clock { time: time.value(64).to_f64(), ..self.clock }, digits, || vec![Change::Time(time)])
        };
        let promising = self.times_by_phase(PERIODS).into_iter().filter(|&time| self.is_promising(time));
        promising.flat_map(|time| self.short_times(time)).filter_map(guess).collect()
    }

    /// The end times that a step is fitted beside, each once.
    pub(super) fn times_for_steps(&self) -> Vec<ShortTime> {
        let near = |(place, by_phase): (usize, f64)| {
            let most_digits = if place == 0 { DIGITS_WITH_STEP } else { DIGITS_IN_OTHER_PERIODS };
            let is_close =
                move |time: &PiMultiple| (time.value(64).to_f64() - by_phase).abs() <= DRIFT_OF_STEPS * by_phase.abs();
            self.short_times(by_phase)
                .into_iter()
                .filter(move |(time, digits)| is_close(time) && *digits <= most_digits)
        };
        let mut times: Vec<_> = self.times_by_phase(PERIODS_WITH_STEP).into_iter().enumerate().flat_map(near).collect();
        times.sort_by(|a, b| (&a.0.factor, a.1).cmp(&(&b.0.factor, b.1)));
        times.dedup_by(|later, earlier| later.0 == earlier.0);
        times
    }

    /// A short end time with a fitted step, or one step too many or too few.
    pub fn times_and_steps(&self) -> Vec<Guess> {
        if !self.keeps_sizes(true) {
            return Vec::new();
        }
        let with_steps = |(time, digits): ShortTime| {
            self.steps_until(&time).into_iter().map(move |guess| guess.after(&[Change::Time(time.clone())], digits))
        };
        self.times_for_steps().into_iter().flat_map(with_steps).collect()
    }
}
