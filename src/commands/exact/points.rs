//! The points at which the true solution is taken.

use std::collections::BTreeMap;

use rug::{Float, Rational};

use crate::error::{Error, Result, bail};
use crate::evolve::stepped::Scattered;
use crate::limits;
use crate::problem::{Domain, Ends, Images, Problem};
use crate::read::solution::read_points;
use crate::scalar::{Number, readable};

/// A point may lie this share of the domain outside it, as a rounded end does.
const OVERHANG: f64 = 1e-4;

/// Points of an interval or a rectangle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Points(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Grid(u64),
    /// With the number of their coordinates.
    Listed(usize, Vec<[Rational; 2]>),
}

impl Points {
    /// a + j(b − a)/M along each axis, for j from 0 to M − 1; between walls, to M. Points are counted along y first.
    pub fn grid(intervals: u64) -> Self {
        Self(Kind::Grid(intervals))
    }

    /// From one list of coordinates for each axis, all of one length.
    pub fn new(coordinates: &[&[f64]]) -> Result<Self> {
        if !(1..=2).contains(&coordinates.len()) || coordinates.iter().any(|list| list.len() != coordinates[0].len()) {
            bail!(Invalid, "points need one or two lists of coordinates, of one length");
        }
        let exact = |list: Option<&&[f64]>, at: usize| {
            let x = list.map_or(0.0, |list| list[at]);
            Rational::from_f64(x).ok_or_else(|| Error::Invalid(format!("the coordinate {x} is not a finite number")))
        };
        let points =
            (0..coordinates[0].len()).map(|at| Ok([exact(coordinates.first(), at)?, exact(coordinates.get(1), at)?]));
        Ok(Self::listed(coordinates.len(), points.collect::<Result<_>>()?))
    }

    /// From the bytes of a text file or a `.npy` file, with a column for each axis of the problem.
    pub fn read(bytes: &[u8], problem: &Problem) -> Result<Self> {
        Ok(Self::listed(problem.dimension(), read_points(bytes, problem.dimension())?))
    }

    pub(crate) fn listed(dimension: usize, points: Vec<[Rational; 2]>) -> Self {
        Self(Kind::Listed(dimension, points))
    }

    pub(super) fn count(&self, problem: &Problem) -> u64 {
        match &self.0 {
            Kind::Grid(intervals) => {
                intervals.saturating_add(problem.ends.are_walls().into()).saturating_pow(problem.dimension() as u32)
            }
            Kind::Listed(_, points) => points.len() as u64,
        }
    }

    /// The coordinates along each axis, and the shape of the values. Listed points have one index, in any dimension.
    pub(super) fn axes(&self, problem: &Problem) -> Result<(Vec<Vec<f64>>, Vec<usize>)> {
        let Scattered { coordinates, points } = self.mapped(problem, |side, coordinate| match coordinate {
            Coordinate::Share(share) => side.point(share, 2 * f64::MANTISSA_DIGITS).to_f64(),
            Coordinate::Itself(x) => Float::with_val(f64::MANTISSA_DIGITS, x).to_f64(),
        })?;
        let coordinates = &coordinates[..problem.dimension()];
        let listed = |(axis, all): (usize, &Vec<f64>)| points.iter().map(|point| all[point[axis]]).collect();
        Ok(match self.0 {
            Kind::Grid(_) => (coordinates.to_vec(), coordinates.iter().map(Vec::len).collect()),
            Kind::Listed(..) => (coordinates.iter().enumerate().map(listed).collect(), vec![points.len()]),
        })
    }

