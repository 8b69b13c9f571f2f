//! The initial data of a problem, as waves on the period of u. Between walls that period is twice the domain.

use num_complex::Complex;
use rug::float::Constant;
use rug::{Float, Rational};

use super::Problem;
use super::force::Force;
use super::formula::{Extension, Formula, Response, Truncation};
use super::waves::{WaveSum, Waves, modulus};
use crate::error::{Result, bail};

impl Problem {
    /// How the data is continued past the ends.
    pub(crate) fn extension(&self) -> Extension {
        Extension { domain: self.domain.clone(), reflection: self.ends.reflection(), images: self.images }
    }

    /// The force on the problem's own data.
    pub(crate) fn force(&self) -> Result<Force> {
        /// The mean density needs few bits, and few of the waves of a kink.
        const ROUGHLY: (u32, usize) = (16, 256);
        if self.equation.nonzero_nonlinearity().is_none() {
            return Force::of(self, 1.0);
        }
        let waves = self.data_within(ROUGHLY.0, ROUGHLY.1)?.waves;
        let density: f64 = waves.values().map(|amplitude| modulus(amplitude).square().to_f64()).sum();
        Force::of(self, if density.is_normal() { density } else { 1.0 })
    }

    /// Whether the data and the force are smooth, across the ends too.
    pub(crate) fn is_smooth(&self) -> bool {
        self.force().is_ok_and(|force| force.is_smooth())
            && self.data.as_ref().is_none_or(|data| data.is_smooth(&self.extension()))
    }

    /// ω for the wave n along an axis.
    pub(crate) fn wave_number(&self, axis: usize, number: i64, bits: u32) -> Float {
        let period = self.domain.sides()[axis].length(bits) * self.ends.lengths_per_period();
        Float::with_val(bits, Constant::Pi) * number * 2u32 / period
    }

    /// The wave n, or between walls the part of it that they allow. A function between walls is the same sum of either.
    pub(crate) fn unit_wave(&self, number: i64) -> Waves {
        let Some(sign) = self.ends.reflection() else { return Waves::single(number) };
        let half = |sign: i32| Complex::new(Rational::from((sign, 2)), Rational::new());
        Waves::new([(number, half(1)), (-number, half(sign))]).expect("two waves are within the limit")
    }

    /// Whether the data is the default between walls: the sine or the cosine of the default wave.
    pub(crate) fn has_standing_wave(&self) -> bool {
        self.ends.are_walls() && self.data.is_none() && self.waves == Waves::default()
    }

    /// u(x, 0) as waves. Those of a formula give the errors of a scheme to about `accuracy` bits.
    pub(crate) fn truncated_data(&self, response: &Response, accuracy: u32) -> Result<Truncation> {
        self.data_as_waves(|formula| formula.truncated(&self.extension(), response, accuracy))
    }

    /// u(x, 0) to about `accuracy` bits, or as far as the waves up to the number `highest` give it.
    pub(crate) fn data_within(&self, accuracy: u32, highest: usize) -> Result<Truncation> {
        self.data_as_waves(|formula| formula.within(&self.extension(), accuracy, highest))
    }

    fn data_as_waves(&self, cut: impl FnOnce(&Formula) -> Result<Truncation>) -> Result<Truncation> {
        let variables = self.data.as_ref().map_or(1, Formula::variables);
        if self.ends.reflection() == Some(-1) && variables < self.dimension() && !self.has_standing_wave() {
            bail!(
                Invalid,
                "data without y does not reflect smoothly at the walls along y, where --ends dirichlet needs 0"
            );
        }
        self.data.as_ref().map_or_else(|| self.stated_waves().map(Truncation::exact), cut)
    }

    fn stated_waves(&self) -> Result<WaveSum> {
        let Some(sign) = self.ends.reflection() else { return Ok(self.waves.to_sum()) };
        let doubled: WaveSum = self.waves.iter().map(|(n, a)| ([n.saturating_mul(2), 0], a.clone())).collect();
        let mirrored = |a: &Complex<Rational>| Complex::new(a.re.clone() * sign, a.im.clone() * sign);
        if self.has_standing_wave() {
            return Ok((0..self.dimension()).fold(doubled, |sum, axis| standing(&sum, axis, sign)));
        }
        if doubled.iter().any(|([n, _], a)| doubled.get(&[n.saturating_neg(), 0]) != Some(&mirrored(a))) {
            let wanted = if sign < 0 { "opposite" } else { "equal" };
            bail!(
                Invalid,
                "these waves do not reflect at the walls: n and -n need {wanted} amplitudes; or give --data"
            );
        }
        Ok(doubled)
    }

    /// What was done to the data to make it fit the ends, as far as `f64` could show it; and where a formula is only sampled.
    pub(crate) fn notes(&self) -> Result<Vec<String>> {
        let size = self.data.as_ref().map_or(Float::new(2), |data| data.largest_sample(&self.extension()));
        self.notes_above(&(size >> f64::MANTISSA_DIGITS), None)
    }

    /// The same for changes above this level, where the data is taken to so many bits.
    pub(crate) fn notes_above(&self, level: &Float, accuracy: Option<u32>) -> Result<Vec<String>> {
        let by_images =
            self.data.as_ref().map(|data| data.change_by_images(&self.extension(), accuracy)).transpose()?;
        let matters = by_images.flatten().is_none_or(|change| change >= *level);
        Ok(self
            .change_of_data(accuracy)?
            .filter(|_| matters)
            .into_iter()
            .chain(self.notes_on_gaps(accuracy)?)
            .collect())
    }

    /// Where a formula is only sampled.
    pub(crate) fn notes_on_gaps(&self, accuracy: Option<u32>) -> Result<Vec<String>> {
        let of_data = self.data.as_ref().map(|data| data.note_on_a_gap(&self.extension(), accuracy)).transpose()?;
        Ok(of_data.flatten().into_iter().chain(self.force()?.notes_on_gaps()).collect())
    }

    /// What was done to the data to make it fit the ends.
    pub(crate) fn change_of_data(&self, accuracy: Option<u32>) -> Result<Option<String>> {
        if self.has_standing_wave() {
            let kind = if self.ends.reflection() == Some(-1) { "sine" } else { "cosine" };
            return Ok(Some(format!(
                "Between walls the default data is the {kind} with three periods along each axis."
            )));
        }
        self.data.as_ref().map_or(Ok(None), |formula| formula.note(&self.extension(), accuracy))
    }
}

/// The sum with the sine or the cosine, along an axis, of each wave's number along x.
fn standing(sum: &WaveSum, axis: usize, sign: i32) -> WaveSum {
    let halves = |(&numbers, a): (&[i64; 2], &Complex<Rational>)| {
        [1, -1].map(|direction: i32| {
            let mut numbers = numbers;
            numbers[axis] = numbers[0].abs() * i64::from(direction);
            let [re, im] = [&a.re, &a.im].map(|part| part.clone() / 2u32);
            (numbers, if sign < 0 { Complex::new(im * direction, re * -direction) } else { Complex::new(re, im) })
        })
    };
    sum.iter().flat_map(halves).collect()
}
