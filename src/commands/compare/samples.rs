//! The point values of one file at one time, and their errors.

use std::collections::BTreeMap;

use num_complex::{Complex, Complex64};
use rug::{Float, Rational};

use super::grid::Line;
use crate::commands::exact::{Points, TrueSolution};
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::problem::{Domain, Problem};
use crate::read::solution::{Content, Numbers, PointValue};
use crate::scalar::{Number, estimate, largest};

/// The bits of a point of an even grid, and of a mass.
const BITS: u32 = 256;

/// Only points with fewer digits than this are worth snapping.
const DIGITS_OF_F64: usize = 15;

pub(super) struct Samples {
    points: Points,
    values: Vec<Complex<Rational>>,
    /// The intervals between the points along x, and their length.
    pub intervals: u64,
    pub spacing: Float,
    pub mass: Float,
    /// The most digits of a value; and what writing can have changed a value by, each coordinate, and the time.
    pub digits: usize,
    pub rounding: Float,
    rounding_of_points: Vec<Float>,
    pub rounding_of_time: Float,
}

fn root_mean_square(sizes: &[Float]) -> Float {
    (sizes.iter().fold(Float::new(sizes[0].prec()), |sum, size| sum + size.clone().square()) / sizes.len() as u32)
        .sqrt()
}

/// Values without points lie on the grid of `exact`.
fn on_the_usual_grid(rows: &[(usize, Vec<Complex<Rational>>)], problem: &Problem) -> Result<Vec<PointValue>> {
    let shape = [rows.len(), rows[0].1.len()];
    let shape = match (problem.dimension(), shape.contains(&1)) {
        (1, true) => [shape[0] * shape[1], 1],
        (2, false) => shape,
        (2, true) => bail!(
            Invalid,
            "the problem has two dimensions, so the values need a row for each x and a column for each y"
        ),
        _ => bail!(
            Invalid,
            "{} rows of {} values are no function of x alone; for coefficients give --degree, for two dimensions a --domain \
             with four ends, and for several times an .npz with t, x and u",
            shape[0],
            shape[1]
        ),
    };
    let line = |(side, count): (&Domain, usize)| {
        let intervals = (count - usize::from(problem.ends.are_walls())).max(1);
        Vec::from_iter((0..count).map(|j| side.point(&(j, intervals).into(), BITS).to_rational().unwrap_or_default()))
    };
    let [xs, ys] =
        [0, 1].map(|axis| problem.sides().get(axis).map_or(vec![Rational::new()], |side| line((side, shape[axis]))));
    let places = xs.iter().flat_map(|x| ys.iter().map(|y| [x.clone(), y.clone()]));
    Ok(places.zip(rows.iter().flat_map(|row| row.1.iter().cloned())).collect())
}

/// By the trapezoidal rule. The copies of a point share its weight.
fn mass(lines: &[Line], problem: &Problem, places: &[[Rational; 2]], values: &[Complex<Rational>]) -> Float {
    let weights = Vec::from_iter(lines.iter().map(|line| line.weights(&problem.ends)));
    let mut at_points = BTreeMap::<[usize; 2], (Float, u32)>::new();
    for (place, value) in places.iter().zip(values) {
        let key = [0, 1].map(|axis| lines.get(axis).map_or(0, |line| line.place_of(place[axis].to_f64())));
        let (sum, copies) = at_points.entry(key).or_insert_with(|| (Float::new(BITS), 0));
        *sum += Float::with_val(BITS, &value.re).square() + Float::with_val(BITS, &value.im).square();
        *copies += 1;
    }
    // On an even grid the weights are small multiples of one, and their round-off must not show as a drift.
    let unit = weights.iter().map(|weights| weights.iter().copied().fold(0.0, f64::max)).collect::<Vec<_>>();
    let weight = |key: &[usize; 2]| {
        weights.iter().zip(key).zip(&unit).map(|((all, &at), unit)| f64::from((all[at] / unit) as f32)).product::<f64>()
    };
    at_points.into_iter().fold(Float::new(BITS), |mass, (key, (sum, copies))| mass + sum / copies * weight(&key))
        * unit.iter().product::<f64>()
}

