//! Each fit on a few modes whose file is made by a known clock.

use std::f64::consts::PI;

use super::*;
use crate::problem::Stepper;

const EXACT: Clock = Clock { time: 1.0, steps: None, direction: 1.0 };
/// Eigenvalues and sizes, the largest first. No two eigenvalues have a common period.
const MODES: [(f64, f64); 3] = [(-9.01, 2.0), (-31.73, 0.3), (-77.7, 0.02)];

struct File {
    case: Case,
    spectrum: Spectrum,
}

impl File {
    /// At k = 2 on 8 cells, with these settings. The m-th mode has the twist (m + 1)/8.
    fn new(settings: &[(&str, &str)], modes: &[(f64, f64)], growth: impl Fn(&Mode) -> Complex64) -> Self {
        let mode = |(&(eigenvalue, start), class): (&(f64, f64), u8)| {
            let mode = Mode { eigenvalue, start, turns: f64::from(class) / 8.0, found: start.into() };
            Mode { found: growth(&mode) * start, ..mode }
        };
        let spectrum = Spectrum { modes: modes.iter().zip(1..).map(mode).collect(), outside: 0.0 };
        Self { case: Case::with(settings, 2, 8), spectrum }
    }

    fn by(clock: Clock, modes: &[(f64, f64)]) -> Self {
        Self::new(&[], modes, |mode| clock.growth(mode.eigenvalue))
    }

    fn scaled(factor: Complex64) -> Self {
        Self::new(&[], &MODES, |mode| factor * EXACT.growth(mode.eigenvalue))
    }

    fn fits(&self, screen: f64) -> Fits<'_> {
        Fits { case: &self.case, spectrum: &self.spectrum, clock: Clock::of(&self.case), screen }
    }
}

fn until(time: f64) -> Clock {
    Clock { time, ..EXACT }
}

fn in_steps(stepper: Stepper, step: f64) -> Clock {
    Clock { steps: Some((stepper, step)), ..EXACT }
}

/// The guess with the fewest digits, and those.
fn shortest(guesses: Vec<Guess>) -> String {
    let text = |guess: Guess| {
        let changes: Vec<_> = guess.changes.iter().map(|change| change.flags().unwrap_or(change.clause())).collect();
        format!("{} in {}", changes.join(" "), guess.digits)
    };
    guesses.into_iter().min_by_key(|guess| guess.digits).map(text).unwrap_or_default()
}

#[test]
fn a_mode_may_shrink_only_under_steps_and_may_never_grow() {
    let keeps =
        |factor: f64| [false, true].map(|may_shrink| File::scaled(factor.into()).fits(0.01).keeps_sizes(may_shrink));
    assert_eq!([0.99, 0.996, 1.004, 1.01].map(keeps), [[false, true], [true, true], [true, true], [false, false]]);
}

#[test]
fn the_leading_mode_is_the_largest_that_turns() {
    // The longest wave on [0, 4π] has the eigenvalue −1/4.
    let modes = [(-2.4e-4, 3.0), (-5.0, 0.0), (-2.6e-4, 1.0), (-7.0, 0.5)];
    let file = File::new(&[("domain", "0,4pi")], &modes, |_| 1.0.into());
    assert_eq!(file.fits(0.0).leading_mode().unwrap().eigenvalue, -2.6e-4);
}

#[test]
fn the_times_of_one_phase_lie_a_period_apart_and_are_not_negative() {
    let found = File::by(until(1.1), &[(-2.0 * TAU, 1.0)]).fits(0.0).times_by_phase(3);
    assert_eq!(format!("{found:.9?}"), format!("{:.9?}", [1.1, 1.6, 0.6, 2.1, 0.1, 2.6]));
    let count = |time: f64| {
        let file = File::new(&[("time", "100")], &[(-0.01, 1.0)], |mode| until(time).growth(mode.eigenvalue));
        file.fits(0.0).times_by_phase(0).len()
    };
    assert_eq!([-0.9e-7, -1.1e-7].map(count), [1, 0]);
}

#[test]
fn an_end_time_is_found_in_its_shortest_form() {
    for (time, expected) in [
        (0.25, "--time 1/4 in 2"),
        (7.0 / 3.0, "--time 7/3 in 2"),
        (1.00003, "--time 1.00003 in 1"),
        (0.7 * PI, "--time 7pi/10 in 2"),
        (0.0, "--time 0 in 1"),
        (1.0, ""),
    ] {
        assert_eq!(
            shortest(
                File::by(until(time), &MODES).fits(1e-9).times().into_iter().filter(|guess| guess.digits < 9).collect()
            ),
            expected
        );
    }
    let times = File::by(EXACT, &MODES).fits(0.0).short_times(-0.02);
    assert!(!times.is_empty() && times.iter().all(|(time, _)| time.factor >= 0));
}

