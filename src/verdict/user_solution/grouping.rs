//! The cells of a file that does not number them.

use std::borrow::Cow;

use num_complex::Complex;
use num_traits::{One, Zero};
use rug::Rational;

use super::mesh::nodes;
use crate::error::{Result, bail};
use crate::limits;
use crate::read::solution::{CellData, Content, Places, Sample, SolutionFile, check_count};
use crate::scalar::{Field, Over, Real, Scoped, estimate, largest, readable};
use crate::scheme::case::check_degree;

/// Samples within this share of the domain's mean spacing are one doubled point.
const DOUBLED: f64 = 1e-3;
/// A sample may lie this share of its cell outside it.
const OVERHANG: f64 = 0.01;

/// The highest degree that a matrix is read with on fewer cells than modes, unless a flag says so.
const USUAL_DEGREES: usize = 6;

/// The cells, from left to right.
pub(super) fn cells<'a>(file: &'a SolutionFile, notes: &mut Vec<String>) -> Result<(Places, Cow<'a, [CellData]>)> {
    let (places, cells) = match &file.numbers.content {
        Content::Cells(places, cells) => (*places, Cow::Borrowed(&cells[..])),
        Content::Points(points) => (Places::X, Cow::Owned(of_points(file, points, notes)?)),
        Content::Matrix(rows) => (Places::Mode, Cow::Owned(of_matrix(file, rows, notes)?)),
        Content::Plane { .. } => {
            bail!(
                Invalid,
                "the file has x and y, but the problem has one dimension; give --data in x and y, or the four ends of --domain"
            )
        }
    };
    file.cells.map(|stated| check_count(stated, cells.len())).transpose()?;
    Ok((places, cells))
}

/// A row for each cell, a column for each cell, or all coefficients one after another.
fn of_matrix(
    file: &SolutionFile,
    rows: &[(usize, Vec<Complex<Rational>>)],
    notes: &mut Vec<String>,
) -> Result<Vec<CellData>> {
    let (height, width) = (rows.len(), rows[0].1.len());
    let cell = |line: usize, values: Vec<&Complex<Rational>>| {
        CellData::new(line, values.into_iter().zip(0u32..).map(|(value, m)| (m.into(), value.clone())).collect())
    };
    // Few people take a high degree on fewer cells than that.
    let is_plausible = |count: usize, cells: usize| {
        count <= USUAL_DEGREES + 1 || count <= cells || file.cells.is_some() || height.min(width) == 1
    };
    let could_be_modes = |count: usize, cells: usize| {
        file.degree.map_or((2..=limits::DEGREE + 1).contains(&count) && is_plausible(count, cells), |degree| {
            count == degree.saturating_add(1)
        }) && file.cells.is_none_or(|stated| stated == cells as u64)
    };
    let (cells, reading): (Vec<CellData>, _) = match (
        could_be_modes(width, height),
        could_be_modes(height, width),
        file.degree,
    ) {
        (true, true, None) => bail!(
            Invalid,
            "{height} rows of {width} values have two readings, with a row or a column for each cell; --degree settles it"
        ),
        (true, true, Some(_)) if height == width && !file.numbers.is_array => bail!(
            Invalid,
            "a square of {height} by {width} values has two readings, with a row or a column for each cell; add a column `cell`"
        ),
        (true, ..) => (rows.iter().map(|(line, values)| cell(*line, values.iter().collect())).collect(), "a row"),
        (false, true, _) => {
            ((0..width).map(|j| cell(rows[0].0, rows.iter().map(|row| &row.1[j]).collect())).collect(), "a column")
        }
        (.., Some(degree)) if height.min(width) == 1 && (height * width).is_multiple_of(degree.saturating_add(1)) => {
            let all: Vec<_> =
                rows.iter().flat_map(|(line, values)| values.iter().map(move |value| (*line, value))).collect();
            (
                all.chunks(degree + 1)
                    .map(|modes| cell(modes[0].0, modes.iter().map(|mode| mode.1).collect()))
                    .collect(),
                "k + 1 in turn",
            )
        }
        (.., Some(degree)) => bail!(
            Invalid,
            "{height} rows of {width} values are no {} coefficients for each cell; check --degree, or add a column x",
            degree.saturating_add(1)
        ),
        (.., None) => bail!(Invalid, "{height} rows of {width} values do not show the degree; give --degree"),
    };
    notes.push(format!("The values are read as coefficients, {reading} for each cell; --basis says of what."));
    Ok(cells)
}

