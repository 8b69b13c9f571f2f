//! The distinct real roots in [−1, 1] of a rational polynomial. They are counted and separated
//! exactly, by Descartes' rule of signs and bisection, and then refined in any float type.

use std::cmp::Ordering;

use rug::ops::NegAssign;
use rug::{Float, Integer, Rational};

use super::polynomial::Polynomial;
use crate::scalar::{Real, Scoped, encloses, rounded_up, with_bits};

/// Roots in increasing order.
#[derive(Clone, Debug)]
pub(crate) struct Roots {
    polynomial: Polynomial<Rational>,
    brackets: Vec<Bracket>,
}

/// An open interval with one simple root, or a single point that is a root.
#[derive(Clone, Debug)]
struct Bracket {
    low: Rational,
    high: Rational,
    rising: bool,
}

/// Bisection this deep suggests a multiple root. Only then is the costly gcd taken.
const SUSPECT_DEPTH: u32 = 12;

impl Roots {
    /// The roots of a polynomial that is not zero.
    pub fn of(polynomial: Polynomial<Rational>) -> Self {
        let mut polynomial = polynomial;
        let mut depth = SUSPECT_DEPTH;
        loop {
            if let Some(brackets) = isolate(&polynomial, depth) {
                return Self { polynomial, brackets };
            }
            polynomial = polynomial.square_free();
            depth = u32::MAX;
        }
    }

    pub fn count(&self) -> usize {
        self.brackets.len()
    }

    /// The roots, to the precision of `T`, by Newton's method.
    fn refined<T: Real>(&self) -> Vec<T> {
        let rough = Newton::<f64>::new(&self.polynomial);
        let fine = Newton::<T>::new(&self.polynomial);
        let refine = |bracket: &Bracket| {
            if bracket.low == bracket.high {
                return T::from_rational(&bracket.low);
            }
            // f64 supplies a starting point and nothing else.
            let start = rough.root(bracket, f64::NAN);
            fine.root(bracket, T::from_float(&start.to_float()))
        };
        self.brackets.iter().map(refine).collect()
    }

    /// The roots in `T`. As balls they hold the true roots, which an exact change of sign shows.
    pub fn values<T: Real>(&self) -> Vec<T> {
        if !encloses::<T>() {
            return self.refined();
        }
        // Spare bits absorb the condition of the roots, so that the first radius mostly does.
        let guesses =
            with_bits(T::bits() + 64, || self.refined::<Scoped>().iter().map(Real::to_float).collect::<Vec<_>>());
        let enclose = |(bracket, guess): (&Bracket, Float)| {
            if bracket.low == bracket.high {
                return T::from_rational(&bracket.low);
            }
            let middle = guess.to_rational().unwrap_or_default();
            let holds_the_root = |&bits: &u32| {
                let radius = Rational::from(1) >> bits;
                self.has_root_between(bracket, middle.clone() - &radius, radius + &middle)
            };
            // Every point of the cell is within 2 of the root.
            let bits = (1..=T::bits()).rev().step_by(16).find(holds_the_root);
            T::from_float(&guess).with_error(&bits.map_or(rounded_up(2), |bits| rounded_up(1) >> bits))
        };
        self.brackets.iter().zip(guesses).map(enclose).collect()
    }

    /// Whether an interval lies in a bracket and holds its root.
    fn has_root_between(&self, bracket: &Bracket, low: Rational, high: Rational) -> bool {
        let is_inside = bracket.low < low && high < bracket.high;
        is_inside && self.polynomial.at(&low).cmp0() != self.polynomial.at(&high).cmp0()
    }

    /// Whether a polynomial vanishes at every one of the roots, exactly.
    pub fn are_roots_of(&self, polynomial: &Polynomial<Rational>) -> bool {
        polynomial.coefficients().is_empty()
            || Self::of(self.polynomial.common_divisor(polynomial)).count() == self.count()
    }

    /// The roots to within 2^(−`bits`), by exact bisection, however close together they lie.
    pub fn enclosed(&self, bits: u32) -> Vec<Float> {
        // 2^(bits · degree) p(n / 2^bits) is a polynomial in n with whole coefficients, highest first.
        let scaled: Vec<Integer> =
            whole_coefficients(&self.polynomial).into_iter().rev().zip(0u32..).map(|(c, n)| c << (n * bits)).collect();
        let enclose = |bracket: &Bracket| {
            let [mut low, mut high] =
                [&bracket.low, &bracket.high].map(|end| (end.clone() << bits).floor().into_numer_denom().0);
            while high.clone() - &low > 1 {
                let middle = (low.clone() + &high) >> 1u32;
                match scaled.iter().fold(Integer::new(), |value, c| value * &middle + c).cmp0() {
                    Ordering::Equal => (low, high) = (middle.clone(), middle),
                    sign if sign.is_lt() == bracket.rising => low = middle,
                    _ => high = middle,
                }
            }
            Float::with_val(bits + 2, low + high) >> (bits + 1)
        };
        self.brackets.iter().map(enclose).collect()
    }
}

/// The coefficients, times their common denominator.
fn whole_coefficients(polynomial: &Polynomial<Rational>) -> Vec<Integer> {
    let coefficients = polynomial.coefficients();
    let common = coefficients.iter().fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
    coefficients.iter().map(|c| common.clone() / c.denom() * c.numer()).collect()
}

