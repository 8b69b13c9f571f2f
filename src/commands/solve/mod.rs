//! u_h(T) with confirmed digits, for another code to start from or to compare with.

mod plot;
mod report;
#[cfg(test)]
mod tests;

use num_complex::{Complex, Complex64};
use rug::{Float, Integer, Rational};

use crate::algebra::legendre;
use crate::algebra::products::{Matrix, along_each_axis, cell_by_cell};
use crate::digits::confirm::Confirmed;
use crate::digits::goal::Goal;
use crate::digits::plan::Plan;
use crate::digits::radius::{Computed, Sensitivity};
use crate::digits::run::Run;
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::limits;
use crate::measure::Measure;
use crate::problem::{Domain, Problem};
use crate::scalar::{Field, Number, Real, Scoped, dot, estimate, largest, readable, turn};
use crate::scheme::case::{Case, check_degree};
use crate::scheme::siac;

/// The settings for writing u_h(T). With T = 0 it is the discrete initial data.
///
/// ```
/// use uwdg::{Problem, Solve};
///
/// let file = Solve::new(Problem::default(), 2, 10).run()?.to_string();
/// assert!(file.starts_with("# uwdg solution, format 1\n"));
/// assert_eq!(file.lines().filter(|line| !line.starts_with('#')).count(), 1 + 10 * 3);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solve {
    /// The equation's data and the scheme.
    pub problem: Problem,
    /// k.
    pub degree: usize,
    /// N.
    pub cells: u64,
    /// This many values in each cell, at the midpoints of its equal parts. `None` gives the
    /// coefficients of the Legendre polynomials.
    pub samples: Option<usize>,
    /// Significant digits. The default, 17, gives the nearest `f64` or its neighbour.
    pub digits: usize,
    /// Whether to give the post-processed u* in place of u_h. It has pieces of degree 2k + 1, so it is
    /// given by samples: 2k + 2 in each cell, unless [`samples`](Self::samples) says otherwise.
    pub post: bool,
}

/// u_h(T), cell by cell. It prints as the solution file of `docs/solution-files.md`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solved {
    /// The settings that gave it.
    pub settings: Solve,
    /// The N + 1 nodes.
    pub nodes: Vec<Number>,
    /// Where the samples are, cell by cell. Empty for coefficients.
    pub points: Vec<Number>,
    /// In two dimensions, the same two along y. Otherwise empty.
    pub nodes_y: Vec<Number>,
    /// See [`nodes_y`](Self::nodes_y).
    pub points_y: Vec<Number>,
    /// The real and imaginary parts of the coefficients or samples, cell by cell. In two dimensions the order is by the
    /// cell along x, then that along y, then the mode or sample along x, and then that along y.
    pub values: Vec<[Value; 2]>,
    /// What was done to a formula to make it periodic, and why any digits are missing.
    pub notes: Vec<String>,
}

impl Solved {
    /// The [`values`](Self::values) as plain numbers. A part with no confirmed digit is 0, as in the file.
    ///
    /// ```
    /// let coefficients = uwdg::Solve::new(uwdg::Problem::default(), 2, 40).run()?.to_complex();
    /// let mass: f64 = coefficients.chunks(3).map(|c| c[0].norm_sqr() + c[1].norm_sqr() / 3.0 + c[2].norm_sqr() / 5.0).sum();
    /// assert!((mass / 40.0 - 1.0).abs() < 0.01);
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn to_complex(&self) -> Vec<Complex64> {
        Value::to_complex(&self.values)
    }
}

impl Solve {
    /// Legendre coefficients to 17 digits.
    pub fn new(problem: Problem, degree: usize, cells: u64) -> Self {
        Self { problem, degree, cells, samples: None, digits: 17, post: false }
    }

    fn samples_per_cell(&self) -> Option<usize> {
        self.samples.or(self.post.then_some(2 * self.degree + 2))
    }

    /// Computes the solution. It returns no digit that is not confirmed. For the free equation it fails rather than
    /// return fewer; for another, a note says so.
    pub fn run(&self) -> Result<Solved> {
        check_degree(self.degree)?;
        let per_cell = self.samples_per_cell().unwrap_or(self.degree + 1);
        if per_cell == 0 {
            bail!(Invalid, "at least 1 sample in each cell is needed, not 0");
        }
        let sides = self.problem.sides();
        if self.cells.saturating_mul(per_cell as u64).saturating_pow(sides.len() as u32) > limits::SOLUTION_ROWS {
            bail!(
                Limit,
                "{} cells of {per_cell} values along each axis are past the limit of {} rows; take fewer",
                self.cells,
                limits::SOLUTION_ROWS
            );
        }
        let mut notes = self.problem.notes()?;
        let plan =
            Plan::new(Case::new(&self.problem, self.degree, self.cells)?, Goal::whole(self.digits, self.digits))?;
        if self.post {
            Measure::Post.exists(&plan.case)?;
        }
        // Where the samples are, as shares of a cell.
        let shares: Vec<Rational> =
            (0..self.samples_per_cell().unwrap_or(0)).map(|i| Rational::from((2 * i + 1, 2 * per_cell))).collect();
        let found = plan.confirm(&|run| {
            let numbers = if self.post { self.post_processed(run, &shares) } else { self.plain(run, &shares) };
            Ok((computed(cell_by_cell(&numbers, per_cell)), ()))
        })?;
        notes.extend(self.missing_digits(&found)?);
        let nodes = plan.case.grid.unrolled().nodes();
        let points: Vec<Rational> = nodes
            .windows(2)
            .flat_map(|pair| shares.iter().map(|share| (pair[1].clone() - &pair[0]) * share + &pair[0]))
            .collect();
        let along =
            |axis: usize, places: &[Rational]| sides.get(axis).map_or(Vec::new(), |side| self.positions(side, places));
        Ok(Solved {
            settings: self.clone(),
            notes,
            nodes: along(0, &nodes),
            points: along(0, &points),
            nodes_y: along(1, &nodes),
            points_y: along(1, &points),
            values: found.values.as_chunks().0.to_vec(),
        })
    }

