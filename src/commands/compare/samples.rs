//! One file of point values, and its errors.

use std::collections::BTreeSet;

use num_complex::{Complex, Complex64};
use rug::{Float, Rational};

use crate::commands::exact::{Exact, Points, TrueSolution};
use crate::digits::value::Value;
use crate::error::Result;
use crate::read::solution::SolutionFile;
use crate::scalar::{Number, estimate, largest, readable};

/// An error is mostly one thing if taking that away leaves this share of it.
const REST: f64 = 0.25;

/// An error above this share of u may come from another equation.
const GROSS: f64 = 0.01;

pub(super) struct Samples {
    pub name: String,
    points: Points,
    values: Vec<Complex<Rational>>,
    /// The intervals between the points along x, and their mean length.
    pub intervals: u64,
    pub h: Float,
    /// The most digits of a value; and what writing can have changed a value by, and each coordinate.
    pub digits: usize,
    rounding: Float,
    rounding_of_points: Vec<Float>,
}

fn root_mean_square(sizes: &[Float]) -> Float {
    (sizes.iter().fold(Float::new(sizes[0].prec()), |sum, size| sum + size.clone().square()) / sizes.len() as u32)
        .sqrt()
}

impl Samples {
    pub fn new(file: &SolutionFile) -> Result<Self> {
        let ((samples, has_y), numbers, sides) = (file.point_values()?, &file.numbers, file.problem.sides());
        let (places, values): (Vec<_>, Vec<_>) = samples.into_iter().unzip();
        let (length, xs) =
            (sides[0].length(4 * crate::limits::DIGITS as u32), BTreeSet::from_iter(places.iter().map(|[x, _]| x)));
        let has_both_ends = xs
            .first()
            .zip(xs.last())
            .is_some_and(|(a, b)| estimate((*b).clone() - *a) > length.clone() * (1.0 - 0.1 / xs.len() as f64));
        // Scattered points in two dimensions count as a square grid of as many.
        let is_scattered = has_y && xs.len() * 2 > places.len();
        let intervals = if is_scattered { places.len().isqrt() } else { xs.len() - usize::from(has_both_ends) } as u64;
        let size =
            largest(values.iter().map(|value: &Complex<Rational>| estimate(&value.re).hypot(&estimate(&value.im))));
        let epsilon = crate::verdict::agreement::epsilon(Default::default(), numbers.values.digits, numbers.is_single);
        let is_exact = numbers.positions.is_exact_beside(&numbers.values);
        let of_side = |side: &crate::problem::Domain| {
            if is_exact { estimate(0) } else { numbers.positions.at(&side.farthest_from_zero()) }
        };
        let points = Points::listed(1 + usize::from(has_y), places);
        points.check(&file.problem)?;
        Ok(Self {
            name: file.name.clone(),
            h: length / intervals,
            digits: numbers.values.digits,
            rounding: numbers.values.at(&size) * 2u32 + epsilon * size,
            rounding_of_points: sides.iter().map(of_side).collect(),
            points,
            values,
            intervals,
        })
    }

    /// The root mean square of the error, and its largest value.
    pub fn errors(&self, truth: &TrueSolution, digits: usize) -> Result<[Value; 2]> {
        let bits = 4 * (truth.digits + digits) as u32 + 64;
        let miss = |(exact, value): (Complex<Float>, &Complex<Rational>)| {
            (Float::with_val(bits, exact.re) - &value.re).hypot(&(Float::with_val(bits, exact.im) - &value.im))
        };
        let misses: Vec<Float> = truth.unrounded_at(0, &self.points)?.into_iter().zip(&self.values).map(miss).collect();
        let moved =
            self.rounding_of_points.iter().enumerate().map(|(axis, change)| change.clone() * truth.slope(0, axis));
        let (floor, radius) = (moved.fold(self.rounding.clone(), |sum, change| sum + change), truth.error_of_values(0));
        let largest = misses.iter().fold(Float::new(bits), |top, miss| top.max(miss));
        Ok([root_mean_square(&misses), largest].map(|error| match Value::within(error, radius.clone(), digits) {
            Value::Confirmed(number) if *number.value() < floor => {
                Value::Floor(Number::exact(number.value().clone(), number.digits().min(3)))
            }
            Value::Confirmed(number) => Value::Confirmed(number),
            _ => Value::Unconfirmed,
        }))
    }

    /// A sentence on what most of the error is, if it is a constant phase, a conjugate or the factor 1/2.
    pub fn likely_cause(&self, truth: &TrueSolution) -> Result<Option<String>> {
        let plain = |truth: &TrueSolution| -> Result<Vec<Complex64>> {
            Ok(truth
                .unrounded_at(0, &self.points)?
                .iter()
                .map(|value| Complex64::new(value.re.to_f64(), value.im.to_f64()))
                .collect())
        };
        let (exact, values) = (
            plain(truth)?,
            Vec::from_iter(self.values.iter().map(|value| Complex64::new(value.re.to_f64(), value.im.to_f64()))),
        );
        let distance = |other: &mut dyn Iterator<Item = Complex64>| {
            (other.zip(&values).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>() / values.len() as f64).sqrt()
        };
        let (error, size) = (distance(&mut exact.iter().copied()), distance(&mut exact.iter().map(|_| 0.0.into())));
        if error <= 10.0 * (truth.error_of_values(0) + &self.rounding).to_f64().max(f64::EPSILON * size) {
            return Ok(None);
        }
        let angle = exact.iter().zip(&values).map(|(u, value)| value * u.conj()).sum::<Complex64>().arg();
        let turned = distance(&mut exact.iter().map(|u| u * Complex64::cis(angle)));
        let mut causes =
            vec![(distance(&mut exact.iter().map(Complex64::conj)), "that it holds the conjugate of u".to_owned())];
        for factor in [(1, 2), (2, 1)].into_iter().filter(|_| error > GROSS * size) {
            let mut problem = truth.settings.problem.clone();
            problem.equation.kinetic *= Rational::from(factor);
            let clause = format!("the factor of uₓₓ: it fits --kinetic {}", problem.equation.kinetic);
            causes.extend(
                Exact { problem, digits: 3, times: None }
                    .run()
                    .and_then(|other| plain(&other))
                    .ok()
                    .map(|other| (distance(&mut other.into_iter()), clause)),
            );
        }
        // On a plane wave every cause is a phase, so a phase is named last.
        causes.retain(|(rest, _)| *rest <= REST * error);
        causes.sort_by(|a, b| a.0.total_cmp(&b.0));
        causes.extend(
            (turned <= REST * error)
                .then(|| (turned, format!("a constant phase of {}", readable(&estimate(angle), 3)))),
        );
        Ok(causes.first().map(|(rest, cause)| {
            format!(
                "Most of the error of {} is {cause}. That leaves about {}.",
                self.name,
                readable(&estimate(*rest), 1)
            )
        }))
    }
}