    /// Nothing, or why these are no points of the problem's domain. A solution that is truly periodic, or has open ends,
    /// has values anywhere.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        let count = match &self.0 {
            Kind::Grid(0) => bail!(Invalid, "at least 1 point is needed, not 0"),
            Kind::Listed(dimension, _) if *dimension != problem.dimension() => {
                bail!(
                    Invalid,
                    "the points have {dimension} coordinates and the problem {}; it has two if --domain has four \
                     ends, or a formula holds y",
                    problem.dimension()
                )
            }
            _ => self.count(problem),
        };
        if count > limits::SOLUTION_ROWS {
            bail!(Limit, "{count} points are past the limit of {}", limits::SOLUTION_ROWS);
        }
        let Kind::Listed(_, points) = &self.0 else { return Ok(()) };
        for (axis, side) in problem.sides().iter().enumerate() {
            let start = side.point(&0.into(), 64).to_f64();
            let length = side.length(64).to_f64();
            let outside = points
                .iter()
                .map(|point| &point[axis])
                .find(|x| !(-OVERHANG..=1.0 + OVERHANG).contains(&((x.to_f64() - start) / length)));
            if let Some(x) = outside.filter(|_| problem.ends != Ends::Open && !is_truly_periodic(problem)) {
                bail!(
                    Invalid,
                    "the point {} = {} lies outside the domain {}; check --domain",
                    ["x", "y"][axis],
                    readable(&Float::with_val(64, x), 6),
                    side.readable()
                );
            }
        }
        Ok(())
    }

    /// What `of` makes of each different coordinate. It gets the side, and the coordinate as a share of it or as itself.
    fn mapped<V: Default>(&self, problem: &Problem, of: impl Fn(&Domain, Coordinate) -> V) -> Result<Scattered<V>> {
        self.check(problem)?;
        let sides = problem.sides();
        let mut coordinates = [Vec::new(), Vec::new()];
        let points = match &self.0 {
            Kind::Grid(intervals) => {
                let shares =
                    (0..intervals + u64::from(problem.ends.are_walls())).map(|j| Rational::from((j, *intervals)));
                let line = |side: &Domain| shares.clone().map(|share| of(side, Coordinate::Share(&share))).collect();
                coordinates = [0, 1].map(|axis| sides.get(axis).map_or(vec![V::default()], line));
                let [along_x, along_y] = coordinates.each_ref().map(Vec::len);
                (0..along_x).flat_map(|i| (0..along_y).map(move |j| [i, j])).collect()
            }
            Kind::Listed(_, points) => {
                let mut places = BTreeMap::new();
                let mut place = |axis: usize, x| {
                    *places.entry((axis, x)).or_insert_with(|| {
                        coordinates[axis]
                            .push(sides.get(axis).map_or_else(V::default, |side| of(side, Coordinate::Itself(x))));
                        coordinates[axis].len() - 1
                    })
                };
                points.iter().map(|[x, y]| [place(0, x), place(1, y)]).collect()
            }
        };
        Ok(Scattered { coordinates, points })
    }

    /// The points as shares of the period of u, to so many bits.
    pub(super) fn shares_of_the_period(&self, problem: &Problem, bits: u32) -> Result<Scattered<Rational>> {
        self.mapped(problem, |side, coordinate| {
            let share = match coordinate {
                Coordinate::Share(share) => share.clone(),
                Coordinate::Itself(x) => {
                    ((x - side.point(&0.into(), 2 * bits)) / side.length(2 * bits)).to_rational().unwrap_or_default()
                }
            };
            share / problem.ends.lengths_per_period()
        })
    }

    /// The coordinates, with so many digits.
    pub(super) fn coordinates(&self, problem: &Problem, digits: usize) -> Result<Vec<Vec<Number>>> {
        let number = |side: &Domain, coordinate: Coordinate| {
            let bits = 4 * digits as u32 + 64;
            let x = match coordinate {
                Coordinate::Share(share) => side.point(share, bits),
                Coordinate::Itself(x) => Float::with_val(bits, x),
            };
            Some(Number::exact(x, digits))
        };
        let Scattered { coordinates, points } = self.mapped(problem, number)?;
        Ok(points
            .iter()
            .map(|point| (0..2).filter_map(|axis| coordinates[axis][point[axis]].clone()).collect())
            .collect())
    }
}

enum Coordinate<'a> {
    Share(&'a Rational),
    Itself(&'a Rational),
}

/// Whether the data and V have the domain's period as they are written.
fn is_truly_periodic(problem: &Problem) -> bool {
    let has_plain_data = problem.images == Images::Auto && problem.change_of_data(Some(0)) == Ok(None);
    !problem.ends.are_walls() && has_plain_data && problem.force().is_ok_and(|force| force.mismatch() == 0.0)
}
