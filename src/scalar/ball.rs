//! Balls: a midpoint, and a radius within which the true value lies.
//!
//! Every operation returns a ball that holds its result for all values in its operands. Midpoints
//! are rounded to nearest at the [scoped width](super::with_bits), and radii upwards. Comparisons
//! look at midpoints alone, so they may choose between two valid formulas and nothing more.

use std::cmp::Ordering;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use num_traits::{One, Zero};
use rug::float::{Constant, Round, Special};
use rug::ops::{AddAssignRound, AssignRound, DivAssignRound, MulAssignRound, SubAssignRound};
use rug::{Float, Rational};

use super::big_float::Scoped;
use super::traits::{Field, Real};
use super::{complex_ready, forward_operators};

const RADIUS_BITS: u32 = 32;

/// An upper bound with few bits, for radii.
pub(crate) fn rounded_up<S>(source: S) -> Float
where
    Float: AssignRound<S, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(RADIUS_BITS, source, Round::Up).0
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ball {
    middle: Float,
    /// Infinite where nothing is known, as after a division by a ball that holds 0.
    radius: Float,
}

impl Ball {
    fn nearest<S>(source: S) -> Self
    where
        Float: AssignRound<S, Round = Round, Ordering = Ordering>,
    {
        let (middle, direction) = Float::with_val_round(Scoped::bits(), source, Round::Nearest);
        let mut ball = Self { middle, radius: Float::new(RADIUS_BITS) };
        ball.count_rounding(direction);
        ball
    }

    /// Adds half a unit in the last place of the midpoint, unless that was rounded in no direction.
    fn count_rounding(&mut self, direction: Ordering) {
        if !self.middle.is_finite() || self.radius.is_nan() {
            self.radius = rounded_up(Special::Infinity);
        } else if direction.is_ne() {
            let exponent =
                self.middle.get_exp().map_or(rug::float::exp_min(), |top| top - self.middle.prec() as i32 - 1);
            self.radius.add_assign_round(rounded_up(1) << exponent.max(rug::float::exp_min()), Round::Up);
        }
    }

    /// A lower and an upper bound.
    pub fn bounds(&self) -> [Float; 2] {
        if !self.radius.is_finite() {
            return [Special::NegInfinity, Special::Infinity].map(rounded_up);
        }
        let bits = self.middle.prec() + RADIUS_BITS;
        [
            Float::with_val_round(bits, &self.middle - &self.radius, Round::Down).0,
            Float::with_val_round(bits, &self.middle + &self.radius, Round::Up).0,
        ]
    }
}

impl PartialOrd for Ball {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (&self.middle, &self.radius).partial_cmp(&(&other.middle, &other.radius))
    }
}

impl AddAssign<&Self> for Ball {
    fn add_assign(&mut self, other: &Self) {
        self.radius.add_assign_round(&other.radius, Round::Up);
        let direction = self.middle.add_assign_round(&other.middle, Round::Nearest);
        self.count_rounding(direction);
    }
}

impl SubAssign<&Self> for Ball {
    fn sub_assign(&mut self, other: &Self) {
        self.radius.add_assign_round(&other.radius, Round::Up);
        let direction = self.middle.sub_assign_round(&other.middle, Round::Nearest);
        self.count_rounding(direction);
    }
}

/// (a ± r)(b ± s) lies in ab ± (r(|b| + s) + |a|s).
impl MulAssign<&Self> for Ball {
    fn mul_assign(&mut self, other: &Self) {
        if !self.radius.is_zero() {
            self.radius.mul_assign_round(rounded_up(&*other.middle.as_abs() + &other.radius), Round::Up);
        }
        if !other.radius.is_zero() {
            self.radius.add_assign_round(rounded_up(&*self.middle.as_abs() * &other.radius), Round::Up);
        }
        let direction = self.middle.mul_assign_round(&other.middle, Round::Nearest);
        self.count_rounding(direction);
    }
}

