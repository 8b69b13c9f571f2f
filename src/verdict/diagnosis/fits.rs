//! The causes that have a number to fit, for the free equation: the end time, a constant factor and a shift, each
//! on the smooth modes; and the time step, on all modes.

use std::f64::consts::{PI, TAU};

use num_complex::{Complex, Complex64};
use rug::Rational;

use super::change::Change;
use super::data::scaled_data;
use super::guess::Guess;
use super::simple::{Short, equal_parts, fractions, longest_within, roundings};
use super::spectrum::{Eigenmode, Propagation, Spectrum, distance};
use crate::algebra::ranges::bisect;
use crate::evolve::largest_stable_step;
use crate::problem::pi_multiple::PiMultiple;
use crate::problem::{Integrator, Stepper};
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// The end times tried on each side of the stated one, a period of the largest mode apart; and the periods of the
/// mesh that a shift is sought over.
const REACH: i32 = 60;
/// The steps scanned, evenly in their logarithm, and the most steps that they stand for.
const SCAN: i32 = 120;
const MOST_STEPS: f64 = 1e8;
/// So many of the largest modes each give their own estimate of a step.
const MODES_FOR_STEPS: usize = 5;
/// What a method that damps, such as backward Euler, may leave of a smooth mode.
const LIKE_DAMPING: std::ops::Range<f64> = 0.75..0.99999;

/// The fits for one spectrum.
pub(super) struct Fits<'a> {
    pub case: &'a Case,
    pub spectrum: &'a Spectrum,
    pub propagation: Propagation,
    /// A guess that is farther off than this is dropped.
    pub screen: f64,
}

