//! Cells that are given by values at points.

use num_complex::Complex;
use num_traits::One;
use rug::{Float, Rational};

use super::contributions::Contributions;
use super::{Frame, Piece, steepest_slope};
use crate::algebra::legendre::{self, NodalPoints};
use crate::error::{Result, bail};
use crate::read::solution::Sample;
use crate::read::solution::{CellData, Places};
use crate::scalar::{Field, Real, Scoped, dot, estimate, with_bits};
use crate::{limits, parallel};

/// Positions with fewer digits are not taken for rounded Gauss or Lobatto points.
const FEWEST_DIGITS_TO_SNAP: usize = 4;
/// The cells of one parallel job.
const BATCH: usize = 256;

/// One sample, in the coordinate ξ of [−1, 1].
struct Point<'a> {
    xi: Scoped,
    /// How far writing can have moved it.
    rounding: Float,
    value: &'a Complex<Rational>,
}

/// The fit for samples at given points.
struct Stencil {
    bases: Vec<Vec<Scoped>>,
    contributions: Contributions,
}

impl Stencil {
    fn new<'a>(degree: usize, points: impl Iterator<Item = &'a Scoped>) -> Result<Self> {
        let bases: Vec<_> = points.map(|xi| legendre::values(degree, xi)).collect();
        Ok(Self { contributions: Contributions::of_samples(&bases)?, bases })
    }
}

pub(super) fn pieces(frame: &Frame, places: Places, cells: &[CellData]) -> Result<Vec<Piece>> {
    let all = each_cell(cells, |j| points(frame, places, j, &cells[j]))?;
    let shared =
        known_points(frame, places, &all).map(|points| Stencil::new(frame.degree, points.iter())).transpose()?;
    each_cell(cells, |j| match &shared {
        Some(stencil) => Ok(fit(frame, stencil, &all[j], false)),
        None => Ok(fit(frame, &Stencil::new(frame.degree, all[j].iter().map(|point| &point.xi))?, &all[j], true)),
    })
}

/// `work` for each cell, on all cores and at this thread's width. An error gets the cell's line.
fn each_cell<R: Send>(cells: &[CellData], work: impl Fn(usize) -> Result<R> + Sync) -> Result<Vec<R>> {
    let bits = Scoped::bits();
    let indices = (0..cells.len()).collect::<Vec<_>>();
    let on_its_line = |&j: &usize| work(j).map_err(|error| error.at(format!("line {}", cells[j].line)));
    let batches = parallel::each(&indices.chunks(BATCH).collect::<Vec<_>>(), |batch| {
        with_bits(bits, || batch.iter().map(on_its_line).collect::<Vec<_>>())
    });
    batches.into_iter().flatten().collect()
}

/// The samples of cell `j`, from left to right.
fn points<'a>(frame: &Frame, places: Places, j: usize, cell: &'a CellData) -> Result<Vec<Point<'a>>> {
    let [left, right] =
        if places == Places::X { [j, j + 1].map(|node| frame.nodes[node].clone()) } else { frame.reference_cell() };
    let stretch = Scoped::int(2) / (right.clone() - &left);
    let centre = (left + right).over(2);
    let mut samples: Vec<&Sample> = cell.samples.iter().collect();
    samples.sort_by(|a, b| a.0.cmp(&b.0));
    let distinct = 1 + samples.windows(2).filter(|pair| pair[0].0 != pair[1].0).count();
    let point = |(place, value): &'a Sample| {
        let place = Scoped::from_rational(place);
        let rounding = frame.positions.at(&place.to_float()) * stretch.to_float();
        Point { xi: (place - &centre) * &stretch, rounding, value }
    };
    let points: Vec<Point> = samples.into_iter().map(point).collect();
    // A hundredth of the cell to each side is let pass.
    if points.iter().any(|point| point.xi.to_float().abs() > point.rounding.clone() * 4u32 + 1.02) {
        let flags = if places == Places::X { "--mesh and --domain" } else { "--reference-cell" };
        bail!(Invalid, "a sample of this cell lies outside it; check {flags}");
    }
    if distinct <= frame.degree {
        bail!(
            Invalid,
            "this cell has {distinct} distinct samples, and degree {} needs {}",
            frame.degree,
            frame.degree + 1
        );
    }
    Ok(points)
}

/// The Gauss, Lobatto or evenly spaced points that every cell has, up to rounding. With those the rounding
/// of the positions does no harm.
fn known_points(frame: &Frame, places: Places, cells: &[Vec<Point>]) -> Option<Vec<Scoped>> {
    let count = Some(cells[0].len()).filter(|&count| cells.iter().all(|cell| cell.len() == count))?;
    let written = &frame.file.numbers.positions;
    let size = if places == Places::X {
        frame.nodes[0].to_float().abs().max(&frame.nodes[cells.len()].to_float().abs())
    } else {
        estimate(1)
    };
    let slack =
        if written.digits >= FEWEST_DIGITS_TO_SNAP { written.of_point(&size, cells.len()) } else { estimate(0) }
            + (size >> (Scoped::bits() - 16));
    let has = |known: &Vec<Scoped>| {
        cells.iter().enumerate().all(|(j, cell)| {
            let slack =
                if places == Places::X { slack.clone() / frame.width(j).to_float() } else { slack.clone() } * 2u32;
            slack < 0.01 && cell.iter().zip(known).all(|(point, xi)| (point.xi.clone() - xi).to_float().abs() <= slack)
        })
    };
    usual_points(count).find(has)
}

/// So many points of [−1, 1]: the middles of equal parts, evenly from end to end, the left ends of equal parts,
/// those of Gauss and those of Lobatto.
pub(super) fn usual_points(count: usize) -> impl Iterator<Item = Vec<Scoped>> {
    let evenly = |first: i64, parts: i64| {
        (0..count as i64).map(|i| Scoped::int(first + 2 * i).over(parts) - Scoped::one()).collect()
    };
    let quadratures = [NodalPoints::Gauss, NodalPoints::Lobatto]
        .into_iter()
        .filter(move |_| count <= limits::DEGREE + 1)
        .map(move |points| points.points(count - 1).values());
    [evenly(1, count as i64), evenly(0, count as i64 - 1), evenly(0, count as i64)].into_iter().chain(quadratures)
}

/// The polynomial nearest to the samples of a cell.
fn fit(frame: &Frame, stencil: &Stencil, points: &[Point], has_rounded_points: bool) -> Piece {
    let (values, mut changes): (Vec<_>, Vec<_>) = points.iter().map(|point| frame.value(point.value)).unzip();
    let series = stencil.contributions.series(values.iter());
    if has_rounded_points {
        // A point that is off by δ changes the value by up to δ |u′|.
        let slope = steepest_slope(&series);
        changes.iter_mut().zip(points).for_each(|(change, point)| *change += slope.clone() * &point.rounding);
    }
    let mut misfit = estimate(0);
    if points.len() > series.len() {
        // The misses are a projection of the changes, so they are no longer as a vector.
        let misses =
            stencil.bases.iter().zip(values).map(|(basis, value)| (value - dot(&series, basis)).norm_sqr().to_float());
        let length = |squares: &mut dyn Iterator<Item = Float>| {
            (squares.fold(estimate(0), |sum, square| sum + square) / points.len() as u32).sqrt()
        };
        misfit =
            (length(&mut misses.into_iter()) - length(&mut changes.iter().cloned().map(Float::square))).max(&misfit);
    }
    Piece { series, squared_noise: stencil.contributions.squared_noise(changes.into_iter()), misfit }
}
