//! A file and the scheme in the eigenbasis of S, in `f64`. There every method in time multiplies each
//! mode by a number, so that a guess costs no more than a sum.

use std::f64::consts::TAU;

use num_complex::Complex64;
use num_traits::Zero;

use crate::algebra::legendre::mean_square;
use crate::error::Result;
use crate::evolve::{Decomposition, EigenArithmetic, Eigenbasis, Schedule, amplification, decompose, stages, unknowns};
use crate::problem::mesh::Grid;
use crate::problem::{Initial, Problem, Stepper};
use crate::scalar::{estimate, turn};
use crate::scheme::case::Case;
use crate::scheme::initial_data::Projections;
use crate::scheme::ring::{Modes, series};
use crate::scheme::smooth::Smooth;
use crate::scheme::wave_ring::WaveRing;

pub(super) type Function = Modes<Complex64>;

/// Up to this many unknowns a ring is decomposed in double-double, which keeps the digits of its slow modes.
const SMALL_RING: usize = 100;

/// A function on the whole mesh, as its parts on some rings and the mean square of the rest.
#[derive(Clone)]
pub(super) struct OnRings {
    parts: Vec<Function>,
    outside: f64,
}

impl OnRings {
    pub fn new(function: &Function, grid: &Grid, classes: &[u64]) -> Self {
        let (period, mut rest) = (grid.widths.len(), function.clone());
        let mut part = |&class: &u64| {
            let phase =
                |repeat: u64| Complex64::cis(TAU * (class * repeat % grid.repeats) as f64 / grid.repeats as f64);
            let periods = || (0..grid.repeats).map(|repeat| (repeat as usize * period, phase(repeat)));
            let sum = periods().fold(Function::zeros(function.nrows(), period), |sum, (start, phase)| {
                sum + function.columns(start, period) * phase.conj()
            });
            let part = sum / Complex64::from(grid.repeats as f64);
            periods().for_each(|(start, phase)| {
                rest.columns_mut(start, period).zip_apply(&part, |left, c| *left -= c * phase)
            });
            part
        };
        let parts = classes.iter().map(&mut part).collect();
        let outside =
            (0..rest.ncols()).map(|j| mean_square(series(&rest, j)) * grid.widths[j % period].to_f64()).sum::<f64>();
        Self { parts, outside: outside / rest.ncols() as f64 }
    }

    /// The size of what lies on no ring.
    pub fn outside(&self) -> f64 {
        self.outside.sqrt()
    }
}

/// The waves of a problem at t = 0, on their rings. They do not depend on the flux.
pub(super) struct Data {
    pub classes: Vec<u64>,
    functions: Vec<Smooth<Complex64>>,
}

impl Data {
    pub fn of(case: &Case) -> Result<Self> {
        let start = Case::on_grid(&Problem { time: 0.into(), ..case.problem.clone() }, case.degree, case.grid.clone())?;
        let waves = start.data(f64::MANTISSA_DIGITS).map_or_else(|_| start.waves.clone(), |data| data.waves);
        let (classes, functions) = WaveRing::all(&start, &waves, &estimate(f64::INFINITY))
            .into_iter()
            .map(|ring| (ring.class, ring.exact))
            .unzip();
        Ok(Self { classes, functions })
    }
}

/// The class of a ring, and the eigenbasis of S on it.
type RingBasis = (u64, Box<dyn Eigenbasis<f64>>);

/// The eigenbasis of one scheme on the rings of its data.
pub(super) struct Scheme {
    pub case: Case,
    rings: Vec<RingBasis>,
}

/// A function's coordinates on each ring.
pub(super) type Coordinates = Vec<Vec<Complex64>>;

/// One eigenvector, with the phase that makes its initial coordinate real.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// λ, in the problem's units.
    pub eigenvalue: f64,
    /// Its ring's twist, in turns.
    pub turns: f64,
    pub start: f64,
    /// Its coordinate in the file.
    pub found: Complex64,
}

/// A file beside some initial data.
pub(super) struct Spectrum {
    /// By ring and by eigenvalue.
    pub modes: Vec<Mode>,
    /// The mean square of the part of the file that lies on no ring.
    pub outside: f64,
}

impl Scheme {
    /// A `rough` one has `f64` throughout.
    pub fn new(case: Case, data: &Data, rough: bool) -> Result<Self> {
        let arithmetic =
            if rough || unknowns(&case) > SMALL_RING { EigenArithmetic::F64 } else { EigenArithmetic::DoubleDouble };
        let ring = |&class: &u64| {
            Ok((class, decompose::<f64, f64>(&case, class, Decomposition { arithmetic, rescaled: false })?))
        };
        Ok(Self { rings: data.classes.iter().map(ring).collect::<Result<_>>()?, case })
    }

    pub fn initial_data(&self, data: &Data, initial: Initial) -> Result<Coordinates> {
        let on_ring = |((class, basis), function): (&RingBasis, &Smooth<Complex64>)| {
            let projections =
                Projections::<f64, _>::new(&self.case, turn::<f64>((*class, self.case.grid.repeats).into()));
            // A function keeps its projections, which are those of one flux.
            Ok(basis.coordinates(&projections.project(&function.clone(), initial)?))
        };
        self.rings.iter().zip(&data.functions).map(on_ring).collect()
    }

