//! A formula in postfix order, and its value at a point. Roots and logarithms are the principal ones.

use std::ops::Neg;

use num_complex::Complex;
use num_traits::{One, Zero};
use rug::{Float, Rational};

use crate::scalar::{Field, Over, Real, Scoped, cis, converted, estimate, times_i, with_bits};

type Value = Complex<Scoped>;

/// The sine of an angle above 2 to this power would take long, and mean nothing. It counts as an overflow.
const LARGEST_ANGLE_EXPONENT: f64 = 4096.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Exp,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Sech,
    Sqrt,
    Log,
    Atan,
    Erf,
}

pub(super) const FUNCTIONS: [(&str, Function); 12] = [
    ("exp", Function::Exp),
    ("sin", Function::Sin),
    ("cos", Function::Cos),
    ("tan", Function::Tan),
    ("sinh", Function::Sinh),
    ("cosh", Function::Cosh),
    ("tanh", Function::Tanh),
    ("sech", Function::Sech),
    ("sqrt", Function::Sqrt),
    ("log", Function::Log),
    ("atan", Function::Atan),
    ("erf", Function::Erf),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    Number(Rational),
    X,
    Y,
    /// The time, and the density |u|².
    T,
    Rho,
    I,
    Pi,
    Negate,
    Call(Function),
    /// One of `+ - * / ^`.
    Operator(char),
}

/// The variables, in the order of the coordinates of a point.
pub(super) const VARIABLES: [Step; 4] = [Step::X, Step::Y, Step::T, Step::Rho];

/// Each step takes its operands from a stack, and leaves its result there.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Expression(pub Vec<Step>);

impl Expression {
    /// The value at x, or at x and y, at the scoped width. It is not finite at a pole or after an overflow.
    pub fn at(&self, point: &[Scoped]) -> Value {
        self.fold(|step, operands| step.value(point, operands))
    }

    /// The values on a grid of these x and y, with a row for each x. A part with one variable is computed once for each value of it.
    pub fn on_grid(&self, coordinates: &[Vec<Scoped>; 2]) -> Vec<Value> {
        let counts = coordinates.each_ref().map(Vec::len);
        let entry = |(shape, values): &([usize; 2], Vec<Value>), [i, j]: [usize; 2]| {
            values[i % shape[0] * shape[1] + j % shape[1]].clone()
        };
        let places = |shape: [usize; 2]| (0..shape[0]).flat_map(move |i| (0..shape[1]).map(move |j| [i, j]));
        let table = self.fold(|step, operands: Vec<([usize; 2], Vec<Value>)>| {
            if let Some(axis) = [Step::X, Step::Y].iter().position(|variable| variable == step) {
                let shape = [0, 1].map(|other| if other == axis { counts[axis] } else { 1 });
                return (shape, coordinates[axis].iter().map(|x| x.clone().into()).collect());
            }
            let shape = [0, 1].map(|axis| operands.iter().map(|operand| operand.0[axis]).max().unwrap_or(1));
            let value = |place| step.value(&[], operands.iter().map(|operand| entry(operand, place)).collect());
            (shape, places(shape).map(value).collect())
        });
        if table.0 == counts { table.1 } else { places(counts).map(|place| entry(&table, place)).collect() }
    }

    /// The result of the last step, where `rule` makes that of each step from those of its operands.
    pub fn fold<R>(&self, mut rule: impl FnMut(&Step, Vec<R>) -> R) -> R {
        let mut stack: Vec<R> = Vec::new();
        for step in &self.0 {
            let count = match step {
                Step::Operator(_) => 2,
                Step::Negate | Step::Call(_) => 1,
                _ => 0,
            };
            let operands = stack.split_off(stack.len() - count);
            stack.push(rule(step, operands));
        }
        stack.pop().expect("a formula has a value")
    }

    pub fn holds(&self, step: &Step) -> bool {
        self.0.contains(step)
    }

    /// The same with another formula in place of a variable.
    pub fn with(&self, variable: &Step, value: &Self) -> Self {
        let steps = self.0.iter().map(|step| if step == variable { &value.0[..] } else { std::slice::from_ref(step) });
        Self(steps.flatten().cloned().collect())
    }

    /// The same with a number in place of a variable.
    pub fn frozen(&self, variable: &Step, value: f64) -> Self {
        self.with(variable, &Self::number(Rational::from_f64(value).unwrap_or_default()))
    }

