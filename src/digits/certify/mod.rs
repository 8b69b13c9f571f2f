//! Certified digits: the solver on balls. `proofs-notes/certified.md` lists every error and its bound.
//!
//! The estimates here choose the precision and nothing else. The bounds hold at any precision.

use rug::Float;
use rug::ops::Pow;

use super::effort::{Effort, SPARE, Shortfall, guarded, target_bits, whole_words};
use super::radius::{Gains, zero_level};
use super::scales::{Scales, bits_of};
use super::value::{Enclosure, Value};
use crate::error::{Error, Result, bail};
use crate::evolve::margins::{MARGIN_BITS, SMALL_MATRIX};
use crate::evolve::{EigenArithmetic, Method, evolve_in_balls, unknowns};
use crate::limits;
use crate::measure::{Errors, Measure, Quantity};
use crate::problem::{Integrator, Problem};
use crate::scalar::{Ball, DoubleDouble, Real, estimate, largest, with_bits};
use crate::scheme::assumption::is_local;
use crate::scheme::case::Case;
use crate::scheme::wave_ring::WaveRing;

/// The most unknowns for a decomposition in MPFR at up to 512 bits, whose eigenvectors cost n³.
const MPFR_UNKNOWNS: usize = 250;
/// The bits of a run may grow to this many times those of the first, which allows three doublings.
const MOST_GROWTH: u32 = 9;

/// A width up to this many times Duhamel's bound is put down to the decomposition. Empirical.
const DUHAMEL_MARGIN: u32 = 1000;

/// A case that can be certified, and the effort to start it with.
pub(crate) struct Certifier {
    case: Case,
    scales: Scales,
    digits: usize,
    effort: Effort,
    /// Whether the bits were given, and so must not grow.
    is_fixed: bool,
}

/// Refuses what has no rigorous bound.
pub(crate) fn check_certifiable(problem: &Problem, measures: &[Measure]) -> Result<()> {
    if !problem.equation.is_free() {
        bail!(
            Invalid,
            "--certify is for the free equation, since with a potential or a nonlinear term the error of the time steps is estimated and not bounded"
        );
    }
    if problem.ends.are_walls() || !problem.has_exact_integrals() {
        bail!(
            Invalid,
            "--certify leaves out walls and a lumped mass, since its bounds are proved for periodic ends and exact integrals"
        );
    }
    if problem.data.is_some() {
        bail!(
            Invalid,
            "--certify cannot take --data, since the cut of a formula's series is estimated; give its waves with --waves"
        );
    }
    if problem.integrator != Integrator::Exact {
        bail!(Invalid, "--certify cannot take --integrator {}; it needs the exact integrator", problem.integrator);
    }
    if let Some(measure) = measures.iter().find(|measure| !Measure::ALL.contains(measure)) {
        bail!(Invalid, "--certify cannot take the measure {measure}; it bounds the paper's thirteen");
    }
    Ok(())
}

impl Certifier {
    /// With `bits`, the balls have that width.
    pub fn new(case: Case, digits: usize, bits: Option<u32>) -> Result<Self> {
        case.initial_exists()?;
        if unknowns(&case) > limits::CERTIFIED_UNKNOWNS {
            bail!(
                Limit,
                "at k = {}, N = {} one period of the mesh has {} unknowns, past the limit of {} for --certify; take fewer \
                 cells, or a patterned mesh, which costs the same for any N",
                case.degree,
                case.grid.cells(),
                unknowns(&case),
                limits::CERTIFIED_UNKNOWNS
            );
        }
        let scales = Scales::of(&case);
        let effort = first_effort(&case, &scales, digits, bits)?;
        Ok(Self { case, scales, digits, effort, is_fixed: bits.is_some() })
    }

    pub fn case(&self) -> &Case {
        &self.case
    }

    /// Bounds on measures that exist for the case.
    pub fn bounds(&self, measures: &[Measure]) -> Result<Vec<Value>> {
        let mut effort = self.effort;
        loop {
            let (values, shortfall) = match with_bits(effort.bits, || self.attempt(effort, measures)) {
                Err(Error::Numerical(_)) => {
                    (vec![Value::Unconfirmed; measures.len()], Shortfall { bits: true, ..Shortfall::default() })
                }
                result => result?,
            };
            let Some(next) = self.next_effort(effort, shortfall) else { return Ok(values) };
            effort = next;
        }
    }

    /// The effort that makes up for a shortfall, if there is one within the limits.
    fn next_effort(&self, effort: Effort, shortfall: Shortfall) -> Option<Effort> {
        let next = effort.raised(shortfall);
        let has_grown = (next.bits, next.eigen) != (effort.bits, effort.eigen);
        let is_allowed = next.bits <= MOST_GROWTH * self.effort.bits && admits(&self.case, next.eigen, next.bits);
        (!self.is_fixed && has_grown && is_allowed).then_some(next)
    }

