//! A file in two dimensions as Legendre coefficients on its mesh.

use nalgebra::DMatrix;
use num_complex::Complex;
use rug::{Float, Rational};

use super::contributions::Contributions;
use super::{ROUNDING_MARGIN, UserSolution, change_of_basis, grouping, mesh};
use crate::algebra::legendre;
use crate::algebra::products::{Matrix, from_columns, tensor_product};
use crate::error::{Error, Result, bail};
use crate::read::solution::{Basis, Content, PLANE_LAYOUT, PlaneRow, SolutionFile, check_count, unequal_cells};
use crate::scalar::{Field, Real, Scoped, estimate, largest};
use crate::scheme::case::{Case, check_degree};
use crate::scheme::solution::squares;

/// Two coordinates are one if they lie within this share of their mean spacing.
const SAME_POINT: f64 = 1e-3;
type Values = Matrix<Scoped>;

fn not_a_grid(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("{cause}; {PLANE_LAYOUT}"))
}

/// What writing can have changed one of these values by.
fn rounding(file: &SolutionFile, values: &Values) -> Float {
    file.numbers.values.at(&largest(values.iter().map(|c| c.re.to_float().abs().max(&c.im.to_float().abs()))))
        * ROUNDING_MARGIN
}

/// The distinct places along one axis, in their order, and for each row which of them it has.
fn places_along(axis: usize, rows: &[PlaneRow]) -> (Vec<&PlaneRow>, Vec<usize>) {
    let key = |row: &PlaneRow| (row.cell.as_ref().map_or(0.0, |cell| cell[axis].to_f64()), row.place[axis].to_f64());
    let mut order: Vec<((f64, f64), usize)> = rows.iter().map(key).zip(0..).collect();
    order.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    let same = SAME_POINT * (order[order.len() - 1].0.1 - order[0].0.1) / (rows.len() as f64).sqrt();
    let mut distinct = Vec::new();
    let mut of_row = vec![0; rows.len()];
    for group in order.chunk_by(|a, b| a.0.0 == b.0.0 && b.0.1 - a.0.1 <= same) {
        group.iter().for_each(|&(_, row)| of_row[row] = distinct.len());
        distinct.push(&rows[group[0].1]);
    }
    (distinct, of_row)
}

impl UserSolution {
    pub(super) fn of_grid(file: &SolutionFile) -> Result<Self> {
        let (are_modes, rows) = match &file.numbers.content {
            Content::Plane { are_modes, rows } => (are_modes, rows),
            Content::Matrix(rows) if rows.len() == rows[0].1.len() => return Self::of_matrix(file, rows),
            _ => return Err(not_a_grid("the problem has two dimensions, but the file has no grid of x and y")),
        };
        let [(xs, row_of), (ys, column_of)] = [0, 1].map(|axis| places_along(axis, rows));
        if xs.len() != ys.len() && xs.len() * ys.len() == rows.len() {
            return Err(unequal_cells([xs.len(), ys.len()]));
        }
        if xs.len() != ys.len() || xs.len() * ys.len() != rows.len() {
            let cause = match rows.len() > xs.len() * ys.len() {
                true => {
                    "some points come twice, as those on the edges of cells do, so add the columns cell_x and cell_y"
                }
                false => "they are no full square grid, and the file may be cut off",
            };
            return Err(not_a_grid(format!(
                "its {} rows have {} places along x and {} along y: {cause}",
                rows.len(),
                xs.len(),
                ys.len()
            )));
        }
        let mut on_grid = DMatrix::from_element(xs.len(), ys.len(), usize::MAX);
        for (at, (&i, &j)) in row_of.iter().zip(&column_of).enumerate() {
            if let Some(other) = rows.get(std::mem::replace(&mut on_grid[(i, j)], at)) {
                bail!(Invalid, "line {}: this row has the place of line {}", rows[at].line, other.line);
            }
        }
        let values: Values = on_grid
            .map(|at| Complex::new(Field::from_rational(&rows[at].value.re), Field::from_rational(&rows[at].value.im)));

        let mut notes = file.notes.clone();
        let cells = count_cells(file, &xs, rows, &on_grid, &mut notes)?;
        let per_cell = xs.len() / cells;
        let Some(degree) = file.degree.or(are_modes.then(|| per_cell - 1)) else {
            bail!(Invalid, "samples do not show the degree; give --degree, or a line `# degree: K` in the file");
        };
        check_degree(degree)?;
        if per_cell * cells != xs.len() || per_cell <= degree || *are_modes && per_cell != degree + 1 {
            bail!(
                Invalid,
                "{} places along each axis are not {} for each of {cells} cells; check --degree and --cells",
                xs.len(),
                degree + 1
            );
        }
        let case = Case::new(&file.problem, degree, cells as u64)?;
        match are_modes {
            true => Self::of_coefficients(file, case, &values, notes),
            false => Self::fitted(file, case, [&xs, &ys], &values, rounding(file, &values), notes),
        }
    }

