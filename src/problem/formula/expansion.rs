//! The Fourier series of a formula. It is sampled as finely as its [bound](super::bound) asks, and then the samples double
//! along each axis until the series has decayed.

use num_complex::Complex;
use num_traits::{One, Zero};
use rug::{Float, Rational};

use super::bound::Bound;
use super::decay::{Decay, log2};
use super::extension::Extension;
use super::periodic::Periodic;
use super::sampler::{modulus_of, probes};
use super::samples::Samples;
use super::spacing::{Choices, Spacing};
use crate::algebra::fourier::{Transform, indices, place};
use crate::error::{Result, bail};
use crate::problem::waves::WaveSum;
use crate::scalar::{
    DoubleDouble, Field, Real, Scoped, converted, estimate, largest, largest_exponent, product, turn, with_bits,
};
use crate::{limits, parallel};

/// How finely a formula is sampled.
struct Sampling {
    /// The samples along an axis. Only the bound of a formula for the true solution can ask for more than the most.
    fewest: usize,
    most: usize,
    /// The calls of a function after which the samples stop doubling, so that a refusal comes quickly.
    most_calls: usize,
    /// So many times as many samples and calls are allowed for the true solution.
    more_for_u: usize,
    /// The decay is measured from this share of the samples up, where aliasing leaves it alone.
    octave: usize,
}

/// In one variable, and in two.
const SAMPLING: [Sampling; 2] = [
    Sampling {
        fewest: 256,
        most: 16_384,
        most_calls: 400_000,
        more_for_u: 2 * limits::STEPPED_WAVES / 16_384,
        octave: 64,
    },
    Sampling { fewest: 16, most: 2 * limits::PLANE_WAVES, most_calls: 8_000_000, more_for_u: 1, octave: 8 },
];

/// The samples start this share of the period from its left end, where many formulas are 0/0.
const OFFSET: (u32, u32) = (1, 49_157);

/// So many rows of samples make one parallel job.
const BATCH: usize = 32;

/// A transform may lose so many bits.
const BITS_LOST_IN_A_TRANSFORM: u32 = 8;

/// What a series is for. A scheme projects each wave on its own, so it can afford fewer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Scheme,
    TrueSolution,
}

impl Sampling {
    /// The factor on its limits for this purpose.
    fn more_for(&self, purpose: Purpose) -> usize {
        if purpose == Purpose::TrueSolution { self.more_for_u } else { 1 }
    }

    fn choices(&self, function: &Periodic, axis: usize, purpose: Purpose) -> Choices {
        let more = self.more_for(purpose);
        let calls = |count: usize| count.pow(function.formula.dimension() as u32) * function.cost();
        let is_allowed = |&count: &usize| count <= self.most * more && calls(count) <= self.most_calls * more;
        let counts = std::iter::successors(Some(self.fewest), |count| Some(2 * count).filter(is_allowed));
        Choices { axis, lengths: function.extension.lengths(), counts: counts.collect() }
    }
}

/// The numbers of a wave, and its amplitude.
pub(super) type Wave = ([i64; 2], Complex<Float>);

pub(super) struct Expansion {
    /// The waves above the noise.
    pub amplitudes: Vec<Wave>,
    pub decay: Decay,
    /// The most that the periodic images add, if any are added.
    pub change_by_images: Option<Float>,
    has_kink: bool,
    /// A place near which the formula is only sampled, as shares of the sides.
    pub gap: Option<[f64; 2]>,
}

/// Numbers on a grid, with a row for each x.
struct Table {
    counts: [usize; 2],
    values: Vec<Complex<Scoped>>,
}

/// The values at these places of a grid.
fn sample(function: &Periodic, counts: [usize; 2], places: [Vec<usize>; 2]) -> Result<Vec<Complex<Scoped>>> {
    let shares = |axis: usize, places: &[usize]| {
        places.iter().map(|&j| Rational::from((j, counts[axis])) + Rational::from(OFFSET)).collect()
    };
    let batch = |rows: &&[usize]| {
        with_bits(function.formula.width, || function.on_grid(&[shares(0, rows), shares(1, &places[1])]))
    };
    Ok(parallel::each(&Vec::from_iter(places[0].chunks(BATCH)), batch)
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .concat())
}

