//! The waves that a solution can ever have along an axis.
//!
//! F makes the wave n₁ − n₂ + n₃ from three waves of u, and V adds its own numbers to them. So u stays
//! exp(iω₀x) times a series in the multiples of one stride. A plane wave without V stays one wave.

use rug::Integer;

use crate::algebra::fourier::{indices, place};
use crate::problem::formula::WaveNumbers;

/// This part at each end of a series must be negligible, and so must u in this part at each end of an open box. Empirical.
pub(super) const OUTER_PART: usize = 8;

/// The wave numbers n = carrier + stride·j.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lattice {
    pub carrier: i64,
    /// 0 for a single wave.
    pub stride: i64,
    /// The widest gap between neighbouring indices j of the data or of V. No new wave lies farther from the old ones.
    pub widest_gap: usize,
    /// The fewest waves of a series that holds those of V.
    pub room_for_potential: usize,
}

fn gcd(a: i64, b: i64) -> i64 {
    Integer::from(a).gcd(&b.into()).to_i64_wrapping()
}

impl Lattice {
    /// The coarsest lattice through `carrier` that holds these waves of the data, and that these waves of V keep.
    pub(crate) fn through(carrier: i64, of_data: impl Iterator<Item = i64>, of_potential: &WaveNumbers) -> Self {
        let differences = [of_data.map(|number| number - carrier).collect(), of_potential.seen.clone()];
        let stride = differences.iter().flatten().copied().fold(0, gcd);
        let gap = |mut numbers: Vec<i64>| {
            numbers.push(0);
            numbers.sort_unstable();
            numbers.windows(2).filter_map(|pair| (pair[1] - pair[0]).checked_div(stride)).max().unwrap_or(0) as usize
        };
        let widest_gap = differences.map(gap).into_iter().max().unwrap_or(0);
        Self { carrier, stride, widest_gap, room_for_potential: 2 * of_potential.highest / stride.max(1) as usize }
    }

    pub(crate) fn number(&self, index: i64) -> i64 {
        self.carrier + self.stride * index
    }

    pub(crate) fn index(&self, number: i64) -> i64 {
        (number - self.carrier).checked_div(self.stride).unwrap_or(0)
    }

    /// The numbers of a series of `count` waves.
    pub fn numbers(&self, count: usize) -> impl Iterator<Item = i64> + Clone {
        indices(count).map(|index| self.number(index))
    }

    /// Where such a series has the wave of this number, if it has it.
    pub fn place_of(&self, number: i64, count: usize) -> Option<usize> {
        let index = self.index(number);
        (self.number(index) == number && 2 * index.unsigned_abs() < count as u64).then(|| place(index, count))
    }

    /// The largest of their sizes.
    pub fn highest(&self, count: usize) -> i64 {
        let ends = [-(count as i64 / 2), (count as i64 - 1) / 2];
        self.number(ends[0]).abs().max(self.number(ends[1]).abs())
    }

    /// On how many rings of a mesh with so many periods its waves lie.
    pub(crate) fn distinct_classes(&self, repeats: u64) -> u64 {
        repeats / gcd(self.stride, repeats as i64) as u64
    }

    /// How many indices at each end of a series form its tail: its outer part, or a gap if that is wider.
    pub(crate) fn width_of_tail(&self, count: usize) -> usize {
        self.widest_gap.max(count / OUTER_PART)
    }

    /// The fewest waves of a series that has this index short of its outer part.
    pub(crate) fn count_that_holds(index: usize) -> usize {
        index * OUTER_PART / (OUTER_PART / 2 - 1) + 1
    }

    /// Whether an index lies so far out in a series that its wave must be negligible.
    pub(crate) fn is_in_tail(&self, index: i64, count: usize) -> bool {
        count > 1 && index.unsigned_abs() as usize + self.width_of_tail(count) > count / 2
    }
}

/// The least index past which these sizes add up to no more than `allowed`.
pub(super) fn reach(sizes: &[f64], allowed: f64) -> usize {
    let mut beyond = 0.0;
    let is_needed = |size: &f64| {
        beyond += size;
        beyond > allowed
    };
    sizes.iter().rposition(is_needed).unwrap_or(0)
}
