//! A formula in t and ρ on a grid of points, in the float type of a run. Whatever holds neither is computed once, in many bits.

use num_complex::Complex;

use super::expression::{Expression, Step, whole};
use super::taylor::PowerSeries;
use super::travelling::separated;
use super::values::Values;
use crate::scalar::{Real, converted, with_bits};

/// A part of the formula.
#[derive(Clone)]
pub(crate) struct Program<T>(Part<T>);

#[derive(Clone)]
enum Part<T> {
    /// With the whole number that it is, if it is one.
    Fixed(Values<T>, Option<i32>),
    Time,
    Density,
    Step(Step, Vec<Program<T>>),
}

/// A part as far as it is known while the formula is read.
enum Unfinished<T> {
    Fixed(Expression),
    Varying(Program<T>),
}

impl<T: Real> Program<T> {
    /// `on_grid` gives the values of a formula in x and y.
    pub(super) fn new(formula: &Expression, on_grid: &dyn Fn(&Expression) -> Vec<Complex<T>>) -> Self {
        let finished = |part: Unfinished<T>| match part {
            Unfinished::Varying(program) => program,
            Unfinished::Fixed(fixed) if fixed.holds(&Step::X) || fixed.holds(&Step::Y) => {
                Self(Part::Fixed(Values::complex(on_grid(&fixed)), None))
            }
            Unfinished::Fixed(constant) => {
                let value = with_bits(2 * T::bits() + fixed_depth(&constant), || constant.at(&[]));
                Self(Part::Fixed(Values::complex([converted(&value, 0)]), whole(&value)))
            }
        };
        let rule = |step: &Step, operands: Vec<Unfinished<T>>| {
            let fixed =
                operands.iter().map(|part| if let Unfinished::Fixed(fixed) = part { Some(fixed) } else { None });
            Unfinished::Varying(Self(match (step, fixed.collect::<Option<Vec<_>>>()) {
                (Step::T, _) => Part::Time,
                (Step::Rho, _) => Part::Density,
                (_, Some(fixed)) => return Unfinished::Fixed(Expression::of(step.clone(), &fixed)),
                (_, None) => Part::Step(step.clone(), operands.into_iter().map(finished).collect()),
            }))
        };
        finished(separated(formula).fold(rule))
    }

    /// The same at some of the points.
    pub fn part(&self, places: &[usize]) -> Self {
        Self(match &self.0 {
            Part::Fixed(values, whole) => Part::Fixed(values.part(places), *whole),
            Part::Step(step, operands) => Part::Step(step.clone(), operands.iter().map(|p| p.part(places)).collect()),
            variable => variable.clone(),
        })
    }

    /// The values at a time, where the points have these densities.
    pub fn at(&self, time: &T, densities: Vec<T>) -> Values<T> {
        self.series(time, &PowerSeries::constant(Values::real(densities)), 1).into_coefficient(0)
    }

    /// The first `count` Taylor coefficients about a time, where the densities have this series.
    pub fn series(&self, time: &T, densities: &PowerSeries<T>, count: usize) -> PowerSeries<T> {
        match &self.0 {
            Part::Fixed(values, _) => PowerSeries::constant(values.clone()),
            Part::Time => PowerSeries([time.clone(), T::one()].into_iter().take(count).map(Values::number).collect()),
            Part::Density => densities.clone(),
            Part::Step(step, operands) => {
                let whole = if let Some(Self(Part::Fixed(_, whole))) = operands.last() { *whole } else { None };
                let operands = operands.iter().map(|operand| operand.series(time, densities, count)).collect();
                PowerSeries::of_step(step, operands, whole, count)
            }
        }
    }
}

/// The bits that may cancel within a constant.
fn fixed_depth(constant: &Expression) -> u32 {
    let numbers =
        constant.0.iter().filter_map(|step| if let Step::Number(number) = step { Some(number) } else { None });
    numbers.map(|number| number.numer().significant_bits() + number.denom().significant_bits()).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::super::expression::FUNCTIONS;
    use super::super::parser::parse;
    use super::*;
    use crate::scalar::{Field, Scoped};

    /// With ρ = 2 + 3(t − 1), coefficient n is the nth derivative by t over n!.
    #[test]
    fn the_taylor_coefficients_are_the_derivatives() {
        let calls = FUNCTIONS.iter().flat_map(|(name, _)| ["1", "(1+i/2)"].map(|z| format!("{name}({z}*t*rho/4)")));
        for text in calls.chain(["rho/(1+t*rho)-t^3", "-rho^t*rho^-2", "(t-3)^0.5", "7"].map(String::from)) {
            with_bits(128, || {
                let formula = parse(&text).unwrap();
                let densities = PowerSeries(vec![Values::number(2.0), Values::number(3.0)]);
                let series = Program::<f64>::new(&formula, &|_| Vec::new()).series(&1.0, &densities, 4);
                let mut derivative = formula.with(&Step::Rho, &parse("2+3*(t-1)").unwrap());
                for (order, factorial) in [1.0, 1.0, 2.0, 6.0].into_iter().enumerate() {
                    let expected = converted::<_, f64>(&derivative.at(&[0, 0, 1].map(Scoped::int)), 0) / factorial;
                    let found = series.clone().into_coefficient(order).at(0);
                    assert!((found - expected).norm() <= 1e-12 * (1.0 + expected.norm()), "{text}, order {order}");
                    derivative = derivative.derivative(&Step::T);
                }
            });
        }
    }
}
