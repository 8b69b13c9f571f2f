//! The integers modulo the prime 2⁶¹ − 1. A rational matrix that is regular there is regular.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use num_traits::{One, Zero};
use rug::{Integer, Rational};

use super::forward_operators;
use super::traits::Field;

const PRIME: u128 = (1 << 61) - 1;

/// By Fermat's little theorem, this power of a number is its inverse.
const INVERTING_POWER: usize = PRIME as usize - 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Modular(u128);

impl AddAssign<&Self> for Modular {
    fn add_assign(&mut self, other: &Self) {
        self.0 = (self.0 + other.0) % PRIME;
    }
}

impl SubAssign<&Self> for Modular {
    fn sub_assign(&mut self, other: &Self) {
        self.0 = (self.0 + PRIME - other.0) % PRIME;
    }
}

impl MulAssign<&Self> for Modular {
    fn mul_assign(&mut self, other: &Self) {
        self.0 = self.0 * other.0 % PRIME;
    }
}

impl DivAssign<&Self> for Modular {
    fn div_assign(&mut self, other: &Self) {
        self.mul_assign(&num_traits::pow(*other, INVERTING_POWER));
    }
}

forward_operators!([] Modular);

impl Neg for Modular {
    type Output = Self;

    fn neg(self) -> Self {
        Self(0) - self
    }
}

impl Zero for Modular {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Modular {
    fn one() -> Self {
        Self(1)
    }
}

impl Field for Modular {
    fn from_rational(value: &Rational) -> Self {
        let residue = |n: &Integer| Self(n.clone().modulo(&PRIME.into()).to_u128_wrapping());
        if value.is_integer() { residue(value.numer()) } else { residue(value.numer()) / residue(value.denom()) }
    }

    fn magnitude(&self) -> f64 {
        if self.is_zero() { f64::NEG_INFINITY } else { 0.0 }
    }
}
