//! The true solution alone, with no mesh: its waves at T, and its values at any points.

use std::collections::BTreeMap;

use num_complex::{Complex, Complex64};
use num_traits::Zero;
use rug::{Float, Rational};

use super::envelope::{Envelope, padded};
use super::model::{Counts, Model};
use super::series::{SeriesSize, free_rates};
use super::survey::Survey;
use crate::algebra::fourier::{indices, place};
use crate::algebra::periodic_grid::GridTransform;
use crate::evolve::stepped::float_type::{FloatType, in_type};
use crate::parallel;
use crate::scalar::{Real, Scoped, converted, estimate, largest_exponent, turn, with_bits};

/// How u is stepped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SeriesPlan {
    pub size: SeriesSize,
    /// So many steps of the order 2·`levels`. The free equation takes none.
    pub steps: u64,
    pub levels: usize,
    pub bits: u32,
    pub pace: Pace,
}

/// When a step may be doubled: while the waves of u are slower than at their fastest, as between the peaks of a breather.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    /// The size from which a wave counts, and the highest frequency that one has had.
    threshold: f64,
    fastest: f64,
    /// The most doublings that F allows.
    most: usize,
}

impl Pace {
    /// For a u that needs `accuracy` bits.
    pub fn of(model: &Model, survey: &Survey, accuracy: u32, levels: usize) -> Self {
        let envelope = &survey.envelope;
        let threshold = envelope.peak * 0.5f64.powi((accuracy - accuracy / 6) as i32);
        let fastest = fastest(&frequencies(model, envelope.counts), envelope.sizes.iter().copied(), threshold);
        let room = survey.steps_with(model, levels) / survey.steps_for_force_with(model, levels);
        Self { threshold, fastest, most: (room.log2() as usize).min(MOST_DOUBLINGS) }
    }

    fn doublings(&self, frequencies: &[f64], amplitudes: &[Complex64]) -> usize {
        let now = fastest(frequencies, amplitudes.iter().map(|amplitude| amplitude.norm_sqr().sqrt()), self.threshold);
        ((self.fastest / now).log2() as usize).min(self.most)
    }
}

const MOST_DOUBLINGS: usize = 2;

fn frequencies(model: &Model, counts: Counts) -> Vec<f64> {
    free_rates(model, counts, 64).angles(&estimate(-1))
}

fn fastest(frequencies: &[f64], sizes: impl Iterator<Item = f64>, threshold: f64) -> f64 {
    frequencies
        .iter()
        .zip(sizes)
        .filter(|(_, size)| *size > threshold)
        .fold(0.0, |top, (frequency, _)| frequency.max(top))
}

/// u(T).
#[derive(Clone)]
pub(crate) struct TrueWaves {
    model: Model,
    counts: Counts,
    amplitudes: Vec<Complex<Scoped>>,
    bits: u32,
    /// The sum of the sizes that the waves at the cut have had, and of those of the data that found no room.
    pub tail: f64,
    /// The largest |u| at the ends of the domain until T.
    pub at_ends: f64,
}

impl SeriesPlan {
    /// The plan for the free equation, whose series just holds the data.
    pub fn without_steps(model: &Model, bits: u32) -> Self {
        Self {
            size: SeriesSize { counts: model.room_for_data(), float_type: FloatType::Mpfr },
            steps: 0,
            levels: 0,
            bits,
            pace: Pace::default(),
        }
    }

    pub fn finer(&self) -> Self {
        Self {
            size: self.size.finer(),
            steps: self.steps + self.steps.div_ceil(if self.levels < 4 { 4 } else { 8 }),

            ..*self
        }
    }

    pub fn work(&self) -> f64 {
        self.size.work_of_steps(self.steps, self.levels)
    }

    pub fn run(&self, model: &Model, is_finer: bool) -> TrueWaves {
        let (counts, time) = (self.size.counts, model.problem.end_time().value(2 * self.bits));
        let (mut envelope, model) = (Envelope::new(counts), model.clone());
        let amplitudes = with_bits(self.bits, || {
            let start = self.size.start(&model, is_finer);
            if self.steps == 0 {
                return start
                    .iter()
                    .zip(free_rates(&model, counts, 2 * self.bits).phases(&time))
                    .map(|(a, phase)| a * phase)
                    .collect();
            }
            let mut series = self.size.series::<f64>(&model, &start, &(time / self.steps), self.levels);
            let (frequencies, mut left, mut doublings) = (frequencies(&model, counts), self.steps, 0);
            while left > 0 {
                doublings = doublings.min(left.ilog2() as usize);
                series.advance_doubled(doublings);
                envelope.watch(&mut *series);
                left -= 1 << doublings;
                doublings = self.pace.doublings(&frequencies, &series.rough_amplitudes()).min(doublings + 1);
            }
            series.amplitudes()
        });
        TrueWaves {
            tail: envelope.size_of_tail(&model) + with_bits(self.bits, || model.amplitudes(counts, is_finer).1),
            at_ends: envelope.at_ends,
            model,
            counts,
            amplitudes,
            bits: self.bits,
        }
    }
}

