//! A formula as a potential, which may be complex and hold t. It is taken as it is written, with no images. Between walls it
//! is mirrored.

use std::sync::Arc;

use num_complex::Complex64;
use rug::{Float, Rational};

use super::Formula;
use super::bound::Bound;
use super::expansion::Expansion;
use super::expression::{Expression, Step};
use super::extension::{Extension, Images};
use super::grid::Grid;
use super::interpolant;
use super::memo::Memo;
use super::motion::Motion;
use super::program::Program;
use super::rates::{self, Rates};
use super::sampler::{PROBES, Sampler, Shares, exact, modulus_of, probes};
use super::spacing::Choices;
use super::truncation::Response;
use crate::algebra::fourier::{indices, quick_length};
use crate::algebra::periodic_grid::RunTransform;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::problem::Problem;
use crate::problem::waves::WaveSum;
use crate::scalar::{DoubleDouble, Real, Scoped, cast, largest, with_bits};

/// The bits to which a potential must be real, and to which it counts as periodic.
const BITS: u32 = 128;

/// A periodic V is cut as data is for a scheme of this degree.
const DEGREE_OF_CUT: usize = 4;

/// The most Legendre modes of V that the rule on a cell follows.
const MOST_MODES: usize = 512;

/// V on a domain.
#[derive(Clone)]
pub(crate) struct Potential {
    formula: Formula,
    /// The flag that states it.
    flag: &'static str,
    extension: Extension,
    facts: Arc<Facts>,
}

/// The waves of V that matter, along one axis.
#[derive(Clone, Default)]
pub(crate) struct WaveNumbers {
    /// Those that were seen. They show whether V keeps a stride, and how far apart its waves lie.
    pub seen: Vec<i64>,
    /// No wave has a larger number.
    pub highest: usize,
}

impl WaveNumbers {
    fn of(waves: &WaveSum) -> [Self; 2] {
        [0, 1].map(|axis| {
            let seen = Vec::from_iter(waves.keys().map(|numbers| numbers[axis]));
            Self { highest: seen.iter().map(|number| number.unsigned_abs() as usize).max().unwrap_or(0), seen }
        })
    }
}

/// What is known of V on a domain.
pub(crate) struct Facts {
    /// Samples need none, since their waves are known.
    bound: Option<Bound>,
    /// The formula at the time of its quickest change.
    frozen: Expression,
    motion: Motion,
    /// The Legendre modes that matter, by the axis, the share of it that a cell takes, and the bits.
    modes: Memo<(usize, f64, u32), usize>,
    /// Whether it is real, and does not hold t.
    pub is_still: bool,
    /// The largest imaginary part, which is the rate at which it lets u grow.
    pub gain: f64,
    /// The bits that cancel within the formula.
    guard_bits: u32,
    /// The largest |V|.
    pub size: f64,
    /// How far V just past an end is from its periodic or mirrored continuation. It is 0 for a V that fits the ends.
    pub mismatch: f64,
    /// Along each axis, whether it fits the ends.
    pub fits: [bool; 2],
    /// Whether V itself jumps where two ends meet, and not only a derivative.
    pub jumps: bool,
}

impl std::ops::Deref for Potential {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.facts
    }
}

impl Potential {
    /// A formula on the problem's domain until its end time. It refuses one that has a pole.
    pub fn new(formula: &Formula, flag: &'static str, problem: &Problem) -> Result<Self> {
        let extension = Self::extension(problem);
        let end = if formula.holds_time() { problem.end_time().value(64).to_f64() } else { 0.0 };
        let facts =
            formula.0.as_potential.get_or_find((extension.clone(), end), || Self::checked(formula, &extension, end));
        Ok(Self { formula: formula.clone(), flag, extension, facts: facts.map_err(|error| error.at(flag))? })
    }

    /// How V is continued past the ends.
    pub fn extension(problem: &Problem) -> Extension {
        Extension {
            domain: problem.domain.clone(),
            reflection: problem.ends.reflection().map(i32::abs),
            images: Images::None,
        }
    }

    /// The same V inside the domain, continued as this problem's ends ask.
    pub fn with_ends_of(&self, problem: &Problem) -> Self {
        Self { extension: Self::extension(problem), ..self.clone() }
    }

