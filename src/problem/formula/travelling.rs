//! Waves that travel, by the addition theorems: cos(a(x) + b(t)) is cos a cos b − sin a sin b. A run then takes the sine and
//! the cosine once for each point and once for each time, and not for each pair of those.

use super::expression::{Expression, Function, Step};

/// A part of a formula. If it is a real a(x, y) + b(t), it has those two terms.
struct Part {
    whole: Expression,
    terms: Option<[Expression; 2]>,
}

fn holds_a_place(formula: &Expression) -> bool {
    formula.holds(&Step::X) || formula.holds(&Step::Y)
}

/// sin(a + b) or cos(a + b).
fn of_a_sum(function: Function, terms: &[Expression; 2]) -> Expression {
    let [sines, cosines] =
        [Function::Sin, Function::Cos].map(|own| terms.each_ref().map(|term| Expression::of(Step::Call(own), &[term])));
    let product = |first: &Expression, second: &Expression| Expression::of(Step::Operator('*'), &[first, second]);
    let (sign, products) = match function {
        Function::Sin => ('+', [product(&sines[0], &cosines[1]), product(&cosines[0], &sines[1])]),
        _ => ('-', [product(&cosines[0], &cosines[1]), product(&sines[0], &sines[1])]),
    };
    Expression::of(Step::Operator(sign), &products.each_ref())
}

fn part(step: &Step, operands: Vec<Part>) -> Part {
    let whole = Expression::of(step.clone(), &Vec::from_iter(operands.iter().map(|operand| &operand.whole)));
    let terms = match (step, &operands[..]) {
        _ if whole.holds(&Step::Rho) || whole.holds(&Step::I) => None,
        _ if !whole.holds(&Step::T) => Some([whole.clone(), Expression::number(0)]),
        _ if !holds_a_place(&whole) => Some([Expression::number(0), whole.clone()]),
        (Step::Operator('+' | '-'), [Part { terms: Some(first), .. }, Part { terms: Some(second), .. }]) => {
            Some([0, 1].map(|at| Expression::of(step.clone(), &[&first[at], &second[at]])))
        }
        (Step::Call(function @ (Function::Sin | Function::Cos)), [Part { terms: Some(terms), .. }]) => {
            return Part { whole: of_a_sum(*function, terms), terms: None };
        }
        _ => None,
    };
    Part { whole, terms }
}

/// The same function, with each travelling wave multiplied out.
pub(super) fn separated(formula: &Expression) -> Expression {
    formula.fold(part).whole
}

#[cfg(test)]
mod tests {
    use super::super::parser::parse;
    use super::*;
    use crate::scalar::{Real, Scoped, with_bits};

    #[test]
    fn a_travelling_wave_is_multiplied_out_and_keeps_its_values() {
        for (text, is_changed) in
            [("cos(x-t)", true), ("rho*sin(3*t^2-y+1-x)", true), ("cos(x*t)+sin(t)", false), ("sin(i*x-t)", false)]
        {
            let formula = parse(text).unwrap();
            let distance = with_bits(128, || {
                let point = [0.3, 0.5, 0.7, 1.1].map(|value: f64| Scoped::from_float(&value.to_float()));
                (separated(&formula).at(&point) - formula.at(&point)).norm_sqr().to_float()
            });
            assert!(distance < 1e-60 && (separated(&formula).0 != formula.0) == is_changed, "{text}");
        }
    }
}