    /// From the matrix with a row for each cell and mode along x, and a column for each along y.
    fn of_matrix(file: &SolutionFile, rows: &[(usize, Vec<Complex<Rational>>)]) -> Result<Self> {
        let size = rows.len();
        let Some(degree) =
            file.degree.or(file.cells.and_then(|cells| size.checked_div(cells as usize)?.checked_sub(1)))
        else {
            bail!(Invalid, "a matrix of coefficients does not show the degree; give --degree");
        };
        check_degree(degree)?;
        if !size.is_multiple_of(degree + 1) {
            bail!(Invalid, "the {size} rows of this matrix are not {} for each cell; check --degree", degree + 1);
        }
        file.cells.map(|stated| check_count(stated, size / (degree + 1))).transpose()?;
        let entry = |c: &Complex<Rational>| Complex::new(Field::from_rational(&c.re), Field::from_rational(&c.im));
        let note = "The values are read as coefficients, a row for each cell and mode along x; --basis says of what.";
        let case = Case::new(&file.problem, degree, (size / (degree + 1)) as u64)?;
        let notes = [&file.notes[..], &[note.into()]].concat();
        Self::of_coefficients(file, case, &Values::from_fn(size, size, |i, j| entry(&rows[i].1[j])), notes)
    }

    /// From numbers in the file's basis.
    fn of_coefficients(file: &SolutionFile, case: Case, numbers: &Values, notes: Vec<String>) -> Result<Self> {
        let in_basis =
            change_of_basis(&case, (Basis::Legendre, &file.reference_cell), (file.basis, &file.reference_cell))?;
        // The rounding errors are independent, as these signs are.
        let signs = Values::from_fn(numbers.nrows(), numbers.ncols(), |i, j| {
            Complex::int(if (i * i * j + j * j / 3 + i / 2) % 2 == 0 { 1 } else { -1 })
        });
        let gain = if file.basis == Basis::Legendre { estimate(1) } else { squares(&case, &in_basis(&signs)).sqrt() };
        let coefficients = if file.basis == Basis::Legendre { numbers.clone() } else { in_basis(numbers) };
        Ok(Self {
            noise: rounding(file, numbers) * gain * 2u32,
            case,
            coefficients,
            misfit: estimate(0),
            labels: Vec::new(),
            notes,
        })
    }