impl Table {
    /// The same samples, with new ones between them along an axis.
    fn doubled(mut self, function: &Periodic, axis: usize) -> Result<Self> {
        let mut places = self.counts.map(|count| Vec::from_iter(0..count));
        places[axis].iter_mut().for_each(|place| *place = 2 * *place + 1);
        self.counts[axis] *= 2;
        let between = sample(function, self.counts, places)?;
        let run = if axis == 0 { self.counts[1] } else { 1 };
        let pairs = self.values.chunks(run).zip(between.chunks(run));
        Ok(Self { values: pairs.flat_map(|(old, new)| old.iter().chain(new)).cloned().collect(), ..self })
    }

    /// The coefficients, to so many bits of the largest value.
    fn transformed(&self, bits: u32) -> Self {
        let is_narrow = bits + BITS_LOST_IN_A_TRANSFORM <= DoubleDouble::bits();
        if is_narrow { self.transformed_in::<DoubleDouble>() } else { self.transformed_in::<Scoped>() }
    }

    fn transformed_in<T: Real>(&self) -> Self {
        let shift = largest_exponent(&self.values);
        let mut values: Vec<Complex<T>> = self.values.iter().map(|value| converted(value, -shift)).collect();
        Transform::new(self.counts[0]).analyze(&mut values);
        let mut along_y = Transform::new(self.counts[1]);
        values.chunks_mut(self.counts[1]).for_each(|row| along_y.analyze(row));
        Self { counts: self.counts, values: values.iter().map(|value| converted(value, shift)).collect() }
    }

    /// Each coefficient of a transformed table, with its numbers.
    fn waves(&self) -> impl Iterator<Item = ([i64; 2], &Complex<Scoped>)> {
        indices(self.counts[0]).flat_map(|n| indices(self.counts[1]).map(move |m| [n, m])).zip(&self.values)
    }

    /// The largest coefficient with these numbers.
    fn largest_where(&self, has: impl Fn([usize; 2]) -> bool) -> Float {
        let chosen = self.waves().filter(|(numbers, _)| has(numbers.map(|n| n.unsigned_abs() as usize)));
        let mut top = estimate(0);
        let mut exponent = f64::NEG_INFINITY;
        for (_, c) in chosen {
            if c.magnitude() >= exponent - 1.0 {
                top = top.max(&modulus_of(c));
                exponent = exponent.max(c.magnitude());
            }
        }
        top
    }

    /// How far the series is from the function at points that lie between the samples along these axes. On the samples it
    /// is right by construction: cos(1024x) is constant on every coarser grid.
    fn misfit(&self, function: &Periodic, axes: &[usize], round_off: &Float) -> Result<Float> {
        let negligible = log2(round_off) - 20.0;
        let misfit = |mut point: [Rational; 2]| {
            for axis in (0..2).filter(|axis| !axes.contains(axis)) {
                point[axis] = (point[axis].clone() * self.counts[axis] as u32).floor() / self.counts[axis] as u32;
            }
            let [along_x, along_y] = [0, 1].map(|axis| phases(&point[axis], self.counts[axis]));
            let row = |row: &[Complex<Scoped>]| {
                let terms = row.iter().zip(&along_y).filter(|(c, _)| c.magnitude() > negligible);
                terms.fold(Complex::<Scoped>::zero(), |sum, (c, phase)| sum + product(c.clone(), phase))
            };
            let rows = self.values.chunks(self.counts[1]).map(row).zip(along_x).filter(|(sum, _)| !sum.is_zero());
            let sum = rows.fold(Complex::<Scoped>::zero(), |sum, (row, phase)| sum + row * phase);
            Ok(modulus_of(&(sum - &function.on_grid(&point.map(|share| vec![share + Rational::from(OFFSET)]))?[0])))
        };
        Ok(largest(probes().step_by(function.formula.dimension()).map(misfit).collect::<Result<Vec<_>>>()?))
    }

    /// The largest coefficient in the top quarter of the series along an axis.
    fn top_quarter(&self, axis: usize) -> Float {
        self.largest_where(|numbers| 8 * numbers[axis] >= 3 * self.counts[axis])
    }
}

