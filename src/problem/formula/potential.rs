//! A formula as a potential: real, and taken as it is written, with no images. Between walls it is mirrored.

use std::sync::Arc;

use num_complex::Complex64;
use rug::{Float, Rational};

use super::Formula;
use super::bound::Bound;
use super::expansion::Expansion;
use super::expression::Step;
use super::extension::{Extension, Images};
use super::interpolant;
use super::sampler::{PROBES, Sampler, exact, modulus_of, probes};
use super::spacing::Choices;
use super::truncation::Response;
use crate::algebra::fourier::{indices, quick_length};
use crate::algebra::periodic_grid::RunTransform;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::Problem;
use crate::problem::waves::WaveSum;
use crate::scalar::{DoubleDouble, Real, Scoped, cast, largest, readable, with_bits};

/// The bits to which a potential must be real, and to which it counts as periodic.
const BITS: u32 = 128;

/// A periodic V is cut as data is for a scheme of this degree.
const DEGREE_OF_CUT: usize = 4;

/// So many rows of a grid are held in many bits at a time.
const BATCH: usize = 64;

/// V on a domain.
#[derive(Clone)]
pub(crate) struct Potential {
    formula: Formula,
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
    /// The bits that cancel within the formula.
    guard_bits: u32,
    /// The largest |V|.
    pub size: f64,
    /// How far V just past an end is from its periodic or mirrored continuation. It is 0 for a V that fits the ends.
    pub mismatch: f64,
    /// Along each axis, whether it fits the ends.
    pub fits: [bool; 2],
}

impl std::ops::Deref for Potential {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.facts
    }
}

