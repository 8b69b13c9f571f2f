//! The values of a part of a formula at many points, in one float type. Real values cost no complex arithmetic.

use num_complex::Complex;
use rug::Float;

use super::expression::Function;
use crate::scalar::{Real, Scoped, cast, converted};

/// Each part has a number for each point, one for all, or none if it is zero.
#[derive(Clone, Debug)]
pub(crate) struct Values<T> {
    re: Vec<T>,
    im: Vec<T>,
}

#[inline(always)]
fn paired<T: Clone>(first: &[T], second: &[T], join: impl Fn(T, &T) -> T) -> Vec<T> {
    match (first, second) {
        ([a], _) => second.iter().map(|b| join(a.clone(), b)).collect(),
        (_, [b]) => first.iter().map(|a| join(a.clone(), b)).collect(),
        _ => first.iter().zip(second).map(|(a, b)| join(a.clone(), b)).collect(),
    }
}

fn sum<T: Real>(first: Vec<T>, second: Vec<T>) -> Vec<T> {
    match (&first[..], &second[..]) {
        ([], _) => second,
        (_, []) => first,
        _ => paired(&first, &second, |a, b| a + b),
    }
}

fn negative<T: Real>(part: Vec<T>) -> Vec<T> {
    part.into_iter().map(|x| -x).collect()
}

fn product<T: Real>(first: &[T], second: &[T]) -> Vec<T> {
    paired(first, second, |a, b| a * b)
}

/// The number of a part at one point.
#[inline(always)]
fn entry<T: Real>(part: &[T], place: usize) -> T {
    part.get(place).or(part.first()).map_or_else(T::zero, T::clone)
}

impl<T: Real> Values<T> {
    pub fn zero() -> Self {
        Self::real(Vec::new())
    }

    pub fn number(number: T) -> Self {
        Self::real(vec![number])
    }

    pub fn real(re: Vec<T>) -> Self {
        Self { re, im: Vec::new() }
    }

    pub fn complex(values: impl IntoIterator<Item = Complex<T>>) -> Self {
        let (re, im): (Vec<T>, Vec<T>) = values.into_iter().map(|value| (value.re, value.im)).unzip();
        let [re, im] = [re, im].map(|part| if part.iter().all(T::is_zero) { Vec::new() } else { part });
        Self { re, im }
    }

    #[inline(always)]
    pub fn at(&self, place: usize) -> Complex<T> {
        Complex::new(entry(&self.re, place), entry(&self.im, place))
    }

    /// The value at each point, if all are real and they are so many.
    pub fn as_real(&self, count: usize) -> Option<&[T]> {
        (self.im.is_empty() && self.re.len() == count).then_some(&self.re)
    }

    /// Those at some of the points.
    pub fn part(&self, places: &[usize]) -> Self {
        let chosen =
            |all: &Vec<T>| if all.len() > 1 { places.iter().map(|&at| all[at].clone()).collect() } else { all.clone() };
        Self { re: chosen(&self.re), im: chosen(&self.im) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { re: sum(self.re, other.re), im: sum(self.im, other.im) }
    }

    pub fn negative(self) -> Self {
        Self { re: negative(self.re), im: negative(self.im) }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            re: sum(product(&self.re, &other.re), negative(product(&self.im, &other.im))),
            im: sum(product(&self.re, &other.im), product(&self.im, &other.re)),
        }
    }

    pub fn scaled(&self, factor: T) -> Self {
        self.times(&Self::number(factor))
    }

    pub fn reciprocal(&self) -> Self {
        if self.im.is_empty() && !self.re.is_empty() {
            return Self::real(self.re.iter().map(|x| T::one() / x).collect());
        }
        self.mapped(|z| z.inv())
    }

    fn mapped(&self, map: impl Fn(Complex<T>) -> Complex<T>) -> Self {
        Self::complex((0..self.re.len().max(self.im.len()).max(1)).map(|place| map(self.at(place))))
    }

    pub(super) fn call(&self, function: Function) -> Self {
        let needs_a_sign = matches!(function, Function::Sqrt | Function::Log);
        if self.im.is_empty() && !self.re.is_empty() && !(needs_a_sign && self.re.iter().any(|x| *x < T::zero())) {
            return Self::real(self.re.iter().map(|x| of_real(function, x)).collect());
        }
        self.mapped(|z| match function {
            Function::Exp => {
                let [cos, sin] = [Function::Cos, Function::Sin].map(|part| of_real(part, &z.im));
                Complex::new(cos, sin).scale(of_real(Function::Exp, &z.re))
            }
            _ => converted::<Scoped, T>(&function.of(converted(&z, 0)), 0),
        })
    }
}

/// A function of a real number, where it is real. The processor's own is far quicker than MPFR's.
#[inline]
fn of_real<T: Real>(function: Function, x: &T) -> T {
    type Map<N> = fn(N) -> N;
    let (quick, exact): (Map<f64>, Map<Float>) = match function {
        Function::Exp => (f64::exp, Float::exp),
        Function::Sin => (f64::sin, Float::sin),
        Function::Cos => (f64::cos, Float::cos),
        Function::Tan => (f64::tan, Float::tan),
        Function::Sinh => (f64::sinh, Float::sinh),
        Function::Cosh => (f64::cosh, Float::cosh),
        Function::Tanh => (f64::tanh, Float::tanh),
        Function::Sech => (|x| x.cosh().recip(), Float::sech),
        Function::Sqrt => return x.clone().sqrt(),
        Function::Log => (f64::ln, Float::ln),
        Function::Atan => (f64::atan, Float::atan),
        Function::Erf => (|x| x.to_float().erf().to_f64(), Float::erf),
    };
    if T::bits() <= f64::bits() { cast(&quick(cast(x))) } else { T::from_float(&exact(x.to_float())) }
}
