//! The causes that have a number to fit: the end time, the time step, a constant factor and a shift.

use std::f64::consts::TAU;

use num_complex::{Complex, Complex64};
use rug::Rational;

use super::change::Change;
use super::data::scaled_data;
use super::guess::Guess;
use super::model::{Clock, Mode, Spectrum};
use super::simple::{Short, equal_parts, fractions, roundings};
use crate::algebra::interval::bisect;
use crate::evolve::largest_stable_step;
use crate::problem::pi_multiple::PiMultiple;
use crate::problem::{Integrator, Stepper};
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// The end times tried on each side of the stated one, a period of the largest mode apart.
const PERIODS: i32 = 60;
/// The same beside a fitted step, and the digits that such a time may have.
const PERIODS_WITH_STEP: i32 = 4;
const DIGITS_WITH_STEP: usize = 7;
/// The steps scanned for a crossing, evenly in their logarithm, and the most steps that they stand for.
const SCAN: i32 = 120;
const MOST_STEPS: f64 = 1e8;
/// So many of the largest modes each give their own estimate of a step.
const WITNESSES: usize = 5;
/// The most periods of the mesh that a shift is sought over, to each side.
const LONGEST_SHIFT: i64 = 1000;

/// The fits for one file, one scheme and one kind of initial data.
pub(super) struct Fits<'a> {
    pub case: &'a Case,
    /// With the largest modes first.
    pub spectrum: &'a Spectrum,
    pub clock: Clock,
    /// A guess that is farther off than this is dropped.
    pub screen: f64,
}

