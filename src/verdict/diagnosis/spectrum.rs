//! A file beside one candidate solver, in the eigenbasis of that solver's S and in `f64`. For the free equation,
//! every method in time multiplies each mode by a number, so that a guess costs no more than a sum.

use num_complex::Complex64;
use num_traits::Zero;

use crate::evolve::{Schedule, amplification, stages};
use crate::problem::Stepper;
use crate::scheme::case::Case;
use crate::verdict::split::{StiffModes, is_smooth, is_too_coarse};

/// One eigenvector, with the phase that makes its initial coordinate real.
#[derive(Clone, Copy)]
pub(crate) struct Eigenmode {
    /// λ, in the problem's units.
    pub eigenvalue: f64,
    /// |λ|h², which says whether it is smooth.
    pub stiffness: f64,
    /// Its ring's twist, in turns.
    pub turns: f64,
    pub start: f64,
    /// Its coordinate in the file.
    pub found: Complex64,
}

#[derive(Clone)]
pub(crate) struct Spectrum {
    /// By ring and by eigenvalue.
    pub modes: Vec<Eigenmode>,
    /// The smooth modes alone, the largest first.
    pub smooth: Vec<Eigenmode>,
    stiff: StiffModes,
    /// The size of the part of the file that lies on no ring of the data.
    pub outside: f64,
}

impl Eigenmode {
    pub fn is_smooth(&self) -> bool {
        is_smooth(self.stiffness)
    }

    /// The mode that these coordinates of the file and of the initial data all stand for: a complex twist gives each twice.
    pub fn gathered(pairs: impl Iterator<Item = [Complex64; 2]>, eigenvalue: f64, stiffness: f64, turns: f64) -> Self {
        let add = |(found, start, overlap): (f64, f64, Complex64), [a, b]: [Complex64; 2]| {
            (found + a.norm_sqr(), start + b.norm_sqr(), overlap + a * b.conj())
        };
        let (found, start, overlap) = pairs.fold((0.0, 0.0, Complex64::zero()), add);
        Self {
            eigenvalue,
            stiffness,
            turns,
            start: start.sqrt(),
            found: Complex64::from_polar(found.sqrt(), overlap.arg()),
        }
    }
}

impl Spectrum {
    pub fn new(mut modes: Vec<Eigenmode>, outside: f64) -> Self {
        let size = |of_smooth: bool| {
            modes
                .iter()
                .filter(|mode| mode.is_smooth() == of_smooth)
                .fold(0.0, |sum, mode| sum + mode.start.powi(2))
                .sqrt()
        };
        if is_too_coarse(size(true), size(false)) {
            // Then every mode must agree.
            modes.iter_mut().for_each(|mode| mode.stiffness = 0.0);
        }
        let (mut smooth, others): (Vec<Eigenmode>, Vec<_>) = modes.iter().partition(|mode| mode.is_smooth());
        smooth.sort_by(|a, b| b.start.total_cmp(&a.start));
        let mut stiff = StiffModes::default();
        others.iter().for_each(|mode| stiff.add(mode.stiffness, mode.found.norm(), mode.start));
        Self { modes, smooth, stiff, outside }
    }

    /// What no method in time explains, if the solution is `scale` times as large as it is stated.
    pub fn growth(&self, case: &Case, scale: f64) -> f64 {
        self.outside.hypot(self.stiff.growth(case, scale))
    }
}

/// The distance over some modes, from `start` on, if each is multiplied by `factor`. `None` once it is above `most`.
pub(super) fn distance(
    modes: &[Eigenmode],
    start: f64,
    most: f64,
    factor: impl Fn(&Eigenmode) -> Complex64,
) -> Option<f64> {
    let within = |square: f64| (square <= most * most).then_some(square);
    let add = |sum: f64, mode: &Eigenmode| within(sum + (mode.found - factor(mode) * mode.start).norm_sqr());
    modes.iter().try_fold(within(start * start)?, add).map(f64::sqrt)
}

/// How each mode gets from t = 0 to the end.
#[derive(Clone, Copy)]
pub(super) struct Propagation {
    pub time: f64,
    pub steps: Option<(Stepper, f64)>,
}

impl Propagation {
    /// That of the case. Only for the free equation do its steps act on each mode by itself.
    pub fn of(case: &Case) -> Self {
        let step = |schedule: Schedule| (schedule.stepper, (schedule.step(case, 64) / case.rate_unit(64)).to_f64());
        let steps = Schedule::of(case).ok().flatten().filter(|_| !case.is_stepped()).map(step);
        Self { time: case.problem.end_time().value(64).to_f64(), steps }
    }

    /// The logarithm of the factor by which the steps miss exp(iλT).
    pub fn log_error(&self, eigenvalue: f64) -> Complex64 {
        let Some((stepper, step)) = self.steps else { return Complex64::zero() };
        let of_step = |length: f64| log_error_of_step(stepper, eigenvalue * length);
        let full = (self.time / step).floor();
        of_step(step) * full + of_step(self.time - full * step)
    }

    pub fn factor(&self, mode: &Eigenmode) -> Complex64 {
        (self.log_error(mode.eigenvalue) + Complex64::new(0.0, mode.eigenvalue * self.time)).exp()
    }
}

/// ln(R(z) exp(−z)) at z = i·`angle`, for the amplification factor R.
fn log_error_of_step(stepper: Stepper, angle: f64) -> Complex64 {
    /// Below this angle the difference would be mostly round-off, and the rest of the series is summed.
    const SMALL: f64 = 0.1;
    match stages(stepper) {
        // A long step of Crank–Nicolson misses by many turns, which a logarithm would lose.
        None => Complex64::new(0.0, 2.0 * (angle / 2.0).atan() - angle),
        Some(stages) if angle.abs() < SMALL => {
            let z = Complex64::new(0.0, angle);
            let terms = (1..=stages + 12).scan(Complex64::from(1.0), |term, n| {
                *term *= z / n as f64;
                Some(*term)
            });
            let miss = -terms.skip(stages as usize).sum::<Complex64>() * (-z).exp();
            miss - miss * miss / 2.0
        }
        Some(_) => (amplification(stepper, angle) * Complex64::cis(-angle)).ln(),
    }
}
