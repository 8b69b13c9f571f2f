//! Solutions that are given as numbers in memory, with no file and no text.

use num_complex::{Complex, Complex64};
use rug::Rational;

use super::SolutionFile;
use super::array::{exact, exact_values};
use super::content::{CellData, Content, Numbers, Places, PlaneRow};
use super::frames::Frames;
use super::settings::Stated;
use crate::error::{Result, bail};
use crate::problem::Problem;
use crate::read::rounding::Rounding;
use crate::scheme::case::check_degree;

impl Content {
    /// Coefficients on so many cells along each axis. Cells, and the modes of each, are counted along y first.
    pub(super) fn of_modes(values: Vec<Complex<Rational>>, cells: usize, modes: usize, dimension: usize) -> Self {
        if dimension == 1 {
            let cell = |(j, series): (usize, &[_])| {
                CellData::new(j + 1, (0..modes).map(Rational::from).zip(series.to_vec()).collect())
            };
            return Self::Cells(Places::Mode, values.chunks(modes).enumerate().map(cell).collect());
        }
        let row = |(at, value): (usize, _)| {
            let cell = at / (modes * modes);
            let mode = at % (modes * modes);
            let [cell, place] =
                [[cell / cells, cell % cells], [mode / modes, mode % modes]].map(|pair| pair.map(Rational::from));
            PlaneRow { line: at + 1, cell: Some(cell), place, value }
        };
        Self::Plane { are_modes: true, rows: values.into_iter().enumerate().map(row).collect() }
    }
}

impl SolutionFile {
    /// A solution from its coefficients, cell by cell: k + 1 for each cell of an interval, or (k + 1)² for each of a
    /// rectangle. There, cells and modes are both counted along y first, as in an array of the shape (N, N, k + 1, k + 1).
    ///
    /// ```
    /// use uwdg::check::{Check, SolutionFile};
    /// use uwdg::{Outcome, Problem, Solve};
    ///
    /// let mut mine = Solve::new(Problem::default(), 2, 20).run()?.to_complex();
    /// let outcome = |mine: &[_]| Check::default().run(&[SolutionFile::from_coefficients(Problem::default(), 2, mine)?]);
    /// assert_eq!(outcome(&mine)?.outcome(), Outcome::Holds);
    /// mine[7] *= 1.1;
    /// assert_eq!(outcome(&mine)?.outcome(), Outcome::Fails);
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn from_coefficients(problem: Problem, degree: usize, coefficients: &[Complex64]) -> Result<Self> {
        check_degree(degree)?;
        let dimension = problem.dimension();
        let count = coefficients.len();
        let cells = if dimension == 1 { count } else { count.isqrt() } / (degree + 1);
        if (cells * (degree + 1)).pow(dimension as u32) != count {
            let shape = ["(N, k + 1)", "(N, N, k + 1, k + 1)"][dimension - 1];
            bail!(Invalid, "{count} coefficients do not have the shape {shape} at k = {degree}");
        }
        let content = Content::of_modes(exact_values(coefficients)?, cells, degree + 1, dimension);
        Self::in_memory(problem, Some(degree), content, coefficients)
    }

    /// A solution from its values at points, with one list of coordinates for each axis. Each list is as long as the values.
    /// Every cell needs k + 1 points or more along each axis. Without a degree, the values can only be
    /// compared with the true solution.
    ///
    /// ```
    /// use uwdg::check::{Check, SolutionFile};
    /// use uwdg::{Outcome, Problem, Solve};
    ///
    /// let mut solve = Solve::new(Problem::default(), 2, 20);
    /// solve.samples = Some(3);
    /// let solved = solve.run()?;
    /// let x: Vec<f64> = solved.points.iter().map(|x| x.to_f64()).collect();
    /// let mine = SolutionFile::from_samples(Problem::default(), Some(2), &[&x], &solved.to_complex())?;
    /// assert_eq!(Check::default().run(&[mine])?.outcome(), Outcome::Holds);
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn from_samples(
        problem: Problem,
        degree: Option<usize>,
        points: &[&[f64]],
        values: &[Complex64],
    ) -> Result<Self> {
        if points.len() != problem.dimension() || points.iter().any(|list| list.len() != values.len()) {
            bail!(
                Invalid,
                "the problem needs {} lists of coordinates, each as long as the values",
                problem.dimension()
            );
        }
        let numbered = (1..).zip(exact_values(values)?);
        let content = match points {
            [x, y] => {
                let row = |(line, value): (usize, _)| {
                    Ok(PlaneRow { line, cell: None, place: [exact(x[line - 1])?, exact(y[line - 1])?], value })
                };
                Content::Plane { are_modes: false, rows: numbered.map(row).collect::<Result<_>>()? }
            }
            _ => Content::Points(
                numbered
                    .map(|(line, value)| Ok((line, (exact(points[0][line - 1])?, value))))
                    .collect::<Result<_>>()?,
            ),
        };
        Self::in_memory(problem, degree, content, values)
    }

    /// Values that are all single floats, and not all short, come from a solver in single precision.
    fn in_memory(problem: Problem, degree: Option<usize>, content: Content, values: &[Complex64]) -> Result<Self> {
        let parts = || values.iter().flat_map(|z| [z.re, z.im]);
        let is_single = parts().all(|x| f64::from(x as f32) == x) && parts().any(|x| (x as f32).to_bits() & 0xff != 0);
        let numbers = Numbers {
            content,
            values: Rounding::of_floats(is_single),
            positions: Rounding::of_floats(is_single),
            is_single,
            is_array: true,
        };
        Self::new(
            "the solution",
            Stated { problem, degree, ..Stated::default() },
            Frames::without_times(numbers),
            Vec::new(),
        )
    }
}