impl Potential {
    /// The problem's, unless it is zero. It refuses a V that is not real, or that has a pole.
    pub fn of(problem: &Problem) -> Result<Option<Self>> {
        let extension = Self::extension(problem);
        let Some(formula) = problem.equation.nonzero_potential() else { return Ok(None) };
        let facts = formula.0.as_potential.get_or_find(extension.clone(), || Self::checked(formula, &extension));
        Ok(Some(Self { formula: formula.clone(), extension, facts: facts.map_err(|error| error.at("--potential"))? }))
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

    fn checked(formula: &Formula, extension: &Extension) -> Result<Facts> {
        if let Some(samples) = formula.samples() {
            if !samples.is_real() {
                bail!(Invalid, "V must be real where it is given by samples");
            }
            formula.expansion_for(extension, None)?;
            return Ok(Facts {
                bound: None,
                guard_bits: 0,
                size: samples.at_ends()[1],
                mismatch: 0.0,
                fits: [true; 2],
            });
        }
        let function = Sampler::new(&formula.0.expression, &extension.domain, BITS)?;
        with_bits(function.width, || {
            let overview = function.survey()?;
            let (size, round_off) = (overview.size.clone(), overview.size.clone() >> BITS);
            if let Some((point, value)) =
                overview.points.iter().find(|(_, value)| value.im.to_float().abs() > round_off)
            {
                let (part, place) = (readable(&value.im.to_float(), 3), function.place(point));
                bail!(Invalid, "V must be real, or mass is not conserved; it has the imaginary part {part} at {place}");
            }
            function.check_for_pole(&overview)?;
            let mut mismatches = [(); 2].map(|()| Float::new(64));
            for (axis, probe) in
                (0..function.dimension()).flat_map(|axis| probes().step_by(3).map(move |probe| (axis, probe)))
            {
                let at = |share: Rational| {
                    function.at(&[0, 1].map(|other| if other == axis { share.clone() } else { probe[other].clone() }))
                };
                let across = |share: Rational, shift: i64| {
                    let change = modulus_of(&(at(extension.image(&share, shift).0) - at(share)));
                    if change.is_finite() { change } else { size.clone() }
                };
                let near = [1u32, 3].map(|step| exact(PROBES[0]) * step / 8u32);
                mismatches[axis].max_mut(&largest(near.into_iter().flat_map(|near| {
                    let shift = if extension.reflection.is_some() { -1 } else { 1 };
                    [across(near.clone(), shift), across(1u32 - near, -shift)]
                })));
            }
            let fits = mismatches.each_ref().map(|mismatch| *mismatch <= round_off);
            let mismatch = if fits == [true; 2] { 0.0 } else { largest(mismatches).to_f64() };
            Ok(Facts {
                bound: Some(Bound::new(&function, &[])),
                guard_bits: function.width - BITS,
                size: size.to_f64(),
                mismatch,
                fits,
            })
        })
    }

    /// Whether it fits the ends, and its series falls as that of a smooth function does.
    pub fn is_smooth(&self) -> bool {
        self.fits == [true; 2] && self.formula.is_smooth(&self.extension)
    }

    /// Where V is only sampled, if there is such a place; or what is wrong with its samples.
    pub fn note_on_a_gap(&self) -> Option<String> {
        if let Some(samples) = self.formula.samples() {
            return samples.note("the potential", &self.extension).ok()?;
        }
        let gap = self.bound.as_ref()?.first_gap()?;
        Some(self.formula.sampler(&self.extension, 64).note_on_a_gap("The potential", gap))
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

    /// Along each axis, its waves as far as they matter at this accuracy.
    pub fn wave_numbers(&self, accuracy: u32) -> Result<[WaveNumbers; 2]> {
        let Some(bound) = &self.bound else {
            return Ok(WaveNumbers::of(&self.formula.within(&self.extension, accuracy, usize::MAX)?.waves));
        };
        let along =
            |axis: usize| self.waves_in_the_middle(bound, axis, accuracy).map_err(|error| error.at("--potential"));
        // A scheme's series has room for about so many waves. With more, V keeps no stride that would be worth finding.
        let is_short = |axis: usize| bound.has_no_waves_below(axis, 8.0 / limits::WAVES as f64, BITS);
        if self.mismatch > 0.0 || !(0..2).any(|axis| self.varies_along(axis)) || !(0..2).all(is_short) {
            return Ok([along(0)?, along(1)?]);
        }
        let cut = self.formula.truncated(&self.extension, &Response::of_degree(DEGREE_OF_CUT), accuracy);
        let cut = cut.map_err(|error| error.at("--potential"))?;
        if cut.floor > self.size * 0.5f64.powi(accuracy as i32) {
            bail!(
                Limit,
                "--potential: the formula is not smooth enough for these digits: its Fourier series falls too slowly"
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
        let windowed = |(j, value): (usize, f64)| {
            Complex64::from(value * (-(STEEPNESS * (j as f64 / count as f64 - 0.5)).powi(2)).exp())
        };
        let mut series: Vec<Complex64> = self.on_grid(&places).into_iter().enumerate().map(windowed).collect();
        RunTransform::new(count).analyze(&mut series);
        let least = NEGLIGIBLE.max(0.5f64.powi(accuracy as i32)) * self.size;
        let large = indices(count).zip(series).filter(|(_, amplitude)| amplitude.norm() > least);
        let seen = large.map(|(number, _)| number * lengths as i64).chain([1]).collect();
        Ok(WaveNumbers { seen, highest: samples / 2 })
    }

    /// V on a grid of shares of the period, with a row for each x. Where the formula is 0/0, it is taken just beside that point.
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
        let [xs, ys] =
            shares.each_ref().map(|shares| Vec::from_iter(shares.iter().map(|share| self.extension.folded(share).0)));
        let bits = T::bits();
        let function = self.formula.sampler(&self.extension, bits + self.guard_bits);
        let beside = |point: [&Rational; 2]| {
            with_bits(4 * bits + self.guard_bits, || {
                function.at(&point.map(|share| (Rational::from(1) >> bits) + share)).re.to_float()
            })
        };
        let of_rows = |xs: &[Rational]| {
            let values = with_bits(function.width, || function.on_grid(&[xs.to_vec(), ys.clone()]));
            let finite = |(at, value): (usize, Float)| {
                if value.is_finite() { value } else { beside([&xs[at / ys.len()], &ys[at % ys.len()]]) }
            };
            Vec::from_iter(
                values
                    .iter()
                    .map(|value| value.re.to_float())
                    .enumerate()
                    .map(finite)
                    .map(|value| T::from_float(&value)),
            )
        };
        xs.chunks(BATCH * (1 + BATCH / ys.len())).flat_map(of_rows).collect()
    }
}