impl Samples {
    pub fn new(numbers: &Numbers, problem: &Problem, notes: &mut Vec<String>) -> Result<Self> {
        let (samples, has_y) = match &numbers.content {
            Content::Matrix(rows) => {
                let last = if problem.ends.are_walls() { "M" } else { "M − 1" };
                notes.push(format!(
                    "The file has no points, so its values are taken at a + j(b − a)/M, for j from 0 to {last}."
                ));
                (on_the_usual_grid(rows, problem)?, problem.is_planar())
            }
            _ => numbers.point_values()?,
        };
        let (mut places, values): (Vec<_>, Vec<_>) = samples.into_iter().unzip();
        let is_exact =
            matches!(numbers.content, Content::Matrix(_)) || numbers.positions.is_exact_beside(&numbers.values);
        let mut lines = Vec::new();
        let mut rounding_of_points = Vec::new();
        for (axis, side) in problem.sides().iter().enumerate() {
            let coordinates =
                |places: &[[Rational; 2]]| Vec::from_iter(places.iter().map(|place| place[axis].to_f64()));
            let farthest = largest(coordinates(&places).into_iter().map(|x| estimate(x.abs())));
            let mut rounding = if is_exact { estimate(0) } else { numbers.positions.at(&farthest) };
            if numbers.is_array && numbers.positions.digits < DIGITS_OF_F64 {
                rounding = farthest * f32::EPSILON;
            }
            let mut line = Line::new(coordinates(&places).into_iter(), side, rounding.to_f64());
            if let Some(snapped) = line.snapping().filter(|_| !is_exact && numbers.positions.digits < DIGITS_OF_F64) {
                let mut known = BTreeMap::new();
                for place in &mut places {
                    place[axis] = known.entry(place[axis].clone()).or_insert_with(|| snapped(&place[axis])).clone();
                }
                notes.push("The points are evenly spaced up to their rounding, and are taken so.".into());
                rounding = estimate(0);
                line = Line::new(coordinates(&places).into_iter(), side, 0.0);
            }
            lines.push(line);
            rounding_of_points.push(rounding);
        }
        // Scattered points in two dimensions count as a square grid of as many.
        let is_scattered = has_y && lines[0].count() * 2 > places.len();
        let spacing =
            if is_scattered { problem.domain.length(BITS) / places.len().isqrt() as u32 } else { lines[0].spacing() };
        let mass = mass(if is_scattered { &lines[..1] } else { &lines }, problem, &places, &values);
        let size =
            largest(values.iter().map(|value: &Complex<Rational>| estimate(&value.re).hypot(&estimate(&value.im))));
        let epsilon = crate::verdict::agreement::epsilon(Default::default(), numbers.values.digits, numbers.is_single);
        let points = Points::listed(1 + usize::from(has_y), places);
        points.check(problem)?;
        Ok(Self {
            intervals: (problem.domain.length(BITS) / &spacing).to_f64().round() as u64,
            spacing,
            mass,
            digits: numbers.values.digits,
            rounding: numbers.values.at(&size) * 2u32 + epsilon * size,
            rounding_of_points,
            rounding_of_time: estimate(0),
            points,
            values,
        })
    }

    /// The root mean square of the error and its largest value, against one of the times of a true solution.
    pub fn errors(&self, truth: &TrueSolution, time: usize, digits: usize) -> Result<[Value; 2]> {
        let bits = 4 * (truth.settings.digits + digits) as u32 + 64;
        let miss = |(exact, value): (Complex<Float>, &Complex<Rational>)| {
            (Float::with_val(bits, exact.re) - &value.re).hypot(&(Float::with_val(bits, exact.im) - &value.im))
        };
        let misses: Vec<Float> =
            truth.unrounded_at(time, &self.points)?.into_iter().zip(&self.values).map(miss).collect();
        let moved =
            self.rounding_of_points.iter().enumerate().map(|(axis, change)| change.clone() * truth.slope(time, axis));
        let floor =
            moved.fold(self.rounding_of_time.clone() * truth.speed(time) + &self.rounding, |sum, change| sum + change);
        let largest = misses.iter().fold(Float::new(bits), |top, miss| top.max(miss));
        Ok([root_mean_square(&misses), largest].map(|error| {
            match Value::within(error, truth.error_of_values(time), digits) {
                Value::Confirmed(number) | Value::Below(number) if *number.value() < floor => {
                    Value::Floor(Number::exact(number.value().clone(), number.digits().min(3)))
                }
                other => other,
            }
        }))
    }

    /// The file's values, and those of a true solution at one of its times.
    pub fn beside(&self, truth: &TrueSolution, time: usize) -> Result<[Vec<Complex64>; 2]> {
        let own = self.values.iter().map(|value| Complex64::new(value.re.to_f64(), value.im.to_f64()));
        let exact =
            truth.unrounded_at(time, &self.points)?.into_iter().map(|u| Complex64::new(u.re.to_f64(), u.im.to_f64()));
        Ok([own.collect(), exact.collect()])
    }
}