    fn checked(formula: &Formula, extension: &Extension, end: f64) -> Result<Facts> {
        let expression = &formula.0.expression;
        let of_samples = |size| Facts {
            bound: None,
            frozen: expression.clone(),
            motion: Motion::default(),
            modes: Memo::default(),
            is_still: true,
            gain: 0.0,
            guard_bits: 0,
            size,
            mismatch: 0.0,
            fits: [true; 2],
            jumps: false,
        };
        if let Some(samples) = formula.samples() {
            if !samples.is_real() {
                bail!(Invalid, "V must be real where it is given by samples");
            }
            return formula.expansion_for(extension, None).map(|_| of_samples(samples.at_ends()[1]));
        }
        let probed = expression.frozen(&Step::T, end * PROBES[3]);
        let function = Sampler::new(&probed, &extension.domain, BITS)?;
        with_bits(function.width, || {
            let overview = function.survey()?;
            function.check_for_pole(&overview)?;
            let parameters = [[0.0, end], [0.0; 2]];
            let bound = Bound::with_parameters(expression, &function.sides, parameters, function.width);
            let motion = if end > 0.0 { Motion::of(&bound, end)? } else { Motion::default() };
            let size = overview.size.clone().max(&bound.size);
            let round_off = size.clone() >> BITS;
            let at_times = Vec::from_iter(motion.times().map(|time| expression.frozen(&Step::T, time)));
            let mismatch_at = |axis: usize, offsets: &[Rational]| {
                let at_a_time =
                    |expression| mismatch(&Sampler { expression, ..function.clone() }, extension, axis, offsets, &size);
                largest(at_times.iter().chain([&probed]).map(at_a_time))
            };
            let near_the_ends = [1u32, 3].map(|step| exact(PROBES[0]) * step / 8u32);
            let mismatches = [0, 1].map(|axis| mismatch_at(axis, &near_the_ends));
            let fits = mismatches.each_ref().map(|mismatch| *mismatch <= round_off);
            let is_real = !expression.holds(&Step::I)
                && overview.points.iter().all(|(_, value)| value.im.to_float().abs() <= round_off);
            let is_still = is_real && !formula.holds_time();
            if !is_still {
                rates::check_round_off(expression, &function.sides, parameters, size.to_f64())?;
            }
            Ok(Facts {
                bound: Some(bound),
                frozen: at_times.first().unwrap_or(&probed).clone(),
                motion,
                is_still,
                gain: if is_still { 0.0 } else { Rates::of_potential(expression, &function.sides, parameters).growth },
                guard_bits: function.width - BITS,
                mismatch: if fits == [true; 2] { 0.0 } else { largest(mismatches).to_f64() },
                fits,
                jumps: (0..2).any(|axis| !fits[axis] && mismatch_at(axis, &[Rational::new()]) > round_off),
                ..of_samples(size.to_f64())
            })
        })
    }

    /// The longest step from this time that misses nothing of V, and the least of those over all times.
    pub fn longest_step(&self, time: f64) -> f64 {
        self.motion.longest_step(time)
    }

    pub fn shortest_time(&self) -> f64 {
        self.motion.shortest_time()
    }

    /// Whether it fits the ends, and its series falls as that of a smooth function does.
    pub fn is_smooth(&self) -> bool {
        let is_analytic = || self.bound.as_ref().is_some_and(|bound| bound.first_gap().is_none());
        self.fits == [true; 2]
            && if self.formula.holds_time() { is_analytic() } else { self.formula.is_smooth(&self.extension) }
    }

    /// Whether it has no bound near some point, and its series does not show that it is smooth there all the same.
    pub fn may_have_an_inner_kink(&self) -> bool {
        self.bound.as_ref().is_some_and(|bound| bound.first_gap().is_some()) && !self.is_smooth()
    }

    /// Where V is only sampled, if there is such a place; or what is wrong with its samples.
    pub fn note_on_a_gap(&self) -> Option<String> {
        if let Some(samples) = self.formula.samples() {
            return samples.note("the potential", &self.extension).ok()?;
        }
        let gap = self.bound.as_ref()?.first_gap()?;
        Some(self.formula.sampler(&self.extension, 64).note_on_a_gap(&self.flag.replace("--", "The "), gap))
    }

