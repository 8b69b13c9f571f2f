//! Numbers read from text, exactly. Nothing here passes through `f64`.

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::error::{Error, Result, bail, quoted};
use crate::limits;

/// A number as it was written: `mantissa · 10^exponent`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Literal {
    mantissa: Rational,
    exponent: i64,
    /// The significant digits written. `None` for a fraction or a bare integer, which is exact.
    pub digits: Option<usize>,
}

/// Reads a number exactly: `3/10`, `0.3`, `3e-1` and Fortran's `3D-1` are one value.
///
/// ```
/// assert_eq!(uwdg::parse_number("0.3")?, uwdg::parse_number("3/10")?);
/// assert!(uwdg::parse_number("1/0").is_err());
/// # Ok::<(), uwdg::Error>(())
/// ```
pub fn parse_number(text: &str) -> Result<Rational> {
    Literal::parse(text)?.exact()
}

/// Reads a whole number that is not negative, such as `40` or `1e9`.
pub(crate) fn parse_count(text: &str) -> Result<u64> {
    let value = parse_number(text)?;
    if !value.is_integer() || value < 0 {
        bail!(Invalid, "{} is not a whole number from 0 up", quoted(text));
    }
    let too_large = || Error::Limit(format!("{} is past the limit of 2^64 - 1", quoted(text)));
    value.numer().to_u64().ok_or_else(too_large)
}

impl Literal {
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > limits::NUMBER_LENGTH {
            let limit = limits::NUMBER_LENGTH;
            bail!(Limit, "{} is longer than the limit of {limit} characters", quoted(text));
        }
        let plain = text.trim().replace('−', "-");
        if plain.is_empty() {
            bail!(Invalid, "a number is missing");
        }
        let literal = match plain.split_once('/') {
            None => Self::decimal(&plain),
            Some((above, below)) => Self::fraction(above.trim(), below.trim()),
        };
        let Some(literal) = literal else {
            bail!(Invalid, "{} is not a number; write it like 3, 0.3, 3e-1 or 3/10", quoted(text));
        };
        if literal.exponent.abs() > limits::TABLE_EXPONENT {
            bail!(Limit, "the exponent of {} is past the limit", quoted(text));
        }
        Ok(literal)
    }

    fn fraction(above: &str, below: &str) -> Option<Self> {
        let above = Self::decimal(above)?;
        let below = Self::decimal(below)?;
        (!below.is_zero()).then(|| Self {
            mantissa: above.mantissa / below.mantissa,
            exponent: above.exponent - below.exponent,
            digits: None,
        })
    }

    fn decimal(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (body, power) = match unsigned.split_once(['e', 'E', 'd', 'D', 'q', 'Q']) {
            Some((body, power)) => (body, Some(power)),
            // Fortran drops the letter from an exponent of three digits: 0.123-105.
            None => match unsigned.find(['+', '-']) {
                Some(at) if unsigned.contains('.') && unsigned.len() == at + 4 => {
                    (&unsigned[..at], Some(&unsigned[at..]))
                }
                _ => (unsigned, None),
            },
        };
        let (whole, decimals) = body.split_once('.').unwrap_or((body, ""));
        let figures = [whole, decimals].concat();
        if figures.is_empty() || !figures.bytes().all(|b| b.is_ascii_digit()) {
            return None;
        }
        let size: Integer = figures.parse().ok()?;
        let exact = power.is_none() && !body.contains('.');
        Some(Self {
            mantissa: if text.starts_with('-') { -size } else { size }.into(),
            exponent: i64::from(power.map_or(Ok(0), str::parse::<i32>).ok()?) - decimals.len() as i64,
            digits: (!exact).then(|| figures.trim_start_matches('0').len()),
        })
    }

    /// The number that this is as a percentage.
    pub fn hundredth(self) -> Self {
        Self { exponent: self.exponent - 2, ..self }
    }

    /// The power of ten of the last digit written. `None` for an exact number.
    pub fn last_place(&self) -> Option<i64> {
        self.digits.map(|_| self.exponent)
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    /// The value as a fraction.
    pub fn exact(&self) -> Result<Rational> {
        let size = self.exponent + self.digits.map_or(0, |digits| digits as i64 - 1);
        if size.abs() > limits::EXPONENT {
            bail!(Limit, "the exponent {size} is past the limit of ±{}", limits::EXPONENT);
        }
        Ok(Rational::from(10).pow(self.exponent as i32) * &self.mantissa)
    }

    /// The value as a float that holds every digit written, however large the exponent.
    pub fn to_float(&self) -> Float {
        let bits = (self.mantissa.numer().significant_bits() + 128).next_multiple_of(256);
        if self.exponent.abs() <= limits::EXPONENT {
            // One rounding, so that 0.1 and 1/10 give the same float.
            return Float::with_val(bits, Rational::from(10).pow(self.exponent as i32) * &self.mantissa);
        }
        Float::with_val(bits, 10).pow(self.exponent as i32) * &self.mantissa
    }

    /// Half a unit in the last place written; zero for an exact number.
    pub fn rounding(&self) -> Float {
        match self.digits {
            Some(_) => super::estimate(10).pow(self.exponent as i32) / 2,
            None => super::estimate(0),
        }
    }
}