    pub fn number(value: impl Into<Rational>) -> Self {
        Self(vec![Step::Number(value.into())])
    }

    /// The result of a step on these operands.
    pub fn of(step: Step, operands: &[&Self]) -> Self {
        Self(operands.iter().flat_map(|operand| operand.0.iter().cloned()).chain([step]).collect())
    }

    /// The terms of the outermost sum, up to their signs.
    pub fn terms(&self) -> Vec<Self> {
        let joined = |step: &Step, operands: Vec<(Vec<Step>, Vec<Self>)>| {
            let (steps, terms): (Vec<_>, Vec<_>) = operands.into_iter().unzip();
            let steps = [steps.concat(), vec![step.clone()]].concat();
            let is_sum = matches!(step, Step::Operator('+' | '-') | Step::Negate);
            (steps.clone(), if is_sum { terms.concat() } else { vec![Self(steps)] })
        };
        self.fold(joined).1
    }

    /// Whether rounding decides the side of the cut for some root, power or logarithm at this point.
    pub fn is_on_a_cut(&self, point: &[Scoped]) -> bool {
        let mut is_on_a_cut = false;
        self.fold(|step, operands: Vec<Value>| {
            is_on_a_cut |= match (step, &operands[..]) {
                (Step::Call(Function::Sqrt | Function::Log), [z]) => is_beside_the_cut(z),
                (Step::Operator('^'), [base, exponent]) => whole(exponent).is_none() && is_beside_the_cut(base),
                _ => false,
            };
            step.value(point, operands)
        });
        is_on_a_cut
    }

    /// How many bits below the rest a term can hide: those of all very small and very large constants together.
    pub fn depth(&self) -> u32 {
        /// A constant within so many powers of two from 1 hides nothing.
        const ORDINARY: f64 = 16.0;
        let mut depth = 0.0;
        with_bits(256, || {
            self.fold(|step, operands: Vec<Option<Value>>| {
                if VARIABLES.contains(step) || operands.contains(&None) {
                    let parts = operands.iter().flatten().flat_map(|constant| [&constant.re, &constant.im]);
                    let exponents =
                        parts.map(|part| part.magnitude().abs()).filter(|bits| bits.is_finite() && *bits > ORDINARY);
                    depth += exponents.sum::<f64>();
                    return None;
                }
                Some(step.value(&[], operands.into_iter().flatten().collect()))
            })
        });
        depth as u32
    }

    /// About what one value costs, in calls of a function. Only the calls that depend on so many variables count.
    pub fn cost(&self, variables: usize) -> usize {
        let mut calls = 0;
        self.fold(|step, operands: Vec<u32>| {
            let own = u32::from(*step == Step::X) + 2 * u32::from(*step == Step::Y);
            let used = operands.into_iter().fold(own, |all, of_operand| all | of_operand);
            calls += usize::from(matches!(step, Step::Call(_) | Step::Operator('^')) && (variables == 1 || used == 3));
            used
        });
        1 + self.0.len() / 16 + calls
    }
}

impl Step {
    pub fn value(&self, point: &[Scoped], mut operands: Vec<Value>) -> Value {
        let mut operand = || operands.pop().expect("the parser gives each step its operands");
        match self {
            Self::Number(number) => Value::from_rational(number),
            Self::X => point[0].clone().into(),
            Self::Y => point[1].clone().into(),
            Self::T => point[2].clone().into(),
            Self::Rho => point[3].clone().into(),
            Self::I => Value::i(),
            Self::Pi => Scoped::pi().into(),
            Self::Negate => operand().neg(),
            Self::Call(function) => function.of(operand()),
            Self::Operator(operator) => {
                let (right, left) = (operand(), operand());
                match operator {
                    '+' => left + right,
                    '-' => left - right,
                    '*' => left * right,
                    '/' => left.safe_quotient(&right),
                    _ => power(left, right),
                }
            }
        }
    }
}

