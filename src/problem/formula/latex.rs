//! A formula as LaTeX mathematics.

use rug::Rational;

use super::Formula;
use super::expression::{FUNCTIONS, Function, Step};
use crate::problem::pi_multiple::readable_fraction;

/// A longer formula would not fit in a caption.
const LONGEST: usize = 120;

/// How tightly a part holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Negative,
    Product,
    Power,
    Atom,
}

struct Part(String, Binding);

impl Part {
    /// Its text, in brackets unless it binds at least so tightly.
    fn binding(&self, least: Binding) -> String {
        if self.1 >= least { self.0.clone() } else { format!("({})", self.0) }
    }
}

/// A fraction that is not negative.
fn number(value: &Rational) -> Part {
    let text = readable_fraction(value);
    match text.split_once('e') {
        Some((mantissa, exponent)) => Part(format!(r"{mantissa}\times10^{{{exponent}}}"), Binding::Product),
        None => Part(text.clone(), if text.contains('/') { Binding::Product } else { Binding::Atom }),
    }
}

pub(crate) fn number_in_latex(value: &Rational) -> String {
    format!("{}{}", if *value < 0 { "-" } else { "" }, number(&value.clone().abs()).0)
}

fn call(function: Function, argument: &Part) -> Part {
    let name = FUNCTIONS.iter().find(|known| known.1 == function).map_or("", |known| known.0);
    match function {
        Function::Sqrt => Part(format!(r"\sqrt{{{}}}", argument.0), Binding::Atom),
        _ => Part(format!(r"\mathop{{\mathrm{{{name}}}}}({})", argument.0), Binding::Atom),
    }
}

fn of_step(step: &Step, operands: Vec<Part>) -> Part {
    let atom = |text: &str| Part(text.into(), Binding::Atom);
    match (step, &operands[..]) {
        (Step::Number(value), _) => number(value),
        (Step::X, _) => atom("x"),
        (Step::Y, _) => atom("y"),
        (Step::T, _) => atom("t"),
        (Step::Rho, _) => Part("|u|^2".into(), Binding::Power),
        (Step::I, _) => atom("i"),
        (Step::Call(function), [argument]) => call(*function, argument),
        (Step::Negate, [a]) => Part(format!("-{}", a.binding(Binding::Product)), Binding::Negative),
        (Step::Operator('+'), [a, b]) if !b.0.starts_with('-') => Part(format!("{}+{}", a.0, b.0), Binding::Sum),
        (Step::Operator(sign @ ('+' | '-')), [a, b]) => {
            Part(format!("{}{sign}{}", a.0, b.binding(Binding::Product)), Binding::Sum)
        }
        (Step::Operator('*'), [a, b]) => {
            let right = b.binding(Binding::Product);
            let needs_a_dot = right.starts_with(|c: char| c.is_ascii_digit());
            // After a slash, a further factor would seem to lie below it.
            let left = if a.0.contains('/') { a.binding(Binding::Power) } else { a.binding(Binding::Product) };
            Part(format!("{left}{}{right}", if needs_a_dot { r"\cdot " } else { r"\," }), Binding::Product)
        }
        (Step::Operator('/'), [a, b]) if a.1 == Binding::Negative => {
            Part(format!("{}/{}", a.0, b.binding(Binding::Power)), a.1)
        }
        (Step::Operator('/'), [a, b]) => {
            Part(format!("{}/{}", a.binding(Binding::Product), b.binding(Binding::Power)), Binding::Product)
        }
        (Step::Operator(_), [a, b]) => Part(format!("{}^{{{}}}", a.binding(Binding::Atom), b.0), Binding::Power),
        _ => atom(r"\pi "),
    }
}

impl Formula {
    /// As mathematics, unless it is samples or is long.
    pub(crate) fn in_latex(&self) -> Option<String> {
        (self.samples().is_none() && self.0.text.len() <= LONGEST).then(|| self.0.expression.fold(of_step).0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_stand_where_they_are_needed() {
        for (text, expected) in [
            ("-(x-1)^2/2", "-(x-1)^{2}/2"),
            ("1/2*x*3", r"((1/2)\,x)\cdot 3"),
            ("rho^2/(1+rho)-(t-pi)", r"(|u|^2)^{2}/(1+|u|^2)-(t-\pi )"),
        ] {
            assert_eq!(text.parse::<Formula>().unwrap().in_latex().unwrap(), expected);
        }
    }
}
