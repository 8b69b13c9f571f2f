//! The two traits that all generic code is written against.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_complex::Complex;
use num_traits::{NumAssign, One, Zero};
use rug::float::Constant;
use rug::{Float, Rational};

/// A field that contains the rationals: floats, complex floats, exact fractions or symbols.
pub trait Field:
    Clone
    + PartialEq
    + Debug
    + Send
    + Sync
    + 'static
    + Zero
    + One
    + Neg<Output = Self>
    + Sub<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
    + DivAssign
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// The nearest element to an exact fraction.
    fn from_rational(value: &Rational) -> Self;

    /// About log₂ |self|, to choose pivots; −∞ for zero. Exact types may return any finite value.
    fn magnitude(&self) -> f64;

    /// The integer `n`.
    fn int(n: i64) -> Self {
        Self::from_rational(&Rational::from(n))
    }

    /// `self · n`.
    fn times(self, n: i64) -> Self {
        self * Self::int(n)
    }

    /// `self / n`.
    fn over(self, n: i64) -> Self {
        self / Self::int(n)
    }
}

/// A binary floating-point type that the solver can run in: `f32`, `f64`, [`Mp`](crate::Mp), or
/// your own.
pub trait Real: Field + NumAssign + PartialOrd {
    /// The bits of the significand.
    fn bits() -> u32;

    /// The exact value as an MPFR float.
    fn to_float(&self) -> Float;

    /// The nearest value to an MPFR float.
    fn from_float(value: &Float) -> Self;

    /// The square root.
    fn sqrt(self) -> Self;

    /// The absolute value.
    fn abs(self) -> Self {
        if self < Self::zero() { -self } else { self }
    }

    /// The sine and the cosine.
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = self.to_float().sin_cos(Float::new(Self::bits()));
        (Self::from_float(&sin), Self::from_float(&cos))
    }

    /// π.
    fn pi() -> Self {
        Self::from_float(&Float::with_val(Self::bits(), Constant::Pi))
    }

    /// The gap between 1 and the next value.
    fn epsilon() -> Self {
        Self::from_float(&(Float::with_val(2, 2) >> Self::bits()))
    }
}

impl<T: Real> Field for Complex<T> {
    fn from_rational(value: &Rational) -> Self {
        Self::new(T::from_rational(value), T::zero())
    }
    fn magnitude(&self) -> f64 {
        self.re.magnitude().max(self.im.magnitude())
    }
    fn times(self, n: i64) -> Self {
        Self::new(self.re.times(n), self.im.times(n))
    }
    fn over(self, n: i64) -> Self {
        Self::new(self.re.over(n), self.im.over(n))
    }
}

/// The values of a solution, over the field `T` of the scheme's coefficients: `T` itself in exact
/// checks, `Complex<T>` in the solver.
pub(crate) trait Over<T>: Field {
    /// `self · factor`.
    fn scaled(self, factor: &T) -> Self;
}

impl<T: Field> Over<T> for T {
    fn scaled(self, factor: &T) -> Self {
        self * factor
    }
}

impl<T: Real> Over<T> for Complex<T> {
    fn scaled(self, factor: &T) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }
}

/// Σ values·weights, over the shorter of the two.
pub(crate) fn dot<T, V: Over<T>>(values: &[V], weights: &[T]) -> V {
    let terms = values.iter().zip(weights).map(|(v, w)| v.clone().scaled(w));
    terms.reduce(|sum, term| sum + term).unwrap_or_else(V::zero)
}

/// exp(i·angle).
pub(crate) fn cis<T: Real>(angle: T) -> Complex<T> {
    let (sin, cos) = angle.sin_cos();
    Complex::new(cos, sin)
}

/// exp(2πi·turns). Half turns are removed exactly, so ±1 come out exact.
pub(crate) fn turn<T: Real>(turns: Rational) -> Complex<T> {
    let (rest, halves) = (turns * 2u32).fract_round(rug::Integer::new());
    let phase = cis(T::pi() * T::from_rational(&rest));
    if halves.is_odd() { -phase } else { phase }
}
