//! Polynomials in one variable, in powers of that variable.

use std::ops::{Add, Mul, Sub};

use crate::scalar::Field;

/// Coefficients from the constant term up, with no zero at the top.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomial<T>(Vec<T>);

impl<T: Field> Polynomial<T> {
    pub fn new(mut coefficients: Vec<T>) -> Self {
        while coefficients.last().is_some_and(T::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn from_integers(coefficients: &[i64]) -> Self {
        Self::new(coefficients.iter().map(|&c| T::int(c)).collect())
    }

    pub fn coefficients(&self) -> &[T] {
        &self.0
    }

    pub fn at(&self, x: &T) -> T {
        self.0.iter().rev().fold(T::zero(), |sum, c| sum * x + c)
    }

    pub fn scaled(&self, factor: &T) -> Self {
        Self::new(self.0.iter().map(|c| c.clone() * factor).collect())
    }

    /// The derivative of the given order.
    pub fn derivative(&self, order: usize) -> Self {
        let once = |p: Self, _| Self::new(p.0.into_iter().zip(0..).skip(1).map(|(c, n)| c.times(n)).collect());
        (0..order).fold(self.clone(), once)
    }

    /// The integral from −1 to x.
    pub fn antiderivative(&self) -> Self {
        let raised = self.0.iter().zip(1..).map(|(c, n)| c.clone().over(n));
        let through_zero = Self::new(std::iter::once(T::zero()).chain(raised).collect());
        &through_zero - &Self::new(vec![through_zero.at(&-T::one())])
    }

    /// The integral from −1 to 1.
    pub fn integral(&self) -> T {
        self.antiderivative().at(&T::one())
    }

    /// Quotient and remainder, for an exact field and a divisor that is not zero.
    fn divide(&self, divisor: &Self) -> (Self, Self) {
        let top = divisor.0.len() - 1;
        let mut rest = self.0.clone();
        let mut quotient = vec![T::zero(); rest.len().saturating_sub(top)];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = rest[shift + top].clone() / &divisor.0[top];
            for (r, d) in rest[shift..].iter_mut().zip(&divisor.0) {
                *r -= d.clone() * &quotient[shift];
            }
        }
        (Self::new(quotient), Self::new(rest))
    }

    /// A greatest common divisor, for an exact field.
    pub fn common_divisor(&self, other: &Self) -> Self {
        let mut common = self.clone();
        let mut next = other.clone();
        while !next.0.is_empty() {
            (common, next) = (next.clone(), common.divide(&next).1);
        }
        common
    }

    /// The polynomial with the same roots, each of them simple. For an exact field.
    pub fn square_free(&self) -> Self {
        self.divide(&self.common_divisor(&self.derivative(1))).0
    }
}

impl<T: Field> Add for &Polynomial<T> {
    type Output = Polynomial<T>;
    fn add(self, other: Self) -> Polynomial<T> {
        let mut sum = self.0.clone();
        sum.resize(sum.len().max(other.0.len()), T::zero());
        sum.iter_mut().zip(&other.0).for_each(|(s, c)| *s += c.clone());
        Polynomial::new(sum)
    }
}

impl<T: Field> Sub for &Polynomial<T> {
    type Output = Polynomial<T>;
    fn sub(self, other: Self) -> Polynomial<T> {
        self.add(&other.scaled(&-T::one()))
    }
}

impl<T: Field> Mul for &Polynomial<T> {
    type Output = Polynomial<T>;
    fn mul(self, other: Self) -> Polynomial<T> {
        let mut product = vec![T::zero(); self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (sum, b) in product[i..].iter_mut().zip(&other.0) {
                *sum += a.clone() * b;
            }
        }
        Polynomial::new(product)
    }
}
