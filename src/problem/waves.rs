//! Initial data: a sum of plane waves.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use num_complex::Complex;
use rug::{Float, Rational};

use super::domain::Domain;
use super::names::comma_list;
use super::pi_multiple::readable_fraction;
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::scalar::{estimate, parse_number};

/// u(x, 0) = Σ amplitude · exp(2πi n (x − a)/(b − a)). The default is the paper's `3:1`.
///
/// It parses from a list of `n:amplitude`. Waves with the same n add up.
///
/// ```
/// let waves: uwdg::Waves = "3:1, -5:0.5-2i, 3:i".parse()?;
/// assert_eq!(waves.to_string(), "-5:1/2-2i,3:1+1i");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Waves(BTreeMap<i64, Complex<Rational>>);

/// The amplitude of exp(iωₙx + iν_m y) for each [n, m], with x and y counted from the corner (a, c). On an interval m is 0.
pub(crate) type WaveSum = BTreeMap<[i64; 2], Complex<Rational>>;

impl Waves {
    /// The waves of a sum that has no y.
    pub(crate) fn along_x(sum: WaveSum) -> Self {
        Self(sum.into_iter().map(|([number, _], amplitude)| (number, amplitude)).collect())
    }

    pub(crate) fn to_sum(&self) -> WaveSum {
        self.iter().map(|(number, amplitude)| ([number, 0], amplitude.clone())).collect()
    }

    /// The sum of these waves, each a number n and an amplitude.
    pub fn new(waves: impl IntoIterator<Item = (i64, Complex<Rational>)>) -> Result<Self> {
        let mut sum = BTreeMap::new();
        for (number, amplitude) in waves {
            let total: &mut Complex<Rational> = sum.entry(number).or_default();
            total.re += amplitude.re;
            total.im += amplitude.im;
            if sum.len() > limits::WAVES {
                bail!(Limit, "the initial data has more than the limit of {} waves", limits::WAVES);
            }
        }
        Ok(Self(sum))
    }

    /// One wave of amplitude 1.
    pub fn single(number: i64) -> Self {
        Self([(number, Complex::new(1.into(), 0.into()))].into())
    }

    /// The waves whose amplitude is not zero, by increasing n.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (i64, &Complex<Rational>)> + Clone {
        self.0.iter().filter(|(_, a)| !(a.re.is_zero() && a.im.is_zero())).map(|(&n, a)| (n, a))
    }

    /// The sum as a formula in x, if that is short, and otherwise the range of its waves.
    pub(crate) fn readable(&self, domain: &Domain) -> String {
        const LONGEST: usize = 56;
        let term = |(number, amplitude): (i64, &Complex<Rational>)| {
            let [re, im] = [&amplitude.re, &amplitude.im].map(readable_fraction);
            let factor = match amplitude.im.cmp0() {
                Ordering::Equal => re,
                Ordering::Less => format!("({re}{im}*i)"),
                Ordering::Greater => format!("({re}+{im}*i)"),
            };
            match (number, factor.as_str()) {
                (0, _) => factor,
                (_, "1") => domain.readable_wave(number),
                _ => format!("{factor}*{}", domain.readable_wave(number)),
            }
        };
        let count = self.iter().count();
        let sum = self.iter().take(LONGEST).map(term).collect::<Vec<_>>().join("+").replace("+-", "-");
        match self.iter().next().zip(self.iter().last()) {
            None => "0".into(),
            Some(((first, _), (last, _))) if sum.len() > LONGEST && count > 1 => {
                format!("of {count} waves, n = {first} to {last}")
            }
            _ => sum,
        }
    }
}

impl Default for Waves {
    fn default() -> Self {
        Self::single(3)
    }
}

fn parse_amplitude(text: &str) -> Result<Complex<Rational>> {
    let plain: String = text.split_whitespace().collect();
    let Some(body) = plain.strip_suffix(['i', 'j']) else {
        return Ok(Complex::new(parse_number(text)?, 0.into()));
    };
    let starts_a_term =
        |&(at, _): &(usize, &str)| at > 0 && body[..at].ends_with(|c: char| c.is_ascii_digit() || c == '.');
    let split = body.rmatch_indices(['+', '-']).find(starts_a_term).map_or(0, |(at, _)| at);
    let real = if split == 0 { 0.into() } else { parse_number(&body[..split])? };
    let imaginary = match body[split..].trim_end_matches('*') {
        sign @ ("" | "+" | "-") => parse_number(&format!("{sign}1"))?,
        number => parse_number(number)?,
    };
    Ok(Complex::new(real, imaginary))
}

impl FromStr for Waves {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let wave = |item: &str| {
            let (number, amplitude) = item.split_once(':').unwrap_or((item, "1"));
            let number = parse_number(number)?;
            let Some(number) = number.numer().to_i64().filter(|_| number.is_integer()) else {
                bail!(Invalid, "the wave {} needs a whole number n, below 2^63 in size, to be periodic", quoted(item));
            };
            Ok((number, parse_amplitude(amplitude)?))
        };
        // Spaces part two waves only where each has its colon, since an amplitude may hold spaces too.
        let is_whole =
            |word: &str| word.split_once(':').is_some_and(|(n, amplitude)| !n.is_empty() && !amplitude.is_empty());
        let items =
            text.split(',').flat_map(|item| match item.contains(':') && item.split_whitespace().all(is_whole) {
                true => item.split_whitespace().collect(),
                false => vec![item],
            });
        Self::new(items.map(wave).collect::<Result<Vec<_>>>()?)
    }
}

impl fmt::Display for Waves {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |(n, a): (i64, &Complex<Rational>)| match a.im.is_zero() {
            true => format!("{n}:{}", a.re),
            false => format!("{n}:{}{:+}i", a.re, a.im),
        };
        match self.iter().next() {
            None => write!(f, "0:0"),
            Some(_) => write!(f, "{}", comma_list(self.iter().map(show))),
        }
    }
}

/// |amplitude|.
pub(crate) fn modulus(amplitude: &Complex<Rational>) -> Float {
    estimate(&amplitude.re).hypot(&estimate(&amplitude.im))
}
