//! The values of a formula on a rectangle of the complex plane, by interval arithmetic.
//!
//! A result also shows that the formula is analytic there: a rectangle that may hold a pole, or that meets the cut of a
//! root or a logarithm, has none.

use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::expression::{Expression, Function, Step, VARIABLES, whole};
use super::interval::Interval;
use crate::scalar::{Real, Scoped};

/// Intervals for the real and the imaginary part.
#[derive(Clone)]
pub(super) struct Rectangle {
    pub re: Interval,
    pub im: Interval,
}

impl Rectangle {
    fn real(re: Interval) -> Self {
        Self { re, im: Interval::integer(0) }
    }

    fn around(constant: &Complex<Scoped>) -> Self {
        let [re, im] = [&constant.re, &constant.im].map(|part| Interval::hull([part.to_float()]));
        Self { re, im }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { re: self.re.plus(&other.re), im: self.im.plus(&other.im) }
    }

    fn negative(&self) -> Self {
        Self { re: self.re.negative(), im: self.im.negative() }
    }

    fn times_i(&self) -> Self {
        Self { re: self.im.negative(), im: self.re.clone() }
    }

    fn scaled(&self, factor: &Interval) -> Self {
        Self { re: self.re.times(factor), im: self.im.times(factor) }
    }

    fn times(&self, other: &Self) -> Self {
        self.scaled(&other.re).plus(&self.times_i().scaled(&other.im))
    }

    fn square(&self) -> Self {
        let product = self.re.times(&self.im);
        Self { re: self.re.square().plus(&self.im.square().negative()), im: product.plus(&product) }
    }

    fn squared_modulus(&self) -> Interval {
        self.re.square().plus(&self.im.square())
    }

    /// The largest modulus.
    pub fn size(&self) -> Float {
        self.re.absolute().high.hypot(&self.im.absolute().high)
    }

    fn reciprocal(&self) -> Option<Self> {
        if self.im.is_zero() {
            return (!self.re.holds_zero()).then(|| Self::real(self.re.image(Float::recip)));
        }
        let inverse_square = Some(self.squared_modulus()).filter(|square| square.low > 0)?.image(Float::recip);
        let size = inverse_square.image(Float::sqrt).high;
        let [re, im] = [self.re.clone(), self.im.negative()].map(|part| part.times(&inverse_square).clipped(&size));
        Some(Self { re, im })
    }