/// The largest modulus of a series, on a grid twice as fine as it needs. It is no number after an overflow.
fn supremum(amplitudes: &[Complex<Scoped>], counts: Counts) -> Float {
    let (shift, finer) = (largest_exponent(amplitudes), counts.map(|count| if count > 1 { 2 * count } else { 1 }));
    let mut values = padded(&Vec::from_iter(amplitudes.iter().map(|a| converted::<_, f64>(a, -shift))), counts, finer);
    GridTransform::new(finer).synthesize(&mut values);
    estimate(if values.iter().all(|value| value.is_finite()) {
        values.iter().map(|value: &Complex64| value.norm()).fold(0.0, f64::max)
    } else {
        f64::NAN
    }) << shift
}

impl TrueWaves {
    /// The largest |u|.
    pub fn size(&self) -> Float {
        supremum(&self.amplitudes, self.counts)
    }

    /// The largest distance from a run with fewer waves.
    pub fn distance_from(&self, coarser: &Self) -> Float {
        with_bits(self.bits, || {
            let other = padded(&coarser.amplitudes, coarser.counts, self.counts);
            supremum(&Vec::from_iter(self.amplitudes.iter().zip(other).map(|(a, b)| a - b)), self.counts)
        })
    }

    /// A bound on the slope of u along an axis.
    pub fn slope(&self, axis: usize) -> Float {
        let unit = self.model.problem.wave_number(axis, 1, 64);
        let term = |(numbers, a): ([i64; 2], &Complex<Scoped>)| {
            estimate(a.re.to_float()).hypot(&a.im.to_float()) * numbers[axis].abs()
        };
        self.model.numbers(self.counts).zip(&self.amplitudes).map(term).fold(estimate(0), |sum, term| sum + term) * unit
    }

    /// The values at these shares of the period, to so many bits of the largest.
    pub fn at(&self, shares: &Scattered<Rational>, bits: u32) -> Vec<Complex<Float>> {
        let mut lines = vec![Vec::new(); shares.coordinates[0].len()];
        shares.points.iter().enumerate().for_each(|(at, [x, _])| lines[*x].push(at));
        let float_type = FloatType::with_bits(f64::from(bits + 4 + self.counts[0].max(self.counts[1]).ilog2()));
        let of_batch =
            |lines: &&[Vec<usize>]| with_bits(self.bits, || in_type!(float_type, on_lines(self, shares, lines)));
        let batches = Vec::from_iter(lines.chunks(lines.len().div_ceil(8).max(1)));
        let mut found: Vec<_> = parallel::each(&batches, of_batch).into_iter().flatten().collect();
        found.sort_by_key(|(at, _)| *at);
        found.into_iter().map(|(_, value)| value).collect()
    }
}

/// Points, each by the places of its coordinates among the different ones of each axis. An interval has one y.
pub(crate) struct Scattered<V> {
    pub coordinates: [Vec<V>; 2],
    pub points: Vec<[usize; 2]>,
}

/// The values at points that come in lines of one x, each with its place.
fn on_lines<T: Real>(
    waves: &TrueWaves,
    shares: &Scattered<Rational>,
    lines: &[Vec<usize>],
) -> Vec<(usize, Complex<Float>)> {
    let (counts, shift) = (waves.counts, largest_exponent(&waves.amplitudes));
    let amplitudes: Vec<Complex<T>> = waves.amplitudes.iter().map(|a| converted(a, -shift)).collect();
    // The wave of the lowest index, and the factor from each to the next.
    let phases = |axis: usize, point: usize| {
        let (lattice, lowest) = (&waves.model.lattices[axis], indices(counts[axis]).min().unwrap_or(0));
        let share = &shares.coordinates[axis][shares.points[point][axis]];
        (lowest, [lattice.number(lowest), lattice.stride].map(|number| turn::<T>(share.clone() * number)))
    };
    let horner = |series: &[Complex<T>], (lowest, [first, step]): &(i64, [Complex<T>; 2])| {
        let (from_zero, negative) = series.split_at(place(*lowest, series.len()));
        from_zero.iter().rev().chain(negative.iter().rev()).fold(Complex::zero(), |sum: Complex<T>, a| sum * step + a)
            * first
    };
    let (mut along_y, mut found) = (BTreeMap::new(), Vec::new());
    for line in lines {
        parallel::checkpoint();
        let along_x = phases(0, line[0]);
        let series: Vec<_> = amplitudes.chunks(counts[0]).map(|series| horner(series, &along_x)).collect();
        for &at in line {
            let value = horner(&series, along_y.entry(shares.points[at][1]).or_insert_with(|| phases(1, at)));
            found.push((at, Complex::new(value.re.to_float() << shift, value.im.to_float() << shift)));
        }
    }
    found
}
