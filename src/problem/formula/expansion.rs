//! The Fourier series of a formula: sample, transform, and double the samples until it has decayed.

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::decay::{Decay, log2};
use super::expression::Expression;
use super::periodic::{PROBES, Periodic, exact, modulus_of};
use crate::algebra::fourier;
use crate::error::{Result, bail};
use crate::problem::domain::Domain;
use crate::problem::waves::Waves;
use crate::scalar::{Real, Scoped, estimate, largest, turn, with_bits};
use crate::{limits, parallel};

/// With this many samples, no bump that the limit on waves admits can hide between two of them.
const FEWEST_SAMPLES: usize = 256;
/// The top quarter of the series from this many samples lies past the limit on waves.
const MOST_SAMPLES: usize = 16_384;
/// The calls of a function after which the samples stop doubling, so that a refusal comes quickly.
const MOST_CALLS: usize = 400_000;
/// The samples start this share of the period from its left end, where many formulas are 0/0.
pub(super) const OFFSET: (u32, u32) = (1, 49_157);

pub(super) struct Expansion {
    /// For each |n| from 0, the amplitudes of n and −n. A part below the noise is zero.
    amplitudes: Vec<[Complex<Float>; 2]>,
    pub decay: Decay,
    /// The most that the periodic images add, if any are added.
    pub change_by_images: Option<Float>,
}

/// The most samples of a formula of this cost, with so many images on each side.
fn most_samples(cost: usize, images: i64) -> usize {
    (MOST_CALLS / (cost * (2 * images as usize + 1))).clamp(FEWEST_SAMPLES, MOST_SAMPLES)
}

impl Expansion {
    pub fn new(expression: &Expression, domain: &Domain, bits: u32) -> Result<Self> {
        let function = Periodic::new(expression, domain, bits)?;
        let most = most_samples(expression.cost(), function.images);
        with_bits(function.width, || {
            let mut samples = sample(&function, FEWEST_SAMPLES, 0..FEWEST_SAMPLES)?;
            loop {
                let (count, series) = (samples.len(), fourier::coefficients(&samples));
                let sizes: Vec<Float> = samples.iter().map(modulus_of).collect();
                let round_off = largest(sizes.iter().cloned()) >> bits;
                let top_quarter = largest(series[3 * count / 8..=5 * count / 8].iter().map(modulus_of));
                let is_last = 2 * count > most;
                if top_quarter <= round_off || is_last {
                    let noise = top_quarter.max(&misfit_off_the_grid(&function, &series)?);
                    let has_converged = noise <= round_off;
                    if !has_converged && is_last {
                        function.check_for_pole(&sizes)?;
                    }
                    if has_converged || is_last {
                        return Self::from_series(&function, &series, noise.max(&round_off), has_converged);
                    }
                }
                let between = sample(&function, 2 * count, (1..2 * count).step_by(2))?;
                samples = samples.into_iter().zip(between).flat_map(<[_; 2]>::from).collect();
            }
        })
    }

    fn from_series(function: &Periodic, series: &[Complex<Scoped>], noise: Float, has_converged: bool) -> Result<Self> {
        let count = series.len();
        if !noise.is_zero()
            && log2(&largest(series.iter().map(modulus_of))) * std::f64::consts::LOG10_2 < -limits::EXPONENT as f64
        {
            bail!(Invalid, "the formula stays below 1e-{} on the whole domain; rescale it", limits::EXPONENT);
        }
        let amplitude = |n: i64| {
            let value = &series[n.rem_euclid(count as i64) as usize] * turn::<Scoped>(Rational::from(OFFSET) * -n);
            let part = |x: Scoped| Some(x.to_float()).filter(|x| *x.as_abs() > noise).unwrap_or_else(|| estimate(0));
            Complex::new(part(value.re), part(value.im))
        };
        let amplitudes: Vec<_> = (0..count as i64 / 2).map(|n| [amplitude(n), amplitude(-n)]).collect();
        let modulus = |a: &Complex<Float>| estimate(&a.re).hypot(&a.im);
        let sizes = amplitudes.iter().map(|[right, left]| log2(&(modulus(right) + modulus(left)))).collect();
        let envelope = |from: usize| log2(&largest(series[from..=count - from].iter().map(modulus_of)));
        let change = || {
            let shares = (0..=FEWEST_SAMPLES).step_by(4).map(|j| Rational::from((j, FEWEST_SAMPLES)));
            largest(shares.map(|share| modulus_of(&function.added(&share))))
        };
        Ok(Self {
            amplitudes,
            decay: Decay {
                sizes,
                noise: log2(&noise),
                has_converged,
                exponent: envelope(count / 64) - envelope(count / 32),
            },
            change_by_images: (function.images > 0).then(change),
        })
    }

