//! How quickly a term g of the force turns u, and lets a change in u grow; and whether a float type can compute it.

use super::expression::{Expression, Step};
use super::parser::parse;
use super::peak::Peak;
use super::program::Program;
use super::region::{Ranges, Span};
use super::sampler::{PROBES, exact};
use crate::error::{Result, bail};
use crate::problem::Domain;
use crate::scalar::{Real, Scoped, converted, estimate, with_bits};

/// The width of a search for a peak.
const BITS: u32 = 96;

/// In `f64`, a term may be off by this share of its size, or of 1/T if that is larger.
const ROUND_OFF: f64 = 1e-11;

#[derive(Clone, Copy, Default)]
pub(crate) struct Rates {
    /// About the largest |g| + 2|ρg_ρ|.
    pub strength: f64,
    /// About the largest |ρg_ρ| + max(−Im(g + ρg_ρ), 0).
    pub growth: f64,
}

impl Rates {
    /// Those of g, where t and ρ lie between these values.
    pub(super) fn of(g: &Expression, sides: &[Domain], parameters: [Span; 2]) -> Self {
        let peak = |expression: &Expression| {
            with_bits(BITS, || {
                let ranges = Ranges::new(expression, sides).with_parameters(parameters);
                Peak::of(&ranges, ranges.image([0, 0]), &estimate(0)).size
            })
        };
        let response = Expression::of(Step::Operator('*'), &[&Expression(vec![Step::Rho]), &g.derivative(&Step::Rho)]);
        let [size, of_response] = [g, &response].map(|expression| peak(expression).to_f64());
        // The peak of |exp(iTz)| is found within a factor 2, so it gives the growth until T to one bit.
        let span = if parameters[0][1] > 0.0 { parameters[0][1] } else { size.max(f64::MIN_POSITIVE).recip() };
        let diagonal = Expression::of(Step::Operator('+'), &[g, &response]);
        let growth = parse("exp(i*y*x)").expect("a formula").frozen(&Step::Y, span).with(&Step::X, &diagonal);
        let gain = (peak(&growth).ln().to_f64() / span).clamp(0.0, size + of_response);
        Self { strength: size + 2.0 * of_response, growth: of_response + gain }
    }

    /// Those of g = −V.
    pub(super) fn of_potential(potential: &Expression, sides: &[Domain], parameters: [Span; 2]) -> Self {
        Self::of(&Expression::of(Step::Negate, &[potential]), sides, parameters)
    }
}

/// Refuses a formula of this size whose parts in t and ρ cancel. Those are computed in the type of a run, and both runs
/// would lose the same bits.
pub(super) fn check_round_off(formula: &Expression, sides: &[Domain], parameters: [Span; 2], size: f64) -> Result<()> {
    let allowed = ROUND_OFF * size.max(parameters[0][1].max(1.0).recip());
    let is_off = |probe: usize| {
        let share = |axis: usize| PROBES[(probe + 3 * axis) % PROBES.len()];
        let place =
            |axis: usize| sides.get(axis).map_or(estimate(0), |side| side.point(&exact(share(axis)), Scoped::bits()));
        let [time, density] =
            [0, 1].map(|at| parameters[at][0] + (parameters[at][1] - parameters[at][0]) * share(2 + at));
        let point = [place(0), place(1), time.to_float(), density.to_float()].map(|x| Scoped::from_float(&x));
        let fixed = |part: &Expression| vec![converted(&part.at(&point), 0)];
        let miss = (Program::<f64>::new(formula, &fixed).at(&time, vec![density]).at(0)
            - converted::<_, f64>(&formula.at(&point), 0))
        .norm();
        miss > allowed || miss.is_nan()
    };
    if with_bits(4 * BITS + formula.depth(), || (0..PROBES.len()).any(is_off)) {
        bail!(
            Invalid,
            "the parts of the formula that hold t or rho cancel or overflow in double precision; simplify it"
        );
    }
    Ok(())
}