    pub fn coordinates(&self, file: &OnRings) -> Coordinates {
        self.rings.iter().zip(&file.parts).map(|((_, basis), part)| basis.coordinates(part)).collect()
    }

    pub fn spectrum(&self, start: &Coordinates, found: &Coordinates, file: &OnRings) -> Spectrum {
        let per_area = self.case.mesh_size(64).square().recip().to_f64();
        let mut modes = Vec::new();
        for (((class, basis), start), found) in self.rings.iter().zip(start).zip(found) {
            let values = basis.values();
            let mut places: Vec<usize> = (0..values.len()).collect();
            places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            // With a complex twist, two places are one eigenvector.
            modes.extend(places.chunks(values.len() / file.parts[0].len()).map(|places| {
                let length = |vector: &[Complex64]| places.iter().map(|&at| vector[at].norm_sqr()).sum::<f64>().sqrt();
                let overlap: Complex64 = places.iter().map(|&at| found[at] * start[at].conj()).sum();
                let turns = *class as f64 / self.case.grid.repeats as f64;
                Mode {
                    eigenvalue: values[places[0]] * per_area,
                    turns,
                    start: length(start),
                    found: Complex64::from_polar(length(found), overlap.arg()),
                }
            }));
        }
        Spectrum { modes, outside: file.outside }
    }
}

/// How each mode gets from t = 0 to the end.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub time: f64,
    pub steps: Option<(Stepper, f64)>,
    /// −1 for uₜ = −i uₓₓ.
    pub direction: f64,
}

impl Clock {
    /// That of the case.
    pub fn of(case: &Case) -> Self {
        let step =
            |schedule: Schedule| (schedule.stepper, (schedule.step(case, 64) * case.mesh_size(64).square()).to_f64());
        Self {
            time: case.problem.end_time().value(64).to_f64(),
            steps: Schedule::of(case).ok().flatten().map(step),
            direction: 1.0,
        }
    }

    /// The logarithm of the factor by which the steps miss exp(iλT).
    pub fn log_error(&self, eigenvalue: f64) -> Complex64 {
        let Some((stepper, step)) = self.steps else { return Complex64::zero() };
        let rate = self.direction * eigenvalue;
        let of_step = |length: f64| log_error_of_step(stepper, rate * length);
        let full = (self.time / step).floor();
        of_step(step) * full + of_step(self.time - full * step)
    }

    pub fn growth(&self, eigenvalue: f64) -> Complex64 {
        (self.log_error(eigenvalue) + Complex64::new(0.0, self.direction * eigenvalue * self.time)).exp()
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

impl Spectrum {
    /// The distance, where `miss` gives that of each mode. `None` if it is above `most`.
    pub fn distance(&self, most: f64, miss: impl Fn(&Mode) -> f64) -> Option<f64> {
        let within = |square: f64| (square <= most * most).then_some(square);
        self.modes.iter().try_fold(within(self.outside)?, |sum, mode| within(sum + miss(mode).powi(2))).map(f64::sqrt)
    }

    /// With the largest modes first, so that a wrong guess is dropped soon.
    pub fn largest_first(mut self) -> Self {
        self.modes.sort_by(|a, b| b.start.total_cmp(&a.start));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_lies_on_no_ring_is_outside() {
        // A constant 2, and ±3 from one period to the next on the wider of its two cells.
        let function = Function::from_row_iterator(1, 4, [2.0, 5.0, 2.0, -1.0].map(Complex64::from));
        let found = OnRings::new(&function, &Grid { widths: vec![(1, 2).into(), (3, 2).into()], repeats: 2 }, &[0]);
        assert!((found.outside - 6.75).abs() < 1e-14 && found.parts[0].iter().all(|c| (c - 2.0).norm() < 1e-15));
    }

    #[test]
    fn the_error_of_a_step_is_that_of_its_amplification_factor() {
        for (stepper, angle) in Stepper::ALL.into_iter().flat_map(|stepper| [(stepper, 0.099), (stepper, -0.7)]) {
            assert!(
                (log_error_of_step(stepper, angle).exp() * Complex64::cis(angle) - amplification(stepper, angle))
                    .norm()
                    < 1e-15
            );
        }
        assert!((log_error_of_step(Stepper::Rk3, 1e-6).re * 24e24 + 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_clock_takes_whole_steps_and_one_shorter() {
        let step = |length: f64| amplification(Stepper::CrankNicolson, -2.0 * length);
        let found = Clock::of(&Case::with(&[("integrator", "cn:dt=0.3")], 2, 4)).growth(-2.0);
        assert!((found - step(0.3).powi(3) * step(0.1)).norm() < 1e-14);
    }

    #[test]
    fn a_distance_above_the_most_is_dropped() {
        let mode = Mode { eigenvalue: 0.0, turns: 0.0, start: 4.0, found: Complex64::zero() };
        let spectrum = Spectrum { modes: vec![mode], outside: 9.0 };
        assert_eq!([5.0, 4.9].map(|most| spectrum.distance(most, |mode| mode.start)), [Some(5.0), None]);
    }
}
