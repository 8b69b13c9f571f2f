//! The derivatives of the functions, and from those the derivative of a formula.

use std::sync::LazyLock;

use super::expression::{Expression, FUNCTIONS, Function, Step};
use super::parser::parse;

impl Function {
    /// Its derivative, as a formula in x.
    pub(super) fn derivative(self) -> &'static Expression {
        static ALL: LazyLock<Vec<Expression>> = LazyLock::new(|| {
            FUNCTIONS.iter().map(|(_, function)| parse(function.rule()).expect("a rule is a formula")).collect()
        });
        &ALL[FUNCTIONS.iter().position(|(_, function)| *function == self).expect("every function has a name")]
    }

    fn rule(self) -> &'static str {
        match self {
            Self::Exp => "exp(x)",
            Self::Sin => "cos(x)",
            Self::Cos => "-sin(x)",
            Self::Tan => "cos(x)^-2",
            Self::Sinh => "cosh(x)",
            Self::Cosh => "sinh(x)",
            Self::Tanh => "1-tanh(x)^2",
            Self::Sech => "-sech(x)*tanh(x)",
            Self::Sqrt => "1/2/sqrt(x)",
            Self::Log => "1/x",
            Self::Atan => "1/(1+x^2)",
            Self::Erf => "2/sqrt(pi)*exp(-x^2)",
        }
    }
}

/// The derivative of a part of a formula. `None` is 0.
type Slope = Option<Expression>;

fn joined(operator: char, left: &Expression, right: &Expression) -> Expression {
    Expression::of(Step::Operator(operator), &[left, right])
}

fn sum(first: Slope, second: Slope) -> Slope {
    first.into_iter().chain(second).reduce(|first, second| joined('+', &first, &second))
}

fn negative(slope: &Slope) -> Slope {
    slope.as_ref().map(|slope| Expression::of(Step::Negate, &[slope]))
}

fn times(slope: &Slope, factor: Expression) -> Slope {
    slope.as_ref().map(|slope| if *slope == Expression::number(1) { factor } else { joined('*', slope, &factor) })
}

impl Expression {
    /// The derivative by a variable.
    pub(super) fn derivative(&self, variable: &Step) -> Self {
        let rule = |step: &Step, operands: Vec<(Self, Slope)>| {
            let whole = Self::of(step.clone(), &Vec::from_iter(operands.iter().map(|operand| &operand.0)));
            let slope = match (step, &operands[..]) {
                (Step::Negate, [(_, da)]) => negative(da),
                (Step::Call(function), [(a, da)]) => times(da, function.derivative().with(&Step::X, a)),
                (Step::Operator('+'), [(_, da), (_, db)]) => sum(da.clone(), db.clone()),
                (Step::Operator('-'), [(_, da), (_, db)]) => sum(da.clone(), negative(db)),
                (Step::Operator('*'), [(a, da), (b, db)]) => sum(times(da, b.clone()), times(db, a.clone())),
                (Step::Operator('/'), [(_, da), (b, db)]) => {
                    sum(da.clone(), negative(&times(db, whole.clone()))).map(|above| joined('/', &above, b))
                }
                (Step::Operator(_), [(a, da), (b, db)]) => {
                    let lower = joined('^', a, &joined('-', b, &Self::number(1)));
                    let logarithm = Self::of(Step::Call(Function::Log), &[a]);
                    sum(times(da, joined('*', b, &lower)), times(db, joined('*', &whole, &logarithm)))
                }
                _ => (step == variable).then(|| Self::number(1)),
            };
            (whole, slope)
        };
        self.fold(rule).1.unwrap_or_else(|| Self::number(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{Field, Real, Scoped, with_bits};

    #[test]
    fn each_derivative_is_the_limit_of_a_difference_quotient() {
        let calls = FUNCTIONS.map(|(name, _)| format!("{name}((0.3+0.2i)*x^2)"));
        for text in calls.iter().map(String::as_str).chain(["x/(1+x)-2*x", "-x^x", "2^x*x^-1.5", "pi"]) {
            let formula = parse(text).unwrap();
            let misfit = with_bits(200, || {
                let step = Scoped::int(1).over(1 << 40);
                let at = |steps: i64| formula.at(&[step.clone().times(steps) + Scoped::int(2)]);
                let quotient = (at(1) - at(-1)).unscale(step.clone().times(2));
                (quotient - formula.derivative(&Step::X).at(&[Scoped::int(2)])).norm_sqr().to_float()
            });
            assert!(misfit < 1e-40, "{text}");
        }
    }
}
