//! How large a formula can be on a whole interval, by interval arithmetic. Probes can miss a narrow bump, and this cannot.
//!
//! The ends of the intervals are rounded to nearest, which is enough to tell what is negligible.

use num_complex::Complex;
use num_traits::Zero;
use rug::Float;

use super::expression::{Expression, Function, Step, whole};
use crate::scalar::{Real, Scoped};

/// The least and the greatest value.
pub(super) type Interval = [Float; 2];

/// The values of one part of a formula.
#[derive(Clone)]
enum Range {
    Constant(Complex<Scoped>),
    /// Intervals for the real and the imaginary part.
    Rectangle(Interval, Interval),
    Unknown,
}

fn number(value: i32) -> Float {
    Float::with_val(Scoped::bits(), value)
}

fn hull(values: impl IntoIterator<Item = Float>) -> Interval {
    let start = [number(1) / 0u32, number(-1) / 0u32];
    // ∞·0 is here a huge number times an exact zero.
    let values = values.into_iter().map(|x| if x.is_nan() { number(0) } else { x });
    values.fold(start, |[low, high], x| [low.min(&x), high.max(&x)])
}

fn sum([a, b]: Interval, [c, d]: Interval) -> Interval {
    [a + c, b + d]
}

fn negative([low, high]: Interval) -> Interval {
    [-high, -low]
}

fn product(first: &Interval, second: &Interval) -> Interval {
    hull(first.iter().flat_map(|a| second.iter().map(move |b| a.clone() * b)))
}

fn absolute([low, high]: &Interval) -> Interval {
    let least = (*low < 0 && *high > 0).then(|| number(0));
    hull([low.clone().abs(), high.clone().abs()].into_iter().chain(least))
}

fn is_zero(interval: &Interval) -> bool {
    interval.iter().all(Float::is_zero)
}

/// The image under a function that only rises or only falls there.
fn image(interval: Interval, function: impl Fn(Float) -> Float) -> Interval {
    hull(interval.map(function))
}

impl Range {
    fn real(interval: Interval) -> Self {
        Self::Rectangle(interval, [number(0), number(0)])
    }

