//! A formula as the term f(x, y, t, ρ) of the force. Nobody knows beforehand which densities u will have, so f is bounded
//! on those that it has had.

use rug::Rational;

use super::Formula;
use super::bound::Bound;
use super::expression::{Expression, Step};
use super::extension::Extension;
use super::grid::Grid;
use super::memo::Memo;
use super::potential::Potential;
use super::program::Program;
use super::rates::{Rates, check_round_off};
use super::region::{DENSITY, Span};
use super::sampler::PROBES;
use crate::error::{Result, bail};
use crate::problem::{Domain, Problem};
use crate::scalar::{Real, estimate, readable};

const FLAG: &str = "--nonlinearity";

/// The width of its bounds, and the guard bits of its parts in x and y.
const BITS: u32 = 128;

/// A density below this share of the largest is taken for a zero of u.
const NEARLY_ZERO: f64 = 1e-6;

/// The most pieces of the densities that are sought.
const MOST_PIECES: usize = 1024;

#[derive(Clone)]
pub(crate) struct Nonlinearity {
    formula: Formula,
    extension: Extension,
    end: f64,
    /// A density that u has.
    usual: f64,
    /// f at about that density, if it holds x, y or t.
    pub profile: Option<Potential>,
}

/// What f is like on some densities.
#[derive(Clone, Copy, Default)]
pub(crate) struct Regularity {
    /// Whether it is not smooth at ρ = 0, and u comes near that.
    pub is_rough: bool,
    /// The largest ratio of a density to the width of a feature of f there.
    pub sharpness: f64,
}

/// What has been found of a formula as f.
#[derive(Default)]
pub(super) struct Known {
    at_density: Memo<f64, Formula>,
    rates: Memo<(Domain, [Span; 2]), Rates>,
    /// The densities at which it has no bound, and its sharpness.
    features: Memo<(Domain, [Span; 2]), (Vec<Span>, f64)>,
}

/// The power of 2^(1/4) that `round` picks beside a number. So a few results serve a whole run.
fn on_a_ladder(number: f64, round: fn(f64) -> f64) -> f64 {
    const RUNGS_OF_AN_OCTAVE: f64 = 4.0;
    (round(number.log2() * RUNGS_OF_AN_OCTAVE) / RUNGS_OF_AN_OCTAVE).exp2()
}

impl Nonlinearity {
    pub fn new(formula: &Formula, problem: &Problem, density: f64) -> Result<Self> {
        let expression = &formula.0.expression;
        let at_density = |density: f64| {
            let frozen = || Ok(Formula::new(formula.0.text.clone(), expression.frozen(&Step::Rho, density), None));
            Potential::new(&*formula.0.as_nonlinearity.at_density.get_or_find(density, frozen)?, FLAG, problem)
        };
        let usual = on_a_ladder(density, f64::floor);
        let varies = [Step::X, Step::Y, Step::T].iter().any(|variable| expression.holds(variable));
        // At a round density such as 1, a term of f may well vanish.
        let profile = varies.then(|| at_density(usual * PROBES[7])).transpose()?;
        if profile.as_ref().is_some_and(|f| f.mismatch > 0.0) && at_density(0.0).is_ok_and(|f| f.mismatch > 0.0) {
            bail!(
                Invalid,
                "{FLAG}: its part without rho does not fit the ends; give that part as --potential, with the other sign"
            );
        }
        let end = problem.end_time().value(64).to_f64();
        Ok(Self { formula: formula.clone(), extension: Potential::extension(problem), end, usual, profile })
    }

    /// The same inside the domain, continued as this problem's ends ask.
    pub fn with_ends_of(&self, problem: &Problem) -> Self {
        Self { extension: Potential::extension(problem), ..self.clone() }
    }

    fn expression(&self) -> &Expression {
        &self.formula.0.expression
    }