    fn whole_power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::real(Interval::integer(1)),
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => self.square().whole_power(exponent / 2),
            _ if self.im.is_zero() => Self::real(self.re.image(|x| x.pow(exponent))),
            _ => self.whole_power(exponent - 1).times(self),
        }
    }

    fn exp(&self) -> Self {
        let [sin, cos] = self.im.sin_cos();
        Self { re: cos, im: sin }.scaled(&self.re.image(Float::exp))
    }

    fn sinh_cosh(&self) -> [Self; 2] {
        let [sin, cos] = self.im.sin_cos();
        let sinh = self.re.image(Float::sinh);
        let cosh = self.re.absolute().image(Float::cosh);
        [Self { re: sinh.times(&cos), im: cosh.times(&sin) }, Self { re: cosh.times(&cos), im: sinh.times(&sin) }]
    }

    fn sin_cos(&self) -> [Self; 2] {
        let [sinh, cosh] = self.times_i().sinh_cosh();
        [sinh.times_i().negative(), cosh]
    }

    /// 1 − 2/(1 + exp 2z), in which z occurs once. It is taken on the left, where no phase of exp 2z can cancel the 1.
    fn tanh(&self) -> Option<Self> {
        if self.re.low > 0 {
            return Some(self.negative().tanh()?.negative());
        }
        let one = Self::real(Interval::integer(1));
        Some(self.plus(self).exp().plus(&one).reciprocal()?.scaled(&Interval::integer(-2)).plus(&one))
    }

    /// Away from its poles it is 2 exp z/(1 + exp 2z), on the left for the same reason.
    fn sech(&self) -> Option<Self> {
        if self.re.low > 1 {
            return self.negative().sech();
        }
        if self.re.high >= -1 {
            let [_, cosh] = self.sinh_cosh();
            return cosh.reciprocal();
        }
        let below = self.plus(self).exp().plus(&Self::real(Interval::integer(1)));
        Some(self.exp().times(&below.reciprocal()?).scaled(&Interval::integer(2)))
    }

    /// Off the cut, the argument is largest and least at corners.
    fn log(&self) -> Option<Self> {
        let meets_the_cut = self.re.low <= 0 && self.im.holds_zero();
        let angles = self.im.ends().into_iter().flat_map(|y| self.re.ends().map(|x| y.clone().atan2(x)));
        (!meets_the_cut)
            .then(|| Self { re: self.squared_modulus().image(|x| x.ln() / 2u32), im: Interval::hull(angles) })
    }

    /// (i/2)(log(1 − iz) − log(1 + iz)).
    fn atan(&self) -> Option<Self> {
        if self.im.is_zero() {
            return Some(Self::real(self.re.image(Float::atan)));
        }
        let [minus, plus] =
            [self.negative(), self.clone()].map(|z| z.times_i().plus(&Self::real(Interval::integer(1))));
        Some(minus.log()?.plus(&plus.log()?.negative()).times_i().scaled(&Interval::integer(2).image(Float::recip)))
    }

    /// erf(x), and the integral of its derivative 2 exp(−z²)/√π from x to x + iy.
    fn erf(&self) -> Self {
        let on_the_axis = Self::real(self.re.image(Float::erf));
        let path = Interval::hull(self.im.ends().into_iter().cloned().chain([Float::new(2)]));
        let factor = Interval::hull([Scoped::pi().to_float()]).image(|pi| pi.recip_sqrt() * 2u32);
        let slope = Self { re: self.re.clone(), im: path }.square().negative().exp().scaled(&factor);
        on_the_axis.plus(&slope.times_i().scaled(&self.im))
    }

    fn call(&self, function: Function) -> Option<Self> {
        let [first, second] = [|[first, _]: [Self; 2]| first, |[_, second]: [Self; 2]| second];
        Some(match function {
            Function::Exp => self.exp(),
            Function::Sin => first(self.sin_cos()),
            Function::Cos => second(self.sin_cos()),
            Function::Tan => first(self.sin_cos()).times(&second(self.sin_cos()).reciprocal()?),
            Function::Sinh => first(self.sinh_cosh()),
            Function::Cosh => second(self.sinh_cosh()),
            Function::Tanh => self.tanh()?,
            Function::Sech => self.sech()?,
            Function::Sqrt => self.log()?.scaled(&Interval::integer(2).image(Float::recip)).exp(),
            Function::Log => self.log()?,
            Function::Atan => self.atan()?,
            Function::Erf => self.erf(),
        })
    }
}

/// The values of one part of a formula. A constant may lie on a cut, since it never crosses it.
#[derive(Clone)]
enum Range {
    Constant(Complex<Scoped>),
    Varying(Rectangle),
}

impl Range {
    fn rectangle(&self) -> Rectangle {
        match self {
            Self::Constant(constant) => Rectangle::around(constant),
            Self::Varying(rectangle) => rectangle.clone(),
        }
    }

    fn constant(&self) -> Option<Complex<Scoped>> {
        if let Self::Constant(constant) = self { Some(constant.clone()) } else { None }
    }

    fn power(&self, exponent: &Self) -> Option<Rectangle> {
        if let Some(whole) = exponent.constant().as_ref().and_then(whole) {
            let base = if whole < 0 { self.rectangle().reciprocal()? } else { self.rectangle() };
            return Some(base.whole_power(whole.unsigned_abs()));
        }
        let logarithm = Self::of_step(&Step::Call(Function::Log), std::slice::from_ref(self), &[])?;
        Some(logarithm.rectangle().times(&exponent.rectangle()).exp())
    }

