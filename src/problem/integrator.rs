//! How u_h(T) is made from u_h(0).

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::names::{by_name, suggestion};
use crate::error::{Error, Result, bail, quoted};
use crate::scalar::parse_number;

/// No step follows a higher power of h.
const LARGEST_POWER: i32 = 64;

/// The method in time. It parses from `exact`, `rk4`, `rk4:C`, `NAME:dt=STEP`, `NAME:dt=C*h^P` or `any`.
///
/// ```
/// use uwdg::{Integrator, Stepper};
///
/// assert_eq!("cn:dt=0.001".parse(), Ok(Integrator::Fixed(Stepper::CrankNicolson, (1, 1000).into())));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integrator {
    /// The exponential of the operator: no time error.
    Exact,
    /// Classical Runge–Kutta, with steps of C·h^2.5 and one shorter last step. Without a C it takes
    /// the paper's: 1/20 up to k = 2, and 1/100 above.
    Rk4(Option<Rational>),
    /// Steps of this length, and one shorter last step.
    Fixed(Stepper, Rational),
    /// Steps of the first number times h to the power of the second, and one shorter last step.
    FollowingMesh(Stepper, Rational, Rational),
    /// For a [`Check`](crate::check::Check) alone: any stable method, so that only the smooth modes must agree.
    Any,
}

/// A method that takes steps in time. It prints as `rk3`, `rk4` or `cn`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stepper {
    /// Runge–Kutta with three stages and order 3. On this equation all such methods are one.
    Rk3,
    /// Classical Runge–Kutta.
    Rk4,
    /// Crank–Nicolson.
    CrankNicolson,
}

impl Stepper {
    pub(crate) const ALL: [Self; 3] = [Self::Rk3, Self::Rk4, Self::CrankNicolson];
}

impl fmt::Display for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rk3 => "rk3",
            Self::Rk4 => "rk4",
            Self::CrankNicolson => "cn",
        })
    }
}

impl Integrator {
    pub(crate) fn states_a_step(&self) -> bool {
        !matches!(self, Self::Exact | Self::Any)
    }
}

/// A step that is a number, or C*h^P/D where all but the h may be left out.
fn with_step(stepper: Stepper, step: &str) -> Result<Integrator> {
    let plain: String = step.replace("**", "^").split_whitespace().collect();
    let Some((factor, rest)) = plain.split_once('h') else {
        return Ok(Integrator::Fixed(stepper, parse_number(step)?));
    };
    let factor = if factor.is_empty() { "1" } else { factor.strip_suffix('*').unwrap_or(factor) };
    let (power, divisor) = match rest.strip_prefix('^') {
        Some(rest) if let Some(bracket) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) => bracket,
        Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
        None => ("1", rest),
    };
    if !(divisor.is_empty() || divisor.starts_with('/')) {
        bail!(Invalid, "{} is not a step; write it like 1/1000, 0.003*h^2 or h^(5/2)/20", quoted(step));
    }
    let power = parse_number(power)?;
    if !(0..=LARGEST_POWER).contains(&power) {
        bail!(Invalid, "the power {power} of h in the step must be from 0 to {LARGEST_POWER}");
    }
    Ok(Integrator::FollowingMesh(stepper, parse_number(factor)? * parse_number(&format!("1{divisor}"))?, power))
}

impl FromStr for Integrator {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.trim().to_lowercase().split(':').collect::<Vec<_>>()[..] {
            ["exact"] => Self::Exact,
            ["any"] => Self::Any,
            ["rk4"] => Self::Rk4(None),
            ["rk4", constant] if !constant.contains('=') => Self::Rk4(Some(parse_number(constant)?)),
            [name, step] if let Some(("dt", step)) = step.split_once('=').map(|(key, step)| (key.trim(), step)) => {
                with_step(by_name(name, &Stepper::ALL, "method with steps")?, step)?
            }
            [name @ ("rk3" | "cn"), ..] => bail!(Invalid, "{name} needs its step; write it like {name}:dt=1/1000"),
            _ => bail!(
                Invalid,
                "{} is not an integrator{}; use exact, rk4, rk4:C, or rk3, rk4 or cn with a step, like cn:dt=1/1000 or rk4:dt=0.003*h^2",
                quoted(text),
                suggestion(text, &["exact", "rk4", "rk3", "cn", "any"])
            ),
        })
    }
}

impl fmt::Display for Integrator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact => write!(f, "exact"),
            Self::Rk4(None) => write!(f, "rk4"),
            Self::Rk4(Some(constant)) => write!(f, "rk4:{constant}"),
            Self::Fixed(stepper, step) => write!(f, "{stepper}:dt={step}"),
            Self::FollowingMesh(stepper, factor, power) if power.is_integer() => {
                write!(f, "{stepper}:dt={factor}*h^{power}")
            }
            Self::FollowingMesh(stepper, factor, power) => write!(f, "{stepper}:dt={factor}*h^({power})"),
            Self::Any => write!(f, "any"),
        }
    }
}
