//! Real intervals at the scoped width. Every result is rounded outwards, so it holds all the values that it stands for.

use rug::Float;
use rug::float::{Constant, Special};

use crate::scalar::{Real, Scoped};

/// An interval that is longer than this holds a whole period of the sine.
const LONGER_THAN_A_PERIOD: u32 = 7;

#[derive(Clone)]
pub(super) struct Interval {
    pub low: Float,
    pub high: Float,
}

fn number(value: i32) -> Float {
    Float::with_val(Scoped::bits(), value)
}

impl Interval {
    /// One exact number.
    pub fn point(value: Float) -> Self {
        Self { low: value.clone(), high: value }
    }

    pub fn integer(value: i32) -> Self {
        Self::point(number(value))
    }

    /// The least interval that holds these rounded values. A zero is exact, so that a real number stays real.
    pub fn hull(values: impl IntoIterator<Item = Float>) -> Self {
        let mut low = Float::with_val(Scoped::bits(), Special::Infinity);
        let mut high = -low.clone();
        // ∞·0 is here a huge number times an exact zero.
        for value in values.into_iter().map(|value| if value.is_nan() { number(0) } else { value }) {
            low.min_mut(&value);
            high.max_mut(&value);
        }
        if !low.is_zero() {
            low.next_down();
        }
        if !high.is_zero() {
            high.next_up();
        }
        Self { low, high }
    }

    pub fn ends(&self) -> [&Float; 2] {
        [&self.low, &self.high]
    }

    pub fn is_zero(&self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    pub fn holds_zero(&self) -> bool {
        self.low <= 0 && self.high >= 0
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::hull([self.low.clone() + &other.low, self.high.clone() + &other.high])
    }

    pub fn negative(&self) -> Self {
        Self { low: -self.high.clone(), high: -self.low.clone() }
    }

    pub fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::integer(0);
        }
        Self::hull(self.ends().into_iter().flat_map(|a| other.ends().map(|b| a.clone() * b)))
    }

    pub fn absolute(&self) -> Self {
        let [first, second] = self.ends().map(|end| end.clone().abs());
        let low = if self.holds_zero() { number(0) } else { first.clone().min(&second) };
        Self { low, high: first.max(&second) }
    }

    pub fn square(&self) -> Self {
        self.absolute().image(Float::square)
    }

    /// The image under a function that only rises or only falls here.
    pub fn image(&self, function: impl Fn(Float) -> Float) -> Self {
        Self::hull(self.ends().map(|end| function(end.clone())))
    }

    /// The part that lies between ±`size`.
    pub fn clipped(self, size: &Float) -> Self {
        Self { low: self.low.max(&-size.clone()), high: self.high.min(size) }
    }

    /// The sine and the cosine. Between their values at the ends, they turn only at multiples of a right angle.
    pub fn sin_cos(&self) -> [Self; 2] {
        if self.is_zero() {
            return [0, 1].map(Self::integer);
        }
        let is_short = self.high.clone() - &self.low < LONGER_THAN_A_PERIOD;
        let right_angle = Float::with_val(Scoped::bits(), Constant::Pi) / 2u32;
        let right_angles = self.image(|angle| angle / &right_angle);
        let [first, last] = [right_angles.low.ceil(), right_angles.high.floor()].map(|count| count.to_i32_saturating());
        let turns = first.zip(last).filter(|&(first, last)| is_short && first > i32::MIN && last < i32::MAX);
        let Some((first, last)) = turns else {
            return [(); 2].map(|()| Self { low: number(-1), high: number(1) });
        };
        let at_ends = self.ends().map(|angle| angle.clone().sin_cos(number(0)));
        let at_turns = (first..=last).map(|count| [(0, 1), (1, 0), (0, -1), (-1, 0)][count.rem_euclid(4) as usize]);
        let values = at_ends.into_iter().chain(at_turns.map(|(sin, cos)| (number(sin), number(cos))));
        let (sines, cosines): (Vec<_>, Vec<_>) = values.unzip();
        [Self::hull(sines), Self::hull(cosines)]
    }
}