    /// The polynomials nearest to the samples. `rounding` is what writing can have changed one value by.
    fn fitted(
        file: &SolutionFile,
        case: Case,
        places: [&[&PlaneRow]; 2],
        values: &Values,
        mut rounding: Float,
        notes: Vec<String>,
    ) -> Result<Self> {
        let cells = case.grid.cells() as usize;
        let modes = case.degree + 1;
        let per_cell = values.nrows() / cells;
        let sides = case.problem.domain.sides();
        let stencils = |axis: usize| {
            let nodes = mesh::nodes(&sides[axis], &case.grid);
            let of_cell = |(samples, ends): (&[&PlaneRow], &[Scoped])| Stencil::new(case.degree, samples, axis, ends);
            places[axis].chunks(per_cell).zip(nodes.windows(2)).map(of_cell).collect::<Result<Vec<_>>>()
        };
        let [along_x, along_y] = [stencils(0)?, stencils(1)?];
        let mut coefficients = Values::zeros(cells * modes, cells * modes);
        let mut misses = estimate(0);
        for (i, j) in (0..cells).flat_map(|i| (0..cells).map(move |j| (i, j))) {
            let samples = values.view((i * per_cell, j * per_cell), (per_cell, per_cell)).into_owned();
            let series = tensor_product(&along_x[i].fit, &samples, &along_y[j].fit);
            if per_cell > modes {
                let miss = samples - tensor_product(&along_x[i].bases, &series, &along_y[j].bases);
                misses = miss.iter().fold(estimate(0), |sum, c| sum + c.norm_sqr().to_float()).max(&misses);
            }
            coefficients.view_mut((i * modes, j * modes), (modes, modes)).copy_from(&series);
        }
        let numbers = &file.numbers;
        if !numbers.positions.is_exact_beside(&numbers.values) {
            // A point that is off by δ changes the value by up to δ |∇u|.
            for side in &sides {
                let slope = case.waves.iter().fold(estimate(0), |sum, (n, a)| sum + estimate(&a.re) * n)
                    * std::f64::consts::TAU
                    / side.length(64);
                rounding += numbers.positions.at(&side.farthest_from_zero()) * slope;
            }
        }
        let gain = |stencils: &[Stencil]| largest(stencils.iter().map(|stencil| stencil.gain.clone()));
        let misfit = (misses.sqrt() / per_cell as u32 - &rounding).max(&estimate(0));
        Ok(Self {
            case,
            coefficients,
            noise: rounding * gain(&along_x) * gain(&along_y),
            misfit,
            labels: Vec::new(),
            notes,
        })
    }
}

/// N: from the file's own cells, or as in one dimension from the line of samples along x that is largest.
fn count_cells(
    file: &SolutionFile,
    xs: &[&PlaneRow],
    rows: &[PlaneRow],
    on_grid: &DMatrix<usize>,
    notes: &mut Vec<String>,
) -> Result<usize> {
    if xs[0].cell.is_some() {
        let count =
            xs.chunk_by(|a, b| a.cell.as_ref().map(|cell| &cell[0]) == b.cell.as_ref().map(|cell| &cell[0])).count();
        return file.cells.map_or(Ok(()), |stated| check_count(stated, count)).and(Ok(count));
    }
    let line = |j: usize| (0..on_grid.nrows()).map(move |i| &rows[on_grid[(i, j)]]);
    let size = |j: usize| line(j).map(|row| row.value.re.to_f64().hypot(row.value.im.to_f64())).sum::<f64>();
    let largest = (0..on_grid.ncols()).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
    let samples: Vec<_> = line(largest).map(|row| (row.line, (row.place[0].clone(), row.value.clone()))).collect();
    Ok(grouping::of_points(file, &samples, notes)?.len())
}

/// The samples of one cell along one axis.
struct Stencil {
    /// From samples to coefficients, and back.
    fit: Values,
    bases: Values,
    /// The size of the function that independent changes of 1 in the samples make.
    gain: Float,
}

impl Stencil {
    fn new(degree: usize, samples: &[&PlaneRow], axis: usize, ends: &[Scoped]) -> Result<Self> {
        let basis = |row: &&PlaneRow| {
            let xi =
                (Scoped::from_rational(&row.place[axis]).times(2) - &ends[0] - &ends[1]) / (ends[1].clone() - &ends[0]);
            // A hundredth of the cell to each side is let pass.
            if xi.to_float().abs() > 1.02 {
                bail!(
                    Invalid,
                    "line {}: this sample lies outside its cell; check --mesh and --domain, and that x comes before y",
                    row.line
                );
            }
            Ok(legendre::values(degree, &xi))
        };
        let bases: Vec<Vec<Scoped>> = samples.iter().map(basis).collect::<Result<_>>()?;
        let contributions =
            Contributions::of_samples(&bases).map_err(|error| error.at(format!("line {}", samples[0].line)))?;
        let matrix = |columns: &[Vec<Scoped>]| {
            let column = |numbers: &Vec<Scoped>| numbers.iter().map(|x| Complex::from(x.clone())).collect::<Vec<_>>();
            from_columns(degree + 1, &columns.iter().map(column).collect::<Vec<_>>())
        };
        let gain = contributions.squared_noise(samples.iter().map(|_| estimate(1))).sqrt();
        Ok(Self { fit: matrix(&contributions.series), bases: matrix(&bases).transpose(), gain })
    }
}