impl Fits<'_> {
    fn distance(&self, growth: impl Fn(&Mode) -> Complex64) -> Option<f64> {
        self.spectrum.distance(self.screen, |mode| (mode.found - growth(mode) * mode.start).norm())
    }

    fn guess(&self, clock: Clock, digits: usize, changes: impl FnOnce() -> Vec<Change>) -> Option<Guess> {
        self.distance(|mode| clock.growth(mode.eigenvalue)).map(|distance| Guess {
            changes: changes(),
            distance,
            digits,
        })
    }

    /// Nothing is fitted.
    pub fn as_it_is(&self) -> Option<Guess> {
        self.guess(self.clock, 0, Vec::new)
    }

    /// Whether no mode has grown, as none can under a stable method; and whether none has shrunk either.
    fn keeps_sizes(&self, may_shrink: bool) -> bool {
        let miss = |mode: &Mode| {
            if may_shrink { (mode.found.norm() - mode.start).max(0.0) } else { mode.found.norm() - mode.start }
        };
        self.spectrum.distance(self.screen, miss).is_some()
    }

    /// The largest mode that turns at all.
    fn leading_mode(&self) -> Option<&Mode> {
        let slowest = (TAU / self.case.problem.domain.length(64).to_f64()).powi(2);
        self.spectrum.modes.iter().find(|mode| mode.eigenvalue.abs() > 1e-3 * slowest && mode.start > 0.0)
    }

    /// The end times that give the leading mode its phase, the nearest first.
    fn raw_times(&self, periods: i32) -> Vec<f64> {
        let Some(mode) = self.leading_mode() else { return Vec::new() };
        let lag = (mode.found / self.clock.growth(mode.eigenvalue)).arg();
        let time =
            |turns: i32| self.clock.time + (lag + TAU * f64::from(turns)) / (self.clock.direction * mode.eigenvalue);
        (0..=2 * periods)
            .map(|i| time(if i % 2 == 0 { i / 2 } else { -(i + 1) / 2 }))
            .filter(|time| *time > -1e-9 * self.clock.time)
            .collect()
    }

    /// The short times near one: by themselves, as multiples of π, and as the stated time and a little more.
    fn short_times(&self, time: f64) -> Vec<(PiMultiple, usize)> {
        let stated = self.case.problem.end_time();
        let in_units = |times_pi: bool| {
            move |(factor, digits): Short| (PiMultiple { factor, times_pi }, digits + usize::from(times_pi))
        };
        let (plain, of_pi, late) =
            (roundings(time, time.max(self.clock.time)), time / std::f64::consts::PI, time - self.clock.time);
        let later = roundings(late, late)
            .into_iter()
            .filter(|_| !stated.times_pi)
            .map(|(late, digits)| (late + &stated.factor, digits));
        let all = plain
            .into_iter()
            .chain(fractions(time))
            .chain(later)
            .map(in_units(false))
            .chain(roundings(of_pi, of_pi).into_iter().take(2).chain(fractions(of_pi)).map(in_units(true)));
        all.filter(|(time, _)| time.factor >= 0 && *time != stated).collect()
    }

    pub fn times(&self) -> Vec<Guess> {
        if !self.keeps_sizes(self.clock.steps.is_some()) {
            return Vec::new();
        }
        let is_near = |time: &f64| {
            self.clock.steps.is_some()
                || self.guess(Clock { time: *time, ..self.clock }, 0, Vec::new).is_some()
                || self.has_short_neighbour(*time)
        };
        let guess = |(time, digits): (PiMultiple, usize)| {
            self.guess(Clock { time: time.value(64).to_f64(), ..self.clock }, digits, || vec![Change::Time(time)])
        };
        self.raw_times(PERIODS)
            .into_iter()
            .filter(is_near)
            .flat_map(|time| self.short_times(time))
            .filter_map(guess)
            .collect()
    }

    /// Whether a time of a few digits is within what the screen allows the leading mode. The stiff modes
    /// may need that very time.
    fn has_short_neighbour(&self, time: f64) -> bool {
        let reach = self.leading_mode().map_or(0.0, |mode| self.screen / mode.start / mode.eigenvalue.abs());
        (time * 1e5 - (time * 1e5).round()).abs() <= reach * 1e5
    }

    pub fn steps(&self) -> Vec<Guess> {
        let exact = self.clock.steps.and_then(|_| {
            self.guess(Clock { steps: None, ..self.clock }, 0, || vec![Change::Integrator(Integrator::Exact)])
        });
        exact.into_iter().chain(self.steps_until(&self.case.problem.end_time())).collect()
    }

    fn steps_until(&self, end: &PiMultiple) -> Vec<Guess> {
        let (time, h) = (end.value(64).to_f64(), self.case.mesh_size(64).to_f64());
        let total = if end.times_pi { Rational::from_f64(time).unwrap_or_default() } else { end.factor.clone() };
        let mut guesses = Vec::new();
        for stepper in Stepper::ALL
            .into_iter()
            .filter(|&stepper| time > 0.0 && self.keeps_sizes(stepper != Stepper::CrankNicolson))
        {
            let with_step = |step: f64| Clock { time, steps: Some((stepper, step)), ..self.clock };
            for step in self.raw_steps(stepper, &with_step) {
                let fixed = roundings(step, step)
                    .into_iter()
                    .chain(equal_parts(&total, step))
                    .map(|(step, digits)| (step.to_f64(), Integrator::Fixed(stepper, step), digits));
                let constants = roundings(step / h.powf(2.5), step / h.powf(2.5))
                    .into_iter()
                    .take(if stepper == Stepper::Rk4 { 2 } else { 0 });
                let papers = constants.map(|(constant, digits)| {
                    (constant.to_f64() * h.powf(2.5), Integrator::Rk4(Some(constant)), digits)
                });
                guesses.extend(fixed.chain(papers).filter_map(|(step, method, digits)| {
                    self.guess(with_step(step), digits, || vec![Change::Integrator(method)])
                }));
            }
        }
        guesses
    }

    /// The steps at which one of the largest modes has the size, or the phase, that it has in the file.
    fn raw_steps(&self, stepper: Stepper, with_step: &dyn Fn(f64) -> Clock) -> Vec<f64> {
        let exact = Clock { steps: None, ..with_step(1.0) };
        let radius = estimate(self.spectrum.modes.iter().fold(0.0, |top, mode| mode.eigenvalue.abs().max(top)));
        let longest = largest_stable_step(stepper, &radius).map_or(exact.time, |step| step.to_f64().min(exact.time));
        let shortest = exact.time / MOST_STEPS;
        let grid: Vec<f64> =
            (0..=SCAN).map(|i| shortest * (longest / shortest).powf(f64::from(i) / f64::from(SCAN))).collect();
        let mut steps = vec![longest * 0.8];
        for (place, mode) in self.spectrum.modes.iter().filter(|mode| mode.start > 0.0).take(WITNESSES).enumerate() {
            let found = (mode.found / exact.growth(mode.eigenvalue) / mode.start).ln();
            let miss = |step: f64| with_step(step).log_error(mode.eigenvalue) - found;
            if stepper != Stepper::CrankNicolson {
                steps.extend(crossings(&grid, |step| miss(step).re));
            }
            // The phase of the largest mode may have lost a whole turn.
            for turns in if place == 0 { -1..=1 } else { 0..=0 } {
                steps.extend(crossings(&grid, |step| miss(step).im + TAU * f64::from(turns)));
            }
        }
        steps
    }

    /// A short end time with a fitted step, or one step too many or too few.
    pub fn times_and_steps(&self) -> Vec<Guess> {
        if !self.keeps_sizes(true) {
            return Vec::new();
        }
        let mut times: Vec<_> = self
            .raw_times(PERIODS_WITH_STEP)
            .into_iter()
            .enumerate()
            .flat_map(|(place, raw)| {
                let is_plausible = move |(time, digits): &(PiMultiple, usize)| {
                    let is_close = (time.value(64).to_f64() - raw).abs() <= 1e-2 * raw.abs();
                    is_close && *digits <= if place == 0 { DIGITS_WITH_STEP } else { 2 }
                };
                self.short_times(raw).into_iter().filter(is_plausible)
            })
            .collect();
        times.sort_by(|a, b| (&a.0.factor, a.1).cmp(&(&b.0.factor, b.1)));
        times.dedup_by(|later, earlier| later.0 == earlier.0);
        let with_time = |(time, digits): (PiMultiple, usize)| {
            let add = move |time: PiMultiple, guess: Guess| Guess {
                changes: [vec![Change::Time(time)], guess.changes].concat(),
                digits: guess.digits + digits,
                ..guess
            };
            self.steps_until(&time).into_iter().map(move |guess| add(time.clone(), guess))
        };
        times.into_iter().flat_map(with_time).collect()
    }

    /// The factor that fits best, by least squares. A method that damps, such as backward Euler, looks like a
    /// factor just below 1 on smoother data than was stated, and that is no cause.
    pub fn factors(&self, is_smoother: bool) -> Vec<Guess> {
        let expected = |mode: &Mode| self.clock.growth(mode.eigenvalue) * mode.start;
        let sum = |term: &dyn Fn(&Mode) -> Complex64| self.spectrum.modes.iter().map(term).sum::<Complex64>();
        let best = sum(&|mode| mode.found * expected(mode).conj()) / sum(&|mode| expected(mode).norm_sqr().into());
        let distance = |factor: Complex64| self.distance(|mode| factor * self.clock.growth(mode.eigenvalue));
        if distance(best).is_none() || is_smoother && (0.75..0.99999).contains(&best.norm()) {
            return Vec::new();
        }
        let parts = [best.re, best.im].map(|part| roundings(part, best.norm()));
        let guess = |digits: usize| {
            let [re, im] = parts.each_ref().map(|part| {
                part.iter().rfind(|short| short.1 <= digits).map(|short| short.0.clone()).unwrap_or_default()
            });
            let digits = digits * (usize::from(!re.is_zero()) + usize::from(!im.is_zero()));
            let distance = distance(Complex64::new(re.to_f64(), im.to_f64())).filter(|_| digits > 0)?;
            Some(Guess { changes: vec![scaled_data(&self.case.problem, &Complex::new(re, im))], distance, digits })
        };
        (1..=15).filter_map(guess).collect()
    }

    /// Shifts by whole periods of a mesh that repeats.
    pub fn shifts(&self) -> Vec<Guess> {
        let (grid, reach) = (&self.case.grid, (self.case.grid.repeats as i64 / 2).min(LONGEST_SHIFT));
        let guess = |periods: i64| {
            let distance = self.distance(|mode| {
                Complex64::cis(-TAU * mode.turns * periods as f64) * self.clock.growth(mode.eigenvalue)
            })?;
            // A long shift of one wave is more likely a factor, such as −1.
            Some(Guess {
                changes: vec![Change::Shift(periods * grid.widths.len() as i64)],
                distance,
                digits: if periods.abs() <= 2 { 0 } else { 2 },
            })
        };
        (1..=reach)
            .flat_map(|periods| [periods, -periods])
            .filter(|_| self.keeps_sizes(self.clock.steps.is_some()))
            .filter_map(guess)
            .collect()
    }
}

/// The places at which a function changes sign between neighbours on a grid, by bisection. Round-off makes
/// many among the shortest steps, so only the last few count.
fn crossings(grid: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
    let signs: Vec<bool> = grid.iter().map(|&x| function(x) > 0.0).collect();
    let crossing = |at: usize| bisect((grid[at], grid[at + 1]), 50, |x| (function(x) > 0.0) == signs[at]);
    (0..grid.len() - 1).rev().filter(|&at| signs[at] != signs[at + 1]).take(2).map(crossing).collect()
}