impl Function {
    pub fn of(self, z: Value) -> Value {
        match self {
            Self::Exp => exp(z),
            Self::Sin => -times_i(sinh_cosh(times_i(z)).0),
            Self::Cos => sinh_cosh(times_i(z)).1,
            Self::Tan => -times_i(Self::Tanh.of(times_i(z))),
            Self::Sinh => sinh_cosh(z).0,
            Self::Cosh => sinh_cosh(z).1,
            Self::Tanh if z.im.is_zero() => real(z.re.to_float().tanh()),
            Self::Tanh => {
                let (sinh, cosh) = sinh_cosh(z);
                sinh.safe_quotient(&cosh)
            }
            Self::Sech if z.im.is_zero() => real(z.re.to_float().sech()),
            Self::Sech => Value::one().safe_quotient(&sinh_cosh(z).1),
            Self::Sqrt if z.im.is_zero() && z.re >= Scoped::zero() => z.re.sqrt().into(),
            Self::Sqrt => exp(log(z).over(2)),
            Self::Log => log(z),
            Self::Atan if z.im.is_zero() => real(z.re.to_float().atan()),
            Self::Atan => times_i(log(Value::one() - times_i(z.clone())) - log(Value::one() + times_i(z))).over(2),
            Self::Erf if z.im.is_zero() => real(z.re.to_float().erf()),
            Self::Erf => erf(&z),
        }
    }
}

fn real(x: Float) -> Value {
    Scoped::from_float(&x).into()
}

/// exp(i·angle).
fn phase(angle: Scoped) -> Value {
    if angle.magnitude() > LARGEST_ANGLE_EXPONENT { real(estimate(f64::NAN)) } else { cis(angle) }
}

fn exp(z: Value) -> Value {
    let size = Scoped::from_float(&z.re.to_float().exp());
    if z.im.is_zero() || size.is_zero() { size.into() } else { phase(z.im).scaled(&size) }
}

fn sinh_cosh(z: Value) -> (Value, Value) {
    let (sinh, cosh) = z.re.to_float().sinh_cosh(Float::new(Scoped::bits()));
    let sinh = Scoped::from_float(&sinh);
    let cosh = Scoped::from_float(&cosh);
    let turned = phase(z.im);
    (Value::new(sinh.clone() * &turned.re, cosh.clone() * &turned.im), Value::new(cosh * turned.re, sinh * turned.im))
}

fn log(z: Value) -> Value {
    // −0 would put a negative number on the lower side of the cut.
    let (re, im) = (z.re.to_float(), if z.im.is_zero() { Scoped::zero() } else { z.im }.to_float());
    Value::new(Scoped::from_float(&re.clone().hypot(&im).ln()), Scoped::from_float(&im.atan2(&re)))
}

/// By its power series, whose terms grow to exp(|z|²) before they cancel.
fn erf(z: &Value) -> Value {
    /// Past this |z|² the series would take long. It counts as an overflow.
    const LARGEST_SQUARE: f64 = 4096.0;
    let square = z.norm_sqr().to_float().to_f64();
    if square > LARGEST_SQUARE || square.is_nan() {
        return real(estimate(f64::NAN));
    }
    let bits = Scoped::bits();
    let sum = with_bits(bits + (square * std::f64::consts::LOG2_E) as u32 + u32::BITS, || {
        let mut power: Value = converted(z, 0);
        let ratio = -(&power * &power);
        let mut sum = power.clone();
        for order in 1.. {
            power = (power * &ratio).over(order);
            sum += power.clone().over(2 * order + 1);
            if order as f64 > square && power.magnitude() <= sum.magnitude() - f64::from(bits) {
                break;
            }
        }
        sum.times(2).unscale(Scoped::pi().sqrt())
    });
    converted(&sum, 0)
}

/// Whether z is negative but for an imaginary part that may be round-off.
fn is_beside_the_cut(z: &Value) -> bool {
    z.re < Scoped::zero() && !z.im.is_zero() && z.re.magnitude() - z.im.magnitude() > f64::from(Scoped::bits() / 2)
}

/// The whole number that an exponent is.
pub(super) fn whole(exponent: &Value) -> Option<i32> {
    let whole =
        Some(exponent.re.to_float()).filter(|n| exponent.im.is_zero() && n.is_integer() && *n.as_abs() < i32::MAX);
    whole.and_then(|n| n.to_i32_saturating())
}

fn power(base: Value, exponent: Value) -> Value {
    match whole(&exponent) {
        Some(n) if n < 0 => Value::one().safe_quotient(&base.powu(n.unsigned_abs())),
        Some(n) => base.powu(n.unsigned_abs()),
        None if base.is_zero() && exponent.re > Scoped::zero() => base,
        None => exp(log(base) * exponent),
    }
}