pub(super) fn of_points(
    file: &SolutionFile,
    points: &[(usize, Sample)],
    notes: &mut Vec<String>,
) -> Result<Vec<CellData>> {
    let Some(degree) = file.degree else {
        bail!(Invalid, "samples do not show the degree; give --degree, or a line `# degree: K` in the file")
    };
    check_degree(degree)?;
    let mut points: Vec<(f64, &(usize, Sample))> = points.iter().map(|point| (point.1.0.to_f64(), point)).collect();
    let spacing = file.problem.domain.length(64).to_f64() / points.len() as f64;
    // The two values at a doubled point keep their order.
    if points.windows(2).any(|pair| pair[1].0 < pair[0].0 - DOUBLED * spacing) {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let cell = |points: &[(f64, &(usize, Sample))]| {
        CellData::new(points[0].1.0, points.iter().map(|point| point.1.1.clone()).collect())
    };
    let between_doubles: Vec<_> = points.chunk_by(|a, b| b.0 - a.0 > DOUBLED * spacing).collect();
    if between_doubles.len() > 1 {
        let with_ends = |points: &&[(f64, &(usize, Sample))]| CellData {
            ends: Some([0, points.len() - 1].map(|at| points[at].1.1.0.clone())),
            ..cell(points)
        };
        return Ok(between_doubles.iter().map(with_ends).collect());
    }
    let lie_in_cells = |per_cell: &usize| {
        let Ok(grid) = file.problem.mesh.grid((points.len() / per_cell) as u64, limits::RING_UNKNOWNS) else {
            return false;
        };
        let ends: Vec<f64> = nodes(&file.problem.domain, &grid).iter().map(|node| node.to_float().to_f64()).collect();
        let is_inside = |(cell, ends): (&[(f64, _)], &[f64])| {
            cell.iter()
                .all(|point| (point.0 - ends[0].midpoint(ends[1])).abs() <= (0.5 + OVERHANG) * (ends[1] - ends[0]))
        };
        points.chunks(*per_cell).zip(ends.windows(2)).all(is_inside)
    };
    let divides = |per_cell: &usize| {
        points.len().is_multiple_of(*per_cell)
            && file.cells.is_none_or(|stated| stated == (points.len() / per_cell) as u64)
    };
    let choices: Vec<usize> = (degree + 1..=points.len()).filter(divides).filter(lie_in_cells).collect();
    let Some(&fewest) = choices.first() else {
        let [first, last] = [0, points.len() - 1].map(|at| readable(&estimate(points[at].0), 4));
        bail!(
            Invalid,
            "the {} samples, from x = {first} to {last}, do not part into cells of {} or more on the domain {}; check --domain and --mesh, or add a column `cell`",
            points.len(),
            degree + 1,
            file.problem.domain.readable()
        );
    };
    // Samples across an interface are no polynomial, so the largest group that is one is a cell.
    let are_polynomials = |per_cell: &&usize| {
        points
            .chunks(**per_cell)
            .all(|group| is_polynomial(file, degree, &group.iter().map(|point| &point.1.1).collect::<Vec<_>>()))
    };
    let per_cell = *choices[1..].iter().rev().find(are_polynomials).unwrap_or(&fewest);
    if file.cells.is_none() {
        notes.push(format!(
            "The samples are read as {per_cell} in each of {} cells; --cells changes that.",
            points.len() / per_cell
        ));
    }
    Ok(points.chunks(per_cell).map(cell).collect())
}

/// Whether every divided difference of order k + 1 is within what rounding can make of it.
fn is_polynomial(file: &SolutionFile, degree: usize, samples: &[&Sample]) -> bool {
    /// The solver's own arithmetic adds to the rounding of the digits.
    const MARGIN: u32 = 4;
    let numbers = &file.numbers;
    let place = |sample: &Sample| Scoped::from_rational(&sample.0);
    let value =
        |sample: &Sample| Complex::new(Scoped::from_rational(&sample.1.re), Scoped::from_rational(&sample.1.im));
    let size = |z: Complex<Scoped>| z.norm_sqr().sqrt().to_float();
    samples.windows(degree + 2).all(|window| {
        let (first, last) = (window[0], window[degree + 1]);
        let slope = size(value(last) - value(first)) / (place(last) - place(first)).to_float();
        let moved = if numbers.positions.is_exact_beside(&numbers.values) {
            estimate(0)
        } else {
            numbers.positions.of_point(&place(last).to_float().abs(), 0)
        };
        let largest = largest(window.iter().map(|sample| size(value(sample))));
        let rounding = (numbers.values.at(&largest) + largest * f64::EPSILON + moved * slope) * MARGIN;
        let mut difference = Complex::<Scoped>::zero();
        let mut reach = estimate(0);
        for (at, &sample) in window.iter().enumerate() {
            let others = window.iter().enumerate().filter(|(other, _)| *other != at);
            let weight = others.fold(Scoped::one(), |weight, (_, other)| weight / (place(sample) - place(other)));
            reach += weight.to_float().abs() * &rounding;
            difference += value(sample).scaled(&weight);
        }
        size(difference) <= reach
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::with_bits;

    /// The first and the last place of each cell, in brackets if those are its ends; or why there are no cells.
    fn grouped(lines: &str) -> String {
        let file = SolutionFile::read("", lines.replace('/', "\n").as_bytes()).unwrap();
        let span = |cell: &CellData| {
            let [first, last] = [0, cell.samples.len() - 1].map(|at| cell.samples[at].0.to_f64() as f32);
            if cell.ends.is_some() { format!("[{first} {last}]") } else { format!("({first} {last})") }
        };
        let found = with_bits(128, || cells(&file, &mut Vec::new()));
        found.map_or_else(|error| error.to_string(), |(_, cells)| cells.iter().map(span).collect())
    }

    /// The same for samples on [0, 16] at k = 1, of which no three lie on a line.
    fn at(comments: &str, places: &str) -> String {
        let rows: String =
            places.split(' ').zip([1, 9].iter().cycle()).map(|(x, u)| format!("/{x},0.{u}00000001,0")).collect();
        grouped(&format!("{comments}# domain: 0,16/# degree: 1/x,re,im{rows}"))
    }

    #[test]
    fn a_matrix_is_read_in_the_one_way_that_fits() {
        assert_eq!(grouped("# cells: 3/1i,2i,3i/4i,5i,6i"), "(0 1)(0 1)(0 1)");
        assert_eq!(grouped("# cells: 2/1i,2i,3i/4i,5i,6i"), "(0 2)(0 2)");
        assert_eq!(grouped("# degree: 1/1i,2i,3i,4i"), "(0 1)(0 1)");
        for rows in ["1i,2i,3i,4i,5i", "1i,2i,3i,4i/2i,3i,4i,1i/3i,4i,1i,2i"] {
            assert!(grouped(&format!("# degree: 1/{rows}")).contains("are no 2 coefficients"), "{rows}");
        }
    }

    #[test]
    fn samples_within_a_thousandth_of_the_spacing_are_one_doubled_point() {
        let beside_8 = |x: &str| at("", &format!("0 3 5 8 {x} 11 13 16"));
        assert_eq!(["8.0019", "7.9981"].map(beside_8), ["[0 8][8.0019 16]", "[0 8][7.9981 16]"]);
        assert_eq!(
            ["8.0021", "7.9979"].map(beside_8),
            ["(0 3)(5 8)(8.0021 11)(13 16)", "(0 3)(5 7.9979)(8 11)(13 16)"]
        );
    }

    #[test]
    fn other_samples_part_into_the_smallest_groups_that_lie_in_cells() {
        assert_eq!(at("", "1 3 5 7 9 11 13 15"), "(1 3)(5 7)(9 11)(13 15)");
        assert_eq!(at("# cells: 2/", "1 3 5 7 9 11 13 15"), "(1 7)(9 15)");
        assert_eq!(at("", "1 3 5 8.039 9 11 13 15"), "(1 3)(5 8.039)(9 11)(13 15)");
        assert_eq!(at("", "1 3 5 8.041 9 11 13 15"), "(1 8.041)(9 15)");
        assert_eq!(at("", "1 3 5 11 13"), "(1 13)");
        assert!(at("", "1 3 5 17").contains("cells of 2 or more"));
    }

    #[test]
    fn samples_lie_on_a_line_up_to_four_times_their_rounding() {
        let is_line = |middle: &str| {
            let text = format!("x,re,im\n1.10,2.00,0\n1.30,{middle},0\n1.50,4.00,0");
            let file = SolutionFile::read("", text.as_bytes()).unwrap();
            let Content::Points(points) = &file.numbers.content else { unreachable!() };
            with_bits(128, || is_polynomial(&file, 1, &points.iter().map(|point| &point.1).collect::<Vec<_>>()))
        };
        // A value is off by 0.005, and by the slope 5 times the 0.005 of its place; long ones by 4ε alone.
        assert_eq!(["3.23", "3.25"].map(is_line), [true, false]);
        assert_eq!(["3.0000000000000060000001", "3.0000000000000080000001"].map(is_line), [true, false]);
    }
}
