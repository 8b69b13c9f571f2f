//! The waves that a solution can ever have.
//!
//! F makes the wave n₁ − n₂ + n₃ from three waves of u, and V adds its own numbers to them. So u stays
//! exp(iω₀x) times a series in the multiples of one stride. A plane wave without V stays one wave.

use rug::Integer;

pub(super) use crate::algebra::fourier::{indices, place};

/// The wave numbers n = carrier + stride·j.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lattice {
    pub carrier: i64,
    /// 0 for a single wave.
    pub stride: i64,
}

fn gcd(a: i64, b: i64) -> i64 {
    Integer::from(a).gcd(&b.into()).to_i64_wrapping()
}

impl Lattice {
    /// The coarsest lattice through `carrier` that has these differences.
    pub(super) fn through(carrier: i64, differences: impl Iterator<Item = i64>) -> Self {
        Self { carrier, stride: differences.fold(0, gcd) }
    }

    pub(super) fn number(&self, index: i64) -> i64 {
        self.carrier + self.stride * index
    }

    /// The numbers of a series of `count` waves.
    pub fn numbers(&self, count: usize) -> impl Iterator<Item = i64> {
        indices(count).map(|index| self.number(index))
    }

    /// The index of a difference of two numbers.
    pub(super) fn index_of_difference(&self, difference: i64) -> i64 {
        difference.checked_div(self.stride).unwrap_or(0)
    }

    /// The classes n mod `repeats` of a series of `count` waves, in the order of the Fourier transform.
    pub fn classes(&self, count: usize, repeats: u64) -> Vec<u64> {
        let distinct = repeats / gcd(self.stride, repeats as i64) as u64;
        let class = |index: i64| self.number(index).rem_euclid(repeats as i64) as u64;
        indices(distinct.min(count as u64) as usize).map(class).collect()
    }
}