    /// What to say of values with fewer digits than were asked for. Only time steps excuse them.
    fn missing_digits(&self, Confirmed { values, limit, .. }: &Confirmed<()>) -> Result<Option<String>> {
        let is_whole =
            |value: &&Value| **value == Value::Zero || value.number().is_some_and(|n| n.digits() == self.digits);
        let error = |value: &Value| match value {
            Value::Below(bound) => Some(bound.value().clone()),
            _ => value.number().map(|number| number.radius().clone()),
        };
        let sizes = values.iter().filter_map(|value| Some(estimate(value.number()?.value()).abs()));
        let last_digit_of_the_largest = largest(sizes) / estimate(self.digits as u32 + 1).exp10();
        match values.iter().filter(|value| !is_whole(value)).map(error).collect::<Option<Vec<Float>>>() {
            // Only values that are far below the largest lack digits.
            Some(errors) if errors.iter().all(|error| *error <= last_digit_of_the_largest) && limit.is_some() => {
                Ok(None)
            }
            Some(errors) if errors.is_empty() => Ok(None),
            Some(errors) if let Some(limit) = limit => Ok(Some(format!(
                "u_h is confirmed to within {}: {limit}. Each value has the digits that this confirms, so some have fewer \
                 than {}, and one with none is written as 0.",
                readable(&largest(errors), 2),
                self.digits
            ))),
            _ => bail!(Limit, "{} digits could not be confirmed within the limits; ask for fewer", self.digits),
        }
    }

    /// u_h at these shares of each cell, or without any, its coefficients.
    fn plain(&self, run: &Run, shares: &[Rational]) -> Matrix<Scoped> {
        let grid = &run.exact.case.grid;
        if shares.is_empty() {
            run.solution.on_cells(grid)
        } else {
            run.solution.mapped(grid, &|_, series| at_shares(&series, shares)).on_cells(grid)
        }
    }

    /// u* at these shares of each cell.
    fn post_processed(&self, run: &Run, shares: &[Rational]) -> Matrix<Scoped> {
        let case = &run.exact.case;
        let kernel: Vec<Scoped> = case.kernel().iter().map(Scoped::from_rational).collect();
        let twist = |class: u64| turn::<Scoped>((class, case.grid.repeats).into());
        let pieces = run.solution.mapped(&case.grid, &|class, part| siac::post_process(&part, &twist(class), &kernel));
        // Piece j lies (k + 1)/2 cells to the right of cell j.
        let place = |share: &Rational| {
            let (within, piece) = (share - Rational::from((self.degree + 1, 2))).fract_floor(Integer::new());
            (piece.to_i64_wrapping(), basis_at(2 * self.degree + 1, &within))
        };
        let places: Vec<_> = shares.iter().map(place).collect();
        along_each_axis(&pieces.on_cells(&case.grid), case.dimension(), |_, line| {
            let cells = self.cells as i64;
            let terms = 2 * self.degree + 2;
            let value = |cell: i64, (shift, basis): &(i64, Vec<Scoped>)| {
                dot(&line[(cell + shift).rem_euclid(cells) as usize * terms..], basis)
            };
            (0..cells).flat_map(|cell| places.iter().map(move |place| value(cell, place))).collect()
        })
    }

    /// The points so many cells from the start of an interval. They have at least 17 digits, so that cells stay apart.
    fn positions(&self, side: &Domain, places: &[Rational]) -> Vec<Number> {
        let digits = self.digits.max(17);
        places
            .iter()
            .map(|place| Number::exact(side.point(&(place.clone() / self.cells), 4 * digits as u32 + 64), digits))
            .collect()
    }
}

/// The real and the imaginary part of each value.
fn computed(values: Vec<Complex<Scoped>>) -> Vec<Option<Computed>> {
    let computed =
        |part: Scoped| Some(Computed { value: part.to_float(), sensitivity: Sensitivity::Solution(Measure::L2) });
    values.into_iter().flat_map(|c| [c.re, c.im]).map(computed).collect()
}

/// The values of a function at these shares of each of its cells.
fn at_shares(function: &Matrix<Scoped>, shares: &[Rational]) -> Matrix<Scoped> {
    let bases: Vec<_> = shares.iter().map(|share| basis_at(function.nrows() - 1, share)).collect();
    Matrix::from_fn(shares.len(), function.ncols(), |at, j| dot(function.column(j).as_slice(), &bases[at]))
}

/// The Legendre basis at this share of a cell.
fn basis_at(degree: usize, share: &Rational) -> Vec<Scoped> {
    legendre::values(degree, &Scoped::from_rational(&(share.clone() * 2u32 - 1u32)))
}
