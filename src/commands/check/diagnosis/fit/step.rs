//! Fitting the method in time and its step, from the damping and the lag of the largest modes.

use std::f64::consts::TAU;

use rug::Rational;

use super::super::change::Change;
use super::super::guess::Guess;
use super::super::model::Clock;
use super::super::simple::{equal_parts, roundings};
use super::Fits;
use crate::algebra::interval::bisect;
use crate::evolve::largest_stable_step;
use crate::problem::pi_multiple::PiMultiple;
use crate::problem::{Integrator, Stepper};
use crate::scalar::estimate;

/// The steps scanned for a crossing, evenly in their logarithm, and the most steps that they stand for.
const SCAN: i32 = 120;
const MOST_STEPS: f64 = 1e8;
/// So many of the largest modes each give their own estimate of a step.
const WITNESSES: usize = 5;
/// A step of this share of the longest stable one is always tried.
const CAUTIOUS_SHARE: f64 = 0.8;

/// A method in time, the length of its step, and how many digits it takes to say it.
type ShortMethod = (Integrator, f64, usize);

impl Fits<'_> {
    pub fn steps(&self) -> Vec<Guess> {
        let exact = self.clock.steps.and_then(|_| {
            self.guess(Clock { steps: None, ..self.clock }, 0, || vec![Change::Integrator(Integrator::Exact)])
        });
        exact.into_iter().chain(self.steps_until(&self.case.problem.end_time())).collect()
    }

    pub(super) fn steps_until(&self, end: &PiMultiple) -> Vec<Guess> {
        let time = end.value(64).to_f64();
        let total = if end.times_pi { Rational::from_f64(time).unwrap_or_default() } else { end.factor.clone() };
        let mut guesses = Vec::new();
        for stepper in Stepper::ALL.into_iter().filter(|&stepper| time > 0.0 && self.keeps_sizes(damps(stepper))) {
            let guess = |(method, step, digits): ShortMethod| {
                let clock = Clock { time, steps: Some((stepper, step)), ..self.clock };
                self.guess(clock, digits, || vec![Change::Integrator(method)])
            };
            let methods = self
                .steps_by_modes(stepper, time)
                .into_iter()
                .flat_map(|step| self.short_methods(stepper, step, &total));
            guesses.extend(methods.filter_map(guess));
        }
        guesses
    }

    /// The short ways to state a step: rounded, as an equal part of the `total` time, and for RK4 as c h^2.5.
    fn short_methods(&self, stepper: Stepper, step: f64, total: &Rational) -> Vec<ShortMethod> {
        let lengths = roundings(step, step).into_iter().chain(equal_parts(total, step));
        let fixed = lengths.map(|(step, digits)| (Integrator::Fixed(stepper, step.clone()), step.to_f64(), digits));
        if stepper != Stepper::Rk4 {
            return fixed.collect();
        }
        let unit = self.case.mesh_size(64).to_f64().powf(2.5);
        let constant = step / unit;
        let constants = roundings(constant, constant).into_iter().take(2);
        let papers = constants
            .map(|(constant, digits)| (Integrator::Rk4(Some(constant.clone())), constant.to_f64() * unit, digits));
        fixed.chain(papers).collect()
    }

    /// The steps at which one of the largest modes has the size, or the phase, that it has in the file.
    pub(super) fn steps_by_modes(&self, stepper: Stepper, time: f64) -> Vec<f64> {
        let exact = Clock { time, steps: None, ..self.clock };
        let radius = estimate(self.spectrum.modes.iter().fold(0.0, |top, mode| mode.eigenvalue.abs().max(top)));
        let longest = largest_stable_step(stepper, &radius).map_or(time, |step| step.to_f64().min(time));
        let shortest = time / MOST_STEPS;
        let grid: Vec<f64> =
            (0..=SCAN).map(|i| shortest * (longest / shortest).powf(f64::from(i) / f64::from(SCAN))).collect();
        let mut steps = vec![longest * CAUTIOUS_SHARE];
        for (place, mode) in self.spectrum.modes.iter().filter(|mode| mode.start > 0.0).take(WITNESSES).enumerate() {
            let found = (mode.found / exact.growth(mode.eigenvalue) / mode.start).ln();
            let miss = |step: f64| Clock { steps: Some((stepper, step)), ..exact }.log_error(mode.eigenvalue) - found;
            if damps(stepper) {
                steps.extend(crossings(&grid, |step| miss(step).re));
            }
            // The phase of the largest mode may have lost a whole turn.
            let lost_phases: &[f64] = if place == 0 { &[TAU, 0.0, -TAU] } else { &[0.0] };
            for lost in lost_phases {
                steps.extend(crossings(&grid, |step| miss(step).im - lost));
            }
        }
        steps
    }
}

/// Whether its steps shrink a mode.
fn damps(stepper: Stepper) -> bool {
    stepper != Stepper::CrankNicolson
}

/// The places at which a function changes sign between neighbours on a grid, by bisection. Round-off makes
/// many among the shortest steps, so only the last few count.
fn crossings(grid: &[f64], function: impl Fn(f64) -> f64) -> Vec<f64> {
    let signs: Vec<bool> = grid.iter().map(|&x| function(x) > 0.0).collect();
    let crossing = |at: usize| bisect((grid[at], grid[at + 1]), 50, |x| (function(x) > 0.0) == signs[at]);
    (0..grid.len() - 1).rev().filter(|&at| signs[at] != signs[at + 1]).take(2).map(crossing).collect()
}