    /// The interpolant of its samples, to more than so many bits.
    fn interpolant(&self, bits: u32) -> Option<Arc<Expansion>> {
        self.formula.samples().and_then(|_| self.formula.expansion_for(&self.extension, Some(bits)).ok())
    }

    /// Whether, on any cell that takes this share of a side, V's Legendre modes from `mode` on are `bits` below its size.
    pub fn has_no_modes_from(&self, axis: usize, cell: f64, mode: usize, bits: u32) -> bool {
        let of_samples = |interpolant: Arc<Expansion>| {
            let cell = cell / f64::from(self.extension.lengths());
            interpolant::modes_from(&interpolant.amplitudes, axis, cell, mode) <= self.size * 0.5f64.powi(bits as i32)
        };
        match &self.bound {
            Some(bound) => bound.has_no_modes_from(axis, cell, mode, bits),
            None => self.interpolant(bits).is_some_and(of_samples),
        }
    }

    /// So many Legendre modes hold all of V to `bits`, on any such cell.
    pub fn modes_that_matter(&self, axis: usize, cell: f64, bits: u32) -> Result<usize> {
        let found = self.modes.get_or_find((axis, cell, bits), || {
            let mut counts = std::iter::successors(Some(2), |&count| {
                Some(quick_length(count + 1)).filter(|&next| next <= MOST_MODES)
            });
            counts.find(|&count| self.has_no_modes_from(axis, cell, count, bits)).ok_or_else(|| self.too_narrow())
        });
        found.map(|count| *count)
    }

    /// The refusal of exact integrals that no rule within the limit can give.
    pub fn too_narrow(&self) -> Error {
        Error::Limit(format!(
            "{} is not smooth, or has too narrow a feature, on the cells of this mesh, so its exact integrals are out of \
             reach; take more cells or a smoother formula, or state a rule with --quadrature",
            self.flag.replace("--", "the ")
        ))
    }

    /// Along each axis, its waves as far as they matter at this accuracy.
    pub fn wave_numbers(&self, accuracy: u32) -> Result<[WaveNumbers; 2]> {
        let Some(bound) = &self.bound else {
            return Ok(WaveNumbers::of(&self.formula.within(&self.extension, accuracy, usize::MAX)?.waves));
        };
        let along = |axis: usize| self.waves_in_the_middle(bound, axis, accuracy).map_err(|error| error.at(self.flag));
        // A scheme's series has room for about so many waves. With more, V keeps no stride that would be worth finding.
        let is_short = |axis: usize| bound.has_no_waves_below(axis, 8.0 / limits::WAVES as f64, BITS);
        if self.mismatch > 0.0
            || self.formula.holds_time()
            || !(0..2).any(|axis| self.varies_along(axis))
            || !(0..2).all(is_short)
        {
            return Ok([along(0)?, along(1)?]);
        }
        let cut = self.formula.truncated(&self.extension, &Response::of_degree(DEGREE_OF_CUT), accuracy);
        let cut = cut.map_err(|error| error.at(self.flag))?;
        if cut.floor > self.size * 0.5f64.powi(accuracy as i32) {
            bail!(
                Limit,
                "{}: the formula is not smooth enough for these digits: its Fourier series falls too slowly",
                self.flag
            );
        }
        Ok(WaveNumbers::of(&cut.waves))
    }

    fn varies_along(&self, axis: usize) -> bool {
        self.formula.0.expression.0.contains(&[Step::X, Step::Y][axis])
    }

    /// The fewest samples of one period that resolve V along an axis, apart from any kink at the ends.
    fn samples_along(&self, bound: &Bound, axis: usize, accuracy: u32) -> Result<usize> {
        let limit = [limits::STEPPED_WAVES, limits::STEPPED_PLANE_WAVES][self.formula.variables() - 1];
        let counts =
            std::iter::successors(Some(4), |&count| Some(quick_length(count + 1)).filter(|next| *next <= limit));
        let choices = Choices { axis, lengths: self.extension.lengths(), counts: counts.collect() };
        let spacing = choices.spacing(bound, accuracy)?;
        if spacing.missed > bound.size.clone() >> accuracy { Err(choices.refusal()) } else { Ok(spacing.count) }
    }