#[test]
fn a_time_is_promising_if_it_fits_or_a_short_one_may() {
    // The screen lets the leading mode be off by 10⁻⁶ in time.
    let (typed, screen) = (1.2345678, 2.0 * 9.01e-6);
    let file = File::by(until(typed), &MODES);
    let promising =
        [typed, 3.0000109, 3.0000111, 2.9999891, 2.9999889].map(|time| file.fits(screen).is_promising(time));
    assert_eq!(promising, [true, true, false, true, false]);
    assert!(Fits { clock: in_steps(Stepper::Rk4, 0.01), ..file.fits(screen) }.is_promising(3.0000111));
}

#[test]
fn beside_a_step_only_the_nearest_period_has_long_times() {
    // The phase shows 1.2345 + 2n, where 3.2 is 1.1% off and 5.2 is 0.7%.
    let times = File::by(until(1.2345), &[(-PI, 1.0)]).fits(0.0).times_for_steps();
    let texts: Vec<String> = times.iter().map(|(time, _)| time.readable()).collect();
    let has = |text: &str| texts.iter().any(|found| found == text);
    assert_eq!(
        ["1.2", "1.23", "1.2345", "3.2", "3.23", "5.2"].map(has),
        [false, true, true, false, false, true],
        "{texts:?}"
    );
    assert_eq!(texts.iter().filter(|text| *text == "1.23").count(), 1);
}

#[test]
fn a_step_is_found_in_its_shortest_form() {
    for (clock, expected) in [
        (in_steps(Stepper::CrankNicolson, 0.03), "--integrator cn:dt=3/100 in 1"),
        (in_steps(Stepper::Rk3, 1.0 / 77.0), "--integrator rk3:dt=1/77 in 2"),
        (in_steps(Stepper::Rk4, 0.007 * (TAU / 8.0).powf(2.5)), "--integrator rk4:7/1000 in 1"),
    ] {
        assert_eq!(shortest(File::by(clock, &MODES).fits(1e-9).steps()), expected);
    }
    let late = File::by(Clock { time: 1.01, ..in_steps(Stepper::CrankNicolson, 0.005) }, &MODES);
    assert_eq!(shortest(late.fits(1e-9).times_and_steps()), "--time 1.01 --integrator cn:dt=1/200 in 2");
    let at_start = File::new(&[("time", "0")], &MODES, |_| 1.0.into());
    assert!(at_start.fits(1.0).steps().is_empty());
}

#[test]
fn each_mode_shows_the_step_by_its_size_and_by_its_phase() {
    let witnesses = |stepper, step: f64, modes: &[(f64, f64)]| {
        let steps = File::by(in_steps(stepper, step), modes).fits(0.0).steps_by_modes(stepper, 1.0);
        steps.into_iter().filter(|found| (found / step - 1.0).abs() < 1e-6).count()
    };
    assert_eq!(witnesses(Stepper::Rk3, 0.007, &MODES), 6);
    assert_eq!(witnesses(Stepper::CrankNicolson, 0.007, &MODES), 3);
    // This step makes the mode with λ = −77.7 lag by 1.08 turns.
    assert_eq!(witnesses(Stepper::CrankNicolson, 0.0143, &[(-77.7, 1.0)]), 1);
    assert_eq!(witnesses(Stepper::CrankNicolson, 0.0143, &[(-9.01, 2.0), (-77.7, 1.0)]), 1);
    let cautious = File::by(EXACT, &MODES).fits(0.0).steps_by_modes(Stepper::Rk3, 1.0)[0];
    assert!((cautious * 77.7 / 3f64.sqrt() - 0.8).abs() < 1e-9);
}

#[test]
fn a_factor_costs_the_digits_of_both_its_parts() {
    let found = |re, im, is_smoother| shortest(File::scaled(Complex64::new(re, im)).fits(1e-9).factors(is_smoother));
    assert_eq!(found(2.5, 0.0, false), "--waves 3:5/2 in 2");
    assert_eq!(found(1.25, -3.0, true), "--waves 3:5/4-3i in 6");
    assert_eq!([found(0.8, 0.0, false), found(0.8, 0.0, true)], ["--waves 3:4/5 in 1", ""]);
    assert_eq!([found(0.7, 0.0, true), found(0.0, 0.0, false)], ["--waves 3:0.7 in 1", ""]);
    assert!(File::by(until(2.0), &MODES).fits(1e-9).factors(false).is_empty());
}

#[test]
fn a_shift_is_sought_over_half_the_mesh_to_each_side() {
    let shifts = |mesh, periods: f64| {
        let growth = |mode: &Mode| Complex64::cis(-TAU * mode.turns * periods) * EXACT.growth(mode.eigenvalue);
        let guesses = File::new(&[("mesh", mesh)], &MODES, growth).fits(1e-9).shifts();
        guesses.into_iter().map(|guess| (guess.changes, guess.digits)).collect::<Vec<_>>()
    };
    assert_eq!(shifts("uniform", 2.0), [(vec![Change::Shift(2)], 0)]);
    assert_eq!(shifts("uniform", 5.0), [(vec![Change::Shift(-3)], 2)]);
    assert_eq!(shifts("pattern:1,2", -2.0), [(vec![Change::Shift(-4)], 0)]);
}