    fn of_step(step: &Step, operands: &[Self], variables: &[Rectangle]) -> Option<Self> {
        Some(Self::Varying(match (step, operands) {
            _ if let Some(axis) = VARIABLES.iter().position(|variable| variable == step) => variables[axis].clone(),
            _ if let Some(constants) = operands.iter().map(Self::constant).collect() => {
                return Some(Self::Constant(step.value(&[], constants)));
            }
            (Step::Call(function), [z]) => z.rectangle().call(*function)?,
            (Step::Negate, [z]) => z.rectangle().negative(),
            (Step::Operator('+'), [a, b]) => a.rectangle().plus(&b.rectangle()),
            (Step::Operator('-'), [a, b]) => a.rectangle().plus(&b.rectangle().negative()),
            (Step::Operator('*'), [a, b]) => a.rectangle().times(&b.rectangle()),
            (Step::Operator('/'), [a, b]) => a.rectangle().times(&b.rectangle().reciprocal()?),
            (Step::Operator('^'), [a, b]) => a.power(b)?,
            _ => return None,
        }))
    }
}

/// The values of a formula where each variable lies in its rectangle. `None` unless it is shown to be analytic there.
pub(super) fn range(expression: &Expression, variables: &[Rectangle]) -> Option<Rectangle> {
    let of_step = |step: &Step, operands: Vec<Option<Range>>| {
        Range::of_step(step, &operands.into_iter().collect::<Option<Vec<_>>>()?, variables)
    };
    Some(expression.fold(of_step)?.rectangle())
}

#[cfg(test)]
mod tests {
    use super::super::parser::parse;
    use super::*;
    use crate::scalar::with_bits;

    fn rectangle([left, right, bottom, top]: [f64; 4]) -> Rectangle {
        let interval = |ends: [f64; 2]| Interval::hull(ends.map(|end| Float::with_val(128, end)));
        Rectangle { re: interval([left, right]), im: interval([bottom, top]) }
    }

    #[test]
    fn the_range_holds_every_value_on_a_rectangle() {
        let formulas = [
            "sech(x-3)*exp(i*x)",
            "1-tanh(x)^2",
            "-x^3*exp(-(1+i)*x^2)",
            "(2+cos(x))/(i+x)^2",
            "2^-x/sqrt(cosh(x))",
            "tan(x/20)+log(3+x)*sin(5*x)-sinh(x)^-2",
            "(-1)^x*(4+x)^(1/3)",
            "atan(2*x)",
            "erf(x)-erf(i*x/9)",
        ];
        let corners = [[0.5, 1.0, -0.1, 0.2], [2.0, 5.0, 0.0, 0.0], [20.0, 20.1, 0.3, 0.4], [-1.0, -0.9, -0.2, -0.1]];
        with_bits(128, || {
            for (text, corners) in formulas.into_iter().flat_map(|text| corners.map(|corners| (text, corners))) {
                let Rectangle { re, im } = range(&parse(text).unwrap(), &[rectangle(corners)]).expect(text);
                for place in 0..25 {
                    let between =
                        |share: i32, ends: &[f64]| ends[0] + (ends[1] - ends[0]) * (f64::from(share) + 0.5) / 5.0;
                    let z = format!("({}+{}*i)", between(place % 5, &corners[..2]), between(place / 5, &corners[2..]));
                    let value = parse(&text.replace("exp", "E").replace('x', &z).replace('E', "exp")).unwrap().at(&[]);
                    let holds = |interval: &Interval, part: &Scoped| {
                        interval.low.clone() - 1e-30 <= part.to_float()
                            && part.to_float() <= interval.high.clone() + 1e-30
                    };
                    assert!(holds(&re, &value.re) && holds(&im, &value.im), "{text} at {z}");
                }
            }
        });
    }

    #[test]
    fn a_pole_or_a_cut_has_no_range_and_a_tail_a_small_one() {
        let size = |text, corners| with_bits(128, || Some(range(&parse(text).unwrap(), &[rectangle(corners)])?.size()));
        for text in ["sech(x)", "tanh(x)", "1/(1+x^2)", "sqrt(x^2+1)", "log(x)"] {
            assert_eq!(size(text, [-1.0, 1.0, 0.0, 2.0]), None, "{text}");
        }
        for text in ["sech(x)", "tanh(x)", "sech(-x)", "tanh(-x)"] {
            assert!(size(text, [2.0, 99.0, -50.0, 50.0]).unwrap() < 2, "{text}");
        }
        for text in ["sech(x)", "1-tanh(x)^2", "x^3*exp(-(1+i)*x^2)"] {
            assert!(size(text, [100.0, 101.0, 0.0, 0.0]).unwrap() < 1e-36, "{text}");
        }
    }
}