impl Fits<'_> {
    /// The distance in smooth modes, where the solution is `scale` times the stated one and `factor` takes each mode to the end.
    fn distance(&self, scale: f64, factor: impl Fn(&Eigenmode) -> Complex64) -> Option<f64> {
        distance(&self.spectrum.smooth, self.spectrum.growth(self.case, scale), self.screen, factor)
    }

    /// The guess that comes to this, with no changes yet.
    fn guess(&self, scale: f64, factor: impl Fn(&Eigenmode) -> Complex64) -> Option<Guess> {
        let in_smooth_modes = self.distance(scale, &factor)?;
        let blames_steps = distance(&self.spectrum.modes, self.spectrum.outside, self.screen, factor).is_none();
        Some(Guess { changes: Vec::new(), distance: in_smooth_modes, digits: 0, blames_steps })
    }

    /// Nothing is fitted.
    pub fn as_it_is(&self) -> Option<Guess> {
        self.guess(1.0, |mode| self.propagation.factor(mode))
    }

    /// The guess that the steps are these, with no changes yet. All modes must agree.
    fn with_steps(&self, propagation: Propagation) -> Option<Guess> {
        Some(Guess { changes: Vec::new(), distance: self.whole_distance(propagation)?, digits: 0, blames_steps: false })
    }

    /// The distance in all modes.
    fn whole_distance(&self, propagation: Propagation) -> Option<f64> {
        distance(&self.spectrum.modes, self.spectrum.outside, self.screen, |mode| propagation.factor(mode))
    }

    /// Whether only the phases of the smooth modes are off, or with `may_shrink`, also their sizes have fallen.
    fn keeps_sizes(&self, may_shrink: bool) -> bool {
        let nearest = |mode: &Eigenmode| {
            let size = if may_shrink {
                (mode.found.norm() / mode.start).min(1.0)
            } else {
                self.propagation.factor(mode).norm()
            };
            Complex64::from_polar(size, mode.found.arg())
        };
        self.distance(1.0, nearest).is_some()
    }

    /// The roundings of the factor c that makes Σ |found − c · expected|² least. On a single wave, a method that damps looks like
    /// a factor just below 1 with smoother initial data. So such a factor must explain every mode from the stated data.
    pub fn factors(&self, has_stated_initial_data: bool) -> Vec<Guess> {
        let expected = |mode: &Eigenmode| self.propagation.factor(mode) * mode.start;
        let sum = |term: &dyn Fn(&Eigenmode) -> Complex64| self.spectrum.smooth.iter().map(term).sum::<Complex64>();
        let best = sum(&|mode| mode.found * expected(mode).conj()) / sum(&|mode| expected(mode).norm_sqr().into());
        let with = |factor: Complex64| self.guess(factor.norm(), |mode| factor * self.propagation.factor(mode));
        let is_one_wave = self.spectrum.smooth.get(1).is_none_or(|second| second.start <= self.screen);
        let is_like_damping = |guess: &Guess| {
            is_one_wave && LIKE_DAMPING.contains(&best.norm()) && (guess.blames_steps || !has_stated_initial_data)
        };
        if with(best).as_ref().is_none_or(is_like_damping) {
            return Vec::new();
        }
        let parts = [best.re, best.im].map(|part| roundings(part, best.norm()));
        let guess = |digits: usize| {
            let [re, im] = parts.each_ref().map(|part| longest_within(part, digits));
            let digits = digits * (usize::from(!re.is_zero()) + usize::from(!im.is_zero()));
            let guess = with(Complex64::new(re.to_f64(), im.to_f64())).filter(|_| digits > 0)?;
            Some(guess.after(&[scaled_data(&self.case.problem, &Complex::new(re, im))], digits))
        };
        (1..=f64::DIGITS as usize).filter_map(guess).collect()
    }

    /// Shifts by whole periods of a mesh that repeats.
    pub fn shifts(&self) -> Vec<Guess> {
        let guess = |periods: i64| {
            let turned =
                |mode: &Eigenmode| Complex64::cis(-TAU * mode.turns * periods as f64) * self.propagation.factor(mode);
            // A long shift of one wave is more likely a factor, such as −1.
            let change = Change::Shift(periods * self.case.grid.widths.len() as i64);
            let digits = if periods.abs() <= 2 { 0 } else { 2 };
            Some(self.guess(1.0, turned)?.after(&[change], digits))
        };
        let half = self.case.grid.repeats as i64 / 2;
        let periods = (1..=half.min(REACH.into())).chain((half > i64::from(REACH)).then_some(half));
        periods
            .flat_map(|periods| [periods, -periods])
            .filter(|_| self.case.dimension() == 1 && self.keeps_sizes(false))
            .filter_map(guess)
            .collect()
    }

    /// The end times T + (lag + 2πn)/λ that give the largest mode that turns its phase, for |n| up to `reach`.
    fn times_by_phase(&self, reach: i32) -> Vec<f64> {
        let slowest = self.case.wave_number(1, 64).square().to_f64() / 1000.0;
        let Some(mode) = self.spectrum.smooth.iter().find(|mode| mode.eigenvalue.abs() > slowest) else {
            return Vec::new();
        };
        let lag = (mode.found / self.propagation.factor(mode)).arg();
        (-reach..=reach).map(|turns| self.propagation.time + (lag + TAU * f64::from(turns)) / mode.eigenvalue).collect()
    }

    pub fn times(&self) -> Vec<Guess> {
        let until = |time: f64| self.guess(1.0, |mode| Propagation { time, ..self.propagation }.factor(mode));
        let guess = |(time, digits): (PiMultiple, usize)| {
            Some(until(time.value(64).to_f64())?.after(&[Change::Time(time)], digits))
        };
        let promising = self.times_by_phase(REACH).into_iter().filter(|&time| until(time).is_some());
        promising.flat_map(|time| short_times(self.case, time)).filter_map(guess).collect()
    }

    /// A step with which all modes agree; and if that is too long to leave even the smooth modes alone, one beside an
    /// end time of a digit or two.
    pub fn steps(&self, with_times: bool) -> Vec<Guess> {
        if !self.keeps_sizes(true) {
            return Vec::new();
        }
        let mut times: Vec<_> = self
            .times_by_phase(1)
            .into_iter()
            .filter(|_| with_times)
            .flat_map(|time| short_times(self.case, time))
            .collect();
        times.retain(|(time, digits)| *digits <= 2 && !time.times_pi);
        let with_time = |(time, digits): (PiMultiple, usize)| {
            self.steps_until(&time).into_iter().map(move |guess| guess.after(&[Change::Time(time.clone())], digits))
        };
        let exact = self
            .with_steps(Propagation { steps: None, ..self.propagation })
            .filter(|_| self.propagation.steps.is_some());
        let exact = exact.map(|guess| guess.after(&[Change::Integrator(Integrator::Exact)], 0));
        exact
            .into_iter()
            .chain(self.steps_until(&self.case.problem.end_time()))
            .chain(times.into_iter().flat_map(with_time))
            .collect()
    }

    fn steps_until(&self, end: &PiMultiple) -> Vec<Guess> {
        let time = end.value(64).to_f64();
        let total = if end.times_pi { Rational::from_f64(time).unwrap_or_default() } else { end.factor.clone() };
        let mut guesses = Vec::new();
        for stepper in Stepper::ALL.into_iter().filter(|_| time > 0.0) {
            let with_step = |step: f64| Propagation { time, steps: Some((stepper, step)) };
            let suits_smooth_modes = |&step: &f64| self.distance(1.0, |mode| with_step(step).factor(mode)).is_some();
            let guess = |(method, step, digits): (Integrator, f64, usize)| {
                Some(self.with_steps(with_step(step))?.after(&[Change::Integrator(method)], digits))
            };
            let steps = self.steps_by_modes(stepper, time).into_iter().filter(suits_smooth_modes);
            guesses.extend(steps.flat_map(|step| self.short_methods(stepper, step, &total)).filter_map(guess));
        }
        guesses
    }

    /// The short ways to state a step: rounded, as an equal part of the `total` time, and as a multiple of h² or h^2.5.
    fn short_methods(&self, stepper: Stepper, step: f64, total: &Rational) -> Vec<(Integrator, f64, usize)> {
        let lengths = roundings(step, step).into_iter().chain(equal_parts(total, step));
        let fixed = lengths.map(|(step, digits)| (Integrator::Fixed(stepper, step.clone()), step.to_f64(), digits));
        let following = [(2, 1), (5, 2)].map(Rational::from).into_iter().flat_map(|power| {
            let unit = self.case.mesh_size(64).to_f64().powf(power.to_f64());
            let method = move |(factor, digits): Short| match power.is_integer() || stepper != Stepper::Rk4 {
                true => {
                    (Integrator::FollowingMesh(stepper, factor.clone(), power.clone()), factor.to_f64() * unit, digits)
                }
                false => (Integrator::Rk4(Some(factor.clone())), factor.to_f64() * unit, digits),
            };
            roundings(step / unit, step / unit).into_iter().take(2).map(method)
        });
        fixed.chain(following).collect()
    }

    /// The steps at which one of the largest modes has the size, or the phase, that it has in the file.
    fn steps_by_modes(&self, stepper: Stepper, time: f64) -> Vec<f64> {
        let radius = estimate(self.spectrum.modes.iter().fold(0.0, |top, mode| mode.eigenvalue.abs().max(top)));
        let longest = largest_stable_step(stepper, &radius).map_or(time, |step| step.to_f64().min(time));
        let shortest = time / MOST_STEPS;
        let grid: Vec<f64> =
            (0..=SCAN).map(|i| shortest * (longest / shortest).powf(f64::from(i) / f64::from(SCAN))).collect();
        let mut stiff: Vec<_> = self.spectrum.modes.iter().filter(|mode| !mode.is_smooth()).collect();
        stiff.sort_by(|a, b| b.start.total_cmp(&a.start));
        let largest = self.spectrum.smooth.iter().take(MODES_FOR_STEPS).chain(stiff.into_iter().take(MODES_FOR_STEPS));
        let mut steps = Vec::new();
        for mode in largest.filter(|mode| mode.start > 0.0) {
            let found = (mode.found / Propagation { time, steps: None }.factor(mode) / mode.start).ln();
            let miss =
                |step: f64| Propagation { time, steps: Some((stepper, step)) }.log_error(mode.eigenvalue) - found;
            steps.extend(crossings(&grid, |step| miss(step).re));
            // A phase may have lost a whole turn.
            steps.extend([0.0, TAU, -TAU].into_iter().flat_map(|lost| crossings(&grid, |step| miss(step).im - lost)));
        }
        steps
    }
}

