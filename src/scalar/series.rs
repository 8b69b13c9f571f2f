//! Laurent series in one variable x, with rational coefficients, that know how far they are known.
//!
//! Each is Σ cₙxⁿ + O(x^known). Every operation works out the `known` of its result, so a
//! coefficient that is zero was computed to be zero, and never merely left out.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use num_traits::{One, Zero};
use rug::Rational;
use rug::ops::NegAssign;

use super::forward_operators;
use super::traits::{Field, Over};

/// The `known` of a series with no O-term.
const EXACT: i32 = i32::MAX / 4;
/// How many terms are kept of a quotient of two exact series, which need not end.
const QUOTIENT_TERMS: i32 = 64;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    /// The power of the first coefficient. Equal to `known` if there is none.
    first: i32,
    /// Neither the first nor the last is zero.
    coefficients: Vec<Rational>,
    known: i32,
}

impl Series {
    fn new(first: i32, mut coefficients: Vec<Rational>, known: i32) -> Self {
        let known = if known > EXACT / 2 { EXACT } else { known.max(-EXACT) };
        coefficients.truncate((known - first).max(0) as usize);
        while coefficients.last().is_some_and(|c| c.is_zero()) {
            coefficients.pop();
        }
        let zeros = coefficients.iter().take_while(|c| c.is_zero()).count();
        coefficients.drain(..zeros);
        Self { first: if coefficients.is_empty() { known } else { first + zeros as i32 }, coefficients, known }
    }

    /// c·xⁿ, exactly.
    pub fn term(coefficient: Rational, power: i32) -> Self {
        Self::new(power, vec![coefficient], EXACT)
    }

    /// exp(rate·x) + O(x^`known`).
    pub fn exp(rate: &Rational, known: i32) -> Self {
        let mut coefficients = vec![Rational::from(1)];
        for n in 1..known.max(1) as usize {
            coefficients.push(coefficients[n - 1].clone() * rate / n as u32);
        }
        Self::new(0, coefficients, known)
    }

    /// The lowest power whose coefficient is not zero, if one is known.
    pub fn order(&self) -> Option<i32> {
        (!self.coefficients.is_empty()).then_some(self.first)
    }

    /// The power of the O-term.
    pub fn known(&self) -> i32 {
        self.known
    }

    /// The coefficient of xⁿ, for an n below [`known`](Self::known).
    pub fn coefficient(&self, power: i32) -> Rational {
        assert!(power < self.known, "the coefficient of x^{power} is not known");
        usize::try_from(power - self.first).ok().and_then(|at| self.coefficients.get(at)).cloned().unwrap_or_default()
    }

    /// This + O(x^`known`).
    pub fn truncated(self, known: i32) -> Self {
        Self::new(self.first, self.coefficients, self.known.min(known))
    }

    /// x → −x. With x = iθ it is the complex conjugate.
    pub fn conjugate(mut self) -> Self {
        self.coefficients.iter_mut().zip(self.first..).filter(|(_, n)| n % 2 != 0).for_each(|(c, _)| c.neg_assign());
        self
    }

    /// One past the highest power that has a coefficient.
    fn end(&self) -> i32 {
        self.first + self.coefficients.len() as i32
    }

    fn combine(&mut self, other: &Self, operation: impl Fn(&mut Rational, &Rational)) {
        let first = self.first.min(other.first);
        let known = self.known.min(other.known);
        let ends = [&*self, other].into_iter().filter(|series| series.order().is_some()).map(Self::end);
        let mut sum = vec![Rational::new(); (ends.max().unwrap_or(first).min(known) - first).max(0) as usize];
        let own = std::mem::take(&mut self.coefficients);
        sum.iter_mut().skip((self.first - first) as usize).zip(own).for_each(|(total, c)| *total = c);
        let shared = sum.iter_mut().skip((other.first - first) as usize).zip(&other.coefficients);
        shared.for_each(|(total, c)| operation(total, c));
        *self = Self::new(first, sum, known);
    }
}

impl AddAssign<&Self> for Series {
    fn add_assign(&mut self, other: &Self) {
        self.combine(other, |total, c| *total += c);
    }
}

impl SubAssign<&Self> for Series {
    fn sub_assign(&mut self, other: &Self) {
        self.combine(other, |total, c| *total -= c);
    }
}

/// The O-term of each factor meets the first term of the other.
impl MulAssign<&Self> for Series {
    fn mul_assign(&mut self, other: &Self) {
        let first = self.first + other.first;
        let known = (self.known + other.first).min(other.known + self.first);
        let length = (self.coefficients.len() + other.coefficients.len()).min((known - first) as usize);
        let mut product = vec![Rational::new(); length];
        for (at, a) in self.coefficients.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (total, b) in product.iter_mut().skip(at).zip(&other.coefficients).filter(|(_, b)| !b.is_zero()) {
                *total += Rational::from(a * b);
            }
        }
        *self = Self::new(first, product, known);
    }
}

/// Long division. The quotient has as many known terms as the operand that has fewer.
impl DivAssign<&Self> for Series {
    fn div_assign(&mut self, other: &Self) {
        let Some((leading, tail)) = other.coefficients.split_first() else {
            // The divisor may be zero, so nothing is known.
            *self = Self::new(0, Vec::new(), -EXACT);
            return;
        };
        let first = self.first - other.first;
        let mut terms = (self.known - self.first).min(other.known - other.first);
        let mut quotient = std::mem::take(&mut self.coefficients);
        if !tail.is_empty() {
            terms = if terms > EXACT / 2 { QUOTIENT_TERMS } else { terms };
            quotient.resize(terms as usize, Rational::new());
        }
        for at in 0..quotient.len() {
            let (done, rest) = quotient.split_at_mut(at + 1);
            done[at] /= leading;
            rest.iter_mut().zip(tail).for_each(|(left, c)| *left -= Rational::from(&done[at] * c));
        }
        *self = Self::new(first, quotient, first + terms);
    }
}

forward_operators!([] Series);

impl Neg for Series {
    type Output = Self;
    fn neg(self) -> Self {
        self.times(-1)
    }
}

impl Zero for Series {
    fn zero() -> Self {
        Self::new(0, Vec::new(), EXACT)
    }
    /// Only for the series that is zero to every order.
    fn is_zero(&self) -> bool {
        self.first == EXACT
    }
}

impl One for Series {
    fn one() -> Self {
        Self::int(1)
    }
}

impl Field for Series {
    fn from_rational(value: &Rational) -> Self {
        Self::term(value.clone(), 0)
    }
    /// The best pivot is the one of lowest order.
    fn magnitude(&self) -> f64 {
        self.order().map_or(f64::NEG_INFINITY, |order| -f64::from(order))
    }
    fn times(self, n: i64) -> Self {
        self.scaled(&Rational::from(n))
    }
    fn over(self, n: i64) -> Self {
        self.scaled(&Rational::from((1, n)))
    }
}

impl Over<Rational> for Series {
    fn scaled(mut self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::zero();
        }
        self.coefficients.iter_mut().for_each(|c| *c *= factor);
        self
    }
}
