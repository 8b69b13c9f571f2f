//! Confirmed digits.
//!
//! Every value is computed twice, at two widths and with two eigendecompositions whose rounding
//! errors differ. Its radius is four times the difference of the two, plus an estimate of the
//! decomposition's error that does not rely on their differing. The effort grows until the whole
//! interval rounds to the same digits.

use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::judge::{Judge, Reading, Wants, readings};
use super::value::Value;
use crate::error::{Error, Result, bail};
use crate::evolve::{Decomposition, Method, Tier, unknowns};
use crate::limits;
use crate::measure::{Quantity, Ruler};
use crate::problem::Initial;
use crate::problem::domain::height;
use crate::scalar::{Scoped, estimate, with_bits};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::WaveRing;

/// How much wider the second run is.
pub(crate) const WIDER: u32 = 64;
/// Spare bits for the constants that the estimates leave out. Empirical: too few cost a second
/// attempt, never a wrong digit.
pub(crate) const SPARE: u32 = 32;
/// Up to this order, a matrix costs too little for `f64` to be worth trying.
const SMALL_MATRIX: usize = 100;

/// Refuses a number of digits that is zero or past the limit.
pub(crate) fn check_digits(digits: usize) -> Result<()> {
    match digits {
        0 => bail!(Invalid, "at least 1 digit is needed, not 0"),
        1..=limits::DIGITS => Ok(()),
        _ => bail!(Limit, "{digits} digits are past the limit of {}", limits::DIGITS),
    }
}

/// u_h(T) from one run, for a reader to take values from.
pub(crate) struct Run {
    pub rings: Vec<WaveRing<Scoped>>,
    pub parts: Vec<Modes<Complex<Scoped>>>,
}

/// A case that has passed every check, and the effort to start it with.
pub(crate) struct Plan {
    pub case: Case,
    pub method: Method,
    pub digits: usize,
    bits: u32,
    tier: Tier,
    /// Σ |amplitude|.
    pub amplitude: Float,
    /// 1 + ‖S‖T + ω²T: the factor by which the evolution magnifies round-off.
    pub stiffness: Float,
}

/// The digits that the radius must allow: more than are shown, so that orders are certain too.
pub(crate) fn guarded(digits: usize) -> u32 {
    digits.max(3) as u32 + 2
}

/// ⌈log₂ x⌉ for x above 1, otherwise 0.
fn bits_of(x: &Float) -> u32 {
    x.get_exp().unwrap_or(0).max(0) as u32
}

impl Plan {
    pub fn new(case: Case, digits: usize) -> Result<Self> {
        check_digits(digits)?;
        case.initial_exists()?;
        Self::by(Method::of(&case)?, case, digits)
    }

    /// The plan for a case whose initial data exists, by a method that suits it.
    pub fn by(method: Method, case: Case, digits: usize) -> Result<Self> {
        let (k, duration) = (case.degree as u32, case.duration(64));
        let mut amplitude = estimate(0);
        let (mut error, mut rate) = (estimate(0), case.operator_size());
        for (number, value) in case.problem.waves.iter() {
            let (size, step) = (estimate(&value.re).hypot(&estimate(&value.im)), case.phase_step(number, 64).abs());
            // The smallest errors are about θ^(2k+2) (k!/(2k)!)², and less at short times.
            let constant = (estimate(Float::factorial(k)) / estimate(Float::factorial(2 * k))).square();
            let growth =
                if duration.is_zero() { estimate(1) } else { (step.clone().square() * &duration).min(&estimate(1)) };
            error += step.clone().min(&estimate(1)).pow(2 * k + 2) * constant * growth * &size;
            rate = rate.max(&step.square());
            amplitude += size;
        }
        let stiffness = rate * duration + 1u32;
        let smallness = if error.is_zero() { 0 } else { bits_of(&(amplitude.clone() / error)) };
        let accuracy = (guarded(digits) * 10).div_ceil(3) + bits_of(&stiffness);
        // MPFR is quickest one bit short of a whole number of words.
        let bits = (accuracy + smallness + SPARE + 1).next_multiple_of(64) - 1;
        if bits + WIDER > limits::BITS {
            bail!(
                Limit,
                "k = {k}, N = {} needs {bits} bits with these settings, past the limit of {}; take fewer digits \
                 or less extreme numbers",
                case.grid.cells(),
                limits::BITS - WIDER
            );
        }
        // How far the smallest measure may lie below the part that the decomposition handles.
        let depth = match (&method, case.problem.initial) {
            (Method::Amplified(_), _) => smallness,
            _ if !case.grid.is_uniform() => 0,
            (_, Initial::Corrected) => 3 * smallness / (2 * k + 2),
            (_, Initial::Star) => 2 * smallness / (2 * k + 2),
            _ => smallness / 2,
        };
        let needed = accuracy + 2 + depth;
        let worthwhile =
            |tier: Tier| tier.bits(bits) <= bits && (tier > Tier::Double || unknowns(&case) > SMALL_MATRIX);
        let tier = Tier::ALL.into_iter().find(|&tier| worthwhile(tier) && tier.bits(bits) >= needed);
        let tier = tier.filter(|_| method.decomposes()).unwrap_or(Tier::Working);
        let plan = Self { case, method, digits, bits, tier, amplitude, stiffness };
        plan.admits(bits, tier)?;
        Ok(plan)
    }