/// (a ± r)/(b ± s) lies in a/b ± (r + |a/b| s)/(|b| − s), if |b| > s.
impl DivAssign<&Self> for Ball {
    fn div_assign(&mut self, other: &Self) {
        let clearance = Float::with_val_round(RADIUS_BITS, &*other.middle.as_abs() - &other.radius, Round::Down).0;
        if clearance > 0 {
            let mut moved = rounded_up(&*self.middle.as_abs() / &*other.middle.as_abs());
            moved.mul_assign_round(&other.radius, Round::Up);
            self.radius.add_assign_round(moved, Round::Up);
            self.radius.div_assign_round(clearance, Round::Up);
        } else {
            self.radius = rounded_up(Special::Infinity);
        }
        let direction = self.middle.div_assign_round(&other.middle, Round::Nearest);
        self.count_rounding(direction);
    }
}

forward_operators!([] Ball);
complex_ready!([] Ball);

impl Neg for Ball {
    type Output = Self;
    fn neg(self) -> Self {
        Self { middle: -self.middle, radius: self.radius }
    }
}

impl Zero for Ball {
    fn zero() -> Self {
        Self { middle: Float::new(Scoped::bits()), radius: Float::new(RADIUS_BITS) }
    }
    /// Only for a ball that holds nothing else.
    fn is_zero(&self) -> bool {
        self.middle.is_zero() && self.radius.is_zero()
    }
}

impl One for Ball {
    fn one() -> Self {
        Self::int(1)
    }
}

impl Field for Ball {
    fn from_rational(value: &Rational) -> Self {
        Self::nearest(value)
    }
    fn magnitude(&self) -> f64 {
        self.middle.get_exp().map_or(f64::NEG_INFINITY, f64::from)
    }
    fn int(n: i64) -> Self {
        Self::nearest(n)
    }
    fn times(mut self, n: i64) -> Self {
        self.radius.mul_assign_round(n.unsigned_abs(), Round::Up);
        let direction = self.middle.mul_assign_round(n, Round::Nearest);
        self.count_rounding(direction);
        self
    }
    fn over(mut self, n: i64) -> Self {
        self.radius.div_assign_round(n.unsigned_abs(), Round::Up);
        let direction = self.middle.div_assign_round(n, Round::Nearest);
        self.count_rounding(direction);
        self
    }
}

impl Real for Ball {
    fn bits() -> u32 {
        Scoped::bits()
    }
    fn to_float(&self) -> Float {
        self.middle.clone()
    }
    fn from_float(value: &Float) -> Self {
        Self::nearest(value)
    }
    /// The roots of the values in the ball that are not negative.
    fn sqrt(self) -> Self {
        let [mut low, mut high] = self.bounds().map(|bound| bound.max(&Float::new(RADIUS_BITS)));
        low.sqrt_round(Round::Down);
        high.sqrt_round(Round::Up);
        let middle = Float::with_val(Scoped::bits(), &low + &high) / 2u32;
        let radius = rounded_up(&high - &middle).max(&rounded_up(&middle - &low));
        let mut root = Self { middle, radius };
        root.count_rounding(Ordering::Equal);
        root
    }
    /// Neither has a slope above 1, so each keeps the radius.
    fn sin_cos(self) -> (Self, Self) {
        let (mut sin, mut cos) = (self.clone(), self);
        let (sin_direction, cos_direction) = sin.middle.sin_cos_round(&mut cos.middle, Round::Nearest);
        sin.count_rounding(sin_direction);
        cos.count_rounding(cos_direction);
        (sin, cos)
    }
    fn pi() -> Self {
        Self::nearest(Constant::Pi)
    }
    fn error_radius(&self) -> Option<Float> {
        Some(self.radius.clone())
    }
    fn with_error(mut self, radius: &Float) -> Self {
        self.radius.add_assign_round(radius, Round::Up);
        self.count_rounding(Ordering::Equal);
        self
    }
}

/// An upper bound on the size of every value in a ball. For a float, its size.
pub(crate) fn upper_bound<T: Real>(x: &T) -> Float {
    let bound = rounded_up(&x.to_float().abs() + &x.error_radius().unwrap_or_else(|| rounded_up(0)));
    if bound.is_nan() { rounded_up(f64::INFINITY) } else { bound }
}
