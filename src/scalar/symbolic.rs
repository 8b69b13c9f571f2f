//! Rational functions of several symbols, with rational coefficients.
//!
//! Fractions are not reduced: two are equal when their cross products are. Powers of a symbol may
//! be negative, so that dividing by h leaves a polynomial.

use std::collections::BTreeMap;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use num_traits::{One, Zero};
use rug::Rational;
use rug::ops::NegAssign;

use super::forward_operators;
use super::traits::Field;

/// The power of each symbol in one term.
pub(crate) type Powers = [i8; 12];

const CONSTANT: Powers = [0; 12];

/// The terms of a polynomial. No coefficient is zero.
pub(crate) type Terms = BTreeMap<Powers, Rational>;

fn add_term(terms: &mut Terms, powers: Powers, coefficient: Rational) {
    let sum = terms.remove(&powers).unwrap_or_default() + coefficient;
    if !sum.is_zero() {
        terms.insert(powers, sum);
    }
}

fn product(a: &Terms, b: &Terms) -> Terms {
    let mut terms = Terms::new();
    for ((p, x), (q, y)) in a.iter().flat_map(|first| b.iter().map(move |second| (first, second))) {
        add_term(&mut terms, std::array::from_fn(|i| p[i].strict_add(q[i])), x.clone() * y);
    }
    terms
}

/// `above / below`, where no `below` stands for 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbolic {
    above: Terms,
    below: Option<Terms>,
}

fn times_below(terms: &Terms, below: &Option<Terms>) -> Terms {
    below.as_ref().map_or_else(|| terms.clone(), |below| product(terms, below))
}

impl Symbolic {
    /// The first `N` symbols. Methods name a symbol by its place here.
    pub fn symbols<const N: usize>() -> [Self; N] {
        std::array::from_fn(|place| Self::term(std::array::from_fn(|i| i8::from(i == place)), 1.into()))
    }

    pub fn term(powers: Powers, coefficient: Rational) -> Self {
        let mut above = Terms::new();
        add_term(&mut above, powers, coefficient);
        Self { above, below: None }
    }

    /// The terms, unless this is written as a quotient.
    pub fn terms(&self) -> Option<&Terms> {
        self.below.is_none().then_some(&self.above)
    }

    /// The value, if no symbol is left in it.
    pub fn constant(&self) -> Option<Rational> {
        let terms = self.terms().filter(|terms| terms.keys().all(|powers| *powers == CONSTANT))?;
        Some(terms.get(&CONSTANT).cloned().unwrap_or_default())
    }

    /// Whether this is odd, if that is the same for all whole values of the symbols, as in 2n + 1.
    pub fn is_odd(&self) -> Option<bool> {
        let even = |(powers, c): (&Powers, &Rational)| {
            c.is_integer() && (*powers == CONSTANT || c.numer().is_even() && powers.iter().all(|&p| p >= 0))
        };
        let terms = self.terms().filter(|terms| terms.iter().all(even))?;
        Some(terms.get(&CONSTANT).is_some_and(|c| c.numer().is_odd()))
    }

    /// This with each power of one symbol replaced by what `image` gives for its exponent.
    pub fn map_powers(&self, symbol: usize, image: impl Fn(i64) -> Self) -> Self {
        let map = |terms: &Terms| {
            terms.iter().fold(Self::zero(), |sum, (&(mut powers), coefficient)| {
                let exponent = std::mem::take(&mut powers[symbol]);
                sum + Self::term(powers, coefficient.clone()) * image(exponent.into())
            })
        };
        self.below.iter().fold(map(&self.above), |above, below| above / map(below))
    }

    /// A whole power.
    pub fn power(&self, exponent: i64) -> Self {
        let power = num_traits::pow(self.clone(), exponent.unsigned_abs() as usize);
        if exponent < 0 { Self::one() / power } else { power }
    }
}

impl PartialEq for Symbolic {
    fn eq(&self, other: &Self) -> bool {
        (self.clone() - other).is_zero()
    }
}

impl AddAssign<&Self> for Symbolic {
    fn add_assign(&mut self, other: &Self) {
        let added = if self.below == other.below || other.is_zero() {
            other.above.clone()
        } else {
            let added = times_below(&other.above, &self.below);
            self.above = times_below(&self.above, &other.below);
            self.divide_by(&other.below);
            added
        };
        added.into_iter().for_each(|(powers, c)| add_term(&mut self.above, powers, c));
        self.below.take_if(|_| self.above.is_empty());
    }
}

impl Symbolic {
    fn divide_by(&mut self, divisor: &Option<Terms>) {
        if let Some(divisor) = divisor {
            self.below = Some(times_below(divisor, &self.below));
        }
    }
}

impl SubAssign<&Self> for Symbolic {
    fn sub_assign(&mut self, other: &Self) {
        *self += -other.clone();
    }
}

impl MulAssign<&Self> for Symbolic {
    fn mul_assign(&mut self, other: &Self) {
        self.above = product(&self.above, &other.above);
        self.divide_by(&other.below);
        self.below.take_if(|_| self.above.is_empty());
    }
}

impl DivAssign<&Self> for Symbolic {
    fn div_assign(&mut self, other: &Self) {
        let (powers, first) = other.above.first_key_value().expect("callers rule out a zero divisor");
        let unit = Self::term(powers.map(Neg::neg), first.clone().recip()).above;
        let below = (other.above.len() > 1).then(|| product(&other.above, &unit));
        *self *= Self { above: times_below(&unit, &other.below), below };
    }
}

forward_operators!([] Symbolic);

impl Neg for Symbolic {
    type Output = Self;
    fn neg(mut self) -> Self {
        self.above.values_mut().for_each(NegAssign::neg_assign);
        self
    }
}

impl Zero for Symbolic {
    fn zero() -> Self {
        Self::default()
    }
    fn is_zero(&self) -> bool {
        self.above.is_empty()
    }
}

impl One for Symbolic {
    fn one() -> Self {
        Self::int(1)
    }
}

impl Field for Symbolic {
    fn from_rational(value: &Rational) -> Self {
        Self::term(CONSTANT, value.clone())
    }
    fn magnitude(&self) -> f64 {
        if self.is_zero() { f64::NEG_INFINITY } else { 0.0 }
    }
}
