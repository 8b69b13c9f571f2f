//! A solution file as a function on an exact mesh.

mod bases;
mod coefficients;
mod contributions;
mod grid;
mod grouping;
mod mesh;
mod samples;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use num_complex::Complex;
use rug::{Float, Rational};

use crate::algebra::products::Matrix;
use crate::error::{Result, bail};
use crate::limits;
use crate::read::rounding::Rounding;
use crate::read::solution::{Places, SolutionFile};
use crate::scalar::{Field, Real, Scoped, estimate, largest, with_bits};
use crate::scheme::case::{Case, check_degree};
pub(crate) use bases::{bases_of, change_of_basis, usual_cells};

/// The rounding of a file may be this many times the root mean square of its half units.
const ROUNDING_MARGIN: f64 = 1.5;

#[derive(Clone)]
pub(crate) struct UserSolution {
    /// The file's problem, on the mesh that the file has.
    pub case: Case,
    /// A row for each mode of each cell along x, and a column for each along y.
    pub coefficients: Matrix<Scoped>,
    /// On an interval: the file's own number for each cell, if it has one, and the line that the cell starts on.
    labels: Vec<(Option<Rational>, usize)>,
    /// How much the file's own rounding can have changed the function.
    pub noise: Float,
    /// How far the samples are from a polynomial of degree k, beyond what their rounding explains.
    pub misfit: Float,
    pub notes: Vec<String>,
}

/// One cell as a Legendre series.
struct Piece {
    series: Vec<Complex<Scoped>>,
    /// The mean square of the change that rounding each of its numbers by half a unit makes.
    squared_noise: Float,
    misfit: Float,
}

/// A file's cells on their mesh.
struct Frame<'a> {
    file: &'a SolutionFile,
    degree: usize,
    /// The N + 1 nodes.
    nodes: Vec<Scoped>,
    /// How finely the positions are written; not at all rounded, if they are short because they are exact.
    positions: Cow<'a, Rounding>,
}

impl UserSolution {
    pub fn new(file: &SolutionFile) -> Result<Self> {
        let numbers = &file.numbers;
        // The normal equations lose twice the bits of their gain, and 128 are to spare.
        let bits = (numbers.values.digits.max(numbers.positions.digits).clamp(17, limits::DIGITS) as u32 * 10 / 3
            + 128)
            .next_multiple_of(64)
            - 1;
        with_bits(bits, || if file.problem.dimension() == 1 { Self::of_cells(file) } else { Self::of_grid(file) })
    }

    fn of_cells(file: &SolutionFile) -> Result<Self> {
        let mut notes = file.notes.clone();
        let (places, cells) = grouping::cells(file, &mut notes)?;
        let Some(degree) = file.degree.or((places == Places::Mode).then(|| cells[0].samples.len() - 1)) else {
            bail!(Invalid, "samples do not show the degree; give --degree, or a line `# degree: K` in the file");
        };
        check_degree(degree)?;
        let is_exact = file.numbers.positions.is_exact_beside(&file.numbers.values);
        let positions = if is_exact { Cow::Owned(Rounding::default()) } else { Cow::Borrowed(&file.numbers.positions) };
        let (problem, has_rounded_nodes) = mesh::problem_on_the_nodes(file, &cells, is_exact, &mut notes)?;
        let case = Case::new(&problem, degree, cells.len() as u64)?;
        let frame = Frame { file, degree, nodes: mesh::nodes(&problem.domain, &case.grid), positions };
        let mut pieces = if places == Places::Mode {
            coefficients::pieces(&frame, &cells)?
        } else {
            samples::pieces(&frame, places, &cells)?
        };
        for (j, piece) in pieces.iter_mut().enumerate().filter(|_| has_rounded_nodes) {
            let moved =
                frame.positions.at(&frame.nodes[j].to_float()).max(&frame.positions.at(&frame.nodes[j + 1].to_float()));
            piece.squared_noise += (moved * steepest_slope(&piece.series) * 2u32 / frame.width(j).to_float()).square();
        }
        let noise = (pieces.iter().fold(estimate(0), |sum, piece| sum + &piece.squared_noise) / pieces.len() as u32)
            .sqrt()
            * ROUNDING_MARGIN;
        let misfit = largest(pieces.iter().map(|piece| piece.misfit.clone()));
        let labels = cells.iter().map(|cell| (cell.number.clone(), cell.line)).collect();
        let coefficients =
            Matrix::from_iterator(pieces.len() * (degree + 1), 1, pieces.into_iter().flat_map(|piece| piece.series));
        Ok(Self { case, coefficients, labels, noise, misfit, notes })
    }

    /// The name of a cell, for a message. Cells are counted along y first.
    pub fn cell_name(&self, cell: usize) -> String {
        let count = self.case.grid.cells() as usize;
        match self.labels.get(cell) {
            Some((Some(number), line)) => format!("cell {number} (line {line})"),
            Some((None, line)) => format!("cell {cell} (counted from 0; line {line})"),
            None => format!("cell ({}, {}), counted from 0", cell / count, cell % count),
        }
    }
}

impl Frame<'_> {
    fn width(&self, cell: usize) -> Scoped {
        self.nodes[cell + 1].clone() - &self.nodes[cell]
    }

    /// A value of the file, and how much writing it can have changed it.
    fn value(&self, value: &Complex<Rational>) -> (Complex<Scoped>, Float) {
        let parts = [&value.re, &value.im].map(Scoped::from_rational);
        let [re, im] = parts.each_ref().map(|part| self.file.numbers.values.at(&part.to_float()));
        let [real, imaginary] = parts;
        (Complex::new(real, imaginary), (re.square() + im.square()).sqrt())
    }

    /// The ends of the reference cell.
    fn reference_cell(&self) -> [Scoped; 2] {
        [0, 1].map(|end| Scoped::from_float(&self.file.reference_cell.point(&end.into(), Scoped::bits())))
    }
}

/// A bound on |d/dξ| of a series: Σ |c_m| m(m + 1)/2.
fn steepest_slope(series: &[Complex<Scoped>]) -> Float {
    let term = |(m, c): (usize, &Complex<Scoped>)| {
        (estimate(c.re.to_float()).square() + estimate(c.im.to_float()).square()).sqrt() * (m * (m + 1) / 2) as u32
    };
    series.iter().enumerate().skip(1).map(term).fold(estimate(0), |sum, term| sum + term)
}