    fn sides(&self) -> Vec<Domain> {
        let count = [Step::X, Step::Y].iter().rposition(|variable| self.expression().holds(variable));
        self.extension.domain.sides()[..count.map_or(0, |last| last + 1)].to_vec()
    }

    /// Its rates while |u| ≤ `peak`. They only steer, so the small densities, where a logarithm is large, are left out.
    pub fn rates(&self, peak: f64) -> Rates {
        const SMALL: f64 = 1.0 / 16.0;
        let highest = on_a_ladder(peak * peak, f64::floor);
        let parameters = [[0.0, self.end], [SMALL * highest.min(self.usual), highest]];
        let find = || Ok(Rates::of(self.expression(), &self.sides(), parameters));
        let found = self.formula.0.as_nonlinearity.rates.get_or_find((self.extension.domain.clone(), parameters), find);
        found.map_or_else(|_| Rates::default(), |rates| *rates)
    }

    /// What it is like where |u| lies between these values. It refuses an f that has a pole or is not smooth there, but for ρ = 0.
    pub fn regularity(&self, moduli: Span) -> Result<Regularity> {
        let [low, high] = moduli.map(|modulus| modulus * modulus);
        let low = if low < NEARLY_ZERO * high { 0.0 } else { low };
        let parameters =
            [[0.0, self.end], [low.log2().floor().exp2(), on_a_ladder(high * (1.0 + NEARLY_ZERO), f64::ceil)]];
        let key = (self.extension.domain.clone(), parameters);
        let found = self.formula.0.as_nonlinearity.features.get_or_find(key, || self.features(parameters));
        let (gaps, sharpness) = &*found.map_err(|error| error.at(FLAG))?;
        let is_at_zero = |gap: &&Span| gap[1] < NEARLY_ZERO * high;
        let met = gaps.iter().filter(|gap| gap[0] <= high * (1.0 + NEARLY_ZERO) && gap[1] >= low * (1.0 - NEARLY_ZERO));
        if let Some([density, _]) = met.clone().find(|gap| !is_at_zero(gap)) {
            let density = readable(&estimate(*density), 3);
            bail!(Invalid, "{FLAG}: the formula has a pole or is not smooth at rho = {density}, which |u|^2 reaches");
        }
        Ok(Regularity { is_rough: met.count() > 0, sharpness: *sharpness })
    }

    fn features(&self, parameters: [Span; 2]) -> Result<(Vec<Span>, f64)> {
        let [low, high] = parameters[1];
        let densities = |shares: Span| shares.map(|share| low + (high - low) * share);
        let bound = Bound::with_parameters(self.expression(), &self.sides(), parameters, BITS);
        let gaps = Vec::from_iter(bound.gaps_along(DENSITY).map(densities));
        if !self.expression().holds(&Step::Rho) || gaps.iter().any(|gap| gap[1] >= NEARLY_ZERO * high) {
            return Ok((gaps, 0.0));
        }
        check_round_off(self.expression(), &self.sides(), parameters, bound.size.to_f64())?;
        let is_last =
            |piece: Span| densities(piece)[1] < NEARLY_ZERO * high || piece[1] - piece[0] < NEARLY_ZERO.powi(2);
        let Some(pieces) = bound.pieces(DENSITY, MOST_PIECES, is_last) else {
            bail!(
                Limit,
                "the formula changes too often with rho: it has more than the limit of {MOST_PIECES} features"
            );
        };
        Ok((gaps, pieces.into_iter().map(densities).map(|[low, high]| high / (high - low)).fold(0.0, f64::max)))
    }

    /// f, f_ρ and f_ρρ on a grid of shares of the period.
    pub fn programs<T: Real>(&self, shares: &[Vec<Rational>; 2]) -> [Program<T>; 3] {
        let grid = Grid::new(&self.extension, shares, T::bits(), BITS / 2 + self.formula.0.depth);
        let slope = self.expression().derivative(&Step::Rho);
        [self.expression(), &slope, &slope.derivative(&Step::Rho)].map(|expression| grid.program(expression))
    }
}
