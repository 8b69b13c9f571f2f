//! A formula in postfix order, and its value at a point. Roots and logarithms are the principal ones.

use std::ops::Neg;

use num_complex::Complex;
use num_traits::{One, Zero};
use rug::{Float, Rational};

use crate::scalar::{Field, Over, Real, Scoped, cis, estimate, times_i};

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
}

pub(super) const FUNCTIONS: [(&str, Function); 10] = [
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
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    Number(Rational),
    X,
    I,
    Pi,
    Negate,
    Call(Function),
    /// One of `+ - * / ^`.
    Operator(char),
}

/// Each step takes its operands from a stack, and leaves its result there.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Expression(pub Vec<Step>);

impl Expression {
    /// The value at the scoped width. It is not finite at a pole or after an overflow.
    pub fn at(&self, x: &Scoped) -> Value {
        let mut stack: Vec<Value> = Vec::new();
        for step in &self.0 {
            let mut operand = || stack.pop().expect("the parser gives each step its operands");
            let value = match step {
                Step::Number(number) => Value::from_rational(number),
                Step::X => x.clone().into(),
                Step::I => Value::i(),
                Step::Pi => Scoped::pi().into(),
                Step::Negate => operand().neg(),
                Step::Call(function) => function.of(operand()),
                Step::Operator(operator) => {
                    let (right, left) = (operand(), operand());
                    match operator {
                        '+' => left + right,
                        '-' => left - right,
                        '*' => left * right,
                        '/' => left.safe_quotient(&right),
                        _ => power(left, right),
                    }
                }
            };
            stack.push(value);
        }
        stack.pop().expect("a formula has a value")
    }

    /// About what one value costs, in calls of a function.
    pub fn cost(&self) -> usize {
        1 + self.0.len() / 16 + self.0.iter().filter(|step| matches!(step, Step::Call(_) | Step::Operator('^'))).count()
    }
}

impl Function {
    fn of(self, z: Value) -> Value {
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
    let (sinh, cosh, turned) = (Scoped::from_float(&sinh), Scoped::from_float(&cosh), phase(z.im));
    (Value::new(sinh.clone() * &turned.re, cosh.clone() * &turned.im), Value::new(cosh * turned.re, sinh * turned.im))
}

fn log(z: Value) -> Value {
    // −0 would put a negative number on the lower side of the cut.
    let (re, im) = (z.re.to_float(), if z.im.is_zero() { Scoped::zero() } else { z.im }.to_float());
    Value::new(Scoped::from_float(&re.clone().hypot(&im).ln()), Scoped::from_float(&im.atan2(&re)))
}

fn power(base: Value, exponent: Value) -> Value {
    let whole =
        Some(exponent.re.to_float()).filter(|n| exponent.im.is_zero() && n.is_integer() && *n.as_abs() < i32::MAX);
    match whole.and_then(|n| n.to_i32_saturating()) {
        Some(n) if n < 0 => Value::one().safe_quotient(&base.powu(n.unsigned_abs())),
        Some(n) => base.powu(n.unsigned_abs()),
        None if base.is_zero() && exponent.re > Scoped::zero() => base,
        None => exp(log(base) * exponent),
    }
}