fn isolate(polynomial: &Polynomial<Rational>, depth: u32) -> Option<Vec<Bracket>> {
    let mut q = whole_coefficients(polynomial);
    // q(x) = p(2x − 1) on [0, 1]: mirror, shift by one, mirror back, stretch.
    let mirror = |q: &mut [Integer]| q.iter_mut().skip(1).step_by(2).for_each(NegAssign::neg_assign);
    mirror(&mut q);
    shift_by_one(&mut q);
    mirror(&mut q);
    q.iter_mut().zip(0u32..).for_each(|(c, n)| *c <<= n);

    let point = |x: Rational| Bracket { low: x.clone(), high: x, rising: false };
    let mut found = Vec::new();
    if q[0].is_zero() {
        found.push(point((-1).into()));
    }
    if q.iter().sum::<Integer>().is_zero() {
        found.push(point(1.into()));
    }
    let mut pending = vec![(q, Rational::from(-1), Rational::from(1), 0)];
    while let Some((mut q, low, high, level)) = pending.pop() {
        match sign_changes_inside(&q) {
            0 => {}
            1 => {
                let rising = q.iter().find(|c| !c.is_zero()).is_some_and(|c| *c < 0);
                found.push(Bracket { low, high, rising });
            }
            _ if level == depth => return None,
            _ => {
                let middle = (low.clone() + &high) / 2u32;
                q.iter_mut().rev().zip(0u32..).for_each(|(c, n)| *c <<= n);
                let mut right = q.clone();
                shift_by_one(&mut right);
                if right[0].is_zero() {
                    found.push(point(middle.clone()));
                }
                pending.push((q, low, middle.clone(), level + 1));
                pending.push((right, middle, high, level + 1));
            }
        }
    }
    found.sort_by(|a, b| (&a.low, &a.high).cmp(&(&b.low, &b.high)));
    Some(found)
}

/// q(x) becomes q(x + 1).
fn shift_by_one(q: &mut [Integer]) {
    for start in 0..q.len() {
        for i in (start..q.len() - 1).rev() {
            let (below, above) = q.split_at_mut(i + 1);
            below[i] += &above[0];
        }
    }
}

/// Descartes' bound on the roots in (0, 1). It is exact when it is 0 or 1.
fn sign_changes_inside(q: &[Integer]) -> usize {
    let mut mapped: Vec<Integer> = q.iter().rev().cloned().collect();
    shift_by_one(&mut mapped);
    let signs: Vec<Ordering> = mapped.iter().map(Integer::cmp0).filter(|s| s.is_ne()).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// Newton's method, kept inside a bracket.
struct Newton<T> {
    value: Polynomial<T>,
    slope: Polynomial<T>,
    /// Evaluated at |x|, this bounds the round-off in the value at x.
    noise: Polynomial<T>,
}

impl<T: Real> Newton<T> {
    fn new(exact: &Polynomial<Rational>) -> Self {
        let value = Polynomial::new(exact.coefficients().iter().map(T::from_rational).collect());
        let unit = T::epsilon().times(value.coefficients().len() as i64);
        let noise = Polynomial::new(value.coefficients().iter().map(|c| c.clone().abs() * &unit).collect());
        Self { slope: value.derivative(1), value, noise }
    }

    fn root(&self, bracket: &Bracket, start: T) -> T {
        let (mut low, mut high) = (T::from_rational(&bracket.low), T::from_rational(&bracket.high));
        let mut x = start;
        // Bisection alone would reach any root within this many steps.
        for _ in 0..4 * T::bits() {
            if !(low < x && x < high) {
                x = (low.clone() + &high).over(2);
            }
            let value = self.value.at(&x);
            if value.clone().abs() <= self.noise.at(&x.clone().abs()) {
                return x;
            }
            *(if (value < T::zero()) == bracket.rising { &mut low } else { &mut high }) = x.clone();
            x -= value / self.slope.at(&x);
        }
        (low + high).over(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 9x² − 1, and the bracket (0, 1) of its root 1/3.
    fn thirds() -> (Roots, Bracket) {
        let roots = Roots::of(Polynomial::from_integers(&[-1, 0, 9]));
        (roots, Bracket { low: 0.into(), high: 1.into(), rising: true })
    }

    #[test]
    fn a_ball_must_hold_a_change_of_sign_and_stay_in_its_bracket() {
        let (roots, bracket) = thirds();
        let holds = |[low, high]: [i32; 2]| roots.has_root_between(&bracket, (low, 10).into(), (high, 10).into());
        assert_eq!([[3, 4], [4, 5], [-4, -3], [3, 11]].map(holds), [true, false, false, false]);
    }

    #[test]
    fn newtons_method_keeps_a_start_that_is_a_root_of_its_own_bracket() {
        let (roots, bracket) = thirds();
        let root = |start| Newton::<f64>::new(&roots.polynomial).root(&bracket, start);
        let beside = (1.0f64 / 3.0).next_up();
        assert_eq!(root(beside), beside);
        assert!([-1.0 / 3.0, 7.0, f64::NAN].map(root).iter().all(|root| (root - 1.0 / 3.0).abs() < 1e-15));
    }

    #[test]
    fn an_enclosed_root_is_the_middle_of_its_last_interval() {
        assert_eq!(thirds().0.enclosed(4), [-5.5 / 16.0, 5.5 / 16.0]);
    }
}
