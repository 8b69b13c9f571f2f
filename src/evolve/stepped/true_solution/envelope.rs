//! The largest sizes that the waves of a series have had, and how much of them lies in its tail.

use num_traits::Zero;

use super::lattice::reach;
use super::model::{Counts, Model};
use crate::algebra::fourier::{indices, place};
use crate::evolve::margins::MARGIN;
use crate::problem::formula::Regularity;
use crate::scheme::case::Case;

#[derive(Clone)]
pub(crate) struct Envelope {
    pub counts: Counts,
    pub sizes: Vec<f64>,
    /// The largest |u|, and the largest at the ends of the domain.
    pub peak: f64,
    pub at_ends: f64,
    /// About the least |u|, between the points too; and what g is like from there to the peak.
    pub trough: f64,
    pub regularity: Regularity,
    /// The most that the tail has held before the series grew: the sum of its sizes, and its root mean square.
    outgrown: [f64; 2],
}

/// How an error responds to the amplitude of a wave: like θ^`power`, until θ is so large that the mesh misses the wave.
#[derive(Clone, Copy)]
pub(crate) struct Response {
    power: usize,
    degree: usize,
    /// θ for the wave 1.
    lowest: f64,
}

impl Response {
    /// That of u itself.
    pub const FLAT: Self = Self { power: 0, degree: 0, lowest: 0.0 };

    pub fn of(case: &Case, power: usize) -> Self {
        Self { power, degree: case.degree, lowest: case.phase_step(1, 64).to_f64() }
    }

    pub(crate) fn power(self) -> usize {
        self.power
    }

    /// That of the corrections' derivatives in time, and the highest of those derivatives.
    pub(crate) fn of_corrections(self) -> (Self, usize) {
        (Self { power: self.power.min(self.degree + 1), ..self }, self.degree.div_ceil(2).max(1))
    }

    /// For each wave of a series, up to one factor.
    pub fn weights(self, model: &Model, counts: Counts) -> Vec<f64> {
        let degree = self.degree as f64;
        let power = self.power as f64;
        let unit = [0, 1].map(|axis| model.lattices[axis].highest(counts[axis])).into_iter().fold(1, i64::max) as f64;
        let weight = |[n, m]: [i64; 2]| {
            let number = n.abs().max(m.abs()) as f64;
            let saturation = (number * self.lowest / (2.0 * degree + 2.0)).hypot(1.0);
            (number / unit).powi(self.power as i32) / saturation.powf((power - degree - 1.0).max(0.0))
        };
        model.numbers(counts).map(weight).collect()
    }
}

/// For each wave of a series, 1 if `has` holds for its index along one of these axes, and otherwise 0.
pub(crate) fn mask(counts: Counts, axes: &[usize], has: impl Fn(usize, i64) -> bool) -> Vec<f64> {
    let [along_x, along_y] =
        [0, 1].map(|axis| Vec::from_iter(indices(counts[axis]).map(|index| axes.contains(&axis) && has(axis, index))));
    along_y.iter().flat_map(|y| along_x.iter().map(move |x| f64::from(*x || *y))).collect()
}

/// The mask of the tails along these axes.
pub(crate) fn tail(model: &Model, counts: Counts, axes: &[usize]) -> Vec<f64> {
    mask(counts, axes, |axis, index| model.lattices[axis].is_in_tail(index, counts[axis]))
}

/// The tail along one axis.
pub(super) struct Tail {
    /// Its mask, and that of its outer half. Both are empty along an axis that has a single wave.
    pub whole: Vec<f64>,
    pub outer_half: Vec<f64>,
    /// Whether the outer half spans the widest gap between the waves of u.
    spans_a_gap: bool,
}

impl Tail {
    pub fn along(axis: usize, model: &Model, counts: Counts) -> Self {
        if counts[axis] == 1 {
            return Self { whole: Vec::new(), outer_half: Vec::new(), spans_a_gap: false };
        }
        let lattice = &model.lattices[axis];
        let width = lattice.width_of_tail(counts[axis]);
        Self {
            whole: tail(model, counts, &[axis]),
            outer_half: mask(counts, &[axis], |_, index| 2 * index.unsigned_abs() as usize + width > counts[axis]),
            spans_a_gap: width >= 2 * lattice.widest_gap.max(2),
        }
    }

    /// A bound on the sum of the sizes past the cut. The sum in the tail is one. So is that in its outer half, if that spans a
    /// gap and is negligible beside the whole.
    pub fn past_the_cut(&self, sizes: &[f64]) -> f64 {
        let [whole, outer] = [&self.whole, &self.outer_half].map(|mask| sum_of(mask.len(), |at| sizes[at] * mask[at]));
        if self.spans_a_gap && outer * MARGIN <= whole { outer } else { whole }
    }
}

/// The sum of so many terms. Partial sums let the processor add several at once.
#[inline(always)]
pub(super) fn sum_of(count: usize, term: impl Fn(usize) -> f64) -> f64 {
    let mut sums = [0.0; 4];
    for first in (0..count / 4).map(|group| 4 * group) {
        sums = [sums[0] + term(first), sums[1] + term(first + 1), sums[2] + term(first + 2), sums[3] + term(first + 3)];
    }
    (count - count % 4..count).fold(sums[0] + sums[1] + sums[2] + sums[3], |sum, at| sum + term(at))
}