/// exp(2πi n·`share`) for the numbers n of a transform of this length.
fn phases(share: &Rational, count: usize) -> Vec<Complex<Scoped>> {
    let step = turn::<Scoped>(share.clone());
    let powers: Vec<_> =
        std::iter::successors(Some(Complex::one()), |power: &Complex<Scoped>| Some(product(power.clone(), &step)))
            .take(count / 2 + 1)
            .collect();
    indices(count)
        .map(|n| if n < 0 { powers[n.unsigned_abs() as usize].conj() } else { powers[n as usize].clone() })
        .collect()
}

/// The parts of these waves that stand above the noise, and their decay as that of a series that has converged.
fn above_the_noise(
    waves: impl Iterator<Item = ([i64; 2], Complex<Scoped>)>,
    noise: &Float,
    reach: usize,
    dimension: usize,
) -> (Vec<Wave>, Decay) {
    let mut amplitudes = Vec::new();
    let mut sizes = vec![estimate(0); reach];
    for ([n, m], value) in waves {
        let part = |x: &Scoped| Some(x.to_float()).filter(|x| *x.as_abs() > *noise).unwrap_or_else(|| estimate(0));
        let amplitude = Complex::new(part(&value.re), part(&value.im));
        if !(amplitude.re.is_zero() && amplitude.im.is_zero()) {
            sizes[n.abs().max(m.abs()) as usize] += estimate(&amplitude.re).hypot(&amplitude.im);
            amplitudes.push(([n, m], amplitude));
        }
    }
    let decay = Decay {
        sizes: sizes.iter().map(log2).collect(),
        // In two dimensions each size is a sum over up to 8n waves.
        noise: log2(noise) + (dimension - 1) as f64 * (8.0 * reach as f64).log2(),
        has_converged: true,
        is_past_the_limit: false,
        exponent: f64::INFINITY,
    };
    (amplitudes, decay)
}

impl Expansion {
    pub fn new(function: &Periodic, bits: u32, purpose: Purpose) -> Result<Self> {
        let axes = Vec::from_iter(0..function.formula.dimension());
        let sampling = &SAMPLING[axes.len() - 1];
        let bound = Bound::new(&function.formula, &function.images);
        let gap = bound.first_gap().or(function.doubtful.map(|shifts| shifts.map(|shift| shift as f64 + 0.5)));
        let spacing = |&axis: &usize| sampling.choices(function, axis, purpose).spacing(&bound, bits);
        let spacings: Vec<Spacing> = parallel::each(&axes, spacing).into_iter().collect::<Result<_>>()?;
        let counts = [0, 1].map(|axis| spacings.get(axis).map_or(1, |spacing| spacing.count));
        let missed = largest(spacings.into_iter().map(|spacing| spacing.missed));
        // The waves of a smooth formula can fill the top quarter, and more samples then end that. Those of a kink never end.
        let more = if function.has_kink || gap.is_some() { 1 } else { sampling.more_for(purpose) };
        with_bits(function.formula.width, || {
            let values = sample(function, counts, counts.map(|count| (0..count).collect()))?;
            let mut samples = Table { counts, values };
            loop {
                let series = samples.transformed(bits);
                let round_off = samples.largest_where(|_| true) >> bits;
                // Where there is no bound, points off the grid stand in for it.
                let noise_along = |&axis: &usize| match series.top_quarter(axis) {
                    top if top > round_off || gap.is_none() => Ok(top),
                    top => Ok(top.max(&series.misfit(function, &[axis], &round_off)?)),
                };
                let noises = axes.iter().map(noise_along).collect::<Result<Vec<_>>>()?;
                let floor = round_off.clone().max(&missed);
                let is_open = |axis: &usize| noises[*axis] > floor && samples.counts[*axis] < sampling.most * more;
                let open: Vec<usize> = axes.iter().copied().filter(is_open).collect();
                if !open.is_empty()
                    && (samples.values.len() << open.len()) * function.cost() <= sampling.most_calls * more
                {
                    samples = open.into_iter().try_fold(samples, |samples, axis| samples.doubled(function, axis))?;
                    continue;
                }
                let mut noise = largest(noises);
                if noise > round_off || gap.is_some() {
                    noise.max_mut(&series.misfit(function, &axes, &round_off)?);
                    function.formula.check_for_pole(&function.formula.survey()?)?;
                }
                let mut expansion = Self::from_series(function, &series, noise <= round_off, &noise.max(&round_off))?;
                expansion.decay.include_missed(&missed);
                return Ok(Self { gap, ..expansion });
            }
        })
    }