    fn admits(&self, bits: u32, tier: Tier) -> Result<()> {
        if self.method.decomposes() { tier.admits(&self.case, bits + WIDER) } else { Ok(()) }
    }

    /// The confirmed sizes of quantities that exist for the case.
    pub fn sizes(&self, quantities: &[Quantity]) -> Result<Vec<Value>> {
        self.confirm(|run| self.read_sizes(run, quantities))
    }

    /// The same sizes from the first run alone, at half the cost. No digit of them is confirmed.
    pub fn estimates(&self, quantities: &[Quantity]) -> Result<Vec<Option<f64>>> {
        let how = Decomposition { tier: self.tier, rescaled: false };
        let (readings, _) = with_bits(self.bits, || self.run(how, |run| self.read_sizes(run, quantities)))?;
        Ok(readings.into_iter().map(|reading| Some(reading?.value.to_f64())).collect())
    }

    fn read_sizes(&self, run: &Run, quantities: &[Quantity]) -> Result<Vec<Option<Reading>>> {
        readings(&Ruler::new(&self.case, &run.rings, &run.parts), quantities.iter().copied())
    }

    /// The confirmed values of whatever `read` takes from u_h(T).
    pub fn confirm(&self, read: impl Fn(&Run) -> Result<Vec<Option<Reading>>> + Sync) -> Result<Vec<Value>> {
        let (mut bits, mut tier) = (self.bits, self.tier);
        let mut best = None;
        loop {
            let run = |bits, rescaled| with_bits(bits, || self.run(Decomposition { tier, rescaled }, &read));
            let mut wants = Wants::default();
            match rayon::join(|| run(bits, false), || run(bits + WIDER, true)) {
                (Ok((first, _)), Ok((second, decomposed))) => {
                    let judge = Judge::new(self, bits, tier, decomposed);
                    best = Some(Ok(first.into_iter().zip(second).map(|pair| judge.value(pair, &mut wants)).collect()));
                }
                (Err(error @ Error::Numerical(_)), _) | (_, Err(error @ Error::Numerical(_))) => {
                    best = best.or(Some(Err(error)));
                    wants = Wants { bits: true, tier: true };
                }
                (Err(error), _) | (_, Err(error)) => return Err(error),
            }
            let before = (bits, tier);
            if wants.bits || (wants.tier && tier == Tier::Working) {
                bits = (2 * bits + 1).min(limits::BITS - WIDER);
            }
            if wants.tier {
                tier = Tier::ALL.into_iter().find(|&next| next > tier && next.bits(bits) <= bits).unwrap_or(tier);
            }
            if (bits, tier) == before || self.admits(bits, tier).is_err() {
                return best.expect("every attempt leaves a result");
            }
        }
    }

    /// The readings of one run, and the size of what went through the decomposition.
    fn run(
        &self,
        how: Decomposition,
        read: impl Fn(&Run) -> Result<Vec<Option<Reading>>>,
    ) -> Result<(Vec<Option<Reading>>, Float)> {
        let rings = WaveRing::all(&self.case);
        let (mut parts, mut decomposed) = (Vec::new(), estimate(0));
        for ring in &rings {
            let evolved = self.method.evolve(&self.case, ring, how)?;
            parts.push(evolved.modes);
            decomposed.hypot_mut(&evolved.decomposed);
        }
        Ok((read(&Run { rings, parts })?, decomposed))
    }

    /// The width from which a value that is still round-off counts as zero. Long inputs can make a
    /// true value small by being close to special ones, so their length counts.
    pub fn bits_for_zero(&self) -> u32 {
        let problem = &self.case.problem;
        let amplitudes = problem.waves.iter().flat_map(|(_, a)| [&a.re, &a.im]);
        let inputs = problem.flux.parameters().into_iter().chain(&self.case.grid.widths).chain(amplitudes);
        (3 * self.bits + 4 * inputs.map(height).max().unwrap_or(0)).max(512)
    }
}