pub(crate) fn times(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a * b).collect()
}

impl Envelope {
    pub(crate) fn new(counts: Counts) -> Self {
        let sizes = vec![0.0; counts[0] * counts[1]];
        let regularity = Regularity::default();
        Self { counts, sizes, peak: 0.0, at_ends: 0.0, trough: f64::INFINITY, regularity, outgrown: [0.0; 2] }
    }

    /// The same once the waves have had these sizes too.
    pub(super) fn including(&self, sizes: &[f64]) -> Self {
        Self { sizes: self.sizes.iter().zip(sizes).map(|(old, new)| old.max(*new)).collect(), ..*self }
    }

    /// The same with room for more waves.
    pub fn padded(&self, counts: Counts) -> Self {
        Self { counts, sizes: resized(&self.sizes, self.counts, counts), ..*self }
    }

    /// The same for a series that grows on its way. What its tail has lost until now stays lost.
    pub(super) fn grown(&self, model: &Model, counts: Counts) -> Self {
        Self { outgrown: [self.size_of_tail(model), self.length_of_tail(model)], ..self.padded(counts) }
    }

    /// That of another series for the same u, whose waves have these sizes. The change has dropped so much.
    pub(super) fn restarted(&self, model: &Model, counts: Counts, sizes: &[f64], dropped: f64) -> Self {
        let outgrown = [self.size_of_tail(model), self.length_of_tail(model)].map(|lost| lost.max(dropped));
        Self { counts, sizes: sizes.to_vec(), outgrown, ..*self }
    }

    /// A bound on |u|.
    pub fn total(&self) -> f64 {
        self.sizes.iter().sum()
    }

    /// The least index along an axis past which the sizes add up to no more than `allowed`.
    pub fn reach(&self, axis: usize, allowed: f64) -> usize {
        let count = self.counts[axis];
        let mut by_place = vec![0.0; count];
        for (y, line) in self.sizes.chunks_exact(self.counts[0]).enumerate() {
            if axis == 0 {
                (0..count).for_each(|x| by_place[x] += line[x]);
            } else {
                by_place[y] = sum_of(line.len(), |x| line[x]);
            }
        }
        let mut by_index = vec![0.0; count / 2 + 1];
        (0..count).for_each(|place| by_index[place.min(count - place)] += by_place[place]);
        reach(&by_index, allowed)
    }

    /// The share of the tail in the whole, with these weights.
    pub fn share_of_tail(&self, model: &Model, weights: &[f64]) -> f64 {
        let of_tail = weighted_length(&self.sizes, &times(weights, &tail(model, self.counts, &[0, 1])));
        if of_tail == 0.0 { 0.0 } else { of_tail / weighted_length(&self.sizes, weights) }
    }

    /// The root mean square of the function that the tail makes.
    pub fn length_of_tail(&self, model: &Model) -> f64 {
        weighted_length(&self.sizes, &tail(model, self.counts, &[0, 1])).max(self.outgrown[1])
    }

    /// The sum of the sizes of the outer waves, as a bound on those that are cut.
    pub fn size_of_tail(&self, model: &Model) -> f64 {
        let along = |axis: usize| Tail::along(axis, model, self.counts).past_the_cut(&self.sizes);
        (along(0) + along(1)).max(self.outgrown[0])
    }

    /// A bound on the root mean square of the waves that are cut.
    pub fn length_of_the_rest(&self, model: &Model) -> f64 {
        self.length_of_tail(model).min(self.size_of_tail(model))
    }

    /// Whether |u| at the ends stands out from the error of the cut.
    pub fn shows_the_ends(&self, model: &Model) -> bool {
        self.at_ends > MARGIN * self.size_of_tail(model)
    }
}

/// The root of the sum of the squares of these sizes, each times its weight. It is infinite if a size is.
pub(crate) fn weighted_length(sizes: &[f64], weights: &[f64]) -> f64 {
    // Squares of terms down to 1e-290 stay in range.
    const SCALES: [f64; 2] = [1.0, 1e140];
    let scaled = |scale: f64| {
        sum_of(sizes.len().min(weights.len()), |at| (sizes[at] * weights[at] * scale).powi(2)).sqrt() / scale
    };
    match scaled(SCALES[0]) {
        length if length.is_nan() => f64::INFINITY,
        length if length * SCALES[1] < 1.0 => scaled(SCALES[1]),
        length => length,
    }
}

/// The same series with room for more waves, or without those that find none.
pub(crate) fn resized<V: Clone + Zero>(series: &[V], old: Counts, new: Counts) -> Vec<V> {
    let mut resized = vec![V::zero(); new[0] * new[1]];
    let place = |axis: usize, index: i64| {
        (new[axis] >= old[axis] || 2 * index.unsigned_abs() < new[axis] as u64).then(|| place(index, new[axis]))
    };
    let places_along_x = Vec::from_iter(indices(old[0]).map(|index| place(0, index)));
    for (line, index) in series.chunks_exact(old[0]).zip(indices(old[1])) {
        let Some(y) = place(1, index) else { continue };
        for (x, value) in places_along_x.iter().zip(line).filter_map(|(x, value)| Some(((*x)?, value))) {
            resized[x + new[0] * y] = value.clone();
        }
    }
    resized
}
