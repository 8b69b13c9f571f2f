//! Certified digits: the solver on balls. `proofs-notes/certified.md` lists every error and its bound.
//!
//! The estimates here choose the precision and nothing else. The bounds hold at any precision.

use rug::Float;
use rug::ops::Pow;

use super::effort::{Effort, Shortfall, guarded, target_bits, whole_words};
use super::radius::{Gains, zero_level};
use super::scales::{Scales, bits_of};
use super::value::{Enclosure, Value};
use crate::error::{Error, Result, bail};
use crate::evolve::{EigenArithmetic, Method, evolve_in_balls, unknowns};
use crate::limits;
use crate::measure::{Errors, Measure, Quantity};
use crate::problem::{Integrator, Problem};
use crate::scalar::{Ball, estimate, with_bits};
use crate::scheme::assumption::is_local;
use crate::scheme::case::Case;
use crate::scheme::wave_ring::WaveRing;

/// The most unknowns for a decomposition in MPFR at up to 512 bits, whose eigenvectors cost n³.
const MPFR_UNKNOWNS: usize = 250;
/// The bits of a run may grow to this many times those of the first.
const MOST_GROWTH: u32 = 9;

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
        let (confirming, _) = Effort::first(&case, &Method::Exact, &scales, digits)?;
        // Duhamel's bound has ‖S‖τ twice, and elimination around a ring loses up to two bits a cell.
        let evolution_bits = target_bits(digits) + 2 * bits_of(&scales.stiffness);
        let elimination_bits = if is_local(&case.flux) { 0 } else { 2 * case.grid.widths.len() as u32 };
        let width = bits.unwrap_or_else(|| whole_words(confirming.bits + 32 + elimination_bits).min(limits::BITS));
        let is_small = admits(&case, EigenArithmetic::Working, width)
            && (unknowns(&case) <= 100 || bits.is_some() || evolution_bits > 100);
        let eigen = if is_small { EigenArithmetic::Working } else { EigenArithmetic::DoubleDouble };
        Ok(Self { case, scales, digits, effort: Effort { bits: width, eigen, ..confirming }, is_fixed: bits.is_some() })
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
            let next = effort.raised(shortfall);
            let has_grown =
                (next.bits, next.eigen) != (effort.bits, effort.eigen) && next.bits <= MOST_GROWTH * self.effort.bits;
            if self.is_fixed || !has_grown || !admits(&self.case, next.eigen, next.bits) {
                return Ok(values);
            }
            effort = next;
        }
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
        let mut loosest = None;
        let mut value = |&measure: &Measure| {
            let Some(ball) = errors.enclosure(measure)? else { return Ok(Value::Empty) };
            let gain = gains.of_any_change(Quantity::Error(measure));
            let [lower, upper] = ball.bounds();
            let width = estimate(&upper - &lower);
            let is_settled =
                width.clone() * estimate(10).pow(guarded(self.digits)) <= lower || upper <= negligible.clone() * &gain;
            let value = Enclosure::new(lower, upper, self.digits).map_or(Value::Unconfirmed, Value::Certified);
            if !is_settled || value.number().is_some_and(|number| number.digits() < self.digits) {
                loosest = Some((width / gain).max(loosest.as_ref().unwrap_or(&estimate(0))));
            }
            Ok(value)
        };
        let values = measures.iter().map(&mut value).collect::<Result<_>>()?;
        let from_decomposition = duhamel.into_iter().fold(estimate(0), |sum, error| sum + error) * 1000u32;
        let shortfall = loosest.map_or_else(Shortfall::default, |width: Float| {
            let eigen = width.is_finite() && width <= from_decomposition;
            Shortfall { bits: !eigen, eigen, data: false }
        });
        Ok((values, shortfall))
    }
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
mod tests {
    use super::*;
    use crate::problem::Mesh;

    #[test]
    fn the_size_of_a_decomposition_is_limited_by_its_bits() {
        let admitted = |cells, eigen, bits| {
            admits(
                &Case::new(&Problem { mesh: Mesh::perturbed(1), ..Problem::default() }, 4, cells).unwrap(),
                eigen,
                bits,
            )
        };
        assert_eq!(
            [(200, 1024), (200, 1025), (100, 4096)].map(|(cells, bits)| admitted(
                cells,
                EigenArithmetic::DoubleDouble,
                bits
            )),
            [true, false, true]
        );
        assert_eq!(
            [(50, 512), (51, 128), (25, 1448), (25, 1449)].map(|(cells, bits)| admitted(
                cells,
                EigenArithmetic::Working,
                bits
            )),
            [true, false, true, false]
        );
    }
}