    fn parts(&self) -> Option<(Interval, Interval)> {
        match self {
            Self::Constant(z) => Some(([&z.re; 2].map(Real::to_float), [&z.im; 2].map(Real::to_float))),
            Self::Rectangle(re, im) => Some((re.clone(), im.clone())),
            Self::Unknown => None,
        }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts()?, other.parts()?);
        Some(Self::Rectangle(sum(product(&a, &c), negative(product(&b, &d))), sum(product(&a, &d), product(&b, &c))))
    }

    fn squared_modulus(&self) -> Option<Interval> {
        let (re, im) = self.parts()?;
        Some(sum(image(absolute(&re), Float::square), image(absolute(&im), Float::square)))
    }

    fn reciprocal(&self) -> Option<Self> {
        let ((re, im), square) = (self.parts()?, self.squared_modulus().filter(|square| square[0] > 0)?);
        match is_zero(&im) {
            true => Some(Self::real(image(re, Float::recip))),
            false => Self::Rectangle(re, negative(im)).times(&Self::real(image(square, Float::recip))),
        }
    }

    fn power(&self, exponent: &Self) -> Option<Self> {
        use rug::ops::Pow;
        let whole = if let Self::Constant(exponent) = exponent { whole(exponent) } else { None };
        match (whole, self.parts()?) {
            (Some(n @ ..=-1), _) => self.power(&Self::Constant(Scoped::from_float(&number(-n)).into()))?.reciprocal(),
            (Some(n), (re, im)) if is_zero(&im) => {
                Some(Self::real(image(if n % 2 == 0 { absolute(&re) } else { re }, |x| x.pow(n))))
            }
            (Some(n @ 1..=8), _) => (1..n).try_fold(self.clone(), |power, _| power.times(self)),
            _ => self.call(Function::Log)?.times(exponent)?.call(Function::Exp),
        }
    }

    fn call(&self, function: Function) -> Option<Self> {
        let ((re, im), unit) = (self.parts()?, [number(-1), number(1)]);
        Some(Self::real(match function {
            Function::Exp if !is_zero(&im) => {
                return Self::real(image(re, Float::exp)).times(&Self::Rectangle(unit.clone(), unit));
            }
            _ if !is_zero(&im) => return None,
            Function::Exp => image(re, Float::exp),
            Function::Sin | Function::Cos => unit,
            Function::Sinh => image(re, Float::sinh),
            Function::Cosh => image(absolute(&re), Float::cosh),
            Function::Tanh => image(re, Float::tanh),
            Function::Sech => image(absolute(&re), Float::sech),
            Function::Sqrt if re[0] >= 0 => image(re, Float::sqrt),
            Function::Log if re[0] > 0 => image(re, Float::ln),
            Function::Tan | Function::Sqrt | Function::Log => return None,
        }))
    }

    fn of_step(step: &Step, operands: &[Self], variables: &[Interval]) -> Option<Self> {
        let constant = |range: &Self| if let Self::Constant(z) = range { Some(z.clone()) } else { None };
        Some(match (step, operands) {
            (Step::X, _) => Self::real(variables[0].clone()),
            (Step::Y, _) => Self::real(variables[1].clone()),
            _ if let Some(constants) = operands.iter().map(constant).collect() => {
                Self::Constant(step.value(&[], constants))
            }
            (Step::Call(function), [z]) => z.call(*function)?,
            (Step::Operator('*'), [a, b]) => a.times(b)?,
            (Step::Operator('/'), [a, b]) => a.times(&b.reciprocal()?)?,
            (Step::Operator('^'), [a, b]) => a.power(b)?,
            (Step::Operator('+'), [a, b]) => {
                Self::Rectangle(sum(a.parts()?.0, b.parts()?.0), sum(a.parts()?.1, b.parts()?.1))
            }
            // A difference, or a sign.
            (_, [first @ .., last]) => {
                let ((a, b), (c, d)) =
                    (first.first().unwrap_or(&Self::Constant(Complex::zero())).parts()?, last.parts()?);
                Self::Rectangle(sum(a, negative(c)), sum(b, negative(d)))
            }
            _ => return None,
        })
    }
}

/// A bound on the modulus of a formula where each variable lies in its interval. It may be infinite.
pub(super) fn bound(expression: &Expression, variables: &[Interval]) -> Float {
    let range = expression.fold(|step, operands| Range::of_step(step, &operands, variables).unwrap_or(Range::Unknown));
    range.squared_modulus().map_or_else(|| number(1) / 0u32, |[_, high]| high.sqrt())
}

#[cfg(test)]
mod tests {
    use super::super::parser::parse;
    use super::super::sampler::modulus_of;
    use super::*;
    use crate::scalar::{Field, with_bits};

    #[test]
    fn the_bound_holds_every_value_and_follows_a_tail() {
        with_bits(128, || {
            for text in [
                "sech(x-3)*exp(i*x)",
                "1-tanh(x)^2",
                "-x^3*exp(-(1+i)*x^2)",
                "(2+cos(x))/(i+x)^2",
                "2^-x/sqrt(cosh(x))",
            ] {
                let formula = parse(text).unwrap();
                let on = |low: i32, high: i32| bound(&formula, &[[number(low), number(high)]]);
                for (low, high) in [(-2, 1), (2, 5), (20, 21)] {
                    let size =
                        |j: i32| modulus_of(&formula.at(&[Scoped::int((low * (8 - j) + high * j).into()).over(8)]));
                    assert!((0..=8).all(|j| size(j) <= on(low, high) * 1.000001), "{text} on {low}..{high}");
                }
                assert!(on(100, 101) < 1e-3, "{text}");
            }
        });
    }
}