    fn attempt(&self, effort: Effort, measures: &[Measure]) -> Result<(Vec<Value>, Shortfall)> {
        let case = &self.case;
        let rings = WaveRing::<Ball>::in_one_arithmetic(case, &case.waves);
        let evolve = |ring: &WaveRing<Ball>| match case.problem.time.is_zero() {
            true => Ok((ring.initial_data(case.problem.initial)?, estimate(0))),
            false => evolve_in_balls(case, ring, effort.eigen),
        };
        let (solution, duhamel): (Vec<_>, Vec<_>) = rings.iter().map(evolve).collect::<Result<_>>()?;
        let errors = Errors { case, rings: &rings, solution: &solution };
        // A value this small is most likely zero, which no number of bits would give a digit of.
        let negligible = zero_level(&self.scales.amplitude, effort.bits, 2 * self.effort.bits);
        let gains = Gains::of(case);
        let mut values = Vec::new();
        let mut open_widths = Vec::new();
        for &measure in measures {
            crate::parallel::checkpoint();
            let Some(ball) = errors.enclosure(measure)? else {
                values.push(Value::Empty);
                continue;
            };
            let bounds = ball.bounds();
            let gain = gains.of_any_change(Quantity::Error(measure));
            let (value, is_settled) = certified(&bounds, self.digits, &(negligible.clone() * &gain));
            values.push(value);
            if !is_settled {
                open_widths.push(width(&bounds) / gain);
            }
        }
        Ok((values, shortfall(open_widths, duhamel)))
    }
}

/// With `bits`, the balls have that width. Otherwise it is that of a confirmed run, and what balls lose beyond it.
fn first_effort(case: &Case, scales: &Scales, digits: usize, bits: Option<u32>) -> Result<Effort> {
    let (confirming, _) = Effort::first(case, &Method::Exact, scales, digits)?;
    let width = bits.unwrap_or_else(|| whole_words(confirming.bits + bits_lost_by_balls(case)).min(limits::BITS));
    let prefers_mpfr = unknowns(case) <= SMALL_MATRIX
        || bits.is_some()
        || evolution_bits(scales, digits) + MARGIN_BITS >= DoubleDouble::bits();
    let in_mpfr = prefers_mpfr && admits(case, EigenArithmetic::Working, width);
    let eigen = if in_mpfr { EigenArithmetic::Working } else { EigenArithmetic::DoubleDouble };
    Ok(Effort { bits: width, eigen, ..confirming })
}

/// Some spare bits, and up to two a cell in the elimination around a ring.
fn bits_lost_by_balls(case: &Case) -> u32 {
    SPARE + if is_local(&case.flux) { 0 } else { 2 * case.grid.widths.len() as u32 }
}

/// The bits of the digits, and those of (‖S‖τ)², which Duhamel's bound has.
fn evolution_bits(scales: &Scales, digits: usize) -> u32 {
    target_bits(digits) + 2 * bits_of(&scales.stiffness)
}

fn width([lower, upper]: &[Float; 2]) -> Float {
    estimate(upper - lower)
}

/// The value between two bounds, and whether narrower ones would add nothing: it has all its digits, and
/// its width is below the guarded ones or it is `negligible`.
fn certified(bounds: &[Float; 2], digits: usize, negligible: &Float) -> (Value, bool) {
    let [lower, upper] = bounds.clone();
    let is_narrow = width(bounds) * estimate(10).pow(guarded(digits)) <= lower || upper <= *negligible;
    let value = Enclosure::new(lower, upper, digits).map_or(Value::Unconfirmed, Value::Certified);
    let has_its_digits = value.number().is_none_or(|number| number.digits() >= digits);
    (value, is_narrow && has_its_digits)
}

/// What the widest of the values that are not settled falls short of, given Duhamel's bound on each ring.
fn shortfall(open_widths: Vec<Float>, duhamel: Vec<Float>) -> Shortfall {
    if open_widths.is_empty() {
        return Shortfall::default();
    }
    let widest = largest(open_widths);
    let from_decomposition = duhamel.into_iter().fold(estimate(0), |sum, error| sum + error) * DUHAMEL_MARGIN;
    let eigen = widest.is_finite() && widest <= from_decomposition;
    Shortfall { bits: !eigen, eigen, data: false }
}

/// Whether the eigenvectors can be formed in this arithmetic in about a minute.
fn admits(case: &Case, eigen: EigenArithmetic, bits: u32) -> bool {
    let size = unknowns(case);
    match eigen {
        EigenArithmetic::F64 | EigenArithmetic::DoubleDouble => {
            size * size * bits as usize <= 1024 * limits::CERTIFIED_UNKNOWNS.pow(2)
        }
        _ => size.pow(3) * (eigen.bits(bits).max(512) as usize).pow(2) <= MPFR_UNKNOWNS.pow(3) * 512 * 512,
    }
}

#[cfg(test)]
mod tests;
