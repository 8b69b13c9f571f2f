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

    /// `self / divisor`, with no overflow or underflow on the way to a result that is in range.
    fn safe_quotient(self, divisor: &Self) -> Self {
        self / divisor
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

    /// How far the true value can lie from this one, for a type that keeps such a bound.
    fn error_radius(&self) -> Option<Float> {
        None
    }

    /// The same value with this much more [`error_radius`](Self::error_radius), if the type keeps one.
    fn with_error(self, _radius: &Float) -> Self {
        self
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
    /// Smith's method, which never forms |divisor|².
    fn safe_quotient(self, divisor: &Self) -> Self {
        if divisor.im.magnitude() > divisor.re.magnitude() {
            return times_i(self).safe_quotient(&times_i(divisor.clone()));
        }
        let ratio = divisor.im.clone() / &divisor.re;
        let below = divisor.im.clone() * &ratio + &divisor.re;
        Self::new((self.im.clone() * &ratio + &self.re) / &below, (self.im - self.re * ratio) / below)
    }
}

/// The values of a solution, over the field `T` of the scheme's coefficients: `T` itself in exact
/// checks, `Complex<T>` in the solver.
pub(crate) trait Over<T>: Field {
    /// `self · factor`.
    fn scaled(self, factor: &T) -> Self;

    /// As [`Real::with_error`].
    fn widened(self, _radius: &Float) -> Self {
        self
    }
}

impl<T: Field> Over<T> for T {
    fn scaled(self, factor: &T) -> Self {
        self * factor
    }
}

impl<T: Real> Over<T> for Complex<T> {
    #[inline(always)]
    fn scaled(self, factor: &T) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }
    fn widened(self, radius: &Float) -> Self {
        Self::new(self.re.with_error(radius), self.im.with_error(radius))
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

/// `*sum += term`, for an innermost loop. The operator of num-complex is not marked for inlining, and would stay a call.
#[inline(always)]
pub(crate) fn add_to<T: Real>(sum: &mut Complex<T>, term: Complex<T>) {
    sum.re += term.re;
    sum.im += term.im;
}

/// a·b. The operator of num-complex copies each part of its operands twice, which in MPFR costs as much as the product.
#[inline(always)]
pub(crate) fn product<T: Real>(a: Complex<T>, b: &Complex<T>) -> Complex<T> {
    Complex::new(a.re.clone() * &b.re - a.im.clone() * &b.im, a.re * &b.im + a.im * &b.re)
}

/// a + b and a − b.
#[inline(always)]
pub(crate) fn sum_and_difference<T: Real>(a: Complex<T>, b: &Complex<T>) -> [Complex<T>; 2] {
    [Complex::new(a.re.clone() + &b.re, a.im.clone() + &b.im), Complex::new(a.re - &b.re, a.im - &b.im)]
}

/// i·z.
#[inline(always)]
pub(crate) fn times_i<T: Real>(z: Complex<T>) -> Complex<T> {
    Complex::new(-z.im, z.re)
}

/// Whether `T` is a ball, whose every value comes with a bound on its error.
pub(crate) fn encloses<T: Real>() -> bool {
    T::zero().error_radius().is_some()
}

/// A constant in `T`. Given a number of bits, `compute` must get all but 32 of them right.
pub(crate) fn rounded_constant<T: Real>(compute: impl FnOnce(u32) -> Float) -> T {
    let value = compute(T::bits() + 64);
    T::from_float(&value).with_error(&(value.abs() >> (T::bits() + 32)))
}

/// A complex number in another float type, times 2^`shift`.
pub(crate) fn converted<A: Real, B: Real>(z: &Complex<A>, shift: i32) -> Complex<B> {
    // Between `f64` and itself, MPFR would be nearly all of the cost.
    if let Some(plain) =
        (z as &dyn std::any::Any).downcast_ref::<Complex<f64>>().filter(|_| shift.abs() < f64::MAX_EXP - 1)
        && let Some(scaled) = (&plain.scale(2f64.powi(shift)) as &dyn std::any::Any).downcast_ref::<Complex<B>>()
    {
        return scaled.clone();
    }
    Complex::new(B::from_float(&(z.re.to_float() << shift)), B::from_float(&(z.im.to_float() << shift)))
}

/// A number in another float type. Within one type, and from double-double to `f64`, it costs nothing.
#[inline]
pub(crate) fn cast<A: Real, B: Real>(x: &A) -> B {
    let x_as_any = x as &dyn std::any::Any;
    let leading =
        || (&x_as_any.downcast_ref::<super::DoubleDouble>()?.leading() as &dyn std::any::Any).downcast_ref().cloned();
    x_as_any.downcast_ref().cloned().or_else(leading).unwrap_or_else(|| B::from_float(&x.to_float()))
}

/// exp(i·angle), for an angle that may need more bits than `T` has.
pub(crate) fn cis_of_float<T: Real>(angle: &Float) -> Complex<T> {
    let (mut sin, mut cos) = (Float::new(T::bits() + 8), Float::new(T::bits() + 8));
    rug::Assign::assign(&mut (&mut sin, &mut cos), angle.sin_cos_ref());
    Complex::new(T::from_float(&cos), T::from_float(&sin))
}

/// The power of two that is about as large as the largest of these values; 0 if there is none.
pub(crate) fn largest_exponent<'a, V: Field>(values: impl IntoIterator<Item = &'a V>) -> i32 {
    let largest = values.into_iter().map(V::magnitude).fold(f64::NEG_INFINITY, f64::max);
    if largest.is_finite() { largest as i32 } else { 0 }
}
