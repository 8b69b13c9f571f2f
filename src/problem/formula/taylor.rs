//! Power series in t that are cut after some order, with a coefficient for each of many points. One term is a plain value.

use super::expression::{Expression, Function, Step, whole};
use super::values::Values;
use crate::scalar::{Real, converted};

/// It has one coefficient at least. Those that are missing are zero.
#[derive(Clone, Debug)]
pub(crate) struct PowerSeries<T>(pub Vec<Values<T>>);

impl<T: Real> PowerSeries<T> {
    pub fn constant(values: Values<T>) -> Self {
        Self(vec![values])
    }

    pub fn into_coefficient(mut self, order: usize) -> Values<T> {
        if order < self.0.len() { self.0.swap_remove(order) } else { Values::zero() }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        let (mut longer, shorter) = if self.0.len() >= other.0.len() { (self, other) } else { (other, self) };
        for (total, term) in longer.0.iter_mut().zip(shorter.0) {
            *total = std::mem::replace(total, Values::zero()).plus(term);
        }
        longer
    }

    pub(super) fn negative(self) -> Self {
        Self(self.0.into_iter().map(Values::negative).collect())
    }

    /// Σ aⱼ b_(order − j), from j = `first` on.
    fn of_product(&self, other: &[Values<T>], first: usize, order: usize) -> Values<T> {
        let terms = (first..=order).filter_map(|j| Some(self.0.get(j)?.times(other.get(order - j)?)));
        terms.reduce(Values::plus).unwrap_or_else(Values::zero)
    }

    /// The first `count` coefficients of the product. So for all that follow.
    pub(super) fn times(&self, other: &Self, count: usize) -> Self {
        let count = count.min(self.0.len() + other.0.len() - 1);
        Self((0..count).map(|order| self.of_product(&other.0, 0, order)).collect())
    }

    pub(super) fn reciprocal(&self, count: usize) -> Self {
        let mut inverse = vec![self.0[0].reciprocal()];
        for order in (1..count).filter(|_| self.0.len() > 1) {
            inverse.push(self.of_product(&inverse, 1, order).times(&inverse[0]).negative());
        }
        Self(inverse)
    }

    pub(super) fn whole_power(&self, exponent: i32, count: usize) -> Self {
        match exponent {
            ..0 => self.reciprocal(count).whole_power(-exponent, count),
            0 => Self::constant(Values::number(T::one())),
            1 => self.clone(),
            2 => self.times(self, count),
            _ if exponent % 2 == 0 => self.times(self, count).whole_power(exponent / 2, count),
            _ => self.whole_power(exponent - 1, count).times(self, count),
        }
    }

    /// φ(a) is φ(a₀) plus the integral of φ′(a)a′, which needs one coefficient fewer.
    pub(super) fn call(&self, function: Function, count: usize) -> Self {
        let mut result = vec![self.0[0].call(function)];
        if count > 1 && self.0.len() > 1 {
            let change = Self(self.0.iter().zip(0..).skip(1).map(|(term, order)| term.scaled(T::int(order))).collect());
            let slope = self.put_into(function.derivative(), count - 1).times(&change, count - 1);
            result.extend(slope.0.iter().zip(1..).map(|(term, order)| term.scaled(T::one().over(order))));
        }
        Self(result)
    }

    /// A formula in x, with this series for x.
    fn put_into(&self, formula: &Expression, count: usize) -> Self {
        let rule = |step: &Step, operands: Vec<(Self, Option<_>)>| {
            if *step == Step::X {
                return (self.clone(), None);
            }
            let (series, constants): (Vec<_>, Vec<_>) = operands.into_iter().unzip();
            let exponent = constants.last().and_then(Option::as_ref).and_then(whole);
            match constants.into_iter().collect::<Option<_>>().map(|constants| step.value(&[], constants)) {
                Some(constant) => (Self::constant(Values::complex([converted(&constant, 0)])), Some(constant)),
                None => (Self::of_step(step, series, exponent, count), None),
            }
        };
        formula.fold(rule).0
    }

    /// The result of a step with operands. `whole` is the last of those, if it is a whole number.
    pub(super) fn of_step(step: &Step, mut operands: Vec<Self>, whole: Option<i32>, count: usize) -> Self {
        let mut operand = || operands.pop().expect("the parser gives each step its operands");
        let last = operand();
        match (step, whole) {
            (Step::Call(function), _) => last.call(*function, count),
            (Step::Operator('+'), _) => operand().plus(last),
            (Step::Operator('-'), _) => operand().plus(last.negative()),
            (Step::Operator('*'), _) => operand().times(&last, count),
            (Step::Operator('/'), _) => operand().times(&last.reciprocal(count), count),
            (Step::Operator(_), Some(exponent)) => operand().whole_power(exponent, count),
            (Step::Operator(_), None) => {
                operand().call(Function::Log, count).times(&last, count).call(Function::Exp, count)
            }
            _ => last.negative(),
        }
    }
}