    /// The waves with |n| up to `highest`.
    pub fn waves(&self, highest: usize) -> Result<Waves> {
        let exact = |a: &Complex<Float>| {
            Complex::new(a.re.to_rational().unwrap_or_default(), a.im.to_rational().unwrap_or_default())
        };
        let pairs = self.amplitudes[..=highest].iter().zip(0..);
        let waves =
            pairs.flat_map(|([right, left], n)| [(n, right), (-n, left)].into_iter().take(if n == 0 { 1 } else { 2 }));
        Waves::new(waves.filter(|(_, a)| !(a.re.is_zero() && a.im.is_zero())).map(|(n, a)| (n, exact(a))))
    }
}

/// The values at these points of a grid of `count`.
fn sample(function: &Periodic, count: usize, points: impl Iterator<Item = usize>) -> Result<Vec<Complex<Scoped>>> {
    let points: Vec<usize> = points.collect();
    let value = |&j: &usize| function.checked(&(Rational::from((j, count)) + Rational::from(OFFSET)));
    let batches = parallel::each(&points.chunks(32).collect::<Vec<_>>(), |batch| {
        with_bits(function.width, || batch.iter().map(value).collect::<Vec<_>>())
    });
    batches.into_iter().flatten().collect()
}

/// How far the series is from the function between the samples. On them it is right by construction:
/// cos(1024x) is constant on every coarser grid.
fn misfit_off_the_grid(function: &Periodic, series: &[Complex<Scoped>]) -> Result<Float> {
    let (upper, lower) = series.split_at(series.len() / 2);
    let misfit = |&share: &f64| {
        let step = turn::<Scoped>(exact(share) - Rational::from(OFFSET));
        let sum = lower.iter().chain(upper).rev().fold(Complex::<Scoped>::zero(), |sum, c| sum * &step + c);
        Ok(modulus_of(&(sum * step.conj().powu(lower.len() as u32) - function.checked(&exact(share))?)))
    };
    Ok(largest(PROBES.iter().map(misfit).collect::<Result<Vec<_>>>()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::formula::parser::parse;

    fn expansion(text: &str) -> Expansion {
        Expansion::new(&parse(text).unwrap(), &Domain::default(), 64).unwrap()
    }

    #[test]
    fn a_costly_formula_gets_fewer_samples() {
        assert_eq!([(1, 0), (40, 2), (40, 200)].map(|(cost, images)| most_samples(cost, images)), [16_384, 2_000, 256]);
        assert_eq!(["sin(x)^2", &["x"; 17].join("+")].map(|text| parse(text).unwrap().cost()), [3, 3]);
    }

    #[test]
    fn an_expansion_knows_if_it_is_constant_and_if_images_were_added() {
        let traits = |text| {
            let found = expansion(text);
            (found.decay.is_constant(), found.change_by_images.is_some())
        };
        assert_eq!(["2", "sin(x)", "exp(-x^2)"].map(traits), [(true, false), (false, false), (false, true)]);
    }

    /// The series of |sin x| falls like n⁻².
    #[test]
    fn a_kink_shows_in_the_decay() {
        let found = expansion("sqrt(sin(x)^2)");
        assert!(
            !found.decay.has_converged
                && (found.decay.exponent - 2.0).abs() < 0.05
                && found.decay.sizes.len() == MOST_SAMPLES / 2
        );
    }

    #[test]
    fn a_refusal_gives_the_decay_only_if_there_is_one() {
        let reason = |exponent| Decay { exponent, ..expansion("2").decay }.too_slow(2, false).to_string();
        assert!(reason(0.26).contains("n^-0.26 near n = 8;"));
        assert!([0.24, f64::INFINITY].map(reason).iter().all(|reason| reason.contains("has not begun to fall")));
    }
}