/// The short times near one: by themselves, as the stated time and a little more, and as multiples of π.
pub(super) fn short_times(case: &Case, time: f64) -> Vec<(PiMultiple, usize)> {
    let stated = case.problem.end_time();
    let in_units = |times_pi: bool| {
        move |(factor, digits): Short| (PiMultiple { factor, times_pi }, digits + usize::from(times_pi))
    };
    let of_pi = time / PI;
    let delay = time - stated.value(64).to_f64();
    let plain = roundings(time, time.max(time - delay)).into_iter().chain(fractions(time));
    let delayed = roundings(delay, delay)
        .into_iter()
        .filter(|_| !stated.times_pi)
        .map(|(delay, digits)| (delay + &stated.factor, digits));
    let with_pi = roundings(of_pi, of_pi).into_iter().take(2).chain(fractions(of_pi));
    let all = plain.chain(delayed).map(in_units(false)).chain(with_pi.map(in_units(true)));
    all.filter(|(time, _)| time.factor >= 0 && *time != stated).collect()
}

/// The places at which a function changes sign between neighbours on a grid, by bisection. Round-off makes
/// many among the shortest steps, so only the last few count.
fn crossings(grid: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
    let signs: Vec<bool> = grid.iter().map(|&x| function(x) > 0.0).collect();
    let crossing = |at: usize| bisect((grid[at], grid[at + 1]), 50, |x| (function(x) > 0.0) == signs[at]);
    (0..grid.len() - 1).rev().filter(|&at| signs[at] != signs[at + 1]).take(2).map(crossing).collect()
}
