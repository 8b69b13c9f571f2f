//! The fewest parameters, with the shortest values, that make our right-hand side the user's.

use num_complex::Complex;
use rug::Rational;

use super::terms::{Parameter, Terms};
use crate::algebra::products::{Matrix, compressed};
use crate::scalar::{Field, Over, Real, estimate, parse_number, scientific};
use crate::scheme::case::Case;
use crate::scheme::solution::masses;

/// The parameters that differ from the stated ones.
pub(super) struct Fitted {
    pub values: Vec<(Parameter, Rational)>,
    /// The digits that it takes to write them.
    pub digits: usize,
}

/// The terms and the slope in the few coordinates that keep their inner products. The last column is the slope's.
pub(super) struct LeastSquares<'a, T> {
    terms: &'a Terms<T>,
    columns: Matrix<T>,
}

fn length<T: Real>(vector: &Matrix<T>) -> T {
    vector.iter().fold(T::zero(), |sum, c| sum + c.norm_sqr()).sqrt()
}

impl<'a, T: Real> LeastSquares<'a, T> {
    /// `None` if there are too few numbers for a fit to mean anything.
    pub fn new(case: &Case, terms: &'a Terms<T>, slope: &Matrix<T>) -> Option<Self> {
        let [along_x, along_y] =
            masses::<T>(case, slope.shape()).map(|masses| Vec::from_iter(masses.into_iter().map(T::sqrt)));
        let weighted = |function: &Matrix<T>| {
            Vec::from(function.map_with_location(|i, j, c| c.scaled(&(along_x[i].clone() * &along_y[j]))).data)
        };
        let functions = terms.all.iter().map(|term| &term.function).chain([&terms.stated, slope]);
        (slope.len() > terms.all.len())
            .then(|| Self { terms, columns: compressed(&functions.map(weighted).collect::<Vec<_>>()) })
    }

    fn column(&self, at: usize) -> Matrix<T> {
        self.columns.columns(at, 1).into_owned()
    }

    /// `phase` times the slope, less the stated one.
    fn miss(&self, phase: &Complex<T>) -> Matrix<T> {
        self.column(self.terms.all.len() + 1) * phase.clone() - self.column(self.terms.all.len())
    }

    /// The real changes of these terms that come nearest to `miss`, by Gram and Schmidt; and how near. A term that the
    /// others nearly hold gets none.
    fn solve(&self, free: &[usize], mut miss: Matrix<T>) -> (Vec<T>, T) {
        let inner =
            |a: &Matrix<T>, b: &Matrix<T>| a.iter().zip(b).fold(T::zero(), |sum, (a, b)| sum + (a.conj() * b).re);
        let mut units: Vec<(Matrix<T>, Vec<T>)> = Vec::new();
        let mut changes = vec![T::zero(); self.terms.all.len()];
        for &at in free {
            let mut vector = self.column(at);
            let mut recipe = vec![T::zero(); changes.len()];
            recipe[at] = T::one();
            for (unit, of_unit) in &units {
                let share = inner(unit, &vector);
                vector -= unit * Complex::from(share.clone());
                recipe.iter_mut().zip(of_unit).for_each(|(own, other)| *own -= share.clone() * other);
            }
            let size = length(&vector);
            if size > length(&self.column(at)) * T::epsilon().sqrt() {
                units.push((
                    vector.map(|c| c.unscale(size.clone())),
                    recipe.into_iter().map(|part| part / &size).collect(),
                ));
            }
        }
        for (unit, recipe) in &units {
            let share = inner(unit, &miss);
            miss -= unit * Complex::from(share.clone());
            changes.iter_mut().zip(recipe).for_each(|(change, part)| *change += share.clone() * part);
        }
        (changes, length(&miss))
    }

    /// The least distance from `phase` times the slope, as a share of the slope.
    pub fn residual(&self, phase: &Complex<T>) -> T {
        self.solve(&Vec::from_iter(0..self.terms.all.len()), self.miss(phase)).1
            / length(&self.column(self.terms.all.len() + 1))
    }

    /// The parameters with which `phase` times the slope is met to this share of it.
    pub fn fitted(&self, phase: &Complex<T>, share: &T) -> Option<Fitted> {
        let all = &self.terms.all;
        let mut miss = self.miss(phase);
        let allowed = length(&self.column(all.len() + 1)) * share;
        // D comes first, since the numbers of the flux are fitted as multiples of it.
        let mut free = Vec::from_iter(0..all.len());
        free.sort_by_key(|&at| all[at].parameter.under_kinetic().is_some());
        (self.solve(&free, miss.clone()).1 <= allowed).then_some(())?;
        for at in free.clone().into_iter().rev() {
            let fewer: Vec<usize> = free.iter().copied().filter(|&other| other != at).collect();
            if self.solve(&fewer, miss.clone()).1 <= allowed {
                free = fewer;
            }
        }
        let mut fitted = Fitted { values: Vec::new(), digits: 0 };
        while !free.is_empty() {
            let change = self.solve(&free, miss.clone()).0.swap_remove(free[0]);
            let at = free.remove(0);
            let later = &free;
            let kinetic = all[at]
                .parameter
                .under_kinetic()
                .map_or(1.into(), |axis| self.value(&fitted, Parameter::Kinetic(axis)));
            (!kinetic.is_zero()).then_some(())?;
            let best = change.to_float().to_rational()? / &kinetic + &all[at].stated;
            let with = |value: &Rational| {
                &miss - self.column(at) * Complex::from_rational(&((value.clone() - &all[at].stated) * &kinetic))
            };
            let (value, digits) = short_numbers(&best, T::bits() as usize / 4)
                .find(|(value, _)| self.solve(later, with(value)).1 <= allowed)?;
            miss = with(&value);
            fitted.digits += digits;
            fitted.values.push((all[at].parameter, value));
        }
        Some(fitted)
    }

    /// The fitted value of a parameter, or else the stated one.
    fn value(&self, fitted: &Fitted, parameter: Parameter) -> Rational {
        let stated = self.terms.all.iter().map(|term| (&term.parameter, &term.stated));
        let found =
            fitted.values.iter().map(|(own, value)| (own, value)).chain(stated).find(|(own, _)| **own == parameter);
        found.map_or_else(Rational::new, |(_, value)| value.clone())
    }
}

/// The numbers near this one that a person may have typed, the shortest first, each with its digits.
fn short_numbers(value: &Rational, most_digits: usize) -> impl Iterator<Item = (Rational, usize)> {
    let decimal = move |digits: usize| {
        Some((parse_number(&scientific(&rug::Float::with_val(1024, value), digits)).ok()?, digits))
    };
    let fraction = move |below: u32| ((value.clone() * below).round() / below, 3);
    let is_small = estimate(value).abs() < 1e6;
    std::iter::once((Rational::new(), 1))
        .chain((1..=3).filter_map(decimal))
        .chain((3..100).filter(move |_| is_small).map(fraction))
        .chain((4..=most_digits).filter_map(decimal))
}