    fn from_series(function: &Periodic, series: &Table, has_converged: bool, noise: &Float) -> Result<Self> {
        if !noise.is_zero()
            && log2(&series.largest_where(|_| true)) * std::f64::consts::LOG10_2 < -limits::EXPONENT as f64
        {
            bail!(Invalid, "the formula stays below 1e-{} on the whole domain; rescale it", limits::EXPONENT);
        }
        let reach = series.counts[0].max(series.counts[1]) / 2;
        let dimension = function.formula.dimension();
        let back = phases(&-Rational::from(OFFSET), 4 * reach);
        let least = log2(noise) - 2.0;
        let waves = series.waves().filter(|([n, m], c)| c.magnitude() > least && n.abs().max(m.abs()) < reach as i64);
        let waves = waves.map(|([n, m], c)| ([n, m], product(c.clone(), &back[place(n + m, 4 * reach)])));
        let (amplitudes, decay) = above_the_noise(waves, noise, reach, dimension);
        let envelope = |from: usize| log2(&series.largest_where(|[n, m]| n.max(m) >= from));
        let first = 2 * reach / SAMPLING[dimension - 1].octave;
        let decay = Decay { has_converged, exponent: envelope(first) - envelope(2 * first), ..decay };
        Ok(Self {
            amplitudes,
            decay,
            change_by_images: function.change_by_images(),
            has_kink: function.has_kink,
            gap: None,
        })
    }

    /// The interpolant of samples.
    pub fn of_samples(samples: &Samples, extension: &Extension, bits: u32) -> Result<Self> {
        let (values, counts) = samples.on_a_period(extension)?;
        with_bits(bits + 2 * BITS_LOST_IN_A_TRANSFORM, || {
            let rounded = |value: &Complex<Rational>| {
                Complex::new(Scoped::from_rational(&value.re), Scoped::from_rational(&value.im))
            };
            let samples = Table { counts, values: values.iter().map(rounded).collect() };
            let noise = samples.largest_where(|_| true) >> bits;
            let series = samples.transformed(bits);
            // The highest wave of an even count stands for both of its signs.
            let signs = |number: i64, count: usize| {
                if 2 * number.unsigned_abs() == count as u64 { vec![number, -number] } else { vec![number] }
            };
            let mut waves = Vec::new();
            for ([n, m], c) in series.waves() {
                let [along_x, along_y] = [signs(n, counts[0]), signs(m, counts[1])];
                let share = c.clone().over((along_x.len() * along_y.len()) as i64);
                waves.extend(
                    along_x
                        .iter()
                        .flat_map(|&n| along_y.iter().map(move |&m| [n, m]))
                        .map(|numbers| (numbers, share.clone())),
                );
            }
            let dimension = 1 + usize::from(counts[1] > 1);
            let reach = counts[0].max(counts[1]) / 2 + 1;
            let (amplitudes, decay) = above_the_noise(waves.into_iter(), &noise, reach, dimension);
            Ok(Self { amplitudes, decay, change_by_images: None, has_kink: false, gap: None })
        })
    }

    /// Whether the formula fits the ends, and its series falls as that of a smooth function does.
    pub fn is_smooth(&self) -> bool {
        !self.has_kink && self.decay.has_converged
    }

    /// The waves whose numbers are at most `highest` in size.
    pub fn waves(&self, highest: usize) -> WaveSum {
        let exact = |a: &Complex<Float>| {
            Complex::new(a.re.to_rational().unwrap_or_default(), a.im.to_rational().unwrap_or_default())
        };
        let kept =
            self.amplitudes.iter().filter(|(numbers, _)| numbers.iter().all(|n| n.unsigned_abs() as usize <= highest));
        kept.map(|(numbers, amplitude)| (*numbers, exact(amplitude))).collect()
    }
}