    /// The waves of V times a Gaussian that vanishes at the ends. They show a ripple on a V that is not periodic.
    fn waves_in_the_middle(&self, bound: &Bound, axis: usize, accuracy: u32) -> Result<WaveNumbers> {
        /// The Gaussian exp(−(12s)²) falls to 2e-16 at the ends, so a wave above this share of V is V's own.
        const STEEPNESS: f64 = 12.0;
        const NEGLIGIBLE: f64 = 1e-13;
        /// The Gaussian spreads each wave over so many others.
        const SPREAD: usize = 64;
        if !self.varies_along(axis) {
            return Ok(WaveNumbers::default());
        }
        let samples = self.samples_along(bound, axis, accuracy)?;
        let lengths = self.extension.lengths() as usize;
        let count = quick_length(samples / lengths + SPREAD);
        let mut places =
            [(0..count).map(|j| (j, count * lengths).into()).collect(), vec![exact(PROBES[4]) / lengths as u32]];
        places.rotate_left(axis);
        let windowed = |(j, value): (usize, Complex64)| {
            let window = (-(STEEPNESS * (j as f64 / count as f64 - 0.5)).powi(2)).exp();
            value * window
        };
        let values = Grid::new(&self.extension, &places, f64::bits(), self.guard_bits).values(&self.frozen);
        let mut series: Vec<Complex64> = values.into_iter().enumerate().map(windowed).collect();
        RunTransform::new(count).analyze(&mut series);
        let least = NEGLIGIBLE.max(0.5f64.powi(accuracy as i32)) * self.size;
        let large = indices(count).zip(series).filter(|(_, amplitude)| amplitude.norm() > least);
        let seen = large.map(|(number, _)| number * lengths as i64).chain([1]).collect();
        Ok(WaveNumbers { seen, highest: samples / 2 })
    }

    /// V on a grid of shares of the period, for any time.
    pub fn program<T: Real>(&self, shares: &[Vec<Rational>; 2]) -> Program<T> {
        Grid::new(&self.extension, shares, T::bits(), self.guard_bits).program(&self.formula.0.expression)
    }

    /// A still V on a grid of shares of the period, with a row for each x.
    pub fn on_grid<T: Real>(&self, shares: &[Vec<Rational>; 2]) -> Vec<T> {
        if let Some(interpolant) = self.interpolant(T::bits()) {
            // A sum of waves loses a few bits, so it takes a wider type.
            let waves = &interpolant.amplitudes;
            return match T::bits() <= f64::bits() {
                true => {
                    interpolant::on_grid::<DoubleDouble>(waves, shares).iter().map(|value| cast(&value.re)).collect()
                }
                false => with_bits(T::bits() + u32::BITS, || interpolant::on_grid::<Scoped>(waves, shares))
                    .iter()
                    .map(|value| T::from_float(&value.re.to_float()))
                    .collect(),
            };
        }
        let values = Grid::new(&self.extension, shares, T::bits(), self.guard_bits).values::<T>(&self.frozen);
        values.into_iter().map(|value| value.re).collect()
    }
}

/// How far a formula is from its periodic or mirrored continuation, at these shares past the ends of an axis. Where it has
/// no value there, that is its `size`.
fn mismatch(function: &Sampler, extension: &Extension, axis: usize, offsets: &[Rational], size: &Float) -> Float {
    let across = |probe: &Shares, share: Rational, shift: i64| {
        let at = |share: Rational| {
            function.at(&[0, 1].map(|other| if other == axis { share.clone() } else { probe[other].clone() }))
        };
        let change = modulus_of(&(at(extension.image(&share, shift).0) - at(share)));
        if change.is_finite() { change } else { size.clone() }
    };
    let shift = if extension.reflection.is_some() { -1 } else { 1 };
    let at_both_ends = |probe: Shares| {
        let at_both = |offset: &Rational| {
            across(&probe, offset.clone(), shift).max(&across(&probe, 1u32 - offset.clone(), -shift))
        };
        largest(offsets.iter().map(at_both))
    };
    let count = if axis < function.dimension() { [1, PROBES.len()][function.dimension() - 1] } else { 0 };
    largest(probes().take(count).step_by(3).map(at_both_ends))
}
